"""The [parameters] table, and how the formulas of a study are tied to it."""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from typing import Annotated

from pydantic import PlainValidator

from burden.core.errors import LabelError, did_you_mean
from burden.study.explain import KeyedError
from burden.study.formulas import NAME, RESERVED, Formula, is_formula, unit_name
from burden.study.quantities import CENTRE_KEYS, DURATION, NUMBER, RATE, Kind, Quantity
from burden.study.quantity_fields import read_quantity

# A formula is worked out wherever it is used, so a chain of them can double the work at each link.
_MOST_STEPS = 200
_MENDS = {
    1: 'Multiply by a unit of time, as in "=3 * n * years".',
    -1: 'Write the rate with its unit, as in "2 per 1000", or divide, as in "=n / 1000 / year".',
    0: 'Cancel the unit, as in "=wait / year" or "=rate * year".',
}


def _kind_of(raw: object) -> Kind:
    if isinstance(raw, dict):
        return _kind_of(next((raw[key] for key in (*CENTRE_KEYS, "female") if key in raw), None))
    for kind in (NUMBER, DURATION, RATE) if isinstance(raw, str) and not is_formula(raw) else ():
        with suppress(LabelError):
            kind.read(raw)
            return kind
    return NUMBER


IN_TIME = ("age", "sex", "time")
Named = Annotated[Quantity, PlainValidator(lambda raw: read_quantity(raw, _kind_of(raw), IN_TIME))]


def same_as(kind: Kind, other: Quantity) -> Quantity:
    """A default that moves with another number."""
    value = other.value
    inputs = {other.key: other}
    return Quantity(
        kind, value, value, value, is_default=True, formula=Formula(other.key), inputs=inputs
    )


def link_formulas(named: Mapping[str, Quantity], others: Iterable[Quantity]) -> None:
    """Gives each formula its inputs and its value, and checks its unit."""
    for name, quantity in named.items():
        if not re.fullmatch(NAME, name) or name in RESERVED:
            raise KeyedError(
                quantity.key,
                "is not a name that a formula can use",
                f"Use letters, digits and _, and none of: {', '.join(sorted(RESERVED))}.",
            )
    needs = {
        name: [need for own in each.by_sex() if own.formula for need in own.formula.names]
        for name, each in named.items()
    }
    try:
        order = [name for name in TopologicalSorter(needs).static_order() if name in named]
    except CycleError as error:
        cycle = error.args[1][::-1]
        message = f"is worked out from itself: {' -> '.join(cycle)}"
        raise KeyedError(named[cycle[0]].key, message, "Give one of them a number.") from None
    for quantity in [*(named[name] for name in order), *others]:
        for own in quantity.by_sex():
            try:
                _link(own, named)
            except LabelError as error:
                raise KeyedError(own.key, error.message, error.remedy) from None
        if len(powers := {own.time_power for own in quantity.by_sex()}) > 1:
            raise KeyedError(quantity.key, "has a different unit for each sex", "Use one unit.")
        quantity.time_power = powers.pop()


def _link(quantity: Quantity, named: Mapping[str, Quantity]) -> None:
    if not (formula := quantity.formula):
        return
    for name in formula.names:
        if name not in named:
            remedy = f"{did_you_mean(name, named)}Name it under [parameters]."
            raise LabelError(f'uses the unknown name "{name}"', remedy)
    quantity.inputs = inputs = {name: named[name] for name in formula.names}
    if len(quantity.parts()) > _MOST_STEPS:
        raise LabelError(f"rests on over {_MOST_STEPS} uses of other numbers", "Simplify it.")
    quantity.check_variation()
    power = 0.0
    # A state-transition model takes every number in years, whatever unit it was written in.
    if quantity.kind.time_powers != () and not any(each.is_clock for each in quantity.parts()):
        power = formula.time_power({name: each.time_power for name, each in inputs.items()})
    if (wanted := quantity.kind.time_powers) and power not in wanted:
        raise LabelError(
            f"is {unit_name(power)}, but must be {unit_name(wanted[0])}", _MENDS[wanted[0]]
        )
    quantity.time_power = power
    quantity.unit = {1.0: "years", -1.0: "per 1 a year"}.get(power, "")
    if alike := [each for each in inputs.values() if power and each.time_power == power]:
        quantity.unit, quantity.scale = alike[0].unit, alike[0].scale
    value = float(formula.evaluate({name: each.value for name, each in inputs.items()}))
    if any(each.varies for each in inputs.values()):
        value = math.nan
    else:
        quantity.checked(value)
    quantity.value = quantity.low = quantity.high = value
