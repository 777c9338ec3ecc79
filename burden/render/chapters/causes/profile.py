"""A place's profile: its leading causes, and where it stands."""

from functools import cached_property

from burden.core.findings import Row
from burden.render.chapters.causes.life import Life
from burden.render.chapters.part import Part, is_moved
from burden.render.elements.blocks import Column, Figure, Table

_STAGES = ("0-14", "15-44", "45-64", "65+")

_LEAST_RANKED_PCT = 40


class Causes(Part):
    def _ranked(self, measure: str, most: int) -> str:
        return (
            f"select rank_by_{measure} as rank, cause, deaths, coded_deaths, deaths_pct, yll"
            f" from leading_causes where {self.base('period', sex='both', life_stage='all')}"
            f" and rank_by_{measure} <= {most} order by rank, cause"
        )

    @cached_property
    def has_many(self) -> bool:
        return len(self.data.rows(self._ranked("deaths", 10))) > 1

    @cached_property
    def measures(self) -> list[str]:
        ageless = self.data.rows(
            f"select 1 from burden_totals where {self.base('period')} and not has_ages"
        )
        return ["deaths"] if ageless else ["deaths", "yll"]

    @cached_property
    def life(self) -> Life:
        return Life(self.data, self.focus, self.say)

    @property
    def can_be_ranked(self) -> bool:
        return self.is_nation and not self.life.of("both").get("doubt")

    def against_groups(self) -> list[Row]:
        sql = f"select * from group_standings where {self.nation_in_focus} order by group_name"
        return self.data.rows(sql) if self.can_be_ranked else []

    def first(self, measure: str) -> list[Row]:
        """Several if they tie, and none if the register cannot bear it."""
        is_sound = self.has_many and self.bears_causes and measure in self.measures
        return self.data.rows(self._ranked(measure, 1)) if is_sound else []

    @property
    def ranked_pct(self) -> float | None:
        """The share of all deaths that the ranked causes hold, if it is too little to rank by."""
        shares = [row["deaths_pct"] for row in self.data.rows(self._ranked("deaths", 10**6))]
        total = sum(filter(None, shares))
        kinds = self.data.rows(
            f"select cause_kind, deaths from burden_totals where {self.base('period', sex='both')}"
        )
        # What a group holds beyond its listed parts may be more than the first of the causes.
        signs = {"total": 1, "group": 0}
        unlisted = sum(signs.get(row["cause_kind"], -1) * (row["deaths"] or 0) for row in kinds)
        may_be_first = any(row["cause_kind"] == "group" for row in kinds) and any(
            unlisted > row["deaths"] for row in self.first("deaths")
        )
        return total if total > 0 and (total < _LEAST_RANKED_PCT or may_be_first) else None

    def names(self, rows: list[Row]) -> str:
        return self.say.listed([self.say.cause_within(row["cause"]) for row in rows], 4)

    def chart(self) -> Figure | None:
        sql = self._ranked("deaths", 10)
        values = [
            {
                "panel": self.say.words[f"measure.{name}"],
                "label": self.say.cause(row["cause"]),
                "value": row[name],
            }
            | ({"as_coded": row["coded_deaths"]} if name == "deaths" and is_moved(row) else {})
            for name in self.measures
            for row in self.data.rows(sql)[:10]
            if self.has_many and row[name] is not None
        ]
        return self.figure("ranked_bars", sql, values)

    def leading(self, measure: str) -> Table | None:
        if not self.has_many or measure not in self.measures:
            return None
        rate, change = f"{measure}_asr_per_100k", f"{measure}_change_pct"
        keys = "study, variant, country, location, period, cause, sex"
        is_ranked = measure == "deaths" and self.can_be_ranked and bool(self.standing)
        standings = (
            " left join country_standings using (study, variant, country, period, cause)"
            * is_ranked
        )
        changes = f" left join burden_changes using ({keys})" * self.data.has("burden_changes")
        more = f", earlier_period, {change}" * bool(changes) + ", rank, countries" * is_ranked
        sql = (
            f"select rank_by_{measure}, cause, leading_causes.{measure},"
            " leading_causes.coded_deaths,"
            f" deaths_pct, burden_totals.{rate}, pyll{more} from leading_causes"
            f" join burden_totals using ({keys}){changes}{standings}"
            f" where {self.base('period', sex='both', life_stage='all')}"
            f" and rank_by_{measure} is not null order by rank_by_{measure}, cause"
        )
        rows, say = self.data.rows(sql), self.say
        earlier = {row["earlier_period"] for row in rows if row.get(change) is not None}
        since = (
            say.word("column.change_since", period=say.period(earlier.pop()))
            if len(earlier) == 1
            else say.words["column.change"]
        )
        own: list[str | Column] = [*self.as_coded(rows), "deaths_pct"]
        if measure == "yll":
            header = say.word("column.pyll", age=self.settings["burden.pyll_before"])
            own = [Column(header, "pyll", unit=say.words["unit.years"])]

        def standing(row: Row) -> str | None:
            return (
                say.word("of", part=row["rank"], whole=row["countries"])
                if (row.get("countries") or 0) > 1
                else None
            )

        return self.table(
            sql,
            self.column("rank", "text", f"rank_by_{measure}"),
            "cause",
            measure,
            *own,
            *[self.column("asr_per_100k", value=rate)] * self.bears_rates,
            Column(since, change, "percent", "%"),
            self.column("rank_among_countries", value=standing),
        )

    def by_stage(self) -> Table | None:
        """The leading cause at each stage of life, for each sex."""
        sql = (
            "select life_stage, sex, cause, deaths, coded_deaths from leading_causes where"
            f" {self.base('period')} and rank_by_deaths is not null qualify row_number() over"
            " (partition by life_stage, sex order by rank_by_deaths, cause) = 1 order by all"
        )
        found, say = self.data.rows(sql), self.say
        sexes = [sex for sex in ("female", "male") if any(row["sex"] == sex for row in found)] or [
            "both"
        ]
        rows: dict[str, Row] = {}
        for stage in _STAGES if self.has_many else ():
            for row in (each for each in found if each["life_stage"] == stage):
                own = row | {"cause": say.cause(row["cause"])}
                rows.setdefault(stage, {"stage": stage.replace("-", "–")}).update(
                    {f"{row['sex']}_{key}": each for key, each in own.items()}
                )
        columns = [
            self.column(
                key,
                "text" if key == "cause" else "count",
                f"{sex}_{key}",
                group=say.words[f"sexes.{sex}"],
            )
            for sex in sexes
            for key in ("cause", "deaths", *self.as_coded(found))
        ]
        return self.table(
            sql, self.column("ages", "text", "stage"), *columns, rows=list(rows.values())
        )

    def groups(self) -> Table | None:
        sql = (
            "select cause_group as cause, deaths, coded_deaths, yll, yld, daly from"
            " burden_by_cause_group"
            f" where {self.base('period', sex='both')} and deaths > 0 order by deaths desc, cause"
        )
        rows = self.data.rows(sql)
        return (
            self.table(
                sql, "cause", "deaths", *self.as_coded(rows), *self.measures[1:], "yld", "daly"
            )
            if len(rows) > 1
            else None
        )

    def others(self) -> Table | None:
        """Causes that the rankings by deaths do not do justice to."""
        sql = (
            "select cause, yld_unadjusted, cases, deaths, coded_deaths, if(has_ages or yld is not"
            " null, yll, null) as yll, yld, daly from burden_totals where"
            f" {self.base('period', sex='both')}"
            f" and coalesce({'deaths, ' * (not self.has_many)}yld, cases) is not null"
            " order by daly desc, yld desc, deaths desc, cause"
        )
        rows = self.data.rows(sql)
        if all(row["cause"] == self.focus.cause for row in rows):
            return None
        return self.table(
            sql,
            "cause",
            "deaths",
            *self.as_coded(rows),
            "cases",
            "yll",
            "yld",
            "yld_unadjusted",
            "daly",
        )
