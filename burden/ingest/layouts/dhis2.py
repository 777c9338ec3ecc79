"""DHIS2's analytics, as a list or in table layout, and its data value sets."""

import re

import polars as pl

from burden.core.ages import parse_band
from burden.core.countries import find_country
from burden.core.errors import LabelError, setting
from burden.core.text import plain, slug
from burden.core.vocabulary import ALL_CAUSES, FLOWS, find_measure, find_sex, parse_measure
from burden.core.words import is_total, split_words
from burden.ingest.files.sheets import Sheet, no_rows
from burden.ingest.journal import Journal, refuse
from burden.ingest.layouts.dhis2_periods import period_of
from burden.ingest.layouts.dimensions import (
    choice_needed,
    labels_of,
    relabelled,
    with_places,
    without_unplaced,
)
from burden.ingest.tables.body import Table, cell
from burden.ingest.tables.drafts import UNREAD, Reading, melt
from burden.ingest.tables.headers import field_of
from burden.study.sources import Source

# The first of each that a table has is read.
_HEADERS = {
    "cause": ("dataelement", "dataname", "data", "dx", "dataid"),
    "period": ("periodid", "period", "pe", "periodname"),
    "location": ("organisationunitname", "organisationunit", "orgunit", "ou", "organisationunitid"),
}
_OTHERS = re.compile(
    r"(period|organisationunit|data)(id|name|code|description)|orgunitlevel\d+|numerator|denominator"
    r"|factor|multiplier|divisor|storedby|strby|lastupdated|lstupd|timestamp|created|comment|cmt"
    r"|followup|flwup|deleted"
)
_WITH_OWN_CALENDAR = {"AFG", "ETH", "IRN", "NPL"}
_ID = re.compile(r"(?=.*[a-z].*[A-Z]|.*\d)[A-Za-z][A-Za-z0-9]{10}")
_COUNT = re.compile(r"(?i)(?:(?:number|no\.?) of )?(?:([^<>%]*?)[ :-]+)?(deaths?|cases?)")
_RATE = re.compile(r"(?i)%|\b(rates?|ratio|per|percent\w*|proportion|coverage|incidence)\b")
_OF_A_GROUP = re.compile(r"(?i)\b((fe)?males?|under|over|years?|yrs?|y)\b|\d ?(y|a[nñ]|[-+])")


def read(sheet: Sheet, source: Source, journal: Journal) -> Reading | None:
    table = _table_of(sheet, source, journal)
    if table is None:
        return None
    down = {name: at for name, own in _HEADERS.items() if (at := table.find(*own)) is not None}
    rest = [at for at, header in enumerate(table.headers) if header and at not in down.values()]
    described = [at for at in rest if _OTHERS.fullmatch(slug(table.headers[at]))]
    table.set_aside_columns("describes the value", *described)
    ignored = {table.position(header) for header in source.ignore} & {*rest}
    source.heed(*["ignore"] * bool(ignored))
    table.set_aside_columns("ignored in study.toml", *ignored)
    rest = [at for at in rest if at not in (*described, *ignored)]
    if "cause" in down:
        values: dict[int, dict[str, str]] = {table.position("value"): {}}
        others = [at for at in rest if at not in values]
    else:
        # In table layout each further variable has four columns, and the rest are data items.
        others = [at for at in rest if _is_named_variable(table, at)]
        stems = [slug(table.headers[at]).removesuffix("name") for at in others]
        twins = [table.find(stem + end) for stem in stems for end in ("id", "code", "description")]
        table.set_aside_columns("describes the value", *twins)
        values = {at: {"cause": table.headers[at]} for at in rest if at not in others + twins}
    for at in others:
        name = field_of(table.headers[at].removesuffix("name"))
        down[name if name in ("sex", "age") and name not in down else f"{UNREAD}{at}"] = at
    labels = {name: cell(at).str.strip_chars().fill_null("") for name, at in down.items()}
    body = _counted_rows(table)
    if body.is_empty() or not values:
        raise no_rows(sheet.label)
    draft = relabelled(table, melt(table, body, labels, values), "period", period_of)
    for name, at in down.items():
        if name.startswith(UNREAD):
            draft = _with_options(table, draft, at)
    draft = _with_items(table, _with_units(table, draft), down.get("cause"))
    _refuse_other_calendars(table, draft)
    headers = {name: table.headers[at] for name, at in down.items()}
    return Reading("dhis2", table, [draft], headers, has_free_labels=True, needs_cause=True)


def _refuse_other_calendars(table: Table, draft: pl.DataFrame) -> None:
    """A period's code does not show its calendar, and Ethiopia's 2012 is 2019-20."""
    names = labels_of(draft, "country") if "country" in draft else []
    countries = set(map(find_country, [*names, table.source.constants.get("country", "")]))
    if countries & _WITH_OWN_CALENDAR and "calendar" not in table.source.model_fields_set:
        raise refuse(
            table.sheet.label,
            "is from a country whose DHIS2 may count years and months by its own calendar",
            "Convert the periods to ranges of Gregorian dates. Once they are Gregorian, set"
            f" {setting('calendar', 'iso')} in a [[sources]] entry.",
        )


def _table_of(sheet: Sheet, source: Source, journal: Journal) -> Table | None:
    for row, cells in list(sheet.top.items())[:4]:
        headers = set(map(slug, cells))
        has = {name for name, own in _HEADERS.items() if headers.intersection(own)}
        is_list = "value" in headers and (len(has) == 3 or {"Data", "Period"} <= {*cells})
        is_laid_out = {"periodid", "periodname"} <= headers and "cause" not in has
        if (is_list or is_laid_out) and "country" not in map(field_of, cells):
            return Table(sheet, row, cells, source, journal)
    return None


def _is_named_variable(table: Table, at: int) -> bool:
    header = slug(table.headers[at])
    return header.endswith("name") and table.has(header.removesuffix("name") + "id")


def _counted_rows(table: Table) -> pl.DataFrame:
    body = table.whole()
    if (at := table.find("deleted")) is not None:
        body = table.kept(body, cell(at).str.to_lowercase().ne_missing("true"), "deleted")
    if (at := table.find("denominator")) is not None and not table.source.rate_per:
        ratios = body.filter(~cell(at).cast(pl.Float64, strict=False).is_in([0.0, 1.0]))
        if ratios.height:
            message = "has an indicator with a denominator, which is not a count"
            raise refuse(table.sheet.label, message, "Download data elements.", ratios["row"][0])
    return body


def _with_options(table: Table, draft: pl.DataFrame, at: int) -> pl.DataFrame:
    """A combination such as "Female, 15-49y" gives a sex and an age."""
    name = f"{UNREAD}{at}"
    labels = labels_of(draft, name)
    is_combination = "combo" in slug(table.headers[at])
    if len(labels) == 1 and (
        plain(labels[0]) in ("", "default") or (is_combination and _ID.fullmatch(labels[0]))
    ):
        table.ledger.labels(at, "a label")
        return draft.drop(name)
    parts = [_sex_and_age(label) for label in labels]
    fields = {field for own in parts for field in own or {}}
    if not is_combination or None in parts or fields & {*draft.columns}:
        return without_unplaced(table, draft, at)
    table.ledger.labels(at, " and ".join(sorted(fields)))
    return draft.with_columns(
        pl.col(name).replace(labels, [(own or {}).get(field, "all") for own in parts]).alias(field)
        for field in fields
    ).drop(name)


def _sex_and_age(label: str) -> dict[str, str] | None:
    found: dict[str, str] = {}
    for option in [] if plain(label) == "default" else label.strip("()").split(", "):
        field = "sex" if find_sex(option) else "age"
        try:
            if field in found or not (field == "sex" or parse_band(option)):
                return None
        except LabelError:
            return None
        found[field] = option
    return found


def _with_units(table: Table, draft: pl.DataFrame) -> pl.DataFrame:
    if "location" not in draft:
        return draft
    units, source = labels_of(draft, "location"), table.source
    if len(units) == 1 and _ID.fullmatch(units[0]) and "location" not in source.values:
        if "location" not in source.constants:
            table.journal.note("unit_taken_as_nation", sheet=table.sheet.label, unit=units[0])
        return draft.drop("location")
    return with_places(table, draft, {unit: unit for unit in units})


def _with_items(table: Table, draft: pl.DataFrame, at: int | None) -> pl.DataFrame:
    """Each data item is a cause. One that is named as "Malaria deaths" is also says its measure."""
    draft = _with_groups_apart(draft)
    source, items = table.source, labels_of(draft, "cause")
    named = {item: own for item in items if (own := _cause_and_measure(item))}
    said = find_measure(source.constants.get("measure", ""))
    rates = [item for item in items if _RATE.search(item)]
    counts = [item for item in items if item not in rates]
    # Beside "Malaria cases", "Malaria tests" are none.
    is_usual = any(said in _measures_in(item) for item in items) and "cause" not in source.values
    unfit = [
        item
        for item in items
        if said and (_measures_in(item) - {said} or (is_usual and not _measures_in(item)))
    ]
    faults = {
        "has rates, which are not counts": bool(rates) and not source.rate_per,
        "has counts beside rates": bool(rates and counts),
        f"has data items that are not {said}": bool(unfit),
        "has several data items for one cause": "cause" in source.constants
        and len({named.get(item, ("", ""))[1] for item in items}) < len(items)
        and not source.add_up,
    }
    if fault := next((fault for fault, is_so in faults.items() if is_so), None):
        ordered = sorted(items, key=lambda item: (item in rates, item in unfit, item not in named))
        if at is None or len(items) == 1:
            odd = (rates or unfit or ordered)[-3:]
            remedy = "Download only the data elements that count the cause."
            if columns := [each for each in table.headers if each.startswith(tuple(rates + unfit))]:
                remedy += f" Or, in a [[sources]] entry, set {setting('ignore', columns)}."
            raise refuse(table.sheet.label, f"{fault} ({', '.join(odd)})", remedy)
        raise choice_needed(table, at, ordered, fault)
    if len(named) == len(items):
        measures = {item: measure for item, (_, measure) in named.items()}
        draft = draft.with_columns(measure=pl.col("cause").replace(measures))
    if len(items) == 1 and _ID.fullmatch(items[0]) and "cause" not in source.values:
        return draft.drop("cause")
    return relabelled(table, draft, "cause", lambda item: named.get(item, (item,))[0])


def _with_groups_apart(draft: pl.DataFrame) -> pl.DataFrame:
    """An item such as "Malaria deaths <5 years" is of an age, and is no cause of its own."""
    items = labels_of(draft, "cause")
    parts = [_item_and_group(item) for item in items]
    fields = {field for own in parts for field in own} - {"cause"}
    if not fields or fields & {*draft.columns}:
        return draft
    return draft.with_columns(
        pl.col("cause").replace(items, [own.get(field, "all") for own in parts]).alias(field)
        for field in ("cause", *fields)
    )


def _item_and_group(item: str) -> dict[str, str]:
    """The longest ending that is a sex, an age in years, or both."""
    for cut in re.finditer(r"[ ,(-]+|(?=[<>])", item):
        ending = item[cut.end() :].rstrip(") ")
        spaced = re.sub(r"(?i),? ?\b((?:fe)?males?)\b,? ?", r", \1, ", ending).strip(", ")
        if cut.start() and _OF_A_GROUP.search(ending) and (group := _sex_and_age(spaced)):
            return {"cause": item[: cut.start()], **group}
    return {"cause": item}


def _measures_in(item: str) -> set[str]:
    """People who were tested are neither cases nor deaths."""
    if re.search(r"\btest(s|ed|és|ées|ados)\b", plain(item)):
        return {"tests"}
    measures = {own for word in split_words(item) if (own := find_measure(word)) in FLOWS}
    return set(filter(None, measures)) if len(measures) == 1 else set()


def _cause_and_measure(item: str) -> tuple[str, str] | None:
    found = _COUNT.fullmatch(item)
    if not found or _RATE.search(item) or _OF_A_GROUP.search(item):
        return None
    cause = ALL_CAUSES if not found[1] or is_total(found[1], "cause") else found[1]
    return cause, parse_measure(found[2])
