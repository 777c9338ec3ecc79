"""What is known so far of a table's columns, and the entry that is being written for it."""

import re
from collections.abc import Sequence
from copy import deepcopy
from pathlib import PurePosixPath

from burden.core.errors import BurdenError, did_you_mean
from burden.core.text import plain
from burden.core.vocabulary import MEASURES, find_sex
from burden.ingest.understanding.counts import (
    Counts,
)
from burden.ingest.understanding.entry import Entry, Given
from burden.ingest.understanding.kinds import measure_in
from burden.ingest.understanding.lookalikes import kinds_of
from burden.ingest.understanding.outline import Outline, is_numeric
from burden.ingest.understanding.titles import Titles, line_of

# As a constant, it stands for the name of each sheet.
SHEET = "{sheet}"


class Roles:
    def __init__(self, outline: Outline, given: Given, notes: Sequence[str] = ()) -> None:
        self.outline, self.given, self.notes = outline, given, notes
        self.entry = Entry(deepcopy(dict(given.settings)))
        constants = self.entry.get("constants")
        constants |= {name: outline.sheet.name for name in constants if constants[name] == SHEET}
        self.kinds = kinds_of(outline)
        self.header_row = max(outline.header_rows, default=0)
        self.fields: dict[str, int] = {}
        self.spanned: set[int] = set()
        self.counts = Counts()

    def position(self, name: str | int) -> int:
        outline, name = self.outline, str(name)
        names = {outline.sheet.letter(at): at for at in range(outline.width)}
        names |= {str(outline.sheet.margin + at + 1): at for at in range(outline.width)}
        rows = [outline.above[row] for row in outline.header_rows]
        names |= {cells[at]: at for at in range(outline.width) for cells in rows if cells[at]}
        found = names.get(
            name, {plain(text): at for text, at in names.items()}.get(plain(name.partition(":")[0]))
        )
        if found is None:
            raise BurdenError(
                f'{outline.sheet.label} has no column "{name}". {did_you_mean(name, names)}'.strip()
            )
        return found

    def name(self, at: int) -> str:
        return self.outline.name(at, self.header_row)

    def title_texts(self) -> list[str]:
        outline, sheet = self.outline, self.outline.sheet
        rows = [
            cells
            for row, cells in outline.above.items()
            # A row of figures among the headers, such as each column's population, is no title.
            if row not in outline.header_rows and sum(map(is_numeric, filter(None, cells))) < 3
        ]
        stem = re.sub(r"(\.[a-z]\w{0,6}){1,2}$", "", PurePosixPath(sheet.file).name)
        return [
            *map(line_of, reversed(rows)),
            *filter(None, [sheet.name]),
            stem,
        ]

    def titles(self) -> Titles:
        """Over the regions, a header may say "Males"."""
        headers = (text for at in self.fields.values() for text in self.outline.headers(at)[:1])
        sexes = [text for text in headers if len(text) > 2 and find_sex(text) in ("male", "female")]
        return Titles([*self.counts.shared, *self._lone_measure(), *sexes, *self.title_texts()])

    def _lone_measure(self) -> list[str]:
        """A label such as "Deaths of women" says more than its measure."""
        at = self.fields.get("measure")
        if at is None:
            return []
        kept = self.entry.get("keep").get(self.name(at))
        labels = as_list(kept) if kept else list(filter(measure_in, self.outline.labels[at]))
        return labels if len(labels) == 1 else []

    def constant_columns(self) -> list[str]:
        """A column that has one label throughout says what a title would."""
        outline = self.outline
        return [
            line_of([*outline.headers(at)[:1], *own])
            for at, own in outline.labels.items()
            if len(own) == 1
            and self.kinds[at] in (None, "code")
            and own.total() == outline.body.height
        ]

    def has(self, name: str) -> bool:
        columns = self.entry.get("columns")
        is_named = name == "measure" and bool(columns.keys() & set(MEASURES))
        is_across = name in self.counts.fields and not (name == "measure" and "value" in columns)
        return is_named or is_across or name in columns or (name == "period" and "year" in columns)

    def measures(self) -> set[str]:
        entry = self.entry
        said = [entry.get("constants").get("measure", ""), *entry.get("columns")]
        said += [own.get("measure", "") for own in self.counts.labels.values()]
        said += self.outline.labels[self.fields["measure"]] if "measure" in self.fields else []
        return {measure for text in said if (measure := measure_in(text))}


def as_list(value: object) -> list[str]:
    return [str(each) for each in value] if isinstance(value, list | dict) else [str(value)]
