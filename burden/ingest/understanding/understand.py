"""From a sheet to the entry that reads it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from burden.core.icd10 import codes_named
from burden.core.periods import first_year_of
from burden.core.phrases import listed
from burden.core.text import plain
from burden.core.words import is_total, meaning_of
from burden.ingest.files.sheets import Sheet
from burden.ingest.tables.seasons import first_in_turn
from burden.ingest.understanding.choosing import choose_roles
from burden.ingest.understanding.constants import write_constants
from burden.ingest.understanding.coverage import doubt_what_is_covered
from burden.ingest.understanding.entry import Entry, Given, toml_line
from burden.ingest.understanding.kinds import hints_in, particular, share
from burden.ingest.understanding.labels import (
    indented_from,
    outer_field,
    settle_labels,
)
from burden.ingest.understanding.outline import outline_of
from burden.ingest.understanding.partial_totals import doubt_total_of_some_causes
from burden.ingest.understanding.roles import Roles
from burden.ingest.understanding.stacked import ask_of_stacked_tables
from burden.ingest.understanding.units import write_decimal_mark, write_units
from burden.ingest.understanding.unused import merged_labels, write_unused


def understand(sheet: Sheet, given: Given, notes: Sequence[str] = ()) -> Entry | None:
    """None for a sheet that holds no table. `notes` are the lines of the sheets that hold none."""
    rows = {key: row for key, row in given.settings.items() if isinstance(row, int)}
    outline = outline_of(
        sheet, rows.get("header_row") or rows.get("first_row"), rows.get("last_row")
    )
    if outline and "first_row" in rows:
        outline = replace(outline, body=outline.body.filter(pl.col("row") >= rows["first_row"]))
    if not outline or not choose_roles(roles := Roles(outline, given, notes)):
        return None
    if not rows and ask_of_stacked_tables(roles):
        return roles.entry
    _write_columns(roles)
    write_constants(roles)
    write_units(roles)
    doubt_what_is_covered(roles)
    _write_labels(roles)
    write_decimal_mark(roles)
    _keep_the_dead(roles)
    doubt_total_of_some_causes(roles)
    write_unused(roles)
    return roles.entry


def _write_columns(roles: Roles) -> None:
    outline, entry, counts = roles.outline, roles.entry, roles.counts
    if roles.header_row != 1:
        entry.set(["header_row"], roles.header_row)
    if (last := max(outline.above, default=0)) > max(outline.header_rows, default=last):
        entry.set(["first_row"], last + 1, f"row {last} is a title")
    patchy = next(
        (
            at
            for at, kind in roles.kinds.items()
            if kind in ("cause", "location", None) and indented_from(outline, roles.kinds, at)
        ),
        None,
    )
    if (
        patchy is not None
        and not entry.get("line_list")
        and (span := indented_from(outline, roles.kinds, patchy))
    ):
        roles.spanned = set(range(span[0], span[1] + 1))
        hints = hints_in(*(text for at in roles.spanned for text in outline.headers(at)))
        name = next((hint for hint in hints if hint in ("cause", "location")), None)
        name = name or next(
            (name for name, at in roles.fields.items() if at in roles.spanned), "cause"
        )
        roles.fields = {
            own: at for own, at in roles.fields.items() if at not in roles.spanned and own != name
        }
        entry.set(
            ["columns", name],
            ":".join(map(outline.sheet.letter, span)),
            f"each {name} is indented into one of these columns",
        )
    for name, at in sorted(roles.fields.items(), key=lambda each: each[1]):
        outer = (
            outer_field(outline.labels[at], name, outline.headers(at))
            if name in ("age", "sex", "location", "cause")
            else None
        )
        if outer and outer not in roles.fields:
            entry.set(
                ["columns", outer],
                roles.name(at),
                f"a row that gives the {outer} heads those below it",
            )
            # The heading's field comes first, also where the user has named the other.
            if name in entry.keys["columns"]:
                entry.keys["columns"][name] = entry.keys["columns"].pop(name)
        if name == "cause" and _has_names_for_blanks(roles, at):
            both = ":".join(map(outline.sheet.letter, (at - 1, at)))
            entry.set(["columns", name], both, "a cause without a code goes by its name")
            roles.spanned = {at - 1, at} if entry.get("columns")[name] == both else set()
        if name != "unit":
            entry.set(["columns", name], roles.name(at))
    if list(counts.across) == [roles.header_row]:
        entry.set(["across"], counts.across[roles.header_row])
    elif counts.across:
        entry.set(["across"], counts.across)
    named = {roles.position(text) for text in entry.get("columns").values()}
    for at, labels in {} if counts.across else counts.labels.items():
        if at in named:
            continue
        if labels.keys() <= {"measure"}:
            # A lone column headed "Cases" may be said to hold deaths. A population never is.
            own = labels.get("measure", "value")
            is_said = "measure" in roles.fields or (
                "measure" in roles.given.constants and own != "population"
            )
            key = "value" if is_said and len(counts.labels) == 1 else own
            entry.set(["columns", key], roles.name(at))
        else:
            entry.set(["value_columns", roles.name(at)], labels)


def _has_names_for_blanks(roles: Roles, at: int) -> bool:
    """Beside a column of codes, a row such as "Other causes" has only its name."""
    body = roles.outline.body
    if roles.kinds.get(at - 1) != "cause" or roles.entry.get("line_list"):
        return False
    return not body[str(at - 1)].null_count() and 0 < 3 * body[str(at)].null_count() < body.height


def _write_labels(roles: Roles) -> None:
    outline, entry, fields = roles.outline, roles.entry, roles.fields
    for name, at in fields.items():
        settle_labels(name, outline.labels[at], roles.name(at), entry)
    _name_causes_without_codes(roles)
    for name in roles.counts.fields if roles.counts.across else ():
        settle_labels(name, Counter(own[name] for own in roles.counts.labels.values()), None, entry)
    if fields and not entry.get("line_list") and merged_labels(roles):
        entry.set(["fill_down"], True, "a blank label repeats the one above")
    _write_season(roles)
    if roles.has("week") and plain(entry.get("constants").get("country", "")) in (
        "usa",
        "us",
        "united states",
    ):
        entry.set(["calendar"], "mmwr", "weeks in the United States start on Sunday")


def _name_causes_without_codes(roles: Roles) -> None:
    """Among codes, a mark such as "O&U" says less than the name beside it."""
    outline, at = roles.outline, roles.fields.get("cause")
    if at is None or share(list(outline.labels[at]), codes_named) <= 0.5:
        return
    named = (
        other for other, kind in roles.kinds.items() if kind in ("cause", None) and other != at
    )
    for other in named:
        pairs = outline.body.select(str(at), str(other)).drop_nulls().unique(maintain_order=True)
        if all(column.is_unique().all() for column in pairs) and pairs.height > 2:
            for mark, name in pairs.iter_rows():
                if len(mark) < len(name) and not (codes_named(mark) or is_total(mark, "cause")):
                    roles.entry.set(["values", "cause", mark], name, "it has a name, but no code")
            return


def _write_season(roles: Roles) -> None:
    """Only for years that say that they span two. A load asks about any others."""
    outline, fields = roles.outline, roles.fields
    at = fields.get("year", fields.get("period"))
    seasons = [] if at is None else list(filter(first_year_of, outline.labels[at]))
    for part in ("week", "month") if seasons else ():
        runs = (
            [
                outline.body.filter(pl.col(str(at)) == each)[str(fields[part])]
                .drop_nulls()
                .to_list()
                for each in seasons
            ]
            if part in fields
            else [[own[part] for own in roles.counts.labels.values() if part in own]]
        )
        # The first season may have begun late.
        firsts = Counter(filter(None, map(first_in_turn, runs)))
        for first, _ in firsts.most_common(1):
            roles.entry.set(["season_starts"], first, f"the first {part} of a season")


def _keep_the_dead(roles: Roles) -> None:
    """A list of cases says in some column who died."""
    if not roles.entry.get("line_list") or roles.measures() != {"deaths"}:
        return
    for at, labels in roles.outline.labels.items():
        is_of_death = any(meaning_of(text, "outcome") for text in roles.outline.headers(at))
        wanted = ("dead", "yes") if is_of_death else ("dead",)
        dead = [label for label in labels if meaning_of(label, "outcome") in wanted]
        is_free = at not in roles.fields.values() and roles.name(at) not in roles.entry.get("drop")
        is_everyone = sum(labels[each] for each in dead) == roles.outline.body.height
        if not dead or is_everyone or not is_free:
            continue
        name = roles.name(at)
        unsure = [label for label in particular(labels) if not meaning_of(label, "outcome")]
        if unsure and name not in roles.entry.get("keep"):
            choices = [toml_line(["keep", name], dead + more) for more in ([], unsure)]
            question = f'Under "{name}", did those marked {listed(unsure)} die?'
            roles.entry.ask(question, "--set", choices)
        roles.entry.set(["keep", name], dead, "the others did not die")
