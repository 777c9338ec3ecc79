"""A nation's totals, against its size. One that is far off is in thousands, or is of a part."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from burden.core.ages import OPEN
from burden.core.countries import country_name, sizes_in_2020
from burden.core.findings import Row
from burden.core.frames import sex_years
from burden.core.periods import NEARLY_A_YEAR
from burden.core.phrases import amount
from burden.core.vocabulary import ALL_CAUSES
from burden.ingest.adding.trial import Trial
from burden.ingest.understanding.entry import Entry, Given, Question, toml_line
from burden.methods.counts.series import middle_year

# Of the population in 2020. No country has grown or shrunk past these since 1950.
_PLAUSIBLE = (0.05, 2.5)
_SINCE_2000 = (0.5, 1.6)
# Of the same. Only the young migrant populations of the Gulf have fewer.
_DEATHS = (0.002, 0.05)


class Doubt(NamedTuple):
    sentence: str
    # What the values should be multiplied by, if that would mend them.
    scale: float | None = None


def question_of_size(entries: Sequence[Entry], trial: Trial, given: Given) -> Question | None:
    """Only where the file offers an explanation: other units, or the name of a smaller place."""
    doubt = implausible_population(trial.rows) or implausible_deaths(trial.rows)
    if not doubt:
        return None
    settings = given.settings
    if doubt.scale and not settings.keys() & {"scale", "population_scale"}:
        key = "scale" if (trial.rows["measure"] == "population").all() else "population_scale"
        now = max(each.keys.get(key, each.keys.get("scale", 1)) for each in entries)
        choices = [toml_line([key], each) for each in (doubt.scale * now, now)]
        return Question(
            f"{doubt.sentence} Is it in other units, such as thousands?", "--set", choices
        )
    if "location" in {*settings.get("values", {}), *settings.get("constants", {})}:
        return None
    sums = [each.values["name"] for each in trial.findings if each.entry == "total_of_regions"]
    names = [name for each in entries for name in each.lone_names]
    places = set(trial.rows["location"]) - set(trial.rows["country"])
    if sums:
        choices = [
            toml_line(["parts"], sums[:1]),
            toml_line(["values", "location", sums[0]], "all"),
        ]
    elif names and not places:
        choices = [toml_line(["constants", "location"], each) for each in (*names, "all")]
    else:
        return None
    return Question(f"{doubt.sentence} Is it of one place, or of the nation?", "--set", choices)


def implausible_population(rows: pl.DataFrame) -> Doubt | None:
    typical = _typical(rows, "population", pl.col("period_end"))
    if not typical:
        return None
    low, high = _SINCE_2000 if typical["year"] >= 2000 else _PLAUSIBLE
    if max(low / 2, _PLAUSIBLE[0]) <= typical["ratio"] <= _PLAUSIBLE[1]:
        return None
    scales = (each for each in (1000, 1_000_000, 0.001) if low <= each * typical["ratio"] <= high)
    return Doubt(
        f"It gives {country_name(typical['country'])} {amount(typical['value'])} people, which is"
        " far from its size.",
        next(scales, None),
    )


def implausible_deaths(rows: pl.DataFrame) -> Doubt | None:
    typical = _typical(rows, "deaths", middle_year())
    if not typical or typical["year"] < 2000 or _DEATHS[0] <= typical["ratio"] <= _DEATHS[1]:
        return None
    return Doubt(
        f"It gives all of {country_name(typical['country'])} {amount(typical['value'])} deaths"
        f" from all causes in {typical['year']}, or {1000 * typical['ratio']:.2g} for each 1,000"
        " people, where 5 to 15 is usual. If it is of one place, cause or age, say so in its entry,"
        " under constants."
    )


def _typical(rows: pl.DataFrame, measure: str, when: pl.Expr) -> Row | None:
    """The middle one of the countries' totals for everyone, each in its year nearest to 2020."""
    if rows.is_empty():
        return None
    own = rows.filter(pl.col("location") == pl.col("country"), measure=measure, cause=ALL_CAUSES)
    is_flow = measure == "deaths"
    years = pl.col("period_years") if is_flow else pl.lit(1)
    totals = (
        own.group_by("country", when=when)
        .agg(
            pl.sum("value"),
            year=middle_year().first(),
            years=(sex_years() * years).sum() / (2 * OPEN),
        )
        .filter(
            pl.col("years") > (NEARLY_A_YEAR if is_flow else 0.999),
            pl.col("year") >= 1950,
            pl.col("value") > 0,
        )
        .sort((pl.col("year") - 2020).abs())
        .unique("country", keep="first")
    )
    size = pl.col("country").replace_strict(sizes_in_2020(), default=None, return_dtype=pl.Float64)
    ratios = totals.with_columns(ratio=pl.col("value") / pl.col("years") / size).drop_nulls("ratio")
    return ratios.sort("ratio").row(ratios.height // 2, named=True) if ratios.height else None
