"""Column types and expressions that the frames of every layer share."""

from collections.abc import Iterable, Iterator, Mapping

import polars as pl

from burden.core.periods import Period
from burden.core.vocabulary import MEASURES, SEXES

SEX = pl.Enum(SEXES)
MEASURE = pl.Enum(MEASURES)
# Where a value comes from, from the most direct to the least.
BASES = ("observed", "derived", "redistributed", "modelled", "corrected", "projected", "borrowed")
BASIS = pl.Enum(BASES)

BATCH_ROWS = 1_250_000
AGE_CODES = 256
CELL_CODES = len(SEXES) * AGE_CODES * AGE_CODES

PLACE = ["country", "location"]
BAND = ["age_start", "age_end"]
CELL = ["sex", *BAND]


def cell_code() -> pl.Expr:
    """Sex and ages as one integer. An end of 0 stands for unknown age."""
    start, end = (pl.col(name).cast(pl.Int32).fill_null(0) for name in ("age_start", "age_end"))
    return (pl.col("sex").to_physical().cast(pl.Int32) * AGE_CODES + start) * AGE_CODES + end


def sexes_in(sex: pl.Expr) -> pl.Expr:
    """2 for both sexes and 1 for one, to measure how much of a population some rows cover."""
    return (sex == "both").cast(pl.Int32) + 1


def sex_years() -> pl.Expr:
    return (pl.col("age_end") - pl.col("age_start")) * sexes_in(pl.col("sex"))


def period_frame(periods: Iterable[Period]) -> pl.DataFrame:
    schema = {
        "period": pl.String,
        "period_start": pl.Date,
        "period_end": pl.Date,
        "period_years": pl.Float64,
    }
    return pl.DataFrame([(*period, period.years) for period in periods], schema, orient="row")


def periods_of(frame: pl.DataFrame) -> list[Period]:
    distinct = frame.select("period", "period_start", "period_end").unique(maintain_order=True)
    return [Period(*row) for row in distinct.iter_rows()]


def is_incomplete() -> pl.Expr:
    """Whether a row of counts lacks all of its value, or a part of it."""
    return pl.col("value").is_null() | pl.col("is_partial")


def sum_of_known(column: str) -> pl.Expr:
    """polars gives 0 for a sum of nothing but nulls."""
    return pl.when(pl.col(column).count() > 0).then(pl.col(column).sum()).alias(column)


def is_place_among(names_by_country: Mapping[str, list[str]]) -> pl.Expr:
    places = (
        (pl.col("country") == country) & pl.col("location").is_in(names)
        for country, names in names_by_country.items()
    )
    return pl.any_horizontal(False, *places)


def country_batches(rows_by_country: Mapping[str, int]) -> Iterator[list[str]]:
    """Countries in order, in groups whose rows fit in memory with room to work."""
    batch: list[str] = []
    rows = 0
    for country in sorted(rows_by_country):
        if batch and rows + rows_by_country[country] > BATCH_ROWS:
            yield batch
            batch, rows = [], 0
        batch.append(country)
        rows += rows_by_country[country]
    if batch:
        yield batch
