"""Reads the plain table, and any other table that a [[sources]] entry describes."""

from collections.abc import Iterator

import polars as pl

from burden.core.ages import OLDEST
from burden.core.errors import InputError, Problem, did_you_mean, setting
from burden.core.vocabulary import MEASURES, find_sex
from burden.core.words import is_total, of_which_pattern
from burden.ingest.files.sheets import Sheet, no_rows
from burden.ingest.journal import Journal, NotSaidError
from burden.ingest.tables.age_units import ages_with_units
from burden.ingest.tables.birth_years import fall_as_ages_rise
from burden.ingest.tables.body import Table, cell
from burden.ingest.tables.drafts import UNREAD, Reading, melt
from burden.ingest.tables.header_rows import best_plan
from burden.ingest.tables.headers import label_in
from burden.ingest.tables.merged_cells import filled_down, looks_merged
from burden.ingest.tables.nesting import causes_with_parts
from burden.ingest.tables.period_labels import as_its_weeks, is_part_of_year, period_from
from burden.ingest.tables.plan import Plan
from burden.ingest.tables.seasons import years_of
from burden.ingest.tables.sections import in_sections
from burden.study.sources import Source

_COUNT_UNITS = ["", "number", "count", "counts", "persons", "people", "nr", "n", "deaths", "cases"]
_KNOWN_COLUMNS = ("country", "location", "period", "sex", "age", "cause", "mean_age", *MEASURES)


class NotRecognisedError(InputError):
    """A sheet whose headers do not say enough. One with nothing known may just be notes."""

    def __init__(self, plan: Plan) -> None:
        super().__init__([Problem("is not a layout that burden knows", "", plan.table.sheet.label)])
        self.may_be_notes = len(plan.fields) + len(plan.values) < 2


def read_mapped(sheet: Sheet, source: Source, journal: Journal) -> Reading:
    if not sheet.top:
        raise no_rows(sheet.label)
    plan = best_plan(sheet, source, journal)
    if plan.lacking() and not source.has_mapping:
        # Only now, so that a column which a table has always done without stays unread.
        plan = min(
            plan,
            best_plan(sheet, source, journal, is_foreign=True),
            key=lambda each: bool(each.lacking()),
        )
    if lacking := plan.lacking():
        is_described = source.has_mapping and "value" not in lacking
        raise NotSaidError(sheet.label, lacking) if is_described else NotRecognisedError(plan)
    _check_columns(plan)
    _refuse_birth_years(plan)
    source.heed("columns", "across", "value_columns", "line_list", "age_bands", "ignore")
    headers = {name: plan.table.header_of(at) or "" for name, at in plan.fields.items()}
    headers["period"] = ", ".join(
        headers[name] for name in ("period", "year", "quarter", "month", "week") if name in headers
    )
    plan.table.ledger.is_guessed = not source.has_mapping
    options = {"ages": "single_years"} if "age_width" in plan.fields else {}
    layout = "mapped" if source.has_mapping else "plain"
    year = source.constants.get("period") if _parts_of_years(plan) else None
    # A column's own label comes before a constant, which then holds for the other columns.
    own = {name for labels in source.value_columns.values() for name in labels}
    shared = {name: label for name, label in source.constants.items() if name in own}
    plan.values = {at: shared | labels for at, labels in plan.values.items()}
    if moved := {*shared, *["period"] * bool(year)}:
        constants = {name: label for name, label in source.constants.items() if name not in moved}
        plan.table.source = source.model_copy(update={"constants": constants})
    groups = causes_with_parts(plan)
    return Reading(layout, plan.table, _drafts(plan, year), headers, options, groups=groups)


def _parts_of_years(plan: Plan) -> list[str]:
    given = {*plan.fields, *(name for own in plan.values.values() for name in own)}
    return [name for name in ("quarter", "month", "week", "day") if name in given]


def _check_columns(plan: Plan) -> None:
    table = plan.table
    label, row = table.sheet.label, table.header_row
    problems = [
        Problem(
            "means the same as an earlier column",
            "Remove one, or choose between them under columns in a [[sources]] entry.",
            label,
            row,
            header,
        )
        for header in plan.repeated
    ]
    for name, what in (("age_width", "widths of bands"), ("age_unit", "units of age")):
        if name in plan.fields and "age" not in plan.fields:
            problems.append(Problem(f"has {what}, but no ages", "Name their column.", label, row))
    if "day" in plan.fields and "month" not in _parts_of_years(plan):
        problems.append(Problem("has days, but no months", "Name their column.", label, row))
    measures = {labels.get("measure") for labels in plan.values.values()}
    absent = [name for name in _KNOWN_COLUMNS if not plan.gives(name) and name not in measures]
    if not table.source.has_mapping:
        for header in [table.headers[at] for at in plan.unused]:
            if hint := did_you_mean(header, absent, cutoff=0.8):
                problems.append(
                    Problem("is not a known column", f"{hint}Rename it.", label, row, header)
                )
    if problems:
        raise InputError(problems)


def _refuse_birth_years(plan: Plan) -> None:
    table = plan.table
    name = "period" if "period" in plan.fields else "year"
    if not {name, "age"} <= plan.fields.keys() or name in table.source.columns:
        return
    when, age = plan.fields[name], plan.fields["age"]
    if fall_as_ages_rise(
        (cells[when], cells[age])
        for row, cells in table.sheet.top.items()
        if row > table.header_row and len(cells) > max(when, age)
    ):
        remedy = (
            "In a [[sources]] entry, give the year of the counts as constants.period. If this"
            f" column is that, set {setting(f'columns.{name}', table.headers[when])}."
        )
        message = "falls as age rises, as years of birth do"
        raise InputError([Problem(message, remedy, table.sheet.label, column=table.headers[when])])


def _drafts(plan: Plan, year: str | None) -> Iterator[pl.DataFrame]:
    table, source = plan.table, plan.table.source
    labels = _label_columns(plan) | ({"period": pl.lit(year)} if year else {})
    for at in plan.fields.values():
        table.ledger.labels(
            at, " and ".join(name for name, own in plan.fields.items() if own == at)
        )
    sharing = [
        name
        for name in source.columns
        if [*plan.fields.values()].count(plan.fields.get(name, -1)) > 1 and name != "mean_age"
    ]
    batches = table.batches(_Completer(plan))
    for batch in [pl.concat(batches, how="diagonal")] if len(sharing) > 1 else batches:
        if len(sharing) > 1:
            sections = in_sections(
                batch[str(plan.fields[sharing[0]])], sharing[0], sharing[1], source
            )
            batch = batch.hstack(sections)
            labels |= {name.replace("year", "period"): pl.col(name) for name in sections.columns}
        if "unit" in plan.fields and source.rate_per is None and source.scale == 1:
            _check_units(table, batch, plan.fields["unit"])
        _check_unread_sexes(plan, batch)
        if "age_unit" in plan.fields:
            labels["age"] = ages_with_units(
                table, batch, plan.fields["age"], plan.fields["age_unit"]
            )
        if plan.values:
            draft = melt(table, batch, labels, plan.values)
        else:
            draft = batch.select(
                "row", **labels, account=pl.lit(None, pl.UInt32), value=pl.lit("1")
            )
        if parts := {name: pl.col(name) for name in _parts_of_years(plan)}:
            source.heed("season_starts")
            is_grid = "week" in parts and not {"week", "year"} <= plan.fields.keys()
            if is_grid:
                # Most years have nothing under week 53.
                is_beyond = parts["week"].str.contains("53") & ~pl.col("value").str.contains(
                    r"\d"
                ).fill_null(False)
                draft = draft.filter(~is_beyond)
            sums = [each for each in draft["period"].drop_nulls().unique() if is_total(each)]
            is_summed = pl.col("period").is_in(sums) & is_part_of_year(next(iter(parts.values())))
            draft = table.kept(draft, ~is_summed.fill_null(False), "a total over years")
            period = period_from(years_of(draft, parts, table), **parts)
            if is_grid and source.calendar != "mmwr":
                period = as_its_weeks(period)
            draft = draft.with_columns(period=period)
            if "day" in parts:
                draft = _without_leap_days_of_other_years(table, draft)
        elif source.season_starts and "period" in draft:
            source.heed("season_starts")
            draft = draft.with_columns(period=years_of(draft, {}, table))
        yield draft


def _without_leap_days_of_other_years(table: Table, draft: pl.DataFrame) -> pl.DataFrame:
    """A row for each day and a column for each year leave a zero or a blank at 29 February."""
    labels = draft["period"].filter(draft["period"].str.ends_with("-29")).unique().drop_nulls()
    lacking = [label for label in labels if not label_in("period", label)]
    is_none = ~pl.col("value").str.contains("[1-9]").fill_null(False)
    is_lacking = pl.col("period").is_in(lacking).fill_null(False) & is_none
    return table.kept(draft, ~is_lacking, "a day that the year lacks")


class _Completer:
    """Gives each row its labels before `keep` and `drop` look at them."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._columns: list[str] = []
        self._last_row = pl.DataFrame()

    def __call__(self, batch: pl.DataFrame) -> pl.DataFrame:
        source = self.plan.table.source
        batch = _without_lead_ins(self.plan, _without_subheadings(self.plan, batch))
        if not source.fill_down or batch.is_empty():
            return batch
        self._columns = self._columns or self._merged_in(batch)
        blanks = (batch[name].str.strip_chars().fill_null("") == "" for name in self._columns)
        source.heed(*["fill_down"] * any(each.any() for each in blanks))
        rows = filled_down(pl.concat([self._last_row, batch], how="diagonal"), self._columns)
        self._last_row = rows.tail(1)
        return rows.tail(batch.height)

    def _merged_in(self, batch: pl.DataFrame) -> list[str]:
        """The columns of labels, and any others before the values that have merged cells."""
        plan = self.plan
        labelled = {
            at
            for name, at in plan.fields.items()
            if name not in ("mean_age", "age_width", "age_unit")
        }
        others = {at for at in range(min(plan.values, default=0)) if looks_merged(batch[str(at)])}
        return list(map(str, sorted(labelled | others)))


def _label_columns(plan: Plan) -> dict[str, pl.Expr]:
    labels = {
        name.replace("year", "period"): cell(at)
        for name, at in plan.fields.items()
        if name not in ("unit", "age_unit")
    }
    for name, first in plan.indented_from.items():
        steps = range(plan.fields[name], first - 1, -1)
        labels[name] = pl.coalesce(cell(at).str.strip_chars().replace("", None) for at in steps)
    if "age_width" in labels:
        labels["age"] = _band_from(labels["age"], labels.pop("age_width"))
    if plan.table.source.add_up or plan.table.source.line_list:
        labels |= {f"{UNREAD}{at}": cell(at) for at in plan.unused + plan.ignored}
    return labels


def _without_lead_ins(plan: Plan, batch: pl.DataFrame) -> pl.DataFrame:
    """Rows that hold only "of which" or, among places, words such as "Provinces:"."""
    part = rf"{of_which_pattern()}\D*$"
    patterns = {"age": part, "location": rf"{part}|^\D+:\s*$"}
    columns = [*plan.fields.values(), *plan.values]
    for name, at in plan.fields.items() if plan.values and not plan.table.source.fill_down else ():
        if (
            name in patterns
            and columns.count(at) == 1
            and batch[str(min(plan.values))].null_count()
        ):
            is_lone = pl.all_horizontal(cell(each).is_null() for each in columns if each != at)
            batch = batch.filter(
                ~(is_lone & cell(at).str.contains(patterns[name])).fill_null(False)
            )
    return batch


def _without_subheadings(plan: Plan, batch: pl.DataFrame) -> pl.DataFrame:
    """Rows with neither a label nor a digit, such as one that gives the unit."""
    if (
        not plan.fields
        or not plan.values
        or not all(batch[str(at)].null_count() for at in plan.fields.values())
    ):
        return batch
    is_labelled = pl.any_horizontal(
        cell(at).is_not_null() for at in {*plan.fields.values(), *range(min(plan.values))}
    )
    has_digits = pl.any_horizontal(cell(at).str.contains(r"\d") for at in plan.values)
    return batch.filter(is_labelled | has_digits.fill_null(False))


def _band_from(start: pl.Expr, width: pl.Expr) -> pl.Expr:
    """Without a width, as under "+" or -1, a band is open. A start such as "total" stays itself."""
    first, years = (
        each.str.strip_chars().cast(pl.Float64, strict=False).cast(pl.Int32, strict=False)
        for each in (start, width)
    )
    closed = pl.format("{}-{}", first, first + years - 1)
    is_closed = (years > 0) & (first + years <= OLDEST)
    return pl.coalesce(pl.when(is_closed).then(closed).otherwise(pl.format("{}+", first)), start)


def _check_units(table: Table, batch: pl.DataFrame, at: int) -> None:
    unit = cell(at).str.strip_chars().str.to_lowercase()
    table.journal.reject(
        batch.filter(~unit.is_in(_COUNT_UNITS)).unique(str(at), keep="first", maintain_order=True),
        lambda row: Problem(
            "is not a unit of plain counts",
            "In a [[sources]] entry, set scale or rate_per, or choose rows with keep.",
            table.sheet.label,
            row["row"],
            table.headers[at],
            value=row[str(at)],
        ),
    )


def _check_unread_sexes(plan: Plan, batch: pl.DataFrame) -> None:
    """Rows for men under a header that we do not know would otherwise pass as both sexes."""
    if plan.gives("sex") or plan.table.source.has_mapping:
        return
    for at in plan.unused:
        words = batch[str(at)].head(1000).drop_nulls().unique()
        sexes = {find_sex(word) for word in words}
        if sexes & {"male", "female"} and None not in sexes:
            problem = "holds sexes under a header that is not known", 'Rename it to "sex".'
            raise InputError(
                [Problem(*problem, plan.table.sheet.label, column=plan.table.headers[at])]
            )
