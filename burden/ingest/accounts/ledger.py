"""What the readers say that they did with the cells of one sheet."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from threading import Lock
from typing import Literal, NamedTuple

import polars as pl

from burden.ingest.accounts.census import Census, Tally, tallies_of, tally_of
from burden.ingest.files import limits
from burden.ingest.files.sheets import Sheet

Outcome = Literal["stored", "check", "set_aside", "not_read"]


class Fate(NamedTuple):
    outcome: Outcome
    reason: str


NOT_READ = Fate("not_read", "no use was made of the column")
AS_LABELS = Fate("stored", "as labels")
STORED = Fate("stored", "as values")
_BUNDLES = {"account": pl.UInt32, "position": pl.UInt32, "cells": pl.Int64, "total": pl.Float64}


@dataclass
class Ledger:
    """A column of values is followed cell by cell. Any other column has one fate as a whole.

    A typed row's `account` is the position of the column that its value came from. For a row that
    was made of several cells it is the number of a bundle, and for one that no cell gave, null.
    """

    sheet: Sheet
    headers: Sequence[str] = ()
    # The fate of a column that nothing has claimed.
    unclaimed: Fate = NOT_READ
    # Whether the columns were known by their headers alone.
    is_guessed: bool = False
    # What the values were multiplied by. It may depend on a row's measure.
    scale: float | pl.Expr = 1
    decimal: str | None = None
    read_as: dict[int, str] = field(default_factory=dict)
    value_columns: set[int] = field(default_factory=set)
    whole_columns: dict[int, Fate] = field(default_factory=dict)
    headings: dict[int, Tally] = field(default_factory=lambda: defaultdict(Tally))
    entries: dict[tuple[int, Fate], Tally] = field(default_factory=lambda: defaultdict(Tally))

    def __post_init__(self) -> None:
        self.census = Census(self.sheet)
        self._bundles = pl.DataFrame(schema=_BUNDLES)
        self._next_bundle = limits.COLUMNS
        self._turn = Lock()

    def labels(self, position: int, meaning: str) -> None:
        self.whole_columns[position], self.read_as[position] = AS_LABELS, meaning

    def values(self, position: int, meaning: str) -> None:
        self.value_columns.add(position)
        self.read_as[position] = meaning

    def enter_headings(self, grid: pl.DataFrame) -> None:
        for at, tally in tallies_of(grid).items():
            self.headings[at] = self.headings[at].plus(tally)

    def enter_grid(self, grid: pl.DataFrame, fate: Fate) -> None:
        """Whole rows of the sheet."""
        for at, tally in tallies_of(grid).items() if grid.height else ():
            self._add(at, fate, tally)

    def enter_draft(self, draft: pl.DataFrame, fate: Fate) -> None:
        """Values that are still text."""
        cells = draft.select("account", pl.col("value").cast(pl.String)).drop_nulls()
        for (at,), own in cells.partition_by("account", as_dict=True).items():
            self._add(at, fate, tally_of(own["value"]))

    def enter(self, rows: pl.DataFrame, fate: Fate) -> None:
        """Typed rows."""
        sums = self._cells(rows).group_by("position").agg(pl.sum("cells", "total"))
        for at, cells, total in sums.iter_rows():
            self._add(at, fate, Tally(cells, total, total))

    def bundled(self, rows: pl.DataFrame, keys: Sequence[str] = ()) -> pl.DataFrame:
        """Call it before values are changed, or before rows that share the keys are summed."""
        number = pl.col("bundle").first().over(keys) if keys else pl.col("bundle")
        rows = rows.with_row_index("bundle", self._next_bundle).with_columns(number)
        self._next_bundle += rows.height
        members = self._cells(rows, "bundle").with_columns(account="bundle")
        self._bundles = pl.concat([self._bundles, members.select(list(_BUNDLES))])
        return rows.with_columns(account="bundle").drop("bundle")

    def _cells(self, rows: pl.DataFrame, *by: str) -> pl.DataFrame:
        sums = rows.group_by("account", *by).agg(
            cells=pl.col("value").count().cast(pl.Int64), total=(pl.col("value") / self.scale).sum()
        )
        single = sums.filter(pl.col("account") < limits.COLUMNS).with_columns(position="account")
        several = sums.select("account", *by).join(self._bundles, on="account")
        return pl.concat([single, several], how="diagonal")

    def _add(self, position: int, fate: Fate, tally: Tally) -> None:
        if tally.cells:
            with self._turn:
                self.entries[position, fate] = self.entries[position, fate].plus(tally)
