"""Commands that load, check, list and remove datasets."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import click

from burden.cli.common import command, counted, printable, say, warehouse

if TYPE_CHECKING:
    import polars as pl

_ACCOUNT = """
select dataset, outcome, sum(cells), list(distinct "column" order by "column") from file_accounts
where dataset in $datasets and total is not null
group by dataset, outcome order by outcome <> 'stored', outcome"""
_OUTCOMES = {
    "stored": "stored",
    "check": "used as checks",
    "set_aside": "set aside",
    "not_read": "not read",
}


def announce_default(paths: tuple[str, ...]) -> None:
    from burden.core.resources import EXAMPLES, default_data

    if not paths and default_data() == EXAMPLES:
        say("There is no ./data, so using the bundled examples.")
        note_examples_without_data()
    elif not paths:
        say("Using ./data.")


def note_examples_without_data() -> None:
    from burden.api.finding import awaits_data
    from burden.core.resources import EXAMPLES
    from burden.ingest.files.discovery import find_datasets

    for dataset in filter(awaits_data, find_datasets([EXAMPLES])):
        say(
            f"Passing over {dataset.name}, whose data cannot ship: see"
            f" {dataset.path / 'README.md'}."
        )


def shown_even_on_failure(
    work: Callable[[], "pl.DataFrame"], show: Callable[["pl.DataFrame"], None]
) -> None:
    from burden import PartlyFailedError

    try:
        result = work()
    except PartlyFailedError as error:
        show(error.done)
        raise
    show(result)


def _say_account(outcomes: list[tuple[str, int, list[str]]]) -> None:
    from burden.core.phrases import listed

    parts = [
        f"{cells:,} {_OUTCOMES[outcome]}" + f" ({listed(columns)})" * (outcome == "not_read")
        for outcome, cells, columns in outcomes
    ]
    if parts:
        say(f"  Its numbers, labels apart: {', '.join(parts)}.")


def load(paths: tuple[object, ...]) -> None:
    def work() -> "pl.DataFrame":
        with warehouse() as own:
            return own.ingest(*map(str, paths))

    def show(loaded: "pl.DataFrame") -> None:
        if loaded.is_empty():
            return
        with warehouse(shows_progress=False) as own:
            accounts = own.sql(_ACCOUNT, {"datasets": loaded["dataset"].to_list()}).rows()
        for row in loaded.iter_rows(named=True):
            say(
                f"Loaded {row['dataset']}: {counted(row['observations'], 'value')},"
                f" {counted(row['countries'], 'country', 'countries')},"
                f" {counted(row['warnings'], 'warning')}."
            )
            _say_account([each[1:] for each in accounts if each[0] == row["dataset"]])
        if loaded["warnings"].sum():
            say('To read the warnings: burden sql "select * from findings"')

    shown_even_on_failure(work, show)


@command
@click.argument("paths", nargs=-1, metavar="[PATH]...")
def ingest(paths: tuple[str, ...]) -> None:
    """Load datasets and compute their results.

    A PATH is a dataset's folder, a lone data file, or a folder of datasets. Without one: ./data if
    it exists, else the bundled examples. Each dataset loads whole or not at all.
    """
    announce_default(paths)
    load(paths)


@command
@click.argument("paths", nargs=-1, metavar="[PATH]...")
def check(paths: tuple[str, ...]) -> None:
    """Try a load without storing anything, and list how each column is read and what is found."""

    def work() -> "pl.DataFrame":
        with warehouse() as own:
            return own.check(*paths)

    def show(findings: "pl.DataFrame") -> None:
        for (dataset,), own in findings.partition_by("dataset", as_dict=True).items():
            click.echo(printable(f"{dataset} can be loaded."))
            distinct = own.unique(["country", "message"], keep="first", maintain_order=True)
            for row in distinct.iter_rows(named=True):
                variant = row["variant"] if row["variant"] != "base" else None
                scope = "".join(f" {part}" for part in (row["country"], variant) if part)
                click.echo(printable(f"  {row['severity']}{scope}: {row['message']}"))

    announce_default(paths)
    shown_even_on_failure(work, show)


@command
@click.argument("path", default="data/my-study")
@click.option(
    "--template",
    type=click.Choice(
        ["burden", "infant-vaccine", "hpv", "outbreak", "risks", "weekly-deaths", "markov"]
    ),
    default="burden",
    help="The kind of question. Each runs as it is, on made-up figures.",
)
def init(path: str, template: str) -> None:
    """Write a small commented dataset to start from, in PATH (default: data/my-study)."""
    import shutil
    from pathlib import Path

    from burden import BurdenError
    from burden.core.resources import EXAMPLES, WAREHOUSE

    source = (
        EXAMPLES / "xac-hpv-vaccine" if template == "hpv" else WAREHOUSE / "starters" / template
    )
    folder, files = Path(path), sorted({*source.iterdir()} - {source / "README.md"})
    if taken := [file.name for file in files if (folder / file.name).exists()]:
        raise BurdenError(f"{folder} already has {', '.join(taken)}. Name a new folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for file in files:
        shutil.copyfile(file, folder / file.name)
    say(f"Wrote {folder}. Put your figures in it, then run: burden check {folder}")


@command
@click.option("--format", "form", type=click.Choice(["table", "csv", "json"]), default="table")
def status(form: str) -> None:
    """List the datasets that are loaded."""
    from burden.cli.output import print_rows

    with warehouse(shows_progress=False) as own:
        frame = own.status()
    print_rows(frame.columns, frame.rows(), form)


@command
@click.argument("datasets", nargs=-1, required=True, metavar="DATASET...")
@click.option(
    "--vintages", is_flag=True, help="Remove their earlier vintages too, which cannot be rebuilt."
)
def drop(datasets: tuple[str, ...], vintages: bool) -> None:
    """Remove datasets and their results. The files are left alone."""
    with warehouse() as own:
        own.drop(*datasets, vintages=vintages)
    say(f"Dropped {', '.join(datasets)}.")
