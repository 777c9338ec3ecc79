"""Gathers a dataset's rows into series, and takes them through each step of reconciling."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

import polars as pl

from burden.core.frames import BASIS, PLACE, cell_code, period_frame
from burden.core.periods import Period
from burden.core.vocabulary import MEASURES
from burden.ingest.accounts.ledger import STORED
from burden.ingest.neighbours.settle import settled
from burden.ingest.reconcile.age_sex_totals import without_sums
from burden.ingest.reconcile.closing_totals import check_closing_totals, parts_of_closing_totals
from burden.ingest.reconcile.coded_groups import find_coded_groups
from burden.ingest.reconcile.cross_checks import cross_check
from burden.ingest.reconcile.duplicates import without_duplicates
from burden.ingest.reconcile.national_size import unlike_the_nation
from burden.ingest.reconcile.nested_periods import without_nested_periods
from burden.ingest.reconcile.nested_places import nested_places, sums_of_places
from burden.ingest.reconcile.origins import Origins, by_table
from burden.ingest.reconcile.population_dates import with_population_dates
from burden.ingest.reconcile.rate_inputs import rates_to_counts
from burden.ingest.reconcile.reshape import needs_reshaping
from burden.ingest.reconcile.vintages import latest_vintage, vintages_of

_SERIES = [*PLACE, "cause", "period"]


@dataclass(frozen=True)
class Batch:
    """All the checked rows of a few countries."""

    series: pl.DataFrame
    observations: pl.DataFrame
    vintages: pl.DataFrame


def reconciled(
    batches: Iterable[pl.DataFrame], periods: Collection[Period], origins: Origins
) -> Iterator[Batch]:
    """Each batch must hold whole countries. `periods` grows as dates are settled."""
    first_id, parts = 0, []
    for rows in batches:
        rows = _settled(rows, origins)
        origins.series, rows = _in_series(rows, period_frame(periods), first_id)
        first_id += origins.series.height
        rows, dated = latest_vintage(rows, origins)
        for step in (rates_to_counts, without_duplicates, without_sums, without_nested_periods):
            rows = step(rows, origins)
        nested = nested_places(rows, origins.series)
        apart = origins.series.filter(~sums_of_places(nested))
        origins.journal.findings += [*nested, *cross_check(rows, apart)]
        origins.journal.findings += unlike_the_nation(rows, apart)
        origins.enter(rows, STORED)
        parts += parts_of_closing_totals(rows, origins)
        find_coded_groups(rows, origins)
        sums = [
            name
            for each in origins.readers
            for name, is_sum in each.is_sum_of_causes.items()
            if is_sum
        ]
        series = origins.series.with_columns(is_sum=pl.col("cause").is_in(sums))
        is_used = pl.col("series_id").is_in(rows["series_id"].unique().implode())
        yield Batch(
            with_population_dates(series.filter(is_used), rows, origins),
            rows.drop("group", "cell", "account"),
            vintages_of(dated, rows, origins),
        )
    check_closing_totals(parts, origins)


def _settled(rows: pl.DataFrame, origins: Origins) -> pl.DataFrame:
    """A table that was reshaped had to be settled before that."""
    parts = []
    for own in by_table(rows):
        reader = origins.tables[own["table_id"][0]].reader
        parts.append(settled(own, reader) if reader and not needs_reshaping(reader.source) else own)
    return pl.concat(parts, rechunk=True)


def _in_series(
    rows: pl.DataFrame, dates: pl.DataFrame, first_id: int
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows gain `group`, which is one for each series and measure, and `cell`."""
    series = (
        rows.select(*_SERIES, at=pl.int_range(pl.len(), dtype=pl.UInt32))
        .group_by(_SERIES)
        .agg("at")
        .cast(dict.fromkeys(_SERIES, pl.String))
        .join(dates, on="period")
        .sort(*PLACE, "cause", "period_start", "period_end")
        .with_row_index("series_id", first_id)
    )
    members = series.select("series_id", "at").explode("at")
    rows = rows.drop(_SERIES)[members["at"]].with_columns(members["series_id"])
    return series.drop("at"), rows.with_columns(
        group=pl.col("series_id") * len(MEASURES) + pl.col("measure").to_physical(),
        cell=cell_code(),
        basis=pl.lit("observed", BASIS),
    )
