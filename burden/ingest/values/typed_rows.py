"""Drafts to typed rows: every label and number is read, or reported where it stands."""

import re
from collections.abc import Sequence
from typing import Any

import polars as pl

from burden.core.diseases import is_one_disease
from burden.core.errors import InputError, LabelError, Problem, setting
from burden.core.periods import date_order_shown_by, parse_period
from burden.core.text import plain
from burden.core.vocabulary import ALL_CAUSES, COUNTS, FLOWS, PEOPLE
from burden.ingest.accounts.ledger import Fate
from burden.ingest.journal import NotSaidError
from burden.ingest.tables.drafts import UNREAD, Reading
from burden.ingest.values.labels import LABEL_SCHEMAS, LabelReader
from burden.ingest.values.numbers import NumberReader
from burden.ingest.values.spellings import Spellings
from burden.ingest.values.undated import without_undated
from burden.study.explain import study_problem
from burden.study.sources import Source

# No count of people comes near this, and sums of it stay exact.
_LARGEST_VALUE = 1e13
_KEYS_OF_MEASURE = {
    **dict.fromkeys(FLOWS, ("cumulative", "sum_to", "rate_per")),
    "prevalence": ("rate_per",),
    **dict.fromkeys(PEOPLE, ("population_scale",)),
}


def _scale_of(source: Source) -> float | pl.Expr:
    if not source.population_scale:
        return source.scale
    is_people = pl.col("measure").is_in(PEOPLE)
    return pl.when(is_people).then(source.population_scale).otherwise(source.scale)


class RowReader:
    """Reads the drafts of one sheet."""

    def __init__(self, reading: Reading, spellings: Spellings) -> None:
        self.reading = reading
        self.source = reading.source
        self.spellings = spellings
        self.journal = reading.table.journal
        self.label = reading.table.sheet.label
        self.numbers = NumberReader(self.source.decimal, reading.table.sheet.point_is_decimal)
        self.labels = LabelReader(reading, spellings)
        self.ledger = reading.table.ledger
        self.ledger.scale = _scale_of(self.source)
        self.source.heed("constants", "values", "scale")
        self.has_negatives = False
        self.closing_totals: list[pl.DataFrame] = []
        # What the steps that read a label by its neighbours have found.
        self.population_dates: list[pl.DataFrame] = []
        self.is_sum_of_causes: dict[str, bool] = dict.fromkeys(reading.groups, True)

    def read_counts(self, draft: pl.DataFrame) -> pl.DataFrame:
        said = {*draft.columns, *self.source.constants}
        needed = ["country", "period", "measure"]
        if self.reading.needs_cause and self.spellings.default_cause == ALL_CAUSES:
            needed.append("cause")
        if lacking := [name for name in needed if name not in said]:
            raise NotSaidError(self.label, lacking)
        draft, totals = without_undated(draft, self.reading)
        if totals.height:
            self.closing_totals.append(self._closing(totals))
        rows = self._read(draft)
        if self.labels.parts_of_causes:
            self._mark_wholes(draft)
        for measure in rows["measure"].unique():
            self.source.heed(*_KEYS_OF_MEASURE.get(measure, ()))
        return rows

    def _mark_wholes(self, draft: pl.DataFrame) -> None:
        """Of a cause and its "of which", only one is to be ranked or summed.

        That is the part, unless the whole is one disease, as ischaemic heart disease is.
        """
        is_part = pl.col("cause").cast(pl.String).is_in(self.labels.parts_of_causes)
        rows = draft.sort("row", maintain_order=True).select(
            "row", "account", "cause", is_part=is_part
        )
        pairs = rows.with_columns(self.labels.read(rows, "cause")["cause"]).with_columns(
            whole=pl.when(~pl.col("is_part")).then("cause").forward_fill()
        )
        for part, whole in (
            pairs.filter("is_part").select("cause", "whole").drop_nulls().unique().rows()
        ):
            if whole != ALL_CAUSES and not self.source.is_part(whole):
                is_disease = is_one_disease(whole)
                self.is_sum_of_causes |= {whole: not is_disease} | (
                    {part: True} if is_disease else {}
                )

    def _closing(self, totals: pl.DataFrame) -> pl.DataFrame:
        """Totals over countries or periods, which are null in them."""
        source, parts = self.source, []
        for own in totals.partition_by("over_countries", "over_periods"):
            skipped = ["country"] * own["over_countries"][0] + ["period"] * own["over_periods"][0]
            parts.append(self._read(own, skipped))
        rows = pl.concat(parts, how="diagonal")
        if source.cumulative or source.rate_per or source.line_list:
            self.ledger.enter(rows, Fate("set_aside", "a total over countries or periods"))
            return rows.clear()
        self.ledger.enter(rows, Fate("check", "a total over countries or periods"))
        return rows

    def _read(self, draft: pl.DataFrame, skipped: Sequence[str] = ()) -> pl.DataFrame:
        def read(name: str) -> pl.DataFrame:
            if name not in skipped:
                return self.labels.read(draft, name)
            return draft.select(
                pl.repeat(None, pl.len(), dtype=pl.Categorical).alias(name), is_read=True
            )

        draft = self._without_marks(draft)
        parts = [read("country")]
        is_set_aside = parts[0]["country"].is_null() & parts[0]["is_read"]
        if is_set_aside.any() and "country" not in skipped:
            draft = self.reading.table.kept(draft, ~is_set_aside, "not a country")
            parts = [parts[0].filter(~is_set_aside)]
        parts += [read(name) for name in LABEL_SCHEMAS if name != "country"]
        is_read = pl.select(pl.all_horizontal(part["is_read"] for part in parts)).to_series()
        rows = draft.select("row", "account", pl.col(f"^{UNREAD}.*$")).with_columns(
            *(column for part in parts for column in part.drop("is_read")),
            value=self._numbers(draft, "value"),
            mean_age=self._numbers(draft, "mean_age")
            if "mean_age" in draft
            else pl.lit(None, pl.Float64),
            is_partial=draft["is_partial"].fill_null(False) if "is_partial" in draft else False,
        )
        if "as_of" in {*draft.columns, *self.source.constants} and not self.source.line_list:
            days, is_date = self._vintages(draft)
            rows, is_read = rows.with_columns(as_of=days), is_read & is_date
        self._check_values(draft, rows)
        if self.source.scale != 1 or self.source.population_scale:
            rows = rows.with_columns(pl.col("value") * self.ledger.scale)
        lacks_cause = rows["cause"].is_null() & rows["measure"].is_in(COUNTS) & is_read
        if lacks_cause.any():
            # A wide row may give only its population, and then needs no cause.
            self._reject_cells(
                draft,
                "cause",
                lacks_cause & rows["value"].is_not_null(),
                self.labels.blank(draft, "cause"),
            )
            is_read &= ~lacks_cause
        has_no_cause = ~pl.col("measure").is_in(COUNTS)
        return (rows if is_read.all() else rows.filter(is_read)).with_columns(
            location=pl.coalesce("location", "country"),
            cause=pl.when(has_no_cause).then(pl.lit(ALL_CAUSES, pl.Categorical)).otherwise("cause"),
            mean_age=pl.when(~has_no_cause).then("mean_age"),
        )

    def _vintages(self, draft: pl.DataFrame) -> tuple[pl.Series, pl.Series | bool]:
        """The dates, and which could be read. A lone label that is none only names the edition."""
        constant = self.source.constants.get("as_of")
        texts = draft.select(
            pl.lit(constant) if constant else pl.col("as_of").cast(pl.String)
        ).to_series()
        labels = texts.drop_nulls().unique().sort().to_list()
        order = self.source.date_order or next(filter(None, map(date_order_shown_by, labels)), None)
        days, faulty = {}, []
        for label in filter(str.strip, labels):
            try:
                days[label] = parse_period(label, order).end
            except LabelError as error:
                if constant:
                    raise InputError(
                        [
                            study_problem(
                                "sources", f"has an as_of that {error.message}", error.remedy
                            )
                        ]
                    ) from None
                if len(labels) > 1:
                    faulty.append(label)
                    self._reject_cells(draft, "as_of", (texts == label).fill_null(False), error)
        if order and any(re.match(r"\d\d?\D\d", label) for label in labels):
            self.source.heed("date_order")
        dates = texts.replace_strict(days, default=None, return_dtype=pl.Date)
        if constant:
            return dates.new_from_index(0, draft.height), True
        return dates, ~texts.is_in(faulty).fill_null(False)

    def read_estimates(self, draft: pl.DataFrame) -> pl.DataFrame:
        """Their labels read as those of counts do. Their measures are the publisher's own."""
        rows = self._read(draft.with_columns(measure=pl.lit("deaths")))
        self.ledger.enter(rows, Fate("stored", "as the publisher's estimates"))
        rows = rows.drop("measure", "mean_age", "is_partial", "^as_of$")
        own = draft.select("row", "measure", "metric", "lower", "upper")
        own = own.with_columns(pl.col("lower", "upper") * self.source.scale)
        return rows.drop("account").join(own, on="row", maintain_order="left")

    def finish(self) -> None:
        self.labels.finish()
        self.ledger.decimal = self.numbers.decimal
        self.source.heed(*["decimal"] * self.numbers.has_marks)

    def _without_marks(self, draft: pl.DataFrame) -> pl.DataFrame:
        """What the entry says stands for a missing value, or for zero, is no number of the file."""
        for key, marks, value in (
            ("missing", self.source.missing, None),
            ("zero", self.source.zero, "0"),
        ):
            if marks and draft["value"].dtype == pl.String:
                texts, spellings = draft["value"].fill_null(""), set(map(plain, marks))
                is_mark = texts.is_in([text for text in texts.unique() if plain(text) in spellings])
                self.source.heed(*[key] * is_mark.any())
                self.ledger.enter_draft(
                    draft.filter(is_mark), Fate("set_aside", f"a mark for {key}")
                )
                draft = draft.with_columns(
                    value=pl.when(is_mark).then(pl.lit(value, pl.String)).otherwise("value"),
                    account=pl.when(~is_mark).then("account"),
                )
        return draft

    def _check_values(self, draft: pl.DataFrame, rows: pl.DataFrame) -> None:
        """Only a count of deaths or cases can be a correction, which its neighbours then judge."""
        source, is_negative = self.source, rows["value"] < 0
        if is_negative.any() and not (source.cumulative or source.rate_per):
            self.has_negatives = True
            source.heed("corrections")
            is_negative &= ~rows["measure"].is_in(FLOWS)
        for text in draft["value"].filter(is_negative).unique(maintain_order=True).head(3):
            remedy = (
                f"Correct it or, in a [[sources]] entry, set {setting('missing', [str(text)])}."
            )
            is_alike = is_negative & (draft["value"] == text)
            self._reject_cells(draft, "value", is_alike, LabelError("is negative", remedy))
        too_large = LabelError("is too large to be a count", "Correct it.")
        self._reject_cells(draft, "value", rows["value"] > _LARGEST_VALUE, too_large)

    def _numbers(self, draft: pl.DataFrame, name: str) -> pl.Series:
        if draft[name].dtype.is_numeric():
            return draft[name].cast(pl.Float64)
        return self.numbers.read(
            draft[name],
            self.journal,
            lambda at, fault: self._problem(draft.row(at, named=True), name, fault),
        )

    def _reject_cells(
        self, draft: pl.DataFrame, name: str, where: pl.Series, fault: LabelError
    ) -> None:
        if where.any():
            self.reject_rows(draft.filter(where), name, fault)

    def reject_rows(self, rows: pl.DataFrame, name: str, fault: LabelError) -> None:
        self.journal.reject(rows, lambda row: self._problem(row, name, fault), alike=name)

    def _problem(self, row: dict[str, Any], name: str, fault: LabelError) -> Problem:
        column = self.reading.headers.get(name) or self.reading.table.header_of(row["account"])
        value = str(row[name] or "").strip() or None
        return Problem(fault.message, fault.remedy, self.label, row["row"], column, value=value)
