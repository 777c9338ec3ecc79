"""The notes at the foot of a CDC WONDER export, which say whose deaths it counts, and when."""

import re
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise

from burden.core.ages import Band, parse_band
from burden.core.errors import LabelError
from burden.core.periods import Period, mmwr_week_period, parse_period, span, year_period

# Older exports put commas between years.
_BETWEEN_VALUES = re.compile(r";(?![^()]*\))|(?<=\d{4}),(?= \d{4})")
# What a variable is of, by its name. Any other, such as Place of Death, picks out some deaths.
_ROLES = {
    "period": r"^(year|month|mmwr)",
    "sex": r"^(sex|gender)$",
    "infant_age": r"^infant age",
    "age": r"\bages?\b",
    "people": r"race|hispanic|ethnicity|urbanization",
    "location": r"\b(states?|count(y|ies)|regions?|divisions?)$",
    "cause": r"cause|icd|injury|drug",
}
_PARAMETER = re.compile(r"([A-Z0-9][^:;]{1,70}):(?: (.*))?")
_EVERYTHING = re.compile(r"(?i)\*?all\b[^;]{0,15}|the united states.*")
_DAY = timedelta(days=1)


def role_of(variable: str) -> str:
    roles = (role for role, words in _ROLES.items() if re.search(words, variable.lower()))
    return next(roles, "other")


@dataclass
class Query:
    dataset: str = ""
    # The values that were asked for, by variable.
    filters: dict[str, list[str]] = field(default_factory=dict)
    hides_zeros: bool = True
    hides_suppressed: bool = True
    last_day: date | None = None

    def of(self, *roles: str) -> dict[str, list[str]]:
        return {name: own for name, own in self.filters.items() if role_of(name) in roles}

    def sex(self) -> str:
        sexes = [each for own in self.of("sex").values() for each in own]
        return sexes[0] if len(sexes) == 1 else "both"

    def age(self) -> str | None:
        """None if the ages that were asked for have gaps."""
        if self.of("infant_age"):
            return "0"
        labels = [each for own in self.of("age").values() for each in own]
        bands = sorted(filter(None, map(parse_band, labels)))
        if not bands:
            return "unknown" if labels else "all"
        if any(first.end != second.start for first, second in pairwise(bands)):
            return None
        return str(Band(bands[0].start, bands[-1].end))

    def period(self, whole: Period | None) -> Period:
        """As much of a row's period, or else of the database's, as was asked for and has passed."""
        whole = whole or self._years()
        asked = sorted(
            (_period(name, each) for name, own in self.of("period").items() for each in own),
            key=lambda each: each.start,
        )
        inside = [each for each in asked if each.start <= whole.end and each.end >= whole.start]
        if any(first.end + _DAY < second.start for first, second in pairwise(inside)):
            raise LabelError("adds up periods that have gaps between them", "")
        inside = inside or [whole]
        start = max(whole.start, inside[0].start)
        end = min(whole.end, max(each.end for each in inside))
        if self.last_day and start <= self.last_day < end:
            end = self.last_day
        if (start, end) == (whole.start, whole.end):
            return whole
        if (start.month, start.day, end.month, end.day) == (1, 1, 12, 31):
            return _whole_years(start.year, end.year)
        return span(start, end)

    def _years(self) -> Period:
        if found := re.search(r"(\d{4})-(\d{4})", self.dataset):
            return _whole_years(int(found[1]), int(found[2]))
        if (found := re.search(r"(\d{4}) through", self.dataset)) and self.last_day:
            return span(date(int(found[1]), 1, 1), self.last_day)
        raise LabelError("does not say which years it adds up", "")


def _whole_years(first: int, last: int) -> Period:
    return year_period(first) if first == last else parse_period(f"{first}/{last}")


def _period(variable: str, label: str) -> Period:
    if found := re.search(r"ending (\w+ \d+, \d{4})", label):
        end = parse_period(found[1]).end
        return span(end - 6 * _DAY, end)
    return period_coded(variable, re.sub(r"\s*\(.*", "", label))


def period_coded(variable: str, code: str) -> Period:
    """2020/03 is a month, or a week under MMWR Week."""
    if "MMWR" not in variable:
        return parse_period(code)
    if not code.isdigit():
        return parse_period(code.replace("/", "-W"), mmwr=True)
    first, after = (mmwr_week_period(int(code) + step, 1).start for step in (0, 1))
    return span(first, after - _DAY)


def query_in(lines: list[str]) -> Query:
    """What follows "Group By" is not of the deaths: a standard population has its own years."""
    query, text = Query(), " ".join(lines)
    if found := re.search(r"Deaths occurring through (\w+ \d+, \d{4})", text):
        query.last_day = parse_period(found[1]).end
    query.hides_zeros = "Show Zero Values: True" not in text
    query.hides_suppressed = "Show Suppressed: True" not in text
    said: dict[str, str] = {}
    name = ""
    for line in lines:
        if found := _PARAMETER.fullmatch(line):
            name = found[1]
            if name == "Group By":
                break
            said[name] = found[2] or ""
        elif name:
            said[name] += f" {line}"
    query.dataset = said.pop("Dataset", "")
    query.filters = {
        name: [each.strip() for each in _BETWEEN_VALUES.split(values)]
        for name, values in said.items()
        if name != "Title" and values and not _EVERYTHING.fullmatch(values.strip())
    }
    return query


def name_of(variable: str, values: list[str]) -> str:
    """A label for what a filter picks out."""
    role = role_of(variable)
    coded = [re.fullmatch(r"\*?([A-Z]\d\d[\w.*-]*) \((.+)\)", each) for each in values]
    if role == "cause" and all(coded):
        codes = [found for found in coded if found]
        name = codes[0][2] if len(codes) == 1 else "ICD-10 " + ", ".join(each[1] for each in codes)
    else:
        name = " + ".join(re.sub(r"^#| \((\d+|[A-Z]+-?[A-Z]?\d+)\)$", "", each) for each in values)
    if variable.startswith("MCD"):
        return f"Any mention of {name}"
    return name if role in ("cause", "location", "people") else f"{variable}: {name}"
