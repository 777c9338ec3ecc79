"""The warehouse on disk. A writer changes a copy and renames it, so readers never block it."""

import os
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from burden.core.disk import copy_access, copy_file
from burden.core.errors import BurdenError
from burden.store.connection import GOOD_COPY, Connection, connect, damaged
from burden.store.damage import check_whole
from burden.store.locking import locked
from burden.store.schema import format_version, is_current, migrate, migrations, own_tables

_RENAME_TRIES = 20


@dataclass
class Revision:
    """A private copy of the warehouse. It is published only if `changed` has been set."""

    db: Connection
    changed: bool = False


def _is_absent(path: Path) -> bool:
    """An empty file is a new warehouse, unless there was one here before."""
    is_empty = path.is_file() and not path.stat().st_size
    if is_empty and _beside(path, GOOD_COPY).exists():
        raise damaged(path, "The file is empty.")
    return is_empty or not path.exists()


def has_data(path: Path) -> bool:
    if _is_absent(path):
        return False
    with connect(path, read_only=True) as db:
        return format_version(db, path) > 0


@contextmanager
def reading(path: Path, is_repeatable: bool = False) -> Iterator[Connection]:
    if not path.exists():
        raise BurdenError(f"There is no warehouse at {path}. Run `burden ingest`, or check --db.")
    with connect(path, read_only=True, is_repeatable=is_repeatable) as db:
        version = format_version(db, path)
        if version == 0:
            raise BurdenError(f"{path} holds no burden data. Run `burden ingest`, or check --db.")
        if is_current(db, version):
            yield db
            return
    with writing(path):
        pass
    with connect(path, read_only=True, is_repeatable=is_repeatable) as db:
        yield db


@contextmanager
def writing(path: Path, meanwhile: Callable[[], object] | None = None) -> Iterator[Revision]:
    """`meanwhile` is a load's work for this thread, while DuckDB gets ready for that load."""
    path = path.resolve()
    copy = _beside(path, ".writing")
    with locked(path):
        _remove(copy)
        try:
            version = _copy(path, copy)
            stamp = _stamp(path)
            with connect(copy, read_only=False, shown_as=path) as db:
                is_outdated = not is_current(db, version)
                with ThreadPoolExecutor(1) as helper:
                    migrated = helper.submit(migrate, db, version) if is_outdated else None
                    if meanwhile:
                        helper.submit(own_tables)
                        meanwhile()
                if migrated:
                    migrated.result()
                revision = Revision(db, changed=is_outdated and version > 0)
                yield revision
                if revision.changed:
                    db.execute("checkpoint warehouse")
            if revision.changed:
                if 0 < version < max(migrations()):
                    _copy(path, _beside(path, f".format-{version}.bak"))
                _publish(copy, path, stamp)
        finally:
            _remove(copy)


@contextmanager
def rehearsing(path: Path) -> Iterator[Connection]:
    """A throwaway copy of the warehouse, or an empty one, for trying a load."""
    with tempfile.TemporaryDirectory(prefix="burden-") as folder:
        copy = Path(folder) / "rehearsal.duckdb"
        version = _copy(path, copy)
        with connect(copy, read_only=False, shown_as=path) as db:
            if not is_current(db, version):
                migrate(db, version)
            yield db


def _beside(path: Path, suffix: str) -> Path:
    return path.with_name(path.name + suffix)


def _remove(path: Path) -> None:
    for suffix in ("", ".wal", ".old"):
        _beside(path, suffix).unlink(missing_ok=True)


def _stamp(path: Path) -> list[tuple[int, int]]:
    files = (file for file in (path, _beside(path, ".wal")) if file.exists())
    return [(file.stat().st_size, file.stat().st_mtime_ns) for file in files]


def _copy(path: Path, copy: Path) -> int:
    """Returns the format version. Holding the file open keeps other programs from writing."""
    if _is_absent(path):
        return 0
    with connect(path, read_only=True) as db:
        version = format_version(db, path)
        check_whole(db, path)
        copy_file(path, copy)
        # A user's session that ended badly leaves its last changes in the log.
        if _beside(path, ".wal").exists():
            copy_file(_beside(path, ".wal"), _beside(copy, ".wal"))
    return version


def _publish(copy: Path, path: Path, stamp: list[tuple[int, int]]) -> None:
    retired = _beside(copy, ".old")
    with copy.open("rb+") as stream:
        os.fsync(stream.fileno())
    if path.exists() and path.stat().st_size:
        with connect(path, read_only=True):
            if _stamp(path) != stamp:
                raise BurdenError(
                    f"Another program changed {path} meanwhile. Its changes are kept and ours "
                    "are not: run the command again."
                )
        if _beside(path, ".wal").exists():
            # Folded in first, the old log can never be replayed over the new file.
            with connect(path, read_only=False) as db:
                db.execute("checkpoint warehouse")
        copy_access(path, copy)
        try:
            os.link(path, retired)
        except OSError:
            copy_file(path, retired)
    _rename(copy, path)
    # Only now, or a kill could leave the warehouse and its copy as one file.
    if retired.exists():
        retired.replace(_beside(path, GOOD_COPY))


def _rename(copy: Path, path: Path) -> None:
    for _ in range(_RENAME_TRIES):
        try:
            copy.replace(path)
            return
        except PermissionError:
            # Windows refuses while a reader has the file open.
            time.sleep(0.5)
    raise BurdenError(
        f"{path} cannot be replaced. Close the programs that have it open, and try again."
    )
