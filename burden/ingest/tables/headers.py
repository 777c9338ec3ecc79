"""What a header means: a field of the plain table, or the labels of the values below it."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

from burden.core.ages import ALL_AGES, is_age, parse_band, span_in_years
from burden.core.errors import LabelError
from burden.core.periods import (
    ROMAN_MONTHS,
    DateOrder,
    look_like_split_years,
    month_named,
    parse_period,
)
from burden.core.text import plain, slug, spaced, without_note_mark
from burden.core.vocabulary import find_measure, find_sex
from burden.core.words import by_slug
from burden.study.sources import COLUMN_FIELDS

_FOOTNOTE = re.compile(r"(?:[\s,]+[1-9][)/]?)+$")
_BETWEEN_LABELS = re.compile(r"[\s_,:/()]+")
_TOKEN = re.compile(r"\d+|[^\W\d_]+|[<>+≤≥]|-$")
_LONGEST_BAND = 7


def field_of(header: str, is_foreign: bool = False) -> str | None:
    field = (by_slug("header", "hint") if is_foreign else by_slug("header")).get(
        slug(_without_marks(header))
    )
    return field if field in (*COLUMN_FIELDS, "unit") else None


def rank_of(header: str) -> int:
    """Where a table has several columns for one field, the one that is listed first is used."""
    return list(by_slug("header", "hint")).index(slug(_without_marks(header)))


def _without_marks(header: str) -> str:
    """Drops a footnote's mark, or a unit that only says "a count"."""
    return re.sub(
        r"\s*[(\[](?:n|no\.?|number|count|persons|\d)[)\]]$", "", plain(without_note_mark(header))
    )


def label_in(field: str, header: str) -> str | None:
    """The header as a label of this field, if it can be one."""
    if field == "sex":
        return find_sex(header)
    if field == "measure":
        return find_measure(header)
    # R puts an X before a header that starts with a digit.
    label = re.sub(r"^[xX](?=\d)", "", header)
    if field in ("week", "month"):
        number = re.fullmatch(r"\D{0,13}(\d\d?)\D?", plain(label))
        is_valid = number and 0 < int(number[1]) <= (53 if field == "week" else 12)
        is_named = field == "month" and (month_named(label) or label in ROMAN_MONTHS)
        return label if is_valid or is_named else None
    if field == "age":
        return label if is_age(label) else None
    if field in ("period", "year", "as_of"):
        is_period = _is_period(label, "day_first") or _is_period(label, "month_first")
        return label if is_period or look_like_split_years([label], "year") else None
    return header or None


def _is_period(label: str, order: DateOrder) -> bool:
    try:
        parse_period(label, order)
    except LabelError:
        return False
    return True


def labels_in(header: str) -> dict[str, str] | None:
    """The labels in a header such as "Deaths", "male_deaths" or "Cases 2021"; all words count."""
    labels = _labels_in(header)
    return labels and dict(labels)


@lru_cache(10_000)
def _labels_in(header: str) -> dict[str, str] | None:
    text = _without_marks(header)
    if measure := find_measure(text):
        return {"measure": measure}
    for field in ("sex", "period", "age"):
        if label := label_in(field, text):
            return {field: label}
    words = _BETWEEN_LABELS.split(text.strip(" ()"))
    for cut in range(1, min(len(words), 6)):
        first = labels_in(" ".join(words[:cut]))
        rest = labels_in(" ".join(words[cut:])) if first and len(words) <= 6 else None
        if first and rest and not first.keys() & rest.keys():
            return first | rest
    return None


def without_footnote(header: str) -> str:
    return _FOOTNOTE.sub("", _without_marks(header))


def labels_beside(header: str, siblings: Iterable[str]) -> dict[str, str] | None:
    """As `labels_in`, but the 3 of a lone "Deaths 3" is a footnote's mark and not an age."""
    if not unproven_in(header, siblings):
        return labels_in(header)
    bare = without_footnote(header)
    return None if unproven_in(bare, ()) else labels_in(bare)


def unproven_in(header: str, siblings: Iterable[str]) -> str | None:
    """The field of a bare number or letter in a header, unless another header differs in it."""
    labels = _labels_in(header) or {}
    if len(labels) < 2:
        return None
    others = [own for text in siblings if (own := _labels_in(text))]
    words = _BETWEEN_LABELS.split(_without_marks(header))
    if (
        labels.get("sex") in ("male", "female")
        and any(len(word) == 1 and word.isascii() and find_sex(word) for word in words)
        and all(own.get("sex") in (None, labels["sex"]) for own in others)
    ):
        return "sex"
    if not (age := labels.get("age", "")).isdecimal():
        return None
    ages = {own["age"] for own in others if "age" in own and own | {"age": age} == labels} - {age}
    numbers = sorted(int(each) for each in {age, *ages} if each.isdecimal())
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    # Neither single years nor starts of bands: pop_12, pop_18 and pop_60 may each mean "and over".
    if numbers[0] > 1 and not (steps <= {1} or steps <= {5, 10}):
        return "age"
    if not _FOOTNOTE.search(plain(header)):
        return None if ages else "age"
    # A marked total may stand beside real bands, so the number must also fit among them.
    bands = {None if span_in_years(each) else parse_band(each) for each in ages} - {ALL_AGES}
    year = int(age)
    is_inside = any(band and band.start <= year < band.end for band in bands)
    is_next = any(band and year in (band.end, band.start - 1) for band in bands)
    return None if not is_inside and (is_next or any(map(str.isdecimal, ages))) else "age"


def band_in(header: str) -> str | None:
    """The longest part of a header that is an age, as the "85+anos" of "grupo_85+anos"."""
    text = plain(spaced(header))
    tokens = list(_TOKEN.finditer(text))
    is_number = [*(token[0].isdecimal() for token in tokens), False]
    parts = (
        text[tokens[first].start() : tokens[last].end()]
        for first in range(len(tokens))
        for last in range(first + 1, min(first + _LONGEST_BAND, len(tokens)))
        # Half of "0 4" or of "ICD 10 0-4" would be a guess.
        if any(is_number[first : last + 1]) and not (is_number[first - 1] or is_number[last + 1])
    )
    return max(filter(is_age, parts), key=len, default=None)


def is_one_year(age: str) -> bool:
    """Such as "5 years", which may as well be the width of bands or the length of a period."""
    band = None if span_in_years(age) else parse_band(age)
    return band is not None and band.start > 0 and band.end == band.start + 1
