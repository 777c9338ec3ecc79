"""Columns with no role: which tell rows apart, which may be misread, and which to ignore."""

import re

import polars as pl

from burden.core.phrases import listed
from burden.ingest.tables.headers import band_in, field_of
from burden.ingest.tables.merged_cells import filled_down
from burden.ingest.understanding.entry import toml_line
from burden.ingest.understanding.kinds import hints_in
from burden.ingest.understanding.labels import (
    merged_columns,
)
from burden.ingest.understanding.leftovers import settle_leftovers
from burden.ingest.understanding.outline import Outline, numbers_in
from burden.ingest.understanding.roles import Roles, as_list

_MOST_CODES = 100


def merged_labels(roles: Roles) -> list[int]:
    """Among the fields, and any other labels before the counts."""
    before = range(min(roles.counts.labels, default=0))
    others = {at for at in before if roles.kinds.get(at, "rate") not in ("rate", "number")}
    return merged_columns(roles.outline, {*roles.fields.values(), *others} - roles.spanned)


def _may_be_codes(outline: Outline, at: int) -> bool:
    headers = outline.headers(at)
    is_named = hints_in(*headers) or any(map(band_in, headers))
    return len(outline.labels[at]) <= _MOST_CODES and not is_named


def write_unused(roles: Roles) -> None:
    outline, entry = roles.outline, roles.entry
    used = {
        *(at for name, at in roles.fields.items() if name != "unit"),
        *roles.counts.labels,
        *roles.spanned,
    }
    rest = [
        at
        for at in range(outline.width)
        if at not in used
        and (at in outline.labels or outline.above.get(roles.header_row, [""] * outline.width)[at])
    ]
    if (
        roles.counts.labels
        and not entry.questions
        and not entry.get("line_list")
        and not roles.spanned
        and len(set(entry.get("columns").values())) == len(entry.get("columns"))
    ):
        rows = outline.body
        if entry.get("fill_down"):
            rows = filled_down(
                rows, list(map(str, sorted({*merged_labels(roles), *roles.fields.values()})))
            )
        for key in ("keep", "drop"):
            for name, wanted in entry.get(key).items():
                is_listed = pl.col(str(roles.position(name))).fill_null("").is_in(as_list(wanted))
                rows = rows.filter(is_listed == (key == "keep"))
        # The headings of sections have no counts, and so repeat no cell.
        rows = rows.filter(pl.any_horizontal(pl.col(map(str, roles.counts.labels)).is_not_null()))
        rows = rows.with_columns(value=numbers_in(next(iter(roles.counts.labels))))
        # A column of other counts tells no rows apart.
        telling = {
            str(at): roles.name(at)
            for at in rest
            if at in outline.labels
            and roles.kinds[at] != "rate"
            and (roles.kinds[at] != "number" or _may_be_codes(outline, at))
            and (roles.kinds[at] is None or len(outline.labels[at]) < max(rows.height / 2, 4))
        }
        _ask_of_finer_places(roles, rows, rest)
        if not entry.questions:
            _ask_of_namesakes(roles, rows, rest)
        if not entry.questions:
            settle_leftovers(rows, [str(at) for at in roles.fields.values()], telling, entry)
    _ask_of_stray_headers(roles, rest)
    _ask_of_unread_fields(roles, rest)
    filters = {roles.position(name) for key in ("keep", "drop") for name in entry.get(key)}
    # Numbers that may be counts stay unclaimed, so that every load names them as unread.
    rest = [
        at
        for at in rest
        if roles.kinds.get(at) != "number" or any(map(field_of, outline.headers(at)))
    ]
    if names := [roles.name(at) for at in rest if at not in filters or roles.kinds.get(at)]:
        entry.keys["ignore"] = list(dict.fromkeys([*as_list(entry.get("ignore")), *names]))


def _ask_of_finer_places(roles: Roles, rows: pl.DataFrame, unused: list[int]) -> None:
    """Codes tell towns of one name apart, and names the districts of a province."""
    place = str(roles.fields.get("location", ""))
    keys = [str(at) for at in roles.fields.values()]
    if not place or rows.select(keys).n_unique() == rows.height or roles.entry.get("add_up"):
        return
    for at in unused:
        own = str(at)
        if (
            rows[own].n_unique() == rows.select(own, place).n_unique()
            and rows[place].n_unique() > 1
            and (roles.kinds.get(at) is None or rows[own].n_unique() < 2 * rows[place].n_unique())
            and rows.select(*keys, own).n_unique() == rows.height
        ):
            choice = toml_line(["columns", "location"], roles.name(at))
            text = f'Some places have several rows. Does "{roles.name(at)}" give the place of each?'
            roles.entry.ask(text, "--set", [choice])
            return


def _ask_of_namesakes(roles: Roles, rows: pl.DataFrame, unused: list[int]) -> None:
    """Towns of one name in several provinces, with no code, must not be summed into one."""
    place, keys = roles.fields.get("location"), [str(at) for at in roles.fields.values()]
    for at in unused if place is not None else ():
        pairs = rows.select(str(place), str(at)).drop_nulls().unique(maintain_order=True)
        shared = pairs.filter(pl.col(str(place)).is_duplicated())
        is_wider = pairs[str(at)].n_unique() < pairs[str(place)].n_unique() > 2 * shared.height
        is_repeated = rows.select(keys).n_unique() < rows.select(*keys, str(at)).n_unique()
        if roles.kinds.get(at) == "location" and shared.height and is_wider and is_repeated:
            name, (town, region) = roles.name(at), shared.row(0)
            roles.entry.ask(
                f'"{town}" is in more than one "{name}". Give such places different names. Or is'
                " one of those wanted, or the sum of each?",
                "--set",
                [
                    toml_line(["keep", name], region),
                    toml_line(["columns", "location"], name),
                ],
            )
            return


def _ask_of_unread_fields(roles: Roles, unused: list[int]) -> None:
    """A column that is headed Age or Sex is not passed over because its labels look odd."""
    entry = roles.entry
    settled = [*as_list(entry.get("ignore")), *entry.get("keep"), *entry.get("drop")]
    for at in set(unused) & roles.outline.labels.keys() - set(map(roles.position, settled)):
        field = field_of("".join(roles.outline.headers(at)[:1]), True)
        if field in ("age", "sex") and not (roles.has(field) or field in entry.get("constants")):
            name = roles.name(at)
            choices = [toml_line(["columns", field], name), toml_line(["ignore"], [name])]
            entry.ask(
                f'The labels under "{name}" are not understood. Is it the {field}?',
                "--set",
                choices,
            )


def _labelling_headers(roles: Roles, at: int) -> list[str]:
    """The lowest, and any in a row that labels the other columns."""
    above = roles.outline.above
    return [
        *roles.outline.headers(at)[:1],
        *(above[row][at] for row in roles.counts.across if row in above),
    ]


def _ask_of_stray_headers(roles: Roles, unused: list[int]) -> None:
    """Among ages or periods, a header with a figure is probably one more of them."""
    ignored = set(map(roles.position, as_list(roles.entry.get("ignore"))))
    names = [
        roles.name(at)
        for at in unused
        if roles.kinds.get(at) == "number"
        and at not in ignored
        and roles.name(at) not in roles.entry.get("value_columns")
        and re.search(r"\d", "".join(_labelling_headers(roles, at)))
    ]
    if names and (fields := roles.counts.fields & {"age", "period", "week", "month"}):
        field = min(fields)
        example = toml_line(["value_columns", names[-1], field], "LABEL")
        roles.entry.ask(
            f"The headers of {listed(names, len(names))} are not understood. Translate any that"
            f" hold counts, as in --set '{example}', and leave out only the rest.",
            "--set",
            [toml_line(["ignore"], names)],
        )
