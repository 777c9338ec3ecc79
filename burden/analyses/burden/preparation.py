"""Stored observations to the rows that the burden model takes."""

import polars as pl

from burden.analyses.burden.all_causes import with_totals
from burden.analyses.burden.assumed_rates import assumed_rates, with_modelled
from burden.analyses.causes.nested_codes import REGISTER
from burden.analyses.causes.quality import unknown_shares
from burden.analyses.causes.registers import (
    SUMS_OF_CAUSES,
    grouped_by_cause,
    with_kinds,
    with_leaves_marked,
)
from burden.analyses.causes.vague_codes import with_vague_codes_shared
from burden.analyses.counts.cleaning import in_years, with_unknowns_spread, without_negatives
from burden.analyses.counts.gap_filling import with_gaps_filled
from burden.analyses.counts.mean_population import matched_over_parts
from burden.analyses.counts.observations import Inputs
from burden.analyses.counts.population import Matched, Populations
from burden.analyses.counts.sums import blocks_of_years, in_blocks, with_nations
from burden.analyses.counts.under_reporting import Correction, corrected
from burden.analyses.scope import Scope
from burden.core.frames import BASIS, PLACE
from burden.core.vocabulary import COUNTS
from burden.methods.burden.model import ASSUMED_RATES
from burden.methods.counts.absent_cells import with_missing_cells, with_zeros
from burden.methods.counts.series import Counts, is_among


def prepare(
    scope: Scope, inputs: Inputs, populations: Populations, corrections: list[Correction]
) -> tuple[Counts, Matched, pl.DataFrame]:
    """The series of the result gain `cause_kind`, `is_redistributed` and their population's id.

    Also returns how well each register is coded.
    """
    counts = in_years(scope, inputs.counts).with_zeros_by_sex()
    counts, impossible = grouped_by_cause(scope, counts)
    counts = with_nations(scope, counts, inputs.regions)
    blocks = blocks_of_years(scope, counts.series)
    counts = in_blocks(scope, counts, blocks)
    coding = unknown_shares(counts)
    counts = corrected(
        scope, without_negatives(scope, with_unknowns_spread(scope, counts)), corrections
    )
    if impossible is not None:
        counts = Counts(with_kinds(scope, counts.series), counts.rows)
        counts, coded = with_vague_codes_shared(scope, counts, inputs.population.named("country"))
        coded = coded.join(
            _summed_alike(impossible, inputs.regions, blocks), on=REGISTER, how="left"
        )
        coding = coding.join(coded, on=REGISTER, how="full", coalesce=True)
    counts = with_gaps_filled(scope, counts, populations)
    burden = scope.settings.burden
    assumed = assumed_rates(scope, counts)
    for cause, rates in assumed.items():
        if rates & {"incidence", "mortality"}:
            counted = counts.series.filter(cause=cause)
            uncounted = inputs.population.series.join(counted, on=PLACE, how="anti")
            counts = counts.with_series(uncounted.with_columns(cause=pl.lit(cause)))
    matched = matched_over_parts(scope, populations, counts.series)
    counts = Counts(_with_sums_as_groups(scope, with_kinds(scope, matched.series)), counts.rows)
    if burden.absent_cells == "zero":
        counts = with_zeros(counts, counts.series, matched.people)
    for cause, rates in assumed.items():
        counts = with_modelled(scope, counts, matched.people, cause, rates)
    own = matched.series.filter(population_dataset=scope.results.name)
    counts = with_missing_cells(
        counts, matched.people, matched.people.filter(is_among(own, "population_id"))
    )
    counts = _with_multiplied_marked(scope, counts)
    flags = (
        pl.col(name).fill_null(False) if name in counts.rows else pl.lit(False).alias(name)
        for name in ASSUMED_RATES
    )
    counts = Counts(with_leaves_marked(scope, counts.series), counts.rows.with_columns(flags))
    return with_totals(scope, counts), matched, coding


def _summed_alike(
    figures: pl.DataFrame, regions: pl.DataFrame, blocks: pl.DataFrame
) -> pl.DataFrame:
    """Figures by register, for the nations and the blocks of years that were made of those."""
    if regions.height:
        sums = figures.join(regions, on=PLACE, how="semi").with_columns(location="country")
        figures = pl.concat([figures, sums.join(figures, on=REGISTER, how="anti")])
    figures = figures.join(blocks.select(*REGISTER, "block"), on=REGISTER, how="left")
    figures = figures.with_columns(period=pl.coalesce("block", "period")).drop("block")
    return figures.group_by(REGISTER).sum()


def _with_sums_as_groups(scope: Scope, series: pl.DataFrame) -> pl.DataFrame:
    is_sum = pl.col("cause").is_in(scope.results.known(SUMS_OF_CAUSES))
    return series.with_columns(
        cause_kind=pl.when(is_sum).then(pl.lit("group")).otherwise("cause_kind")
    )


def _with_multiplied_marked(scope: Scope, counts: Counts) -> Counts:
    """The model applies the multipliers. Their results must not pass as observed."""
    burden, corrected = scope.settings.burden, pl.lit("corrected", BASIS)
    for factor, measures in (
        (burden.deaths_multiplier, COUNTS[:1]),
        (burden.cases_multiplier, COUNTS[1:]),
        (burden.completeness, COUNTS[:1]),
    ):
        if factor and (factor.value != 1 or factor.varies):
            is_own = pl.col("measure").is_in(measures) & (pl.col("basis") < corrected)
            counts = counts.with_rows(
                counts.rows.with_columns(basis=pl.when(is_own).then(corrected).otherwise("basis"))
            )
    return counts


def with_basis_marked(rows: pl.DataFrame) -> pl.DataFrame:
    moved = pl.lit("redistributed", BASIS)
    is_moved = (pl.col("redistributed") > 0) & (pl.col("basis") < moved)
    return rows.with_columns(basis=pl.when(is_moved).then(moved).otherwise("basis"))
