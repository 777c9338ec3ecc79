"""Reads a study's inputs back from the warehouse."""

from dataclasses import dataclass, field

import polars as pl

from burden.core.ages import OPEN
from burden.core.frames import BASES, BASIS, MEASURE, SEX
from burden.core.vocabulary import COUNTS, PEOPLE
from burden.methods.counts.series import SERIES_KEY, Counts, is_among
from burden.methods.counts.sum_by_year import summed_by_year
from burden.store.connection import Connection
from burden.store.datasets import key_of

_SERIES = """
select series_id, country, location, cause, period, period_start, period_end, period_years,
    population_date
from stored_series where dataset = $dataset and country between $first and $last
order by series_id"""
_ROWS = f"""
select series_id, enum_code(measure) as measure, enum_code(sex) as sex, age_start,
    if(age_start is null, null, coalesce(age_end, {OPEN}))::smallint as age_end,
    value, mean_age, coalesce(is_partial, false) as is_partial,
    if(is_projected, {BASES.index("projected")}, is_derived::utinyint)::utinyint as basis
from stored_observations
where dataset_key = $key and series_id between $first and $last
    and enum_code(measure) between $lowest and $highest"""


@dataclass(frozen=True)
class Inputs:
    counts: Counts
    population: Counts
    # The places that make up their nations, if the study says that any do.
    regions: pl.DataFrame = field(default_factory=pl.DataFrame)

    def of(self, countries: list[str]) -> "Inputs":
        is_chosen = pl.col("country").is_in(countries)
        return Inputs(self.counts.where(is_chosen), self.population.where(is_chosen))


def rows_by_country(db: Connection, dataset: str) -> dict[str, int]:
    query = "select country, sum(observations) from stored_series where dataset = $dataset"
    return dict(db.rows(f"{query} group by country", dataset=dataset))


def load_inputs(db: Connection, dataset: str, countries: list[str]) -> Inputs:
    return Inputs(load(db, dataset, countries, *COUNTS), load_people(db, dataset, countries))


def load_people(db: Connection, dataset: str, countries: list[str]) -> Counts:
    """Person-years become the mean population of their period, and its series `is_time`."""
    given = load(db, dataset, countries, *PEOPLE)
    is_time = pl.col("measure") == "person_years"
    time = given.with_rows(given.rows.filter(is_time))
    time = time.where(is_among(time.rows))
    people = given.where(~is_among(time.series))
    people = Counts(people.series.with_columns(is_time=False), people.rows)
    if time.rows.is_empty():
        return people
    # Counts by week or month may be summed into years, which then need their person-years too.
    years = summed_by_year(time, always=True, absent_is_zero=False)[0]
    years = years.where(is_among(years.series.join(given.series, on=SERIES_KEY, how="anti")))
    new_id = pl.col("series_id") + given.series.select(pl.max("series_id") + 1).item()
    time = Counts(
        pl.concat([time.series, years.series.with_columns(new_id)], how="diagonal"),
        pl.concat([time.rows, years.rows.with_columns(new_id)]),
    )
    rows = time.named("period_years").with_columns(
        pl.col("value") / pl.col("period_years"), measure=pl.lit("population", MEASURE)
    )
    series = time.series.with_columns(population_date=pl.lit(None, pl.Date), is_time=True)
    return Counts(
        pl.concat([people.series, series]), pl.concat([people.rows, rows.drop("period_years")])
    )


def load(db: Connection, dataset: str, countries: list[str], *measures: str) -> Counts:
    """Some neighbouring measures. Series are numbered by country, so a range finds their rows."""
    series = db.frame(_SERIES, dataset=dataset, first=min(countries), last=max(countries))
    series = series.filter(pl.col("country").is_in(countries))
    series = series if "population" in measures else series.drop("population_date")
    codes = [MEASURE.categories.to_list().index(measure) for measure in measures]
    rows = db.frame(
        _ROWS,
        key=key_of(dataset),
        first=series["series_id"].min() or 0,
        last=series["series_id"].max() or 0,
        lowest=min(codes),
        highest=max(codes),
    )
    rows = rows.filter(is_among(series))
    rows = rows.with_columns(
        *(
            pl.Series(name, kind.categories, kind).gather(rows[name])
            for name, kind in (("measure", MEASURE), ("sex", SEX), ("basis", BASIS))
        ),
        redistributed=pl.lit(0.0),
    )
    return Counts(series.filter(is_among(rows.select(pl.col("series_id").unique()))), rows)


def lenders(db: Connection, study: str, kind: str, items: list[str]) -> list[str]:
    """The other datasets that offer any of these."""
    return db.column(
        "select distinct dataset from stored_offers "
        "where dataset <> $study and kind = $kind and item in $items order by dataset",
        study=study,
        kind=kind,
        items=items,
    )
