"""Loads and drops datasets, each whole or not at all, and keeps their borrowers' results true."""

from collections.abc import Callable, Iterable, Sequence

import duckdb
import polars as pl

from burden.analyses.published import refresh_published
from burden.analyses.study import analyse
from burden.core.errors import BurdenError, InputError, MissingInputError, shows_damage
from burden.core.findings import finding
from burden.core.progress import Pace, prefixed
from burden.ingest.accounts.wording import account_findings
from burden.ingest.files.discovery import Dataset
from burden.ingest.storing import store_dataset
from burden.store.connection import Connection
from burden.store.datasets import borrowers, clear_dataset, shared_inputs

_STATUS = """
select dataset, title, observations,
    (select count(*) from files where files.dataset = datasets.dataset and is_current) as files,
    (select count(distinct country) from (
        select dataset, country from stored_series
        union all select study, country from stored_countries
    ) as own where own.dataset = datasets.dataset) as countries,
    (select count(distinct (country, message)) from findings
        where findings.dataset = datasets.dataset and severity = 'warning') as warnings,
    loaded_at
from datasets where dataset in $names order by dataset"""
_LAYOUTS = """
select dataset, concat_ws(', sheet ', member, sheet), layout
from stored_tables where dataset in $names"""


def status_of(db: Connection, names: list[str]) -> pl.DataFrame:
    return db.frame(_STATUS, names=names)


def findings_and_accounts(db: Connection, names: list[str]) -> pl.DataFrame:
    found = db.frame("from findings where dataset in $names", names=names)
    layouts = [
        finding("layout", sheet=sheet, layout=layout).as_row() | {"dataset": dataset}
        for dataset, sheet, layout in db.rows(_LAYOUTS, names=names)
    ]
    accounts = [
        each.as_row() | {"dataset": name}
        for name in names
        for each in account_findings(
            db.frame("from stored_accounts where dataset = $name", name=name)
        )
    ]
    return pl.concat([pl.DataFrame(layouts + accounts, found.schema), found]).sort(
        "dataset", maintain_order=True
    )


def load_datasets(
    db: Connection, datasets: Iterable[Dataset], progress: Callable[[str], None]
) -> tuple[list[str], dict[str, Exception]]:
    """The names of those that loaded, and why each of the others did not."""
    loaded: list[str] = []
    failures: dict[str, Exception] = {}
    waiting = list(datasets)
    while waiting:
        before, again = len(loaded), []
        pace = Pace(len(waiting))
        for number, dataset in enumerate(waiting):
            among = f"dataset {number + 1} of {len(waiting)}{pace.left(number)}; " * (
                len(waiting) > 1
            )
            try:
                _load(db, dataset, prefixed(progress, among))
            except (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException):
                raise
            except Exception as error:
                if shows_damage(error):
                    raise
                # Even a fault of our own in one dataset must not cost the others their load.
                failures[dataset.name] = error
                again += [dataset] if isinstance(error, MissingInputError) else []
            else:
                loaded.append(dataset.name)
                failures.pop(dataset.name, None)
        # What one dataset lacked, a later one may have brought.
        waiting = again if len(loaded) > before else []
    if loaded:
        refresh_published(db)
    return loaded, failures


def _load(db: Connection, dataset: Dataset, progress: Callable[[str], None]) -> None:
    with db.transaction():
        lent = shared_inputs(db, dataset.name)
        store_dataset(db, dataset, progress)
        analyse(db, dataset.name, progress)
        lent |= shared_inputs(db, dataset.name)
        _analyse_borrowers(db, lent, {dataset.name}, progress)


def drop_datasets(db: Connection, names: Sequence[str], progress: Callable[[str], None]) -> None:
    with db.transaction():
        lent = {offer for name in names for offer in shared_inputs(db, name)}
        for name in names:
            clear_dataset(db, name)
        _analyse_borrowers(db, lent, set(names), progress)
    refresh_published(db)


def _analyse_borrowers(
    db: Connection, lent: set[tuple[str, str]], done: set[str], progress: Callable[[str], None]
) -> None:
    for name in borrowers(db, lent):
        if name in done:
            continue
        tables = {offer for offer in shared_inputs(db, name) if offer[0] == "national_life_table"}
        try:
            analyse(db, name, progress)
        except InputError as error:
            raise BurdenError(
                f'The study "{name}" borrows from it, and would then fail. Mend or drop that study '
                f"first.\n{error}"
            ) from None
        # A life table rests on population, so a new population reaches the table's borrowers too.
        tables |= {offer for offer in shared_inputs(db, name) if offer[0] == "national_life_table"}
        _analyse_borrowers(db, tables, done | {name}, progress)
