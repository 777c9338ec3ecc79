"""Ages such as 0, 1, 5, 10 are the starts of bands, and not single years."""

import re
from collections.abc import Collection
from itertools import pairwise

import polars as pl

from burden.core.ages import ALL_AGES, OLDEST, OPEN, Band
from burden.core.errors import LabelError, Problem, setting
from burden.core.frames import BAND
from burden.core.text import plain
from burden.ingest.values.typed_rows import RowReader

# A last band that starts before this may well be closed, as 45-49 is for mothers.
_SURELY_OPEN_FROM = 60
# Where others in a table have single years, this many round ages show that one series has bands.
_SURE_STARTS = 10
_SERIES = ["country", "period", "measure"]
_EITHER = (
    f"In a [[sources]] entry, set {setting('ages', 'band_starts')} or"
    f" {setting('ages', 'single_years')}, or give each its band under values.age."
)


def with_ages_settled(rows: pl.DataFrame, reader: RowReader) -> pl.DataFrame:
    bands, source = reader.labels.bands - {ALL_AGES}, reader.source
    singles = [band.start for band in bands if band.end == band.start + 1]
    if not singles:
        return rows
    source.heed("ages")
    if source.ages in ("single_years", "end_excluded") or (source.line_list and not source.ages):
        return rows
    header = reader.reading.headers.get("age")
    try:
        if source.ages or are_band_starts(bands, plain(header or "")):
            return _widened(rows, bands, reader)
    except LabelError as doubt:
        reader.journal.problems.append(
            Problem(doubt.message, doubt.remedy, reader.label, column=header)
        )
    return _with_some_widened(rows, reader) if len(singles) > _SURE_STARTS else rows


def _with_some_widened(rows: pl.DataFrame, reader: RowReader) -> pl.DataFrame:
    is_single = pl.col("age_end") == pl.col("age_start") + 1
    starts = pl.col("age_start").filter(is_single)
    is_round = ((starts % 5 == 0) | (starts < 5)).all() & (starts.n_unique() >= _SURE_STARTS)
    rows = rows.with_columns(is_round=is_round.over(_SERIES))
    parts = [rows.filter(~pl.col("is_round"))]
    for own in rows.filter("is_round").partition_by(_SERIES):
        bands = {Band(*ages) for ages in own.select(BAND).drop_nulls().unique().rows()}
        parts.append(_widened(own, bands - {ALL_AGES}, reader))
    return pl.concat(parts).drop("is_round")


def are_band_starts(bands: Collection[Band], header: str) -> bool:
    """Raises LabelError if they could as well be single years."""
    singles = sorted(band.start for band in bands if band.end == band.start + 1)
    starts = sorted({band.start for band in bands})
    steps = {later - earlier for earlier, later in pairwise(singles)}
    shown = f"has the ages {', '.join(map(str, singles[:5]))}{'...' * (len(singles) > 5)}"
    if steps == {1} and singles[0] == 1 and 4 < len(bands) == len(singles) < 25:
        if re.search(r"group|grp|band|class|cat|code", header):
            raise LabelError(f"{shown}, which may be codes for bands", _EITHER)
        return False
    is_before_gap = [
        age for age, following in pairwise(starts) if age in singles and following > age + 1
    ]
    has_ranges_between = any(0 < start < singles[-1] and start not in singles for start in starts)
    has_neighbours = any(later == earlier + 1 > 6 for earlier, later in pairwise(singles))
    if len(singles) < 2 or not is_before_gap or has_ranges_between or has_neighbours:
        return False
    is_round_before_last = all(age % 5 == 0 or age == 1 for age in is_before_gap)
    is_round = is_round_before_last and (singles[-1] % 5 == 0 or singles[-1] == 1)
    is_even = len(steps) == 1
    if is_round and len(starts) > 2 and (starts[0] <= 1 or is_even or len(starts) > 4):
        last = starts[-1]
        if last in singles and last < _SURELY_OPEN_FROM:
            closed = f"{last}-{2 * last - starts[-2] - 1}"
            raise LabelError(
                f"{shown}, which start bands, but does not say where the last one ends",
                f"In a [[sources]] entry, set {setting('ages', 'band_starts')} for {last}+, or"
                f" {setting('values.age', closed, str(last))}.",
            )
        return True
    if (
        (is_round and len(starts) > 2)
        or (is_round_before_last and len(is_before_gap) >= _SURE_STARTS)
        or (is_even and len(singles) > 3)
        or (starts[0] == 0 and 1 not in steps and len(singles) == len(starts) < _SURE_STARTS)
    ):
        raise LabelError(f"{shown}, which may be single years or stand for bands", _EITHER)
    return False


def _widened(rows: pl.DataFrame, bands: Collection[Band], reader: RowReader) -> pl.DataFrame:
    ends = dict(pairwise([*sorted({band.start for band in bands}), OPEN]))
    if not reader.source.ages:
        read = [str(Band(*each)) for each in ends.items()]
        reader.journal.note(
            "ages_are_band_starts", sheet=reader.label, first=read[:3], last=read[-1]
        )
    wider = pl.col("age_start").replace_strict(ends, default=None, return_dtype=pl.Int16)
    is_single = pl.col("age_end") == pl.col("age_start") + 1
    return rows.with_columns(age_end=pl.when(is_single).then(wider).otherwise("age_end"))


def reject_stray_mean_ages(rows: pl.DataFrame, reader: RowReader) -> None:
    if rows["mean_age"].count():
        is_inside = pl.col("mean_age").is_between("age_start", pl.col("age_end").clip(0, OLDEST))
        fault = LabelError("lies outside the row's age band", "Correct it, or leave it blank.")
        reader.reject_rows(rows.filter(~is_inside), "mean_age", fault)
