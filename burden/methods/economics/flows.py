"""Money and health year by year, and their totals. Every model ends in these."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace

import numpy as np

from burden.core.ages import ALL_AGES, Band
from burden.methods.counts.ages import Ages
from burden.study.economics import Economics
from burden.study.sets import Array, ParameterSets

_MONEY = (
    *("vaccine_cost", "delivery_cost", "recipient_cost"),
    *("provider_cost_saved", "household_cost_saved"),
)


def powers(base: Array, count: int) -> Array:
    """Along a new last axis, from the power 0. Multiplying is ten times faster than `**`."""
    result = np.ones((count, *base.shape))
    for at in range(1, count):
        np.multiply(result[at - 1], base, out=result[at])
    return np.moveaxis(result, 0, -1)


def discount_factors(rate: Array, years: int) -> Array:
    """By set and year. The first year is not discounted."""
    return (
        (1 + rate) ** -np.arange(years) if len(rate) == 1 else powers(1 / (1 + rate[:, 0]), years)
    )


@dataclass(frozen=True)
class Flow:
    """An amount by set, group of people and year since they joined, as a product of factors.

    The factors stay apart, since most vary along one axis and the product along all three.
    """

    result: str
    groups: Ages
    by_group: tuple[Array, ...]
    by_year: tuple[Array, ...] = ()
    # How many times over the groups join, in each year of the programme.
    intakes: Array = field(default_factory=lambda: np.ones(1))
    grows_older: bool = False

    @property
    def years(self) -> int:
        return max((each.shape[2] for each in self.by_year), default=1)

    def times(self, factor: Array) -> "Flow":
        return replace(self, by_group=(*self.by_group, factor))

    def total(self, rate: Array, by_group: bool) -> Array:
        """By set, and by group if wanted."""
        joined = discount_factors(rate, len(self.intakes)) @ self.intakes[:, None]
        discount = discount_factors(rate, self.years)[:, None, :]
        return self._product("sg" if by_group else "s", joined[:, :, None], discount)

    def by_group_and_year(self) -> Array:
        """For one intake in a single set, undiscounted."""
        return self._product("gy")

    def by_age_met(self) -> dict[Band, float]:
        """For a single set, undiscounted, by the age at which each amount falls."""
        amounts = self.by_group_and_year() * self.intakes.sum()
        if self.grows_older:
            ages = self.groups.start[:, None] + np.arange(amounts.shape[1])
            sums = np.bincount(ages.ravel(), amounts.ravel())
            return {Band(age, age + 1): sums[age] for age in range(ages.min(), len(sums))}
        by_band: dict[Band, float] = defaultdict(float)
        bands = map(Band, self.groups.start.tolist(), self.groups.end.tolist())
        for band, amount in zip(bands, amounts.sum(1), strict=True):
            by_band[band] += amount
        return by_band

    def by_programme_year(self) -> Array:
        return np.convolve(self.by_group_and_year().sum(0), self.intakes)

    def _product(self, wanted: str, *more: Array) -> Array:
        every_group = np.ones((1, len(self.groups.start), 1))
        own = (np.atleast_2d(each)[:, :, None] for each in self.by_group)
        factors = [every_group, *own, *self.by_year, *more]
        axes = [
            "".join(axis for axis, size in zip("sgy", each.shape, strict=True) if size > 1)
            for each in factors
        ]
        # Factors of one shape are multiplied first, which leaves einsum few orders to weigh.
        products: dict[str, Array] = {}
        for own_axes, factor in zip(axes, factors, strict=True):
            flat = factor.squeeze()
            products[own_axes] = products[own_axes] * flat if own_axes in products else flat
        # What varies by set alone scales the result, and need not meet the larger factors.
        scale = products.pop("", 1) * products.pop("s", np.ones(1))[:, None]
        products = products or {"": np.ones(())}
        kept = "".join(axis for axis in wanted if axis in "".join(products))
        result = np.einsum(
            f"{','.join(products)}->{kept}", *products.values(), optimize=len(products) > 1
        )
        shape = [result.shape[kept.index(axis)] if axis in kept else 1 for axis in wanted]
        return np.asarray(scale * result.reshape(shape[0], -1))


@dataclass(frozen=True)
class Effects:
    """By set and band. Money and health are discounted; counts of people and doses are not.

    `dalys_averted` is the health gained, which a Markov model may count in QALYs or life years.
    """

    vaccine_cost: Array
    delivery_cost: Array
    recipient_cost: Array
    provider_cost_saved: Array
    household_cost_saved: Array
    dalys_averted: Array
    people_vaccinated: Array
    doses_bought: Array
    cases_averted: Array
    deaths_averted: Array

    def outlay(self, perspective: str) -> Array:
        own = self.recipient_cost if perspective == "societal" else 0
        return self.vaccine_cost + self.delivery_cost + own

    def saved(self, perspective: str) -> Array:
        own = self.household_cost_saved if perspective == "societal" else 0
        return self.provider_cost_saved + own

    def net_cost(self, perspective: str) -> Array:
        return self.outlay(perspective) - self.saved(perspective)

    def plus(self, other: "Effects", sign: int = 1) -> "Effects":
        return Effects(*(vars(self)[name] + sign * vars(other)[name] for name in vars(self)))

    @staticmethod
    def stacked(parts: Sequence["Effects"]) -> "Effects":
        return Effects(*(np.concatenate([vars(p)[name] for p in parts]) for name in vars(parts[0])))


def effects_of(
    flows: Iterable[Flow],
    economics: Economics,
    sets: ParameterSets,
    bands: Sequence[Band] = (ALL_AGES,),
) -> Effects:
    starts, ends = np.array(bands).T
    sums: dict[str, Array] = {}
    for flow in (each for each in flows if each.result in Effects.__annotations__):
        rate = np.zeros((1, 1))
        if flow.result in _MONEY:
            rate = sets.values(economics.discount_rate)
        elif flow.result == "dalys_averted":
            rate = sets.values(economics.effect_rate)
        total = flow.total(rate, by_group=len(bands) > 1)
        if len(bands) > 1:
            groups = flow.groups
            total = total @ ((groups.start[:, None] >= starts) & (groups.start[:, None] < ends))
        sums[flow.result] = sums.get(flow.result, 0) + total
    return filled(sums, (sets.count, len(bands)))


def budget_of(flows: Sequence[Flow]) -> Effects:
    """For a single set, undiscounted, with the programme's years in place of bands."""
    money = [flow for flow in flows if flow.result in _MONEY]
    years = max(flow.years + len(flow.intakes) - 1 for flow in flows)
    sums = {flow.result: np.zeros((1, years)) for flow in money}
    for flow in money:
        own = flow.by_programme_year()
        sums[flow.result][0, : len(own)] += own
    return filled(sums, (1, years))


def filled(sums: dict[str, Array], shape: tuple[int, int]) -> Effects:
    """Money that nothing spends is 0, but a count that no flow gives is not known."""
    known = {
        name: sums.get(name, 0.0 if name in (*_MONEY, "dalys_averted") else np.nan)
        for name in (each.name for each in fields(Effects))
    }
    return Effects(**{name: np.broadcast_to(values, shape) for name, values in known.items()})
