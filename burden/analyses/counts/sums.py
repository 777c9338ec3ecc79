"""Sums that a study asks for: of its regions into their nation, and of years into blocks."""

import polars as pl

from burden.analyses.counts.nested_places import nestings
from burden.analyses.scope import Scope, study_fault
from burden.core.errors import did_you_mean, setting
from burden.core.findings import per_country
from burden.core.frames import BASIS, PLACE
from burden.core.phrases import listed
from burden.methods.counts.pooling import pooled
from burden.methods.counts.series import DATES, SERIES_KEY, Counts, is_among, middle_year

_KEY = "regions_make_nation"
_IS_NATION = pl.col("location") == pl.col("country")
_NEARLY_A_YEAR = (0.97, 1.03)


def regions_of(scope: Scope, *series: pl.DataFrame) -> pl.DataFrame:
    """The places that make up each nation, with how many `regions` it has."""
    named = scope.settings.regions_make_nation
    places = pl.concat([each.select(PLACE) for each in series]).filter(~_IS_NATION).unique()
    if isinstance(named, list):
        for (country,), own in places.partition_by("country", as_dict=True).items():
            known = sorted(own["location"])
            for name in sorted({*named} - {*known}):
                remedy = f"{did_you_mean(name, known)}Its regions are {listed(known)}."
                raise study_fault(_KEY, f'"{name}" is not a region of {country}', remedy)
        places = places.filter(pl.col("location").is_in(named))
    elif named:
        _refuse_nested_places(scope, places)
    return places.filter(bool(named)).with_columns(regions=pl.len().over("country"))


def _refuse_nested_places(scope: Scope, places: pl.DataFrame) -> None:
    for country, found in nestings(scope).items():
        if country in places["country"]:
            raise study_fault(
                _KEY,
                f"would count people twice, since some places are sums of others:"
                f" {listed(found['names'])}",
                f"List the places of one level, as in {setting(_KEY, found['outermost'])}.",
            )


def with_nations(
    scope: Scope, counts: Counts, regions: pl.DataFrame, report: bool = True
) -> Counts:
    """What the data gives for the nation itself stands. A period needs every region."""
    if regions.is_empty() or counts.rows.is_empty():
        return counts
    parts = counts.series.join(regions, on=PLACE, maintain_order="left")
    parts = parts.with_columns(present=pl.col("location").n_unique().over("country", "period"))
    is_whole = pl.col("present") == pl.col("regions")
    national = counts.series.filter(_IS_NATION)
    unmade = parts.filter(~is_whole).join(national, on=["country", "period"], how="anti")
    if report:
        unmade = unmade.unique(["country", "period"]).sort("country", "period")
        scope.report(per_country(unmade, "nation_lacks_regions"))
    parts = parts.filter(is_whole).with_columns(location="country", parts="regions", weight=1.0)
    nations = _summed(scope, counts, parts.drop("regions", "present"))
    given = counts.where(_IS_NATION).named(*SERIES_KEY).drop_nulls("value")
    given = given.select(*SERIES_KEY, "measure").unique()
    rows = nations.named(*SERIES_KEY).join(
        given, on=given.columns, how="anti", maintain_order="left"
    )
    if rows.is_empty():
        return counts
    if report:
        scope.report(
            per_country(
                regions.filter(is_among(rows, "country")).unique("country").sort("country"),
                "nation_from_regions.counts",
            )
        )
    # A measure that the nation lacks joins the series of those that it has.
    key = [*SERIES_KEY, *_roles(counts)]
    first = counts.series.select(pl.max("series_id") + 1).item()
    series = nations.series.filter(is_among(rows)).join(
        national.select(*key, given_id="series_id"), on=key, how="left", nulls_equal=True
    )
    series = series.with_columns(new_id=pl.coalesce("given_id", pl.col("series_id") + first))
    rows = rows.with_columns(
        pl.col("series_id").replace_strict(series["series_id"], series["new_id"]),
        basis=pl.max_horizontal("basis", pl.lit("derived", BASIS)).cast(BASIS),
    )
    added = series.filter(pl.col("given_id").is_null()).with_columns(series_id="new_id")
    kept = counts.rows.join(rows, on=["series_id", "measure"], how="anti", maintain_order="left")
    return Counts(
        pl.concat([counts.series, added.select(counts.series.columns)]),
        pl.concat([kept, rows.select(counts.rows.columns)]),
    )


def blocks_of_years(scope: Scope, series: pl.DataFrame) -> pl.DataFrame:
    """Each place's years beside the `block` that they are in, counting back from the latest.

    A block ends where a year is missing.
    """
    size, year = scope.settings.burden.pool_years, pl.col("year")
    years = series.select(*PLACE, "period", *DATES).filter(
        size > 1, pl.col("period_years").is_between(*_NEARLY_A_YEAR)
    )
    years = years.unique().sort(*PLACE, "period_start").with_columns(year=middle_year())
    is_apart = (pl.col("period_start") - pl.col("period_end").shift()).dt.total_days().ne_missing(1)
    years = years.with_columns(
        turn=(year.max().over("country") - year) // size, run=is_apart.cum_sum().over(PLACE)
    )
    block = [*PLACE, "turn", "run"]
    ends = pl.col("period").str.split("/")
    return years.filter(pl.len().over(block) > 1).select(
        *PLACE,
        "period",
        block=(ends.list.first().first() + "/" + ends.list.last().last()).over(block),
        block_start=pl.min("period_start").over(block),
        block_end=pl.max("period_end").over(block),
        block_years=pl.sum("period_years").over(block),
        parts=pl.len().over(block),
    )


def in_blocks(scope: Scope, counts: Counts, blocks: pl.DataFrame) -> Counts:
    if blocks.is_empty():
        return counts
    series = counts.series.join(blocks, on=[*PLACE, "period"], how="left", maintain_order="left")
    series = series.with_columns(
        *(
            pl.coalesce(name.replace("period", "block"), name).alias(name)
            for name in ("period", *DATES)
        ),
        weight=pl.col("period_years") / pl.col("block_years"),
    )
    return _summed(scope, counts, series.drop("^block.*$"))


def _roles(counts: Counts) -> list[str]:
    return ["roles"] * ("roles" in counts.series.columns)


def _summed(scope: Scope, counts: Counts, parts: pl.DataFrame) -> Counts:
    """A register lists only the codes that had deaths."""
    is_strict = pl.col("roles").is_null() if _roles(counts) else pl.lit(True)
    parts = parts.with_columns(
        pl.when(is_strict, scope.settings.burden.absent_cells != "zero").then("parts"),
        sum_id=pl.min("series_id").over(*SERIES_KEY, *_roles(counts)),
    )
    return pooled(counts, parts, *_roles(counts))
