"""What each column of a table is: as its [[sources]] entry says, or else as its header does."""

import re
from dataclasses import dataclass, field

from burden.core.countries import find_country
from burden.core.errors import InputError
from burden.core.text import slug
from burden.core.vocabulary import MEASURES
from burden.ingest.tables.across import labels_across
from burden.ingest.tables.body import Table, is_number
from burden.ingest.tables.headers import field_of, labels_beside, rank_of
from burden.study.explain import study_problem


@dataclass
class Plan:
    table: Table
    fields: dict[str, int] = field(default_factory=dict)
    values: dict[int, dict[str, str]] = field(default_factory=dict)
    unused: list[int] = field(default_factory=list)
    repeated: list[str] = field(default_factory=list)
    ignored: list[int] = field(default_factory=list)
    # The first column of labels that are indented across several, by field.
    indented_from: dict[str, int] = field(default_factory=dict)

    def gives(self, name: str) -> bool:
        return (
            name in self.fields
            or name in self.table.source.constants
            or (name == "period" and "year" in self.fields)
            or (bool(self.values) and all(name in labels for labels in self.values.values()))
        )

    def lacking(self) -> list[str]:
        lacking = [name for name in ("country", "period", "measure") if not self.gives(name)]
        return lacking if self.values or self.table.source.line_list else [*lacking, "value"]


def plan_of(table: Table, is_foreign: bool = False) -> Plan:
    source, plan = table.source, Plan(table)
    for key, header in source.columns.items():
        if key in MEASURES:
            plan.values[table.position(header)] = {"measure": key}
        elif (letters := re.fullmatch(r"([A-Z]+):([A-Z]+)", header)) and not table.has(header):
            plan.indented_from[key], plan.fields[key] = map(table.position, letters.groups())
        else:
            plan.fields[key] = table.position(header)
    for header, labels in source.value_columns.items():
        plan.values[table.position(header)] = dict(labels)
    values_are_named = bool(plan.values) or "value" in plan.fields
    taken = {*plan.fields.values(), *plan.values, *map(table.position, source.keep | source.drop)}
    taken |= {
        at for key, first in plan.indented_from.items() for at in range(first, plan.fields[key])
    }
    filtered = set(map(table.position, source.keep | source.drop)) - {
        *plan.fields.values(),
        *plan.values,
    }
    ignored = {table.position(header) for header in source.ignore} - taken
    table.set_aside_columns("left out by ignore", *ignored)
    plan.ignored = sorted(ignored)
    free = [at for at in range(len(table.headers)) if at not in taken | ignored]
    # Under a row of years, each column may be headed "Number".
    is_above = isinstance(source.across, dict) and table.header_row not in source.across
    of_values = (None, "value") if is_above else (None,)
    across = labels_across(
        source,
        table.sheet.top,
        table.headers,
        [at for at in free if field_of(table.headers[at]) in of_values],
    )
    plan.values |= across
    for at, header in enumerate(table.headers):
        if not header or at in ignored or at in across or (at in taken and at not in filtered):
            continue
        name = field_of(header, is_foreign)
        if name and not (name == "value" and values_are_named):
            _claim(plan, name, at)
        elif not (values_are_named or source.across or source.line_list) and (
            own := labels_beside(header, table.headers)
        ):
            plan.repeated += [header] if own in plan.values.values() else []
            plan.values[at] = own
        elif at not in filtered:
            plan.unused.append(at)
    if "value" in plan.fields:
        plan.values[plan.fields.pop("value")] = {}
    _drop_unnamed_values(plan)
    _settle_time(plan)
    _find_country_codes(plan)
    return plan


def _claim(plan: Plan, name: str, at: int) -> None:
    source, headers = plan.table.source, plan.table.headers
    if (
        name in source.columns
        or name in source.constants
        or any(name in own for own in plan.values.values() if source.across)
    ):
        plan.table.set_aside_columns(f"the {name} is given otherwise", at)
        plan.unused.append(at)
    elif name in ("period", "year") and "period" in {*source.columns, *source.constants}:
        plan.table.set_aside_columns("the period is given otherwise", at)
        plan.unused.append(at)
    elif (
        name in ("week", "month")
        and (source.add_up or source.line_list)
        and "period" in {*source.columns, *source.constants}
    ) or (name == "location" and (source.line_list or _is_a_measurement(plan.table, at))):
        plan.unused.append(at)
    elif name not in plan.fields:
        plan.fields[name] = at
    elif name == "country" and slug(headers[at]) != slug(headers[plan.fields[name]]):
        plan.fields[name], other = sorted(
            [plan.fields[name], at], key=lambda at: rank_of(headers[at])
        )
        plan.table.set_aside_columns("the country is given otherwise", other)
    else:
        plan.repeated.append(headers[at])


def _is_a_measurement(table: Table, at: int) -> bool:
    """An "area" of numbers is square kilometres or a code, unless the entry says otherwise."""
    return slug(table.headers[at]) == "area" and all(map(is_number, table.sample(at)))


def _settle_time(plan: Plan) -> None:
    """A column of years needs the week or month beside it. A column of dates does not."""
    table, fields = plan.table, plan.fields
    parts = [name for name in ("week", "month") if name in fields]
    if "period" in fields and any(own.keys() & {"week", "month"} for own in plan.values.values()):
        fields["year"] = fields.pop("period")
    if parts and "period" in fields and "year" not in fields:
        years = [
            bool(re.fullmatch(r"\d{4}([.,]0)?", text)) for text in table.sample(fields["period"])
        ]
        if 2 * sum(years) > len(years):
            fields["year"] = fields.pop("period")
    needless = ["year", *parts] if "period" in fields else parts[1:]
    for name in [name for name in needless if name in fields]:
        if name in table.source.columns:
            message = f"has columns.{name}, but another column gives the period by itself"
            raise InputError([study_problem("sources", message, "Remove one of them.")])
        table.set_aside_columns("the period is given otherwise", fields.pop(name))


def _find_country_codes(plan: Plan) -> None:
    """A column of codes that agree with the countries' names can stand in for an unknown name."""
    table = plan.table
    for at in plan.unused + plan.ignored if "country" in plan.fields else ():
        pairs = [
            (find_country(cells[plan.fields["country"]]), cells[at])
            for row, cells in table.sheet.top.items()
            if row > table.header_row and len(cells) > max(at, plan.fields["country"])
        ]
        agree = [code == text for code, text in pairs if code and text]
        is_named = slug(table.headers[at]) == "code" or field_of(table.headers[at]) == "country"
        if (
            (agree or is_named)
            and sum(agree) >= 0.9 * len(agree)
            and any(re.fullmatch("[A-Z]{3}", text) for _, text in pairs)
        ):
            plan.fields["country_code"] = at
            plan.unused = [each for each in plan.unused if each != at]
            return


def _drop_unnamed_values(plan: Plan) -> None:
    """Beside columns that name their measure, one headed only "Total" or "2020" is not data."""
    named = {at for at, labels in plan.values.items() if "measure" in labels}
    if named and "measure" not in plan.fields and "measure" not in plan.table.source.constants:
        plan.unused += sorted(plan.values.keys() - named)
        plan.values = {at: plan.values[at] for at in sorted(named)}
