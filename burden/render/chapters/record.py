"""How a study was run: its parameters, files, findings, and the figures that it is checked by."""

import json
from dataclasses import dataclass
from functools import cached_property

from burden.core.findings import Row
from burden.render.chapters.part import Part
from burden.render.data.queries import matching
from burden.render.elements.blocks import Table
from burden.render.elements.findings import worded
from burden.render.elements.numbers import magnitude
from burden.render.elements.wording import spaced
from burden.store.connection import literal

_MOST_OF_A_KIND = 2
_QUESTIONS = (
    *("objectives", "analysis_plan", "data_selection", "data_biases", "data_access", "equity"),
    *("engagement", "interpretation", "limitations", "funding", "conflicts"),
)
# The warnings that can most limit a headline, the gravest first. Others concern the analyst more.
_GRAVEST = (
    *(
        "more_deaths_than_people",
        "total_mismatch",
        "causes_overlap",
        "cause_exceeds_all_causes",
        "deaths_above_cases",
    ),
    *("deaths_out_of_line", "yld_beyond_person_years", "acute_state_lasts_years", "nobody_ages"),
    *("herd_immunity_assumed", "effects_incomplete", "effects_partial", "protection_not_given"),
    *("many_alive_at_end", "no_life_table", "population_moves_baseline", "delay_not_learnt"),
    *("latest_periods_incomplete", "excess_has_gaps", "counts_provisional", "territory_changed"),
    *("many_vague_codes", "many_ill_defined", "population_of_nearby_year", "low_open_band"),
)
# These can turn a verdict over, so they come before all that is said of the counts.
_OVERTURNING = ("cohorts_differ", "not_vaccinated_again", "burden_annualised")
# A published figure that is further off than this needs a word, though it passes.
_NEAR = 0.01
_ALARMS = ("download_failed", "dataset_shrank")
_GAPS_FILLED = (
    "unknowns_spread",
    "population_",
    "counts_modelled",
    "life_table_borrowed",
    "deaths_corrected",
    "prevalence_from",
    "project",
    "borrowed",
    "remainder_derived",
    "split_estimated",
)
_OF_READING = {
    "aggregates_set_aside",
    "notes_passed_over",
    "total_rounding",
    "indicators_set_aside",
    "setting_not_needed",
    "dates_are_periods",
}
_NEUTRAL = {
    "deaths_multiplier": 1,
    "cases_multiplier": 1,
    "share": 1,
    "wastage": 0,
    "vaccine_type_share": 1,
    "prior_exposure": 0,
    "drop_out": 0,
    "susceptibility": 1,
    "immune": 0,
    "fixed_cost": 0,
    "cost_per_year": 0,
    "threshold": 0,
    "recipient_cost_per_dose": 0,
    "delivery_per_dose": 0,
    "provider_cost": 0,
    "household_cost": 0,
}


def _as_fine_as(value: float | None, printed: float | None) -> float | None:
    """With the printed figure's decimals, and at least four digits."""
    decimals = len(f"{printed or 0:.9f}".rstrip("0").partition(".")[2])
    return value and round(value, max(decimals, 3 - magnitude(value)))


@dataclass
class Record(Part):
    # Kinds of finding that bear only on results which this report does not show.
    irrelevant: tuple[str, ...] = ()

    @cached_property
    def dataset(self) -> Row:
        return self.data.row(f"select * from datasets where {matching(dataset=self.focus.study)}")

    @cached_property
    def findings(self) -> list[Row]:
        """Warnings first. Each is given once, with the `variants` that it alone holds for."""
        where = (
            f"{matching(dataset=self.focus.study)} and (country is null or"
            f" {matching(country=self.focus.country)})"
        )
        rows = self.data.rows(
            "select * exclude (variant, remedy), list(variant order by variant) as variants from"
            f" finding_details where {where} group by all order by severity desc, code, sentence,"
            " more"
        )
        shown: list[Row] = []
        for row in rows:
            is_minor = row["code"] in self.irrelevant or (
                row["code"] in _OF_READING and row["severity"] == "info"
            )
            if (
                not is_minor
                and sum(each["code"] == row["code"] for each in shown) < _MOST_OF_A_KIND
            ):
                only = (
                    []
                    if {None, "base"} & set(row["variants"])
                    else list(map(self.say.named, row["variants"]))
                )
                shown.append(
                    row | {"message": worded(row, self.say, self.strategy_names), "variants": only}
                )
        return shown

    @property
    def warnings(self) -> list[Row]:
        return [
            row for row in self.findings if row["severity"] == "warning" and not row["variants"]
        ]

    @property
    def gravest(self) -> str | None:
        return self.gravest_but()

    @property
    def overturning(self) -> str | None:
        own = (row for row in self.warnings if row["code"] in _OVERTURNING)
        return next((row["message"] for row in own if self._is_in_focus(row)), None)

    def gravest_but(self, *codes: str) -> str | None:
        """Of those that are about no other period than the one in focus."""
        by_code = {
            row["code"]: row["message"] for row in reversed(self.warnings) if self._is_in_focus(row)
        }
        return next((by_code[code] for code in _GRAVEST if code in by_code.keys() - codes), None)

    def _is_in_focus(self, row: Row) -> bool:
        values = json.loads(row["named_values"] or "{}")
        is_of_excess = row["code"] == "latest_periods_incomplete"
        return all(
            values.get(key, own) == own or is_of_excess
            for key, own in (("period", self.focus.period), ("location", self.focus.location))
        )

    @property
    def alarms(self) -> list[str]:
        """What a reader of the first page alone must be told."""
        here = f"{self.focus.location}, {self.focus.period}"
        return [
            row["message"]
            for row in self.findings
            if row["code"] in _ALARMS
            or (row["code"] == "period_incomplete" and here in row["sentence"])
        ]

    @property
    def answers(self) -> dict[str, str]:
        return {
            key: self.settings[f"checklist.{key}"]
            for key in _QUESTIONS
            if f"checklist.{key}" in self.settings
        }

    @property
    def gaps_filled(self) -> list[str]:
        """Warnings stand in the chapter already."""
        return [
            row["message"]
            for row in self.findings
            if not row["variants"]
            and row["severity"] == "info"
            and any(word in row["code"] for word in _GAPS_FILLED)
        ]

    @property
    def lenders(self) -> list[str]:
        """The other datasets that population came from."""
        found = (
            row["population_dataset"]
            for view in ("burden_totals", "excess_totals")
            for row in self.data.rows(
                f"select distinct population_dataset from {view} where {self.base()}"
            )
        )
        return sorted(set(found) - {None, self.focus.study})

    @property
    def draws_anything(self) -> bool:
        return any(row["distribution"] != "fixed" for row in self.parameters.values())

    def revisions(self) -> Table | None:
        sql = (
            f"select figure, earlier_value, value from revisions where {self.in_country()} order"
            " by figure"
        )
        return self.table(
            sql,
            self.column("figure", "text"),
            self.column("before", "number", lambda row: _as_fine_as(row["earlier_value"], 0)),
            self.column("now", "number", lambda row: _as_fine_as(row["value"], 0)),
        )

    @property
    def _published_query(self) -> str:
        return (
            "select label, item, variant, published, computed, base, passes, note from"
            " published_figures"
            f" where {matching(study=self.focus.study)} and (country is null or"
            f" {matching(country=self.focus.country)}) and source is null order by position"
        )

    @property
    def published_figures(self) -> list[Row]:
        return self.data.rows(self._published_query)

    def published(self, is_summary: bool) -> Table | None:
        """A summary has the first figure of each entry, and any that disagrees."""
        firsts = {(row["label"], row["variant"]): row for row in reversed(self.published_figures)}
        rows = [
            row
            for row in self.published_figures
            if not is_summary or not row["passes"] or row in firsts.values()
        ]

        def name(row: Row) -> str:
            item = row["item"] and (
                self.settings.get(f"scenarios.{row['item']}.description")
                or self.strategy_names.get(row["item"])
                or self.say.named(row["item"])
            )
            return ": ".join(filter(None, (row["label"], item)))

        def remark(row: Row) -> str | None:
            is_far = row["passes"] and abs(row["computed"] - row["published"]) > _NEAR * abs(
                row["published"]
            )
            usual = "differs" if not row["passes"] else "within_tolerance" * is_far
            return (
                " ".join(
                    filter(
                        None,
                        [
                            self.say.words.get(usual) if not (row["note"] and is_far) else None,
                            row["note"],
                        ],
                    )
                )
                or None
            )

        return self.table(
            self._published_query,
            self.column("figure", "text", name),
            self.column("published", "number"),
            self.column(
                "recomputed", "number", lambda row: _as_fine_as(row["computed"], row["published"])
            ),
            self.column(
                "in_this_report",
                "number",
                lambda row: (
                    _as_fine_as(row["base"], row["published"]) if row["variant"] != "base" else None
                ),
            ),
            self.column("remark", "text", remark),
            rows=rows,
        )

    def parameter_table(self, has_burden: bool = True) -> Table | None:
        sql = (
            "select parameter, value, low, high, unit, distribution, by_age, source, is_default,"
            f" formula from parameters where {self.in_country(variant='base')} order by parameter"
        )
        rows = [
            row | {"mark": "*" * bool(row["by_age"])}
            for row in self.data.rows(sql)
            if not (
                row["is_default"]
                and _NEUTRAL.get(row["parameter"].rpartition(".")[2]) == row["value"]
            )
            and (has_burden or not (row["is_default"] and row["parameter"].startswith("burden.")))
        ]
        if all(row["is_default"] and not row["value"] for row in rows):
            return None
        say = self.say

        def value(row: Row) -> str:
            if row["formula"] and (row["value"] is None or not row["is_default"]):
                return spaced(row["formula"]).lstrip("= ").replace("*", "×")
            return "" if row["value"] is None else self.quantity(row["parameter"], row["value"])

        def value_over_time(row: Row) -> str:
            move, _, last = row["parameter"].rpartition(".")
            years = last == "probability" and self.settings.get(f"{move}.per")
            if not years:
                return value(row)
            time = say.with_unit(f"{float(years):.4g} year{'s' * (float(years) != 1)}")
            return say.word("over_time", value=value(row), time=time)

        def spread(row: Row) -> str:
            if row["low"] is None:
                return ""
            ends = say.span(say.plain(row["low"], 4), say.plain(row["high"], 4))
            return (
                ends
                if row["distribution"] == "fixed"
                else f"{ends}, {say.named(row['distribution'])}"
            )

        return self.table(
            sql,
            "parameter",
            self.column("value", "text", value_over_time),
            self.column(
                "range",
                "text",
                lambda row: spread(row) if any(each["low"] is not None for each in rows) else None,
            ),
            self.column(
                "source",
                "text",
                lambda row: (
                    row["source"] or (say.words["by_default"] if row["is_default"] else None)
                ),
            ),
            rows=rows,
        )

    def files(self) -> Table | None:
        """Of every dataset in the report."""
        names = ", ".join(
            literal(row["dataset"])
            for row in self.data.rows("select dataset from datasets order by 1")
        )
        sql = (
            "select dataset, file, rows, sha256 from files where is_current and dataset in"
            f" ({names}) order by dataset, file"
        )
        return self.table(
            sql,
            self.column("dataset", "text"),
            self.column("file", "text"),
            self.column("rows", value=lambda row: row["rows"] or None),
            self.column("sha256", "text"),
        )
