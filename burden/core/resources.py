"""Finds the folders that ship with the product, in a wheel or in a checkout."""

import csv
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
CHECKOUT = None if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent
_ROOT = CHECKOUT or _PACKAGE / "bundled"

EXAMPLES = _ROOT / "examples"
SQL = _ROOT / "sql"
TEMPLATES = _ROOT / "reports" / "templates"
WAREHOUSE = _ROOT / "warehouse"


def default_data() -> Path:
    return Path("data") if Path("data").is_dir() else EXAMPLES


def reference_rows(name: str) -> list[dict[str, str]]:
    """The rows of one of the small tables in warehouse/reference."""
    with (WAREHOUSE / "reference" / name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))
