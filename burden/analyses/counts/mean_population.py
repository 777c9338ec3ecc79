"""The population of a long period: the mean of that of each of its years, or of its quarters."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from burden.analyses.counts.population import MATCH, WHEN, Matched, Populations
from burden.analyses.scope import Scope
from burden.core.frames import MEASURE, PLACE, period_frame, periods_of
from burden.core.periods import DAYS_PER_YEAR, Period, year_period
from burden.methods.counts.regrouping import cell_frame, common_cells, on_cells
from burden.methods.counts.series import DATES

# ISO weeks and years start and end within days of the calendar's.
_SLACK_DAYS = 7
_LONGEST_PART_YEARS = 0.6
_WHOLE = [*PLACE, "period"]


def matched_over_parts(scope: Scope, populations: Populations, series: pl.DataFrame) -> Matched:
    """As `Populations.match`, which also serves where a period has its own, or a part has none."""
    stock = populations.stock.series.filter("is_own")
    wanted = series.select(WHEN).unique(maintain_order=True)
    wanted = wanted.join(stock, on=_WHOLE, how="anti", maintain_order="left")
    parts = _counted_within(wanted, stock)
    parts = pl.concat([parts, *_years_within(wanted.join(_wholes(parts), on=_WHOLE, how="anti"))])
    if parts.is_empty():
        return populations.match(scope, series)
    found = populations.match(scope, parts, report=False).series
    is_found = pl.col("population_id").is_not_null().all().over(*PLACE, "whole")
    parts = found.filter(is_found).select(parts.columns)
    wholes = _wholes(parts)
    others = series.join(wholes, on=wholes.columns, how="anti", maintain_order="left")
    matched = populations.match(scope, pl.concat([others, parts], how="diagonal"))
    first = matched.people.select(pl.max("population_id") + 1).item() or 0
    by_whole = matched.series.drop_nulls("whole").partition_by(*PLACE, "whole")
    means, people = [], [matched.people]
    for new_id, own in enumerate(by_whole, first):
        each = [matched.people_of(population_id) for population_id in own["population_id"]]
        cells = common_cells(*each)
        mean = np.average([on_cells(rows, cells) for rows in each], 0, own["period_years"])
        labels = {"population_id": pl.lit(new_id, pl.UInt32), "country": pl.lit(own["country"][0])}
        people.append(
            cell_frame(cells).with_columns(
                **labels,
                measure=pl.lit("population", MEASURE),
                value=pl.Series(mean, nan_to_null=True),
            )
        )
        basis = pl.col("population_basis")
        means.append(
            own.select(
                pl.first(*PLACE, "population_dataset"),
                period=pl.first("whole"),
                population_id=labels["population_id"],
                population_period=pl.col("population_period")
                .unique(maintain_order=True)
                .str.join(", "),
                population_basis=pl.coalesce(
                    basis.filter(basis != "observed").min(), pl.lit("derived")
                ),
                population_days_off=pl.mean("population_days_off"),
            )
        )
    own = matched.series.filter(pl.col("whole").is_null()).select(*series.columns, *MATCH)
    if means:
        pooled = series.join(pl.concat(means), on=wholes.columns).select(own.columns)
        own = pl.concat([own, pooled], how="vertical_relaxed").sort("series_id")
    return Matched(own, pl.concat(people, how="diagonal"))


def _wholes(parts: pl.DataFrame) -> pl.DataFrame:
    return parts.select(*PLACE, period="whole")


def _counted_within(wanted: pl.DataFrame, stock: pl.DataFrame) -> pl.DataFrame:
    """The quarters or months that make up a period, where each has a population of its own."""
    short = stock.filter(pl.col("period_years") < _LONGEST_PART_YEARS)
    if short.is_empty():
        return short.select(*_WHOLE, *DATES, whole="period")
    wholes = wanted.select(*PLACE, whole="period", first="period_start", last="period_end")
    slack = pl.duration(days=_SLACK_DAYS)
    inside = wholes.join(short, on=PLACE, maintain_order="left_right").filter(
        pl.col("period_start") > pl.col("first") - slack,
        pl.col("period_end") < pl.col("last") + slack,
    )
    days = (pl.col("last") - pl.col("first")).dt.total_days().first() + 1
    gap = (DAYS_PER_YEAR * pl.sum("period_years") - days).abs()
    is_covered = ((gap < 2 * _SLACK_DAYS) & (pl.len() > 1)).over(*PLACE, "whole")
    return inside.filter(is_covered).select(*_WHOLE, *DATES, "whole")


def _years_within(wanted: pl.DataFrame) -> Iterator[pl.DataFrame]:
    for period in periods_of(wanted):
        if len(years := list(_years_in(period))) > 1:
            places = wanted.filter(period=period.label).select(PLACE)
            parts = places.join(period_frame(years), how="cross", maintain_order="left_right")
            yield parts.select(*_WHOLE, *DATES, whole=pl.lit(period.label))


def _years_in(period: Period) -> Iterator[Period]:
    """Calendar years, if it is made of them or of ISO years."""
    years = [year_period(year) for year in range(period.start.year, period.end.year + 1)]
    inside = [
        each
        for each in years
        if (each.start - period.start).days > -_SLACK_DAYS
        and (period.end - each.end).days > -_SLACK_DAYS
    ]
    if abs(period.days - DAYS_PER_YEAR * len(inside)) < 2 * _SLACK_DAYS:
        yield from inside
