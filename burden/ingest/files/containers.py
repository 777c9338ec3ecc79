"""Opens a file by its content: an archive, a workbook, a package's data file, JSON or text."""

import bz2
import gzip
import io
import lzma
import re
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PureWindowsPath
from typing import IO

from burden.core.encodings import marked_encoding
from burden.ingest.files import limits
from burden.ingest.files.delimited import open_delimited
from burden.ingest.files.discovery import is_passed_over
from burden.ingest.files.json_tables import open_json
from burden.ingest.files.markup import SPREADSHEET_XML, open_spreadsheet_xml, open_web_page
from burden.ingest.files.pc_axis import open_pc_axis
from burden.ingest.files.r_data import open_r_file
from burden.ingest.files.sheets import Sheet
from burden.ingest.files.statistical_packages import PACKAGES, open_package_file
from burden.ingest.files.workbooks import damaged, open_parquet, open_workbook
from burden.ingest.journal import Journal, refuse
from burden.study.sources import Source

_SIGNATURES = {
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9]1AY&SY",
    "xz": rb"\xfd7zXZ\x00",
    "workbook": rb"\xd0\xcf\x11\xe0",
    "parquet": rb"PAR1",
    "dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    "sav": rb"\$FL[23]",
    "por": rb"(?s).{40}.{0,60}ASCII SPSS PORT FILE",
    "sas7bdat": rb"\x00{12}\xc2\xea\x81\x60",
    "sas_catalogue": rb"\x00{12}\xc2\xea\x81\x63",
    "xport": rb"HEADER RECORD\*{7}LIB",
    "r": rb"RD[XAB][23]\r?\n|[XB]\n[\x00\x02\x03]\x00\x00|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\r?\n",
}
_PC_AXIS = re.compile(
    r"(CHARSET|AXIS-VERSION|CODEPAGE|LANGUAGES?|CREATION-DATE|DECIMALS|MATRIX|SUBJECT-\w+|TITLE)"
    r'\s*=\s*("[^"]*"|\d+)\s*[;,]'
)
_COMPRESSED: dict[str, Callable[[Path], io.BufferedIOBase]] = {
    "gzip": gzip.GzipFile,
    "bzip2": bz2.BZ2File,
    "xz": lzma.LZMAFile,
}
# A web page has its styles before its first table.
_BYTES_SEEN = 64 * 1024
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_UNPACKING_ERRORS = (
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    RuntimeError,
)


def format_of(file: str, path: Path) -> str:
    if not path.is_file():
        raise refuse(file, "is not an ordinary file", "Mend the link, or remove it.")
    if (size := path.stat().st_size) > limits.FILE_BYTES:
        message = f"is {limits.size(size)}, past the limit of {limits.size(limits.FILE_BYTES)}"
        raise refuse(file, message, "Split it into several files.")
    with path.open("rb") as stream:
        start = stream.read(_BYTES_SEEN)
    found = next((kind for kind, mark in _SIGNATURES.items() if re.match(mark, start)), None)
    if found == "zip":
        try:
            with zipfile.ZipFile(path) as archive:
                return "workbook" if _WORKBOOK_PARTS & set(archive.namelist()) else "zip"
        except _UNPACKING_ERRORS:
            raise damaged(file, "zip archive or workbook") from None
    opening = start.decode(marked_encoding(start) or "utf-8", "replace").lstrip()
    if not found and _PC_AXIS.match(opening):
        return "pc_axis"
    if not found and re.match(r"<[a-z!?]", opening, re.IGNORECASE):
        if re.search(rf"<(\w+:)?Workbook\b[^>]*{SPREADSHEET_XML}", opening):
            return "spreadsheet_xml"
        if re.search(r"<table\b", opening, re.IGNORECASE):
            return "web_page"
    return found or ("json" if re.match(r"(?:\[\s*)?{", opening) else "text")


def open_sheets(file: str, path: Path, source: Source, journal: Journal) -> list[Sheet] | None:
    """None for JSON that holds no table."""
    match format_of(file, path):
        case "json":
            return open_json(file, path, source)
        case "pc_axis":
            return [open_pc_axis(file, path, source, journal)]
        case "r":
            return open_r_file(file, path, source)
        case kind if kind in PACKAGES:
            return [open_package_file(file, path, kind, source)]
        case "workbook":
            try:
                return list(open_workbook(file, path, source))
            except _UNPACKING_ERRORS:
                raise damaged(file, "workbook") from None
        case "spreadsheet_xml":
            return list(open_spreadsheet_xml(file, path, source))
        case "web_page":
            return open_web_page(file, path, source)
        case "parquet":
            return [open_parquet(file, path, source)]
        case _:
            return [open_delimited(file, path, source, journal)]


def unpack(file: str, path: Path, scratch: Path, depth: int = 0) -> Iterator[tuple[str, Path]]:
    """The file itself or, for an archive, each member, by a name such as data.zip/deaths.csv."""
    kind = format_of(file, path)
    if kind not in ("zip", *_COMPRESSED):
        yield file, path
        return
    if depth == limits.ARCHIVE_DEPTH:
        message = f"has archives nested past the limit of {limits.ARCHIVE_DEPTH}"
        raise refuse(file, message, "Unpack it first.")
    by_ratio = max(path.stat().st_size * limits.PACKING_RATIO, limits.PACKING_RATIO_FROM_BYTES)
    allowed = min(limits.UNPACKED_BYTES, by_ratio)
    try:
        if kind in _COMPRESSED:
            with _COMPRESSED[kind](path) as stream:
                members = [(file, _copy(file, stream, scratch, allowed))]
        else:
            members = _unzip(file, path, scratch, allowed)
    except (*_UNPACKING_ERRORS, OSError) as error:
        # bzip2 reports damage as an OSError, but without the number that the system's have.
        if getattr(error, "errno", None):
            raise
        raise damaged(file, f"{kind} archive") from None
    if not members:
        raise refuse(file, "holds no data files", "Download it again, or remove it.")
    for name, member in members:
        yield from unpack(name, member, scratch, depth + 1)


def _unzip(file: str, path: Path, scratch: Path, allowed: int) -> list[tuple[str, Path]]:
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        if len(members) > limits.ARCHIVE_MEMBERS:
            message = f"has more members than the limit of {limits.ARCHIVE_MEMBERS:,}"
            raise refuse(file, message, "Pack only the data files.")
        if sum(member.file_size for member in members) > allowed:
            raise _too_large(file, allowed)
        for member in members:
            inside = PureWindowsPath(member.filename)
            if inside.anchor or ".." in inside.parts:
                message = f"has a member with a path outside its folder ({member.filename!r})"
                raise refuse(file, message, "Get it again from a source that you trust.")
        copies = []
        for member in members:
            name = member.filename.removeprefix("./")
            if not member.is_dir() and not is_passed_over(name):
                with archive.open(member) as stream:
                    copies.append((f"{file}/{name}", _copy(file, stream, scratch, allowed)))
        return copies


def _copy(file: str, stream: IO[bytes] | io.BufferedIOBase, scratch: Path, allowed: int) -> Path:
    """Members get names of our own, so that nothing in an archive decides where it is written."""
    with tempfile.NamedTemporaryFile(dir=scratch, delete=False) as copy:
        while block := stream.read(4 * 1024**2):
            copy.write(block)
            if copy.tell() > allowed:
                raise _too_large(file, allowed)
    return Path(copy.name)


def _too_large(file: str, allowed: int) -> Exception:
    return refuse(
        file,
        f"unpacks to more than the limit of {limits.size(allowed)} for an archive of its size",
        "If it really is data, unpack it yourself and ingest the result.",
    )
