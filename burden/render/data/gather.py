"""Copies out of the warehouse the rows of each view that one report can need."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import polars as pl

from burden.core.errors import BurdenError
from burden.core.text import plain
from burden.render.data.subjects import Subject
from burden.store.connection import Connection, literal

_IS_WHOLE_YEAR = (pl.col("period_end") - pl.col("period_start")).dt.total_days() >= 360
_HAS_COUNTS = pl.coalesce("deaths", "cases", "prevalence").is_not_null()
# Each view by the fields of the focus that narrow it. A group is skipped if its first is empty.
_PLACE, _PERIOD, _SERIES = (
    ("country", "location"),
    ("country", "location", "period"),
    ("country", "location", "period", "cause"),
)
_GROUPS: list[dict[str, tuple[str, ...]]] = [
    {
        "burden_by_age_sex": _SERIES,
        "burden_rates": _SERIES,
        "burden_basis": _PERIOD,
        "burden_changes": _PLACE,
        "gbd_comparison": ("country", "period"),
    },
    {"burden_sensitivity": _SERIES},
    {"burden_scenarios": _SERIES},
    {"burden_grids": _SERIES},
    {"life_expectancy": _PLACE, "healthy_life_expectancy": _PERIOD},
    dict.fromkeys(["attributable_burden", "avoidable_burden", "attributable_sensitivity"], _PERIOD),
    {"register_quality": _PERIOD, "vague_codes": _PERIOD},
    {"country_standings": ("country", "period"), "group_standings": ("country", "period")},
    {"smoothed_ratios": ("country", "period", "cause")},
    dict.fromkeys(
        [
            *(
                "cost_effectiveness",
                "cost_effectiveness_thresholds",
                "cost_effectiveness_by_age",
                "budget_impact",
            ),
            *("cost_effectiveness_scenarios", "cost_effectiveness_grids"),
            *("vaccine_impact", "transmission"),
            *("markov_totals", "markov_trace", "break_even_values"),
        ],
        _PLACE,
    ),
    dict.fromkeys(
        [
            "cost_effectiveness_sensitivity",
            "cost_effectiveness_draws",
            "acceptability",
            "value_of_information",
            "value_of_information_by_group",
            "value_of_research",
        ],
        _PLACE,
    ),
    dict.fromkeys(
        [
            "excess_methods",
            "excess_series",
            "excess_baselines",
            "excess_backtest",
            "excess_attribution",
            "excess_correlations",
        ],
        _PLACE,
    ),
]
_MANY_CAUSES: list[dict[str, tuple[str, ...]]] = [
    {view: _PERIOD} for view in ("leading_causes", "burden_by_cause_group")
]
_IN_EVERY_VARIANT = {"burden_by_age_sex", "cost_effectiveness"}
_EARLIER = """
select earlier_period from change_drivers where study = $study and variant = $variant
    and country = $country and location = $location and period = $period and cause = $cause"""
_OWN = "(country is null or country = $country)"


@dataclass(frozen=True)
class Focus:
    """The place, and the total of burden, that a study's chapter is about."""

    study: str
    title: str
    country: str
    location: str
    period: str | None = None
    cause: str | None = None


@dataclass(frozen=True)
class Gathered:
    subject: Subject
    foci: list[Focus]
    views: dict[str, pl.DataFrame]


class _Gatherer:
    def __init__(self, db: Connection, periods: Mapping[tuple[str, str], str]) -> None:
        """`periods` are those to show of some studies and countries, in place of their latest."""
        self.db, self.periods = db, periods
        self.frames: dict[str, list[pl.DataFrame]] = defaultdict(list)

    def take(self, view: str, *conditions: str, **values: object) -> pl.DataFrame:
        """Values that the conditions do not name are matched with the columns of their names."""
        tests = [
            *conditions,
            *(f"{name} = ${name}" for name in values if f"${name}" not in " ".join(conditions)),
        ]
        frame = self.db.frame(
            f"from {view} where {' and '.join(f'({test})' for test in tests)}", **values
        )
        self.frames[view].append(frame)
        return frame

    def study(self, study: str, title: str, country: str, location: str | None) -> Focus | None:
        place = {"study": study, "country": country} | ({"location": location} if location else {})
        totals, excess = self.take("burden_totals", **place), self.take("excess_totals", **place)
        appraised = self.db.column(
            "select distinct location from cost_effectiveness where study = $study and country ="
            " $country order by 1",
            study=study,
            country=country,
        )
        largest = _by_size(totals.filter(variant="base", sex="both"))
        places = [
            *largest,
            *totals["location"].sort(),
            *excess.sort("observed", "location", descending=True)["location"],
            *appraised,
        ]
        if not places or (location and location not in places):
            return None
        focus = Focus(
            study, title, country, location or (country if country in places else places[0])
        )
        settings = self.take("settings", study=study, country=country)
        named = settings.filter(variant="base", key="cause")["value"].to_list()
        own = totals.filter(variant="base", location=focus.location, sex="both")
        focus = _with_total(focus, own, named[0] if named else None)
        focus = replace(focus, period=self.periods.get((study, country), focus.period))
        many_causes = own.filter(pl.col("period") == pl.lit(focus.period))["cause"].n_unique() > 1
        for group in [*_GROUPS, *(_MANY_CAUSES if many_causes else [])]:
            for at, (view, fields) in enumerate(group.items()):
                values = {name: getattr(focus, name) for name in ("study", *fields)}
                values |= {} if view in _IN_EVERY_VARIANT else {"variant": "base"}
                if view == "excess_series":
                    values["age_start"] = excess.filter(location=focus.location)["age_start"].min()
                if None in values.values() or (self.take(view, **values).is_empty() and not at):
                    break
        if excess.height:
            own_total = "location = $location and age_start = $youngest"
            self.take(
                "excess_alerts",
                f"(is_alert and is_recent and $location in (location, country)) or ({own_total})",
                study=study,
                variant="base",
                country=country,
                location=focus.location,
                youngest=excess["age_start"].min(),
            )
        self._changes(focus, own, many_causes)
        self._described(focus, totals, excess)
        return focus

    def _changes(self, focus: Focus, totals: pl.DataFrame, many_causes: bool) -> None:
        """Since the first period that can be compared."""
        place = {
            "study": focus.study,
            "variant": "base",
            "country": focus.country,
            "location": focus.location,
        }
        own = totals.filter(
            pl.col("cause") == pl.lit(focus.cause), pl.col("has_ages"), pl.col("population") > 0
        )
        gaps = ["comparison = 'sexes'"]
        if own.height > 1:
            earlier = self.db.column(_EARLIER, **place, period=focus.period, cause=focus.cause)
            for first in own.filter(pl.col("period").is_in(earlier)).sort("period_start")["period"][
                :1
            ]:
                self.take(
                    "change_drivers", **place, period=focus.period, earlier_period=first, sex="both"
                )
                gaps.append(
                    f"comparison = 'periods' and other_period = {literal(first)} and sex = 'both'"
                )
                if many_causes:
                    self.take("leading_causes", **place, period=first, sex="both", life_stage="all")
        if any(each.height for each in self.frames.get("life_expectancy", [])):
            self.take(
                "life_expectancy_gaps_by_cause", " or ".join(gaps), **place, period=focus.period
            )

    def _described(self, focus: Focus, totals: pl.DataFrame, excess: pl.DataFrame) -> None:
        study, country = focus.study, focus.country
        self.take("variants", study=study)
        self.take("parameters", study=study, country=country, variant="base")
        self.take("published_figures", _OWN, "source is null", study=study, country=country)
        lenders = pl.concat(
            [totals["population_dataset"], excess["population_dataset"]]
        ).drop_nulls()
        datasets = sorted({study, *lenders})
        if max(each["location"].n_unique() for each in (totals, excess)) > 1:
            datasets += self.take("boundaries", _OWN, country=country)["dataset"].unique().to_list()
        self.take("finding_details", _OWN, dataset=study, country=country)
        self.take("datasets", "dataset in $datasets", datasets=datasets)
        self.take("files", "is_current and dataset in $datasets", datasets=datasets)
        if self.db.rows("select 1 from runs limit 1"):
            self.take("revisions", study=study, country=country)


def _by_size(totals: pl.DataFrame) -> pl.Series:
    """Places by their counts in one period: of all causes if those are given, else of each."""
    is_all = pl.col("cause_kind") == "total"
    own = totals.filter(
        pl.when(is_all.any()).then(is_all).otherwise(pl.col("cause_kind") != "group")
    )
    sums = own.group_by("location", "period").agg(pl.sum("deaths", "cases"))
    return sums.sort("deaths", "cases", "location", descending=[True, True, False])["location"]


def _with_total(focus: Focus, totals: pl.DataFrame, named: str | None) -> Focus:
    """The study's own cause, else all causes, else the largest; in its latest whole year."""
    if totals.is_empty():
        return focus
    own = [cause for cause in totals["cause"].unique() if named and plain(cause) == plain(named)]
    candidates = totals.filter(pl.col("cause").is_in(own)) if own else totals
    best = candidates.sort(
        pl.col("cause_kind") == "total",
        _HAS_COUNTS,
        _IS_WHOLE_YEAR,
        "period_end",
        pl.col("cause_kind") == "cause",
        *("daly", "yll", "cases", "prevalence", "cause", "period"),
        descending=True,
        nulls_last=True,
    ).row(0, named=True)
    return replace(focus, period=best["period"], cause=best["cause"])


def gather(db: Connection, subject: Subject, studies: Sequence[str]) -> Gathered:
    latest = _gathered(_Gatherer(db, {}), subject, studies)
    shared = _shared_periods(latest)
    return _gathered(_Gatherer(db, shared), subject, studies) if shared else latest


def _shared_periods(gathered: Gathered) -> dict[tuple[str, str], str]:
    """For countries that are compared on a cause in unlike periods, the latest that all have."""
    shared: dict[tuple[str, str], str] = {}
    for cause in {plain(focus.cause) for focus in gathered.foci if focus.cause}:
        foci = [focus for focus in gathered.foci if plain(focus.cause or "") == cause]
        if len({each.country for each in foci}) < 2 or len({each.period for each in foci}) < 2:
            continue
        key = ["study", "country", "location", "cause"]
        totals = (
            gathered.views["burden_totals"]
            .filter(_HAS_COUNTS, variant="base", sex="both")
            .join(pl.DataFrame(foci).select(key), on=key)
            .filter(pl.len().over("period") == len(foci))
        )
        if totals.height:
            period = totals.sort(_IS_WHOLE_YEAR, "period_end", "period")["period"][-1]
            shared |= {(focus.study, focus.country): period for focus in foci}
    return shared


def _gathered(gatherer: _Gatherer, subject: Subject, studies: Sequence[str]) -> Gathered:
    found = [
        gatherer.study(study, title, country, subject.location)
        for country in subject.countries
        for study, title in gatherer.db.rows(
            "select study, title from countries where country = $country order by study",
            country=country,
        )
        if study in studies or not studies
    ]
    if not any(found):
        raise BurdenError(f"There are no results for {subject.name}.")
    # The order of a join's rows is not fixed, and the same results must give the same bytes.
    views = {view: pl.concat(frames).unique() for view, frames in gatherer.frames.items()}
    views = {view: frame.sort(frame.columns) for view, frame in views.items()}
    return Gathered(subject, list(filter(None, found)), views)
