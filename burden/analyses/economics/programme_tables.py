"""The base case of each programme in detail: its budget, whom it helps, and its epidemic."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from burden.analyses.economics.places import Place
from burden.core.ages import Band
from burden.core.findings import Row
from burden.core.frames import BAND
from burden.methods.counts.cells import merge_overlapping
from burden.methods.counts.regrouping import cells_of
from burden.methods.economics.break_even import Purchase, tying_price
from burden.methods.economics.epidemic import Epidemic
from burden.methods.economics.flows import Effects, Flow, budget_of, effects_of
from burden.methods.economics.spending import estimated_elsewhere
from burden.study.sets import BASE_CASE
from burden.study.settings import Settings
from burden.study.strategies import INFECTION

_IMPACT = [f"{name}{end}" for end in ("", "_averted") for name in ("cases", "deaths", "dalys")]


@dataclass(frozen=True)
class BaseCase:
    settings: Settings
    place: Place

    def _flows(self, is_direct: bool) -> dict[str, list[Flow]]:
        flows = {
            name: estimated_elsewhere(each, BASE_CASE) if each.is_direct else []
            for name, each in self.settings.strategies.items()
        }
        for part in self.place.models:
            for name, own in part.flows(BASE_CASE, is_direct).items():
                flows[name] += own
        return flows

    @cached_property
    def flows(self) -> dict[str, list[Flow]]:
        return self._flows(is_direct=False)

    @cached_property
    def _bands(self) -> list[Band]:
        return self.place.bands()

    @cached_property
    def _by_band(self) -> dict[str, Effects]:
        return self.place.effects(self.settings, BASE_CASE, self._bands)

    def _against_comparator(self, flows: dict[str, list[Flow]], name: str) -> list[Flow]:
        usual = flows.get(self.settings.economics.comparator, [])
        return flows[name] + [each.times(-np.ones((1, 1))) for each in usual]

    @cached_property
    def purchases(self) -> dict[str, Purchase]:
        """Of the strategies that buy doses at a stated price."""
        rate = BASE_CASE.values(self.settings.economics.discount_rate)
        found = {}
        for name, flows in self.flows.items():
            spent, doses = (
                sum(each.total(rate, False).item() for each in flows if each.result == result)
                for result in ("vaccine_cost", "doses_bought")
            )
            if self.settings.strategies[name].price_per_dose and doses > 0:
                found[name] = Purchase(spent / doses, doses)
        return found

    def prices(self, name: str, benefits: Mapping[str, float]) -> Row:
        """`benefits` are the net benefits of all choices at one threshold."""
        own, comparator = self.purchases.get(name), self.settings.economics.comparator
        ties = {
            rival: own and tying_price(own, self.purchases.get(rival), benefits[name] - benefit)
            for rival, benefit in benefits.items()
            if rival != name
        }
        is_best = benefits[name] == max(benefits.values())
        known = [price for price in ties.values() if price is not None and is_best]
        return {
            "break_even_price_per_dose": ties[comparator],
            "highest_price_as_best": min(known, default=None),
        }

    def budget(self, name: str, perspective: str) -> list[Row]:
        years = budget_of(self._against_comparator(self.flows, name))
        sums = zip(
            years.outlay(perspective)[0].tolist(), years.saved(perspective)[0].tolist(), strict=True
        )
        return [
            {"year": year, "outlay": outlay, "cost_saved": saved}
            for year, (outlay, saved) in enumerate(sums, 1)
        ]

    def by_age_vaccinated(self, name: str, perspective: str) -> list[Row]:
        effects = self._by_band[name]
        columns = {
            "people_vaccinated": effects.people_vaccinated[0],
            "net_cost": effects.net_cost(perspective)[0],
            "deaths_averted": effects.deaths_averted[0],
            "dalys_averted": effects.dalys_averted[0],
        }
        rows = (
            dict(zip(BAND, band, strict=True))
            | {key: float(own[at]) for key, own in columns.items()}
            for at, band in enumerate(self._bands)
        )
        return [row for row in rows if row["people_vaccinated"] or row["dalys_averted"]]

    def impact(self, name: str) -> list[Row]:
        """By the age at which the burden falls, against no vaccine."""
        amounts = [
            (each.result, each.by_age_met()) for each in self.flows[name] if each.result in _IMPACT
        ]
        bands = merge_overlapping(band for _, by_band in amounts for band in by_band)
        holding = {age: band for band in bands for age in range(*band)}
        sums: dict[Band, dict[str, float]] = {band: defaultdict(float) for band in bands}
        for result, by_band in amounts:
            for band, amount in by_band.items():
                sums[holding[band.start]][result] += amount
        rows = (each.community.burden.rows.drop_nulls("value") for each in self.place.parts)
        counted = merge_overlapping(band for own in rows for _, band in cells_of(own))
        return [
            dict(zip(BAND, band, strict=True)) | own
            for band, own in sums.items()
            if any(map(band.overlaps, counted))
        ]

    def epidemic(self, name: str) -> tuple[Row, list[Row]]:
        """Each region that makes up a nation has an epidemic of its own."""
        strategy, ages, numbers, needed = self.settings.strategies[name], [], [], []
        for part in self.place.parts:
            usual, own = (Epidemic(part.mingling, BASE_CASE, each) for each in (None, strategy))
            numbers.append(own.reproduction_number)
            needed.append(own.coverage_needed())
            without, left, direct = (
                each.risk(INFECTION, of.force)[0]
                for each, of in ((usual, usual), (own, own), (own, usual))
            )
            for band in merge_overlapping(
                b for each in self.place.parts for b in each.mingling.bands
            ):
                people = part.mingling.people_in(band)
                ages.append(
                    (
                        *band,
                        people.sum(),
                        people @ without,
                        people @ left,
                        people @ (without - direct),
                    )
                )
        flows = self._against_comparator(self._flows(is_direct=True), name)
        effects = effects_of(flows, self.settings.economics, BASE_CASE)
        row = {
            "r0": usual.r0.item(),
            "r_effective": max(numbers),
            "coverage_needed": None if None in needed else max(filter(None, needed)),
            "direct_deaths_averted": effects.deaths_averted.item(),
            "direct_dalys_averted": effects.dalys_averted.item(),
        }
        columns = [
            *BAND,
            "people",
            "infected_without",
            "infected_with",
            "direct_infections_averted",
        ]
        by_band = (
            pl.DataFrame(ages, columns, orient="row").group_by(BAND, maintain_order=True).sum()
        )
        return row, by_band.to_dicts()
