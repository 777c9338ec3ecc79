"""What is on record of a study: its findings, and its own answers to the checklists."""

import json
from dataclasses import dataclass
from functools import cached_property

from burden.core.findings import Row
from burden.render.chapters.part import Part
from burden.render.data.queries import matching
from burden.render.elements.findings import worded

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
    "places_overlap",
)
_OF_READING = {
    "aggregates_set_aside",
    "notes_passed_over",
    "total_rounding",
    "indicators_set_aside",
    "setting_not_needed",
    "dates_are_periods",
}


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
        sizes = [row["message"] for row in self.warnings if row["code"] == "unlike_nation"]
        return sizes[:1] * (self.focus.location == self.focus.country) + [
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
