"""Puts files and their entries in a dataset. Nothing that is there is changed or lost."""

import filecmp
import shutil
from collections.abc import Sequence
from math import inf
from pathlib import Path

from burden.core.disk import clear_partials, partial_path, write_whole
from burden.core.encodings import marked_encoding
from burden.core.errors import BurdenError
from burden.core.vocabulary import MEASURES, STUDY_FILE
from burden.ingest.adding.arrivals import Arrival
from burden.ingest.files.discovery import DataFile
from burden.ingest.files.opening import matches
from burden.ingest.files.study_file import read_study_text
from burden.ingest.understanding.entry import Entry
from burden.study.parse import parse_study
from burden.study.sources import Source


def write(folder: Path, arrivals: Sequence[Arrival], entries: Sequence[Entry]) -> None:
    study = folder / STUDY_FILE
    addition = _new_entries(study, entries)
    new = [each for each in arrivals if _is_new(each, folder / each.name)]
    folder.mkdir(parents=True, exist_ok=True)
    before = study.read_bytes() if study.exists() else b""
    try:
        for arrival in new:
            shutil.copyfile(arrival.path, partial_path(folder / arrival.name))
        # If we are killed, an entry without its file is an error, which the same command mends.
        # A file without its entry might be misread.
        if addition:
            write_whole(study, before + addition)
        for arrival in new:
            partial_path(folder / arrival.name).replace(folder / arrival.name)
    finally:
        clear_partials(folder)


def _is_new(arrival: Arrival, target: Path) -> bool:
    if target.exists() and not filecmp.cmp(arrival.path, target, shallow=False):
        raise BurdenError(
            f"Nothing was added: {target} exists, and is another file. Rename one, or use another"
            " --to."
        )
    return not target.exists()


def _new_entries(study: Path, entries: Sequence[Entry]) -> bytes:
    """What to append, in the file's own encoding and with its own line ends."""
    text = read_study_text(DataFile(STUDY_FILE, study)) if study.exists() else ""
    present = parse_study(text).outline.sources
    added = ""
    for entry in entries:
        [source] = parse_study(str(entry)).outline.sources
        if source.model_dump() in [each.model_dump() for each in present]:
            continue
        if any(_read_the_same(other, source) for other in present):
            raise BurdenError(
                f"Nothing was added: {study} already has an entry that reads {source.file}. Change"
                " or remove it."
            )
        added += f"\n{entry}"
    if not text.strip():
        added = added.lstrip("\n")
    elif added and not text.endswith("\n"):
        added = f"\n{added}"
    parse_study(text + added)
    start = study.read_bytes()[:400] if study.exists() else b""
    encoding = marked_encoding(start) or "utf-8"
    ends = {
        "utf-8-sig": "utf-8",
        "utf-16": "utf-16-be" if start[:1] == b"\xfe" else "utf-16-le",
        "utf-32": "utf-32-be" if start[:1] == b"\0" else "utf-32-le",
    }
    return added.replace("\n", "\r\n" if "\r\n" in text else "\n").encode(
        ends.get(encoding, encoding)
    )


def _read_the_same(old: Source, new: Source) -> bool:
    """Two entries may share a file, if each takes its own sheet, columns or rows."""
    if not matches(old.file, new.file) or (
        old.sheet and new.sheet and not matches(old.sheet, new.sheet)
    ):
        return False
    counts = [
        {header for key, header in each.columns.items() if key in (*MEASURES, "value")}
        | {*each.value_columns}
        for each in (old, new)
    ]
    have_own_columns = all(counts) and not counts[0] & counts[1]
    earlier, later = sorted((old, new), key=lambda each: each.first_row or each.header_row or 0)
    have_own_rows = (earlier.last_row or inf) < (later.first_row or later.header_row or 0)
    return not (
        have_own_columns or have_own_rows or (old.keep and new.keep and old.keep != new.keep)
    )
