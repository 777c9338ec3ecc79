"""Commands that write reports."""

from collections.abc import Callable
from typing import Any

import click

from burden.cli.common import Function, command, warehouse
from burden.cli.data import load, note_examples_without_data

_FORMATS = ("pdf", "html", "xlsx", "figures")


def _formats(
    context: click.Context, parameter: click.Parameter, values: tuple[str, ...]
) -> list[str]:
    formats = [name.strip().lower() for value in values for name in value.split(",")]
    for name in formats:
        if name not in _FORMATS:
            raise click.BadParameter(f'"{name}" is not one of {", ".join(_FORMATS)}.')
    return formats


_OUT = click.option("--out", default="out", metavar="DIR", help="Where to write. Default: ./out.")
_OPTIONS: list[Callable[[Any], Any]] = [
    _OUT,
    click.option(
        "--format",
        "formats",
        multiple=True,
        default=["pdf"],
        metavar="LIST",
        callback=_formats,
        help="Any of pdf,html,xlsx,figures. Default: pdf.",
    ),
    click.option(
        "--jobs",
        type=click.IntRange(min=0),
        default=0,
        metavar="N",
        help="Processes to render in. Default: one per core, for four or more reports.",
    ),
    click.option("--scheduler", metavar="tcp://HOST:PORT", help="Render on a Dask cluster."),
    click.option(
        "--style", metavar="FILE", help="A TOML file of the options below. Flags win over it."
    ),
    click.option("--organisation", metavar="NAME", help="Printed on every page."),
    click.option("--logo", metavar="FILE", help="A PNG, JPEG or SVG for the first page."),
    click.option("--accent", metavar="COLOUR", help="As in '#1b5e7b'."),
    click.option("--paper", type=click.Choice(["a4", "letter"], case_sensitive=False)),
    click.option("--language", metavar="CODE", help="en, or the model-translated fr, es or pt."),
    click.option("--locale", metavar="CODE", help="How numbers are written, as in pl or en-IN."),
    click.option(
        "--study", "studies", multiple=True, metavar="NAME", help="Only this study. Repeatable."
    ),
    click.option(
        "--chapters",
        metavar="LIST",
        help="all, or any of burden,causes,drivers,risks,excess,economics,findings,methods,"
        "checklists,details,sources. The default leaves the last two out of a PDF.",
    ),
    click.option("--brief", is_flag=True, default=None, help="Two pages at most."),
    click.option("--templates", metavar="DIR", help="Files here replace ours of the same name."),
    click.option("--pdfa", is_flag=True, default=None, help="Write PDF/A-3, for archives."),
    click.option(
        "--suppress-below",
        type=click.IntRange(min=2),
        metavar="N",
        help="Withhold counts under N, and round the rest to multiples of N.",
    ),
]


def report_options(function: Function) -> Function:
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


def given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value not in (None, ())}


def _write(**arguments: Any) -> None:
    from burden import PartlyFailedError

    files = []
    try:
        with warehouse() as own:
            files = own.report(**arguments)
    except PartlyFailedError as error:
        files = error.done
        raise
    finally:
        for file in files:
            click.echo(file)


@command
@click.option(
    "--country", "countries", multiple=True, metavar="CODE", help="A code or name. Repeatable."
)
@click.option("--all", "is_all", is_flag=True, help="Every country that has results.")
@click.option("--compare", metavar="A,B,...", help="One report that compares these countries.")
@click.option(
    "--location",
    "locations",
    multiple=True,
    metavar="NAME",
    help="A region's own report, or all for each region's. Repeatable.",
)
@report_options
def report(
    countries: tuple[str, ...],
    is_all: bool,
    compare: str | None,
    locations: tuple[str, ...],
    **options: Any,
) -> None:
    """Write country reports, as DIR/BGD.pdf."""
    if sum(map(bool, (countries, is_all, compare))) > 1 or (compare and locations):
        raise click.UsageError(
            "Use only one of --country, --all and --compare; --location goes with the first two."
        )
    if not (countries or is_all or compare or locations):
        raise click.UsageError("Name a --country, or use --all or --compare.")
    named = compare.split(",") if compare else list(countries) or None
    _write(countries=named, compare=bool(compare), locations=locations, **given(options))


@command
@_OUT
def demo(out: str) -> None:
    """Load the bundled examples, and write their reports."""
    from burden.api.finding import datasets_at
    from burden.core.resources import EXAMPLES

    note_examples_without_data()
    load((EXAMPLES,))
    with warehouse(shows_progress=False) as own:
        names = [dataset.name for dataset in datasets_at([EXAMPLES])]
        found = own.sql(
            "select distinct country from countries where study in $names order by country",
            {"names": names},
        )
    _write(countries=found["country"].to_list(), out=out, jobs=0)
