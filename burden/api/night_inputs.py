"""The first half of a night: download, and load the datasets that changed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from burden.api.finding import datasets_at
from burden.api.loading import load_datasets
from burden.api.night_log import NightLog
from burden.core.errors import BurdenError, explained
from burden.core.findings import Finding, Row
from burden.core.resources import default_data
from burden.core.version import __version__
from burden.ingest.files.discovery import Dataset, find_datasets
from burden.store.datasets import store_findings
from burden.store.files import has_data, reading, writing

_DOWNLOAD = "download"
_STORED = f"""
select dataset, path, content_hash, product_version, (
    select coalesce(list(message order by message), []) from stored_findings as own
    where own.dataset = datasets.dataset and stage = '{_DOWNLOAD}') as download_failures
from datasets"""


@dataclass
class NightInputs:
    path: Path
    log: NightLog
    progress: Callable[[str], None]
    datasets: list[Dataset] = field(default_factory=list)
    # Each dataset's status and error, for the record.
    outcomes: dict[str, Row] = field(default_factory=dict)
    _download_failures: dict[str, list[Finding]] = field(default_factory=dict)
    _stored: dict[str, Row] = field(default_factory=dict)

    def find(self, paths: Sequence[str | PathLike[str]]) -> None:
        if has_data(self.path):
            with reading(self.path) as db:
                self._stored = {row["dataset"]: row for row in db.records(_STORED)}
        roots = [Path(path).absolute() for path in paths or [default_data()]]
        usable = []
        for root in roots:
            try:
                datasets_at([root], self.path)
                usable.append(root)
            except (BurdenError, OSError) as error:
                self.log.fail("path_failed", root.name, error)
        self.datasets = datasets_at(usable, self.path) if usable else []
        found = {dataset.name for dataset in self.datasets}
        for name, row in self._stored.items():
            if name not in found and any(Path(row["path"]).is_relative_to(root) for root in roots):
                problem = (
                    f"{row['path']} was not read as a dataset. Mend what is wrong with its folder"
                    if Path(row["path"]).exists()
                    else f"Its data is no longer at {row['path']}. Put it back"
                )
                self._fail(name, BurdenError(f"{problem}, or run: burden drop {name}"))

    def download(self) -> None:
        from burden.ingest.downloads.refresh import refresh

        for at, dataset in enumerate(self.datasets):
            try:
                result = refresh(dataset, self.progress)
            except OSError as error:
                self.log.fail("download_failed", dataset.name, error)
                continue
            self._download_failures[dataset.name] = result.failures
            for failure in result.failures:
                self.log.fail("download_failed", dataset.name, BurdenError(failure.message))
            for file in result.updated:
                self.log.add(
                    "info", "downloaded", dataset.name, f"{dataset.name}: downloaded a new {file}."
                )
            if result.updated:
                [self.datasets[at]] = find_datasets([dataset.path])

    def load(self, force: bool) -> None:
        changed = [dataset for dataset in self.datasets if self._has_changed(dataset) or force]
        changed = [dataset for dataset in changed if dataset.name not in self.outcomes]
        has_news = any(
            sorted(each.message for each in failures)
            != self._stored.get(name, {}).get("download_failures", [])
            for name, failures in self._download_failures.items()
        )
        if changed or has_news:
            try:
                self._write(changed)
            except Exception as error:
                for name in [dataset.name for dataset in changed] or [self.path.name]:
                    self._fail(name, error)
        for dataset in self.datasets:
            self.outcomes.setdefault(dataset.name, {"status": "unchanged"})

    def _has_changed(self, dataset: Dataset) -> bool:
        stored = self._stored.get(dataset.name, {})
        try:
            return (stored.get("content_hash"), stored.get("product_version")) != (
                dataset.content_hash,
                __version__,
            )
        except OSError as error:
            self._fail(dataset.name, error)
            return False

    def _write(self, changed: list[Dataset]) -> None:
        """Nothing is logged as loaded until the new warehouse is in place."""
        with writing(self.path) as revision:
            db = revision.db
            loaded, failures = load_datasets(db, changed, self.progress)
            for name, failed in self._download_failures.items():
                db.execute(
                    "delete from stored_findings where dataset = $name and stage = $stage",
                    name=name,
                    stage=_DOWNLOAD,
                )
                if name in loaded or name in self._stored:
                    store_findings(db, name, _DOWNLOAD, failed)
            shrunken = db.rows(
                "select dataset, message from findings where code = 'dataset_shrank' and dataset in"
                " $names",
                names=loaded,
            )
            revision.changed = True
        for name in loaded:
            self.outcomes[name] = {"status": "loaded"}
            self.log.add("info", "dataset_loaded", name, f"{name}: loaded.")
        for name, message in shrunken:
            self.log.add("warning", "dataset_shrank", name, f"{name}: {message}")
        for name, error in failures.items():
            self._fail(name, error)

    def _fail(self, name: str, error: Exception) -> None:
        self.outcomes[name] = {"status": "failed", "error": explained(error)}
        self.log.fail("dataset_failed", name, error)

    @property
    def failed(self) -> list[str]:
        return [name for name, outcome in self.outcomes.items() if outcome["status"] == "failed"]
