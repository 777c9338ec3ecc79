"""Dates that are a week, a month or a year apart label those periods."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from math import gcd
from statistics import median

import polars as pl

from burden.core.errors import LabelError, Problem, setting
from burden.core.frames import PLACE
from burden.core.periods import Dating, Period, period_dated, span, year_period
from burden.core.text import plain
from burden.core.vocabulary import FLOWS
from burden.ingest.values.typed_rows import RowReader

# Fewer dates than this may be evenly spaced by chance, in a list of people or one place of many.
_SURE_DATES = 6
_USUAL_SHARE = 0.8
_MONDAY = 0


def with_dates_settled(rows: pl.DataFrame, reader: RowReader) -> pl.DataFrame:
    days = reader.labels.days
    if not days:
        return rows
    reader.source.heed("dates")
    dated = (
        rows.group_by(*PLACE, "period")
        .agg(pl.min("row"), is_flow=pl.col("measure").is_in(FLOWS).any())
        .filter(pl.col("period").is_in(list(days)))
    )
    by_place = dated.group_by(*PLACE, "is_flow").agg(
        pl.col("period").cast(pl.String).sort(), pl.min("row")
    )
    alike = by_place.group_by("is_flow", "period").agg(pl.struct(PLACE).alias("at"), pl.min("row"))
    changes = []
    for is_flow, labels, places, row in alike.sort("row").iter_rows():
        own = [days[label] for label in labels]
        try:
            periods = _of_flows(own, reader) if is_flow else _of_stocks(own, reader)
        except LabelError as doubt:
            header = reader.reading.headers.get("period")
            reader.journal.problems.append(
                Problem(doubt.message, doubt.remedy, reader.label, row, header)
            )
            break
        if periods[0].days > 1 or periods[-1].days > 1:
            new = pl.DataFrame(
                {"period": labels, "new": [reader.spellings.period(each) for each in periods]}
            ).with_columns(population_date=None if is_flow else pl.Series(own))
            changes.append(pl.DataFrame(places).join(new, how="cross"))
    if not changes:
        return rows
    changed = pl.concat(changes, how="vertical_relaxed")
    reader.population_dates.append(
        changed.drop_nulls().select(*PLACE, period="new", population_date="population_date")
    )
    keys = [*PLACE, "period"]
    renamed = changed.select(pl.col(*keys, "new").cast(pl.Categorical))
    rows = rows.join(renamed, on=keys, how="left", maintain_order="left")
    return rows.with_columns(period=pl.coalesce("new", "period")).drop("new")


def _of_flows(days: list[date], reader: RowReader) -> list[Period]:
    dating = reader.source.dates
    if dating is None:
        header = plain(reader.reading.headers.get("period", ""))
        every = sorted(reader.labels.days.values())
        is_sure = not reader.source.line_list or len(every) >= _SURE_DATES
        dating = dating_of(every, header) if is_sure else "day"
        if dating == "day" and len(days) >= _SURE_DATES and not reader.source.line_list:
            dating = dating_of(days, header)
        if dating != "day":
            is_guess = dating == "week" and days[0].weekday() != _MONDAY
            entry = "dates_are_periods" + ".iso_week" * is_guess
            unit = dating.partition("_")[0]
            reader.journal.note(entry, sheet=reader.label, unit=unit, weekday=f"{days[0]:%A}")
    return [period_dated(day, dating) for day in days]


def _of_stocks(days: list[date], reader: RowReader) -> list[Period]:
    """People who are alive or ill on a day stand for the time round it, and not for that day."""
    dating = reader.source.dates
    if dating is None and len({day.year for day in days}) == len(days):
        dating = "year"
    elif dating is None and median(_gaps(days)) == 1:
        dating = "day"
    elif dating is None:
        try:
            dating = dating_of(days, "")
        except LabelError:
            dating = "day"
        if dating == "day":
            return _nearest_parts_of_years(days)
    return [period_dated(day, dating) for day in days]


def _nearest_parts_of_years(days: list[date]) -> list[Period]:
    starts = [
        before + (day - before + timedelta(days=1)) // 2
        if before.year == day.year
        else date(day.year, 1, 1)
        for before, day in pairwise([date.min, *days])
    ]
    return [
        span(start, min(following - timedelta(days=1), year_period(start.year).end))
        for start, following in pairwise([*starts, date.max])
    ]


def _gaps(days: Sequence[date]) -> list[int]:
    return [(later - earlier).days for earlier, later in pairwise(days)]


def dating_of(days: Sequence[date], header: str) -> Dating:
    """What some distinct dates, in order, stand for. Raises LabelError if two readings fit."""
    gaps = _gaps(days)
    if not gaps:
        unit = re.search(r"year|quarter|month|week", header)
        return _with_side(unit[0], days[0], header) if unit and "date" not in header else "day"
    months = [12 * day.year + day.month for day in days]
    step = gcd(*(month - months[0] for month in months))
    is_month_end = all((day + timedelta(days=1)).day == 1 for day in days)
    if is_month_end or len({day.day for day in days}) == 1:
        if step % 12 == 0:
            return _with_side("year", days[0], header)
        if step == 1 or "month" in header:
            return "month"
        if step == 3 and days[0].month % 3 != (1 if is_month_end else 0):
            return "quarter"
        raise _days_or_periods(f"{step} months")
    if _mostly(gaps, range(7, 8)) or gcd(*gaps) == 7 or (gcd(*gaps) % 7 == 0 and "week" in header):
        is_weekly = 7 in gaps or "week" in header
        if is_weekly and len({day.isocalendar()[:2] for day in days}) == len(days):
            return _with_side("week", days[0], header) if gcd(*gaps) % 7 == 0 else "week"
    if len(days) >= _SURE_DATES and min(gaps) > 1:
        if _mostly(gaps, range(27, 36)) and len(set(months)) == len(days):
            return "month"
        if _mostly(gaps, range(int(median(gaps)) - 1, int(median(gaps)) + 2)):
            raise _days_or_periods(f"{median(gaps):g} days")
    for name, usual in (("week", range(7, 8)), ("month", range(28, 32))):
        if len(days) >= _SURE_DATES and _mostly(gaps, usual) and min(gaps) < usual.start:
            stray = days[next(at for at, gap in enumerate(gaps) if gap < usual.start) + 1]
            raise LabelError(
                f"has dates a {name} apart, but {stray} follows sooner",
                f"Correct it or, if they are single days, set {setting('dates', 'day')} in a"
                " [[sources]] entry.",
            )
    return "day"


def _mostly(gaps: Sequence[int], usual: range) -> bool:
    return sum(gap in usual for gap in gaps) >= _USUAL_SHARE * len(gaps)


def _with_side(unit: str, day: date, header: str) -> Dating:
    """Whether the dates start or end their periods, where that matters."""
    starts = re.search(r"start|begin|commenc|\bfrom\b", header)
    ends = re.search(r"(?<![a-z])end|weekend|\bto\b", header)
    if unit == "week":
        return "week_starting" if starts else "week_ending" if ends else "week"
    if unit != "year":
        return "month" if unit == "month" else "quarter"
    if starts or ends:
        return "year_starting" if starts else "year_ending"
    if (day.month, day.day) in ((1, 1), (12, 31)):
        return "year"
    raise LabelError(
        f"has years dated {day.day} {day:%B}, which may start them, end them or lie within them",
        f"In a [[sources]] entry, set {setting('dates', 'year')} for calendar years,"
        f" {setting('dates', 'year_starting')}, {setting('dates', 'year_ending')} or, for single"
        f" days, {setting('dates', 'day')}.",
    )


def _days_or_periods(apart: str) -> LabelError:
    return LabelError(
        f"has dates {apart} apart, which may be single days or the periods between them",
        f"For single days, set {setting('dates', 'day')} in a [[sources]] entry. Otherwise write"
        " each period as a range, as in 2021-01-01/2021-06-30.",
    )
