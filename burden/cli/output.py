"""Rows on standard output, as a table, CSV or JSON."""

import csv
import json
import math
import sys
from collections.abc import Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from burden.cli.common import printable

Rows = Sequence[Sequence[Any]]


def print_rows(names: Sequence[str], rows: Rows, form: str) -> None:
    if form == "table":
        sys.stdout.write(_table(names, rows))
        return
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")
    if form == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(names)
        writer.writerows(
            [str(each).lower() if isinstance(each, bool) else each for each in row] for row in rows
        )
    else:
        objects = (
            json.dumps(dict(zip(names, map(_for_json, row), strict=True)), ensure_ascii=False)
            for row in rows
        )
        sys.stdout.write("[" + ",\n ".join(objects) + "]\n")


def _for_json(value: Any) -> Any:
    if isinstance(value, Decimal):
        return int(value) if value == int(value) else float(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [_for_json(each) for each in value]
    if isinstance(value, dict):
        return {str(key): _for_json(each) for key, each in value.items()}
    if isinstance(value, date | time):
        return value.isoformat()
    return value if value is None or isinstance(value, int | str) else str(value)


def _shown(value: Any) -> str:
    if isinstance(value, float):
        is_small = 0 < abs(value) < 100 or abs(value) >= 1e15
        return f"{value:.6g}" if is_small else f"{value:.2f}".rstrip("0").rstrip(".")
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds")
    text = "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
    return text if text.isprintable() else printable(text.replace("\n", " "))


def _table(names: Sequence[str], rows: Rows) -> str:
    columns = []
    for at, name in enumerate(names):
        values = [row[at] for row in rows]
        texts = [_shown(name), *map(_shown, values)]
        width = max(map(len, texts))
        is_number = any(
            isinstance(v, int | float | Decimal) and not isinstance(v, bool) for v in values
        )
        padded = [text.rjust(width) if is_number else text.ljust(width) for text in texts]
        columns.append([padded[0], "-" * width, *padded[1:]])
    return "".join("  ".join(line).rstrip() + "\n" for line in zip(*columns, strict=True))
