"""A nation's totals, against its size. One that is far off is in other units, or is of a part."""

import polars as pl

from burden.core.countries import usual_sizes
from burden.core.findings import Finding, per_country
from burden.core.vocabulary import ALL_CAUSES
from burden.methods.counts.series import middle_year

# Of the population in 2020. No country has grown or shrunk past these since 1950.
_PEOPLE = (0.05, 2.5)
_FEWEST_PEOPLE_SINCE_2000 = 0.25
# Of the deaths in 2019, for any year from 2000 to 2030. An epidemic's weeks or years can have more.
_DEATHS = (0.45, 1.8)
_MOST_DEATHS_IN_EPIDEMIC = 4.5
# A table that reaches from the one age to the other has most of the people and of the deaths.
_AGES = (5, 65)
# The last weeks of a series are short of the deaths that are yet to be registered.
_SHORTEST_YEARS = 0.15


def unlike_the_nation(rows: pl.DataFrame, series: pl.DataFrame) -> list[Finding]:
    """Each country is judged by its year nearest to 2019."""
    country = pl.col("country")
    national = series.filter(
        pl.col("location") == country, country.is_in(list(usual_sizes("people"))), cause=ALL_CAUSES
    )
    if national.is_empty():
        return []
    is_stock, year = pl.col("measure") == "population", pl.col("year")
    usual = (
        pl.when(is_stock)
        .then(country.replace_strict(usual_sizes("people")))
        .otherwise(country.replace_strict(usual_sizes("deaths")))
    )
    totals = _totals(rows, national).with_columns(
        usual=usual, share=pl.col("value") / usual, location=country
    )
    fewest_people = pl.when(year >= 2000).then(_FEWEST_PEOPLE_SINCE_2000).otherwise(_PEOPLE[0])
    may_be_epidemic = year.is_between(2020, 2021) | (pl.col("years") < 1)
    most_deaths = pl.when(may_be_epidemic).then(_MOST_DEATHS_IN_EPIDEMIC).otherwise(_DEATHS[1])
    people = totals.filter(is_stock, ~pl.col("share").is_between(fewest_people, _PEOPLE[1]))
    deaths = totals.filter(
        ~is_stock, year.is_between(2000, 2030), ~pl.col("share").is_between(_DEATHS[0], most_deaths)
    )
    return [
        *per_country(people, "unlike_nation.population"),
        *per_country(deaths, "unlike_nation.deaths"),
    ]


def _totals(rows: pl.DataFrame, national: pl.DataFrame) -> pl.DataFrame:
    """People at a date, and deaths in a year or at the rate of the part of it that is given."""
    is_stock, value = pl.col("measure") == "population", pl.col("value")
    return (
        rows.lazy()
        .filter(
            pl.col("series_id").is_in(national["series_id"].implode()),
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
        .join(national.lazy(), on="series_id")
        .group_by("country", "measure", year=middle_year())
        .agg(mean=value.mean(), total=value.sum(), years=pl.sum("period_years").round(2))
        .with_columns(
            value=pl.when(is_stock).then("mean").otherwise(pl.col("total") / pl.col("years"))
        )
        .filter(pl.col("year") >= 1950, value > 0, is_stock | (pl.col("years") >= _SHORTEST_YEARS))
        .sort("country", (pl.col("year") - 2019).abs(), "year")
        .unique(["country", "measure"], keep="first", maintain_order=True)
        .collect()
    )
