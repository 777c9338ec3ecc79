"""Knows a column by its values, with its header as a hint."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import cache
from itertools import pairwise

from burden.core.ages import is_age
from burden.core.countries import find_country
from burden.core.diseases import kinds_of_causes
from burden.core.foreign_countries import find_country_in_any_language
from burden.core.icd import codes_in, is_icd11
from burden.core.icd10 import codes_named
from burden.core.icd11 import can_only_be_code
from burden.core.periods import first_year_of, month_named
from burden.core.places import countries_with_region
from burden.core.text import plain, slug
from burden.core.vocabulary import MEASURES, find_measure, find_sex
from burden.core.words import by_slug, is_total, meaning_of, phrases_in
from burden.ingest.tables.age_units import unit_named
from burden.ingest.tables.headers import band_in, label_in
from burden.ingest.understanding.outline import is_missing, is_numeric, is_year

_LABELS_TRIED = 300
_NEARLY_ALL, _MOST, _HALF, _SOME = 0.9, 0.8, 0.5, 0.3
_LABEL_HINTS = ("sex", "age", "cause", "location", "country", "measure", "unit")
_LARGEST = {
    "quarter": 4,
    "week": 99,
    "month": 12,
    "day": 31,
    "age": 999,
    "age_width": 999,
    "sex": 9,
}


@cache
def _hint_words() -> dict[str, str]:
    # One letter may be anything, but one Chinese character is a word.
    words = {
        word: own for word, own in by_slug("sex").items() if len(word.encode()) > 2 or len(word) > 1
    }
    sexes = {word: own for word, own in words.items() if own != "total"}
    return {**by_slug(""), **sexes, **by_slug("header", "hint"), **by_slug("measure")}


def phrases_of(text: str) -> list[tuple[str, str | None]]:
    # An illness is listed only so that the "lower" in its name is not taken for a bound.
    return [("%", "rate")] * ("%" in text) + [
        (phrase, None if meaning == "illness" else meaning)
        for phrase, meaning in phrases_in(text, _hint_words())
    ]


def hints_in(*texts: str) -> list[str]:
    return [
        meaning
        for text in texts
        for _, meaning in phrases_of(text)
        if meaning and meaning != "filler"
    ]


def measure_in(label: str) -> str | None:
    """Of a label such as "Number of deaths (persons)", but not of a rate."""
    hints = hints_in(label)
    measures = [hint for hint in hints if hint in MEASURES]
    is_count = len(set(measures)) == 1 and "rate" not in hints
    return find_measure(label) or (measures[0] if is_count else None)


@cache
def known_causes() -> dict[str, str]:
    names = kinds_of_causes()
    listed = {slug(name): name for name in names if len(name) > 3 and not meaning_of(name)}
    return listed | by_slug("cause_name")


def owner_of(regions: Collection[str]) -> tuple[str | None, float]:
    """The country that most of these are regions of, and the share that are."""
    names = [name for name in regions if sum(map(str.isalpha, name)) > 3]
    owners = Counter(code for name in names for code in sorted(countries_with_region(name)))
    code, count = owners.most_common(1)[0] if owners else (None, 0)
    return code, count / max(len(regions), 1)


def particular(labels: Collection[str]) -> list[str]:
    """Without totals, unknowns and marks for a blank, which any column may have."""
    return [
        label
        for label in list(labels)[:_LABELS_TRIED]
        if not (
            is_missing(label)
            or any(
                meaning_of(label, field) in ("total", "unknown")
                for field in ("age", "cause", "location")
            )
        )
    ]


def share(labels: Sequence[str], test: Callable[[str], object]) -> float:
    return sum(bool(test(label)) for label in labels) / max(len(labels), 1)


def kind_of(labels: Counter[str], headers: Sequence[str]) -> str | None:
    """A field of the plain table; "number", "code" or "rate"; or None for other text."""
    own, hints = particular(labels), hints_in(*headers)
    if not own:
        is_total_only = any(map(is_total, labels))
        return next((hint for hint in hints if hint in _LABEL_HINTS[:4] and is_total_only), None)
    if hints[:1] == ["age_unit"] or _are_units_of_age(own, hints):
        return "age_unit"
    if "as_of" in hints and share(own, lambda label: label_in("as_of", label)) >= _MOST:
        return "as_of"
    if share(own, is_numeric) >= _MOST:
        return "mean_age" if _is_of_mean_age(headers) else _of_numbers(own, labels, hints)
    # Counts with a few stray words stay counts, so that the words are reported.
    return _of_texts(own, hints) or ("number" if share(own, is_numeric) >= _HALF else None)


def _are_units_of_age(labels: list[str], hints: list[str]) -> bool:
    """Letters need a header that says so, since A and D may be alive and dead."""
    units = set(map(unit_named, labels))
    is_said = bool({"age", "unit"} & {*hints}) or all(len(label) > 1 for label in labels)
    return is_said and len(units) > 1 and "years" in units and None not in units


def _is_of_mean_age(headers: Sequence[str]) -> bool:
    """As "Average age" is, but neither "Rate by age" nor "Average, ages 70-74"."""
    hints = hints_in(*headers)
    is_average = any(own for text in headers for _, own in phrases_in(text, by_slug("average")))
    is_said = hints[:1] == ["mean_age"] or (hints[:2] == ["rate", "age"] and is_average)
    return is_said and not any(map(band_in, headers))


def _of_numbers(own: list[str], labels: Counter[str], hints: list[str]) -> str:
    whole = [int(text) for each in own if (text := re.sub(r"[.,]0$", "", plain(each))).isdecimal()]
    is_whole = len(whole) >= _MOST * len(own)
    first = next((hint for hint in hints if hint not in ("total", "value", "unknown")), None)
    is_counted = first in MEASURES or (first is None and "value" in hints)
    is_timely = bool({"year", "period"} & set(hints))
    if (
        share(own, is_year) >= _MOST
        and not is_counted
        and (is_timely or _repeat_or_step(whole, labels))
    ):
        return "year"
    if (
        is_whole
        and not is_counted
        and share(own, lambda text: len(text) in (6, 8) and label_in("period", text)) == 1
    ):
        return "period"
    if hints in (["male"], ["female"]) and set(own) == {"0", "1"} and labels.total() > 20:
        return "sex"
    if {"rate", "mean_age"} & set(hints) or any("%" in text for text in own):
        return "rate"
    if first == "country" and share(own, find_country) >= _HALF:
        return "country"
    if hints == ["age"] and all(re.fullmatch(r"\d\d?[.,]\d+|1?\d\d?", each) for each in own):
        return "age"
    is_label = (is_whole and not {*hints} & {*MEASURES}) or first == "age"
    if (
        first in _LARGEST
        and is_whole
        and max(whole) <= _LARGEST[first]
        and (is_label or len(own) < labels.total() / 2)
    ):
        return first
    if "code" in hints or first in ("location", "country", "cause", "period", "year"):
        return "number" if {*hints} & {*MEASURES, "total"} and "code" not in hints else "code"
    if len(set(map(len, own))) == 1 and any(re.fullmatch(r"0\d+", text) for text in own):
        return "code"
    is_index = (
        len(whole) > 2
        and labels.total() == len(labels)
        and whole == list(range(whole[0], whole[0] + len(whole)))
        and whole[0] < 2
    )
    return "code" if is_index and not is_counted else "number"


def _repeat_or_step(years: list[int], labels: Counter[str]) -> bool:
    """A long run may have a break, as where one year carries a footnote's mark."""
    steps = Counter(abs(later - earlier) for earlier, later in pairwise(years))
    is_even = max(steps.values(), default=0) >= _NEARLY_ALL * steps.total()
    return labels.total() >= 2 * len(labels) or is_even


def _of_texts(own: list[str], hints: list[str]) -> str | None:
    sexes = [sex for label in own if (sex := find_sex(label))]
    if (len(sexes) >= _MOST * len(own) and {"male", "female"} & set(sexes)) or sorted(
        map(slug, own)
    ) == ["h", "m"]:
        return "sex"
    if share(own, month_named) >= _MOST:
        return "month"
    if hints[:1] == ["week"] and share(own, lambda text: label_in("week", text)) >= _MOST:
        return "week"
    if share(own, lambda text: first_year_of(text.replace(" ", ""))) == 1:
        return "year"
    is_worded = any(is_age(label) and not label.isdecimal() for label in own)
    if share(own, is_age) >= _HALF and ("age" in hints or (is_worded and "code" not in hints)):
        return "age"
    if share(own, lambda text: label_in("period", text)) >= _MOST:
        return "period"
    if share(own, lambda text: re.fullmatch(r"(?i)(w|kw|wk|week) ?\d\d?", text)) >= _MOST:
        return "week"
    if share(own, lambda text: re.fullmatch(r"(?i)(q|quarter) ?[1-4]", text)) >= _MOST:
        return "quarter"
    if "cause" not in hints and (part := numbered_parts_of_year(own)):
        return part
    if place := _of_places(own, hints):
        return place
    is_sure = any(map(can_only_be_code, own)) or not any(map(is_icd11, own))
    is_coded = share(own, codes_in) >= _MOST or share(own, _has_codes_in_brackets) >= _HALF
    # A list of codes has none of one digit, as m0 is, and not only long ones, as v470809 is.
    is_sure &= share(own, lambda text: re.fullmatch(r"[^\W\d]\d{5,}", text)) < _MOST
    is_sure &= not any(re.fullmatch(r"[^\W\d]\d", text) for text in own)
    if is_coded and is_sure and "location" not in hints:
        return "cause"
    if "cause" not in hints and (
        share(own, find_measure) >= _HALF or ("measure" in hints and share(own, measure_in))
    ):
        return "measure"
    fits = {"sex": len(own) < 5, "age": share(own, lambda text: re.search(r"\d", text)) > 0}
    for hint in hints:
        if hint in ("sex", "age", "cause", "location", "unit") and fits.get(hint, True):
            return hint
    if share(own, lambda text: slug(text) in known_causes()) >= _SOME:
        return "cause"
    return (
        "location"
        if "country" in hints
        and len(own) > 1
        and hints.count("country") == len(hints)
        and owner_of(own)[1]
        else None
    )


def _has_codes_in_brackets(label: str) -> bool:
    return bool(re.search(r"\([A-Z]\d\d", label) and codes_named(label))


def numbered_parts_of_year(own: list[str]) -> str | None:
    """S01 to S52 and M01 to M12 are ICD codes too, but no list of causes has just those."""
    found = [re.fullmatch(r"([^\W\d_]+)[ ._]?(\d\d?)", plain(label)) for label in own]
    stems, numbers = {each and each[1] for each in found}, {each and int(each[2]) for each in found}
    if len(stems) > 1 or numbers != set(range(1, len(own) + 1)):
        return None
    last, stem = len(own), stems.pop()
    if stem in ("s", "se", "sem") and 2 < last <= 53:
        return "week"
    return "month" if stem == "m" and last == 12 else None


def _of_places(own: list[str], hints: list[str]) -> str | None:
    """Two letters may be anything, so they are countries only under a header that says so."""
    is_hinted = "country" in hints

    def is_country(text: str) -> bool:
        is_code = len(text) < 4 and (text.isupper() and len(text) == 3 and text.isalpha())
        return (len(text) > 3 or is_code or is_hinted) and bool(find_country_in_any_language(text))

    countries, (_, regions) = share(own, is_country), owner_of(own)
    if regions >= _HALF and regions > countries and len(own) > 1:
        return "location"
    return (
        "country"
        if countries >= (_SOME if is_hinted else _HALF)
        and not (countries < _MOST and hints[:1] == ["location"] and "country" not in hints)
        else None
    )
