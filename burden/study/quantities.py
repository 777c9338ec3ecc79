"""Numbers in a study: their units, ranges and age patterns."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any

from pydantic import PlainValidator

from burden.core.ages import Band, parse_band
from burden.core.errors import LabelError, did_you_mean
from burden.core.periods import DAYS_PER_YEAR
from burden.core.text import plain

DISTRIBUTIONS = ("beta", "gamma", "lognormal", "normal", "pert", "triangular", "uniform", "fixed")
QUANTITY_KEYS = ("value", "low", "high", "distribution", "source", "by_age")

_YEARS_PER = {
    "hour": 1 / 24 / DAYS_PER_YEAR,
    "day": 1 / DAYS_PER_YEAR,
    "week": 7 / DAYS_PER_YEAR,
    "month": 1 / 12,
    "year": 1.0,
}
_DECIMAL = r"(-?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)"
_TIME_UNIT = "(" + "|".join(_YEARS_PER) + ")s?"
_DURATION = re.compile(rf"{_DECIMAL} ?{_TIME_UNIT}")
_RATE = re.compile(
    rf"{_DECIMAL} ?(?:%|(?:per|/) ?(\d{{1,3}}(?:[, _]\d{{3}})+|\d+|million|person))"
    rf"(?: people| population)?(?:(?: per | a |/| person-|-){_TIME_UNIT})?"
)


@dataclass(frozen=True)
class Written:
    """A number in the unit that the study wrote it in. Methods use its `amount`."""

    number: float
    unit: str = ""
    scale: float = 1.0

    @property
    def amount(self) -> float:
        return self.number * self.scale


def _bare(raw: object) -> Written:
    if isinstance(raw, str) and (found := re.fullmatch(rf"{_DECIMAL} ?%", plain(raw))):
        return Written(float(found[1]) / 100)
    if isinstance(raw, bool) or not isinstance(raw, int | float):
        raise LabelError(f"{raw!r} is not a number", "Write a number without quotes, as in 0.25.")
    return Written(float(raw))


def _years(raw: object) -> Written:
    return _duration(raw) if isinstance(raw, str) else Written(_bare(raw).number, "years")


def _duration(raw: object) -> Written:
    if isinstance(raw, str) and (found := _DURATION.fullmatch(plain(raw))):
        return Written(float(found[1]), f"{found[2]}s", _YEARS_PER[found[2]])
    raise LabelError(
        f"{raw!r} is not a duration with its unit",
        'Write it in hours, days, weeks, months or years, as in "14 days".',
    )


def _rate(raw: object) -> Written:
    if isinstance(raw, str) and (found := _RATE.fullmatch(plain(raw))):
        named = {None: 100, "million": 1_000_000, "person": 1}
        people = named.get(found[2]) or int(re.sub(r"\D", "", found[2]))
        time = found[3] or "year"
        if people:
            return Written(
                float(found[1]), f"per {people:,} a {time}", 1 / people / _YEARS_PER[time]
            )
    raise LabelError(
        f"{raw!r} is not a rate with its unit",
        'Write it as in "4.37 per 1000" (a year) or "2 per 100,000 per week".',
    )


@dataclass(frozen=True)
class Kind:
    """What a number means, which settles how it is read, bounded and drawn."""

    name: str
    read: Callable[[object], Written]
    distribution: str
    minimum: float = 0.0
    maximum: float = math.inf
    remedy: str = "Use 0 or more."


_FRACTION = "Use a fraction from 0 to 1, as in 0.7 for 70%."
PROPORTION = Kind("proportion", _bare, "beta", maximum=1, remedy=_FRACTION)
DISCOUNT = Kind("discount rate", _bare, "beta", maximum=0.5, remedy="Write 3% as 0.03.")
WASTAGE = Kind("proportion", _bare, "beta", maximum=0.99, remedy="Write 10% as 0.1.")
MONEY = Kind("cost", _bare, "gamma")
THRESHOLD = Kind("threshold", _bare, "fixed", minimum=1e-9, remedy="Use an amount above 0.")
DURATION = Kind("duration", _duration, "lognormal", maximum=130, remedy="Use 0 to 130 years.")
YEARS = Kind("duration", _years, "lognormal", maximum=130, remedy="Use 0 to 130 years.")
RATE = Kind("rate", _rate, "lognormal")
FACTOR = Kind("factor", _bare, "lognormal")
EFFECT = Kind("effect", _bare, "normal", minimum=-math.inf)


@dataclass
class Quantity:
    """A number of the study, in years, per person-year or as a plain fraction."""

    kind: Kind
    value: float
    low: float
    high: float
    unit: str = ""
    scale: float = 1.0
    distribution: str | None = None
    source: str | None = None
    is_default: bool = False
    by_age: tuple[tuple[Band, float], ...] = ()
    # The dotted path in study.toml, which is known only once the whole file has been read.
    key: str = ""

    @property
    def has_range(self) -> bool:
        return self.low < self.high

    @property
    def maximum(self) -> float:
        """The highest value allowed, such that no age band passes the kind's limit."""
        return self.kind.maximum / (max((factor for _, factor in self.by_age), default=1) or 1)

    def read(self, raw: object) -> float:
        """Another value for this number, as a scenario or a grid gives it."""
        if raw in ("low", "high"):
            return self.low if raw == "low" else self.high
        return self.checked(self.kind.read(raw).amount)

    def checked(self, value: float) -> float:
        if not math.isfinite(value):
            raise LabelError(f"{value} is not a finite number", "Write an ordinary number.")
        if not self.kind.minimum <= value <= self.maximum * (1 + 1e-12):
            side = (
                "negative" if value < 0 else "too low" if value < self.kind.minimum else "too high"
            )
            raise LabelError(
                f"{self.shown(value)} is {side} for a {self.kind.name}"
                + (" once by_age multiplies it" if self.by_age else ""),
                self.kind.remedy,
            )
        return value

    def shown(self, value: float) -> str:
        text = f"{value / self.scale:,.10g} {self.unit}".rstrip()
        return re.sub(r"^(1 [a-z]+)s$", r"\1", text)


def read_quantity(raw: object, kind: Kind, by_age_allowed: bool = True) -> Quantity:
    table: dict[str, Any] = raw if isinstance(raw, dict) else {"value": raw}
    for key in table:
        if key not in QUANTITY_KEYS:
            raise LabelError(
                f'has the unknown key "{key}"',
                f"{did_you_mean(key, QUANTITY_KEYS)}A number takes {', '.join(QUANTITY_KEYS)}.",
            )
    if "by_age" in table and not by_age_allowed:
        raise LabelError("cannot vary by age", "Remove by_age.")
    if "value" not in table and "by_age" not in table:
        raise LabelError("has no value", "Add value = ... beside its range.")
    central = table.get("value", 1)
    value, low, high = (kind.read(table.get(end, central)) for end in ("value", "low", "high"))
    quantity = Quantity(
        kind,
        value.amount,
        low.amount,
        high.amount,
        unit=value.unit,
        scale=value.scale,
        distribution=table.get("distribution"),
        source=None if "source" not in table else str(table["source"]),
        by_age=_read_by_age(table["by_age"]) if "by_age" in table else (),
    )
    _check_range(quantity)
    _check_distribution(quantity)
    return quantity


def _check_range(quantity: Quantity) -> None:
    low, value, high = map(quantity.checked, (quantity.low, quantity.value, quantity.high))
    if not low <= value <= high:
        raise LabelError(
            f"has low {quantity.shown(low)}, value {quantity.shown(value)} and high "
            f"{quantity.shown(high)}, which are out of order",
            "Make low the smallest and high the largest.",
        )


def _check_distribution(quantity: Quantity) -> None:
    name = quantity.distribution
    if name is None or name == "fixed":
        return
    if name not in DISTRIBUTIONS:
        raise LabelError(
            f"has the unknown distribution {name!r}",
            f"{did_you_mean(str(name), DISTRIBUTIONS)}Use one of {', '.join(DISTRIBUTIONS)}.",
        )
    if not quantity.has_range:
        raise LabelError("has a distribution but no range", "Add low and high.")
    if not can_follow(quantity, name):
        raise LabelError(
            f"cannot follow a {name} distribution with this value and range",
            'Use distribution = "pert", which takes any range.',
        )


def spread_of(quantity: Quantity) -> float:
    """The standard deviation, if low and high are 95% limits."""
    return (quantity.high - quantity.low) / (2 * 1.959963984540054)


def can_follow(quantity: Quantity, distribution: str) -> bool:
    if distribution == "lognormal":
        return quantity.low > 0
    if distribution == "gamma":
        return quantity.value > 0 and quantity.low >= 0
    if distribution == "beta":
        return quantity.high <= 1 and spread_of(quantity) ** 2 < quantity.value * (
            1 - quantity.value
        )
    return True


def read_band(label: object) -> Band:
    try:
        band = parse_band(str(label))
    except LabelError as error:
        raise LabelError(f'"{label}" {error.message}', error.remedy) from None
    if band is None:
        raise LabelError('"unknown" is not an age band', "Name ages, as in 5-9 or 85+.")
    return band


def check_apart(bands: list[Band]) -> None:
    for first, second in pairwise(sorted(bands)):
        if first.overlaps(second):
            raise LabelError(f"ages {first} and {second} overlap", "Give each age once.")


def _read_by_age(raw: object) -> tuple[tuple[Band, float], ...]:
    if not isinstance(raw, dict) or not raw:
        raise LabelError("by_age is not a table of ages", 'Write { "0-59" = 0.1, "60+" = 0.4 }.')
    factors = sorted(
        (read_band(label), read_quantity(factor, FACTOR).value) for label, factor in raw.items()
    )
    if any(isinstance(factor, dict) for factor in raw.values()):
        raise LabelError(
            "by_age takes plain numbers", "Put the range on value, which they multiply."
        )
    check_apart([band for band, _ in factors])
    return tuple(factors)


def constant(kind: Kind, value: float) -> Quantity:
    return Quantity(kind, value, value, value, is_default=True)


def _reader(kind: Kind, *words: str, by_age: bool = True) -> PlainValidator:
    return PlainValidator(lambda raw: raw if raw in words else read_quantity(raw, kind, by_age))


Proportion = Annotated[Quantity, _reader(PROPORTION)]
Share = Annotated[Quantity | str, _reader(PROPORTION, "remainder")]
Waning = Annotated[Quantity, _reader(PROPORTION, by_age=False)]
Wastage = Annotated[Quantity, _reader(WASTAGE)]
Discount = Annotated[Quantity, _reader(DISCOUNT, by_age=False)]
Money = Annotated[Quantity, _reader(MONEY)]
LumpSum = Annotated[Quantity, _reader(MONEY, by_age=False)]
Threshold = Annotated[Quantity, _reader(THRESHOLD, by_age=False)]
Duration = Annotated[Quantity, _reader(DURATION, by_age=False)]
StateDuration = Annotated[Quantity | str, _reader(DURATION, "lifelong", "survival")]
Years = Annotated[Quantity, _reader(YEARS)]
Rate = Annotated[Quantity, _reader(RATE)]
Factor = Annotated[Quantity, _reader(FACTOR)]
Effect = Annotated[Quantity, _reader(EFFECT, by_age=False)]
