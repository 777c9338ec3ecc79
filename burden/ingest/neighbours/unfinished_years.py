"""A table's last year is often not over, which only a note or a run of zeros shows."""

import re

import polars as pl

from burden.core.errors import Problem, setting
from burden.core.frames import period_frame
from burden.core.periods import month_named, speaks_of_part_of_year, unmarked
from burden.core.text import plain
from burden.core.vocabulary import FLOWS
from burden.core.words import meaning_of, split_words
from burden.ingest.accounts.ledger import Fate
from burden.ingest.values.typed_rows import RowReader

_LINE = ["country", "measure"]
_SHORT_YEARS = 0.3
# Four weeks of nothing. Fewer may be deaths that are still to be registered.
_SHORTEST_RUN_YEARS = 0.075
_PERIODS_COMPARED, _FEWEST_BEFORE = 6, 30


def reject_years_noted_as_partial(rows: pl.DataFrame, reader: RowReader) -> None:
    """A note is of a year if it starts with that year's mark, or names that year alone."""
    for row, note in reader.reading.table.notes.items():
        named = set(re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", note))
        for label, year in reader.labels.years.items():
            mark = label.removeprefix(unmarked(label)).strip()
            is_own = named <= {year} if mark and note.startswith(mark) else named == {year}
            is_counted = (pl.col("period") == year) & pl.col("measure").is_in(FLOWS)
            if is_own and _ends_early(note) and rows.select(is_counted.any()).item():
                remedy = (
                    "In a [[sources]] entry, give its months under values.period, as in"
                    f' "{label}" = "{year}-01/{year}-09". If the year is whole, leave the note out'
                    f" with {setting('last_row', row - 1)}."
                )
                message = f'says "{note[:80]}", so "{label}" may not be a whole year'
                reader.journal.problems.append(Problem(message, remedy, reader.label, row))


def _ends_early(note: str) -> bool:
    """One month alone dates a publication, unless the figures run until it."""
    words = split_words(plain(note))
    is_until = any(
        meaning_of(word, "until") == "until"
        and any(len(each) > 2 and month_named(each) not in (None, 12) for each in words[at:][:4])
        for at, word in enumerate(words)
    )
    return is_until or speaks_of_part_of_year(note, fewest_months=2)


def without_periods_to_come(rows: pl.DataFrame, reader: RowReader) -> pl.DataFrame:
    """A spreadsheet's sums give 0 for the months that have not been filled in yet."""
    periods = period_frame(reader.spellings.periods.values())
    periods = periods.filter(pl.col("period_years") < _SHORT_YEARS)
    if periods.height <= _PERIODS_COMPARED or "0" in reader.source.zero or "as_of" in rows:
        return rows
    totals = (
        rows.filter(pl.col("measure").is_in(FLOWS))
        .drop_nulls("value")
        .group_by(*_LINE, "period")
        .agg(pl.sum("value"))
        .join(periods.cast({"period": pl.Categorical}), on="period")
        .sort("period_start")
    )
    is_tail = (pl.col("value") != 0).cum_sum(reverse=True) == 0
    before = pl.col("value").filter(~is_tail).tail(_PERIODS_COMPARED)
    is_sudden = (before.len() == _PERIODS_COMPARED) & (before.min() >= _FEWEST_BEFORE)
    is_long = pl.col("period_years").filter(is_tail).sum() >= _SHORTEST_RUN_YEARS
    empty = totals.filter((is_tail & is_sudden & is_long).over(_LINE))
    if empty.is_empty():
        return rows
    reader.journal.note("periods_to_come", sheet=reader.label, period=str(empty["period"][0]))
    keys = [*_LINE, "period"]
    reader.ledger.enter(
        rows.join(empty, on=keys, how="semi"), Fate("set_aside", "zeros for periods to come")
    )
    return rows.join(empty, on=keys, how="anti", maintain_order="left")
