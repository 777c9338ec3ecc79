"""Short-Term Mortality Fluctuations, the weekly series of the Human Mortality Database."""

from collections.abc import Iterator

import polars as pl

from burden.core.vocabulary import ALL_CAUSES
from burden.ingest.files.sheets import Sheet
from burden.ingest.journal import Journal, refuse
from burden.ingest.layouts.hmd import PARTS
from burden.ingest.layouts.user_keys import refuse_keys, unless_translated, with_constants_checked
from burden.ingest.tables.body import Table, table_with
from burden.ingest.tables.drafts import Reading, melt
from burden.ingest.tables.period_labels import period_from
from burden.study.sources import Source

_AGES = ("0-14", "15-64", "65-74", "75-84", "85+", "all")
_NATIONS = ("DEUTNP", "FRATNP", "GBR_NP", "NZL_NP")


def read(sheet: Sheet, source: Source, journal: Journal) -> Reading | None:
    names = ("CountryCode", "Year", "Week", "Sex", "Split", "SplitSex")
    table = table_with(sheet, source, journal, *names)
    if table is None:
        return None
    refuse_keys(table, "each week's deaths", "cumulative", "rate_per")
    drafts = with_constants_checked(table, _drafts(table, _first_count(table)), ["location"])
    headers = {"country": "CountryCode", "period": "Year, Week", "sex": "Sex"}
    return Reading("stmf", table, drafts, headers)


def weekly_labels(table: Table, header: str) -> dict[str, pl.Expr | str]:
    """Any other long code stays whole, to be refused: it may be only a part of its country."""
    code = table.text(header)
    country = pl.when(code.is_in([*_NATIONS, *PARTS])).then(code.str.slice(0, 3)).otherwise(code)
    return {
        "country": unless_translated(table, "country", code, country),
        "location": code.replace_strict(PARTS, default=None, return_dtype=pl.String),
        "period": period_from(table.text("Year"), week=table.text("Week")),
        "sex": table.text("Sex"),
        "cause": ALL_CAUSES,
        "measure": "deaths",
    }


def _first_count(table: Table) -> int:
    """Counts come first and rates second, under the same names, so only position can tell."""
    first = table.position("Sex") + 1
    if table.position("Split") - first != 2 * len(_AGES):
        message = "is an STMF file without its six columns of counts and six of rates"
        raise refuse(table.sheet.label, message, "Use the file as it was downloaded.")
    return first


def _drafts(table: Table, first: int) -> Iterator[pl.DataFrame]:
    rates = range(first + len(_AGES), first + 2 * len(_AGES))
    table.set_aside_columns("a rate, beside its count", *rates)
    table.set_aside_columns("a flag on the population under the rates", table.find("Forecast"))
    labels = weekly_labels(table, "CountryCode")
    for batch in table.batches():
        if batch.filter((table.text("Split") == "1") | (table.text("SplitSex") == "1")).height:
            table.journal.note("split_estimated", sheet=table.sheet.label)
        yield melt(table, batch, labels, {first + at: {"age": age} for at, age in enumerate(_AGES)})
