"""Where jobs are rendered: in this process, in local ones, or on a Dask cluster."""

import logging
import multiprocessing
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from burden.core.errors import BurdenError
from burden.core.version import __version__

Result = TypeVar("Result")
# Starting a process costs about as much as one report.
_FEWEST_FOR_A_POOL = 4
_CONNECT_SECONDS, _WORKER_SECONDS = 5, 60


@dataclass(frozen=True)
class Workers:
    """`jobs` of 0 is one process for each core, where there are enough reports to gain by it."""

    jobs: int = 1
    scheduler: str | None = None


@dataclass(frozen=True)
class Pool:
    executor: Executor
    # How many jobs to keep in hand, so that no worker waits and memory stays bounded.
    depth: int
    # Called while nothing finishes. It raises if nothing ever will.
    check: Callable[[], None] = lambda: None


class _InProcess(Executor):
    def submit(self, fn: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Future[Result]:
        future: Future[Result] = Future()
        try:
            future.set_result(fn(*args, **kwargs))
        except Exception as error:
            future.set_exception(error)
        return future


def _end_with_parent() -> None:
    """A killed run must not leave its workers behind."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def pool_for(workers: Workers, reports: int) -> Iterator[Pool]:
    if workers.scheduler:
        with _cluster(workers.scheduler) as pool:
            yield pool
        return
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    count = min(workers.jobs or (cores if reports >= _FEWEST_FOR_A_POOL else 1), reports)
    if count <= 1:
        yield Pool(_InProcess(), 1)
        return
    # A forked child of a process that has used polars hangs.
    executor = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _end_with_parent)
    try:
        yield Pool(executor, 2 * count)
    finally:
        executor.shutdown(cancel_futures=True)


def _version_there() -> str:
    return __version__


@contextmanager
def _cluster(address: str) -> Iterator[Pool]:
    try:
        import distributed
    except ImportError:
        raise BurdenError(
            '--scheduler needs Dask. Install burden with its extra: pip install ".[cluster]"'
        ) from None
    dask: Any = distributed
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BurdenError(
            f"The Dask scheduler at {address} cannot be reached. Start it with `dask scheduler`, or"
            " check --scheduler tcp://HOST:PORT."
        ) from error

    def check() -> None:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except (OSError, AttributeError, dask.client.ClosedClientError) as error:
            raise BurdenError(
                f"The Dask cluster at {address} has no workers. Start some with `dask worker"
                f" {address}`."
            ) from error

    with client:
        check()
        versions = client.run(_version_there, on_error="return")
        if any(version != __version__ for version in versions.values()):
            raise BurdenError(
                f"Not every worker at {address} has burden {__version__}. Install the same release"
                " on each."
            )
        yield Pool(client.get_executor(pure=False), 2 * sum(client.nthreads().values()) + 2, check)
