"""What a study was computed from: its parameters, its files, and what it borrowed."""

from burden.core.findings import Row
from burden.render.chapters.part import Part
from burden.render.elements.blocks import Table
from burden.render.elements.wording import spaced
from burden.store.connection import literal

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


class Inputs(Part):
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
