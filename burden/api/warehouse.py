"""The public API. Each method imports what it needs, so that a small query starts quickly."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from burden.core.errors import BurdenError, PartlyFailedError, did_you_mean

if TYPE_CHECKING:
    import polars as pl

    from burden.api.reporting import Reporter

PathLike = str | os.PathLike[str]
Progress = Callable[[str], None]


def silent(message: str) -> None:
    """The progress callback that shows nothing."""


def _as_list(names: str | Iterable[str]) -> list[str]:
    return [name.strip() for name in names.split(",")] if isinstance(names, str) else list(names)


class Warehouse:
    """A DuckDB file of datasets and results. It is held open only during a call."""

    def __init__(self, path: PathLike | None = None, *, progress: Progress = silent) -> None:
        """Without a path: $BURDEN_DB, else ./burden.duckdb."""
        self.path = Path(path or os.environ.get("BURDEN_DB") or "burden.duckdb")
        self._progress = progress

    def __repr__(self) -> str:
        return f"Warehouse({str(self.path)!r})"

    def add(
        self,
        *sources: PathLike,
        to: PathLike | None = None,
        country: str | None = None,
        period: str | int | None = None,
        measure: str | None = None,
        cause: str | None = None,
        sheets: str | Iterable[str] = (),
        column: str | None = None,
        settings: str | Iterable[str] = (),
        show: Progress = silent,
        ask: Callable[[str, Sequence[str]], str] | None = None,
    ) -> "pl.DataFrame":
        """Puts files, URLs or named public sources in a dataset, and returns their account.

        It writes their [[sources]] entries, and `ingest` then loads them. `settings` are lines of
        such an entry. `show` gets the preview, and `ask` any question with its choices.
        """
        from burden.api.adding import add_sources

        options = {
            "country": country,
            "period": period,
            "measure": measure,
            "cause": cause,
            "column": column,
        }
        answers = [
            (f"--{name}", str(value)) for name, value in options.items() if value is not None
        ]
        for option, values in (("--sheet", sheets), ("--set", settings)):
            answers += [
                (option, each) for each in ([values] if isinstance(values, str) else values)
            ]
        return add_sources(
            [os.fspath(each) for each in sources],
            None if to is None else Path(to),
            answers,
            show,
            ask,
        )

    def ingest(self, *paths: PathLike) -> "pl.DataFrame":
        """Loads datasets, computes their results, and returns their rows of `status`.

        A bad dataset changes nothing and does not stop the others. PartlyFailedError follows.
        """
        from burden.api.finding import datasets_at, hashing_ahead
        from burden.store.files import writing

        datasets = datasets_at(paths, self.path)
        importing = partial(import_module, "burden.api.loading")
        with hashing_ahead(datasets), writing(self.path, meanwhile=importing) as revision:
            from burden.api.loading import load_datasets, status_of

            loaded, failures = load_datasets(revision.db, datasets, self._progress)
            revision.changed |= bool(loaded)
            status = status_of(revision.db, loaded)
        if failures:
            raise PartlyFailedError(failures, status)
        return status

    def check(self, *paths: PathLike) -> "pl.DataFrame":
        """Tries a load on a throwaway copy, and returns its findings. Raises as `ingest` does."""
        from burden.api.finding import datasets_at
        from burden.api.loading import findings_and_accounts, load_datasets
        from burden.store.files import rehearsing

        datasets = datasets_at(paths, self.path)
        with rehearsing(self.path) as db:
            loaded, failures = load_datasets(db, datasets, self._progress)
            findings = findings_and_accounts(db, loaded)
        if failures:
            raise PartlyFailedError(failures, findings)
        return findings

    def sql(self, query: str, parameters: Mapping[str, Any] | None = None) -> "pl.DataFrame":
        """A read-only query. It may name parameters, as in `where country = $code`."""
        from burden.store.files import reading
        from burden.store.queries import query_frame

        with reading(self.path) as db:
            return query_frame(db, query, dict(parameters or {}))

    def _rows(self, query: str) -> tuple[list[str], list[tuple[Any, ...]]]:
        """As `sql`, for printing: importing polars would take longer than most queries."""
        from burden.store.files import reading
        from burden.store.queries import query_rows

        with reading(self.path) as db:
            return query_rows(db, query)

    def status(self) -> "pl.DataFrame":
        """One row per dataset that is loaded."""
        from burden.api.loading import status_of
        from burden.store.datasets import dataset_names
        from burden.store.files import reading

        with reading(self.path) as db:
            return status_of(db, dataset_names(db))

    def drop(self, *datasets: str, vintages: bool = False) -> None:
        """Removes datasets and their results. Studies that borrowed from them are run again.

        Earlier vintages of their counts cannot be rebuilt, so go only with `vintages`.
        """
        from burden.api.loading import drop_datasets
        from burden.store.files import writing
        from burden.store.vintages import forget_vintages

        logged = self._rows("select distinct dataset from vintages")[1] if vintages else []
        self._check_names(name for name in datasets if (name,) not in logged)
        with writing(self.path) as revision:
            for name in datasets if vintages else ():
                forget_vintages(revision.db, name)
            drop_datasets(revision.db, datasets, self._progress)
            revision.changed = True

    def verify(self, *studies: str) -> "pl.DataFrame":
        """Each [[published]] figure beside the computed one, with the column `passes`."""
        self._check_names(studies)
        return self.sql(
            "select * exclude (position) from published_figures "
            "where len($studies) = 0 or study in $studies order by study, position",
            {"studies": list(studies)},
        )

    def report(
        self,
        countries: str | Iterable[str] | None = None,
        out: PathLike = "out",
        *,
        formats: str | Iterable[str] = "pdf",
        compare: bool = False,
        locations: Iterable[str] = (),
        jobs: int = 1,
        scheduler: str | None = None,
        **style: Any,
    ) -> list[Path]:
        """Writes a report for each country (all, without any), and returns the files.

        `compare` writes one report on them together. `locations` are regions to report on instead,
        or "all". `style` takes the keys of a style file, which docs/reports.md lists.
        `jobs` is the number of processes to render in, and 0 is one for each core.
        """
        from burden.api.reporting import write_reports

        if not isinstance(compare, bool):
            raise TypeError("compare is True or False. Name the countries in the first argument.")
        names = [countries] if isinstance(countries, str) else countries
        return write_reports(
            self.path,
            None if names is None else list(names),
            [locations] if isinstance(locations, str) else list(locations),
            compare,
            self._reporter(out, formats, jobs, scheduler, style),
        )

    def run(
        self,
        *paths: PathLike,
        out: PathLike = "out",
        formats: str | Iterable[str] = "pdf",
        force: bool = False,
        offline: bool = False,
        jobs: int = 1,
        scheduler: str | None = None,
        on_alert: Callable[[dict[str, Any]], object] | None = None,
        on_event: Callable[[dict[str, Any]], object] | None = None,
        **style: Any,
    ) -> "pl.DataFrame":
        """The nightly job. Returns what happened, one row per event; raises as `ingest` does.

        `on_alert` is called once with each new alert: its `message`, and columns of excess_alerts.
        `on_event` is called with each row as it happens.
        """
        from burden.api.nightly import Night

        reporter = self._reporter(out, formats, jobs, scheduler, style)
        return Night(self.path, reporter, force, on_alert, on_event).run(paths, offline)

    def _reporter(
        self,
        out: PathLike,
        formats: str | Iterable[str],
        jobs: int,
        scheduler: str | None,
        style: dict[str, Any],
    ) -> "Reporter":
        from burden.api.reporting import Reporter
        from burden.render.design.style import read_style
        from burden.render.executors import Workers

        chosen = read_style({**style, "formats": _as_list(formats)})
        return Reporter(Path(out), chosen, Workers(jobs, scheduler), self._progress)

    def _check_names(self, names: Iterable[str]) -> None:
        known = [row[0] for row in self._rows("select dataset from datasets order by dataset")[1]]
        for name in names:
            if name not in known:
                raise BurdenError(
                    f'There is no dataset "{name}". {did_you_mean(name, known)}'
                    f"Loaded: {', '.join(known) or 'none'}."
                )
