"""Understands files, shows how they read, and only then puts them in a dataset."""

import shlex
import tempfile
import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import polars as pl

from burden.core.countries import parse_country
from burden.core.errors import BurdenError, LabelError, quote
from burden.core.foreign_countries import find_country_in_any_language
from burden.core.periods import parse_period
from burden.core.phrases import listed
from burden.core.vocabulary import STUDY_FILE, parse_measure
from burden.ingest.adding.arrivals import Arrival, downloaded, is_url, named, sampled
from burden.ingest.adding.plausible_sizes import doubts_of_size, question_of_size
from burden.ingest.adding.preview import preview
from burden.ingest.adding.proposal import UnansweredError, proposed
from burden.ingest.adding.trial import Trial
from burden.ingest.adding.writing import write
from burden.ingest.files.discovery import is_passed_over, stem_of
from burden.ingest.understanding.entry import Entry, Given

Ask = Callable[[str, Sequence[str]], str]
_PARSERS: dict[str, Callable[[str], str]] = {
    "country": lambda label: find_country_in_any_language(label) or parse_country(label),
    "period": lambda label: parse_period(label).label,
    "measure": parse_measure,
    "cause": str.strip,
}


def add_sources(
    sources: Sequence[str],
    to: Path | None,
    answers: Sequence[tuple[str, str]],
    show: Callable[[str], None],
    ask: Ask | None,
) -> pl.DataFrame:
    """`answers` are pairs of an option, such as "--country", and its value."""
    if not sources:
        raise BurdenError("Name a file, a URL or a public source. `burden add --list` lists those.")
    given = Given()
    for option, answer in answers:
        given = _answered(given, option, answer)
    with tempfile.TemporaryDirectory(prefix="burden-") as name:
        scratch = Path(name)
        arrivals = [each for source in sources for each in _arrivals(source, given, scratch)]
        if len({each.name for each in arrivals}) < len(arrivals):
            raise BurdenError("Two of the files have the same name. Rename one.")
        folder = to or _default_folder(sources[0], arrivals[0])
        data = [each for each in arrivals if not is_passed_over(each.name)]
        entries, trial = _settled(data, given, scratch, ask)
        show(preview(trial))
        if any(each.sample for each in data):
            show("\nThis is from the start of the file only. `burden check` reads all of it.")
        for doubt in doubts_of_size(trial):
            measure = "population" if doubt.entry.endswith("population") else "deaths"
            show(f"\nCheck the {measure}: {doubt.message}")
        if ask and ask(f"Add this to {folder}?", ["yes", "no"]) != "yes":
            raise BurdenError("Nothing was added.")
        write(folder, arrivals, entries)
    show(
        "\n".join(
            [
                f"\n{folder / STUDY_FILE} now has:\n",
                *map(str, entries),
                f"To load it: burden ingest {shlex.quote(str(folder))}",
            ]
        )
    )
    return trial.accounts.rename({"header": "column"}, strict=False)


def _settled(
    arrivals: list[Arrival], given: Given, scratch: Path, ask: Ask | None
) -> tuple[list[Entry], Trial]:
    while True:
        try:
            entries, trial = proposed(arrivals, given, scratch)
            if question := question_of_size(entries, trial, given):
                raise UnansweredError(listed([each.name for each in arrivals]), [question])
            return entries, trial
        except UnansweredError as error:
            before = given
            for question in error.questions if ask else ():
                assert ask
                given = _answered(
                    given, question.option, ask(f"{error.file}: {question.text}", question.choices)
                )
            if given == before:
                raise


def _answered(given: Given, option: str, answer: str) -> Given:
    name = option.removeprefix("--")
    if name == "sheet":
        return replace(given, sheets=[*given.sheets, answer])
    if name == "column":
        return replace(given, column=answer)
    try:
        if name == "set":
            return replace(given, settings=_merged(given.settings, tomllib.loads(answer)))
        return replace(given, constants={**given.constants, name: _PARSERS[name](answer)})
    except LabelError as error:
        raise BurdenError(f"{option}: {quote(answer)} {error}") from None
    except tomllib.TOMLDecodeError as error:
        raise BurdenError(
            f"--set: {quote(answer)} is not a line of TOML ({error}). Write it as in 'keep.sex ="
            ' "F"\'.'
        ) from None


def _merged(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    both = [key for key in old if isinstance(old[key], dict) and isinstance(new.get(key), dict)]
    return {**old, **new, **{key: _merged(old[key], new[key]) for key in both}}


def _arrivals(source: str, given: Given, scratch: Path) -> list[Arrival]:
    path = Path(source)
    if is_url(source):
        return [downloaded(source, given.settings, scratch)]
    if not path.is_file():
        return named(source, given.constants.get("country"), given.settings, scratch)
    if is_passed_over(path.name) or path.name.casefold() == STUDY_FILE:
        raise BurdenError(
            f"{source} has the name of a note, a script or a hidden file, which a dataset passes"
            " over. Rename it."
        )
    return [sampled(Arrival(path.name, path), scratch)]


def _default_folder(source: str, arrival: Arrival) -> Path:
    """A file that already lies in a dataset under ./data stays there."""
    parent = arrival.path.resolve().parent
    if parent.parent == Path("data").resolve():
        return Path("data") / parent.name
    is_named = not (is_url(source) or Path(source).is_file())
    return Path("data") / (source if is_named else stem_of(Path(arrival.name)))
