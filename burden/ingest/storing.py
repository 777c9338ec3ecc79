"""Writes one dataset's checked rows to the warehouse, in place of its earlier ones."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import polars as pl

from burden.core.clock import utc_now
from burden.core.errors import BurdenError
from burden.core.findings import finding
from burden.core.threads import one_ahead
from burden.core.version import __version__
from burden.core.vocabulary import PEOPLE
from burden.ingest.dataset import read_dataset
from burden.ingest.files.discovery import Dataset
from burden.ingest.reconcile.origins import TableRecord
from burden.ingest.reconcile.series import Batch
from burden.store.connection import Connection
from burden.store.datasets import clear_dataset, owner_columns, store_findings
from burden.store.vintages import record_vintages

_LENT_MEASURES = [*PEOPLE, "gdp_per_capita"]
# A dataset that keeps less than this share of its values has probably been cut short.
SHRUNKEN_SHARE = 0.8


def store_dataset(db: Connection, dataset: Dataset, progress: Callable[[str], None]) -> None:
    """The caller holds a transaction, and rolls it back if this raises."""
    if dataset.is_stray:
        raise BurdenError(
            f"{dataset.path} lies loose among datasets, and belongs to none. Move it into a"
            " dataset's folder or a new one, or remove it."
        )
    stamps = [file.stamp for file in dataset.all_files]
    _store(db, dataset, progress)
    for file, stamp in zip(dataset.all_files, stamps, strict=True):
        if file.stamp != stamp:
            raise BurdenError(f"{file.name} changed while it was being read. Load it again.")


def _store(db: Connection, dataset: Dataset, progress: Callable[[str], None]) -> None:
    name, content_hash = dataset.name, dataset.content_hash
    earlier = db.column(
        "select if(content_hash = $hash, earlier_observations, observations) "
        "from stored_datasets where dataset = $name",
        hash=content_hash,
        name=name,
    )
    with tempfile.TemporaryDirectory(prefix="burden-") as scratch:
        contents = read_dataset(dataset, Path(scratch), progress)
        clear_dataset(db, name)
        tables = contents.origins.tables
        count, vintages = _store_observations(db, name, contents.batches(progress), tables)
    outline, now = contents.study.outline, utc_now()
    record_vintages(db, name, vintages, now.date())
    before = earlier[0] if earlier else None
    record = {
        "path": str(dataset.path),
        "title": outline.title,
        "source": outline.source,
        "notes": outline.notes,
        "study_text": contents.study_text,
        "content_hash": content_hash,
        "product_version": __version__,
        "observations": count,
        "earlier_observations": before,
    }
    db.insert_rows("stored_datasets", [record], dataset=name, loaded_at=now)
    _store_files(db, dataset, tables, now)
    for table, frames in contents.others.items():
        for frame in frames:
            db.insert(table, frame, dataset=name)
    references = contents.others["stored_references"]
    files = [frame["file"][0] for frame in references if frame["kind"][0] == "life_table"]
    offers = [{"kind": "life_table", "item": f"{name}/{file}"} for file in files]
    db.insert_rows("stored_offers", offers, dataset=name)
    findings = contents.journal.findings
    if before and count < SHRUNKEN_SHARE * before:
        findings.append(finding("dataset_shrank", before=before, count=count))
    store_findings(db, name, "reading", findings)


def _store_observations(
    db: Connection, name: str, batches: Iterator[Batch], records: list[TableRecord]
) -> tuple[int, list[pl.DataFrame]]:
    """How many there were, and the vintages that their files state."""
    count, vintages = 0, []
    for tables in one_ahead(_as_stored(batch, records) for batch in batches):
        if (stated := tables.pop("vintages")).height:
            vintages.append(stated)
        for table, frame in tables.items():
            db.insert(table, frame, **owner_columns(table, "dataset", name))
        count += tables["stored_observations"].height
    return count, vintages


def _with_projections_marked(batch: Batch, records: list[TableRecord]) -> pl.DataFrame:
    firsts = {at: each.projected_from for at, each in enumerate(records) if each.projected_from}
    if not firsts:
        return batch.observations
    year = pl.col("series_id").replace_strict(
        batch.series["series_id"], batch.series["period_end"].dt.year()
    )
    first = pl.col("table_id").replace_strict(firsts, default=None)
    return batch.observations.with_columns(is_projected=year >= first)


def _as_stored(batch: Batch, records: list[TableRecord]) -> dict[str, pl.DataFrame]:
    rows = _with_projections_marked(batch, records)
    if not rows["series_id"].is_sorted():
        rows = rows.sort("series_id", maintain_order=True)
    sizes = rows.group_by("series_id").agg(observations=pl.len())
    series = batch.series.join(sizes, on="series_id", maintain_order="left")
    lent = rows.filter(pl.col("measure").is_in(_LENT_MEASURES)).join(series, on="series_id")
    kind = pl.col("measure").cast(pl.String).replace("person_years", "population")
    return {
        "vintages": batch.vintages,
        "stored_series": series,
        "stored_observations": rows.with_columns(
            is_derived=pl.col("basis") != "observed", is_partial=pl.when("is_partial").then(True)
        ).drop("basis"),
        "stored_offers": lent.select(kind=kind, item="country").unique(),
    }


def _store_files(db: Connection, dataset: Dataset, tables: list[TableRecord], now: object) -> None:
    files = [
        {
            "file": file.name,
            "sha256": file.sha256,
            "bytes": file.path.stat().st_size,
            "rows": sum(table.rows for table in tables if table.file == file.name),
        }
        for file in dataset.all_files
    ]
    db.insert_rows("stored_files", files, dataset=dataset.name, loaded_at=now)
    sheets = [
        {
            "table_id": at,
            "file": each.file,
            "member": each.member,
            "sheet": each.sheet,
            "layout": each.layout,
        }
        for at, each in enumerate(tables)
    ]
    db.insert_rows("stored_tables", sheets, dataset=dataset.name)
