"""Counts and sums the numbers in raw cells. It shares no code with the readers that it checks."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
import polars as pl

from burden.ingest.files.sheets import Sheet

_FORMATTING = "[\\s\u034f\u061c\u180e\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\ufeff]"
# Digits in groups, and perhaps a publisher's flag or a percent sign after them.
NUMBER = (
    rf"(?i)^{_FORMATTING}*'?([-+\u2010-\u2015\u2212]?[.,]?\d(?:[\d.,'’]|\s+\d)*(?:e[-+]?\d+)?)"
    rf"(?:\s*(?:%|\*+)|\s+[a-z]{{1,3}}|\s*@[a-z]+|\s*[(\[]\d\d?[)\]]|[¹²³])*{_FORMATTING}*$"
)
# For so few, the fixed cost of each call to polars is more than the work.
_FEW_CELLS = 100
_GROUPED_BY_POINTS = r"^[-+]?[1-9]\d{0,2}\.\d{3}$"


class Tally(NamedTuple):
    """The sum is kept both ways, since only the whole sheet shows which mark is the decimal."""

    cells: int = 0
    by_point: float = 0
    by_comma: float = 0

    def plus(self, other: "Tally", sign: int = 1) -> "Tally":
        return Tally(
            self.cells + sign * other.cells,
            self.by_point + sign * other.by_point,
            self.by_comma + sign * other.by_comma,
        )

    def total(self, decimal: str | None) -> float:
        return self.by_comma if decimal == "," else self.by_point


def tally_of(texts: pl.Series) -> Tally:
    if len(texts) <= _FEW_CELLS:
        return _of_spellings(Counter(filter(None, texts)).items())
    runs = _runs(texts)
    if _start_with_letters(runs["text"]):
        return Tally()
    runs = runs.with_columns(number=pl.col("text").cast(pl.Float64, strict=False))
    is_plain = runs["number"].is_finite().fill_null(False)
    plain, others = runs.filter(is_plain), runs.filter(~is_plain)
    pointed = plain.filter(pl.col("text").str.len_bytes() > len("1.00"))
    grouped = pointed.filter(pl.col("text").str.contains(_GROUPED_BY_POINTS))
    total, in_groups = (float(own["number"].dot(own["count"]) or 0) for own in (plain, grouped))
    tally = Tally(int(plain["count"].sum()), total, total + 999 * in_groups)
    # Labels have few spellings, and matching each of those once is far quicker.
    counts = others.group_by("text").agg(pl.sum("count"))
    numeric = counts.filter(pl.col("text").str.contains(NUMBER))
    return tally.plus(_of_spellings(numeric.iter_rows()))


def _of_spellings(counts: Iterable[tuple[str, int]]) -> Tally:
    tally = Tally()
    for text, count in counts:
        if found := re.match(NUMBER, text):
            by_point, by_comma = (count * _value(found[1], mark) for mark in ".,")
            tally = tally.plus(Tally(count, by_point, by_comma))
    return tally


def _runs(texts: pl.Series) -> pl.DataFrame:
    """Each text with how often it repeats, where it does so enough to save work."""
    starts = texts.ne_missing(texts.shift()).arg_true()
    if 2 * len(starts) > len(texts):
        return texts.to_frame("text").with_columns(count=pl.lit(1, pl.Int64))
    lengths = np.diff(starts.to_numpy().astype(np.int64), append=len(texts))
    return pl.DataFrame({"text": texts[starts], "count": lengths}).drop_nulls()


def _start_with_letters(texts: pl.Series) -> bool:
    """Then none is a number, which the first and last in order are far the quickest to show."""
    ends = pl.concat([texts.head(1), texts.tail(1)]).drop_nulls()
    return (
        all(map(str.isalpha, ends.str.head(1)))
        and "A" <= str(texts.min()) <= str(texts.max()) < "{"
    )


def _value(text: str, decimal: str) -> float:
    """A number that cannot have this decimal mark is read with the other."""
    digits = "".join(str(unicodedata.digit(char, char)) for char in text.lower())
    digits = re.sub(r"[\u2010-\u2015\u2212]", "-", re.sub(r"[\s'’]", "", digits))
    for point, group in (".,", ",.") if decimal == "." else (",.", ".,"):
        whole, _, fraction = digits.partition(point)
        is_grouped = re.fullmatch(rf"[-+]?[1-9]\d*(?:[{group}]\d{{2,3}})*[{group}]\d{{3}}", whole)
        if (group not in whole or is_grouped) and not re.search("[.,]", fraction):
            return float(whole.replace(group, "") + (f".{fraction}" if fraction else ""))
    return 0


def tallies_of(grid: pl.DataFrame) -> dict[int, Tally]:
    """By the position of each column."""
    return {int(column.name): tally_of(column) for column in grid if column.name.isdigit()}


class Census:
    """Counts a sheet as a reader takes its batches, so that the file is split only once."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._counted: dict[int, Tally] | None = None

    def batches(self) -> Iterator[pl.DataFrame]:
        columns: dict[int, Tally] = defaultdict(Tally)
        with ThreadPoolExecutor(1) as counter:
            for grid in self._sheet.batches():
                counted = counter.submit(tallies_of, grid.clone())
                yield grid
                for at, tally in counted.result().items():
                    columns[at] = columns[at].plus(tally)
        self._counted = columns

    def columns(self) -> dict[int, Tally]:
        for _ in self.batches() if self._counted is None else ():
            pass
        return self._counted or {}
