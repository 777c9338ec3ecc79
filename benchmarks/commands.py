"""How soon the command line answers."""

import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import CLI, ROOT, compared, process, race

_QUERY = "select country, daly from burden_totals where sex = 'both' and variant = 'base'"
_DUCKDB = (
    "import duckdb, sys; print(duckdb.connect(sys.argv[1],"
    " read_only=True).sql(sys.argv[2]).fetchall())"
)


def start_up(folder: Path) -> Iterator[str]:
    path = folder / "examples.duckdb"
    process(*CLI, "ingest", ROOT / "examples", "--db", path)
    ours, theirs = race(
        15,
        lambda: process(*CLI, "sql", _QUERY, "--db", path),
        lambda: process(sys.executable, "-c", _DUCKDB, path, _QUERY),
    )
    yield compared("`sql`, a small query", ours, "A bare duckdb script", theirs, 2)
    ours, theirs = race(
        15, lambda: process(*CLI, "--help"), lambda: process(sys.executable, "-c", "import click")
    )
    yield compared("`--help`", ours, "`import click`", theirs, 2)
