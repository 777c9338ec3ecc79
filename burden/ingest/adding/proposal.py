"""The entries for each file: only what a known reader lacks, or else a whole description."""

import re
import tomllib
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from pathlib import Path

import polars as pl
from pydantic import ValidationError

from burden.core.countries import is_user_assigned
from burden.core.errors import BurdenError, InputError
from burden.core.foreign_countries import find_country_in_any_language
from burden.core.periods import parse_period
from burden.core.phrases import listed
from burden.core.text import plain
from burden.core.vocabulary import ALL_CAUSES, COUNTS, find_measure
from burden.core.words import is_total
from burden.ingest.adding.arrivals import Arrival
from burden.ingest.adding.trial import Trial, tried
from burden.ingest.files.discovery import DataFile
from burden.ingest.files.opening import Opener, matches
from burden.ingest.files.sheets import Sheet
from burden.ingest.journal import Journal
from burden.ingest.layouts import recognise
from burden.ingest.references.contacts import contacts_header_row
from burden.ingest.references.reference_tables import kind_shown_by
from burden.ingest.references.strategy_tables import strategy_header_row
from burden.ingest.understanding.entry import Entry, Given, Question
from burden.ingest.understanding.titles import line_of
from burden.ingest.understanding.understand import understand
from burden.study.explain import explain
from burden.study.sources import Source

_OF_OPENING = ("encoding", "delimiter", "decimal")
_MOST_CHOICES = 20


class UnansweredError(BurdenError):
    """The files do not say enough, and the user can."""

    def __init__(self, file: str, questions: Sequence[Question]) -> None:
        super().__init__("\n".join([f"{file} was not added.", *map(str, questions)]))
        self.file, self.questions = file, questions


def proposed(arrivals: Sequence[Arrival], given: Given, scratch: Path) -> tuple[list[Entry], Trial]:
    files, journal = [each.to_read for each in arrivals], Journal()
    try:
        source = Source(
            **{key: given.settings[key] for key in _OF_OPENING if key in given.settings}
        )
    except ValidationError as error:
        raise InputError(explain(error, Source)) from None
    opened = Opener([source], scratch, journal).open(files, lambda _: None)
    journal.raise_problems()
    every_sheet = [sheet for each in opened for sheet in each.sheets or []]
    entries, known = [], []
    for arrival in arrivals:
        own = replace(given, settings={**arrival.settings, **given.settings})
        sheets = [
            sheet
            for each in opened
            if each.file.name == arrival.name
            for sheet in each.sheets or []
        ]
        chosen = _chosen(sheets, given.sheets) if given.sheets else sheets
        if (
            not chosen
            or own.settings.get("skip")
            or any(_is_known(sheet, own, every_sheet) for sheet in chosen)
        ):
            named = [
                _entry(arrival.name, sheet, Entry(deepcopy(dict(own.settings))))
                for sheet in (chosen if given.sheets else [None])
            ]
            known += named
            entries += named
        else:
            entries += _described(arrival.name, chosen, own, sheets)
    label = listed([each.name for each in arrivals])
    try:
        return entries, _tried_with_options(files, entries, known, given)
    except InputError as error:
        raise _as_question(label, error) from None


def _chosen(sheets: list[Sheet], patterns: Sequence[str]) -> list[Sheet]:
    names = [sheet.name for sheet in sheets if sheet.name]
    for pattern in patterns:
        if not any(matches(pattern, name) for name in names):
            raise BurdenError(
                f'There is no sheet "{pattern}". The sheets are: {listed(names, 30) or "none"}.'
            )
    return [
        sheet for sheet in sheets if any(matches(pattern, sheet.name or "") for pattern in patterns)
    ]


def _is_known(sheet: Sheet, given: Given, every_sheet: list[Sheet]) -> bool:
    """A reader that refuses a file knows it too, and the trial gives its reason."""
    if given.column or given.settings.keys() & {"columns", "across", "line_list"}:
        return False
    try:
        return bool(
            kind_shown_by(sheet)
            or contacts_header_row(sheet)
            or strategy_header_row(sheet, Source())
            or recognise(sheet, Source(), Journal(), every_sheet)
        )
    except InputError:
        return True


def _entry(file: str, sheet: Sheet | None, entry: Entry) -> Entry:
    # A download is saved under `file`, so an archive's member cannot be named there.
    name = sheet.file if sheet and "url" not in entry.keys else file
    entry.keys = (
        entry.keys | {"file": name} | ({"sheet": sheet.name} if sheet and sheet.name else {})
    )
    if entry.keys.get("rate_per") is False:
        del entry.keys["rate_per"]
    return entry


def _described(file: str, sheets: list[Sheet], given: Given, every: list[Sheet]) -> list[Entry]:
    notes = [
        line_of(cells)
        for sheet in every
        if len(every) > 1 and all(sum(map(bool, cells)) < 3 for cells in sheet.top.values())
        for cells in sheet.top.values()
    ]
    if given.column:
        headed = [each for each in sheets if any(given.column in own for own in each.top.values())]
        sheets = headed or sheets
    found = [(sheet, entry) for sheet in sheets if (entry := understand(sheet, given, notes))]
    if not found:
        raise BurdenError(
            f"{file} was not added: no table of counts by period, place, sex, age or cause was"
            " found"
            " in it. Describe it in a [[sources]] entry, as the manual's page on input shows."
        )
    tables = [
        (sheet, entry)
        for sheet, entry in found
        if entry.keys.keys() & {"across", "value_columns"} or len(entry.get("columns")) > 1
    ]
    found = tables or found
    shapes = {repr([entry.get("columns"), entry.get("across")]) for _, entry in found}
    labels = {repr(entry.get("constants")) for _, entry in found}
    has_own_labels = all(
        entry.get("columns").keys() & {"year", "period", "location", "country"}
        for _, entry in found
    )
    if (
        len(every) > 1
        and not given.sheets
        and all(sheet.name for sheet, _ in found)
        and (len(shapes) > 1 or (len(labels) < len(found) and not has_own_labels))
    ):
        names = [sheet.name or "" for sheet, _ in found][:_MOST_CHOICES]
        raise UnansweredError(
            file,
            [
                Question(
                    "Which sheet is wanted? A pattern such as 'Deaths*' takes several.",
                    "--sheet",
                    names,
                )
            ],
        )
    for sheet, entry in found:
        if entry.questions:
            raise UnansweredError(sheet.label, entry.questions)
    return [_entry(file, sheet, entry) for sheet, entry in found]


def _tried_with_options(
    files: list[DataFile], entries: list[Entry], known: list[Entry], given: Given
) -> Trial:
    """A known reader gets an option as a constant only where the file does not say it."""
    try:
        trial = tried(files, entries)
        lacking = [
            name for name in given.constants if name == "cause" and _causes(trial) == {ALL_CAUSES}
        ]
    except InputError as error:
        said = str(error)
        if known and (choice := _chosen_by_option(error, given)):
            for entry in known:
                entry.set(*choice)
            return _checked(tried(files, entries), given)
        lacking = [
            name
            for name in given.constants
            if f"constants.{name}" in said or (name == "country" and "not a country" in said)
        ]
        if not (known and lacking):
            raise
        lacking += ["cause"] * ("cause" in given.constants)
    if known and lacking:
        for entry in known:
            for name in lacking:
                entry.set(["constants", name], given.constants[name])
        rest = {name: label for name, label in given.constants.items() if name not in lacking}
        return _tried_with_options(files, entries, known, replace(given, constants=rest))
    if "country" in given.constants and _is_of_one_group(trial):
        for entry in known:
            entry.set(["constants", "location"], "all", "--country takes them for the nation")
        trial = tried(files, entries)
    return _checked(trial, given)


def _chosen_by_option(error: InputError, given: Given) -> tuple[list[str], str] | None:
    """--country may give the world a code, and --period may choose one of many life tables."""
    code, period = given.constants.get("country", ""), given.constants.get("period")
    for line in _advised(error):
        if line.startswith("values.country") and is_user_assigned(code):
            return ["values", "country", *tomllib.loads(line)["values"]["country"]], code
        if line.startswith("keep.Year") and period:
            return ["keep", "Year"], period
    return None


def _is_of_one_group(trial: Trial) -> bool:
    is_part = any(each.entry == "part_of_people" for each in trial.findings)
    return is_part and trial.rows["location"].n_unique() == 1


def _advised(error: InputError) -> list[str]:
    lines = re.findall(r"`([^`]+ = [^`]+)`", error.problems[0].remedy)
    return [line for line in lines if not line.startswith("skip")]


def _causes(trial: Trial) -> set[str]:
    return (
        set(trial.rows.filter(pl.col("measure").is_in(COUNTS))["cause"])
        if trial.rows.height
        else set()
    )


def _checked(trial: Trial, given: Given) -> Trial:
    """An option is never ignored, and never overrules the file."""
    for name, label in given.constants.items() if trial.rows.height else ():
        found = _causes(trial) if name == "cause" else set(trial.rows[name].cast(pl.String))
        wanted = {
            "country": find_country_in_any_language(label),
            "measure": find_measure(label),
        }.get(name) or label
        if name == "period":
            period = parse_period(label)
            is_within = trial.rows["period_end"] >= period.start
            is_within &= trial.rows["period_start"] <= period.end
            if is_within.all():
                continue
        if name == "cause" and is_total(label, "cause"):
            wanted = ALL_CAUSES
        others = sorted(each for each in found if plain(each) != plain(wanted))
        if others and not (name == "measure" and wanted in found):
            raise BurdenError(
                f"Nothing was added. --{name} says {label}, but the file itself gives"
                f" {listed(others)}."
                f" Leave --{name} out; to take only some rows, use --set 'keep.COLUMN = \"LABEL\"'."
            )
    return trial


def _as_question(label: str, error: InputError) -> BurdenError:
    """What a remedy offers for study.toml, `add` offers as an option."""
    first = error.problems[0]
    if fields := [
        name
        for name in ("country", "period", "measure", "cause")
        if f"constants.{name}" in first.remedy
    ]:
        fault = replace(first, remedy="")
        return UnansweredError(label, [Question(str(fault), f"--{name}") for name in fields])
    if choices := _advised(error):
        return UnansweredError(label, [Question(str(first), "--set", choices)])
    return BurdenError(
        f"{label} was not added. Give any setting that is named here with --set.\n{error}"
    )
