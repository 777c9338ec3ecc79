"""A table of strategies, each with its cost and its effect on health."""

import re
from collections.abc import Iterable

import polars as pl

from burden.core.countries import parse_country
from burden.core.errors import InputError, LabelError, Problem, setting
from burden.core.text import plain, slug, tidy
from burden.core.words import by_slug
from burden.ingest.accounts.ledger import STORED, Ledger
from burden.ingest.files.sheets import Sheet, no_rows
from burden.ingest.journal import Journal, refuse
from burden.ingest.tables.body import Table
from burden.ingest.tables.headers import field_of
from burden.ingest.values.numbers import NumberReader
from burden.study.sources import Source

_STRATEGY = re.compile(
    r"(strateg(y|ies)|interventions?|programme|program|policy|treatment|alternative|option|arm)"
    r"(names?)?"
)
# An increment is left out: it may be on the cheapest strategy, or on the row before.
_WHOLE = r"(?:(?:total|mean|average|expected|discounted|lifetime|net) )*"
_EACH = r"(?: per (?:person|patient))?"
_COST = re.compile(rf"{_WHOLE}costs?{_EACH}(?: (?:in )?([a-z]{{3}}|(?:us)?\$|[£€]))?")
_CURRENCIES = {"us$": "USD", "£": "GBP", "€": "EUR"}
# In order of preference. The group, if it matches, makes it a gain on doing nothing.
_EFFECTS = {
    "QALY": rf"{_WHOLE}(?:qalys?|quality adjusted life years|effects? qalys?)( gained)?{_EACH}",
    "DALY": rf"{_WHOLE}dalys?( averted)?{_EACH}",
    "life year": rf"{_WHOLE}(?:lys?|life years?)( gained| saved)?{_EACH}",
    "unit of effect": rf"{_WHOLE}(?:effects?|effectiveness)( gained)?{_EACH}",
}


def _words(header: str) -> str:
    """In English."""
    words = re.sub(r"[-_.,()\[\]]", " ", plain(header)).split()
    return " ".join(by_slug("strategies").get(slug(word), word) for word in words)


def _matching(pattern: str | re.Pattern[str], headers: Iterable[str]) -> dict[int, re.Match[str]]:
    found = {at: re.fullmatch(pattern, _words(header)) for at, header in enumerate(headers)}
    return {at: match for at, match in found.items() if match}


def strategy_header_row(sheet: Sheet, source: Source) -> int | None:
    for row, cells in [] if source.has_mapping else list(sheet.top.items())[:10]:
        if (
            any(_STRATEGY.fullmatch(slug(_words(each))) for each in cells)
            and _matching(_COST, cells)
            and any(_matching(pattern, cells) for pattern in _EFFECTS.values())
        ):
            return row
    return None


def read_strategies(
    sheet: Sheet, row: int, source: Source, journal: Journal
) -> tuple[Ledger, pl.DataFrame]:
    table = Table(sheet, row, sheet.top[row], source, journal)
    ignored = [table.position(header) for header in source.ignore]
    headers = ["" if at in ignored else header for at, header in enumerate(table.headers)]
    table.set_aside_columns("ignored in study.toml", *ignored)
    name_at = next(
        (at for at, each in enumerate(headers) if _STRATEGY.fullmatch(slug(_words(each)))), 0
    )
    measure = next((name for name, own in _EFFECTS.items() if _matching(own, headers)), "QALY")
    cost_at, cost = _sole(table, _matching(_COST, headers), "costs")
    effect_at, effect = _sole(table, _matching(_EFFECTS[measure], headers), "effects")
    if (body := table.whole()).is_empty():
        raise no_rows(sheet.label)
    numbers = NumberReader(source.decimal, sheet.point_is_decimal)
    rows = body.select(
        "row",
        country=_countries(table, body),
        strategy=pl.Series([tidy(name or "") for name in body[str(name_at)]]),
        cost=_values(table, body, cost_at, numbers),
        effect=_values(table, body, effect_at, numbers),
        effect_measure=pl.lit(measure),
        is_gain=bool(effect[1]),
        currency=pl.lit(cost[1] and _CURRENCIES.get(cost[1], cost[1].upper()), pl.String),
    )
    journal.reject(
        rows.filter(
            (pl.col("strategy") == "") | ~pl.struct("country", "strategy").is_first_distinct()
        ),
        lambda own: Problem(
            "is given twice" if own["strategy"] else "is blank",
            "Give each strategy one row, and a name of its own.",
            *(sheet.label, own["row"], table.headers[name_at]),
            value=own["strategy"] or None,
        ),
        alike="strategy",
    )
    if measure == "unit of effect":
        journal.note("effect_unit_not_said", sheet=sheet.label, column=table.headers[effect_at])
    if not table.headers[0] and body["0"].to_list() == [str(n + 1) for n in range(body.height)]:
        table.set_aside_columns("row numbers", 0)
    table.ledger.labels(name_at, "strategy")
    for at, name in ((cost_at, "cost"), (effect_at, f"effect, by the {measure}")):
        table.ledger.values(at, name)
        own = rows.select(account=pl.lit(at, pl.UInt32), value=name.partition(",")[0])
        table.ledger.enter(own, STORED)
    table.ledger.decimal = numbers.decimal
    source.heed("ignore", *["decimal"] * numbers.has_marks)
    return table.ledger, rows.drop("row")


def _sole(table: Table, found: dict[int, re.Match[str]], what: str) -> tuple[int, re.Match[str]]:
    if len(found) == 1:
        return found.popitem()
    names = [table.headers[at] for at in found]
    choices = " or ".join(setting("ignore", [n for n in names if n != name]) for name in names)
    remedy = f"In a [[sources]] entry, set {choices}." if found else "Ignore fewer columns."
    raise refuse(table.sheet.label, f"has {len(found)} columns of {what}", remedy, table.header_row)


def _values(table: Table, body: pl.DataFrame, at: int, numbers: NumberReader) -> pl.Series:
    def problem(index: int, fault: LabelError) -> Problem:
        place = table.sheet.label, body["row"][index], table.headers[at]
        return Problem(fault.message, fault.remedy, *place, value=body[str(at)][index])

    before = len(table.journal.problems)
    values = numbers.read(body[str(at)], table.journal, problem)
    if len(table.journal.problems) == before:
        missing = LabelError("is missing", "Give every strategy a cost and an effect.")
        table.journal.problems += [problem(at, missing) for at in values.is_null().arg_true()[:20]]
    return values


def _countries(table: Table, body: pl.DataFrame) -> pl.Series:
    """Null where neither the table nor its entry says."""
    constants = table.source.constants
    labels = [constants.get("country")] * body.height
    table.source.heed(*["constants"] * (constants.keys() == {"country"}))
    at = next((at for at, each in enumerate(table.headers) if field_of(each) == "country"), None)
    if at is not None:
        if "country" in constants:
            raise refuse(table.sheet.label, "has a country column", "Remove constants.country.")
        table.ledger.labels(at, "country")
        labels = body[str(at)].fill_null("").to_list()
    codes: list[str | None] = []
    for row, label in zip(body["row"], labels, strict=True):
        try:
            codes.append(None if label is None else parse_country(label))
        except LabelError as fault:
            problem = Problem(fault.message, fault.remedy, table.sheet.label, row, value=label)
            raise InputError([problem]) from None
    return pl.Series(codes, dtype=pl.String)
