"""Each region's deaths against those expected at the nation's rates, raw and smoothed."""

import numpy as np
import polars as pl

from burden.analyses.counts.nested_places import is_sum_of_places
from burden.analyses.scope import Scope
from burden.core.findings import per_country
from burden.core.frames import SEX, sex_years
from burden.core.periods import DAYS_PER_YEAR
from burden.methods.burden.smoothing import smoothed
from burden.methods.counts.series import is_among

_SET = ["country", "period", "cause"]


def store_smoothed_ratios(scope: Scope, series: pl.DataFrame, cells: pl.DataFrame) -> None:
    is_region = pl.col("location") != pl.col("country")
    # A region that another year's count lacks may have been part of any of the others then.
    may_have_split = (is_region & pl.col("population_id").is_null()).any() & (
        is_region & (pl.col("population_days_off").abs() > DAYS_PER_YEAR / 2 + 2)
    ).any()
    if series["population_id"].null_count() not in (0, series.height):
        series = series.filter(~may_have_split.over(_SET))
    series = series.drop_nulls("population_id").with_columns(is_region=is_region)
    series = series.filter(pl.sum("is_region").over(_SET) > 1)
    if series.is_empty():
        return
    series = series.filter(~is_sum_of_places(scope))
    series = series.with_columns(set_id=pl.min("series_id").over(_SET))
    areas = _observed_and_expected(series, cells.filter(is_among(series)))
    areas = areas.filter(pl.col("expected") > 0)
    areas = areas.filter(pl.len().over("set_id") > 1, pl.sum("observed").over("set_id") > 0)
    areas = areas.join(series.select("series_id", *_SET), on="series_id").sort("series_id")
    for own in areas.partition_by("country"):
        at = tuple(
            own.select(
                pl.col("set_id").rank("dense") - 1,
                pl.int_range(pl.len()).over("set_id").alias("area"),
            )
            .to_numpy()
            .T
        )
        observed, expected = np.zeros((2, at[0].max() + 1, at[1].max() + 1))
        observed[at], expected[at] = own["observed"], own["expected"]
        results = {name: each[at] for name, each in smoothed(observed, expected)._asdict().items()}
        ratios = own.with_columns(**results)
        scope.results.add("stored_smoothed_ratios", ratios.drop("set_id", *_SET))
        alike = ratios.filter(pl.col("prior_shape").is_nan()).unique("set_id", maintain_order=True)
        scope.report(per_country(alike, "regions_vary_by_chance"))


def _observed_and_expected(series: pl.DataFrame, cells: pl.DataFrame) -> pl.DataFrame:
    """Of the regions whose counts are whole, on the cells that all of those share."""
    is_known = (
        pl.col("is_complete") & pl.col("deaths").is_not_null() & pl.col("population").is_not_null()
    )
    shapes = cells.group_by("series_id").agg(
        is_whole=(is_known & (pl.col("basis") != "modelled")).all(),
        covers=sex_years().sum(),
        lacks_sex=(pl.col("sex") == "both").any(),
    )
    series = series.join(shapes.filter("is_whole"), on="series_id")
    # The ages that most regions cover.
    usual = pl.col("covers").filter("is_region").mode().max().over("set_id")
    series = series.filter(pl.col("covers") == usual).with_columns(
        members=pl.len().over("set_id"),
        lacks_sex=pl.col("lacks_sex").any().over("set_id"),
        is_standard=~pl.col("is_region") | pl.col("is_region").all().over("set_id"),
    )
    named = [
        "series_id",
        "set_id",
        "members",
        "lacks_sex",
        "is_region",
        "is_standard",
        "period_years",
    ]
    rows = cells.select("series_id", "sex", "age_start", "deaths", "population").join(
        series.select(named), on="series_id"
    )
    edges = rows.group_by("set_id", "age_start").agg(
        is_shared=pl.col("series_id").n_unique() == pl.first("members")
    )
    edges = edges.sort("set_id", "age_start").with_columns(band=pl.col("is_shared").cum_sum())
    rows = (
        rows.join(edges, on=["set_id", "age_start"])
        .with_columns(
            sex=pl.when("lacks_sex").then(pl.lit("both", SEX)).otherwise("sex"),
            person_years=pl.col("population") * pl.col("period_years"),
        )
        .sort("series_id", "sex", "age_start")
    )
    rates = (
        rows.filter("is_standard")
        .group_by("band", "set_id", "sex")
        .agg(rate=(pl.sum("deaths") / pl.sum("person_years")).fill_nan(0))
    )
    return (
        rows.filter("is_region")
        .join(rates, on=["band", "set_id", "sex"], maintain_order="left")
        .group_by("set_id", "series_id")
        .agg(observed=pl.sum("deaths"), expected=(pl.col("person_years") * pl.col("rate")).sum())
        .filter(pl.col("expected").is_finite())
    )
