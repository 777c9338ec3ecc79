"""Finds the places that are sums of other places, as a state is of its counties."""

import polars as pl

from burden.core.findings import Finding, finding
from burden.core.frames import is_place_among
from burden.ingest.neighbours.hidden_totals import sounds_like_total, totals_among

# A level of larger places holds nearly all the smaller ones. A few sums alone may be chance.
_NEARLY_ALL = 0.8
_FEWEST_PLACES = 3
_DISTURBED_SHARE = 0.01


def nested_places(rows: pl.DataFrame, series: pl.DataFrame) -> list[Finding]:
    regional = series.filter(pl.col("location") != pl.col("country")).filter(
        pl.col("location").n_unique().over("country") >= _FEWEST_PLACES
    )
    if regional.is_empty():
        return []
    named = rows.select("series_id", "measure", "cell", "row", "value").join(
        regional.select("series_id", "country", "location", "period", "cause"), on="series_id"
    )
    findings = []
    for (country,), own in sorted(named.partition_by("country", as_dict=True).items()):
        sums = totals_among(own, "location", ["period", "cause", "measure", "cell"])
        places = {*own.filter(pl.col("value") > 0)["location"].unique()}
        sums = _believed(sums, len(places - sums.keys())) or _largest_if_near_the_rest(own)
        if sums:
            within = {part for parts in sums.values() for part in parts}
            within |= {name for name in sums for other in sums if {*sums[name]} < {*sums[other]}}
            outermost = sorted({*own["location"].unique()} - within)
            findings.append(
                finding("places_overlap", country=country, names=sorted(sums), outermost=outermost)
            )
    return findings


def _largest_if_near_the_rest(rows: pl.DataFrame) -> dict[str, list[str]]:
    """Offices disturb small counts to hide them, so only the totals of a whole come near."""
    keys = ["period", "cause", "measure"]
    totals = rows.group_by("location", *keys).agg(pl.sum("value"))
    sizes = totals.group_by("location").agg(pl.sum("value")).sort("value", "location")
    *others, largest = sizes["location"]
    is_own, value = pl.col("location") == largest, pl.col("value")
    shares = totals.group_by(keys).agg(
        share=value.filter(~is_own).sum() / value.filter(is_own).sum()
    )
    is_near = (shares["share"].drop_nans() - 1).abs() < _DISTURBED_SHARE
    return {largest: others} if len(others) > 2 and len(is_near) > 2 and is_near.all() else {}


def _believed(sums: dict[str, list[str]], others: int) -> dict[str, list[str]]:
    held = {part for parts in sums.values() if len(parts) > 2 for part in parts}
    is_a_level = len(held) >= _NEARLY_ALL * others
    return {name: parts for name, parts in sums.items() if is_a_level or sounds_like_total(name)}


def sums_of_places(findings: list[Finding]) -> pl.Expr:
    """Whether a row's place is among those found."""
    nested = (each for each in findings if each.entry == "places_overlap")
    return is_place_among({str(each.country): each.values["names"] for each in nested})
