"""Tables that lie one below another, each under its own header."""

from itertools import pairwise

import polars as pl

from burden.core.text import tidy
from burden.ingest.understanding.entry import toml_line
from burden.ingest.understanding.outline import is_numeric, is_year
from burden.ingest.understanding.roles import Roles

_MOST_CHOICES = 8
_COLUMNS_TRIED = 6


def ask_of_stacked_tables(roles: Roles) -> bool:
    """A header that is repeated word for word, as at the top of each page, starts no new one."""
    outline = roles.outline
    header = outline.above.get(roles.header_row, [])
    numbers = [at for at, kind in roles.kinds.items() if kind == "number"]
    columns = list(roles.counts.labels or numbers)[:_COLUMNS_TRIED]
    if len(columns) < 2 or not header:
        return False
    is_of_years = all(is_year(header[at]) for at in columns)
    if not is_of_years and any(is_numeric(header[at]) or not header[at] for at in columns):
        return False
    cells = [pl.col(str(at)) for at in columns]
    is_header = pl.all_horizontal(own == header[at] for own, at in zip(cells, columns, strict=True))
    if is_of_years:
        years = [own.cast(pl.Int32, strict=False) for own in cells]
        steps = ((later - earlier).abs() == 1 for earlier, later in pairwise(years))
        is_header |= pl.all_horizontal(years[0].is_between(1700, 2200), *steps) & (len(years) > 2)
    rows = outline.body.filter(is_header).select("row", *map(str, range(outline.width)))
    starts = [row for row, *own in rows.iter_rows() if [tidy(each or "") for each in own] != header]
    if not starts:
        return False
    filled = outline.body.filter(pl.any_horizontal(own.is_not_null() for own in cells))["row"]
    ends = [filled.filter(filled < start).max() for start in starts] + [filled.max()]
    choices = [
        f"{toml_line(['header_row'], start)}\n{toml_line(['last_row'], end)}"
        for start, end in zip([roles.header_row, *starts], ends, strict=True)
    ]
    roles.entry.questions.clear()
    question = "It has tables one below another, so add each by itself. Which now?"
    roles.entry.ask(question, "--set", choices[:_MOST_CHOICES])
    return True
