"""What a title, a sheet's name or a file's name says of every value in the table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from burden.core.ages import is_age, span_in_years
from burden.core.countries import country_name
from burden.core.foreign_countries import find_country_in_any_language
from burden.core.periods import month_named, speaks_of_part_of_year
from burden.core.places import countries_with_region
from burden.core.text import plain, spaced
from burden.core.vocabulary import MEASURES
from burden.core.words import by_slug, meaning_of, phrases_in, split_words, words_of
from burden.ingest.tables.headers import band_in, is_one_year
from burden.ingest.understanding.kinds import hints_in, known_causes, particular

_YEAR = re.compile(r"(?<![^\W_])(?<!\d[-./:])(?:19|20)\d\d(?![^\W_]|[-./:_]\d\d\b)")
_YEARS = re.compile(r"(?<!\d)(?:19|20)\d\d ?[-/\u2013] ?(?:(?:19|20)\d\d|\d\d)(?!\d|[-./]\d)")
_NARROWING = {
    "age": re.compile(
        r"(?i)\b(?:(?:under|over)[ -](?:\d\d?\b(?![.,]\d)|five|one)|aged \d+[^,(]*?(?=[,(]| in |$)"
        r"|infants?|neonatal|child(?:ren)?|adolescents?|adults?|elderly"
        r"|(?:reproductive|working) age)\b"
    ),
    "cause": re.compile(
        rf"(?i)\b(?:{'|'.join(words_of('due_to'))}) [\"«]?"
        r"(?!all\b|any\b|tou|tod|tut|все)([^\d,(]+?)(?=[\d,(\"»]| in | by | por | en | par |$)"
    ),
}
_SELECTION = re.compile(r"([^\W\d][^\d:=]{2,30}?) ?([:=]) ?(\S.*)")
_TABLE = r"(?:tab\w*|cuadro|fig\w*|annex\w*)"
_NUMBERING = re.compile(rf"(?i)^\W*(?:{_TABLE}|[a-z]{{0,2}})[\W_]*\d[\d._-]*")
_SCALES = {"thousands": 1000, "millions": 1_000_000}
# A table's number, "per million" and "towns of over 20,000" give no unit, as "(1,000)" does.
_AMOUNT = re.compile(
    rf"(?i)^\W*{_TABLE}[\W_]*\d[\d.]*"
    r"|(?:\b(?:per|pour|por(?: cada)?|pro|je|na|на)\b|/(?! )) ?[\d ,.']*(?:[^\W\d]+)?"
    r"|(?<![\d,.'])(?!1[ ,.']?000(?![ ,.']?0)|0)\d{1,3}(?:[ ,.']\d+)*(?:[ ,.']000| [^\W\d]+)"
    r"(?<!thousands)(?<!millions)"
)
_PER = re.compile(r"(?:per|pour|por|je|na|на) ?(1(?:[ ,.]?0){3,6})\b")


@dataclass(frozen=True)
class Titles:
    """`texts` start with the nearest to the table. The first that speaks is believed."""

    texts: Sequence[str]

    def _only(self, said: Sequence[set[str]]) -> tuple[str, str] | None:
        """With the text that says it. A text that says two things leaves the question open."""
        own, text = next(
            ((own, text) for own, text in zip(said, self.texts, strict=True) if own), (set(), "")
        )
        return (own.pop(), text) if len(own) == 1 else None

    def _hinted(self, among: Sequence[str]) -> tuple[str, str] | None:
        return self._only([set(hints_in(text)) & set(among) for text in self.texts])

    def measure(self) -> tuple[str, str] | None:
        """A subtitle may speak of the population in a table of deaths, so all must agree."""
        said = [(own, text) for text in self.texts if (own := set(hints_in(text)) & set(MEASURES))]
        every = {measure for own, _ in said for measure in own}
        is_agreed = all(every <= own for own in self.subjects().values() if own)
        return (every.pop(), said[0][1]) if len(every) == 1 and is_agreed else None

    def subjects(self) -> dict[str, set[str]]:
        """The measures that each text speaks of. "Mortality" is of deaths, though no count."""
        return {
            text: {
                *hints_in(text),
                *(own for _, own in phrases_in(text, by_slug("subject")) if own),
            }
            & set(MEASURES)
            for text in self.texts
        }

    def sex(self) -> tuple[str, str] | None:
        return self._hinted(("male", "female"))

    def letter_for_a_sex(self) -> tuple[str, str] | None:
        """As the names popF and deaths_m_2020 have."""
        letters = {"f": "female", "m": "male"}
        return self._only(
            [
                {letters[word] for word in map(plain, split_words(text)[1:]) if word in letters}
                if " " not in text
                else set()
                for text in self.texts
            ]
        )

    def scale(self) -> tuple[int, str] | None:
        texts = (_AMOUNT.sub(" ", text) for text in self.texts)
        found = self._only([set(hints_in(text)) & _SCALES.keys() for text in texts])
        return found and (_SCALES[found[0]], found[1])

    def cumulative(self) -> str | None:
        """The text that says so."""
        found = self._hinted(["cumulative"])
        return found and found[1]

    def rate(self) -> tuple[int | None, str] | None:
        """The number of people that a rate is per, if the text gives it."""
        for text in self.texts:
            hints, per = hints_in(text), _PER.search(plain(text))
            if per or (
                hints.count("rate")
                and len(hints) < 5
                and re.search(r"(?i)%|rate|taux|tasa|taxa|percent", text)
            ):
                return per and int(re.sub(r"\D", "", per[1])), text
        return None

    def period(self, is_whole_year: bool) -> tuple[str, str] | None:
        """`is_whole_year` says that the counts would be taken as all of that year's."""
        texts = ["" if _is_of_publication(text) else plain(text) for text in self.texts]
        found = self._only([set(_YEAR.findall(text)) for text in texts])
        if not found or _YEARS.search(text := plain(found[1])):
            return None
        return None if is_whole_year and speaks_of_part_of_year(text) else found

    def cause(self) -> tuple[str, str] | None:
        said = [_causes_in(text) for text in self.texts]
        return None if self.causes_in_doubt() else self._only(said)

    def causes_in_doubt(self) -> tuple[list[str], str] | None:
        """To mention a cause, as "deaths during the COVID-19 pandemic" does, is not to count it."""
        text = next(filter(_causes_in, self.texts), None)
        if text is None:
            return None
        rest = " ".join(phrase for phrase, cause in phrases_in(text, known_causes()) if not cause)
        is_aside = any(meaning for _, meaning in phrases_in(rest, by_slug("aside")))
        has_all = any(
            meaning and "deaths" not in hints_in(*split_words(phrase))
            for each in self.texts
            for phrase, meaning in phrases_in(each, by_slug("cause"))
        )
        causes = sorted(_causes_in(text))
        return (causes, text) if is_aside or has_all or len(causes) > 1 else None

    def country(self) -> tuple[str, str] | None:
        return self._only([_countries_in(text) for text in self.texts])

    def region(self, country: str) -> tuple[str, str] | None:
        """One that the country is known to have or, if no text names the country, any name."""
        texts = ["" if _is_of_publication(text) else text for text in self.texts]
        known = self._only([_regions_in(text, country) for text in texts])
        if known or any(country in _countries_in(text) for text in texts):
            return known
        return self._only(list(map(_names_of_places_in, texts)))

    def narrowing(self, field: str) -> tuple[str, str] | None:
        """Words that confine the table to some ages or to one cause, with their text."""
        for text in self.texts:
            found = _NARROWING[field].search(text.replace("_", " "))
            if found and not _is_of_publication(text):
                return found[found.lastindex or 0].strip(), text
        return None

    def selection(self, field: str) -> tuple[str, str] | None:
        """What a query chose, as in "Cause: Suicide". Any other "Race=White" is a group's."""
        for text in self.texts:
            found = _SELECTION.fullmatch(text)
            if not found or _is_of_publication(text) or not particular([found[3]]):
                continue
            hints = hints_in(found[1])
            is_of_group = not hints and found[2] == "=" and found[3][0].isalpha()
            if hints[:1] == [field] or (field == "location" and is_of_group):
                return found[3], text
        return None

    def selected_ages(self) -> tuple[str, str] | None:
        """As a band, if they are listed one by one."""
        found = self.selection("age")
        ages = [int(each) for each in re.findall(r"\d+", found[0])] if found else []
        if not found or not ages:
            return None
        is_listed = not is_age(found[0]) and "+" not in found[0]
        return (f"{min(ages)}-{max(ages)}" if is_listed else found[0]), found[1]

    def ages(self) -> tuple[str, str] | None:
        """With the text that confines the table to them."""
        bands = (
            (band, text)
            for text in self.texts
            if not _is_of_publication(text)
            and (band := band_in(_NUMBERING.sub("", text)))
            and re.search(rf"(?:ages?|(?<![^\W_])){re.escape(band)}(?![^\W_])", plain(spaced(text)))
            and not (span_in_years(band) or is_one_year(band))
        )
        return self.selected_ages() or next(bands, None) or self.narrowing("age")

    def counted_on(self) -> tuple[str, str] | None:
        return self._only([_new_years_in(text) for text in self.texts])


def line_of(cells: Sequence[str]) -> str:
    """Two cells alone are a name and its value."""
    texts = list(filter(None, cells))
    is_pair = len(texts) == 2 and not texts[0].endswith((":", "="))
    return (": " if is_pair else " ").join(texts)


def _regions_in(text: str, country: str) -> set[str]:
    """In a file's name they may have no capital."""
    return {
        name.title() if name.islower() else name
        for name in _runs_of_words(text)
        if len(name) > 3
        and not (country in _countries_in(text) and name in country_name(country).split()[1:])
        and (name[0].isupper() or (" " not in text and len(name) > 5))
        and not (hints_in(name) or find_country_in_any_language(name))
        and country in countries_with_region(name)
    }


def _names_of_places_in(text: str) -> set[str]:
    """A word with a capital, as in "Deaths in Euskadi", but not in "Ministry of Health"."""
    words = split_words(text)
    long = [word for word in words if len(word) > 3]
    if (
        2 * sum(word[0].isupper() for word in long[1:]) > len(long)
        or not Titles([text]).subjects()[text]
    ):
        return set()
    return {
        word
        for first, between, word in zip(words, words[1:], words[2:], strict=False)
        if meaning_of(between, "place") == "in"
        and word.istitle()
        and len(word) > 3
        and (len(first) == 1 or not first.istitle() or hints_in(first))
        and not (hints_in(word) or month_named(word) or _causes_in(word) or _countries_in(word))
    }


def _causes_in(text: str) -> set[str]:
    return {cause for _, cause in phrases_in(text, known_causes()) if cause}


def _is_of_publication(text: str) -> bool:
    """Such a line dates the publication, and not the figures. Its words are listed as stems."""
    return any(stem in plain(text) for stem in words_of("publication"))


def _runs_of_words(text: str) -> list[str]:
    words = split_words(text)
    return [" ".join(words[at : at + size]) for at in range(len(words)) for size in (1, 2, 3)]


def _countries_in(text: str) -> set[str]:
    """The longest names first, so that South Sudan is not Sudan, nor New Mexico a country."""
    words, found, at = split_words(text), set(), 0
    while at < len(words):
        for size in range(min(4, len(words) - at), 0, -1):
            name = " ".join(words[at : at + size])
            if size > 1 and countries_with_region(name) and not find_country_in_any_language(name):
                break
            if (
                len(name) > 3
                and not name[0].isdigit()
                and not hints_in(name)
                and (code := find_country_in_any_language(name))
            ):
                found.add(code)
                break
        at += size
    return found


def _new_years_in(text: str) -> set[str]:
    words = split_words(re.sub(r"(?<=\d)(st|er|º)\b| (de|of)(?= )", "", plain(text)))
    days = {
        (month_named(month), day)
        for pair in pairwise(words)
        for day, month in (pair, pair[::-1])
        if day in ("1", "31")
    }
    days |= (
        {(1, "1")}
        if re.search(r"\b0?1\.0?1\.", text)
        else {(12, "31")}
        if "31.12." in text
        else set()
    )
    return {name for day, name in (((1, "1"), "01-01"), ((12, "31"), "12-31")) if day in days}
