"""Redistributes a register's vague codes, by the rules that its study asks for."""

import polars as pl

from burden.analyses.causes.nested_codes import REGISTER
from burden.analyses.scope import Scope, missing_input
from burden.core.countries import usual_sizes
from burden.core.findings import first_per_country, per_country
from burden.core.frames import CELL, is_incomplete
from burden.core.icd import parse_codes
from burden.core.resources import WAREHOUSE
from burden.methods.causes.completeness import LOWEST_DEATH_RATE
from burden.methods.causes.redistribution import Step, is_source, is_target, pro_rata, redistributed
from burden.methods.counts.absent_cells import with_zeros
from burden.methods.counts.series import SERIES_KEY, Counts, is_among
from burden.study.fill import OWN_CAUSE_LIST, PRO_RATA

# Below this share of all deaths, the coded ones are a selection and not a register.
_LEAST_CODED = 0.9
_ROUNDING_SHARE = 0.001
_OWN_RULES = """
select step, sources, targets from stored_redistribution_rules
where dataset = $study and file = $name order by position"""


def steps_of(scope: Scope) -> list[Step]:
    """With redistribution off, the built-in rules still say which codes are vague."""
    name, results = scope.settings.causes.redistribute, scope.results
    if name == PRO_RATA:
        return pro_rata(parse_codes("R95 MH11") * (scope.settings.causes.list == OWN_CAUSE_LIST))
    if isinstance(name, bool):
        rows = pl.read_csv(WAREHOUSE / "redistribution.csv").rows()
    elif not (rows := results.db.rows(_OWN_RULES, study=results.name, name=name)):
        remedy = f'Name a file of the dataset, or write true, false or "{PRO_RATA}".'
        raise missing_input("causes.redistribute", f'"{name}" is not a table of rules', remedy)
    return [
        Step(step, parse_codes(sources), parse_codes(targets)) for step, sources, targets in rows
    ]


def with_vague_codes_shared(
    scope: Scope, counts: Counts, people: pl.DataFrame
) -> tuple[Counts, pl.DataFrame]:
    """Series have `cause_kind` and `roles`, which is null for those that no code was gathered into.

    Also returns each register's deaths by how well they are coded. Where coded causes make up all
    deaths, an absent row is 0.
    """
    steps = steps_of(scope)
    leaves = counts.series.filter(pl.col("roles").is_not_null(), pl.col("cause_kind") != "group")
    coding = _coding(scope, counts, leaves, steps)
    whole = leaves.join(coding.filter("is_whole"), on=REGISTER, how="semi")
    counts = with_zeros(counts, whole, people) if whole.height else counts
    moving = leaves.join(coding.filter("is_redistributed"), on=REGISTER, how="semi")
    is_moving = is_among(moving) & (pl.col("measure") == "deaths")
    rows = counts.with_rows(counts.rows.filter(is_moving)).named(*REGISTER, "roles")
    _note_gaps(scope, rows, steps)
    rows = redistributed(rows.with_columns(coded="value"), steps)
    rows = pl.concat(
        [counts.rows.filter(~is_moving), rows.drop(*REGISTER, "roles")], how="diagonal"
    )
    series = counts.series.with_columns(
        is_redistributed=is_among(moving),
        is_ill_defined=is_source(len(steps) - 1).fill_null(False).all().over(SERIES_KEY),
    )
    counts = _with_parts_joined(Counts(series, rows))
    is_emptied = (pl.col("value") == 0) & ~is_incomplete()
    gone = counts.series.filter("is_ill_defined", "is_redistributed")
    is_gone = is_among(gone) & is_emptied.all().over("series_id", "measure")
    series = counts.series.drop("roles", "is_ill_defined")
    return Counts(series, counts.rows.filter(~is_gone)), coding.drop("is_whole", "total", "years")


def _with_parts_joined(counts: Counts) -> Counts:
    """Few causes have codes with different roles, so only those are merged."""
    is_split = pl.len().over(SERIES_KEY) > 1
    split, others = counts.where(is_split), counts.where(~is_split)
    if split.series.is_empty():
        return counts
    joined = split.merged(split.series)
    return Counts(pl.concat([others.series, joined.series]), pl.concat([others.rows, joined.rows]))


def _note_gaps(scope: Scope, rows: pl.DataFrame, steps: list[Step]) -> None:
    if rows.select(is_incomplete().any()).item():
        may_have_deaths = (pl.col("value") != 0) | is_incomplete()
        is_gap = pl.any_horizontal(
            (is_source(at) | is_target(at))
            & (is_source(at) & may_have_deaths).any().over(*REGISTER, *CELL)
            for at in range(len(steps))
        )
        scope.report(per_country(rows.filter(is_incomplete() & is_gap), "redistribution_has_gaps"))


def _coding(scope: Scope, counts: Counts, leaves: pl.DataFrame, steps: list[Step]) -> pl.DataFrame:
    deaths = counts.rows.filter(measure="deaths").group_by("series_id").agg(pl.sum("value"))
    kind, value = pl.col("cause_kind"), pl.col("value")
    coding = (
        counts.series.join(deaths, on="series_id", maintain_order="left")
        .with_columns(is_leaf=is_among(leaves))
        .group_by(REGISTER, maintain_order=True)
        .agg(
            coded_deaths=value.filter("is_leaf").sum(),
            ill_defined_deaths=value.filter(pl.col("is_leaf") & (kind == "ill_defined")).sum(),
            total=value.filter(kind == "total").first(),
            years=pl.first("period_years"),
            **{
                str(at): value.filter(pl.col("is_leaf") & is_source(at)).sum()
                for at in range(len(steps))
            },
        )
        .filter(pl.col("coded_deaths") > 0)
    )
    by_step = [str(at) for at in range(len(steps))]
    for at, step in enumerate(steps):
        own = coding.select(*REGISTER, deaths=str(at))
        scope.results.add(
            "stored_vague_codes", own, variant=scope.variant, position=at + 1, step=step.name
        )
    coded = pl.col("coded_deaths") / pl.col("total")
    coding = coding.with_columns(
        is_whole=((coded - 1).abs() <= _ROUNDING_SHARE).fill_null(False),
        is_redistributed=(coded >= _LEAST_CODED).fill_null(True)
        & bool(scope.settings.causes.redistribute),
        vague_deaths=pl.sum_horizontal(by_step),
    ).drop(by_step)
    for row in first_per_country(coding.filter((coded - 1).abs() > _ROUNDING_SHARE)):
        case = "" if row["is_redistributed"] else ".not_redistributed"
        scope.note(f"causes_do_not_sum{case}", row["country"], **row)
    unchecked = coding.filter(
        "is_redistributed", pl.col("vague_deaths") > 0, pl.col("total").is_null()
    )
    scope.report(per_country(unchecked, "redistribution_unchecked"))
    people = pl.col("location").replace_strict(
        usual_sizes("people"), default=None, return_dtype=pl.Float64
    )
    return coding.with_columns(
        is_fragment=pl.col("total") < LOWEST_DEATH_RATE * people * pl.col("years")
    )
