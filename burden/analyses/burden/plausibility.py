"""Findings on a study's parameters. Those on its results are the queries in sql/checks."""

import re

import numpy as np
import polars as pl

from burden.analyses.scope import Scope, study_fault
from burden.core.ages import ALL_AGES, OPEN, Band
from burden.core.phrases import listed
from burden.methods.burden.model import BurdenModel, state_shares
from burden.methods.counts.ages import Ages
from burden.methods.counts.cells import extent, union
from burden.study.burden import State
from burden.study.quantities import Quantity
from burden.study.sets import BASE_CASE

_ACUTE = re.compile(
    r"(?i)acute|episode|isolation|quarantine|hospital|intensive|\bicu\b|critical|fever|flu\b"
    r"|influenza|covid|diarrh|pneumonia|malaria|dengue|measles|cholera"
)
_CHRONIC = re.compile(r"(?i)chronic|long|post|sequel|permanent|lasting|neuro")
_GRADED = re.compile(r"(?i)mild|moderate|severe")
_SHARE_ROUNDING = 0.005


def check_parameters(scope: Scope, series: pl.DataFrame, model: BurdenModel) -> None:
    if not any(each.varies for each in scope.settings.burden.quantities()) and not model.state_sets:
        return
    kinds = ["measure", "sex", "age_start", "age_end", "states", "country", "cause"]
    rows = model.rows.join(series.select("series_id", "country", "cause"), on="series_id")
    rows = rows.filter(pl.col("value") > 0).unique(kinds).sort(kinds)
    for (country,), own in rows.partition_by("country", as_dict=True).items():
        _check_by_age(scope, own, model, str(country))
        for (number, measure), ill in own.partition_by("states", "measure", as_dict=True).items():
            if number >= 0:
                states = model.state_sets[number]
                _check_shares(scope, states, Ages(ill), str(country))
                if measure == "cases":
                    _check_durations(scope, states, Ages(ill), model, str(country))


def check_applies(
    scope: Scope, quantity: Quantity, rows: pl.DataFrame, country: str, if_cut: str | None = None
) -> None:
    """A number that varies with age or sex needs rows that tell them apart.

    `if_cut` is the finding for a caller that does not average it over a row's years of age.
    """
    check_sexes_apart(quantity, rows, country)
    for sex, own in quantity.sexes.items():
        check_applies(scope, own, rows.filter(sex=sex), country, if_cut)
    for named in quantity.inputs.values():
        check_applies(scope, named, rows, country, if_cut)
    if quantity.by_age:
        _check_ages_covered(scope, quantity, rows, country, if_cut)


def check_sexes_apart(quantity: Quantity, rows: pl.DataFrame, country: str) -> None:
    for part in quantity.parts():
        if part.sexes and (rows["sex"] == "both").any():
            raise study_fault(
                part.key,
                f"differs by sex, but some counts of {country} are for both sexes together",
                "Give the counts by sex, or give one value for both.",
            )


def bands_cut(quantity: Quantity, rows: pl.DataFrame) -> list[Band]:
    """Those within which it changes."""
    edges = {edge for band in quantity.bands() for edge in band}
    bands = _bands(rows) if edges else []
    return [band for band in bands if any(band.start < edge < band.end for edge in edges)]


def _bands(rows: pl.DataFrame) -> list[Band]:
    return sorted(set(map(Band, rows["age_start"].to_list(), rows["age_end"].to_list())))


def _check_ages_covered(
    scope: Scope, quantity: Quantity, rows: pl.DataFrame, country: str, if_cut: str | None
) -> None:
    """An age that by_age leaves out must not pass as zero."""
    covered = union(("male", band) for band, _ in quantity.by_age)
    if lacking := [band for band in _bands(rows) if extent(("male", band)) & ~covered]:
        raise study_fault(
            f"{quantity.key}.by_age",
            f"does not cover ages {listed([str(band) for band in lacking])} of {country}",
            "Add them, with 0 if that is what you mean.",
        )
    if cut := bands_cut(quantity, rows):
        if ALL_AGES in cut:
            raise study_fault(
                f"{quantity.key}.by_age",
                f"cannot apply to counts of {country} that have no ages",
                "Give them by age, set fill.age_pattern, or give one value for all ages.",
            )
        scope.note(
            if_cut or "by_age_averaged" + ".open" * any(band.end == OPEN for band in cut),
            country,
            parameter=quantity.key,
            bands=[str(band) for band in cut],
        )


def _check_by_age(scope: Scope, rows: pl.DataFrame, model: BurdenModel, country: str) -> None:
    for quantity in scope.settings.burden.quantities():
        if not quantity.varies:
            continue
        name = quantity.key.split(".")[1]
        if name == "states":
            numbers = [
                number
                for number, states in enumerate(model.state_sets)
                if any(quantity is each for state in states.values() for each in state.quantities())
            ]
            applies = pl.col("states").is_in(numbers)
        elif name == "deaths":
            applies = pl.col("mortality") | pl.col("case_fatality")
        elif name in rows.columns:
            applies = pl.col(name)
        else:
            applies = (pl.col("measure") == "deaths") != (name == "cases_multiplier")
        check_applies(scope, quantity, rows.filter(applies), country)


def _check_shares(scope: Scope, states: dict[str, State], cells: Ages, country: str) -> None:
    shares = state_shares(states, cells, BASE_CASE)
    exclusive = [name for name, state in states.items() if not state.follows]
    total = np.asarray(sum(shares[name] for name in exclusive)).ravel()
    worst = total[np.abs(total - 1).argmax()]
    if abs(worst - 1) > _SHARE_ROUNDING:
        scope.note(
            "shares_not_one" if worst > 1 else "shares_not_one.under",
            country,
            states=exclusive,
            total=worst,
        )


def _is_acute(name: str, state: State, cause: str, years: float) -> bool:
    if state.acute is not None:
        return state.acute
    words = f"{name} {cause}".replace("_", " ")
    sounds_acute = _ACUTE.search(words) or (years >= 2 and _GRADED.search(name))
    return bool(sounds_acute) and not _CHRONIC.search(words)


def _check_durations(
    scope: Scope, states: dict[str, State], cells: Ages, model: BurdenModel, country: str
) -> None:
    age = model.lives.typical_age(cells, BASE_CASE)
    years_left = model.lives.years_left(age, cells, BASE_CASE)
    acute, outlasting = [], []
    for name, state in states.items():
        if isinstance(duration := state.duration, Quantity):
            years = cells.values(duration, BASE_CASE)
            described = f"{name} ({duration.by_sex()[0].shown(years.max())})"
            if years.max() >= 1 and _is_acute(name, state, cells.frame["cause"][0], years.max()):
                acute.append(described)
            elif ((years > years_left) & (years > 1)).any():
                outlasting.append(described)
    if acute:
        scope.note("acute_state_lasts_years", country, states=acute)
    if outlasting:
        scope.note("duration_outlasts_life", country, states=outlasting)
