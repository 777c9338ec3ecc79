"""Ages in days or months are summed into the whole years that they make up."""

from math import ceil, floor

import polars as pl

from burden.core.ages import Band
from burden.core.errors import Problem
from burden.core.frames import sum_of_known
from burden.core.phrases import amount
from burden.ingest.accounts.ledger import Fate
from burden.ingest.tables.drafts import UNREAD
from burden.ingest.values.merging import KEY, SERIES, added_up
from burden.ingest.values.typed_rows import RowReader
from burden.methods.counts.cells import merge_overlapping

# "0-27 days", "0-28 days" and "under 1 month" all end where "1-11 months" starts.
_SAME_EDGE_YEARS = 4 / 365
# Published counts may each be rounded, or perturbed to hide small numbers.
_ROUNDING_SHARE = 0.1


def in_whole_years(rows: pl.DataFrame, reader: RowReader) -> pl.DataFrame:
    spans = reader.labels.spans
    if not spans:
        return rows
    hulls = [Band(floor(start), ceil(end)) for start, end in spans]
    is_span = (pl.col("age_start") < 0).fill_null(False)
    parts = [rows.filter(~is_span)]
    for band in merge_overlapping(hulls):
        inside = [at for at, hull in enumerate(hulls) if band.holds(hull)]
        own = rows.filter(pl.col("age_start").is_in([-1 - at for at in inside]))
        ages = {"age_start": pl.lit(band.start, pl.Int16), "age_end": pl.lit(band.end, pl.Int16)}
        if reader.source.line_list:
            parts.append(own.with_columns(**ages))
            continue
        chain, is_whole = _chain(band, {at: spans[at] for at in inside})
        is_used = pl.col("age_start").is_in([-1 - at for at in chain]) & (
            band not in reader.labels.bands
        )
        if band in reader.labels.bands:
            parts_of_band = own.filter(pl.col("age_start").is_in([-1 - at for at in chain]))
            _reject_band_below_its_parts(parts[0], parts_of_band, band, reader)
        reader.ledger.enter(own.filter(~is_used), Fate("check", "within a band that is given"))
        key = [
            *KEY,
            *(
                name
                for name in rows.columns
                if name.startswith(UNREAD) or name in ("table_id", "as_of")
            ),
        ]
        # A span that is given twice stays apart, to be reported as a duplicate.
        used = (
            own.filter(is_used)
            .with_columns(turn=pl.int_range(pl.len()).over(key))
            .with_columns(**ages)
        )
        is_short = (pl.len().over(*key, "turn") < len(chain)) | (not is_whole)
        parts.append(
            added_up(used.with_columns(is_partial=is_short), reader, [*key, "turn"]).select(
                rows.columns
            )
        )
    return pl.concat(parts)


def _reject_band_below_its_parts(
    rows: pl.DataFrame, parts: pl.DataFrame, band: Band, reader: RowReader
) -> None:
    """It is then another of them, such as the infants whose age in days is not known."""
    if reader.reading.is_publishers or reader.source.rate_per:
        return
    key = [*SERIES, "period", "sex", *{"as_of"} & {*rows.columns}]
    wholes = rows.filter(age_start=band.start, age_end=band.end).group_by(key)
    both = wholes.agg(pl.first("row", "account"), sum_of_known("value")).join(
        parts.group_by(key).agg(parts=pl.sum("value"), pieces=pl.len()), on=key
    )
    rounding = pl.col("pieces") / 2 + _ROUNDING_SHARE * pl.col("value")
    for row in both.filter(pl.col("parts") - pl.col("value") > rounding).sort("row")[:1].to_dicts():
        reader.journal.problems.append(
            Problem(
                f"has {amount(row['value'])} at age {band}, but the days and months within that"
                f" age sum to {amount(row['parts'])}",
                "If it holds only those whose days or months are not known, write its age as"
                ' "unknown".',
                reader.label,
                row["row"],
                reader.reading.table.header_of(row["account"]),
            )
        )


def _chain(band: Band, spans: dict[int, tuple[float, float]]) -> tuple[list[int], bool]:
    """The widest spans that do not overlap, and whether they leave no gap."""
    chain, reached, is_whole = [], float(band.start), True
    for at, (start, end) in sorted(spans.items(), key=lambda each: (each[1][0], -each[1][1])):
        slack = min(_SAME_EDGE_YEARS, (end - start) / 2)
        if start > reached - slack:
            is_whole &= start < reached + slack
            chain.append(at)
            reached = end
    return chain, is_whole and reached == band.end
