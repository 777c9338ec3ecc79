"""CSV and its relatives, read as text: no guessing of types, and no line lost."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

from burden.core.encodings import marked_encoding
from burden.core.threads import one_ahead
from burden.ingest.files import limits
from burden.ingest.files.code_pages import guess_code_page
from burden.ingest.files.sheets import (
    TOP_ROWS,
    Sheet,
    long_cell,
    numbered,
    too_many_columns,
    top_of,
)
from burden.ingest.journal import Journal, refuse
from burden.study.sources import Source

_DELIMITERS = ",;\t|"
_BLOCK_BYTES = 16 * 1024**2
_SAMPLE_BYTES = 1024**2
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def open_delimited(file: str, path: Path, source: Source, journal: Journal) -> Sheet:
    with path.open("rb") as stream:
        start = stream.read(_SAMPLE_BYTES)
    encoding = marked_encoding(start) or source.encoding or _detect(file, path, start, journal)
    source.heed("delimiter")
    if source.encoding and encoding[:5] == source.encoding[:5]:
        source.heed("encoding")
    first, _, _ = next(_blocks(file, path, encoding, _SAMPLE_BYTES), (b"", 1, 0))
    declared = re.match(rb'"?sep=(.)"?\n', first)
    delimiter = source.delimiter or (declared[1].decode() if declared else _delimiter_of(first))

    def batches() -> Iterator[pl.DataFrame]:
        for block, row, lines in _blocks(file, path, encoding, _BLOCK_BYTES):
            grid = _split_regular(block, delimiter, row, lines)
            yield _split(file, block, delimiter, row) if grid is None else grid

    top = top_of(_split(file, first, delimiter, 1, TOP_ROWS))
    return Sheet(file, None, top, lambda: one_ahead(batches()), point_is_decimal=delimiter != ";")


def _detect(file: str, path: Path, start: bytes, journal: Journal) -> str:
    if _CONTROL.search(start):
        raise refuse(
            file,
            "is a binary file, not a table",
            "Remove it from the dataset, or save it as CSV, xlsx or Parquet.",
        )
    decoder = codecs.getincrementaldecoder("utf-8")()
    has_utf8 = False
    with path.open("rb") as stream:
        while block := stream.read(_SAMPLE_BYTES):
            try:
                if not block.isascii() or decoder.getstate()[0]:
                    has_utf8 |= not decoder.decode(block).isascii()
            except UnicodeDecodeError:
                break
    # A code page hardly ever makes valid UTF-8, so a stray byte among accents is only that.
    accents = re.sub(r"[\x00-\x7f]+", "", block.decode(errors="replace"))
    if not block or has_utf8 or len(accents) > 3 * accents.count("\ufffd"):
        return "utf-8"
    encoding, doubtful = guess_code_page(block)
    if doubtful is not None:
        journal.note("encoding_guessed", file=file, encoding=encoding, word=doubtful[:40])
    return encoding


def _blocks(file: str, path: Path, encoding: str, size: int) -> Iterator[tuple[bytes, int, int]]:
    """Whole lines of UTF-8, never cut inside quotes, with their first row and their count."""
    decoder = codecs.getincrementaldecoder(encoding)()
    is_ascii_based = not encoding.startswith(("utf-16", "utf-32", "iso2022"))
    rest, row = b"", 1
    with path.open("rb") as stream:
        while raw := stream.read(size):
            if not (is_ascii_based and raw.isascii() and decoder.getstate() == (b"", 0)):
                try:
                    raw = decoder.decode(raw, final=not stream.peek(1)).encode()
                except UnicodeError as error:
                    raise refuse(
                        file,
                        f"is not {encoding} text throughout",
                        "Save it as UTF-8, or set encoding in a [[sources]] entry of study.toml.",
                        row + raw.count(b"\n", 0, getattr(error, "start", 0)),
                    ) from None
            block, rest = _whole_lines(rest + raw, is_last=not stream.peek(1))
            if len(rest) > limits.LINE_BYTES:
                raise refuse(
                    file,
                    f"has a line longer than the limit of {limits.size(limits.LINE_BYTES)}",
                    "Check that it is a table, and that every quote is closed.",
                    row,
                )
            if block:
                lines = _count(block, b"\n")
                yield block, row, lines
                row += lines


def _count(block: bytes, byte: bytes) -> int:
    """Several times as quick as `bytes.count`, and other threads can run meanwhile."""
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == byte[0]))


def _whole_lines(data: bytes, is_last: bool) -> tuple[bytes, bytes]:
    held = b""
    if b"\r" in data:
        if data.endswith(b"\r") and not is_last:
            data, held = data[:-1], b"\r"
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if is_last:
        # Old DOS programs end a file with this control character.
        data = data.removesuffix(b"\x1a")
        return data if data.endswith(b"\n") else data + b"\n", b""
    cut = last = data.rfind(b"\n") + 1
    if b'"' in data:
        quotes = data.count(b'"', 0, cut)
        while quotes % 2 and last - cut <= limits.CELL_CHARACTERS and cut:
            earlier = data.rfind(b"\n", 0, cut - 1) + 1
            quotes, cut = quotes - data.count(b'"', earlier, cut), earlier
        cut = last if quotes % 2 else cut
    return data[:cut], data[cut:] + held


def _delimiter_of(block: bytes) -> str:
    """The one that splits the most of the first lines into the same number of cells."""
    lines = [re.sub(rb'"[^"]*"', b"", line) for line in block.split(b"\n", TOP_ROWS)[:TOP_ROWS]]

    def score(delimiter: str) -> tuple[int, bool, int]:
        counts = Counter(count for line in lines if (count := line.count(delimiter.encode())))
        alike, count = max(((alike, count) for count, alike in counts.items()), default=(0, 0))
        # Cells often hold commas, as Eurostat's first does, but hardly ever tabs.
        return alike, bool(alike) and delimiter == "\t", count

    best = max(_DELIMITERS, key=score)
    # Titles have commas and every line has spaces, so spaces must split far more lines alike.
    widths = Counter(
        len(cells)
        for line in block.split(b"\n", TOP_ROWS)[:TOP_ROWS]
        if len(cells := _spaced(line.decode())) > 1
    )
    spaced = max(widths.values(), default=0)
    return " " if spaced > 2 * score(best)[0] and 2 * spaced > sum(map(bool, lines)) else best


def _spaced(line: str) -> list[str]:
    """Cells that spaces part. One with a space in it is in quotes, or is set off by wider gaps."""
    if '"' not in line and re.search(r"\S  +\S", line):
        return re.split(r"\s{2,}|\t|(?<=\d) (?=\d{4}|\d+\.)", line.strip())
    return [bare or quoted for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]


def _split_regular(block: bytes, delimiter: str, first_row: int, lines: int) -> pl.DataFrame | None:
    """The fast way, for a block that provably has the same number of cells on every line."""
    separator = delimiter.encode()
    width = block.count(separator, 0, block.index(b"\n")) + 1
    if len(separator) > 1 or delimiter == " " or not 1 < width <= limits.COLUMNS or b'"' in block:
        return None
    try:
        cells = pl.read_csv(
            block,
            has_header=False,
            separator=delimiter,
            quote_char=None,
            schema={str(position): pl.String for position in range(width)},
            truncate_ragged_lines=False,
        )
    except pl.exceptions.PolarsError:
        return None
    # polars refuses a long line. A short one ends in a null, and upsets the total of separators.
    is_short = cells[:, -1].null_count() and _count(block, separator) != lines * (width - 1)
    if cells.height != lines or is_short:
        return None
    return numbered(cells, first_row).with_columns(fields=pl.lit(width, pl.UInt32))


def _split(
    file: str, block: bytes, delimiter: str, first_row: int, most: int | None = None
) -> pl.DataFrame:
    lines = io.StringIO(block.decode(), newline="\n")
    if delimiter == " ":
        cells_by_line = ("\t".join(_spaced(line.replace("\t", "  "))) for line in lines)
        reader = csv.reader(cells_by_line, delimiter="\t", quoting=csv.QUOTE_NONE)
    else:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    records: list[list[str]] = []
    rows = [first_row]
    try:
        for record in reader:
            if len(record) > limits.COLUMNS:
                raise too_many_columns(file, len(record))
            records.append(record)
            rows.append(first_row + reader.line_num)
            if len(records) == most:
                break
    except csv.Error:
        raise long_cell(file, rows[-1]) from None
    _check_quotes(file, records, rows, delimiter)
    width = max(map(len, records), default=0)
    if width * len(records) > 10 * limits.SHEET_CELLS:
        raise refuse(file, "has lines of very unequal length", "Check that it is a table.")
    padded = [record + [""] * (width - len(record)) for record in records]
    cells = {
        str(position): pl.Series(column, dtype=pl.String).replace("", None)
        for position, column in enumerate(zip(*padded, strict=True))
    }
    counts = {"row": rows[:-1], "fields": list(map(len, records))}
    return pl.DataFrame(counts, dict.fromkeys(counts, pl.UInt32)).with_columns(**cells)


def _check_quotes(file: str, records: list[list[str]], rows: list[int], delimiter: str) -> None:
    """A quote left open swallows the lines after it, and the reader would not complain."""
    for index, record in enumerate(records):
        if rows[index + 1] - rows[index] == 1 and index < len(records) - 1:
            continue
        later_lines = [line for cell in record for line in cell.split("\n")[1:]]
        if later_lines and (
            (index == len(records) - 1 and record[-1].endswith("\n"))
            or any(line.count(delimiter) >= max(len(record) - 1, 3) for line in later_lines)
        ):
            raise refuse(
                file, "has a quote that is never closed", "Close or remove it.", rows[index]
            )
