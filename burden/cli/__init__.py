"""The command line: thin click commands over the public API."""

import gc
import os
import sys
from importlib.util import find_spec

_NEEDED = ("click", "duckdb", "polars", "pydantic", "pycountry", "vl_convert", "weasyprint")
_TUNING = {
    # polars would hand freed memory back within a second, only for a large load to ask again.
    "_RJEM_MALLOC_CONF": "dirty_decay_ms:5000",
    # Our matrices are small, and idle BLAS threads spin on cores that DuckDB could use.
    "OPENBLAS_NUM_THREADS": "1",
}


def main() -> None:
    if missing := [name for name in _NEEDED if find_spec(name) is None]:
        _start_again_in_checkouts_environment(missing)
    for name, value in _TUNING.items():
        os.environ.setdefault(name, value)
    # Imports make many objects that live to the end, and scanning them takes a fifth of the time.
    gc.set_threshold(100_000, 20, 20)
    from burden.cli.group import cli

    try:
        cli(prog_name="burden")
    finally:
        # Python would search every object for cycles, only to exit.
        gc.freeze()


def _start_again_in_checkouts_environment(missing: list[str]) -> None:
    """`python cli.py` should work after `make setup`, whichever Python that is."""
    from pathlib import Path

    environment = Path(__file__).resolve().parents[2] / ".venv"
    python = environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if python.exists() and Path(sys.prefix).resolve() != environment:
        os.execv(python, [str(python), *sys.orig_argv[1:]])
    sys.exit(
        f"Error: {', '.join(missing)} not installed. Run `make setup` in the checkout, "
        "or `pip install` it."
    )
