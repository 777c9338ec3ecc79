"""What statistics offices often send as ".xls": Excel's XML of 2003, or a web page of tables."""

import re
from collections.abc import Iterator
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import polars as pl

from burden.core.encodings import marked_encoding
from burden.ingest.files import limits
from burden.ingest.files.code_pages import guess_code_page
from burden.ingest.files.sheets import Sheet, sheet_of
from burden.ingest.files.workbooks import damaged, too_large, typed_sheet
from burden.study.sources import Source

SPREADSHEET_XML = "urn:schemas-microsoft-com:office:spreadsheet"
_OF_EXCEL = f"{{{SPREADSHEET_XML}}}"
_LINE_ENDS = {"p", "div", "br", "tr", "table", "caption", "h1", "h2", "h3", "h4", "h5", "h6", "li"}
# By row and column, each from 0.
Cells = dict[tuple[int, int], str]


def open_spreadsheet_xml(file: str, path: Path, source: Source) -> Iterator[Sheet]:
    content = _content(file, path)
    # Excel declares no entities, and those of another writer could expand without limit.
    if b"<!ENTITY" in content.replace(b"\0", b""):
        raise damaged(file, "workbook")
    try:
        book = ElementTree.fromstring(content.lstrip())
        for sheet in book.iter(f"{_OF_EXCEL}Worksheet"):
            texts, numbers = _cells_of(sheet)
            if texts:
                cells = _frame(file, texts)
                marks = _frame(file, dict.fromkeys(texts, "") | numbers) != ""
                name = sheet.get(f"{_OF_EXCEL}Name", "Sheet")
                yield typed_sheet(file, name, cells, marks.fill_null(False).get_columns, source)
    except (ElementTree.ParseError, ValueError):
        raise damaged(file, "workbook") from None


def _cells_of(sheet: ElementTree.Element) -> tuple[Cells, Cells]:
    """All that are filled, and those that are true numbers. An index skips blanks."""
    texts: Cells = {}
    numbers: Cells = {}
    covered: set[tuple[int, int]] = set()
    row = -1

    def number(element: ElementTree.Element, name: str, default: int = 0) -> int:
        return int(element.get(_OF_EXCEL + name, default))

    for line in sheet.iter(f"{_OF_EXCEL}Row"):
        row, at = number(line, "Index", row + 2) - 1, -1
        for cell in line.iter(f"{_OF_EXCEL}Cell"):
            at = number(cell, "Index", _first_free(covered, row, at + 1) + 1) - 1
            data = cell.find(f"{_OF_EXCEL}Data")
            if data is not None and (text := "".join(data.itertext())):
                texts[row, at] = text
                if data.get(f"{_OF_EXCEL}Type") == "Number":
                    numbers[row, at] = text
            across, down = number(cell, "MergeAcross"), number(cell, "MergeDown")
            covered |= _spanned(row, at, down + 1, across + 1)
        row += number(line, "Span")
    return texts, numbers


def open_web_page(file: str, path: Path, source: Source) -> list[Sheet]:
    """As a spreadsheet opens it: one sheet, with each line of other text in a row of its own."""
    content, page = _content(file, path), _Page()
    source.heed("encoding")
    try:
        page.feed(content.decode(marked_encoding(content) or source.encoding or "utf-8"))
    except UnicodeError:
        page.feed(content.decode(guess_code_page(content)[0], "replace"))
    page.close()
    if page.is_in_table:
        raise damaged(file, "web page")
    cells = {place: text for place, own in page.cells.items() if (text := " ".join(own.split()))}
    if not cells:
        return []
    return [replace(sheet_of(file, None, _frame(file, cells)), point_is_decimal=False)]


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.cells: Cells = {}
        self.is_in_table = False
        self._covered: set[tuple[int, int]] = set()
        self._row, self._at = 0, 0
        self._is_in_cell = self._is_hidden = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._is_hidden |= tag in ("script", "style", "title")
        self.is_in_table |= tag == "table"
        if tag in ("td", "th"):
            spans = (re.match(r"\d+", dict(attrs).get(key) or "") for key in ("rowspan", "colspan"))
            down, across = (max(int(found[0]), 1) if found else 1 for found in spans)
            self._at = _first_free(self._covered, self._row, self._at)
            self._covered |= _spanned(self._row, self._at, down, across)
            self._is_in_cell = True
        elif tag == "tr" or (tag in _LINE_ENDS and not self._is_in_cell):
            self._end_line()
        elif tag in _LINE_ENDS:
            self.handle_data(" ")
        elif tag == "sup":
            # A note's mark must not run on into the number before it.
            self.handle_data("[")

    def handle_endtag(self, tag: str) -> None:
        self._is_hidden &= tag not in ("script", "style", "title")
        self.is_in_table &= tag != "table"
        if tag in ("tr", "table") or (tag in _LINE_ENDS and not self._is_in_cell):
            self._end_line()
        elif tag == "sup":
            self.handle_data("]")

    def handle_data(self, data: str) -> None:
        if not self._is_hidden and (self._is_in_cell or data.strip()):
            place = self._row, self._at
            self.cells[place] = self.cells.get(place, "") + data

    def _end_line(self) -> None:
        self._row += self._is_in_cell or (self._row, 0) in self.cells
        self._at, self._is_in_cell = 0, False


def _content(file: str, path: Path) -> bytes:
    if path.stat().st_size > limits.MARKUP_BYTES:
        raise too_large(file, limits.MARKUP_BYTES)
    return path.read_bytes()


def _first_free(covered: set[tuple[int, int]], row: int, at: int) -> int:
    while (row, at) in covered:
        at += 1
    return at


def _spanned(row: int, at: int, down: int, across: int) -> set[tuple[int, int]]:
    """No true heading or label spans more cells than a table may have columns."""
    across = min(across, limits.COLUMNS)
    down = min(down, limits.COLUMNS // max(across, 1))
    return {(row + below, at + beside) for below in range(down) for beside in range(across)}


def _frame(file: str, cells: Cells) -> pl.DataFrame:
    height, width = (max(each) + 1 for each in zip(*cells, strict=True))
    if height * width > limits.SHEET_CELLS:
        raise too_large(file, limits.MARKUP_BYTES)
    columns = {str(at): [cells.get((row, at)) for row in range(height)] for at in range(width)}
    return pl.DataFrame(columns, dict.fromkeys(columns, pl.String))
