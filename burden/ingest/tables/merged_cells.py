"""A label that is given once, and then left blank for the rows that it covers."""

from collections.abc import Sequence

import polars as pl

from burden.core.words import is_total

_MERGED_SHARE = 1 / 3


def looks_merged(column: pl.Series) -> bool:
    is_once_a_run = not (column == column.shift()).any()
    return bool(column[0] and column.null_count() >= _MERGED_SHARE * len(column) and is_once_a_run)


def filled_down(rows: pl.DataFrame, columns: Sequence[str]) -> pl.DataFrame:
    """A label runs on only until one to its left changes. Beside a total, a blank is one too."""
    blanked = (pl.when(pl.col(name).str.strip_chars() != "").then(name) for name in columns)
    rows = rows.with_columns(blanked)
    for at, name in enumerate(columns):
        filled = pl.col(name).forward_fill()
        if at:
            left = rows[columns[at - 1]]
            totals = [label for label in left.drop_nulls().unique() if is_total(label)]
            filled = pl.coalesce(
                filled.over(pl.struct(columns[:at]).rle_id()),
                pl.when(left.is_in(totals)).then(pl.lit("Total")),
            )
        rows = rows.with_columns(filled)
    return rows
