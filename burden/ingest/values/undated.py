"""Rows that belong to no one period or country: closing totals, and counts of unknown date."""

import re

import polars as pl

from burden.core.text import plain
from burden.core.words import is_total, meaning_of, split_words
from burden.ingest.accounts.census import tally_of
from burden.ingest.tables.drafts import Reading

_UNKNOWN_WEEK = re.compile(r"\d{4}[- ]?(?:w|m)?99")
_OTHER_LABELS = ("location", "sex", "age", "cause")


def without_undated(draft: pl.DataFrame, reading: Reading) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Also returns the totals, with `over_countries` and `over_periods`."""
    source = reading.source
    names = [
        name for name in ("country", "period") if name in draft and name not in source.constants
    ]
    labels = {name: _labels(draft, name, source.values.get(name, {})) for name in names}
    periods = labels.get("period", {})
    unknown = [text for text, label in periods.items() if _is_unknown_period(label)]
    if unknown:
        is_unknown = draft["period"].is_in(unknown).fill_null(False)
        count = tally_of(draft["value"].filter(is_unknown).cast(pl.String)).total(source.decimal)
        reading.table.journal.note(
            "unknown_period_set_aside.plain",
            sheet=reading.table.sheet.label,
            labels=unknown,
            count=count,
        )
        draft = reading.table.kept(draft, ~is_unknown, "of unknown date")
    totals = {
        name: [text for text, label in own.items() if is_total(label, name)]
        for name, own in labels.items()
    }
    has_blank = any(not label for own in labels.values() for label in own.values())
    if not (any(totals.values()) or has_blank):
        return draft, draft.clear()
    others = [name for name in _OTHER_LABELS if name in draft]
    totals |= {
        name: [text for text in _labels(draft, name, {}) if is_total(text)] for name in others
    }
    is_word = {name: pl.col(name).fill_null("").is_in(own) for name, own in totals.items()}
    is_blank = {name: pl.col(name).fill_null("").str.strip_chars() == "" for name in totals}
    # In "Total,,,30" the word comes first. A blank before it may be under a merged cell instead.
    is_over = {
        name: is_word[name]
        | (
            is_blank[name]
            & pl.any_horizontal(
                *(is_word[each] for each in _leading(name, names, others, reading)), False
            )
        )
        for name in names
    }
    marked = draft.with_columns(
        over_countries=is_over.get("country", pl.lit(False)),
        over_periods=is_over.get("period", pl.lit(False)),
    )
    is_closing = marked["over_countries"] | marked["over_periods"]
    filled = (
        pl.when(is_blank[name]).then(pl.lit("total")).otherwise(name).alias(name) for name in others
    )
    return draft.filter(~is_closing), marked.filter(is_closing).with_columns(filled)


def _leading(name: str, names: list[str], others: list[str], reading: Reading) -> list[str]:
    """The labels whose columns stand to the left of this one's."""
    positions = {meaning: at for at, meaning in reading.table.ledger.read_as.items()}
    return [each for each in names + others if positions.get(each, 1e9) < positions.get(name, -1)]


def _labels(draft: pl.DataFrame, name: str, translations: dict[str, str]) -> dict[str, str]:
    column = draft[name].cast(pl.String).fill_null("")
    spelled = {plain(old): new for old, new in translations.items()}
    distinct = column.filter(column.ne_missing(column.shift())).unique(maintain_order=True)
    return {text: spelled.get(plain(text), text).strip() for text in distinct}


def _is_unknown_period(label: str) -> bool:
    _, _, part = plain(label).partition("-")
    words = [label, part.removeprefix("w"), *split_words(label)]
    return "unknown" in map(meaning_of, words) or bool(
        _UNKNOWN_WEEK.fullmatch(plain(label)) and not re.fullmatch(r"\d{2}98-99", label)
    )
