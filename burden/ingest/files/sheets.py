"""A grid of text, whatever container it came in."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import polars as pl

from burden.core.errors import InputError
from burden.core.text import tidy
from burden.ingest.files import limits
from burden.ingest.journal import refuse

TOP_ROWS = 100
_ROWS_ABOVE = 10


@dataclass(frozen=True)
class Sheet:
    """Batches have text columns "0", "1"..., `row` as the user counts it, and `fields`.

    `fields` is the number of cells on the line, or null where the format has no short lines.
    """

    file: str
    name: str | None
    top: dict[int, list[str]]
    batches: Callable[[], Iterator[pl.DataFrame]]
    # Whether a lone point is surely a decimal point. It is not in a semicolon-separated file.
    point_is_decimal: bool = True
    # Empty columns before the first, which a workbook's reader leaves out.
    margin: int = 0

    def letter(self, position: int) -> str:
        return _column_letter(self.margin + position)

    @property
    def label(self) -> str:
        return self.file if self.name is None else f"{self.file}, sheet {self.name}"


def sheet_of(file: str, name: str | None, cells: pl.DataFrame) -> Sheet:
    """A sheet that is already in memory, with its first row as row 1."""
    if cells.width > limits.COLUMNS:
        raise too_many_columns(file, cells.width)
    cells.columns = [str(position) for position in range(cells.width)]
    grid = numbered(cells, 1)
    return Sheet(file, name, top_of(grid), lambda: iter([grid]))


def with_rows_near(sheet: Sheet, row: int) -> Sheet:
    """For a table that starts far down, as one of many does."""
    top = dict(sheet.top)
    for grid in sheet.batches():
        top |= top_of(grid.filter(pl.col("row").is_between(row - _ROWS_ABOVE, row + TOP_ROWS)))
        if grid.height and grid["row"][-1] >= row + TOP_ROWS:
            break
    return replace(sheet, top=top)


def numbered(cells: pl.DataFrame, first_row: int) -> pl.DataFrame:
    return cells.with_row_index("row", first_row).with_columns(fields=pl.lit(None, pl.UInt32))


def top_of(grid: pl.DataFrame) -> dict[int, list[str]]:
    """The first rows that hold anything, by row number."""
    rows = {
        row: [tidy(cell or "") for cell in cells[:fields]]
        for row, fields, *cells in grid.head(TOP_ROWS)
        .select("row", "fields", pl.exclude("row", "fields"))
        .iter_rows()
    }
    return {row: cells for row, cells in rows.items() if any(cells)}


def too_many_columns(file: str, count: int) -> InputError:
    message = f"has {count:,} columns, past the limit of {limits.COLUMNS:,}"
    return refuse(file, message, "Split it, or put the periods down the rows.")


def long_cell(file: str, row: int) -> InputError:
    message = f"has a cell longer than the limit of {limits.CELL_CHARACTERS:,} characters"
    return refuse(file, message, "Shorten it, and check that every quote is closed.", row)


def no_rows(label: str) -> InputError:
    return refuse(
        label, "has no rows of data", "Add rows with numbers below the header, or remove the file."
    )


def _column_letter(position: int) -> str:
    """As a spreadsheet heads it: A, B, and after Z, AA."""
    rest, last = divmod(position, 26)
    return (_column_letter(rest - 1) if rest else "") + chr(ord("A") + last)
