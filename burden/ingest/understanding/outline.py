"""Where the table lies in a sheet: its titles, its rows of headers, and its body."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median

import polars as pl

from burden.core.periods import unmarked
from burden.core.text import plain, tidy
from burden.ingest.accounts.census import NUMBER
from burden.ingest.files.sheets import Sheet
from burden.ingest.tables.across import filled_right
from burden.ingest.tables.body import counts_from_one, footer_rows, rows_that_number_columns
from burden.ingest.tables.headers import field_of, label_in
from burden.ingest.values.numbers import MISSING

_ROWS_SAMPLED = 200_000
_ROWS_PROFILED = 200
_MOSTLY = 0.6
_NUMBER = re.compile(NUMBER)
_YEAR_LIKE = re.compile(r"(1[89]|2[01])\d\d")
Cells = list[str]


def is_numeric(text: str) -> bool:
    """Not an age such as "5 ans", though a number may carry a flag."""
    return bool(_NUMBER.match(text)) and not re.search(r"[^\W\d]{2}|\d\.\d+\.\d{4}|\.$", text)


def numbers_in(at: int) -> pl.Expr:
    """A column of the body, read well enough to compare sizes."""
    return pl.col(str(at)).str.replace_all(r"[\s,]", "").cast(pl.Float64, strict=False)


def is_missing(text: str) -> bool:
    return bool(MISSING.fullmatch(plain(text)))


def is_year(text: str) -> bool:
    return bool(re.fullmatch(r"(1[89]|20)\d\d([.,]0)?|2100", plain(unmarked(text))))


@dataclass(frozen=True)
class Outline:
    sheet: Sheet
    # Every row above the body, by its number. The last few are the `header_rows`.
    above: dict[int, Cells]
    header_rows: list[int]
    body: pl.DataFrame
    width: int

    def headers(self, at: int) -> list[str]:
        """From the lowest up. A header that recurs is told apart by the heading that spans it."""
        texts = [self.above[row][at] for row in self.header_rows]
        lowest = self.above[self.header_rows[-1]] if texts else []
        if len(texts) > 1 and texts[-1] and lowest.count(texts[-1]) > 1:
            first = next(each for each in range(self.width) if lowest.count(lowest[each]) > 1)
            rows = [self.above[row] for row in self.header_rows]
            texts = [own[at] for own in filled_right(rows, range(first, at + 1))]
        return list(filter(None, reversed(texts)))

    def own_headers(self, at: int) -> list[str]:
        """Without what stands over many columns alike, and so tells none of them apart."""
        rows = (self.above[row] for row in reversed(self.header_rows))
        return [
            cells[at]
            for cells in rows
            if cells[at] and cells.count(cells[at]) < 0.8 * max(_filled(cells), 4)
        ]

    def name(self, at: int, header_row: int) -> str:
        """How an entry names a column: by its header if that is its own, else by its letter."""
        cells = self.above.get(header_row, [""] * self.width)
        is_own = cells[at] and list(map(plain, cells)).count(plain(cells[at])) == 1
        return cells[at] if is_own and len(cells[at]) < 60 else self.sheet.letter(at)

    @cached_property
    def labels(self) -> dict[int, Counter[str]]:
        """How often each column holds each of its commonest texts, in order of appearance."""
        counted = (
            self.body.group_by(str(at), maintain_order=True).len().drop_nulls().head(5000)
            for at in range(self.width)
        )
        return {at: Counter(dict(each.rows())) for at, each in enumerate(counted) if each.height}


def outline_of(sheet: Sheet, start: int | None = None, end: int | None = None) -> Outline | None:
    """None for a sheet of prose. Of several tables, that which holds the row `start`."""
    grid = next(iter(sheet.batches()), pl.DataFrame()).head(_ROWS_SAMPLED)
    names = [name for name in grid.columns if name.isdigit()]
    if not names or grid.is_empty():
        return None
    # Parquet and the statistical packages keep their header apart from their rows.
    apart = {row: cells for row, cells in sheet.top.items() if row < grid["row"][0]}
    grid = grid.with_columns(pl.col(names).str.strip_chars().replace("", None))
    grid = grid.filter(pl.any_horizontal(pl.col(names).is_not_null()))
    grid = grid.filter(pl.col("row").is_between(_top_of_table(grid, start), end or 2**32 - 1))
    grid = grid.filter(~pl.col("row").is_in(footer_rows(grid, _width(grid))))
    width = _width(grid)
    wide = grid.filter(pl.sum_horizontal(pl.col(names).is_not_null()) > 1)
    if wide.height < 2:
        return None
    later = wide.tail(wide.height // 2)
    profile = list(_rows(later.gather_every(later.height // _ROWS_PROFILED + 1), width).values())
    top = {row: [*cells, *[""] * width][:width] for row, cells in apart.items()}
    top |= _rows(grid.head(100), width)
    first = _first_row_of_data(top, profile)
    if first is None:
        return None
    above = {row: cells for row, cells in top.items() if row < first}
    body = grid.filter(pl.col("row") >= first)
    body = body.filter(~pl.col("row").is_in(rows_that_number_columns(body)))
    return Outline(sheet, above, _header_rows(above), body, width)


def _top_of_table(grid: pl.DataFrame, start: int | None) -> int:
    """The row after the figures of any table above, whose titles and headers are its own."""
    top, figures = 0, []
    earlier = grid.filter(pl.col("row") <= (start or 0))
    for row, cells in _rows(earlier, _width(grid)).items() if start else ():
        if _are_numbers(cells[1:]) and not _count_up(cells[1:]):
            figures.append(row)
        elif len(figures) > 1 and _filled(cells) > 1:
            top = figures[-1] + 1
    return top


def _width(grid: pl.DataFrame) -> int:
    return max(
        (int(each.name) + 1 for each in grid if each.name.isdigit() and each.count()), default=0
    )


def _rows(grid: pl.DataFrame, width: int) -> dict[int, Cells]:
    rows = grid.select("row", *map(str, range(width))).iter_rows()
    return {row: [tidy(text or "") for text in cells] for row, *cells in rows}


def _filled(cells: Cells) -> int:
    return sum(map(bool, cells))


def _first_row_of_data(top: dict[int, Cells], profile: list[Cells]) -> int | None:
    usual, rows = median(map(_filled, profile)), list(top)
    numeric = [at for at, own in enumerate(zip(*profile, strict=True)) if _are_numbers(list(own))]
    if not numeric:
        header = next(
            row for row in rows if _filled(top[row]) >= max(usual - 1, 2) or row == rows[-1]
        )
        return next((row for row in rows if row > header), None)

    def is_data(row: int) -> bool:
        cells = top[row]
        if _filled(cells) < min(max(usual / 2, 2), 4) or not _are_numbers(
            [cells[at] for at in numeric]
        ):
            return False
        numbers = {at: cells[at] for at in numeric if is_numeric(cells[at])}
        is_headed = any(
            all(top[each][at] for at in numbers)
            for each in rows
            if each < row and not _count_up(top[each])
        )
        # Counts may happen to look like years, but a table has only one row of those.
        is_headed |= _are_years(list(numbers.values())) and any(
            _are_years([top[each][at] for at in numbers]) for each in rows if each < row
        )
        return (is_headed and not _is_lone_label(cells, numbers)) or not _count_up(
            list(numbers.values())
        )

    first = next(filter(is_data, rows), None)
    for row in reversed([row for row in rows[1:] if first and row < first]):
        if not _is_like_the_body(top[row], profile, numeric):
            break
        first = row
    # A row such as the population's may stand between the headers over the counts and the rest.
    for row, following in list(pairwise(row for row in rows if first and row >= first))[1:2]:
        words = [text for text in top[row] if text]
        if (
            len(words) > 1
            and not any(map(is_numeric, words))
            and any(field_of(text, True) for text in words)
        ):
            return next(filter(is_data, (each for each in rows if each >= following)), following)
    # The headings of sections have no numbers, and yet are not headers.
    before = [row for row in rows if first and row < first]
    is_heading = (
        len(before) > 1
        and _filled(top[before[-1]]) == 1
        and top[before[-1]][0]
        and _filled(top[before[-2]]) > 1
        and not field_of(top[before[-1]][0], True)
    )
    # But a date that no other follows is a title.
    dates = [row for row in rows if _filled(top[row]) == 1 and label_in("period", top[row][0])]
    return before[-1] if is_heading and 0 not in numeric and dates != before[-1:] else first


def _is_like_the_body(cells: Cells, profile: list[Cells], numeric: list[int]) -> bool:
    """A row with some text where others have numbers, but with their labels, is no header."""
    numbers = [cells[at] for at in numeric if is_numeric(cells[at])]
    shared = [
        text
        for at, text in enumerate(cells)
        if text and at not in numeric and sum(own[at] == text for own in profile) > 1
    ]
    return (
        bool(numbers and shared)
        and not _count_up(numbers)
        and _filled(cells) >= median(map(_filled, profile))
    )


def _are_years(cells: Cells) -> bool:
    return len(set(cells)) > 1 and all(_YEAR_LIKE.fullmatch(unmarked(text)) for text in cells)


def _is_lone_label(cells: Cells, numbers: dict[int, str]) -> bool:
    """A row with nothing to its left, as a second row of headers has."""
    return bool(min(numbers)) and not any(cells[: min(numbers)])


def _are_numbers(cells: Cells) -> bool:
    filled = [text for text in cells if text]
    numbers = sum(map(is_numeric, filled))
    return bool(numbers) and numbers + sum(map(is_missing, filled)) >= _MOSTLY * len(filled)


def _count_up(cells: Cells) -> bool:
    """As years, weeks and ages do across the top of a table."""
    texts = list(dict.fromkeys(plain(text).rstrip("* ") for text in cells if is_numeric(text)))
    if texts and all(re.fullmatch(r"(1[89]|20|21)\d\d(\d\d)?", text) for text in texts):
        return True
    if len(texts) < 3 or not all(text.isdecimal() and int(text) < 130 for text in texts):
        return False
    steps = [int(later) - int(earlier) for earlier, later in pairwise(texts)]
    return min(steps) > 0 and len(set(steps[2:])) <= 1 and int(texts[0]) <= 40


def _numbers_the_columns(cells: Cells, header: Cells) -> bool:
    """Ages or weeks across the top have one heading above them, and not one each."""
    return (
        counts_from_one(list(filter(None, cells)))
        and 2 * _filled(header) > _filled(cells)
        and len(set(filter(None, header))) > 1
    )


def _header_rows(above: dict[int, Cells]) -> list[int]:
    """Those that run on upwards from the body, as far as a title."""
    rows: list[int] = []
    # Two or more such as "Country, Japan" say what a query chose.
    pairs = {row for row, cells in above.items() if cells[0] and _filled(cells) == 2}
    for row in reversed(above):
        cells = above[row]
        is_title = _filled(cells) == 1 and (cells[0] or (rows and len(max(cells, key=len)) > 30))
        is_title = is_title and (rows or not field_of(cells[0], True))
        # A title may follow its table's number or year, in a cell of its own.
        is_numbered = _filled(cells) == 2 and any(map(str.isdigit, cells[0])) and len(cells[1]) > 30
        is_title = is_title or (rows and is_numbered)
        is_title = is_title or (rows and {row, row - 1} <= pairs)
        if rows and (is_title or row < rows[0] - 1):
            break
        rows = [row, *rows] if not is_title else rows
    if len(rows) > 1 and _numbers_the_columns(above[rows[-1]], above[rows[-2]]):
        rows.pop()
    return [
        row
        for row in rows
        if row == rows[-1] or not _are_numbers(above[row]) or _count_up(above[row])
    ]
