"""Which datasets some paths name. It imports little, so that the warehouse can open sooner."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from operator import attrgetter
from os import PathLike
from pathlib import Path

from burden.core.resources import EXAMPLES, default_data
from burden.ingest.files.discovery import Dataset, find_datasets
from burden.store.connection import connect
from burden.store.files import has_data


def datasets_at(
    paths: Sequence[str | PathLike[str]], warehouse: Path | None = None
) -> list[Dataset]:
    """A bundled example that awaits its downloads is passed over, unless it is named."""
    chosen = [Path(path) for path in paths] or [default_data()]
    named = [path.absolute() for path in chosen]

    @cache
    def loaded() -> list[Path]:
        if not (warehouse and has_data(warehouse)):
            return []
        with connect(warehouse, read_only=True) as db:
            return list(map(Path, db.column("select path from stored_datasets")))

    return [
        each
        for each in find_datasets(chosen, loaded)
        if each.path in named or not awaits_data(each)
    ]


@contextmanager
def hashing_ahead(datasets: Sequence[Dataset]) -> Iterator[None]:
    """Hashes the first dataset as the warehouse opens. Its load would meet any error again."""
    with ThreadPoolExecutor(1) as hasher:
        hasher.map(attrgetter("content_hash"), datasets[:1])
        yield


def awaits_data(dataset: Dataset) -> bool:
    return not dataset.files and dataset.path.resolve().parent == EXAMPLES
