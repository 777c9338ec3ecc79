"""The figures that a study is checked by: those of its paper, and its own earlier ones."""

from burden.core.findings import Row
from burden.render.chapters.part import Part
from burden.render.data.queries import matching
from burden.render.elements.blocks import Table
from burden.render.elements.numbers import magnitude

# A published figure that is further off than this needs a word, though it passes.
_NEAR = 0.01


def _as_fine_as(value: float | None, printed: float | None) -> float | None:
    """With the printed figure's decimals, and at least four digits."""
    decimals = len(f"{printed or 0:.9f}".rstrip("0").partition(".")[2])
    return value and round(value, max(decimals, 3 - magnitude(value)))


class Published(Part):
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
    def _query(self) -> str:
        return (
            "select label, item, variant, published, computed, base, passes, note from"
            " published_figures"
            f" where {matching(study=self.focus.study)} and (country is null or"
            f" {matching(country=self.focus.country)}) and source is null order by position"
        )

    @property
    def figures(self) -> list[Row]:
        return self.data.rows(self._query)

    def comparison(self, is_summary: bool) -> Table | None:
        """A summary has the first figure of each entry, and any that disagrees."""
        firsts = {(row["label"], row["variant"]): row for row in reversed(self.figures)}
        rows = [
            row
            for row in self.figures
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
            self._query,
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
