"""The record of nightly runs."""

import sys
from datetime import datetime
from importlib.metadata import version

from burden.core.findings import Row
from burden.core.version import __version__
from burden.store.connection import Connection

_LIBRARIES = ("duckdb", "polars", "numpy", "scipy", "weasyprint", "vl-convert-python")
_FIGURES = """
insert into stored_run_figures
select $run_id, study, country, figure, present.value, earlier.value
from headline_figures as present left join (
    select study, country, figure, arg_max(value, run_id) as value
    from stored_run_figures group by all
) as earlier using (study, country, figure)"""
_LOADED = """
select dataset, content_hash, observations, (
    select string_agg(distinct value, ', ' order by value) from stored_settings
    where study = dataset and key = 'uncertainty.seed') as seed
from stored_datasets"""


def record_run(db: Connection, started_at: datetime, measures: Row, inputs: list[Row]) -> int:
    """`inputs` have a dataset, its status and any error. Returns the run's number."""
    [run_id] = db.column("select coalesce(max(run_id), 0) + 1 from stored_runs")
    versions = [
        f"burden {__version__}",
        f"python {sys.version.split()[0]}",
        *(f"{name} {version(name)}" for name in _LIBRARIES),
    ]
    loaded = {row["dataset"]: row for row in db.records(_LOADED)}
    with db.transaction():
        db.insert_rows(
            "stored_runs",
            [measures],
            run_id=run_id,
            started_at=started_at,
            versions=", ".join(versions),
        )
        db.insert_rows(
            "stored_run_inputs",
            [loaded.get(row["dataset"], {}) | row for row in inputs],
            run_id=run_id,
        )
        db.execute(_FIGURES, run_id=run_id)
    return int(run_id)
