"""Reads the labels of one sheet: countries, places, periods, sexes, ages, causes and measures."""

import re
from collections import Counter
from collections.abc import Callable
from datetime import date
from functools import cache
from typing import Any

import numpy as np
import polars as pl

from burden.core.ages import Band, span_in_years
from burden.core.countries import country_name, find_country, is_aggregate, parse_country
from burden.core.errors import LabelError, Problem, setting
from burden.core.foreign_countries import find_country_in_any_language
from burden.core.frames import MEASURE, SEX
from burden.core.periods import (
    date_order_shown_by,
    first_year_of,
    look_like_split_years,
    may_be_seasons,
    parse_period,
)
from burden.core.places import countries_with_region
from burden.core.text import plain, slug, tidy
from burden.core.vocabulary import ALL_CAUSES, parse_measure, parse_sex
from burden.core.words import by_slug, is_total, meaning_of, of_which_pattern, phrases_in
from burden.ingest.tables.drafts import Reading
from burden.ingest.values.age_labels import AgeLabels
from burden.ingest.values.spellings import Spellings

_SUBTOTAL = LabelError(
    "is a sum of other rows", "Remove it, or leave it out with drop in a [[sources]] entry."
)
_MONTH_OR_SPLIT_YEAR = LabelError(
    "could be a month, or a year that spans two",
    "Write it as a range, as in 2009-07/2010-06, or as 2009M10 for a month; or set season_starts,"
    " in a [[sources]] entry, to the number of the month that the year starts in.",
)
_ONE_YEAR_OR_TWO = LabelError(
    "could be two calendar years, or one year that spans two",
    "In a [[sources]] entry, set season_starts to the number of the month that the year starts in."
    " For two whole years that overlap no others of their series, set"
    f" {setting('season_starts', 1)}.",
)
_MOST_ROWS_AT_THE_FOOT = 3
_MOST_GIVEN_PER_BLANK = 10
# Round the name of a total, as in "001-102 I-XXII. All causes".
_CODES = re.compile(r"^[\d\WIVX]+|[\d\W]+$")
_CODES_AND_AGES = re.compile(r"\b[A-Z]\d\d[\d.]*\b|(?i:\ball ages\b)")
_LEADING_CODE = re.compile(r"^0+[ .-]+")
LABEL_SCHEMAS: dict[str, dict[str, Any]] = {
    "country": {"country": pl.Categorical},
    "location": {"location": pl.Categorical},
    "period": {"period": pl.Categorical},
    "sex": {"sex": SEX},
    "age": {"age_start": pl.Int16, "age_end": pl.Int16},
    "cause": {"cause": pl.Categorical},
    "measure": {"measure": MEASURE},
}


@cache
def _part_of_the_last() -> re.Pattern[str]:
    return re.compile(rf"{of_which_pattern()}\W+(?=\w)")


class LabelReader:
    def __init__(self, reading: Reading, spellings: Spellings) -> None:
        self.reading = reading
        self.source = reading.source
        self.spellings = spellings
        self.journal = reading.table.journal
        self.label = reading.table.sheet.label
        self.date_order = self.source.date_order
        self.set_aside: dict[str, None] = {}
        self.ages = AgeLabels([])
        # The labels that start with "of which".
        self.parts_of_causes: set[str] = set()
        # What the whole table has shown, for the steps that read a label by its neighbours.
        self.days: dict[str, date] = {}
        self.years: dict[str, str] = {}
        self.bands: set[Band] = set()
        self.spans: list[tuple[float, float]] = []
        self.has_regions = False
        self.countries: dict[str, str] = {}
        self._codes: dict[str, str] = {}
        self._untranslated = {
            (name, old) for name, own in self.source.values.items() for old in own
        }

    def finish(self) -> None:
        if self.set_aside:
            self.journal.note("aggregates_set_aside", sheet=self.label, names=list(self.set_aside))
        for name, label in sorted(self._untranslated):
            key = f"values.{name}"
            if not self.source.has_heeded(f"{key}.{label}"):
                self.journal.note("setting_matches_nothing", sheet=self.label, key=key, label=label)
        if not self.reading.is_publishers:
            self._check_countries_among_regions()

    def _check_countries_among_regions(self) -> None:
        """Beside Texas and Ohio, Georgia is no country."""
        unknown = [name for name in self.set_aside if not is_aggregate(name)]
        owners = Counter(code for name in unknown for code in countries_with_region(name))
        for label, country in self.countries.items() if owners else ():
            for owner in countries_with_region(label) - {country}:
                if 2 * owners[owner] > len(unknown) and owners[owner] >= len(self.countries):
                    header = self.reading.headers.get("country", "country")
                    remedy = (
                        "In a [[sources]] entry, replace columns.country by"
                        f" {setting('columns.location', header)} and"
                        f" {setting('constants.country', owner)}. If it is the country, translate"
                        " it under values.country."
                    )
                    message = (
                        f"stands among regions of {country_name(owner)}, and may be one of them"
                    )
                    self.journal.problems.append(
                        Problem(message, remedy, self.label, column=header, value=label)
                    )
        if unknown:
            self.journal.note("countries_not_known", sheet=self.label, names=unknown)

    def read(self, draft: pl.DataFrame, name: str) -> pl.DataFrame:
        """Reads each distinct label once, and spreads the results over the rows."""
        constant = self.source.constants.get(name)
        if name in draft.columns and constant is None:
            labels, codes = _distinct(draft[name])
        else:
            labels, codes = (
                [constant or self._default(name)],
                pl.zeros(draft.height, pl.UInt32, eager=True),
            )
        if translations := {
            plain(old): new for old, new in self.source.values.get(name, {}).items()
        }:
            met = set(map(plain, labels))
            self._untranslated = {
                each for each in self._untranslated if each[0] != name or plain(each[1]) not in met
            }
            labels = [translations.get(plain(label), label) for label in labels]
        if name == "country" and "country_code" in draft.columns:
            self._codes |= dict(
                draft.select("country", "country_code").drop_nulls().unique().rows()
            )
        parse = self._parser(name, labels)
        results: list[tuple[Any, ...]] = []
        faults: dict[int, LabelError] = {}
        for code, label in enumerate(labels):
            try:
                if meaning_of(label) == "subtotal":
                    raise _SUBTOTAL.with_traceback(None)
                results.append((*parse(label), True))
            except LabelError as error:
                faults[code] = (
                    _with_translation(error, name) if label.strip() else self.blank(draft, name)
                )
                results.append((*(None for _ in LABEL_SCHEMAS[name]), False))
        if faults:
            self._reject_labels(draft.with_columns(code=codes), name, labels, faults)
        self._note_ages()
        read = pl.DataFrame(results, {**LABEL_SCHEMAS[name], "is_read": pl.Boolean}, orient="row")
        return pl.DataFrame([_spread(column, codes) for column in read])

    def blank(self, draft: pl.DataFrame, name: str) -> LabelError:
        """Its remedy depends on where the blanks are."""
        text = pl.col(name).cast(pl.String).str.strip_chars() if name in draft else pl.lit("")
        rows = draft.select("row", is_blank=text.fill_null("") == "").unique()
        blanks, given = (rows.filter(is_blank=each)["row"].to_list() for each in (True, False))
        is_foot = 0 < len(blanks) <= _MOST_ROWS_AT_THE_FOOT < len(given) and min(blanks) > max(
            given
        )
        if is_foot:
            how = f"if the table ends above it, set {setting('last_row', max(given))}"
        elif (
            not self.source.fill_down
            and 0 < len(given) < _MOST_GIVEN_PER_BLANK * len(blanks)
            and min(given) < min(blanks, default=0)
        ):
            how = f"if a merged cell covers it, set {setting('fill_down', True)}"
        elif len(blanks) > len(given) or not (header := self.reading.headers.get(name)):
            return LabelError("is blank", f"Fill it in, or take the {name} from another column.")
        else:
            how = f"to leave out such rows, set {setting('drop', [''], header)}"
        return LabelError("is blank", f"Fill it in or, {how} in a [[sources]] entry.")

    def _default(self, name: str) -> str:
        return {
            "location": "all",
            "sex": "both",
            "age": "all",
            "cause": self.spellings.default_cause,
        }.get(name, "")

    def _reject_labels(
        self, draft: pl.DataFrame, name: str, labels: list[str], faults: dict[int, LabelError]
    ) -> None:
        header = self.reading.headers.get(name) if name not in self.source.constants else None
        faulty = draft.filter(pl.col("code").is_in(list(faults))).sort("row")
        self.journal.reject(
            faulty,
            lambda row: Problem(
                faults[row["code"]].message,
                faults[row["code"]].remedy,
                self.label,
                row["row"],
                header
                or (
                    f"constants.{name}"
                    if name in self.source.constants
                    else self.reading.table.header_of(row["account"])
                ),
                value=labels[row["code"]].strip() or None,
            ),
            alike="code",
        )

    def _parser(self, name: str, labels: list[str]) -> Callable[[str], tuple[Any, ...]]:
        if name == "age":
            self.source.heed(*["ages"] * (self.source.ages == "end_excluded"))
            self.ages = AgeLabels(labels, self.source.ages == "end_excluded")
        if name == "period" and self.date_order is None:
            self.date_order = next(filter(None, map(date_order_shown_by, labels)), None)
        header = self.reading.headers.get("period", "")
        doubt = self._doubt_of_years(labels, header) if name == "period" else None
        parsers: dict[str, Callable[[str], tuple[Any, ...]]] = {
            "country": lambda label: (self._country(label),),
            "location": lambda label: (self._location(label),),
            "period": lambda label: (self._period(label, doubt),),
            "sex": lambda label: (parse_sex(self._or_unknown(label)),),
            "age": self._age,
            "cause": lambda label: (self._cause(label),),
            "measure": lambda label: (parse_measure(label),),
        }
        return parsers[name]

    def _or_unknown(self, label: str) -> str:
        """In a list of people, a blank means that the age or sex was not recorded."""
        return "unknown" if self.source.line_list and slug(label) in ("", "na", "nan") else label

    def _age(self, label: str) -> tuple[int | None, int | None]:
        if self.source.line_list and (exact := re.fullmatch(r"\s*(\d{0,3})[.,]\d+\s*", label)):
            # One person's age, such as 0.25, is in completed years as 0.
            label = exact[1] or "0"
        if span := span_in_years(label):
            if span not in self.spans:
                self.spans.append(span)
            # Such rows are summed once all have been seen. Until then, a negative age marks them.
            mark = -1 - self.spans.index(span)
            return mark, mark
        if band := self.ages.parse(self._or_unknown(label)):
            self.bands.add(band)
        return band or (None, None)

    def _country(self, label: str) -> str | None:
        """A name that is not known takes the code that the table gives beside it."""
        find = find_country if self.reading.is_publishers else find_country_in_any_language
        if code := find(label) or find_country(self._codes.get(label, "")):
            self.countries[label] = code
            return code
        if label.strip() and (self.source.unknown_countries == "set_aside" or is_aggregate(label)):
            self.source.heed("unknown_countries")
            self.set_aside[tidy(label)] = None
            return None
        return parse_country(label)

    def _location(self, label: str) -> str | None:
        """None is the nation. Whether a blank is, only the table's other rows can show."""
        is_whole = is_total(label, "location") or is_total(_LEADING_CODE.sub("", label), "location")
        if is_whole or (not slug(label) and self.reading.is_publishers):
            return None
        self.has_regions = not self.reading.is_publishers
        return self.spellings.name("location", label) if slug(label) else ""

    def _doubt_of_years(self, labels: list[str], header: str) -> LabelError | None:
        if look_like_split_years(labels, header):
            return _MONTH_OR_SPLIT_YEAR
        is_settled = self.source.season_starts or self.reading.is_publishers
        return _ONE_YEAR_OR_TWO if not is_settled and may_be_seasons(labels, header) else None

    def _period(self, label: str, doubt: LabelError | None) -> str:
        if doubt and first_year_of(label):
            raise doubt.with_traceback(None)
        is_mmwr = self.source.calendar == "mmwr"
        period = parse_period(label, self.date_order, is_mmwr)
        spelling = self.spellings.period(period)
        self.source.heed(*{1: ["date_order"], 7: ["calendar"]}.get(period.days, []))
        if period.days == 1:
            self.days[spelling] = period.start
        elif spelling.isdecimal():
            self.years[tidy(label)] = spelling
        return spelling

    def _cause(self, label: str) -> str | None:
        if not label.strip():
            return None
        if found := _part_of_the_last().match(label):
            self.parts_of_causes.add(label)
            label = label[found.end()].upper() + label[found.end() + 1 :]
        names = (slug(pattern.sub("", label)) for pattern in (_CODES, _CODES_AND_AGES))
        is_all = is_total(label, "cause") or any(name in by_slug("cause") for name in names)
        # As "All causes (total)" is. Any other word, such as "external", narrows it.
        is_all = is_all or {own for _, own in phrases_in(label, by_slug("", "cause"))} == {"total"}
        return ALL_CAUSES if is_all else self.spellings.name("cause", label)

    def _note_ages(self) -> None:
        for code, bands in (
            ("ages_from_dates", self.ages.from_dates),
            ("age_band_settled", self.ages.shortened),
        ):
            if bands:
                read = [str(bands[label]) for label in sorted(bands)]
                self.journal.note(code, sheet=self.label, labels=sorted(bands), bands=read)


def _with_translation(error: LabelError, name: str) -> LabelError:
    """A publisher's file is better translated than edited."""
    if error.message not in ("is not an age band", "is not a period"):
        return error
    advice = f"Or translate it in a [[sources]] entry, under values.{name}."
    return LabelError(error.message, f"{error.remedy} {advice}")


def _distinct(column: pl.Series) -> tuple[list[str], pl.Series]:
    """A column's labels in order of appearance, and each row's position among them."""
    column = column.cast(pl.String).fill_null("")
    # Most columns repeat a label for many rows, and comparing is far cheaper than looking up.
    starts = column.ne_missing(column.shift()).arg_true()
    runs = column if len(starts) == len(column) else column[starts]
    labels = runs.unique(maintain_order=True)
    codes = runs.cast(pl.Enum(labels)).to_physical().cast(pl.UInt32)
    lengths = np.diff(starts.to_numpy(), append=len(column))
    return labels.to_list(), pl.Series(codes.to_numpy().repeat(lengths))


def _spread(by_label: pl.Series, codes: pl.Series) -> pl.Series:
    return by_label.new_from_index(0, len(codes)) if by_label.n_unique() == 1 else by_label[codes]
