"""Tables of parameter sets: the one mechanism behind every "what if"."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import polars as pl
from numpy.typing import NDArray

from burden.study.quantities import Quantity

Array = NDArray[np.float64]


@dataclass(frozen=True)
class ParameterSets:
    """A row for each set, and a column for each parameter that differs from the study's value."""

    table: pl.DataFrame = field(default_factory=pl.DataFrame)
    count: int = 1

    @classmethod
    def of_changes(
        cls, changes: Sequence[Mapping[str, float]], parameters: Mapping[str, Quantity]
    ) -> "ParameterSets":
        keys = dict.fromkeys(key for change in changes for key in change)
        columns = {
            key: [float(change.get(key, parameters[key].value)) for change in changes]
            for key in keys
        }
        return cls(pl.DataFrame(columns), len(changes))

    def values(self, quantity: Quantity) -> Array:
        """A column with a row for each set, or one row where all sets agree. Either broadcasts."""
        if quantity.key in self.table.columns:
            return self.table[quantity.key].to_numpy()[:, None]
        return np.array([[quantity.value]], dtype=np.float64)

    def rows(self, start: int, count: int) -> "ParameterSets":
        return ParameterSets(self.table.slice(start, count), min(count, self.count - start))


BASE_CASE = ParameterSets()
