"""Turns rates into counts, by the dataset's own population."""

from dataclasses import replace

import polars as pl

from burden.core.frames import BASIS, PLACE, sex_years
from burden.core.phrases import where
from burden.core.vocabulary import COUNTS, PEOPLE
from burden.ingest.journal import Journal
from burden.ingest.reconcile.age_sex_totals import without_sums
from burden.ingest.reconcile.origins import Origins


def rates_to_counts(rows: pl.DataFrame, origins: Origins) -> pl.DataFrame:
    if all(table.source.rate_per is None for table in origins.tables):
        return rows
    middle = pl.col("period_start") + (pl.col("period_end") - pl.col("period_start")) / 2
    years = origins.series.select("series_id", *PLACE, "period_years", year=middle.dt.year())
    is_rate = origins.setting("rate_per").is_not_null() & pl.col("measure").is_in(COUNTS)
    rates = origins.bundled(rows.filter(is_rate)).join(years, on="series_id").with_row_index()
    given = rows.filter(pl.col("measure").is_in(PEOPLE))
    given = given.filter(pl.col("measure") == pl.max("measure").over("series_id"))
    given = given.unique(["group", "cell"], keep="first")
    # The population's own faults are reported once, when all rows are checked.
    quiet = Origins(
        Journal(), [replace(each, ledger=None) for each in origins.tables], origins.series
    )
    people = (
        without_sums(given, quiet)
        .drop_nulls(["value", "age_start"])
        .join(years, on="series_id")
        .filter(pl.col("series_id") == pl.min("series_id").over(*PLACE, "year"))
        .select(
            *PLACE,
            "year",
            of="sex",
            start="age_start",
            end="age_end",
            people=pl.col("value")
            / pl.when(measure="person_years").then("period_years").otherwise(1),
            covers=sex_years(),
        )
    )
    matched = (
        rates.join(people, on=[*PLACE, "year"])
        .filter(
            (pl.col("of") == pl.col("sex")) | (pl.col("sex") == "both"),
            pl.col("start") >= pl.col("age_start"),
            pl.col("end") <= pl.col("age_end"),
        )
        .group_by("index")
        .agg(pl.sum("people", "covers"))
    )
    rates = rates.join(matched, on="index", how="left", maintain_order="left")
    lacking = rates.filter(pl.col("value").is_not_null() & pl.col("covers").ne_missing(sex_years()))
    origins.journal.reject(
        origins.named(lacking.drop(PLACE)),
        lambda row: origins.problem(
            row,
            f"is a rate, but the dataset has no population for {where(row)}",
            "Add that year's population, in the same or narrower age bands.",
            row["measure"],
            f"{row['value']:g}",
        ),
    )
    time = pl.when(pl.col("measure") == "prevalence").then(1).otherwise("period_years")
    counts = rates.with_columns(
        value=pl.col("value") / origins.setting("rate_per") * pl.col("people") * time,
        basis=pl.lit("derived", BASIS),
    )
    return pl.concat([rows.filter(~is_rate), counts.select(rows.columns)])
