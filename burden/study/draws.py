"""Seeded random draws of a study's parameters."""

import hashlib
import math

import numpy as np
import polars as pl
from numpy.typing import NDArray

from burden.study.distributions import Distribution
from burden.study.quantities import NUMBER, Quantity
from burden.study.quantity_fields import can_follow, spread_of
from burden.study.settings import Uncertainty

# Past this ratio between a range's two arms, a two-parameter fit misses one of its ends badly.
_MOST_LOPSIDED = 2.0


def distribution_of(quantity: Quantity) -> str:
    """The study's choice, else the kind's usual one, else PERT where the usual one fits badly."""
    if not quantity.has_range or quantity.kind.distribution == "fixed":
        return "fixed"
    if quantity.distribution:
        return quantity.distribution
    usual = quantity.kind.distribution
    if quantity.kind is NUMBER:
        usual = "normal" if quantity.low < 0 else "beta" if quantity.high <= 1 else "gamma"
    if not can_follow(quantity, usual):
        return "pert"
    scale = math.log if usual == "lognormal" else float
    low, value, high = map(scale, (quantity.low, quantity.value, quantity.high))
    shorter, longer = sorted((value - low, high - value))
    return usual if longer <= _MOST_LOPSIDED * shorter * (1 + 1e-9) else "pert"


def draw_parameters(quantities: list[Quantity], uncertainty: Uncertainty) -> pl.DataFrame:
    """A row for each draw and a column for each uncertain parameter."""
    return pl.DataFrame(
        {
            quantity.key: _draw(
                quantity,
                _stream(quantity.drawn_as or quantity.key, uncertainty.seed),
                uncertainty.draws,
            )
            for quantity in quantities
            if distribution_of(quantity) != "fixed"
        }
    )


def _stream(key: str, seed: int) -> np.random.Generator:
    """Each key has its own stream, so adding a parameter leaves the others' draws as they were."""
    return np.random.default_rng([seed, int.from_bytes(hashlib.sha256(key.encode()).digest()[:8])])


def _distribution(quantity: Quantity) -> Distribution:
    low, value, high, spread = quantity.low, quantity.value, quantity.high, spread_of(quantity)
    match name := distribution_of(quantity):
        case "lognormal" if quantity.spread is None:
            return Distribution(
                name, (math.log(value), spread * math.log(high / low) / (high - low))
            )
        case "beta" | "gamma" | "normal" | "lognormal":
            return Distribution.with_spread(name, value, spread)
        case "uniform":
            return Distribution(name, (low, high))
        case "triangular":
            return Distribution(name, (low, value, high))
    mode = ((value if quantity.mode is None else quantity.mode) - low) / (high - low)
    return Distribution("beta", (1 + 4 * mode, 5 - 4 * mode), low, high - low)


def _draw(quantity: Quantity, random: np.random.Generator, count: int) -> NDArray[np.float64]:
    draws = _distribution(quantity).draws(random, count)
    return np.clip(draws, quantity.kind.minimum, quantity.maximum)


def quantiles_of(quantity: Quantity, shares: NDArray[np.float64]) -> NDArray[np.float64]:
    values = _distribution(quantity).quantiles(shares)
    return np.clip(values, quantity.kind.minimum, quantity.maximum)
