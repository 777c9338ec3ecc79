"""Where rows came from, for tracing values and for pointing at faults."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

import polars as pl

from burden.core.errors import Problem
from burden.core.findings import Row, first_per_country
from burden.ingest.accounts.ledger import Fate, Ledger
from burden.ingest.journal import Journal
from burden.ingest.values.typed_rows import RowReader
from burden.study.sources import Source


@dataclass
class TableRecord:
    """One sheet, or one text file, that was read."""

    file: str
    member: str
    sheet: str | None
    label: str
    layout: str = ""
    rows: int = 0
    source: Source = field(default_factory=Source)
    headers: Mapping[str, str] = field(default_factory=dict)
    reader: RowReader | None = None
    ledger: Ledger | None = None
    projected_from: int | None = None

    @property
    def closing_totals(self) -> list[pl.DataFrame]:
        return self.reader.closing_totals if self.reader else []


@dataclass
class Origins:
    journal: Journal
    # A row's `table_id` is a position in this list.
    tables: list[TableRecord] = field(default_factory=list)
    # The series of the rows that are being checked.
    series: pl.DataFrame = field(default_factory=pl.DataFrame)
    # If it is a list, the rows that were used as checks are kept in it, to be shown.
    printed_totals: list[pl.DataFrame] | None = None

    @property
    def readers(self) -> list[RowReader]:
        return [table.reader for table in self.tables if table.reader]

    def named(self, rows: pl.DataFrame) -> pl.DataFrame:
        return rows.join(self.series, on="series_id", maintain_order="left")

    def enter(self, rows: pl.DataFrame, fate: Fate) -> None:
        """Tells each table's ledger what became of these rows."""
        if self.printed_totals is not None and fate.outcome == "check":
            self.printed_totals.append(self.named(rows))
        for ledger, own in self._by_ledger(rows.select("table_id", "account", "measure", "value")):
            ledger.enter(own, fate)

    def bundled(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Call it before the values of these rows are changed."""
        return pl.concat(
            [rows.clear(), *(each.bundled(own) for each, own in self._by_ledger(rows))]
        )

    def _by_ledger(self, rows: pl.DataFrame) -> Iterator[tuple[Ledger, pl.DataFrame]]:
        for own in by_table(rows):
            if ledger := self.tables[own["table_id"][0]].ledger:
                yield ledger, own

    def place(self, row: Row) -> str:
        return f"{self.tables[row['table_id']].label}, row {row['row']}"

    def other(self, row: Row) -> str:
        if row["other_table"] == row["table_id"]:
            return f"row {row['other_row']}"
        return self.place({"table_id": row["other_table"], "row": row["other_row"]})

    def note(self, rows: pl.DataFrame, entry: str | Callable[[Row], str]) -> None:
        """A finding for each country of these rows, which says where its first came from."""
        for row in first_per_country(self.named(rows)):
            others = {"other_origin": self.other(row)} if "other_table" in row else {}
            name = entry if isinstance(entry, str) else entry(row)
            self.journal.note(name, **row | others | {"origin": self.place(row)})

    def problem(
        self, row: Row, message: str, remedy: str, field: str, value: str | None
    ) -> Problem:
        table = self.tables[row["table_id"]]
        column = table.headers.get(field) or field
        return Problem(message, remedy, table.label, row["row"], column, value=value)

    def setting(self, name: str) -> pl.Expr:
        """A number from the [[sources]] entry that each row was read by."""
        values = {at: getattr(table.source, name) for at, table in enumerate(self.tables)}
        return pl.col("table_id").replace_strict(values, return_dtype=pl.Float64)


def by_table(rows: pl.DataFrame) -> list[pl.DataFrame]:
    is_one = rows.height and rows["table_id"].min() == rows["table_id"].max()
    return [rows] if is_one else rows.partition_by("table_id")
