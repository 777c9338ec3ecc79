"""The one-way cases, scenarios and grid points of a study, as one table of parameter sets."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from burden.study.quantities import Quantity
from burden.study.sets import ParameterSets
from burden.study.settings import Study

_LABELS = {
    **dict.fromkeys(["kind", "name", "side", "x_parameter", "y_parameter"], pl.String),
    **dict.fromkeys(["x", "y"], pl.Float64),
}


@dataclass(frozen=True)
class WhatIfs:
    """`labels` has a row for each of `sets`. Its x and y are in the study's own units."""

    labels: pl.DataFrame
    sets: ParameterSets


def what_ifs(study: Study, parameters: Mapping[str, Quantity]) -> WhatIfs:
    """Every case that moves one of these parameters."""
    labels: list[dict[str, Any]] = []
    changes: list[dict[str, float]] = []

    def add(kind: str, name: str, values: Mapping[str, Any], **more: Any) -> None:
        change = {
            key: parameters[key].read(raw) for key, raw in values.items() if key in parameters
        }
        if not change:
            return
        for axis in ("x", "y"):
            if key := more.get(f"{axis}_parameter"):
                more[axis] = change[key] / parameters[key].scale
        labels.append({"kind": kind, "name": name, **more})
        changes.append(change)

    for key, quantity in parameters.items():
        for side in ("low", "high") if quantity.has_range else ():
            add("one_way", key, {key: side}, side=side, x_parameter=key)
    for name, scenario in study.scenarios.items():
        add("scenario", name, scenario.values)
    for name, grid in study.outline.grids.items():
        for x in grid.x_values if {grid.x, grid.y} <= parameters.keys() else ():
            for y in grid.y_values:
                add("grid", name, {grid.x: x, grid.y: y}, x_parameter=grid.x, y_parameter=grid.y)
    return WhatIfs(pl.DataFrame(labels, _LABELS), ParameterSets.of_changes(changes, parameters))
