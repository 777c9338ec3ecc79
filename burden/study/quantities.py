"""Numbers in a study: their units, their ranges, and how they vary with age and sex."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field

from burden.core.ages import Band
from burden.core.errors import LabelError
from burden.core.text import plain
from burden.study.formulas import YEARS_PER, Formula, is_formula

DISTRIBUTIONS = ("beta", "gamma", "lognormal", "normal", "pert", "triangular", "uniform", "fixed")
CENTRE_KEYS = ("value", "mode", "mean")
QUANTITY_KEYS = (
    *CENTRE_KEYS,
    "low",
    "high",
    "sd",
    "alpha",
    "beta",
    "distribution",
    "source",
    "by_age",
)
SEX_KEYS = ("female", "male")

_DECIMAL = r"(-?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)"
_TIME_UNIT = "(" + "|".join(YEARS_PER) + ")s?"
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
        return Written(float(found[1]), f"{found[2]}s", YEARS_PER[found[2]])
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
                float(found[1]), f"per {people:,} a {time}", 1 / people / YEARS_PER[time]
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
    # The units that a formula may give, as powers of time. None for any, and () for no check.
    time_powers: tuple[int, ...] | None = (0,)


_FRACTION = "Use a fraction from 0 to 1, as in 0.7 for 70%."
PROPORTION = Kind("proportion", _bare, "beta", maximum=1, remedy=_FRACTION)
DISCOUNT = Kind("discount rate", _bare, "beta", maximum=0.5, remedy="Write 3% as 0.03.")
WASTAGE = Kind("proportion", _bare, "beta", maximum=0.99, remedy="Write 10% as 0.1.")
MONEY = Kind("cost", _bare, "gamma")
THRESHOLD = Kind("threshold", _bare, "fixed", minimum=1e-9, remedy="Use an amount above 0.")
_A_LIFETIME = "Use 0 to 130 years."
DURATION = Kind("duration", _duration, "lognormal", 0, 130, _A_LIFETIME, time_powers=(1,))
YEARS = Kind("duration", _years, "lognormal", 0, 130, _A_LIFETIME, time_powers=(1, 0))
RATE = Kind("rate", _rate, "lognormal", time_powers=(-1,))
NUMBER = Kind("number", _bare, "by its range", minimum=-math.inf, time_powers=None)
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
    # No scenario, grid or draw can move it.
    is_fixed: bool = False
    by_age: tuple[tuple[Band, float], ...] = ()
    # Of a PERT whose `value` is its mean.
    mode: float | None = None
    # The SD, where that is given in place of a range.
    spread: float | None = None
    # A value that only a state-transition model knows, such as the age reached.
    is_clock: bool = False
    # Numbers that are one and the same share this, and so their draws.
    drawn_as: str | None = None
    # The dotted path in study.toml, which is known only once the whole file has been read.
    key: str = ""
    time_power: float = 0
    formula: Formula | None = None
    formula_text: str | None = None
    inputs: dict[str, "Quantity"] = field(default_factory=dict)
    # Where each sex has a number of its own, this one's value is NaN.
    sexes: dict[str, "Quantity"] = field(default_factory=dict)
    may_vary_by: tuple[str, ...] = ("age", "sex")

    def by_sex(self) -> list["Quantity"]:
        return list(self.sexes.values()) or [self]

    def parts(self) -> list["Quantity"]:
        """Itself, and all that it is worked out from."""
        within = [*self.sexes.values(), *self.inputs.values()]
        return [self, *(part for each in within for part in each.parts())]

    def bands(self) -> list[Band]:
        """Those of its own by_age, and of all that it is worked out from."""
        return [band for part in self.parts() for band, _ in part.by_age]

    @property
    def varies(self) -> bool:
        return any(part.by_age or part.sexes or part.is_clock for part in self.parts())

    def check_variation(self) -> None:
        for part in self.parts():
            for what, does in (("age", part.by_age), ("sex", part.sexes), ("time", part.is_clock)):
                if does and what not in self.may_vary_by:
                    through = "" if part is self else f", as {part.key} does"
                    raise LabelError(f"cannot vary by {what}{through}", "Give it one value.")

    @property
    def has_range(self) -> bool:
        return self.low < self.high

    @property
    def maximum(self) -> float:
        """The highest value allowed, such that no age band passes the kind's limit."""
        return self.kind.maximum / (max((factor for _, factor in self.by_age), default=1) or 1)

    def read(self, raw: object) -> float:
        """Another value for this number, as a scenario or a grid gives it."""
        if is_formula(raw):
            raise LabelError("cannot be a formula here", "Give a number, or use a variant.")
        if self.formula and raw in ("low", "high"):
            raise LabelError("is a formula, and has no range", "Move the parameters that it uses.")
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


def constant(kind: Kind, value: float) -> Quantity:
    return Quantity(kind, value, value, value, is_default=True)
