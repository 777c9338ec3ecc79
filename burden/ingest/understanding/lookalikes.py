"""Columns that pass for ages or periods, until their headers or their neighbours are heard."""

import re
from collections import Counter
from itertools import pairwise

from burden.core.ages import span_in_years
from burden.core.errors import LabelError
from burden.core.periods import DateOrder, parse_period
from burden.core.words import by_slug, meaning_of, phrases_in
from burden.ingest.tables.birth_years import fall_as_ages_rise, speaks_of_birth
from burden.ingest.tables.headers import band_in, is_one_year, labels_in, without_footnote
from burden.ingest.understanding.kinds import hints_in, kind_of, particular, share
from burden.ingest.understanding.outline import Outline, is_missing, is_numeric, is_year

TIMES = ("period", "year", "quarter", "month", "week", "day")
_ROWS_TRIED = 5000
_FEWEST_DATES = 3


def kinds_of(outline: Outline) -> dict[int, str | None]:
    kinds = {at: kind_of(own, outline.own_headers(at)) for at, own in outline.labels.items()}
    kinds |= dict.fromkeys(_strays(outline, kinds), "code")
    kinds |= dict.fromkeys(_counts_under_labels(outline, kinds), "number")
    kinds |= dict.fromkeys(_empty_counts(outline, kinds), "number")
    kinds |= dict.fromkeys(_under_heading_of_rates(outline, kinds), "rate")
    kinds |= dict.fromkeys(_days_of_months(outline, kinds), "day")
    kinds |= dict.fromkeys(_origins(outline, kinds), None)
    return kinds | dict.fromkeys(_births(outline, kinds), "code")


def _strays(outline: Outline, kinds: dict[int, str | None]) -> list[int]:
    """Someone's workings, beside the table and without a header."""
    last = max((at for at in kinds if outline.headers(at)), default=outline.width)
    return [
        at for at in kinds if at > last and 2 * outline.labels[at].total() < outline.body.height
    ]


def _empty_counts(outline: Outline, kinds: dict[int, str | None]) -> list[int]:
    """A band in which nobody died has only dashes under it."""
    counted = [at for at, kind in kinds.items() if kind == "number"]
    recurring = Counter(text for at in kinds for text in outline.headers(at)[:1])
    return [
        at
        for at, own in outline.labels.items()
        if counted
        and all(map(is_missing, own))
        and any(labels_in(text) or recurring[text] > 1 for text in outline.headers(at)[:1])
    ]


def _under_heading_of_rates(outline: Outline, kinds: dict[int, str | None]) -> list[int]:
    """A merged heading, such as "Mean age", is written over the first of its columns only."""
    rates = {
        outline.headers(at)[-1]
        for at in kinds
        if kinds[at] in ("rate", "mean_age") and outline.headers(at)
    }
    return [
        at
        for at, kind in kinds.items()
        if kind == "number"
        and (heading := outline.headers(at)[1:][-1:])
        and heading[0] in rates
        and {"rate", "mean_age"} & {*hints_in(*heading)}
        and any(re.search(r"[.,](?!0+$)(\d\d?|\d{4,})$", text) for text in outline.labels[at])
    ]


def _days_of_months(outline: Outline, kinds: dict[int, str | None]) -> list[int]:
    """Beside a month, a "date" of 1 to 31 is its day."""
    if "month" not in kinds.values() or "day" in kinds.values():
        return []
    return [
        at
        for at, kind in kinds.items()
        if kind == "code"
        and any(meaning_of(text, "date") == "date" for text in outline.own_headers(at))
        and all(text.isdecimal() and 0 < int(text) < 32 for text in particular(outline.labels[at]))
    ]


def holds_numbers(outline: Outline, at: int) -> bool:
    return share(particular(outline.labels[at]), is_numeric) == 1


def _counts_under_labels(outline: Outline, kinds: dict[int, str | None]) -> list[int]:
    """Numbers under a label, such as "age 85+", "age unknown" or "1950", are counts."""
    headers = {at: "".join(outline.headers(at)[:1]) for at in kinds if holds_numbers(outline, at)}
    stems = {
        at: re.sub(r"\d.*", "", text)
        for at, text in headers.items()
        if re.search(r"\d", text) and "age" in hints_in(text)
    }
    alike = Counter(stems.values())
    prefixes = Counter(text.partition(":")[0] for text in headers.values())

    def is_label(at: int) -> bool:
        if kinds[at] == "code" and is_year(headers[at]):
            return True
        if kinds[at] == "code" and prefixes[headers[at].partition(":")[0]] > 2:
            # As "country:England" is.
            return ":" in headers[at]
        band = band_in(headers[at])
        if kinds[at] in TIMES[2:]:
            return bool(band and span_in_years(band))
        if {"age", "unknown"} <= {*hints_in(headers[at])} and at not in stems:
            return True
        if at in stems and (
            alike[stems[at]] > 1 or re.search(r"\d\D+\d", without_footnote(headers[at]))
        ):
            return True
        # Without a word or a sign, "1-12" may be the range of a column's codes.
        return bool(band and not is_one_year(band) and re.search(r"[^\d _-]", band))

    return [at for at in headers if kinds[at] in ("age", "code", *TIMES[1:]) and is_label(at)]


def _origins(outline: Outline, kinds: dict[int, str | None]) -> list[int]:
    """Where people were born, or are citizens of, is not where they are counted."""
    return [
        at
        for at, kind in kinds.items()
        if kind == "country"
        and any(
            meaning in ("birth", "origin")
            for text in outline.own_headers(at)
            for _, meaning in phrases_in(text, by_slug("birth", "origin"))
        )
    ]


def _births(outline: Outline, kinds: dict[int, str | None]) -> list[int]:
    said = [
        at
        for at, kind in kinds.items()
        if any(map(speaks_of_birth, outline.own_headers(at)))
        and (kind in TIMES or share(particular(outline.labels[at]), is_year) > 0.5)
    ]
    dates = [at for at, kind in kinds.items() if kind in TIMES[:2] and at not in said]
    rows = outline.body.head(_ROWS_TRIED)

    def is_birth(at: int, age: int) -> bool:
        """The other dates may be those of several censuses, one below another."""
        others = [each for each in dates if each != at]
        # Within one cohort, year and age rise together, so this never takes a true period.
        return fall_as_ages_rise(
            rows.select(map(str, [at, age, *others])).drop_nulls().unique().iter_rows()
        )

    ages = [at for at, kind in kinds.items() if kind == "age"]
    return said + [at for at in dates if any(is_birth(at, age) for age in ages)]


def is_time_series(outline: Outline, fields: dict[str, int]) -> bool:
    """One row for each period, evenly spaced. People do not die so."""
    at = fields.get("period", fields.get("year"))
    labels = Counter[str]() if at is None else outline.labels.get(at, Counter())
    if len(labels) < _FEWEST_DATES or labels.total() > len(labels):
        return False
    orders: tuple[DateOrder, ...] = ("day_first", "month_first")
    for order in orders:
        try:
            days = sorted(parse_period(label, order).start for label in particular(labels))
        except LabelError:
            continue
        # Months, quarters and years differ in length by up to three days.
        steps = Counter(
            round(gap / 30.4) * 30 if (gap := (later - earlier).days) > 27 else gap
            for earlier, later in pairwise(days)
        )
        if steps and max(steps.values()) >= 0.9 * steps.total():
            return True
    return False
