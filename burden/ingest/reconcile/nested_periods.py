"""Keeps each death once in time: a year beside its months is a check, and is never added."""

import polars as pl

from burden.core.ages import OPEN
from burden.core.findings import Finding, Row, finding
from burden.core.frames import PLACE
from burden.core.vocabulary import FLOWS
from burden.ingest.accounts.ledger import Fate
from burden.ingest.reconcile.origins import Origins

_LINE = [*PLACE, "cause", "measure"]
# Below this, a longer period is no revised total of those within it.
_LEAST_SHARE_OF_PARTS = 0.5


def without_nested_periods(rows: pl.DataFrame, origins: Origins) -> pl.DataFrame:
    reached = pl.col("period_end").cum_max().shift()
    if (
        not _by_start(origins.series.unique("period"))
        .select((pl.col("period_start") <= reached).any())
        .item()
    ):
        return rows
    # Population and prevalence are counted at a moment, so their periods are not sums.
    groups = (
        rows.filter(pl.col("measure").is_in(FLOWS))
        .group_by("group", "series_id", "measure")
        .agg(
            pl.min("table_id", "row"),
            pl.sum("value"),
            is_known=pl.col("value").count() > 0,
            has_ages=((pl.col("age_start") > 0) | (pl.col("age_end") < OPEN)).any(),
            has_men=pl.col("sex").is_in(["male", "both", "unknown"]).any(),
            has_women=pl.col("sex").is_in(["female", "both", "unknown"]).any(),
        )
    )
    lines = _by_start(origins.named(groups)).filter(
        (pl.col("period_start") <= reached).any().over(_LINE)
    )
    dropped: list[int] = []
    noted: dict[tuple[str, str], Finding] = {}
    clashes: list[Row] = []
    for line in lines.partition_by(_LINE):
        dropped += _set_aside(line.to_dicts(), origins, noted, clashes)
    origins.journal.findings += noted.values()
    origins.journal.reject(
        pl.DataFrame(clashes),
        lambda row: origins.problem(
            row,
            f"overlaps the period {row['other']} in {origins.other(row)}, and is not its total",
            "Keep one kind of period, or put them in separate datasets. If the row is of unknown"
            ' date, write "unknown" for its period.',
            "period",
            row["period"],
        ),
    )
    is_dropped = pl.col("group").is_in(dropped)
    origins.enter(rows.filter(is_dropped), Fate("check", "a period that overlaps those used"))
    return rows.filter(~is_dropped)


def _by_start(frame: pl.DataFrame) -> pl.DataFrame:
    return frame.sort("period_start", "period_end", "series_id")


def _days(period: Row) -> int:
    return int((period["period_end"] - period["period_start"]).days) + 1


def _set_aside(
    periods: list[Row], origins: Origins, noted: dict[tuple[str, str], Finding], clashes: list[Row]
) -> list[int]:
    """Works from the shortest period up, keeping whichever side of each overlap says more."""
    kept: list[Row] = []
    for outer in sorted(periods, key=lambda period: (not period["is_known"], _days(period))):
        start, end = outer["period_start"], outer["period_end"]
        parts = [
            part for part in kept if part["period_start"] <= end and start <= part["period_end"]
        ]
        if not parts:
            kept.append(outer)
            continue
        if not outer["is_known"]:
            continue
        parts_total = sum(part["value"] for part in parts)
        is_too_small = 0 <= outer["value"] < _LEAST_SHARE_OF_PARTS * parts_total - len(parts) ** 0.5
        for part in parts:
            same_sexes = all(part[sex] == outer[sex] for sex in ("has_men", "has_women"))
            is_within = start <= part["period_start"] and part["period_end"] <= end
            if is_too_small or not (is_within and same_sexes):
                other = {
                    "other": part["period"],
                    "other_table": part["table_id"],
                    "other_row": part["row"],
                }
                clashes.append(outer | other)
                break
        is_tiled = sum(map(_days, parts)) == _days(outer)
        agrees = abs(parts_total - outer["value"]) <= 1e-9 * abs(outer["value"])
        parts_win = (is_tiled or agrees) and all(
            part["has_ages"] >= outer["has_ages"] for part in parts
        )
        if not parts_win:
            kept = [*(period for period in kept if period not in parts), outer]
        if not (parts_win and agrees):
            code = "total_mismatch" if is_tiled and not agrees else "periods_set_aside"
            case = (
                ".shorter_used" if parts_win else ".longer_used" if code == "total_mismatch" else ""
            )
            values = outer | {"origin": origins.place(outer), "parts": parts_total}
            noted.setdefault((outer["country"], code), finding(code + case, **values))
    groups = {period["group"] for period in kept}
    return [period["group"] for period in periods if period["group"] not in groups]
