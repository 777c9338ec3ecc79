"""Tables of parameter sets: the one mechanism behind every "what if"."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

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
    # Whose numbers to give, where they differ by sex.
    sex: str = "both"

    @classmethod
    def of_changes(
        cls, changes: Sequence[Mapping[str, float]], parameters: Mapping[str, Quantity]
    ) -> "ParameterSets":
        keys = dict.fromkeys(key for change in changes for key in change)
        # NaN leaves a formula to be worked out from that set's own parameters.
        usual = {key: np.nan if parameters[key].formula else parameters[key].value for key in keys}
        columns = {key: [float(change.get(key, usual[key])) for change in changes] for key in keys}
        return cls(pl.DataFrame(columns), len(changes))

    def values(self, quantity: Quantity, of: Callable[[Quantity], Array] | None = None) -> Array:
        """A column with a row for each set, or one row where all sets agree. Either broadcasts.

        `of` gives the values of a formula's inputs, where they vary from cell to cell.
        """
        if quantity.sexes:
            return self.values(quantity.sexes[self.sex], of)
        usual = np.array([[quantity.value]], dtype=np.float64)
        if quantity.formula:
            usual = np.clip(self.worked_out(quantity, of), quantity.kind.minimum, quantity.maximum)
        if (own := self._columns.get(quantity.key)) is None:
            return usual
        return np.where(np.isnan(own), usual, own) if quantity.formula else own

    @cached_property
    def _columns(self) -> dict[str, Array]:
        return {column.name: column.to_numpy()[:, None] for column in self.table}

    def worked_out(self, quantity: Quantity, of: Callable[[Quantity], Array] | None) -> Array:
        """A formula's result, which may be outside what its key allows."""
        assert quantity.formula
        inputs = {name: (of or self.values)(each) for name, each in quantity.inputs.items()}
        return np.atleast_2d(quantity.formula.evaluate(inputs))

    def rows(self, start: int, count: int) -> "ParameterSets":
        table = self.table.slice(start, count)
        return replace(self, table=table, count=min(count, self.count - start))

    def for_sex(self, sex: str) -> "ParameterSets":
        return replace(self, sex=sex)


BASE_CASE = ParameterSets()
