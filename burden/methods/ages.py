"""The ages of a frame's rows, and parameters that vary with them."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import polars as pl
from numpy.typing import NDArray

from burden.core.ages import OPEN, Band
from burden.study.quantities import Quantity
from burden.study.sets import Array, ParameterSets

# Where an open band's years must be averaged over, it is taken to end here.
_OPEN_BAND_END = 100


class Ages:
    """Rows with `sex`, `age_start`, `age_end` and perhaps `mean_age`."""

    def __init__(self, frame: pl.DataFrame) -> None:
        self.frame = frame
        self.start: NDArray[np.int16] = frame["age_start"].to_numpy()
        self.end: NDArray[np.int16] = frame["age_end"].to_numpy()
        self._factors: dict[str, Array] = {}

    @cached_property
    def mean_age(self) -> Array | None:
        has_any = "mean_age" in self.frame.columns and self.frame["mean_age"].count()
        return self.frame["mean_age"].to_numpy() if has_any else None

    def values(self, quantity: Quantity, sets: ParameterSets) -> Array:
        """A parameter by set and row, or in a smaller shape that broadcasts to that."""
        if not quantity.by_age:
            return sets.values(quantity)
        if quantity.key not in self._factors:
            self._factors[quantity.key] = self.average(quantity.by_age)
        return sets.values(quantity) * self._factors[quantity.key]

    def average(self, levels: Iterable[tuple[Band, float]]) -> Array:
        """Each row's mean, over its years of age, of a level that is 0 outside the given bands."""
        by_year = np.zeros(OPEN)
        for band, level in levels:
            by_year[band.start : band.end] = level
        totals = np.concatenate([[0], by_year.cumsum()])
        end = np.where(self.end == OPEN, np.maximum(self.start + 1, _OPEN_BAND_END), self.end)
        # The difference of two running sums is inexact, so a row inside one band takes its level.
        steps = np.concatenate([[0], np.cumsum(np.diff(by_year) != 0)])
        mean = (totals[end] - totals[self.start]) / (end - self.start)
        return np.where(steps[self.start] == steps[end - 1], by_year[self.start], mean)
