"""Sums a long run of days, weeks or months into years."""

from datetime import timedelta

import polars as pl

from burden.core.frames import PLACE, periods_of
from burden.core.periods import DAYS_PER_YEAR, containing
from burden.methods.counts.pooling import pooled
from burden.methods.counts.series import DATES, Counts, is_among

_LINE = [*PLACE, "cause"]
# A few periods are read one by one. A year of months, or anything longer, is a time series.
_MOST_PERIODS_KEPT = 11


def summed_by_year(
    counts: Counts, always: bool, absent_is_zero: bool
) -> tuple[Counts, pl.DataFrame]:
    """Also returns the years that have gaps inside them, with `days` and `days_covered`."""
    years = [
        (period.label, *year, year.years)
        for period in periods_of(counts.series)
        if (year := containing(period, "year")) and period.days < year.days - 7
    ]
    if not years:
        return counts, pl.DataFrame(schema={"country": pl.String})
    names = ["period", "year", "year_start", "year_end", "year_years"]
    series = counts.series.join(
        pl.DataFrame(years, names, orient="row"), on="period", how="left", maintain_order="left"
    )
    is_part = pl.col("year").is_not_null()
    if not always:
        is_part &= is_part.sum().over(_LINE) > _MOST_PERIODS_KEPT
    parts = _without_blank_end(series.filter(is_part), counts.rows)
    wholes = parts.group_by(*_LINE, "year", maintain_order=True).agg(
        pl.first("year_start", "year_end", "year_years"),
        pl.min("period_start"),
        pl.max("period_end"),
        first=pl.col("period").sort_by("period_start").first().str.split("/").list.first(),
        last=pl.col("period").sort_by("period_end").last().str.split("/").list.last(),
        days_covered=_days().sum(),
    )
    is_whole = (pl.col("period_start") <= pl.col("year_start")) & (
        pl.col("period_end") >= pl.col("year_end")
    )
    has_gaps = pl.col("days_covered") < pl.col("days")
    wholes = wholes.with_columns(days=_days()).with_columns(
        period=pl.when(is_whole)
        .then("year")
        .when(pl.col("first") == pl.col("last"))
        .then("first")
        .otherwise(pl.col("first") + "/" + pl.col("last")),
        period_years=pl.when(is_whole & ~has_gaps)
        .then("year_years")
        .otherwise(pl.col("days_covered") / DAYS_PER_YEAR),
    )
    renamed = parts.select("series_id", *_LINE, "year", own_years="period_years").join(
        wholes, on=[*_LINE, "year"], maintain_order="left"
    )
    columns = ["series_id", *_LINE, "period", *DATES]
    sums = renamed.select(
        *columns,
        sum_id=pl.min("series_id").over(*_LINE, "period"),
        parts=pl.when(not absent_is_zero).then(pl.len().over(*_LINE, "period")),
        # Prevalence is a level and not a flow, so the year takes its mean.
        weight=pl.col("own_years") / pl.col("period_years"),
    )
    everything = pl.concat([sums, series.filter(~is_part).select(columns)], how="diagonal")
    return pooled(counts, everything), wholes.filter(has_gaps)


def _without_blank_end(parts: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
    """A form has its twelve months, though the last are still to be filled in for anyone."""
    if not rows["value"].null_count():
        return parts
    start = pl.col("period_start")
    last = start.filter(is_among(rows.drop_nulls("value"))).max().over("country")
    parts = parts.with_columns(is_later=(start > last).fill_null(False))
    is_begun = (~pl.col("is_later")).any().over("country", "year")
    return parts.filter(~(pl.col("is_later") & is_begun))


def _days() -> pl.Expr:
    return (pl.col("period_end") - pl.col("period_start") + timedelta(days=1)).dt.total_days()
