"""What the warehouse holds for each dataset, and how it is cleared."""

from collections.abc import Iterable
from dataclasses import asdict

from burden.core.findings import Finding
from burden.store.connection import Connection
from burden.store.schema import own_tables

# Logs outlive the datasets that they speak of.
_LOGS = ("stored_files", "stored_run_inputs", "stored_run_figures")


def _clear(db: Connection, column: str, name: str) -> None:
    """Only our own tables: a user's may well have a column of the same name."""
    for table, columns in own_tables().items():
        if column in columns and table not in _LOGS:
            db.execute(f"delete from {table} where {column} = $name", name=name)


def clear_results(db: Connection, study: str) -> None:
    _clear(db, "study", study)
    db.execute(
        "delete from stored_findings where dataset = $study and stage = 'analysis'", study=study
    )


def clear_dataset(db: Connection, dataset: str) -> None:
    clear_results(db, dataset)
    _clear(db, "dataset", dataset)


def dataset_names(db: Connection) -> list[str]:
    return db.column("select dataset from stored_datasets order by dataset")


def store_findings(db: Connection, dataset: str, stage: str, findings: Iterable[Finding]) -> None:
    rows = [asdict(finding) for finding in dict.fromkeys(findings)]
    db.insert_rows("stored_findings", rows, dataset=dataset, stage=stage)


def shared_inputs(db: Connection, dataset: str) -> set[tuple[str, str]]:
    """What other studies could borrow from a dataset, as (kind, country or file)."""
    return set(
        db.rows(
            "select kind, item from stored_offers where dataset = $dataset union "
            "select 'national_life_table', country from stored_life_tables where study = $dataset",
            dataset=dataset,
        )
    )


def borrowers(db: Connection, offers: set[tuple[str, str]]) -> list[str]:
    """The studies that looked outside their own dataset for any of these."""
    needs = db.rows("select study, kind, item from stored_needs")
    return sorted({study for study, kind, item in needs if (kind, item) in offers})
