"""The people of one place and their burden, as every model of vaccination meets them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
import polars as pl
from numpy.typing import NDArray

from burden.core.ages import OPEN, Band
from burden.core.frames import BAND, CELL
from burden.methods.burden.model import BurdenModel
from burden.methods.counts.ages import OPEN_BAND_END, Ages
from burden.methods.economics.contacts import Contacts
from burden.methods.economics.course import OLDEST_AGE
from burden.study.sets import Array
from burden.study.settings import Settings
from burden.study.strategies import Strategy


@dataclass(frozen=True)
class Pieces:
    """Cells cut at some ages. Each piece has its cell's position, and its share of the people."""

    ages: Ages
    cell: NDArray[np.intp]
    share: Array

    def of(self, amounts: Array) -> Array:
        """By set and piece, from amounts by set and cell."""
        return np.asarray(amounts[..., self.cell] * self.share)


@dataclass(frozen=True)
class Community:
    settings: Settings
    people: Ages
    burden: BurdenModel
    period_years: float
    cause: str
    # From all causes, by sex and year of age.
    death_rates: Mapping[str, Array] | None = None
    contacts: Contacts | None = None
    # For a region that is one part of a nation, its share of each strategy's fixed cost.
    fixed_cost_shares: Mapping[str, float] = field(default_factory=dict)

    @cached_property
    def by_year_of_age(self) -> dict[str, Array]:
        """People by sex. They are even within a band, but thin out in an open one if they can."""
        rows = self.people.frame.select(*CELL, pl.col("value").fill_null(0))
        is_mixed = (rows["sex"] == "both").any()
        people: dict[str, Array] = {}
        for sex, start, end, count in rows.iter_rows():
            shape = np.ones(end - start)
            if end == OPEN and (rates := self.all_cause_rates(sex)) is not None:
                own = rates[start : max(OLDEST_AGE, start + 1)]
                shape = np.exp(own / 2 - own.cumsum())
            elif end == OPEN:
                shape = shape[: max(OPEN_BAND_END - start, 1)]
            by_age = people.setdefault("both" if is_mixed else sex, np.zeros(OPEN))
            by_age[start : start + len(shape)] += count * shape / shape.sum()
        return people

    def all_cause_rates(self, sex: str) -> Array | None:
        if not (rates := self.death_rates):
            return None
        return rates.get(sex, rates.get("both", np.mean(list(rates.values()), 0)))

    def living_in(self, cells: Ages) -> Array:
        """By cell and year of age: the people at that age whom the cell's counts are of."""
        own = (
            ((sex == "both") | (cells.sexes == sex) | (cells.sexes == "both"))[:, None] * people
            for sex, people in self.by_year_of_age.items()
        )
        return np.asarray(cells.holds_age * sum(own))

    def spread(self, cells: Ages) -> Array:
        """The share of each cell's people at each year of age. With none, its years are even."""
        if cells not in self._spreads:
            living = self.living_in(cells)
            even = cells.holds_age & (np.arange(OPEN) < cells.last[:, None])
            people = np.where(living.any(1, keepdims=True), living, even)
            self._spreads[cells] = people / people.sum(1, keepdims=True)
        return self._spreads[cells]

    @cached_property
    def _spreads(self) -> WeakKeyDictionary[Ages, Array]:
        return WeakKeyDictionary()

    def target_share(self, strategy: Strategy, cells: Ages) -> Array:
        """The part of each row that is targeted first. A band that is cut counts by its people."""
        in_sex = (cells.sexes[:, None] == sexes_of(strategy)).any(1)
        spread, is_in = self.spread(cells), is_within(strategy.first_year_ages)
        # As a ratio, a row that is wholly inside comes to exactly 1.
        inside, outside = spread @ is_in, spread @ (1 - is_in)
        return np.asarray(inside / (inside + outside) * in_sex)

    def pieces(self, strategy: Strategy, cells: Ages) -> Pieces:
        """Within each, the strategy is the same at every age, so none of it is averaged."""
        edges = self._age_edges.get(id(strategy)) or strategy.age_edges
        if (cells, edges) not in self._pieces:
            ages = np.arange(OPEN)
            is_first = np.isin(ages, edges) | (ages == cells.start[:, None])
            cell, start = np.nonzero(cells.holds_age & is_first)
            following = np.array([*edges, OPEN])[np.searchsorted(edges, start, "right")]
            end = np.minimum(following, cells.end[cell])
            own = Ages(
                cells.frame.select("sex")[cell].with_columns(
                    pl.Series(name, each, pl.Int16)
                    for name, each in zip(BAND, (start, end), strict=True)
                )
            )
            people = (self.spread(cells)[cell] * own.holds_age).sum(1)
            self._pieces[cells, edges] = Pieces(own, cell, people / np.bincount(cell, people)[cell])
        return self._pieces[cells, edges]

    @cached_property
    def _age_edges(self) -> dict[int, tuple[int, ...]]:
        """Of the study's own strategies, by their ids."""
        return {id(each): each.age_edges for each in self.settings.strategies.values()}

    @cached_property
    def _pieces(self) -> dict[tuple[Ages, tuple[int, ...]], Pieces]:
        return {}

    def splits_open_band(self, strategy: Strategy) -> bool:
        """Whether the strategy's results rest on the ages of the people in an open band."""
        oldest = self.people.start[self.people.end == OPEN].min(initial=OPEN)
        for cells in (self.people, *self.burden.parts.values()):
            own = self.pieces(strategy, cells)
            is_cut = np.bincount(own.cell)[own.cell] > 1
            edges = np.append(own.ages.start[is_cut], own.ages.end[is_cut])
            if ((oldest < edges) & (edges < OPEN)).any():
                return True
        return False

    def targeted(self, strategy: Strategy) -> Array:
        return np.asarray(self.people.value_or_zero * self.target_share(strategy, self.people))


def sexes_of(strategy: Strategy) -> list[str]:
    is_everyone = "both" in strategy.sexes or len(set(strategy.sexes)) > 1
    return ["female", "male", "both"] if is_everyone else list(strategy.sexes)


def single_years(sex: str, ages: range) -> Ages:
    starts = np.array(ages, np.int16)
    return Ages(
        pl.DataFrame({"age_start": starts, "age_end": starts + 1}).with_columns(sex=pl.lit(sex))
    )


def is_within(bands: Sequence[Band]) -> Array:
    """By year of age."""
    inside = np.zeros(OPEN)
    for band in bands:
        inside[slice(*band)] = 1
    return inside
