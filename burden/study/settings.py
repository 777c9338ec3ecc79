"""A study: its settings for each variant and country, and what it asks of them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from burden.core.errors import LabelError, did_you_mean
from burden.study.burden import Burden, State, is_same_cause
from burden.study.checklist import Checklist
from burden.study.economics import DO_NOTHING, Economics, Transmission
from burden.study.excess import Excess
from burden.study.explain import KeyedError
from burden.study.fill import Causes, Fill
from burden.study.information import Information, key_among
from burden.study.markov import Markov, clocks
from burden.study.markov_checks import check_markov
from burden.study.parameters import Named, link_formulas, same_as
from burden.study.programme_checks import check_programmes
from burden.study.quantities import DISCOUNT, Quantity
from burden.study.quantity_fields import Discount
from burden.study.risks import ALL_RISKS, Risk
from burden.study.section import Country, Section
from burden.study.sources import Source
from burden.study.strategies import Strategy

MOST_DRAWS = 1_000_000


class Uncertainty(Section):
    draws: int = Field(default=10_000, ge=100, le=MOST_DRAWS)
    seed: int = Field(default=1, ge=0)


class Settings(Section):
    """The keys that a variant or a country may override."""

    cause: str | None = None
    discount_rate: Discount | None = None
    regions_make_nation: bool | Annotated[list[str], Field(min_length=1)] = False
    parameters: dict[str, Named] = Field(default_factory=dict)
    burden: Burden = Field(default_factory=Burden)
    risks: dict[str, Risk] = Field(default_factory=dict)
    economics: Economics = Field(default_factory=Economics)
    strategies: dict[str, Strategy] = Field(default_factory=dict)
    transmission: Transmission | None = None
    markov: Markov | None = None
    information: Information = Field(default_factory=Information)
    excess: Excess = Field(default_factory=Excess)
    causes: Causes = Field(default_factory=Causes)
    fill: Fill = Field(default_factory=Fill)
    uncertainty: Uncertainty = Field(default_factory=Uncertainty)

    @model_validator(mode="before")
    @classmethod
    def _marks_markov_strategies(cls, table: Any) -> Any:
        """One that changes nothing is the model as it is written."""
        if (
            isinstance(table, dict)
            and "markov" in table
            and isinstance(table.get("strategies"), dict)
        ):
            marked: dict[str, Any] = {
                name: {"parameters": {}} | own if isinstance(own, dict) else own
                for name, own in table["strategies"].items()
            }
            return table | {"strategies": marked}
        return table

    @model_validator(mode="after")
    def _finish(self) -> Self:
        if DO_NOTHING in self.strategies:
            raise LabelError(
                f"strategies.{DO_NOTHING} is built in",
                "Remove it: doing nothing is always compared.",
            )
        check_programmes(self.strategies, self.economics, self.transmission, self.burden.states)
        self._check_risks()
        self.name_quantities()
        others = (each for each in self.quantities() if not each.key.startswith("parameters."))
        built_in = clocks() if self.markov else {}
        for name in sorted(built_in.keys() & self.parameters.keys()):
            raise KeyedError(f"parameters.{name}", "is a name that the model gives", "Rename it.")
        link_formulas(self.parameters | built_in, others)
        if self.discount_rate:
            self._discount_throughout(self.discount_rate)
        self._check_appraisal()
        return self

    def _check_appraisal(self) -> None:
        economics, markov = self.economics, self.markov
        if markov:
            if self.transmission:
                raise KeyedError("transmission", "cannot go with [markov]", "Remove one of them.")
            check_markov(
                markov, self.strategies, self.parameters, economics, self.uncertainty.draws
            )
        for name in (
            name for name, each in self.strategies.items() if each.is_markov and not markov
        ):
            raise KeyedError(
                f"strategies.{name}.parameters", "is for a Markov model", "Add [markov]."
            )
        if self.information.model_fields_set and not self.strategies:
            raise KeyedError(
                "information", "needs a choice between strategies", "Add [strategies.NAME]."
            )
        if self.information.model_fields_set or economics.break_even:
            numbers = self.numbers()
            self.information.settle(numbers, markov.people if markov else None)
            economics.break_even = [
                key_among(name, numbers, "economics.break_even") for name in economics.break_even
            ]

    def _check_risks(self) -> None:
        if ALL_RISKS in self.risks:
            raise KeyedError(f"risks.{ALL_RISKS}", "is the name of the joint result", "Rename it.")
        for name, strategy in self.strategies.items():
            for risk, exposure in strategy.exposure.items():
                key = f"strategies.{name}.exposure.{risk}"
                if risk not in self.risks:
                    remedy = f"{did_you_mean(risk, self.risks)}Describe it under [risks]."
                    raise KeyedError(key, "is not a risk", remedy)
                try:
                    self.risks[risk].check_fits(exposure)
                except LabelError as error:
                    raise KeyedError(key, error.message, error.remedy) from None

    @property
    def share_tables(self) -> list[str]:
        """The files that it names for exposures and surveys."""
        named = [own for each in self.risks.values() for own in (each.exposure, each.target)]
        named += [own for each in self.strategies.values() for own in each.exposure.values()]
        return [each for each in (*named, self.burden.disability_survey) if isinstance(each, str)]

    def _discount_throughout(self, rate: Quantity) -> None:
        """Years of life are effects, so they follow the effects' rate where that is another."""
        if self.economics.discount_rate.is_default:
            self.economics.discount_rate = same_as(DISCOUNT, rate)
            self.name_quantities()
        if self.burden.discount_rate.is_default:
            self.burden.discount_rate = same_as(DISCOUNT, self.economics.effect_rate)
            self.name_quantities()

    def states_for(self, cause: str) -> dict[str, State]:
        """The states that name this cause; failing those, the ones that name none."""
        states = self.burden.states.items()
        own = {
            name: state
            for name, state in states
            if state.cause and is_same_cause(state.cause, cause)
        }
        if own or (self.cause and not is_same_cause(self.cause, cause)):
            return own
        return {name: state for name, state in states if state.cause is None}

    def burden_numbers(self) -> dict[str, Quantity]:
        within = self.burden.population_within
        return _by_key(each for each in self.burden.quantities() if each is not within)

    def risk_numbers(self) -> dict[str, Quantity]:
        used = (each for risk in self.risks.values() for each in risk.quantities_used())
        return self.burden_numbers() | _by_key(used)

    def numbers(self) -> dict[str, Quantity]:
        """Those that bear on this study's results, by dotted key."""
        used = list(self.economics.quantities()) if self.strategies else []
        if self.transmission and self.strategies:
            used += self.transmission.quantities()
        for strategy in self.strategies.values():
            used += strategy.quantities_used()
        used += self.markov.quantities() if self.markov else []
        return self.risk_numbers() | _by_key(used)


def _by_key(quantities: Iterable[Quantity]) -> dict[str, Quantity]:
    parts = (part for each in quantities for part in each.parts())
    return {part.key: part for part in parts if not (part.sexes or part.is_fixed)}


class Published(Section):
    """A figure from elsewhere, or several by name, and the query that should reproduce it."""

    label: str
    query: str
    value: float | None = None
    values: dict[str, float] = Field(default_factory=dict)
    tolerance: float | None = Field(default=None, ge=0)
    absolute_tolerance: float | None = Field(default=None, ge=0)
    variant: str | None = None
    country: Country | None = None
    source: str | None = None
    note: str | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.value is None) == (not self.values):
            raise LabelError("needs either value or values", "Give one of them.")
        if (self.tolerance is None) == (self.absolute_tolerance is None):
            raise LabelError(
                "needs either tolerance or absolute_tolerance", "Write tolerance = 0.01 for 1%."
            )
        return self


class Grid(Section):
    """Every pairing of some values of two parameters."""

    description: str | None = None
    x: str
    x_values: list[Any] = Field(min_length=1, max_length=100)
    y: str
    y_values: list[Any] = Field(min_length=1, max_length=100)

    @model_validator(mode="after")
    def _has_two_keys(self) -> Self:
        if self.x == self.y:
            raise LabelError("has the same key for x and y", "Name two different keys.")
        return self


class Outline(Section):
    """The keys that hold for the study as a whole."""

    title: str | None = None
    source: str | None = None
    notes: str | None = None
    checklist: Checklist = Field(default_factory=Checklist)
    sources: list[Source] = Field(default_factory=list)
    published: list[Published] = Field(default_factory=list)
    groups: dict[str, Annotated[list[Country], Field(min_length=2)]] = Field(default_factory=dict)
    grids: dict[str, Grid] = Field(default_factory=dict)
    scenarios: dict[str, dict[str, Any]] = Field(default_factory=dict)
    variants: dict[str, dict[str, Any]] = Field(default_factory=dict)
    country: dict[str, dict[str, Any]] = Field(default_factory=dict)


@dataclass(frozen=True)
class Scenario:
    description: str | None
    values: dict[str, Any]


@dataclass(frozen=True)
class Variant:
    description: str | None
    settings: Settings
    by_country: dict[str, Settings] = field(default_factory=dict)

    def all_settings(self) -> list[Settings]:
        return [self.settings, *self.by_country.values()]


@dataclass(frozen=True)
class Study:
    outline: Outline
    variants: dict[str, Variant]
    scenarios: dict[str, Scenario]

    def all_settings(self) -> list[Settings]:
        return [each for variant in self.variants.values() for each in variant.all_settings()]

    @property
    def has_markov(self) -> bool:
        return any(each.markov for each in self.all_settings())

    def countries_named(self) -> list[str]:
        return sorted({code for variant in self.variants.values() for code in variant.by_country})
