"""The [markov] table: states, the moves between them, and how they are counted."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from burden.core.errors import LabelError, did_you_mean
from burden.core.phrases import listed
from burden.study.explain import KeyedError
from burden.study.formulas import is_formula, parse_formula
from burden.study.parameters import IN_TIME
from burden.study.quantities import DURATION, NUMBER, PROPORTION, RATE, Kind, Quantity, Written
from burden.study.quantity_fields import read_plain, read_quantity, reader
from burden.study.section import Section

REST = "rest"
QALY, DALY, LIFE_YEAR = "QALY", "DALY", "life year"
AGE, TIME, TIME_IN_STATE, CYCLE, MORTALITY = "age", "time", "time_in_state", "cycle", "mortality"
MOST_STATES, MOST_CYCLES = 50, 6000
# Of draws x strategies x cycles x moves, where time in a state counts a move once for each cycle.
MOST_STEPS = 2e10
_NAMES_OF_DEATH = ("dead", "death", "died")


def _yearly(raw: object) -> Written:
    return RATE.read(raw) if isinstance(raw, str) else PROPORTION.read(raw)


def _kind(name: str, distribution: str, least: float, most: float, remedy: str) -> Kind:
    return Kind(name, PROPORTION.read, distribution, least, most, remedy, time_powers=())


_CHANCE = _kind("probability", "beta", 0, 1, "Use a fraction from 0 to 1.")
_HAZARD = Kind("rate", _yearly, "lognormal", time_powers=())
_COST = _kind("cost", "gamma", 0, math.inf, "Use 0 or more.")
# Some states are valued as worse than death.
_UTILITY = _kind("utility", "beta", -2, 1, "Use at most 1, which is full health.")
_WEIGHT = _kind("disability weight", "beta", 0, 1, "Use a fraction from 0 to 1.")
_LOSS = _kind("loss of health", "gamma", 0, math.inf, "Write a loss as a number above 0.")
Cost = Annotated[Quantity, reader(_COST, by=IN_TIME)]
Hazard = Annotated[Quantity, reader(_HAZARD, by=IN_TIME)]
Loss = Annotated[Quantity, reader(_LOSS, by=IN_TIME)]
Chance = Annotated[Quantity | str, reader(_CHANCE, REST, by=IN_TIME)]
_Years = Annotated[float, PlainValidator(lambda raw: read_plain(raw, DURATION))]


def clocks() -> dict[str, Quantity]:
    names = (AGE, TIME, TIME_IN_STATE, CYCLE, MORTALITY)
    return {
        name: Quantity(
            NUMBER, *(math.nan,) * 3, key=name, is_fixed=True, is_clock=True, may_vary_by=IN_TIME
        )
        for name in names
    }


def _move(raw: object) -> object:
    if raw == REST:
        return {"probability": REST}
    if not isinstance(raw, dict):
        raise LabelError(
            "may be a rate or a probability",
            'Write { rate = 0.1 } for a rate a year, { probability = 0.1 }, or "rest".',
        )
    return raw


class Move(Section):
    rate: Hazard | None = None
    cumulative_hazard: Hazard | None = None
    probability: Chance | None = None
    per: _Years | None = None
    cost: Cost | None = None
    household_cost: Cost | None = None
    disutility: Loss | None = None

    @property
    def is_rate(self) -> bool:
        """A probability over its own length of time stands for a rate."""
        return self.probability is None or self.per is not None

    @model_validator(mode="after")
    def _has_one_measure(self) -> Self:
        if [self.rate, self.cumulative_hazard, self.probability].count(None) != 2:
            raise LabelError("needs one of rate, probability and cumulative_hazard", "Give one.")
        if self.per is not None and not (isinstance(self.probability, Quantity) and self.per):
            raise KeyedError("per", "is the time that a probability is over", "A rate is per year.")
        return self


class MarkovState(Section):
    dead: bool | None = None
    cost_per_year: Cost | None = None
    cost_per_cycle: Cost | None = None
    household_cost_per_year: Cost | None = None
    utility: Annotated[Quantity, reader(_UTILITY, by=IN_TIME)] | None = None
    disability_weight: Annotated[Quantity, reader(_WEIGHT, by=IN_TIME)] | None = None
    to: dict[str, Annotated[Move, BeforeValidator(_move)]] = Field(default_factory=dict)


def _weight(raw: object) -> float:
    if is_formula(raw) and not (formula := parse_formula(str(raw))).names:
        raw = float(formula.evaluate({}))
    return read_plain(raw, _LOSS)


_Weight = Annotated[float, PlainValidator(_weight)]


class Weights(Section):
    first: _Weight
    repeat: list[_Weight] = Field(min_length=1)
    last: _Weight


def _weights(raw: object) -> object:
    if isinstance(raw, list) and len(raw) > 2:
        return {"first": raw[0], "repeat": raw[1:-1], "last": raw[-1]}
    return raw


def _start(raw: object) -> dict[str, Any]:
    table = raw if isinstance(raw, dict) else {str(raw): 1}
    return {
        name: own if own == REST else read_quantity(own, _CHANCE, IN_TIME)
        for name, own in table.items()
    }


class Markov(Section):
    states: dict[str, MarkovState] = Field(min_length=2, max_length=MOST_STATES)
    start: Annotated[dict[str, Quantity | str], PlainValidator(_start)]
    horizon: _Years
    cycle: _Years = 1.0
    start_age: float | None = Field(default=None, ge=0, le=120)
    sex: Literal["female", "male", "both"] = "both"
    female_share: float = Field(default=0.5, ge=0, le=1)
    people: float = Field(default=1, gt=0)
    life_table: str | None = None
    rates: Literal["continuous", "one_move", "death_first"] = "continuous"
    probabilities_per: (
        Annotated[
            float | str,
            PlainValidator(lambda raw: raw if raw == CYCLE else read_plain(raw, DURATION)),
        ]
        | None
    ) = None
    counting: Literal["half_cycle", "start", "end", "weights"] = "half_cycle"
    weights: Annotated[Weights, BeforeValidator(_weights)] | None = None
    effect: Literal["QALY", "DALY", "life year"] | None = None
    start_cost: Cost | None = None
    start_disutility: Loss | None = None

    @property
    def cycles(self) -> int:
        return round(self.horizon / self.cycle)

    @property
    def living(self) -> dict[str, MarkovState]:
        return {name: state for name, state in self.states.items() if not state.dead}

    @property
    def quality(self) -> str:
        """What its states' values make of a year."""
        state = next(iter(self.living.values()))
        return QALY if state.utility else DALY if state.disability_weight else LIFE_YEAR

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        for name, state in self.states.items():
            if state.dead is None and name.lower() in _NAMES_OF_DEATH:
                state.dead = True
        self._check_time()
        self._check_moves()
        self._check_values()
        return self

    def _check_time(self) -> None:
        if (
            not (self.cycle and self.cycles)
            or abs(self.cycles * self.cycle / self.horizon - 1) > 0.01
        ):
            raise KeyedError("horizon", "is not a whole number of cycles", "Change it, or cycle.")
        if self.cycles > MOST_CYCLES:
            raise KeyedError(
                "horizon",
                f"has {self.cycles:,} cycles, and at most {MOST_CYCLES:,} are allowed",
                "Lengthen cycle.",
            )
        if "counting" not in self.model_fields_set and self.weights:
            self.counting = "weights"
        if self.counting == "weights" and not self.weights:
            raise KeyedError("counting", "needs weights", "Add markov.weights.")
        if self.weights and len(self.weights.repeat) not in (1, 2, 3, self.cycles - 1):
            message = (
                f"has {len(self.weights.repeat) + 2} numbers, for {self.cycles + 1} points in time"
            )
            raise KeyedError("weights", message, "Give one for the start and one for each cycle.")
        if self.probabilities_per == 0:
            raise KeyedError("probabilities_per", "is no time", "Use a duration above 0.")
        moves = (move for state in self.states.values() for move in state.to.values())
        has_chances = any(not move.is_rate and move.probability != REST for move in moves)
        if has_chances and self.cycle != 1 and self.probabilities_per is None:
            raise KeyedError(
                "cycle",
                "is not a year, so its probabilities may be for a cycle or for a year",
                'Under [markov], write `probabilities_per = "cycle"` or'
                ' `probabilities_per = "1 year"`.',
            )

    def _check_moves(self) -> None:
        named = {"start": self.start} | {
            f"states.{name}.to": own.to for name, own in self.states.items()
        }
        for key, table in named.items():
            for name in (each for each in table if each not in self.states):
                remedy = f"{did_you_mean(name, self.states)}Describe it under [markov.states]."
                raise KeyedError(key, f'"{name}" is not a state, so people would vanish', remedy)
            if [getattr(each, "probability", each) for each in table.values()].count(REST) > 1:
                raise KeyedError(key, 'has "rest" twice', "Give one of them a number.")
        for name, state in self.states.items():
            if state.dead and state.to.keys() - {name}:
                raise KeyedError(f"states.{name}.to", "leads out of death", "Remove it.")
            if (own := state.to.get(name)) and own.model_fields_set != {"probability"}:
                raise KeyedError(
                    f"states.{name}.to.{name}",
                    "is staying, which takes only a probability",
                    "Remove it: the rest stay.",
                )
        reached = [*self.start]
        for name in reached:
            reached += [each for each in self.states[name].to if each not in reached]
        for name in (each for each in self.states if each not in reached):
            raise KeyedError(
                f"states.{name}",
                "is a state that nobody reaches",
                "Add a move to it, or remove it.",
            )

    def _check_values(self) -> None:
        if not self.living:
            raise KeyedError("states", "are all death", "Add the living.")
        for name, state in self.states.items():
            key, value = f"states.{name}", state.utility or state.disability_weight
            if state.dead and (
                state.disability_weight
                or any(each.value != 0 for each in state.quantities() if each.kind is not _CHANCE)
            ):
                raise KeyedError(
                    key,
                    "is death, and would have this value for ever",
                    "Put a cost of dying on the move to it.",
                )
            is_end = not state.to.keys() - {name}
            if (
                state.dead is None
                and is_end
                and (value is None or (state.utility and value.value == 0))
            ):
                raise KeyedError(
                    key, "is never left, and may be death", "Add dead = true or dead = false."
                )
            if state.utility and state.disability_weight:
                raise KeyedError(key, "has a utility and a disability weight", "Keep one of them.")
        for key in ("utility", "disability_weight"):
            lacking = [name for name, state in self.living.items() if not getattr(state, key)]
            if 0 < len(lacking) < len(self.living):
                raise KeyedError(
                    "states", f"{listed(lacking)} must have a {key}, as the others do", "Add it."
                )
        if self.effect not in (None, LIFE_YEAR, self.quality):
            wanted = "utility" if self.effect == QALY else "disability_weight"
            raise KeyedError("effect", f"needs a {wanted} for each living state", "Add them.")
        losses = [each for each in self.quantities() if each.kind is _LOSS]
        if losses and self.quality == LIFE_YEAR:
            raise KeyedError(
                "states", "have no utilities for a disutility to be taken from", "Add them."
            )
