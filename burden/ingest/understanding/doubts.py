"""Roles that the evidence suggests but does not settle, and which are therefore asked about."""

import re

import polars as pl

from burden.core.text import spaced
from burden.core.vocabulary import find_measure
from burden.ingest.understanding.entry import toml_line
from burden.ingest.understanding.kinds import hints_in
from burden.ingest.understanding.labels import (
    is_preferred,
)
from burden.ingest.understanding.lookalikes import holds_numbers, is_time_series
from burden.ingest.understanding.outline import Outline
from burden.ingest.understanding.roles import Roles, as_list
from burden.ingest.understanding.titles import Titles

_MOST_PAIRS_PER_LABEL = 1.2


def doubt_rivals(roles: Roles, kinds: dict[int, str | None], pinned: dict[str, int]) -> None:
    """A person has several dates, places and causes. Districts within provinces are no rivals."""
    outline = roles.outline
    for name, at in roles.fields.items():
        if name in pinned or name not in ("period", "year", "location", "cause", "age"):
            continue
        rivals = [
            roles.name(other)
            for other, kind in kinds.items()
            if kind == name and _is_a_rival(outline, name, at, other)
        ]
        if rivals:
            choices = [toml_line(["columns", name], each) for each in (roles.name(at), *rivals)]
            roles.entry.ask(f"Several columns could give the {name}. Which?", "--set", choices)


def doubt_repeated_people(roles: Roles) -> None:
    """A list may have a row for each symptom or visit, under one person's number."""
    outline, fields = roles.outline, [str(at) for at in roles.fields.values()]
    ignored = set(map(roles.position, as_list(roles.entry.get("ignore"))))
    for at in outline.labels.keys() - {*roles.fields.values(), *ignored} if len(fields) > 1 else ():
        header = "".join(outline.headers(at)[:1])
        if not re.search(r"(?i)^id|(?<![a-z])id$", spaced(header)) or "age" not in roles.fields:
            continue
        rows = outline.body.drop_nulls(str(at))
        people = rows[str(at)].n_unique()
        if people == rows.select(str(at), *fields).n_unique() < rows.height:
            roles.entry.ask(
                f'Its {rows.height:,} rows have only {people:,} numbers under "{roles.name(at)}".'
                " Remove the rows that repeat a person. Or are they different people?",
                "--set",
                [toml_line(["ignore"], [*as_list(roles.entry.get("ignore")), roles.name(at)])],
            )


def _is_a_rival(outline: Outline, field: str, chosen: int, other: int) -> bool:
    if _is_fuller(outline, other, chosen):
        return True
    has_as_good_a_header = is_preferred(outline, other, field) >= is_preferred(
        outline, chosen, field
    )
    differs = _cross(outline.body, chosen, other) or _is_fuller(outline, chosen, other)
    return has_as_good_a_header and differs


def _is_fuller(outline: Outline, one: int, other: int) -> bool:
    """As the dates of onset are, beside those of death."""
    return outline.body[str(one)].count() > 2 * outline.body[str(other)].count()


def _cross(body: pl.DataFrame, one: int, other: int) -> bool:
    """Neither column settles the other, even allowing for a few slips and namesakes."""
    pairs = body.select(first=str(one), second=str(other)).drop_nulls().unique()
    return pairs.height > _MOST_PAIRS_PER_LABEL * max(each.n_unique() for each in pairs)


def doubt_the_measure(roles: Roles, pinned: set[int]) -> None:
    """In a file of deaths, "cases" may be cases of death. So neither title nor header wins."""
    outline, labels = roles.outline, roles.counts.labels
    headed = {own["measure"] for own in labels.values() if "measure" in own}
    headed = headed - {"population"} or headed
    if len(headed) != 1 or roles.counts.across or "measure" in roles.fields:
        return
    [measure] = headed
    columns = [at for at, own in labels.items() if own.get("measure") == measure]
    if pinned & set(columns) or roles.name(columns[0]) in roles.entry.get("value_columns"):
        return
    subjects = Titles(roles.title_texts()).subjects()
    # A title may speak of another column, and a subtitle of the people among whom it counts.
    explained = {
        hint
        for at, kind in roles.kinds.items()
        if kind == "number"
        for hint in hints_in(*outline.own_headers(at))
    }
    explained |= {"population"} if any(measure in own for own in subjects.values()) else set()
    rivals = {
        other: text
        for text, own in subjects.items()
        if measure not in own
        for other in sorted(own - explained)
    }
    given = find_measure(roles.given.constants.get("measure", ""))
    if given and given in rivals:
        for at in columns:
            labels[at]["measure"] = given
    elif rivals and not given:
        title, name = next(iter(rivals.values())), roles.name(columns[0])
        question = f'It says "{title[:60]}", but its counts are headed "{name}". What are they?'
        roles.entry.ask(question, "--measure", [*rivals, measure])


def doubt_ages_in_a_series(roles: Roles) -> None:
    """With one row for each period, numbers that vary are hardly the ages of all its counts."""
    outline, at = roles.outline, roles.fields.get("age")
    if (
        at is not None
        and len(outline.labels[at]) > 1
        and holds_numbers(outline, at)
        and is_time_series(outline, roles.fields)
    ):
        name = roles.name(at)
        roles.entry.ask(
            f'It has one row for each period. Is "{name}" the age of all whom a row counts?',
            "--set",
            [toml_line(["ignore"], [name]), toml_line(["columns", "age"], name)],
        )
