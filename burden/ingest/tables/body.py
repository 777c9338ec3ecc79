"""A sheet with a known header: its body, without blank rows and footnotes."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import dropwhile

import polars as pl

from burden.core.errors import Problem, did_you_mean
from burden.core.phrases import listed
from burden.core.text import plain, slug
from burden.ingest.accounts.ledger import Fate, Ledger
from burden.ingest.files import limits
from burden.ingest.files.sheets import Sheet, long_cell, top_of
from burden.ingest.journal import Journal, refuse
from burden.ingest.tables.headers import field_of
from burden.study.sources import Source

# A spreadsheet's error, such as #VALUE! or #N/A, stands in a row of data.
_NOTE = re.compile(
    r"(?i)\s*(?:#(?![a-z/0]+[!?]|n/[ad]\b|##+$)|[*†‡©¹²³]|\(?[a-z0-9]\)\s"
    r"|(?:data )?(?:sources?|(?:foot)?notes?)\b)"
)
_NUMBER = re.compile(r"\s*-?[\d.,]{1,30}\s*")
_TAIL_ROWS = 500
_HEAD_ROWS, _FEWEST_NUMBERED = 3, 5
_RULE = re.compile(r"[-_=*]{3,}|\w*notes?\w*:?|footnote\w*", re.IGNORECASE)
_MOST_ROWS_SEARCHED = 200_000
_IN_NOTES = "in a note or a repeated header"


@dataclass
class Table:
    sheet: Sheet
    header_row: int
    headers: list[str]
    source: Source
    journal: Journal
    rows_read: int = field(default=0, init=False)
    # The text of each row that was passed over as a note.
    notes: dict[int, str] = field(default_factory=dict, init=False)
    _filters_met: set[tuple[str, str]] = field(default_factory=set, init=False)

    @cached_property
    def ledger(self) -> Ledger:
        return Ledger(self.sheet, self.headers)

    def find(self, *names: str) -> int | None:
        """The position of the first of these headers that the table has, however it is spelled."""
        for spelling in (plain, slug):
            headers = [spelling(header) for header in self.headers]
            for name in map(spelling, names):
                if name and name in headers:
                    return headers.index(name)
        return None

    def header_of(self, position: int | None) -> str | None:
        return (
            None
            if position is None
            else "".join(self.headers[position : position + 1]) or self.sheet.letter(position)
        )

    def sample(self, position: int) -> list[str]:
        """What a column holds in the first rows."""
        rows = (cells for row, cells in self.sheet.top.items() if row > self.header_row)
        return [cells[position] for cells in rows if position < len(cells) and cells[position]]

    def has(self, *names: str) -> bool:
        return all(self.find(name) is not None for name in names)

    def position(self, *names: str) -> int:
        position = self.find(*names)
        if position is None:
            position = self._by_place(names[0])
        if position is None:
            headers = [header for header in self.headers if header]
            # A row of a line list is a person, and is never printed.
            known = f"Its columns are {listed(headers, 30)}." if self._has_true_headers() else ""
            remedy = (
                f"{did_you_mean(names[0], headers if known else [])}{known}" or "Check header_row."
            )
            raise refuse(self.sheet.label, f'has no column "{names[0]}"', remedy, self.header_row)
        return position

    def _by_place(self, name: str) -> int | None:
        """By its letter in a spreadsheet, or its number from 1, unless some row is headed so."""
        rows = list(self.sheet.top.values())[:5]
        is_header = any(name in cells and not _has_number(cells) for cells in rows)
        places = {
            each: at
            for at in range(len(self.headers))
            for each in (self.sheet.letter(at), str(self.sheet.margin + at + 1))
        }
        return None if is_header and self.source.header_row is None else places.get(name)

    def _has_true_headers(self) -> bool:
        return not _has_number(self.headers) or any(map(field_of, self.headers))

    def text(self, *names: str) -> pl.Expr:
        """A column by its header, trimmed, with empty text for a blank."""
        if (at := self.position(*names)) not in self.ledger.read_as:
            self.ledger.labels(at, "labels")
        return cell(at).str.strip_chars().fill_null("")

    def kept(self, rows: pl.DataFrame, is_kept: pl.Expr | pl.Series, reason: str) -> pl.DataFrame:
        """Filters rows of the sheet or of a draft, and accounts for the others as set aside."""
        mask = (
            rows.select(is_kept).to_series().fill_null(False)
            if isinstance(is_kept, pl.Expr)
            else is_kept
        )
        if mask.all():
            return rows
        enter = self.ledger.enter_draft if "account" in rows.columns else self.ledger.enter_grid
        enter(rows.filter(~mask), Fate("set_aside", reason))
        return rows.filter(mask)

    def set_aside_columns(self, reason: str, *positions: int | None) -> None:
        for at in positions:
            if at is not None:
                self.ledger.whole_columns[at] = Fate("set_aside", reason)

    def batches(
        self, completed: Callable[[pl.DataFrame], pl.DataFrame] = lambda rows: rows
    ) -> Iterator[pl.DataFrame]:
        """Take them only once, since each row that is left out goes into the account."""
        self.source.heed(
            "keep", "drop", *["header_row"] * (self.source.header_row == self.header_row)
        )
        grids = self.ledger.census.batches()
        grid = next(grids, None)
        while grid is not None:
            following = next(grids, None)
            body = self._body(grid, is_last=following is None)
            self.rows_read += body.height
            yield self._filtered(completed(body))
            grid = following
        for key, filters in (("keep", self.source.keep), ("drop", self.source.drop)):
            for header, labels in filters.items():
                for label in labels:
                    if (header, plain(label)) not in self._filters_met:
                        values = {"key": f"{key}.{header}", "label": label}
                        self.journal.note(
                            "setting_matches_nothing", sheet=self.sheet.label, **values
                        )

    def told_apart(self, rows: list[int]) -> tuple[str | None, list[str]]:
        """The header of an unread column in which these rows differ, and their labels in it."""
        cells = dict(self.sheet.top)
        if cells.keys() < {*cells, *rows} and self.rows_read < _MOST_ROWS_SEARCHED:
            for grid in self.sheet.batches():
                cells |= top_of(grid.filter(pl.col("row").is_in(rows)))
        columns = enumerate(zip(*(cells.get(row, []) for row in rows), strict=False))
        differing = {
            at: list(own)
            for at, own in columns
            if len(set(own)) > 1 and at not in self.ledger.read_as
        }
        best = min(differing, key=lambda at: _has_number(differing[at]), default=None)
        return self.header_of(best), [] if best is None else differing[best]

    def whole(self) -> pl.DataFrame:
        return pl.concat(self.batches(), how="diagonal")

    def _body(self, grid: pl.DataFrame, is_last: bool) -> pl.DataFrame:
        absent = [str(at) for at in range(len(self.headers)) if str(at) not in grid.columns]
        grid = grid.with_columns(pl.lit(None, pl.String).alias(name) for name in absent)
        if grid.height and grid["row"][0] <= self.header_row:
            self.ledger.enter_headings(grid.filter(pl.col("row") <= self.header_row))
            grid = grid.filter(pl.col("row") > self.header_row)
            is_numbering = pl.col("row").is_in(rows_that_number_columns(grid))
            grid = self.kept(grid, ~is_numbering, "the numbers of the columns")
        cells = pl.exclude("row", "fields")
        longest = grid.select(pl.max_horizontal(cells.str.len_bytes().max())).item()
        if (longest or 0) > limits.CELL_CHARACTERS:
            long = grid.filter(pl.any_horizontal(cells.str.len_chars() > limits.CELL_CHARACTERS))
            if long.height:
                raise long_cell(self.sheet.label, long["row"][0])
        first, last = self.source.first_row, self.source.last_row
        if first or last:
            self.source.heed("first_row", "last_row")
            is_within = pl.col("row").is_between(first or 0, last or 2**32 - 1)
            grid = self.kept(grid, is_within, "outside first_row and last_row")
        grid = self._without_blanks_and_notes(self._without_footnotes(grid) if is_last else grid)
        return self._without_ragged(grid)

    def _without_blanks_and_notes(self, grid: pl.DataFrame) -> pl.DataFrame:
        """Looks closely only at rows whose first cell is blank, a note's start or a header."""
        first_header = self.sheet.top.get(self.header_row, [""])[0]
        firsts = [
            text
            for text in grid["0"]
            .filter(grid["0"].ne_missing(grid["0"].shift()))
            .unique()
            .drop_nulls()
            if not text.strip() or _NOTE.match(text) or text.strip() == first_header
        ]
        if not firsts and not grid["0"].null_count():
            return grid
        suspects = grid.filter(cell(0).is_null() | cell(0).is_in(firsts))
        skipped, notes = [], []
        for row, cells in _filled_cells(suspects):
            if not cells or cells == [
                text for text in self.sheet.top.get(self.header_row, []) if text
            ]:
                skipped.append(row)
            elif _NOTE.match(cells[0]) and (cells[0][0] == "#" or not _has_number(cells[1:])):
                notes.append(row)
        self._note_passed_over(grid, notes)
        return self.kept(grid, ~pl.col("row").is_in(skipped + notes), _IN_NOTES)

    def _without_footnotes(self, grid: pl.DataFrame) -> pl.DataFrame:
        notes = footer_rows(grid, len(self.headers))
        self._note_passed_over(grid, notes)
        return self.kept(grid, ~pl.col("row").is_in(notes), _IN_NOTES)

    def _note_passed_over(self, grid: pl.DataFrame, rows: list[int]) -> None:
        if rows:
            notes = _filled_cells(grid.filter(pl.col("row").is_in(rows)))
            self.notes |= {row: " ".join(cells) for row, cells in notes}
            self.journal.note(
                "notes_passed_over" + ".one" * (len(rows) == 1), sheet=self.sheet.label, rows=rows
            )

    def _without_ragged(self, grid: pl.DataFrame) -> pl.DataFrame:
        width = max((at + 1 for at, header in enumerate(self.headers) if header), default=0)
        extra = [name for name in grid.columns if name.isdigit() and int(name) >= len(self.headers)]
        filled = (pl.col(name).str.strip_chars() != "" for name in extra)
        ragged = (pl.col("fields") < width) | (
            pl.col("fields").is_not_null() & pl.any_horizontal(False, *filled)
        )
        if len(set(self.source.columns.values())) < len(self.source.columns):
            # One column gives two fields, so a lone label is the heading of a section.
            ragged &= pl.col("fields") > 1
        faulty = grid.filter(ragged)
        self.journal.reject(
            faulty,
            lambda row: Problem(
                f"has {row['fields']} cells where the header has {width}",
                (
                    "Put quotes round a value that holds the separator."
                    if row["fields"] > width
                    else "Complete the row; if it is the last, the file may have been cut short."
                ),
                self.sheet.label,
                row["row"],
            ),
        )
        return (grid.filter(~ragged.fill_null(False)) if faulty.height else grid).drop(extra)

    def _filtered(self, body: pl.DataFrame) -> pl.DataFrame:
        for key, filters in (("keep", self.source.keep), ("drop", self.source.drop)):
            for header, wanted in filters.items():
                at = self.position(header)
                self.ledger.whole_columns.setdefault(at, Fate("set_aside", f"used by {key}"))
                column = body[str(at)].fill_null("")
                spellings = set(map(plain, wanted))
                matching = [text for text in column.unique() if plain(text) in spellings]
                self._filters_met |= {(header, plain(text)) for text in matching}
                body = self.kept(
                    body, column.is_in(matching) == (key == "keep"), f"left out by {key}.{header}"
                )
        return body


def cell(position: int) -> pl.Expr:
    return pl.col(str(position))


def footer_rows(grid: pl.DataFrame, width: int) -> list[int]:
    """Prose below the table, perhaps numbered. A cut-off last row stays, to be reported."""
    notes: list[int] = []
    run: list[int] = []
    for row, cells in reversed(_filled_cells(grid.tail(_TAIL_ROWS))):
        is_numbered = len(cells) > 1 and len(cells[0]) < 4
        is_numbered = is_numbered and (cells[1].count(" ") > 1 or 2 * len(cells) < width)
        is_short = (
            len(cells) < 2 or 2 * len(cells) <= width or is_numbered or _RULE.fullmatch(cells[0])
        )
        if not is_short or _has_number(cells[is_numbered:]):
            break
        if not cells:
            continue
        run.insert(0, row)
        first = cells[0]
        is_prose = len(first.split()) > 1 and (grid["0"].str.strip_chars() == first).sum() <= 1
        if is_prose or _RULE.fullmatch(first):
            notes = list(run)
    return notes


def rows_that_number_columns(grid: pl.DataFrame) -> list[int]:
    """A yearbook's header ends with 1, 2, 3 and so on, perhaps after letters for its labels."""
    return [row for row, cells in _filled_cells(grid.head(_HEAD_ROWS)) if counts_from_one(cells)]


def counts_from_one(cells: Sequence[str]) -> bool:
    texts = [text.strip("()-") for text in dropwhile(_is_letter, cells)]
    return len(texts) >= _FEWEST_NUMBERED and texts == [str(at + 1) for at in range(len(texts))]


def _is_letter(text: str) -> bool:
    return len(text) == 1 and text.isalpha()


def _filled_cells(grid: pl.DataFrame) -> list[tuple[int, list[str]]]:
    return [
        (row, [text.strip() for text in cells if text and text.strip()])
        for row, *cells in grid.select("row", pl.exclude("row", "fields")).iter_rows()
    ]


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def _has_number(cells: Sequence[str]) -> bool:
    return any(map(is_number, cells))


def table_with(sheet: Sheet, source: Source, journal: Journal, *names: str) -> Table | None:
    """The table under the first row that has all of these headers."""
    wanted = set(map(slug, names))
    for row, cells in sheet.top.items():
        if len(cells) >= len(wanted) and wanted <= set(map(slug, cells)):
            return Table(sheet, row, cells, source, journal)
    return None
