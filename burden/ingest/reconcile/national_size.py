"""A nation's totals, against its size. One that is far off is in other units, or is of a part."""

import polars as pl

from burden.core.countries import usual_sizes
from burden.core.findings import Finding, per_country
from burden.core.frames import PLACE
from burden.core.vocabulary import ALL_CAUSES
from burden.methods.counts.series import middle_year

# Of the population in 2020. No country has grown or shrunk past these since 1950.
PLAUSIBLE_PEOPLE = (0.05, 2.5)
_FEWEST_PEOPLE_SINCE_2000, _MOST_PEOPLE_IN_REGIONS = 0.25, 1.6
# Of the deaths in 2019, in the years around it. An epidemic's weeks or years can have more.
_YEARS = (2000, 2030)
_DEATHS = (0.45, 1.8)
_MOST_IN_ANY_YEAR = 4.5
# A table that reaches from the one age to the other has most of the people and of the deaths.
_AGES = (5, 65)
# The last weeks of a series are short of the deaths that are yet to be registered.
_SHORTEST_YEARS = 0.15


def unlike_the_nation(rows: pl.DataFrame, series: pl.DataFrame) -> list[Finding]:
    known = series.filter(pl.col("country").is_in(list(usual_sizes("people"))))
    if known.is_empty():
        return []
    is_national = pl.col("location") == pl.col("country")
    national = known.filter(is_national, cause=ALL_CAUSES)
    regional = known.filter(~is_national.any().over("country"), cause=ALL_CAUSES)
    findings = _of_totals(rows, national) if national.height else []
    findings += _of_regions(rows, regional) if regional.height else []
    others = known.filter(~pl.col("country").is_in([each.country for each in findings]))
    return findings + (_of_single_values(rows, others) if others.height else [])


def _usual() -> pl.Expr:
    people, deaths = (
        pl.col("country").replace_strict(usual_sizes(n)) for n in ("people", "deaths")
    )
    return pl.when(pl.col("measure") == "population").then(people).otherwise(deaths)


def _of_single_values(rows: pl.DataFrame, series: pl.DataFrame) -> list[Finding]:
    """No place, cause or age has several times the people or the deaths of the whole country."""
    least = min(usual_sizes("deaths")[code] for code in series["country"].unique())
    large = rows.filter(
        pl.col("value") > _MOST_IN_ANY_YEAR * least,
        pl.col("measure").is_in(["population", "deaths"]),
    )
    if large.is_empty():
        return []
    years = pl.when(measure="deaths").then(pl.col("period_years").clip(1)).otherwise(1)
    cases = (
        large.join(series, on="series_id", maintain_order="left")
        .with_columns(usual=_usual())
        .filter(
            pl.col("value") > _MOST_IN_ANY_YEAR * years * pl.col("usual"),
            middle_year().is_between(*_YEARS),
        )
    )
    return per_country(cases, "unlike_nation.too_many")


def _of_totals(rows: pl.DataFrame, national: pl.DataFrame) -> list[Finding]:
    """Each country is judged by its year nearest to 2019."""
    is_stock, year = pl.col("measure") == "population", pl.col("year")
    totals = _totals(rows, national).with_columns(usual=_usual(), share=pl.col("value") / _usual())
    fewest_people = (
        pl.when(year >= 2000).then(_FEWEST_PEOPLE_SINCE_2000).otherwise(PLAUSIBLE_PEOPLE[0])
    )
    may_be_epidemic = year.is_between(2020, 2021) | (pl.col("years") < 1)
    most_deaths = pl.when(may_be_epidemic).then(_MOST_IN_ANY_YEAR).otherwise(_DEATHS[1])
    people = totals.filter(
        is_stock, ~pl.col("share").is_between(fewest_people, PLAUSIBLE_PEOPLE[1])
    )
    deaths = totals.filter(
        ~is_stock, year.is_between(*_YEARS), ~pl.col("share").is_between(_DEATHS[0], most_deaths)
    )
    return [
        *per_country(people, "unlike_nation.population"),
        *per_country(deaths, "unlike_nation.deaths"),
    ]


def _of_regions(rows: pl.DataFrame, regional: pl.DataFrame) -> list[Finding]:
    """They may be only some of the regions, so too few deaths are no more than a note."""
    totals = (
        _totals(rows, regional)
        .filter(pl.col("year").is_between(*_YEARS))
        .group_by("country", "measure", maintain_order=True)
        .agg(pl.sum("value"), places=pl.len())
        .with_columns(usual=_usual())
    )
    share, is_stock = pl.col("value") / pl.col("usual"), pl.col("measure") == "population"
    totals = totals.filter(pl.col("places") > 1)
    most = pl.when(is_stock).then(_MOST_PEOPLE_IN_REGIONS).otherwise(_MOST_IN_ANY_YEAR)
    return [
        *per_country(totals.filter(~is_stock, share < _DEATHS[0]), "unlike_nation.regions"),
        *per_country(totals.filter(share > most), "unlike_nation.regions_too_many"),
    ]


def _totals(rows: pl.DataFrame, series: pl.DataFrame) -> pl.DataFrame:
    """People at a date, and deaths in a year or at the rate of the part of it that is given."""
    is_stock, value = pl.col("measure") == "population", pl.col("value")
    return (
        rows.lazy()
        .filter(
            pl.col("series_id").is_in(series["series_id"].implode()),
            pl.col("measure").is_in(["population", "deaths"]),
        )
        .group_by("series_id", "measure")
        .agg(
            value.sum(),
            is_known=value.count() > value.null_count(),
            is_of_both=(pl.col("sex") == "both").any() | (pl.col("sex").n_unique() > 1),
            is_of_most=(pl.min("age_start") <= _AGES[0]) & (pl.max("age_end") > _AGES[1]),
        )
        .filter("is_known", "is_of_both", "is_of_most")
        .join(series.lazy(), on="series_id")
        .group_by(*PLACE, "measure", year=middle_year())
        .agg(mean=value.mean(), total=value.sum(), years=pl.sum("period_years").round(2))
        .with_columns(
            value=pl.when(is_stock).then("mean").otherwise(pl.col("total") / pl.col("years"))
        )
        .filter(pl.col("year") >= 1950, value > 0, is_stock | (pl.col("years") >= _SHORTEST_YEARS))
        .sort(*PLACE, (pl.col("year") - 2019).abs(), "year")
        .unique([*PLACE, "measure"], keep="first", maintain_order=True)
        .collect()
    )
