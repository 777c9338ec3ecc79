"""Causes that hold others, as a table shows by its indentation or by its own numbering."""

import re
from itertools import pairwise

import polars as pl

from burden.core.icd import codes_in
from burden.core.text import tidy
from burden.core.words import is_total
from burden.ingest.tables.body import cell
from burden.ingest.tables.plan import Plan

_NUMBERING = re.compile(r"([A-Za-z]{0,4}-?\d[\w.]*?)\.?(?: |$)")
_NAME_OR_CODE = r".{5}|^[A-Z]\d\d"
_ROWS_TRIED = 5000


def causes_with_parts(plan: Plan) -> list[str]:
    source = plan.table.source
    if "cause" not in plan.fields or source.line_list or not source.has_mapping:
        return []
    groups = _above_indented(plan) if "cause" in plan.indented_from else _above_marked(plan)
    return [name for name in groups if not (is_total(name, "cause") or source.is_part(name))]


def _above_indented(plan: Plan) -> list[str]:
    """Each that has another indented below it. Beside a cause may stand a mark, such as "II."."""
    steps = range(plan.fields["cause"], plan.indented_from["cause"] - 1, -1)
    groups: list[str] = []
    texts = {at: cell(at).str.strip_chars().replace("", None) for at in steps}
    for grid in plan.table.sheet.batches():
        rows = grid.filter(pl.col("row") > plan.table.header_row).select(
            cause=pl.coalesce(texts.values()),
            depth=pl.coalesce(pl.when(text.is_not_null()).then(at) for at, text in texts.items()),
            names=pl.sum_horizontal(text.str.contains(_NAME_OR_CODE) for text in texts.values()),
        )
        below = pl.col("depth", "names").shift(-1).name.suffix("_below")
        parents = rows.drop_nulls().with_columns(below)
        parents = parents.filter(pl.col("depth_below") > pl.col("depth"), pl.col("names_below") < 2)
        groups += map(tidy, parents["cause"])
    return groups


def _above_marked(plan: Plan) -> list[str]:
    """By spaces before the next, or by its number, there or in the column before, as 2.1 has."""
    at, first = plan.fields["cause"], plan.table.header_row
    grid = next(iter(plan.table.sheet.batches())).filter(pl.col("row") > first).head(_ROWS_TRIED)
    before = cell(at - 1) if at and at - 1 not in plan.fields.values() else pl.lit(None)
    rows = grid.select(code=before, name=cell(at)).drop_nulls("name").unique(maintain_order=True)
    numbered = [
        (found[1], tidy(name))
        for code, name in rows.iter_rows()
        if (found := _NUMBERING.match(name.strip()) or _NUMBERING.fullmatch(code or ""))
        and not codes_in(found[1])
    ]
    depths = [(len(name) - len(name.lstrip()), tidy(name)) for name in rows["name"] if name.strip()]
    return [
        *(name for (own, name), (below, _) in pairwise(numbered) if _extends(below, own)),
        # One space may be a slip.
        *(name for (own, name), (below, _) in pairwise(depths) if below > own + 1),
    ]


def _extends(longer: str, number: str) -> bool:
    """In a list that is sorted as text, 10 follows 1 without being a part of it."""
    rest = longer.removeprefix(number) if longer.startswith(number) else ""
    return bool(rest) and (not rest.isdecimal() or bool(re.search(r"(?<!\d)0\d+$", number)))
