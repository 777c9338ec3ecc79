"""The [burden] table."""

from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Literal, Self

from pydantic import Field, WrapValidator, model_validator

from burden.core.errors import LabelError, did_you_mean
from burden.core.text import plain
from burden.study.explain import KeyedError
from burden.study.named_weights import Weight
from burden.study.quantities import DISCOUNT, FACTOR, PROPORTION, Kind, Quantity
from burden.study.quantity_fields import (
    Delay,
    Discount,
    Duration,
    Factor,
    Proportion,
    Rate,
    Share,
    StateDuration,
    Years,
    reader,
)
from burden.study.section import Names, Section, default

LIFE_TABLES = ("gbd2019", "gbd2010", "gbd1990", "who_ghe")
NATIONAL = "national"
STANDARD_POPULATIONS = ("who", "esp2013", "segi")
_COMPLETENESS = Kind(
    "completeness", PROPORTION.read, "beta", 0.01, 1, "Use 0.01 to 1, as in 0.6 for 60%."
)


class LifeRule(Section):
    """Years left by a rule instead of a table."""

    lifespan: Years | None = None
    years_left: Years | None = None

    @model_validator(mode="after")
    def _has_one_rule(self) -> Self:
        if (self.lifespan is None) == (self.years_left is None):
            raise LabelError("needs one rule", "Write { lifespan = 86 } or { years_left = 70 }.")
        return self


class State(Section):
    disability_weight: Weight
    duration: StateDuration | None = None
    onset: Delay | None = None
    incidence: Rate | None = None
    share: Share = default(PROPORTION, 1)
    share_of: str | None = None
    follows: Names = Field(default_factory=list)
    among: Literal["deaths", "prevalence"] | None = None
    cause: str | None = None
    acute: bool | None = None

    @property
    def parents(self) -> list[str]:
        return [self.share_of] if self.share_of else self.follows

    @property
    def group(self) -> tuple[str | None, str | None]:
        """States of one group are shares of the same people."""
        return self.cause, self.among

    @model_validator(mode="after")
    def _has_one_basis(self) -> Self:
        if self.among == "deaths" and (self.duration is None or isinstance(self.duration, str)):
            raise LabelError(
                "comes before a death, so it needs a length", 'Add duration = "1 month".'
            )
        if sum([bool(self.share_of), bool(self.follows), self.share == "remainder"]) > 1:
            raise LabelError(
                'mixes share_of, follows and share = "remainder"', "Keep only one of them."
            )
        if self.incidence and (
            own := {"share", "share_of", "follows", "among"} & self.model_fields_set
        ):
            raise LabelError(f"has both incidence and {min(own)}", "Keep only one of them.")
        for key in ("onset", "incidence"):
            if getattr(self, key) and (self.duration is None or self.among):
                raise KeyedError(
                    key, "is for a state of new cases", "Give a duration, and no among."
                )
        if len(set(self.follows)) < len(self.follows):
            raise LabelError("follows the same state twice", "Name each state once.")
        return self


class Death(Section):
    """One kind of death from the study's cause."""

    mortality: Rate | None = None
    case_fatality: Proportion | None = None
    onset: Delay | None = None

    @model_validator(mode="after")
    def _has_one_rate(self) -> Self:
        if (self.mortality is None) == (self.case_fatality is None):
            raise LabelError("needs either mortality or case_fatality", "Give one of them.")
        return self


# A plain union would report each mistake twice, once for each of its members.
_NameOrRule = Annotated[
    str | LifeRule,
    WrapValidator(lambda raw, _: raw if isinstance(raw, str) else LifeRule.model_validate(raw)),
]


class Burden(Section):
    life_table: _NameOrRule = "gbd2019"
    discount_rate: Discount = default(DISCOUNT, 0)
    age_weighting: bool = False
    standard_population: str = "who"
    rate_interval: Literal["gamma", "dobson"] = "gamma"
    population_within: Duration = Field(default="5 years", validate_default=True)
    absent_cells: Literal["missing", "zero"] = "missing"
    sum_by_year: bool | None = None
    yld_from: Literal["incidence", "prevalence"] | None = None
    states: dict[str, State] = Field(default_factory=dict)
    incidence: Rate | None = None
    mortality: Rate | None = None
    case_fatality: Proportion | None = None
    deaths: dict[str, Death] = Field(default_factory=dict)
    comorbidity: bool = False
    causes_are_complete: bool = False
    disability_survey: str | None = None
    deaths_from: Literal["reported", "detection_rate", "inferred"] = "reported"
    pyll_before: int = Field(default=70, ge=1, le=130)
    deaths_multiplier: Factor = default(FACTOR, 1)
    cases_multiplier: Factor = default(FACTOR, 1)
    completeness: Annotated[Quantity, reader(_COMPLETENESS)] | None = None
    pool_years: int = Field(default=1, ge=1, le=30, strict=True)

    def rates(self, name: str) -> list[Quantity]:
        """The numbers whose sum is the incidence, mortality or case_fatality."""
        given = (getattr(each, name, None) for each in (self, *self.deaths.values()))
        return list(filter(None, given))

    @property
    def causes_with_incidence(self) -> list[str | None]:
        """Those whose states each have their own. None is the study's cause."""
        return list(dict.fromkeys(each.cause for each in self.states.values() if each.incidence))

    def _check_rates(self) -> None:
        if self.rates("mortality") and self.rates("case_fatality"):
            raise LabelError("has both mortality and case_fatality", "Keep only one of them.")
        for key in ("mortality", "case_fatality"):
            if self.deaths and getattr(self, key):
                raise KeyedError(key, "cannot go with burden.deaths", "Make it a kind of death.")
        causes = self.causes_with_incidence
        if causes and self.incidence:
            remedy = "Remove it: the cases are the sum of the states' own."
            raise KeyedError("incidence", "cannot go with an incidence for each state", remedy)
        for name, state in self.states.items():
            if state.cause in causes and not (state.incidence or state.follows or state.among):
                message = "has no incidence, though other states of its cause have"
                raise KeyedError(
                    f"states.{name}", message, "Give it one, or a state that it follows."
                )

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        self._check_rates()
        for name, state in self.states.items():
            for parent in state.parents:
                siblings = [key for key, other in self.states.items() if other.group == state.group]
                if parent not in siblings:
                    raise LabelError(
                        f'states.{name} refers to "{parent}", which is not a state of its cause'
                        + " and of the same people" * (parent in self.states),
                        f"{did_you_mean(parent, siblings)}Name one of: {', '.join(siblings)}.",
                    )
        remainders = [state.group for state in self.states.values() if state.share == "remainder"]
        if len(set(remainders)) < len(remainders):
            raise LabelError('has two states with share = "remainder"', "Give one a number.")
        try:
            states_in_order(self.states)
        except CycleError as error:
            raise LabelError(
                f"has states whose shares depend on each other: {' -> '.join(error.args[1])}",
                "Give one of them a share of all cases.",
            ) from None
        return self


def is_same_cause(first: str, second: str) -> bool:
    return plain(first) == plain(second)


def states_in_order(states: dict[str, State]) -> list[str]:
    """Names of states, each after the ones that its share is worked out from."""

    def needs(state: State) -> list[str]:
        if state.share != "remainder":
            return state.parents
        return [
            name
            for name, other in states.items()
            if other is not state and other.group == state.group and not other.follows
        ]

    graph = {name: needs(state) for name, state in states.items()}
    return list(TopologicalSorter(graph).static_order())
