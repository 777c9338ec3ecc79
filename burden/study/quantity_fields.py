"""Reads a study's numbers, with their ranges, as the fields of its tables."""

import math
from itertools import pairwise
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator

from burden.core.ages import Band, parse_band
from burden.core.errors import LabelError, did_you_mean
from burden.study.distributions import Distribution
from burden.study.formulas import is_formula, parse_formula
from burden.study.quantities import (
    CENTRE_KEYS,
    DISCOUNT,
    DISTRIBUTIONS,
    DURATION,
    EFFECT,
    FACTOR,
    MONEY,
    PROPORTION,
    QUANTITY_KEYS,
    RATE,
    SEX_KEYS,
    THRESHOLD,
    WASTAGE,
    YEARS,
    Kind,
    Quantity,
)


def read_quantity(
    raw: object, kind: Kind, may_vary_by: tuple[str, ...] = ("age", "sex")
) -> Quantity:
    table: dict[str, Any] = raw if isinstance(raw, dict) else {"value": raw}
    if table.keys() & set(SEX_KEYS):
        quantity = _read_by_sex(table, kind, may_vary_by)
    else:
        quantity = _read_one(table, kind)
    quantity.may_vary_by = may_vary_by
    quantity.time_power = (kind.time_powers or (0,))[0]
    quantity.check_variation()
    return quantity


def _read_by_sex(table: dict[str, Any], kind: Kind, may_vary_by: tuple[str, ...]) -> Quantity:
    if table.keys() - {"source"} != set(SEX_KEYS):
        raise LabelError(
            "needs both female and male, and nothing beside them",
            "Write { female = 0.8, male = { value = 0.7, low = 0.6, high = 0.8 } }.",
        )
    within = tuple(what for what in may_vary_by if what != "sex")
    sexes = {sex: read_quantity(table[sex], kind, within) for sex in SEX_KEYS}
    for each in sexes.values():
        each.source = each.source or table.get("source")
    return Quantity(kind, math.nan, math.nan, math.nan, sexes=sexes)


def _read_one(table: dict[str, Any], kind: Kind) -> Quantity:
    for key in table:
        if key not in QUANTITY_KEYS:
            raise LabelError(
                f'has the unknown key "{key}"',
                f"{did_you_mean(key, QUANTITY_KEYS)}A number takes {', '.join(QUANTITY_KEYS)};"
                " or female and male.",
            )
    if table.keys() & {"mode", "mean"}:
        return _read_pert(table, kind)
    if table.keys() & {"sd", "alpha", "beta"}:
        return _read_spread(table, kind)
    if "value" not in table and "by_age" not in table:
        raise LabelError("has no value", "Add value = ... beside its range.")
    central = table.get("value", 1)
    quantity = Quantity(
        kind,
        *(math.nan,) * 3,
        distribution=table.get("distribution"),
        source=None if "source" not in table else str(table["source"]),
        by_age=_read_by_age(table["by_age"]) if "by_age" in table else (),
    )
    if any(is_formula(table.get(end)) for end in ("value", "low", "high")):
        if table.keys() & {"low", "high", "distribution"}:
            raise LabelError(
                "has both a formula and a range", "Put the range on a parameter that it uses."
            )
        quantity.formula, quantity.formula_text = parse_formula(central), central.strip()
        return quantity
    value, low, high = (kind.read(table.get(end, central)) for end in ("value", "low", "high"))
    quantity.value, quantity.low, quantity.high = value.amount, low.amount, high.amount
    quantity.unit, quantity.scale = value.unit, value.scale
    if any(value.amount * factor < kind.minimum for _, factor in quantity.by_age):
        raise LabelError(f"is too low for a {kind.name} once by_age multiplies it", kind.remedy)
    _check_range(quantity)
    _check_distribution(quantity)
    return quantity


def _read_pert(table: dict[str, Any], kind: Kind) -> Quantity:
    """Its value is its mean, whichever is given, so that the base case is the mean of the draws."""
    centre, *others = (key for key in CENTRE_KEYS if key in table)
    if others or table.get("distribution", "pert") != "pert" or not table.keys() >= {"low", "high"}:
        raise LabelError(
            "has a mode or a mean, which describe a PERT",
            "Write { mode = 2, low = 1, high = 9 }, or the same with mean; or else use value.",
        )
    rest = {key: raw for key, raw in table.items() if key != centre}
    quantity = _read_one(rest | {"value": table[centre], "distribution": "pert"}, kind)
    low, given, high = quantity.low, quantity.value, quantity.high
    if centre == "mode":
        quantity.mode, quantity.value = given, (low + 4 * given + high) / 6
        return quantity
    quantity.mode = (6 * given - low - high) / 4
    if not low - 1e-9 * (high - low) <= quantity.mode <= high + 1e-9 * (high - low):
        least, most = (
            quantity.shown(float(f"{(5 * a + b) / 6:.4g}")) for a, b in ((low, high), (high, low))
        )
        raise LabelError(
            f"has a mean of {quantity.shown(given)}, which no PERT on that range has",
            f"It must be from {least} to {most}. Check whether the figure is the mode.",
        )
    return quantity


def _read_spread(table: dict[str, Any], kind: Kind) -> Quantity:
    """Its range is then the middle 95% of its distribution."""
    own = table.keys() - {"source", "by_age", "distribution"}
    rest: dict[str, Any] = {
        key: table[key] for key in ("value", "source", "by_age") if key in table
    }
    if own == {"alpha", "beta"} and table.get("distribution", "beta") == "beta":
        alpha, beta = (read_plain(table[key], THRESHOLD) for key in ("alpha", "beta"))
        quantity, name = _read_one(rest | {"value": alpha / (alpha + beta)}, kind), "beta"
        spread = math.sqrt(quantity.value * (1 - quantity.value) / (alpha + beta + 1))
    elif own == {"value", "sd"} and not is_formula(table["value"]):
        quantity, name = _read_one(rest, kind), table.get("distribution", kind.distribution)
        spread = kind.read(table["sd"]).amount
    else:
        raise LabelError(
            "mixes ways to give its spread",
            "Give value with low and high, or value with sd, or alpha and beta alone.",
        )
    value = quantity.value
    can_be = {
        "normal": True,
        "beta": spread**2 < value * (1 - value),
        "gamma": value > 0,
        "lognormal": value > 0,
    }
    if not (0 < spread < math.inf and can_be.get(name)):
        choices = ", ".join(f'"{each}"' for each, can in can_be.items() if can)
        raise LabelError(
            "needs a distribution that can have its sd"
            if 0 < spread < math.inf
            else "needs an sd above 0",
            f"Set distribution to one of: {choices}.",
        )
    ends = Distribution.with_spread(name, value, spread).quantiles(np.array([0.025, 0.975]))
    quantity.low, quantity.high = np.clip(ends, kind.minimum, quantity.maximum).tolist()
    quantity.spread, quantity.distribution = spread, name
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
    return quantity.spread or (quantity.high - quantity.low) / (2 * 1.959963984540054)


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


def read_plain(raw: object, kind: Kind) -> float:
    """A number that nothing moves."""
    if isinstance(raw, dict) or is_formula(raw):
        raise LabelError("takes plain numbers", "A range or a formula cannot go here.")
    return read_quantity(raw, kind).value


def _read_by_age(raw: object) -> tuple[tuple[Band, float], ...]:
    if not isinstance(raw, dict) or not raw:
        raise LabelError("by_age is not a table of ages", 'Write { "0-59" = 0.1, "60+" = 0.4 }.')
    factors = sorted((read_band(label), read_plain(each, FACTOR)) for label, each in raw.items())
    check_apart([band for band, _ in factors])
    return tuple(factors)


def reader(kind: Kind, *words: str, by: tuple[str, ...] = ("age", "sex")) -> PlainValidator:
    return PlainValidator(lambda raw: raw if raw in words else read_quantity(raw, kind, by))


Proportion = Annotated[Quantity, reader(PROPORTION)]
Share = Annotated[Quantity | str, reader(PROPORTION, "remainder")]
YearlyLoss = Annotated[Quantity, reader(PROPORTION, by=("sex",))]
Wastage = Annotated[Quantity, reader(WASTAGE)]
Discount = Annotated[Quantity, reader(DISCOUNT, by=())]
Money = Annotated[Quantity, reader(MONEY)]
LumpSum = Annotated[Quantity, reader(MONEY, by=())]
Threshold = Annotated[Quantity, reader(THRESHOLD, by=())]
Duration = Annotated[Quantity, reader(DURATION, by=())]
Protection = Annotated[Quantity | str, reader(DURATION, "lifelong", by=("sex",))]
StateDuration = Annotated[Quantity | str, reader(DURATION, "lifelong", "survival")]
Years = Annotated[Quantity, reader(YEARS)]
Rate = Annotated[Quantity, reader(RATE)]
Factor = Annotated[Quantity, reader(FACTOR)]
Effect = Annotated[Quantity, reader(EFFECT, by=())]
Delay = Annotated[Quantity, reader(DURATION)]
