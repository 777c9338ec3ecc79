"""Cells that are given more than once."""

import polars as pl

from burden.core.errors import Problem, setting
from burden.core.findings import Row
from burden.core.frames import CELL_CODES
from burden.core.phrases import where
from burden.core.vocabulary import COUNTS
from burden.ingest.accounts.ledger import Fate
from burden.ingest.neighbours.hidden_totals import sounds_like_total
from burden.ingest.reconcile.origins import Origins

_MOST_COMPARED = 50


def without_duplicates(rows: pl.DataFrame, origins: Origins) -> pl.DataFrame:
    key = pl.col("group").cast(pl.Int64) * CELL_CODES + pl.col("cell")
    keys = rows.select(key).to_series()
    if (keys.diff() > 0).all() or keys.n_unique() == rows.height:
        return rows
    rows = rows.with_columns(key=key).with_columns(is_repeated=pl.col("key").is_duplicated())
    repeated = rows.filter("is_repeated").with_columns(priority=origins.setting("priority"))
    ranked = repeated.sort(pl.col("value").is_null(), -pl.col("priority"), "table_id", "row")
    winners = ranked.unique("key", keep="first", maintain_order=True)
    losers = ranked.filter(~pl.col("key").is_first_distinct() & pl.col("value").is_not_null()).join(
        winners.select(
            "key", other_table="table_id", other_row="row", other="value", wins_by="priority"
        ),
        on="key",
        maintain_order="left",
    )
    for table_id in repeated["table_id"].unique():
        origins.tables[table_id].source.heed("priority")
    differs = (pl.col("value") - pl.col("other")).abs() > 1e-9 * pl.col("other").abs()
    is_outranked = pl.col("wins_by") > pl.col("priority")
    # A wide table repeats its population beside each cause, but a count has no reason to repeat.
    is_twice_in_table = (
        pl.col("measure").is_in(COUNTS) & ~pl.struct("key", "table_id").is_first_distinct()
    )
    is_fault = (differs & ~is_outranked) | is_twice_in_table
    is_fault |= pl.col("measure").is_in(COUNTS) & (pl.col("table_id") == pl.col("other_table"))
    origins.journal.reject(
        origins.named(losers.filter(is_fault)), lambda row: _problem(row, repeated, origins)
    )
    origins.note(losers.filter(differs & is_outranked), "cell_overridden")
    origins.enter(losers.filter(differs), Fate("set_aside", "another file has priority"))
    origins.enter(losers.filter(~differs), Fate("check", "the same value is given elsewhere"))
    kept = pl.concat([rows.filter(~pl.col("is_repeated")), winners.drop("priority")])
    return kept.drop("key", "is_repeated")


def _remedy(row: Row, repeated: pl.DataFrame, origins: Origins) -> str:
    """Never to add them up, since no rule can be sure that neither is a total or a version."""
    entry, reader = "in a [[sources]] entry", origins.tables[row["table_id"]].reader
    if row["table_id"] != row["other_table"] or reader is None:
        return f"Remove one or, {entry} for the file that should win, set {setting('priority', 1)}."
    alike = repeated.filter(key=row["key"], table_id=row["table_id"]).head(_MOST_COMPARED)
    header, labels = reader.reading.table.told_apart(alike["row"].to_list())
    if header is None and reader.source.fill_down:
        return f"Remove one row or, if they are of different tables, set last_row {entry}."
    if header is None:
        fill = setting("fill_down", True)
        return f"Remove one row or, if merged cells hide what tells them apart, set {fill} {entry}."
    totals = [
        label
        for label, value in zip(labels, alike["value"], strict=True)
        if sounds_like_total(label) or (len(labels) > 2 and value == alike["value"].sum() / 2)
    ]
    choice = (
        f"take their total with {setting('keep', totals[0], header)}"
        if totals
        else "choose one with keep"
    )
    return (
        f'The rows differ in "{header}", which is not read. If it gives the place, period, sex,'
        f" age or cause, name it under columns {entry}. Otherwise {choice}."
    ) + (
        "" if totals else ' For separate groups of people, see "Rows that are parts" in the manual.'
    )


def _problem(row: Row, repeated: pl.DataFrame, origins: Origins) -> Problem:
    remedy = _remedy(row, repeated, origins)
    message = (
        f"is a duplicate: {origins.other(row)} already gives {row['other']:.15g} "
        f"as the {row['measure']} of {where(row)}"
    )
    return origins.problem(row, message, remedy, row["measure"], f"{row['value']:.15g}")
