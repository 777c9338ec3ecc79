"""Disability weights that study.toml gives by the name of a state in the dataset's tables."""

import re
from collections.abc import Iterable
from typing import Annotated, NamedTuple

from pydantic import PlainValidator, ValidationInfo

from burden.core.errors import LabelError, did_you_mean
from burden.core.text import plain
from burden.study.formulas import is_formula
from burden.study.quantities import PROPORTION, Quantity, constant
from burden.study.quantity_fields import read_quantity


class NamedWeight(NamedTuple):
    name: str
    # A sequela has the weight of its health state. A health state's is its own name.
    state: str
    weight: float
    low: float
    high: float
    source: str


def _key(name: str) -> str:
    return " ".join(re.findall(r"[\w+<>]+", plain(name)))


def _named(name: str, weights: Iterable[NamedWeight]) -> Quantity:
    found = [each for each in weights if _key(each.name) == _key(name)]
    found = [each for each in found if each.name == each.state] or found
    if not found:
        remedy = "Put a table with the columns state and weight in the dataset, or write a number."
        if names := [each.name for each in weights]:
            remedy = did_you_mean(name, names) or "Use a name from the dataset's table of weights."
        raise LabelError(f'"{name}" is not a health state of any table', remedy.strip())
    if len({(each.weight, each.low, each.high) for each in found}) > 1:
        given = " and ".join(dict.fromkeys(f"{each.weight:g} ({each.source})" for each in found))
        raise LabelError(f'"{name}" has several weights or ranges: {given}', "Keep one of them.")
    own = found[0]
    table = {"value": own.weight, "low": own.low, "high": own.high}
    quantity = read_quantity(table | {"source": f"{own.source}: {own.state}"}, PROPORTION)
    quantity.drawn_as = f"weights.{_key(own.state)}"
    return quantity


def _read(raw: object, info: ValidationInfo) -> Quantity:
    """The context has the tables' weights, or is None until the files have been read."""
    if not isinstance(raw, str) or is_formula(raw) or not re.search(r"[^\W\d_]{2}", raw):
        return read_quantity(raw, PROPORTION)
    return constant(PROPORTION, 0) if info.context is None else _named(raw, info.context)


Weight = Annotated[Quantity, PlainValidator(_read)]
