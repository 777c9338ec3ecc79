"""Counts that only ever rise may be running totals, which must not be summed."""

import polars as pl

from burden.core.errors import Problem, setting
from burden.core.frames import period_frame
from burden.core.vocabulary import FLOWS
from burden.ingest.values.merging import KEY
from burden.ingest.values.typed_rows import RowReader

_LINE = [name for name in KEY if name != "period"]
_FEWEST_RISES = 10
_MOST_FALLS_PER_RISE = 0.03
# Revisions may be many, but then they are small.
_MOST_SMALL_FALLS_PER_RISE, _MOST_LOST = 0.25, 0.15
_LEAST_GROWTH = 2
_LONGEST_YEARS = 0.1


def reject_unmarked_running_totals(rows: pl.DataFrame, reader: RowReader) -> None:
    source = reader.source
    if "cumulative" in source.model_fields_set or source.line_list or source.rate_per:
        return
    dates = period_frame(reader.spellings.periods.values()).filter(
        pl.col("period_years") < _LONGEST_YEARS
    )
    if dates.height <= _FEWEST_RISES:
        return
    value = pl.col("value")
    lines = (
        rows.filter(pl.col("measure").is_in(FLOWS), value.is_not_null())
        .join(dates.cast({"period": pl.Categorical}), on="period")
        .sort("period_start")
        .group_by(_LINE)
        .agg(
            pl.first("account", "row"),
            rises=(value.diff() > 0).sum(),
            falls=(value.diff() < 0).sum(),
            gained=value.diff().clip(lower_bound=0).sum(),
            lost=-value.diff().clip(upper_bound=0).sum(),
            has_grown=value.last() >= _LEAST_GROWTH * value.first(),
        )
    )
    measures = (
        lines.sort("row")
        .group_by("measure")
        .agg(
            pl.first("account"),
            pl.sum("rises", "falls", "gained", "lost"),
            is_long=((pl.col("rises") >= _FEWEST_RISES) & pl.col("has_grown")).any(),
        )
    )
    falls = pl.col("falls") / pl.col("rises")
    are_small = pl.col("lost") <= _MOST_LOST * pl.col("gained")
    is_rising = (falls <= _MOST_FALLS_PER_RISE) | (
        are_small & (falls <= _MOST_SMALL_FALLS_PER_RISE)
    )
    for row in measures.filter("is_long", is_rising).head(1).to_dicts():
        reader.journal.problems.append(
            Problem(
                f"has {row['measure']} that hardly ever fall, as running totals would",
                f"In a [[sources]] entry, set {setting('cumulative', True)} or, if each is new,"
                f" {setting('cumulative', False)}.",
                reader.label,
                column=reader.reading.table.header_of(row["account"]),
            )
        )
