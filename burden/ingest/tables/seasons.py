"""Seasons and financial years, such as 2019-20, whose later months lie in their second year."""

import re
from collections.abc import Iterable, Mapping
from itertools import pairwise

import polars as pl

from burden.core.errors import setting
from burden.core.periods import first_year_of, month_named
from burden.ingest.journal import refuse
from burden.ingest.tables.body import Table

_MONTHS = 12


def number_of(part: str) -> int | None:
    """Of a week or a month."""
    found = re.fullmatch(r"\D*(\d\d?)(?:[.,]0)?", part.strip())
    return int(found[1]) if found else month_named(part)


def first_in_turn(parts: Iterable[str]) -> int | None:
    """Where weeks or months run in order through the end of a year, the first of them."""
    numbers = list(dict.fromkeys(filter(None, map(number_of, parts))))
    breaks = [(one, other) for one, other in pairwise(numbers) if other != one + 1]
    is_in_turn = len(breaks) == 1 and breaks[0][0] in (_MONTHS, 52, 53) and breaks[0][1] == 1
    return numbers[0] if is_in_turn else None


def years_of(draft: pl.DataFrame, parts: Mapping[str, pl.Expr], table: Table) -> pl.Expr:
    """The calendar year of each row's week or month. A row with neither has the whole season."""
    starts, unit = (
        table.source.season_starts,
        next((each for each in ("week", "month") if each in parts), None),
    )
    labels = (
        draft.select(
            year=pl.col("period").cast(pl.String),
            part=(parts[unit] if unit else pl.lit(None)).cast(pl.String),
        )
        .drop_nulls("year")
        .unique(maintain_order=True)
    )
    seasons = {
        label: own
        for label in labels["year"].unique(maintain_order=True)
        if (own := first_year_of(label))
    }
    if seasons and parts and not (starts and unit):
        raise refuse(
            table.sheet.label,
            f'has years such as "{next(iter(seasons))}", which span two',
            _remedy(labels, unit),
        )
    if starts is None:
        if unit == "month" and _first_shown(labels):
            message = "has months that run on from December to January under one year"
            ordinary = f" If they are calendar years, set {setting('season_starts', 1)}."
            raise refuse(table.sheet.label, message, _remedy(labels, unit) + ordinary)
        return pl.col("period")
    if unit != "week" and starts > _MONTHS:
        raise refuse(table.sheet.label, "has no weeks", "Make season_starts a month, from 1 to 12.")
    plain = {
        label: int(label[:4])
        for label in labels["year"].unique()
        if re.fullmatch(r"\d{4}(\.0)?", label)
    }
    first = (
        pl.col("period")
        .cast(pl.String)
        .replace_strict(seasons | plain, default=None, return_dtype=pl.Int32)
    )
    numbers = {part: number_of(part) for part in labels["part"].drop_nulls().unique()}
    number = (
        (parts[unit] if unit else pl.lit(None))
        .cast(pl.String)
        .replace_strict(numbers, default=None, return_dtype=pl.Int32)
    )
    whole = (
        pl.format(f"{{}}-{starts:02}/{{}}-{starts - 1:02}", first, first + 1)
        if unit != "week" and starts > 1
        else pl.lit(None)
    )
    return pl.coalesce(
        (first + (number < starts)).cast(pl.String), whole, pl.col("period").cast(pl.String)
    )


def _first_shown(labels: pl.DataFrame) -> int | None:
    firsts = (first_in_turn(own["part"].drop_nulls()) for own in labels.partition_by("year"))
    return next(filter(None, firsts), None)


def _remedy(labels: pl.DataFrame, unit: str | None) -> str:
    if unit is None:
        return "Write each period as a range of months, as in 2019-07/2019-09."
    first = _first_shown(labels)
    how = f"set {setting('season_starts', first)}" if first else "set season_starts to its number"
    return (
        f"For years that start in another {unit} and are named by their first year, {how} in a"
        " [[sources]] entry."
    )
