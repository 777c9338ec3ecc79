"""The command that takes in a file which burden has not seen."""

import sys
from collections.abc import Sequence
from typing import Any

import click

from burden.cli.common import command, printable, say, warehouse


def _ask(question: str, choices: Sequence[str]) -> str:
    if list(choices) == ["yes", "no"]:
        return "yes" if click.confirm(printable(question), default=True, err=True) else "no"
    say("\n".join([question, *(f"  {number}. {each}" for number, each in enumerate(choices, 1))]))
    answer = str(click.prompt("A number, or your own answer" if choices else "Answer", err=True))
    return {str(number): each for number, each in enumerate(choices, 1)}.get(answer, answer)


def _only_one(_: click.Context, __: click.Parameter, columns: tuple[str, ...]) -> str | None:
    """click would keep the last, and lose the others in silence."""
    if len(set(columns)) > 1:
        raise click.BadParameter(
            "takes one column. For several, give each its measure, as in"
            " --set 'columns.deaths = \"B\"' --set 'columns.population = \"C\"'."
        )
    return next(iter(columns), None)


@command
@click.argument("sources", nargs=-1, metavar="SOURCE...")
@click.option("--to", metavar="DIR", help="The dataset. Default: data/ and the source's name.")
@click.option("--country", help="If the file does not say which.")
@click.option("--period", help="Likewise, as in 2021.")
@click.option("--measure", help="Likewise: deaths, cases, prevalence or population.")
@click.option("--cause", help="Likewise, where it is not all causes.")
@click.option("--sheet", "sheets", multiple=True, help="A sheet, or a pattern. May be repeated.")
@click.option(
    "--column",
    callback=_only_one,
    multiple=True,
    help="The column of counts, by its header or letter.",
)
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="LINE",
    help="A line of the [[sources]] entry. May be repeated.",
)
@click.option("--list", "lists", is_flag=True, help="List the named public sources.")
def add(sources: tuple[str, ...], lists: bool, **options: Any) -> None:
    """Put a file in a dataset, with the [[sources]] entry that reads it.

    A SOURCE is a file, a URL or a named public source. This shows how it reads, and asks for what
    it does not say. Without a terminal it names the option instead, and writes nothing.
    """
    if lists:
        from burden.ingest.downloads.public_sources import listing

        click.echo(listing())
        return
    if not sources:
        raise click.UsageError("Name a file, a URL or a public source. --list lists those.")
    with warehouse(shows_progress=False) as own:
        own.add(
            *sources,
            **options,
            show=lambda text: click.echo(printable(text)),
            ask=_ask if sys.stdin.isatty() else None,
        )
