"""Spreadsheets (xlsx, xls, ods) and Parquet files as sheets of text."""

import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Literal

import fastexcel
import polars as pl

from burden.core.errors import InputError
from burden.ingest.files import limits
from burden.ingest.files.sheets import TOP_ROWS, Sheet, numbered, sheet_of, too_many_columns, top_of
from burden.ingest.journal import refuse
from burden.study.sources import Source

_PARQUET_BATCH_ROWS = 2_000_000
_POINT_OR_GROUP = r"^\s*-?[1-9]\d{0,2}\.\d{3}\s*$"
_FILLED_CELL = re.compile(rb'<c [^>]*?r="([A-Z]{1,3})(\d+)"[^>]*?(?<!/)>')


def damaged(file: str, kind: str) -> InputError:
    return refuse(
        file,
        f"is a damaged, incomplete or password-protected {kind}",
        "Download or save it again.",
    )


def open_workbook(file: str, path: Path, source: Source) -> Iterator[Sheet]:
    if path.stat().st_size > limits.WORKBOOK_BYTES:
        raise too_large(file, limits.WORKBOOK_BYTES)
    if zipfile.is_zipfile(path):
        _check_extent(file, path)
    try:
        # Given bytes, the library goes by content and not by the file's name.
        workbook = fastexcel.read_excel(path.read_bytes())
        sheets = [_sheet(file, name, workbook, source) for name in workbook.sheet_names]
    except (fastexcel.FastExcelError, pl.exceptions.PolarsError):
        raise damaged(file, "workbook") from None
    yield from filter(None, sheets)


def _sheet(file: str, name: str, workbook: fastexcel.ExcelReader, source: Source) -> Sheet | None:
    def load(kind: Literal["string", "boolean"]) -> fastexcel.ExcelSheet:
        return workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes=kind)

    def are_numbers() -> list[pl.Series]:
        """Only a true number has a truth value."""
        return [column.is_not_null() for column in load("boolean").to_polars()]

    loaded = load("string")
    if (cells := loaded.to_polars()).is_empty():
        return None
    margin = loaded.selected_columns[0].absolute_index
    return replace(typed_sheet(file, name, cells, are_numbers, source), margin=margin)


def typed_sheet(
    file: str,
    name: str,
    cells: pl.DataFrame,
    are_numbers: Callable[[], list[pl.Series]],
    source: Source,
) -> Sheet:
    """A number that was typed as text, such as 1.209, is as doubtful as it would be in a CSV."""
    is_doubtful = cells.select(pl.all().str.contains(_POINT_OR_GROUP))
    if source.decimal != "," and not any(column.any() for column in is_doubtful):
        return sheet_of(file, name, cells)
    is_number = are_numbers()
    has_text = any((own & ~true).any() for own, true in zip(is_doubtful, is_number, strict=True))
    if source.decimal != "," and not has_text:
        return sheet_of(file, name, cells)
    unmarked = (
        without_point(own).zip_with(true, own) for own, true in zip(cells, is_number, strict=True)
    )
    return replace(sheet_of(file, name, pl.DataFrame(list(unmarked))), point_is_decimal=False)


def without_point(numbers: pl.Series) -> pl.Series:
    """12.5 as 125e-1, which is the same number whatever the decimal mark of the text beside it."""
    text = pl.col(numbers.name)
    places = text.str.extract(r"^-?\d+\.(\d+)$").str.len_chars()
    unmarked = pl.format("{}e-{}", text.str.replace(".", "", literal=True), places)
    return numbers.to_frame().select(pl.coalesce(unmarked, text).alias(numbers.name)).to_series()


def too_large(file: str, most_bytes: int) -> InputError:
    message = (
        f"is past a workbook's limit of {limits.size(most_bytes)} unpacked "
        f"and {limits.SHEET_CELLS:,} cells a sheet"
    )
    return refuse(file, message, "Delete stray cells far from the table, or save it as CSV.")


def _check_extent(file: str, path: Path) -> None:
    """The reader allocates a sheet's whole rectangle, so one far-off cell could exhaust memory."""
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.WORKBOOK_BYTES:
            raise too_large(file, limits.WORKBOOK_BYTES)
        for name in archive.namelist():
            if not name.startswith("xl/worksheets/"):
                continue
            cells = _FILLED_CELL.findall(archive.read(name))
            letters = max({column.rjust(3, b"@") for column, _ in cells}, default=b"@@@")
            width = sum(
                (letter - ord("@")) * 26**place for place, letter in enumerate(letters[::-1])
            )
            if cells and width * int(cells[-1][1]) > limits.SHEET_CELLS:
                raise too_large(file, limits.WORKBOOK_BYTES)


def open_parquet(file: str, path: Path, source: Source) -> Sheet:
    """The column names are row 1, as they would be in a CSV copy."""
    try:
        scan = pl.scan_parquet(path, glob=False, hive_partitioning=False)
        schema = scan.collect_schema()
        height: int = scan.select(pl.len()).collect().item()
    except pl.exceptions.PolarsError:
        raise damaged(file, "Parquet file") from None
    if len(schema) > limits.COLUMNS:
        raise too_many_columns(file, len(schema))
    names = [name for name, kind in schema.items() if not kind.is_nested()]
    text = scan.select(
        pl.nth(schema.names().index(name)).cast(pl.String).alias(str(position))
        for position, name in enumerate(names)
    )

    def grid(start: int, count: int) -> pl.DataFrame:
        try:
            cells = text.slice(start, count).collect()
        except pl.exceptions.PolarsError:
            raise damaged(file, "Parquet file") from None
        numeric = [
            at
            for at, name in enumerate(names)
            if schema[name].is_numeric() and source.decimal == ","
        ]
        return numbered(
            cells.with_columns(without_point(cells[:, at]) for at in numeric), start + 2
        )

    def batches() -> Iterator[pl.DataFrame]:
        return (grid(start, _PARQUET_BATCH_ROWS) for start in range(0, height, _PARQUET_BATCH_ROWS))

    return Sheet(file, None, {1: names, **top_of(grid(0, TOP_ROWS))}, batches)
