"""The burden of one cause, or of all, in one period."""

from functools import cached_property

from burden.core.findings import Row
from burden.core.periods import NEARLY_A_YEAR
from burden.core.vocabulary import ALL_CAUSES
from burden.render.chapters.part import YEARS, Part
from burden.render.elements.blocks import Column, Table
from burden.render.elements.wording import leaders

MEASURES = ("deaths", "cases", "prevalence", *YEARS)
_YOUNGEST_OPEN_AGE = 45
_ESTIMATED = ("modelled", "corrected", "projected")
_SEX_ORDER = "order by sex = 'both', sex"


class Burden(Part):
    @property
    def series(self) -> str:
        return self.base("period", "cause")

    @cached_property
    def total(self) -> Row:
        return self.data.row(f"select * from burden_totals where {self.series} and sex = 'both'")

    @property
    def cells_query(self) -> str:
        return f"select * from burden_by_age_sex where {self.series} order by age_start, sex"

    @cached_property
    def cells(self) -> list[Row]:
        return self.data.rows(self.cells_query)

    @cached_property
    def measures(self) -> list[str]:
        """Deaths without ages give a YLL too rough to print, unless the study goes on to use it."""
        total = self.total
        is_sound = (
            total["has_ages"]
            or total["yld"] is not None
            or "burden.life_table.years_left" in self.settings
        )
        return [
            name for name in MEASURES if total[name] is not None and (is_sound or name != "yll")
        ]

    @property
    def main(self) -> str | None:
        order = ("daly", "yll", "yld", "deaths", "cases", "prevalence")
        return next((name for name in order if name in self.measures), None)

    def is_less_sure_than(self, value: float, low: float | None, high: float | None) -> bool:
        """Whether the burden's own interval is, for its size, the wider."""
        lower, upper = self.interval(self.main) if self.main else (None, None)
        if low is None or high is None or lower is None or upper is None or self.estimated_by:
            return False
        return bool((upper - lower) * abs(value) > (high - low) * self.total[self.main or ""])

    def interval(self, name: str) -> tuple[float | None, float | None]:
        """Of the ranges and of chance together, or of the ranges alone in an older warehouse."""
        kind = f"{name}_overall" if self.total.get(f"{name}_overall_lower") is not None else name
        return self.total.get(f"{kind}_lower"), self.total.get(f"{kind}_upper")

    @property
    def is_from_prevalence(self) -> bool:
        is_timed = any(
            key.startswith("burden.states.") and key.endswith(".duration") for key in self.settings
        )
        default = "incidence" if is_timed and self.total["cases"] is not None else "prevalence"
        return self.settings.get("burden.yld_from", default) == "prevalence"

    @property
    def is_of_all(self) -> bool:
        return self.focus.cause == ALL_CAUSES

    @property
    def counts(self) -> list[str]:
        """Its columns in the views."""
        coded = self.as_coded([self.total])
        return [each for name in self.measures for each in [name, *coded * (name == "deaths")]]

    def rate(self, name: str) -> float | None:
        is_pooled = self.total["period_years"] > 1.5
        return (
            self.total.get(f"{'yearly_' * is_pooled}{name}_per_100k") if self.bears_rates else None
        )

    @cached_property
    def other_short_periods(self) -> int:
        """How many a reader might take to be in the figures of one quarter or month."""
        if self.total["period_years"] > NEARLY_A_YEAR:
            return 0
        sql = f"select period from burden_totals where {self.base('cause', sex='both')}"
        return len(self.data.rows(sql)) - 1

    @property
    def may_lack_deaths(self) -> bool:
        is_unscreened = self.register and self.register["completeness_pct"] is None
        return not self.bears_rates or bool(is_unscreened and self.is_of_all)

    @cached_property
    def peak(self) -> Row:
        """The age bands that bear most, and the share of each."""
        main = self.main or ""
        sums: dict[str, float] = {}
        for cell in self.cells:
            if cell.get(main) is None:
                return {}
            sums[self.say.ages(cell)] = sums.get(self.say.ages(cell), 0.0) + cell[main]
        top = leaders(sums)
        if len(sums) < 2 or not top:
            return {}
        return {
            "ages": top,
            "is_even": len(top) == len(sums),
            "share_pct": 100 * sums[top[0]] / sum(sums.values()),
        }

    @property
    def change(self) -> Row:
        """Since the period before, where the counts can bear it."""
        row = self.data.row(f"select * from burden_changes where {self.series} and sex = 'both'")
        is_sound = self.bears_rates and not self.total["missing_cells"] and not self.estimated_by
        return row if is_sound and row.get("deaths_change_pct") is not None else {}

    @property
    def estimated_by(self) -> list[str]:
        return [name for name in _ESTIMATED if any(cell["basis"] == name for cell in self.cells)]

    @property
    def covered(self) -> list[str]:
        """The sex and the ages, where the counts are not of everyone."""
        if not self.cells:
            return []
        span = {"age_start": self.cells[0]["age_start"], "age_end": self.cells[-1]["age_end"]}
        sexes = {cell["sex"] for cell in self.cells}
        who = [self.say.named(sexes.pop())] if len(sexes) == 1 and "both" not in sexes else []
        is_part = span != {"age_start": 0, "age_end": None}
        return who + [self.say.word("aged", ages=self.say.ages(span))] * is_part

    @property
    def young_open_age(self) -> int | None:
        """Where the last band starts, if that is too young to tell the ages of its deaths."""
        last = self.cells[-1] if self.cells and "yll" in self.measures else {}
        is_fixed = "burden.life_table.years_left" in self.settings
        is_open = last.get("deaths") and last["age_end"] is None and not is_fixed
        return last["age_start"] if is_open and 0 < last["age_start"] < _YOUNGEST_OPEN_AGE else None

    @property
    def has_bands(self) -> bool:
        return len({cell["age_start"] for cell in self.cells}) > 1

    def totals(self) -> Table | None:
        if not self.main:
            return None
        ends = [f"{self.main}_overall_{end}" for end in ("lower", "upper")] * (self.main in YEARS)
        rate = f"{self.main if self.main in ('daly', 'yll') else 'deaths'}_asr_per_100k"
        names = ", ".join([*self.counts, *ends, rate])
        columns = [self.column(name, ends=f"{name}_overall") for name in self.counts]
        sql = f"select sex, {names} from burden_totals where {self.series} {_SEX_ORDER}"
        return self.table(sql, "sex", *columns, *[rate] * self.bears_rates)

    def rates(self) -> Table | None:
        sql = (
            "select measure, sex, crude_per_100k, crude_lower, crude_upper, asr_per_100k,"
            f" asr_lower, asr_upper, yearly_asr_per_100k from burden_rates where {self.series}"
            " order by measure, sex = 'both', sex"
        )
        return self.table(
            sql,
            self.measure_column(),
            "sex",
            *(self.column(f"{kind}_per_100k", ends=kind) for kind in ("crude", "asr")),
            *["yearly_asr_per_100k"] * (self.total["period_years"] > 1.5),
            rows=[row for row in self.data.rows(sql) if row["measure"] in self.measures],
        )

    def measure_column(self) -> Column:
        return self.column(
            "measure", "text", lambda row: self.say.words[f"column.{row['measure']}"]
        )

    def basis(self) -> Table | None:
        sql = (
            "select basis, deaths, years_lost, years_lost_pct from burden_basis where"
            f" {self.series} and (deaths > 0 or years_lost > 0) order by years_lost desc, basis"
        )
        if all(row["basis"] == "observed" for row in self.data.rows(sql)):
            return None
        basis = self.column("basis", "text", lambda row: self.say.words[f"basis.{row['basis']}"])
        return self.table(
            sql, basis, "deaths", *["years_lost", "years_lost_pct"] * (self.main in YEARS)
        )
