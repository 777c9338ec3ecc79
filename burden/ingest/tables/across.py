"""Labels that run across the top of a table: in one row or several, alone or packed together."""

import re
from collections.abc import Mapping, Sequence

from burden.core.text import plain
from burden.core.words import is_total
from burden.ingest.tables.headers import label_in
from burden.study.sources import Source


def labels_across(
    source: Source, top: Mapping[int, Sequence[str]], headers: Sequence[str], columns: Sequence[int]
) -> dict[int, dict[str, str]]:
    """For those of these columns whose headers are what the entry's `across` says."""
    across = source.across
    if not across:
        return {}
    if isinstance(across, str):
        patterns, rows = [across], [{at: headers[at] for at in columns}]
    else:
        patterns = [across[row] for row in sorted(across)]
        rows = filled_right([top.get(row, []) for row in sorted(across)], columns)
    found = {}
    for at in columns:
        parts = [
            _labels(pattern, row[at], source) for pattern, row in zip(patterns, rows, strict=True)
        ]
        if all(parts):
            found[at] = {name: label for part in parts for name, label in part.items()}
    return found


def filled_right(rows: Sequence[Sequence[str]], columns: Sequence[int]) -> list[dict[int, str]]:
    """A merged cell's label runs on to its right. Under a total, a blank is a total too."""
    filled: list[dict[int, str]] = [{} for _ in rows]
    latest = [""] * len(rows)
    for at in columns:
        own = ["".join(cells[at : at + 1]) for cells in rows]
        for level, text in enumerate(own):
            above = next(filter(None, reversed(own[:level])), "")
            latest[level] = text or (above if is_total(above) else latest[level])
            filled[level][at] = latest[level] if any(own) else ""
    return filled


def _labels(pattern: str, header: str, source: Source) -> dict[str, str]:
    pieces = re.split(r"\{(\w+)\}", pattern) if "{" in pattern else ["", pattern, ""]
    regex = "".join(
        f"(?P<{each}>.+?)" if at % 2 else re.escape(each) for at, each in enumerate(pieces)
    )
    found = re.fullmatch(regex, header, re.IGNORECASE)
    labels = {}
    for name, text in found.groupdict().items() if found else ():
        is_translated = plain(text) in map(plain, source.values.get(name, {}))
        is_sum = name in ("period", "week", "month") and is_total(text, "period")
        if not (label := text if is_translated or is_sum else label_in(name, text.strip())):
            return {}
        labels[name] = label
    return labels
