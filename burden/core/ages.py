"""Age bands, in completed years. A band is half-open: 5-9 starts at 5 and ends at 10."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from burden.core.errors import LabelError
from burden.core.text import spaced, unaccented, without_note_mark
from burden.core.words import is_total, meaning_of, words_of

OLDEST = 130
# Stands for "no upper limit" in arithmetic. The warehouse stores a null in its place.
OPEN = 200


class Band(NamedTuple):
    start: int
    end: int

    def overlaps(self, other: "Band") -> bool:
        return self.start < other.end and other.start < self.end

    def holds(self, other: "Band") -> bool:
        return self.start <= other.start and other.end <= self.end

    def __str__(self) -> str:
        return band_label(self.start, self.end)


ALL_AGES = Band(0, OPEN)

_SYMBOLS = {
    "years": " ",
    "to": " - ",
    "under": " < ",
    "under_one": " < 1 ",
    "over": " > ",
    "and_over": " + ",
    "and_under": " ≤ ",
}
_YEARS_IN = {"months": 1 / 12, "weeks": 7 / 365.25, "days": 1 / 365.25, None: 1.0}
_NUMBER = r"(\d{1,3})(?:[.,]0+)?"
_SINGLE = re.compile(_NUMBER)
_RANGE = re.compile(rf"{_NUMBER}-{_NUMBER}|\[{_NUMBER},{_NUMBER}\]")
_END_EXCLUDED = re.compile(rf"{_NUMBER}-?<{_NUMBER}|\[{_NUMBER}[,-]{_NUMBER}[)[]")
_UNDER = re.compile(rf"<{_NUMBER}|{_NUMBER}<|-(1)")
_UP_TO = re.compile(rf"(?:<=|≤){_NUMBER}|{_NUMBER}≤")
_FROM = re.compile(rf"(?:>=|≥|\+){_NUMBER}|{_NUMBER}-?\+|\[{_NUMBER},inf[])]")
_DASH_ENDED = re.compile(rf"{_NUMBER}-")
_OVER = re.compile(rf">{_NUMBER}")
_UNIT = "(months|weeks|days)?"
_WITHIN_YEARS = re.compile(rf"(?:(\d+){_UNIT}-)?(<)?(\d+){_UNIT}")
_PARTS = {"12": "months", "52": "weeks", "7": "days", "365": "days"}
_CLINICAL = re.compile(rf"^\s*(\d\d?)/({'|'.join(_PARTS)})\s*$")
# A code that puts labels in order, as in "02_1 a 9".
_ORDERING_CODE = re.compile(r"^\s*(?:\d\d_|\d\d?[.:)] +|[a-z][.)] +)(?=.)")


@cache
def _age_words() -> tuple[re.Pattern[str], dict[str, str]]:
    meanings = {
        unaccented(word): _SYMBOLS.get(meaning, f" {meaning} ")
        for word, meaning in words_of("age").items()
        if meaning in _SYMBOLS or meaning in _YEARS_IN
    }
    words = "|".join(map(re.escape, sorted(meanings, key=len, reverse=True)))
    return re.compile(rf"(?<![^\W\d])({words})(?![^\W\d])\.?"), meanings


@lru_cache(10_000)
def _core(label: str) -> str:
    """In symbols, whatever its language: "De 5 à 9 ans" is 5-9."""
    pattern, meanings = _age_words()
    # Clinicians write nine months as 9/12, three weeks as 3/52 and five days as 5/7.
    label = _CLINICAL.sub(lambda found: f"{found[1]} {_PARTS[found[2]]}", without_note_mark(label))
    # "15_64" is a band: a code that orders single ages is never below its age.
    pair = re.fullmatch(r"(\d\d?)_(\d+)", label.strip())
    is_band = pair and int(pair[1]) < int(pair[2])
    own = label.replace("_", "-") if is_band else _ORDERING_CODE.sub("", label)
    own = re.sub(r"^\s*(\d+)_\s*$", r"\1-", own)
    text = unaccented(spaced(own)).replace("_", " ")
    text = re.sub("[~\u301c](?=\\d)", "-", text)
    text = re.sub(r"(?<![^\W\d])(?:and|or|et|ou|e|y|o) ?\+", "+", text)
    symbols = pattern.sub(lambda found: meanings[found[1]], text)
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(symbols.split()))


def _numbers(found: re.Match[str]) -> list[int]:
    return [int(group) for group in found.groups() if group]


def span_in_years(label: str) -> tuple[float, float] | None:
    """For an age in days, weeks or months. An edge within a few days of a birthday is that."""
    found = _WITHIN_YEARS.fullmatch(_core(label))
    if not found or not (found[2] or found[5]):
        return None
    first, first_unit, under, last, last_unit = found.groups()
    # Without its own unit, the end of "6 months - 4 years" has had it taken for a filler.
    end = (int(last) + (not under)) * _YEARS_IN[last_unit]
    start = (
        int(first) * _YEARS_IN[first_unit or last_unit]
        if first
        else 0
        if under
        else end - _YEARS_IN[last_unit]
    )
    low, high = (
        round(edge) if edge > 0.5 and abs(edge - round(edge)) < 0.01 else edge
        for edge in (start, end)
    )
    return (low, high) if low < high else None


def is_age(label: str) -> bool:
    try:
        parse_band(label)
    except LabelError:
        return span_in_years(label) is not None
    return True


def _number(found: re.Match[str]) -> int:
    return _numbers(found)[0]


def over_age(label: str) -> int | None:
    """The 85 of ">85" or "over 85", which some mean as 85+ and others as 86+."""
    found = _OVER.fullmatch(_core(label))
    return _number(found) if found else None


def ends_in_dash(label: str) -> bool:
    """As "95 -" does. It is open if it is the oldest, but in "0-, 5-, 10-" each is only a start."""
    return bool(_DASH_ENDED.fullmatch(_core(label)))


def parse_band(label: str) -> Band | None:
    """The band that a label names, or None for unknown age."""
    if is_total(label, "age"):
        return ALL_AGES
    if meaning_of(_ORDERING_CODE.sub("", label), "age") == "unknown":
        return None
    core = _core(label)
    if found := _SINGLE.fullmatch(core):
        band = Band(_number(found), _number(found) + 1)
    elif found := _RANGE.fullmatch(core):
        band = Band(_number(found), _numbers(found)[1] + 1)
    elif found := _END_EXCLUDED.fullmatch(core):
        band = Band(*_numbers(found))
    elif found := _UNDER.fullmatch(core):
        band = Band(0, _number(found))
    elif found := _UP_TO.fullmatch(core):
        band = Band(0, _number(found) + 1)
    elif found := _FROM.fullmatch(core) or _DASH_ENDED.fullmatch(core):
        band = Band(_number(found), OPEN)
    elif found := _OVER.fullmatch(core):
        band = Band(_number(found) + 1, OPEN)
    else:
        raise LabelError(
            "is not an age band", "Write completed years, as in 0, <1, 5-9, 85+, all or unknown."
        )
    if any(int(age) > OLDEST for age in found.groups() if age):
        raise LabelError(f"goes past age {OLDEST}", "Write an open band as 85+, or unknown.")
    if band.end <= band.start:
        raise LabelError("holds no age", "Write the lower age first, as in 5-9.")
    return band


def band_label(start: int | None, end: int | None) -> str:
    """A band as the plain table spells it."""
    if start is None:
        return "unknown"
    if end is None or end == OPEN:
        return f"{start}+" if start else "all"
    return str(start) if end == start + 1 else f"{start}-{end - 1}"


def bands_from(starts: list[int]) -> list[Band]:
    """Each runs to the next start, and the last is open."""
    return [Band(*ends) for ends in zip(starts, [*starts[1:], OPEN], strict=True)]
