"""From a sheet to the entry that reads it."""

import re
from collections import Counter
from collections.abc import Sequence

import polars as pl

from burden.core.periods import first_year_of
from burden.core.phrases import listed
from burden.core.text import plain
from burden.core.words import meaning_of
from burden.ingest.files.sheets import Sheet
from burden.ingest.tables.headers import band_in, field_of
from burden.ingest.tables.merged_cells import filled_down
from burden.ingest.tables.seasons import first_in_turn
from burden.ingest.understanding.choosing import choose_roles
from burden.ingest.understanding.constants import write_constants
from burden.ingest.understanding.coverage import doubt_what_is_covered
from burden.ingest.understanding.entry import Entry, Given, toml_line
from burden.ingest.understanding.kinds import hints_in, particular
from burden.ingest.understanding.labels import (
    indented_from,
    merged_columns,
    outer_field,
    settle_labels,
)
from burden.ingest.understanding.leftovers import settle_leftovers
from burden.ingest.understanding.outline import Outline, outline_of
from burden.ingest.understanding.partial_totals import doubt_total_of_some_causes
from burden.ingest.understanding.roles import Roles, as_list
from burden.ingest.understanding.stacked import ask_of_stacked_tables
from burden.ingest.understanding.units import write_decimal_mark, write_units

_MOST_CODES = 100
_EXAMPLES = {"age": "90+", "period": "2020", "week": "53", "month": "12"}


def understand(sheet: Sheet, given: Given, notes: Sequence[str] = ()) -> Entry | None:
    """None for a sheet that holds no table. `notes` are the lines of the sheets that hold none."""
    rows = {key: row for key, row in given.settings.items() if isinstance(row, int)}
    outline = outline_of(
        sheet, rows.get("header_row") or rows.get("first_row"), rows.get("last_row")
    )
    if not outline or not choose_roles(roles := Roles(outline, given, notes)):
        return None
    if not rows and ask_of_stacked_tables(roles):
        return roles.entry
    _write_columns(roles)
    write_constants(roles)
    write_units(roles)
    doubt_what_is_covered(roles)
    _write_labels(roles)
    write_decimal_mark(roles)
    _keep_the_dead(roles)
    doubt_total_of_some_causes(roles)
    _write_leftovers(roles)
    return roles.entry


def _write_columns(roles: Roles) -> None:
    outline, entry, counts = roles.outline, roles.entry, roles.counts
    if roles.header_row != 1:
        entry.set(["header_row"], roles.header_row)
    if (last := max(outline.above, default=0)) > max(outline.header_rows, default=last):
        entry.set(["first_row"], last + 1, f"row {last} is a title")
    patchy = next(
        (
            at
            for at, kind in roles.kinds.items()
            if kind in ("cause", "location", None) and indented_from(outline, roles.kinds, at)
        ),
        None,
    )
    if patchy is not None and (span := indented_from(outline, roles.kinds, patchy)):
        roles.spanned = set(range(span[0], span[1] + 1))
        hints = hints_in(*(text for at in roles.spanned for text in outline.headers(at)))
        name = next((hint for hint in hints if hint in ("cause", "location")), None)
        name = name or next(
            (name for name, at in roles.fields.items() if at in roles.spanned), "cause"
        )
        roles.fields = {
            own: at for own, at in roles.fields.items() if at not in roles.spanned and own != name
        }
        entry.set(
            ["columns", name],
            ":".join(map(outline.sheet.letter, span)),
            f"each {name} is indented into one of these columns",
        )
    for name, at in sorted(roles.fields.items(), key=lambda each: each[1]):
        outer = (
            outer_field(outline.labels[at], name, outline.headers(at))
            if name in ("age", "sex", "location", "cause")
            else None
        )
        if outer and outer not in roles.fields:
            entry.set(
                ["columns", outer],
                roles.name(at),
                f"a row that gives the {outer} heads those below it",
            )
            # The heading's field comes first, also where the user has named the other.
            if name in entry.keys["columns"]:
                entry.keys["columns"][name] = entry.keys["columns"].pop(name)
        if name == "cause" and _has_names_for_blanks(roles, at):
            both = ":".join(map(outline.sheet.letter, (at - 1, at)))
            entry.set(["columns", name], both, "a cause without a code goes by its name")
            roles.spanned = {at - 1, at} if entry.get("columns")[name] == both else set()
        if name != "unit":
            entry.set(["columns", name], roles.name(at))
    if list(counts.across) == [roles.header_row]:
        entry.set(["across"], counts.across[roles.header_row])
    elif counts.across:
        entry.set(["across"], counts.across)
    named = {roles.position(text) for text in entry.get("columns").values()}
    for at, labels in {} if counts.across else counts.labels.items():
        if at in named:
            continue
        if labels.keys() <= {"measure"}:
            # A lone column headed "Cases" may be said to hold deaths. A population never is.
            own = labels.get("measure", "value")
            is_said = "measure" in roles.fields or (
                "measure" in roles.given.constants and own != "population"
            )
            key = "value" if is_said and len(counts.labels) == 1 else own
            entry.set(["columns", key], roles.name(at))
        else:
            entry.set(["value_columns", roles.name(at)], labels)


def _has_names_for_blanks(roles: Roles, at: int) -> bool:
    """Beside a column of codes, a row such as "Other causes" has only its name."""
    body = roles.outline.body
    if roles.kinds.get(at - 1) != "cause" or roles.entry.get("line_list"):
        return False
    return not body[str(at - 1)].null_count() and 0 < 3 * body[str(at)].null_count() < body.height


def _write_labels(roles: Roles) -> None:
    outline, entry, fields = roles.outline, roles.entry, roles.fields
    for name, at in fields.items():
        settle_labels(name, outline.labels[at], roles.name(at), entry)
    for name in roles.counts.fields if roles.counts.across else ():
        settle_labels(name, Counter(own[name] for own in roles.counts.labels.values()), None, entry)
    if fields and not entry.get("line_list") and _merged(roles):
        entry.set(["fill_down"], True, "a blank label repeats the one above")
    _write_season(roles)
    if roles.has("week") and plain(entry.get("constants").get("country", "")) in (
        "usa",
        "us",
        "united states",
    ):
        entry.set(["calendar"], "mmwr", "weeks in the United States start on Sunday")


def _merged(roles: Roles) -> list[int]:
    """Among the fields, and any other labels before the counts."""
    before = range(min(roles.counts.labels, default=0))
    others = {at for at in before if roles.kinds.get(at, "rate") not in ("rate", "number")}
    return merged_columns(roles.outline, {*roles.fields.values(), *others} - roles.spanned)


def _write_season(roles: Roles) -> None:
    """Only for years that say that they span two. A load asks about any others."""
    outline, fields = roles.outline, roles.fields
    at = fields.get("year", fields.get("period"))
    seasons = [] if at is None else list(filter(first_year_of, outline.labels[at]))
    for part in ("week", "month") if seasons else ():
        runs = (
            [
                outline.body.filter(pl.col(str(at)) == each)[str(fields[part])]
                .drop_nulls()
                .to_list()
                for each in seasons
            ]
            if part in fields
            else [[own[part] for own in roles.counts.labels.values() if part in own]]
        )
        # The first season may have begun late.
        firsts = Counter(filter(None, map(first_in_turn, runs)))
        for first, _ in firsts.most_common(1):
            roles.entry.set(["season_starts"], first, f"the first {part} of a season")


def _keep_the_dead(roles: Roles) -> None:
    """A list of cases says in some column who died."""
    if not roles.entry.get("line_list") or roles.measures() != {"deaths"}:
        return
    for at, labels in roles.outline.labels.items():
        is_of_death = any(meaning_of(text, "outcome") for text in roles.outline.headers(at))
        wanted = ("dead", "yes") if is_of_death else ("dead",)
        dead = [label for label in labels if meaning_of(label, "outcome") in wanted]
        is_free = at not in roles.fields.values() and roles.name(at) not in roles.entry.get("drop")
        is_everyone = sum(labels[each] for each in dead) == roles.outline.body.height
        if not dead or is_everyone or not is_free:
            continue
        name = roles.name(at)
        unsure = [label for label in particular(labels) if not meaning_of(label, "outcome")]
        if unsure and name not in roles.entry.get("keep"):
            choices = [toml_line(["keep", name], dead + more) for more in ([], unsure)]
            question = f'Under "{name}", did those marked {listed(unsure)} die?'
            roles.entry.ask(question, "--set", choices)
        roles.entry.set(["keep", name], dead, "the others did not die")


def _may_be_codes(outline: Outline, at: int) -> bool:
    headers = outline.headers(at)
    is_named = hints_in(*headers) or any(map(band_in, headers))
    return len(outline.labels[at]) <= _MOST_CODES and not is_named


def _write_leftovers(roles: Roles) -> None:
    outline, entry = roles.outline, roles.entry
    used = {
        *(at for name, at in roles.fields.items() if name != "unit"),
        *roles.counts.labels,
        *roles.spanned,
    }
    rest = [
        at
        for at in range(outline.width)
        if at not in used
        and (at in outline.labels or outline.above.get(roles.header_row, [""] * outline.width)[at])
    ]
    if (
        roles.counts.labels
        and not entry.questions
        and not entry.get("line_list")
        and not roles.spanned
        and len(set(entry.get("columns").values())) == len(entry.get("columns"))
    ):
        rows = outline.body
        if entry.get("fill_down"):
            rows = filled_down(
                rows, list(map(str, sorted({*_merged(roles), *roles.fields.values()})))
            )
        for key in ("keep", "drop"):
            for name, wanted in entry.get(key).items():
                is_listed = pl.col(str(roles.position(name))).fill_null("").is_in(as_list(wanted))
                rows = rows.filter(is_listed == (key == "keep"))
        digits = pl.col(str(next(iter(roles.counts.labels)))).str.replace_all(r"[\s,]", "")
        rows = rows.with_columns(value=digits.cast(pl.Float64, strict=False))
        # A column of other counts tells no rows apart.
        telling = {
            str(at): roles.name(at)
            for at in rest
            if at in outline.labels
            and roles.kinds[at] != "rate"
            and (roles.kinds[at] != "number" or _may_be_codes(outline, at))
            and (roles.kinds[at] is None or len(outline.labels[at]) < max(rows.height / 2, 4))
        }
        settle_leftovers(rows, [str(at) for at in roles.fields.values()], telling, entry)
    _ask_of_stray_headers(roles, rest)
    _ask_of_unread_fields(roles, rest)
    filters = {roles.position(name) for key in ("keep", "drop") for name in entry.get(key)}
    # Numbers that may be counts stay unclaimed, so that every load names them as unread.
    rest = [
        at
        for at in rest
        if roles.kinds.get(at) != "number" or any(map(field_of, outline.headers(at)))
    ]
    if names := [roles.name(at) for at in rest if at not in filters or roles.kinds.get(at)]:
        entry.keys["ignore"] = list(dict.fromkeys([*as_list(entry.get("ignore")), *names]))


def _ask_of_unread_fields(roles: Roles, unused: list[int]) -> None:
    """A column that is headed Age or Sex is not passed over because its labels look odd."""
    entry = roles.entry
    settled = [*as_list(entry.get("ignore")), *entry.get("keep"), *entry.get("drop")]
    for at in set(unused) & roles.outline.labels.keys() - set(map(roles.position, settled)):
        field = field_of("".join(roles.outline.headers(at)[:1]), True)
        if field in ("age", "sex") and not (roles.has(field) or field in entry.get("constants")):
            name = roles.name(at)
            choices = [toml_line(["columns", field], name), toml_line(["ignore"], [name])]
            entry.ask(
                f'The labels under "{name}" are not understood. Is it the {field}?',
                "--set",
                choices,
            )


def _ask_of_stray_headers(roles: Roles, unused: list[int]) -> None:
    """Among ages or periods, a header with a figure is probably one more of them."""
    ignored = set(map(roles.position, as_list(roles.entry.get("ignore"))))
    names = [
        roles.name(at)
        for at in unused
        if roles.kinds.get(at) == "number"
        and at not in ignored
        and roles.name(at) not in roles.entry.get("value_columns")
        and re.search(r"\d", "".join(roles.outline.headers(at)[:1]))
    ]
    if names and (fields := roles.counts.fields & {"age", "period", "week", "month"}):
        field = min(fields)
        example = toml_line(["value_columns", names[-1], field], _EXAMPLES[field])
        roles.entry.ask(
            f"The headers of {listed(names, len(names))} are not understood. Translate any that"
            f" hold counts, as in --set '{example}', and leave out only the rest.",
            "--set",
            [toml_line(["ignore"], names)],
        )
