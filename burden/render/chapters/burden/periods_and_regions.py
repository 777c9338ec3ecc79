"""The same burden in other periods, and in each region."""

import json
from functools import cached_property

from burden.core.findings import Row
from burden.core.periods import NEARLY_A_YEAR
from burden.render.chapters.burden.totals import Burden
from burden.render.chapters.part import drawn_day
from burden.render.data.queries import matching
from burden.render.elements.blocks import Figure, Table

_FEWEST_FOR_A_TREND = 3


def _as_52_weeks(row: Row, count: float) -> Row:
    is_long = (row["period_end"] - row["period_start"]).days + 1 == 53 * 7
    return {"count": count * 52 / 53 if is_long else count, "is_as_counted": not is_long}


class BurdenElsewhere(Burden):
    @property
    def _rates(self) -> list[str]:
        main = self.main if self.main in ("daly", "yll") else "deaths"
        # Periods of a year or more differ in length, so only their yearly rates compare.
        yearly = "yearly_" * (self.total["period_years"] > NEARLY_A_YEAR)
        return [f"{yearly}{main}_per_100k", f"{yearly}{main}_asr_per_100k"]

    def _listing(self, sql: str, first: str, rows: list[Row]) -> Table | None:
        rates = (self.column(name.removeprefix("yearly_"), value=name) for name in self._rates)
        return self.table(sql, first, *self.counts, *(rates if self.bears_rates else ()), rows=rows)

    def by_period(self) -> Table | None:
        names = ", ".join(
            ["period, period_end - period_start + 1 as days", *self.counts, *self._rates]
        )
        sql = (
            f"select {names} from burden_totals where {self.base('cause', sex='both')} order by"
            " period_start"
        )
        rows = [row | {"mark": "*" * (row["days"] == 53 * 7)} for row in self.data.rows(sql)]
        return self._listing(sql, "period", rows) if len(rows) > 1 else None

    @property
    def counted(self) -> str:
        return self.measures[0]

    @property
    def _trend_query(self) -> str:
        return (
            f"select period, period_start, period_end, period_years, missing_cells, {self.counted},"
            f" yearly_deaths_asr_per_100k from burden_totals where {self.base('cause', sex='both')}"
            " order by period_start"
        )

    @cached_property
    def trend(self) -> list[Row]:
        """Periods as long and as complete as that in focus. A year of 53 weeks is scaled to 52."""
        own = self.total
        rows = [
            row | _as_52_weeks(row, row[self.counted])
            for row in (self.data.rows(self._trend_query) if self.measures else [])
            if abs(row["period_years"] / own["period_years"] - 1) < 0.11
            and row[self.counted] is not None
            and row["missing_cells"] <= own["missing_cells"]
        ]
        return rows if len(rows) >= _FEWEST_FOR_A_TREND and rows[0]["count"] else []

    @property
    def _alike_in_rate(self) -> list[str | None]:
        """The run of periods, back from that in focus, whose standardised rates compare."""
        rows = self.data.rows(
            "select period, earlier_period from burden_changes where"
            f" {self.base('cause', sex='both')}"
            " and deaths_asr_change_pct is not null"
        )
        earlier, periods = (
            {row["period"]: row["earlier_period"] for row in rows},
            [self.focus.period],
        )
        while periods[-1] in earlier:
            periods.append(earlier[periods[-1]])
        return periods

    def trend_chart(self) -> Figure | None:
        words = self.say.words
        panels = {"count": words[f"measure.{self.counted}"]}
        alike = self._alike_in_rate
        if self.bears_rates and self.counted == "deaths" and len(alike) > 1:
            panels["yearly_deaths_asr_per_100k"] = words["standardised_death_rate"]
        values = [
            {
                "panel": panel,
                "series": "",
                "day": drawn_day(row["period_start"], row["period_end"]),
                "value": row[key],
            }
            for key, panel in panels.items()
            for row in self.trend
            if row[key] is not None and (key == "count" or row["period"] in alike)
        ]
        return self.figure("trend", self._trend_query, values, zero=True)

    def by_region(self) -> Table | None:
        names = ", ".join(["location", *self.counts, *self._rates])
        where = matching(
            dataset=self.focus.study, country=self.focus.country, code="places_overlap"
        )
        nested = self.data.rows(f"select named_values from finding_details where {where}")
        sums = {name for row in nested for name in json.loads(row["named_values"])["names"]}
        sql = (
            f"select {names} from burden_totals where {self.nation_in_focus} and sex = 'both' and"
            f" location <> country order by {self.main or 'deaths'} desc, location"
        )
        rows = [row for row in self.data.rows(sql) if row["location"] not in sums]
        has_others = any(row["location"] != self.focus.location for row in rows)
        return self._listing(sql, "location", rows) if has_others else None
