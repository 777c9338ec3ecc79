"""The [strategies] tables."""

from typing import Annotated, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from burden.core.ages import ALL_AGES, Band
from burden.core.errors import LabelError
from burden.study.curves import TimeOrTiming, Waning
from burden.study.explain import KeyedError
from burden.study.markov import Cost
from burden.study.parameters import Named
from burden.study.quantities import FACTOR, MONEY, PROPORTION, WASTAGE, Quantity
from burden.study.quantity_fields import (
    Duration,
    Effect,
    Factor,
    LumpSum,
    Money,
    Proportion,
    Protection,
    Wastage,
    YearlyLoss,
    read_plain,
)
from burden.study.risks import Exposure
from burden.study.section import Bands, OneOrMore, Section, default

LIFELONG = "lifelong"
CASES, DEATHS, INFECTION = "cases", "deaths", "infection"
MOST_COHORTS = 100
MOST_DOSES = 12
_DIRECT_KEYS = {"cost", "cost_saved", "dalys_averted"}
_SHIFT_KEYS = {"exposure", "cost", "cost_per_year", "years", "lag_years"}
_MARKOV_KEYS = {"parameters", "starts", "lasts", "start_cost"}
Sex = Literal["female", "male", "both"]
_PlainShare = Annotated[float, PlainValidator(lambda raw: read_plain(raw, PROPORTION))]


class Protective(Section):
    effectiveness: Proportion | None = None
    effectiveness_against: dict[str, Proportion] = Field(default_factory=dict)

    def against(self, outcome: str) -> Quantity:
        assert self.effectiveness
        return self.effectiveness_against.get(outcome, self.effectiveness)

    @property
    def states(self) -> frozenset[str]:
        """The health states that have an effectiveness of their own."""
        return frozenset(self.effectiveness_against.keys() - {CASES, DEATHS, INFECTION})


class Dose(Protective):
    """Its effectiveness is that of having had it and all before it."""

    effectiveness: Proportion
    at: TimeOrTiming
    drop_out: Proportion = default(PROPORTION, 0)


class Strategy(Protective):
    """A vaccination; a change in `exposure` to risks, or in a Markov model's `parameters`; or
    `dalys_averted` as estimated elsewhere."""

    description: str | None = None
    coverage: Proportion | None = None
    herd_immunity: bool = False
    action: Literal["all_or_nothing", "leaky"] = "all_or_nothing"
    vaccine_type_share: Proportion = default(PROPORTION, 1)
    prior_exposure: Proportion = default(PROPORTION, 0)
    ages: Bands = Field(default_factory=lambda: [ALL_AGES])
    sexes: Annotated[list[Sex], OneOrMore, Field(min_length=1)] = Field(default=["both"])
    cohorts: int | None = Field(default=None, ge=1, le=MOST_COHORTS, strict=True)
    ramp_up: Annotated[list[_PlainShare], OneOrMore] = Field(default_factory=list)
    catch_up: Bands | None = None
    schedule: dict[str, Dose] = Field(default_factory=dict, max_length=MOST_DOSES)
    doses: Factor = default(FACTOR, 1)
    wastage: Wastage = default(WASTAGE, 0)
    price_per_dose: Money | None = None
    delivery_per_dose: Money = default(MONEY, 0)
    recipient_cost_per_dose: Money = default(MONEY, 0)
    fixed_cost: LumpSum = default(MONEY, 0)
    protection: Protection | None = None
    waning_per_year: YearlyLoss | None = None
    waning: Waning | None = None
    cost: LumpSum | None = None
    cost_saved: LumpSum | None = None
    dalys_averted: Effect | None = None
    exposure: dict[str, Exposure] = Field(default_factory=dict)
    cost_per_year: LumpSum = default(MONEY, 0)
    years: int = Field(default=1, ge=1, le=MOST_COHORTS, strict=True)
    lag_years: int = Field(default=0, ge=0, le=MOST_COHORTS, strict=True)
    parameters: dict[str, Named] = Field(default_factory=dict)
    starts: Duration | None = None
    lasts: Duration | None = None
    start_cost: Cost | None = None

    @property
    def is_markov(self) -> bool:
        return "parameters" in self.model_fields_set

    @property
    def is_vaccination(self) -> bool:
        return self.coverage is not None

    @property
    def is_direct(self) -> bool:
        return self.dalys_averted is not None

    @property
    def protective(self) -> list[Protective]:
        return [*self.schedule.values()] or [self]

    @property
    def can_age(self) -> bool:
        """Whether the cohort model can follow those whom it protects."""
        return bool(self.protection) and not self.herd_immunity

    @property
    def keys_that_need_ageing(self) -> list[str]:
        keys = [key for key in ("cohorts", "schedule", "waning") if getattr(self, key)]
        return keys + ["protection"] * (self.protection == LIFELONG)

    @property
    def routine_ages(self) -> list[Band]:
        """People enter each band of the target at its first age."""
        return [Band(band.start, band.start + 1) for band in self.ages] if self.cohorts else []

    @property
    def campaign_ages(self) -> list[Band]:
        return (self.catch_up or []) if self.cohorts else self.ages

    @property
    def first_year_ages(self) -> list[Band]:
        return sorted(self.routine_ages + self.campaign_ages)

    @property
    def age_edges(self) -> tuple[int, ...]:
        """The ages at which its target, or any of its numbers, changes."""
        by_age = (band for each in self.quantities() for band in each.bands())
        return tuple(sorted({edge for band in (*self.first_year_ages, *by_age) for edge in band}))

    def quantities_of_effect(self) -> list[Quantity]:
        """Those that meet the counts. The others meet only the people."""
        of_cost = (
            *(self.doses, self.wastage, self.price_per_dose, self.fixed_cost),
            *(self.delivery_per_dose, self.recipient_cost_per_dose),
        )
        return [each for each in self.quantities() if all(each is not own for own in of_cost)]

    def quantities_used(self) -> list[Quantity]:
        keys = _SHIFT_KEYS if self.exposure else _DIRECT_KEYS if self.is_direct else None
        keys = _MARKOV_KEYS if self.is_markov else keys
        return [
            leaf
            for key, leaf in self.leaves()
            if isinstance(leaf, Quantity)
            and (key.partition(".")[0] in keys if keys else key != "cost_per_year")
        ]

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        given = self.model_fields_set - {"description"}
        if self.is_markov:
            for key in sorted(given - _MARKOV_KEYS):
                raise KeyedError(
                    key,
                    "cannot go with a Markov model",
                    f"Use only {', '.join(sorted(_MARKOV_KEYS))}.",
                )
            for key in sorted(given & {"starts", "lasts"}) if not self.parameters else ():
                raise KeyedError(key, "is for a change in parameters", "Add one, or remove it.")
            return self
        for key in sorted(given & _MARKOV_KEYS):
            raise KeyedError(key, "is for a Markov model", "Add [markov], or remove it.")
        if self.exposure:
            for key in sorted(given - _SHIFT_KEYS):
                raise KeyedError(
                    key, "cannot go with exposure", f"Use only {', '.join(sorted(_SHIFT_KEYS))}."
                )
            if not given & {"cost", "cost_per_year"}:
                raise LabelError("has no cost", "Add cost, which is paid once, or cost_per_year.")
            return self
        for key in sorted(given & _SHIFT_KEYS - _DIRECT_KEYS):
            raise KeyedError(key, "is for a change in a risk", "Add exposure.RISK, or remove it.")
        if given & _DIRECT_KEYS:
            if others := sorted(given - _DIRECT_KEYS):
                raise LabelError(
                    f"mixes cost and dalys_averted with {', '.join(others)}",
                    "Give either results estimated elsewhere or a programme to model "
                    "(whose lump sum is fixed_cost).",
                )
            if self.cost is None or self.dalys_averted is None:
                raise LabelError("needs both cost and dalys_averted", "Add the missing one.")
            return self
        if self.coverage is None:
            raise LabelError("has no coverage", "Add coverage, or give cost and dalys_averted.")
        if self.herd_immunity == bool(self.effectiveness or self.schedule):
            raise LabelError(
                "needs either effectiveness or herd_immunity = true",
                "Give one: herd_immunity assumes that the whole burden is averted.",
            )
        if self.price_per_dose is None and "fixed_cost" not in given:
            raise LabelError("has no price_per_dose", "Add it; write 0 if doses are free.")
        self._check_keys_together(given)
        self._check_routine()
        self._check_schedule()
        return self

    def _check_keys_together(self, given: set[str]) -> None:
        for key in ("waning_per_year", "waning", "cohorts", "schedule"):
            if key in given and not self.protection:
                raise LabelError(
                    f"has {key} but no protection", 'Add protection = "5 years", or "lifelong".'
                )
        of_the_vaccinated = ["effectiveness_against", "prior_exposure", "action"]
        conflicts = {
            "herd_immunity": [*of_the_vaccinated, *self.keys_that_need_ageing],
            "schedule": ["doses", "effectiveness", "effectiveness_against"],
            "waning": ["waning_per_year"],
        }
        for key, others in conflicts.items():
            if getattr(self, key) and (both := sorted(given.intersection(others))):
                raise KeyedError(both[0], f"cannot go with {key}", "Remove one of the two.")

    def _check_routine(self) -> None:
        for key in ("ramp_up", "catch_up"):
            if getattr(self, key) and not self.cohorts:
                raise KeyedError(
                    key, "is for a routine programme", "Add cohorts = 10, or remove it."
                )
        if self.cohorts and "ages" not in self.model_fields_set:
            raise KeyedError(
                "cohorts", "needs an age to vaccinate at", 'Add ages = "0" for infants.'
            )
        if len(self.ramp_up) > (self.cohorts or 0):
            raise KeyedError("ramp_up", "has more years than there are cohorts", "Shorten it.")
        if len(self.routine_ages) > 1:
            raise KeyedError(
                "ages",
                "has several bands, so each cohort would be vaccinated again at each",
                "Give one, and put later doses in a schedule.",
            )
        if self.cohorts:
            # Later cohorts are the people who are younger in the first year.
            entry = self.ages[0].start
            routine = Band(max(entry + 1 - self.cohorts, 0), entry + 1)
            if any(map(routine.overlaps, self.catch_up or [])):
                raise KeyedError(
                    "catch_up",
                    f"would vaccinate people twice, since the routine programme reaches those who"
                    f" are {routine} in its first year",
                    f'Leave {routine} out of it, as in "{Band(entry + 1, entry + 5)}".',
                )

    def _check_schedule(self) -> None:
        for at, (name, dose) in enumerate(self.schedule.items()):
            if not at and not dose.drop_out.is_default:
                key = f"schedule.{name}.drop_out"
                raise KeyedError(key, "is for later doses", "The first one's share is coverage.")
            if dose.states != self.protective[0].states:
                key = f"schedule.{name}.effectiveness_against"
                raise KeyedError(key, "names other states than the first dose", "Name the same.")
