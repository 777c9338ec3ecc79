"""Periods of time: a year, month, ISO week, day, or a range of these. Both ends are included."""

import calendar
import re
from datetime import date, timedelta
from functools import cache
from itertools import product
from typing import Literal, NamedTuple

from burden.core.errors import LabelError, setting
from burden.core.text import plain, slug, without_note_mark
from burden.core.words import languages, split_words

DAYS_PER_YEAR = 365.25
NEARLY_A_YEAR = 0.9
DateOrder = Literal["day_first", "month_first"]
# What a date stands for: the period that holds it, or the one that it starts or ends.
Dating = Literal[
    "day",
    "week",
    "week_starting",
    "week_ending",
    "month",
    "quarter",
    "year",
    "year_starting",
    "year_ending",
]

_FIRST_YEAR, _LAST_YEAR = 1700, 2200
_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
MONTHS = {
    spelling: number
    for number, name in enumerate(_MONTH_NAMES.split(), start=1)
    for spelling in (name, name[:3], name[:4])
}
_WIDTHS: tuple[Literal["wide", "abbreviated"], ...] = ("wide", "abbreviated")
_CONTEXTS: tuple[Literal["format", "stand-alone"], ...] = ("format", "stand-alone")
_FILLERS = {"de", "del", "of", "r", "г", "года"}
_PROVISIONAL = re.compile(r" ?\((p|provisional|preliminary)\)$")
# With a note's mark or a flag, as in "2022*", "2022p", "2022 (r)" or "20221)". For polars too.
MARKED_YEAR = (
    r"(?i)^(\d{4}) ?(?:[*†‡§⁽⁾⁰¹²³⁴-⁹ᵃᵇᶜ]+|\[[^\]]*\]|[1-9]\)|[a-z]/|[pre]\**"
    r"|\((?:[^\W\d_]|\d\d?|prov\w*|prel\w*|revised)\**\))$"
)
_PART_OF_A_YEAR = re.compile(
    r"(?<![^\W_])(?:q[1-4]|h[12]|quarters?|half|semest\w+|trimest\w+"
    r"|\w+ months|weeks? \d+|to date|(?:part|partial|incomplete) year)(?![^\W_])"
)
ROMAN_MONTHS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
_TWO_YEARS = re.compile(r"\D*(\d{4}) ?[-/\u2013_] ?(\d{4}|\d\d)\D*")
_REMEDY = "Write 2021, 2021-03, 2020-W53, 2021-04-16 or a range such as 2020-03-08/2021-04-16."
_TIME_OF_DAY = re.compile(r"[t ]\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m|z|utc|[+-]\d\d:?\d\d)?$")
_NUMERIC_DATE = re.compile(r"(\d{1,2})([/.-])(\d{1,2})\2(\d{4}|\d\d)")


class Period(NamedTuple):
    label: str
    start: date
    end: date

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1

    @property
    def years(self) -> float:
        """Whole calendar years count exactly, so that a leap year does not inflate a rate."""
        if (self.start.month, self.start.day, self.end.month, self.end.day) == (1, 1, 12, 31):
            return self.end.year - self.start.year + 1
        return self.days / DAYS_PER_YEAR


@cache
def _foreign_months() -> dict[str, int]:
    """A name that two languages give to different months is left out."""
    from babel.dates import get_month_names

    numbers: dict[str, set[int]] = {}
    for language, width, context in product(languages(), _WIDTHS, _CONTEXTS):
        for number, name in get_month_names(width, context, language).items():
            numbers.setdefault(slug(name), set()).add(number)
    return {name: own.pop() for name, own in numbers.items() if len(own) == 1} | {"setiembre": 9}


def month_named(word: str) -> int | None:
    if found := re.fullmatch(r"(\d\d?)[-. _]+(\D{3,})", word):
        return int(found[1]) if month_named(found[2]) == int(found[1]) else None
    key = slug(word)
    return MONTHS.get(key) or (
        _foreign_months().get(key) if len(key) > 1 and key.isalpha() else None
    )


def speaks_of_part_of_year(text: str, fewest_months: int = 1) -> bool:
    months = {month_named(word) for word in split_words(text) if len(word) > 2} - {None}
    is_months = len(months) >= fewest_months and months != {1, 12}
    return is_months or bool(_PART_OF_A_YEAR.search(plain(text)))


def year_period(year: int) -> Period:
    return Period(str(year), date(year, 1, 1), date(year, 12, 31))


def month_period(year: int, month: int) -> Period:
    last_day = calendar.monthrange(year, month)[1]
    return Period(f"{year}-{month:02}", date(year, month, 1), date(year, month, last_day))


def week_period(year: int, week: int) -> Period:
    try:
        monday = date.fromisocalendar(year, week, 1)
    except ValueError:
        weeks = date(year, 12, 28).isocalendar().week
        raise LabelError(
            f"is not an ISO week: {year} has weeks 1 to {weeks}",
            f"Correct it or, for United States weeks, set {setting('calendar', 'mmwr')} in a"
            " [[sources]] entry.",
        ) from None
    return Period(f"{year}-W{week:02}", monday, monday + timedelta(days=6))


def mmwr_week_period(year: int, week: int) -> Period:
    """A Sunday-to-Saturday week, numbered from the one that holds 4 January."""
    fourth = date(year, 1, 4)
    sunday = fourth + timedelta(days=7 * (week - 1) - fourth.isoweekday() % 7)
    if (sunday + timedelta(days=3)).year != year:
        raise LabelError(f"is not an MMWR week of {year}", "Correct the week or the year.")
    return span(sunday, sunday + timedelta(days=6))


def quarter_period(year: int, quarter: int) -> Period:
    first, last = month_period(year, 3 * quarter - 2), month_period(year, 3 * quarter)
    return Period(f"{first.label}/{last.label}", first.start, last.end)


def period_dated(day: date, dating: Dating) -> Period:
    unit, _, side = dating.partition("_")
    holding = {
        "day": day_period(day),
        "week": week_period(*day.isocalendar()[:2]),
        "month": month_period(day.year, day.month),
        "quarter": quarter_period(day.year, (day.month + 2) // 3),
        "year": year_period(day.year),
    }[unit]
    if not side or day == (holding.start if side == "starting" else holding.end):
        return holding
    one = timedelta(days=1)
    if unit == "week":
        return span(day, day + 6 * one) if side == "starting" else span(day - 6 * one, day)
    if side == "starting":
        return span(day, _years_on(day, 1) - one)
    return span(_years_on(day + one, -1), day)


def _years_on(day: date, years: int) -> date:
    return date(day.year + years, day.month, 1) + timedelta(days=day.day - 1)


def day_period(day: date) -> Period:
    return Period(day.isoformat(), day, day)


def span(start: date, end: date) -> Period:
    return Period(f"{start}/{end}", start, end)


def date_order_shown_by(label: str) -> DateOrder | None:
    """The order that a date such as 16/04/2021 proves, if it proves one."""
    found = _NUMERIC_DATE.fullmatch(_TIME_OF_DAY.sub("", plain(label)))
    if found and (int(found[1]) > 12) != (int(found[3]) > 12):
        return "day_first" if int(found[1]) > 12 else "month_first"
    return None


def first_year_of(label: str) -> int | None:
    """If the label names one year and the next."""
    found = _TWO_YEARS.fullmatch(label)
    is_next = found and (int(found[1]) + 1) % 10 ** len(found[2]) == int(found[2])
    return int(found[1]) if found and is_next else None


def look_like_split_years(labels: list[str], header: str) -> bool:
    """As 2009-10 and 2010-11 do. Alone, one does only under a header that speaks of years."""
    follow = all(len(text) == len("2009-10") and first_year_of(text) for text in map(plain, labels))
    return follow and "month" not in plain(header) and (len(labels) > 1 or "year" in plain(header))


def may_be_seasons(labels: list[str], header: str) -> bool:
    """2018/2019 is two calendar years, but hardly beside 2019/2020, or under "Fiscal year"."""
    whole = [text for text in map(plain, labels) if re.fullmatch(r"\d{4}\D+\d{4}", text)]
    firsts = set(filter(None, map(first_year_of, whole)))
    is_named = re.search(r"fiscal|financial|season|\bfy\b", plain(header).replace("_", " "))
    return any(is_named or first + 1 in firsts for first in firsts)


def unmarked(label: str) -> str:
    return re.sub(MARKED_YEAR, r"\1", without_note_mark(label).strip())


def parse_period(label: str, date_order: DateOrder | None = None, mmwr: bool = False) -> Period:
    """The period that a label names."""
    text = _PROVISIONAL.sub("", _TIME_OF_DAY.sub("", plain(unmarked(label))))
    try:
        period = _single(text, date_order, mmwr) or _range(text, date_order, mmwr)
    except LabelError:
        raise
    except (ValueError, OverflowError):
        raise LabelError("is not a date in the calendar", _REMEDY) from None
    if period is None or not _FIRST_YEAR <= period.start.year <= period.end.year <= _LAST_YEAR:
        raise LabelError("is not a period", _REMEDY)
    return period


def _range(text: str, date_order: DateOrder | None, mmwr: bool) -> Period | None:
    for cut in re.finditer(r" ?(?:/|-| to ) ?", text):
        ends = text[: cut.start()], text[cut.end() :]
        if not all(re.search(r"\d{4}", end) for end in ends):
            continue
        first, last = (_single(end, date_order, mmwr) for end in ends)
        if first and last:
            if last.end < first.start:
                raise LabelError("ends before it starts", "Write the earlier date first.")
            if "/" in first.label + last.label:
                return span(first.start, last.end)
            return Period(f"{first.label}/{last.label}", first.start, last.end)
    return None


def _single(text: str, date_order: DateOrder | None, mmwr: bool) -> Period | None:
    if found := re.fullmatch(r"(\d{4})(?:[.,]0+)?", text):
        return year_period(int(found[1]))
    if found := re.fullmatch(r"(\d{4}|\d\d(?=w\d\d))[- _]?w(?:eek)? ?(\d{1,2})", text):
        return (mmwr_week_period if mmwr else week_period)(_full_year(found[1]), int(found[2]))
    # Statistics Austria's calendar weeks.
    if found := re.fullmatch(r"kalw-(\d{4})(\d\d)", text):
        return week_period(int(found[1]), int(found[2]))
    if found := re.fullmatch(r"(\d{4})(?:-?m|[-/]|(?=\d\d))(\d{1,2})", text):
        return month_period(int(found[1]), int(found[2]))
    if found := re.fullmatch(r"(\d{1,2})[-/.](\d{4})", text):
        return month_period(int(found[2]), int(found[1]))
    if found := re.fullmatch(r"(\d{4})[- ]?[qk]([1-4])", text):
        return quarter_period(int(found[1]), int(found[2]))
    if found := (
        re.fullmatch(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})", text)
        or re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text)
    ):
        return day_period(date(*map(int, found.groups())))
    if found := _NUMERIC_DATE.fullmatch(text):
        return _numeric_date(found, date_order or date_order_shown_by(text))
    return _worded_date(text)


def _numeric_date(found: re.Match[str], date_order: DateOrder | None) -> Period:
    first, second = int(found[1]), int(found[3])
    # No country writes the month first with full stops.
    if date_order is None and first != second and found[2] != "." and max(first, second) <= 12:
        raise LabelError(
            "could have the day or the month first",
            f"In a [[sources]] entry, set {setting('date_order', 'day_first')} or"
            f" {setting('date_order', 'month_first')}.",
        )
    day, month = (second, first) if date_order == "month_first" else (first, second)
    return day_period(date(_full_year(found[4]), month, day))


def _worded_date(text: str) -> Period | None:
    words = [
        word
        for word in split_words(re.sub(r"(?<=\d)(st|nd|rd|th|er)\b", "", text))
        if word not in _FILLERS
    ]
    numbers = [word for word in words if word.isdecimal()]
    if not numbers or len(numbers) + 1 != len(words):
        return None
    months = [month for word in words if (month := month_named(word))]
    if not months:
        return None
    if len(numbers) == 1 and len(numbers[0]) == 4:
        return month_period(int(numbers[0]), months[0])
    if len(numbers) == 2:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return day_period(date(_full_year(year), months[0], int(day)))
    return None


def _full_year(digits: str) -> int:
    """Two digits follow POSIX: 69 to 99 are in the 1900s."""
    year = int(digits)
    return year if len(digits) > 2 else year + (1900 if year >= 69 else 2000)


def is_week(period: Period) -> bool:
    return period.days == 7


def containing(period: Period, unit: Literal["week", "month", "year"]) -> Period | None:
    """The ISO week, month or year that a period lies in. A week's year is that of its Thursday."""
    if unit == "year" and is_week(period):
        year = (period.start + timedelta(days=3)).year
        shift = timedelta(days=(period.start.weekday() + 3) % 7 - 3)
        first, after = (date.fromisocalendar(each, 1, 1) + shift for each in (year, year + 1))
        return Period(str(year), first, after - timedelta(days=1))
    if unit == "week":
        outer = week_period(*period.start.isocalendar()[:2])
    elif unit == "month":
        outer = month_period(period.start.year, period.start.month)
    else:
        outer = year_period(period.start.year)
    return outer if period.end <= outer.end else None
