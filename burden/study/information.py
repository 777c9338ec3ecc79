"""The [information] table: what research could settle, what it costs, and whom it would help."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from burden.core.errors import LabelError, did_you_mean
from burden.study.explain import KeyedError
from burden.study.quantities import DURATION, Quantity
from burden.study.quantity_fields import read_plain
from burden.study.section import Names, Section

MOST_SIZES = 200


def _sizes(raw: object) -> object:
    if isinstance(raw, dict):
        if raw.keys() != {"from", "to", "step"} or not all(
            isinstance(each, int) and each > 0 for each in raw.values()
        ):
            raise LabelError(
                "is not a range of sizes", "Write { from = 100, to = 5000, step = 100 }, or a list."
            )
        return list(range(raw["from"], raw["to"] + 1, raw["step"])[: MOST_SIZES + 1])
    return raw if isinstance(raw, list) else [raw]


class Research(Section):
    parameter: str
    measures: Literal["proportion", "rate", "mean", "ratio"]
    sizes: Annotated[list[Annotated[int, Field(ge=1, le=10**9)]], BeforeValidator(_sizes)] = Field(
        min_length=1, max_length=MOST_SIZES
    )
    sd: float | None = Field(default=None, gt=0)
    follow_up: Annotated[float, PlainValidator(lambda raw: read_plain(raw, DURATION))] | None = None
    fixed_cost: float = Field(default=0, ge=0)
    cost_per_person: float = Field(default=0, ge=0)

    @model_validator(mode="after")
    def _has_its_noise(self) -> Self:
        for key, measures in (("sd", ["mean", "ratio"]), ("follow_up", ["rate"])):
            if bool(getattr(self, key)) != (self.measures in measures):
                raise KeyedError(
                    key,
                    f"is needed for a study of a {' or a '.join(measures)}, and for no other",
                    "Add or remove it.",
                )
        return self


class Information(Section):
    people_per_year: float | None = Field(default=None, gt=0)
    people_modelled: float | None = Field(default=None, gt=0)
    years: float | None = Field(default=None, gt=0, le=200)
    groups: dict[str, Annotated[Names, Field(min_length=1)]] = Field(
        default_factory=dict, max_length=20
    )
    studies: dict[str, Research] = Field(default_factory=dict, max_length=20)

    def settle(self, numbers: Mapping[str, Quantity], people: float | None) -> None:
        """Gives each parameter its whole key. `people` are those of a state-transition model."""
        self.people_modelled = self.people_modelled or people
        if self.people_per_year and not self.people_modelled:
            raise KeyedError(
                "information.people_modelled",
                "is needed, to scale the results",
                "Give the people that the costs and effects are for, such as 1.",
            )
        if self.people_per_year and not self.years:
            raise KeyedError(
                "information.years", "is needed", "Say for how long the choice will stand."
            )
        for name, keys in self.groups.items():
            own = (key_among(key, numbers, f"information.groups.{name}", True) for key in keys)
            self.groups[name] = list(dict.fromkeys(own))
        for name, study in self.studies.items():
            at = f"information.studies.{name}.parameter"
            study.parameter = key_among(study.parameter, numbers, at, True)
            if people and not self.people_per_year and (study.fixed_cost or study.cost_per_person):
                raise KeyedError(
                    "information.people_per_year",
                    "is needed, to set a study's cost against its worth",
                    "Add it, and years.",
                )


def key_among(name: str, numbers: Mapping[str, Quantity], at: str, is_drawn: bool = False) -> str:
    """A named parameter may go by its name alone."""
    key = name if name in numbers else f"parameters.{name}"
    if key not in numbers:
        known = [each.removeprefix("parameters.") for each in numbers]
        raise KeyedError(
            at,
            f'"{name}" is not a number that this study uses',
            f"{did_you_mean(name, known)}Name one by its key.",
        )
    own = numbers[key]
    if own.formula:
        raise KeyedError(at, f'"{name}" is a formula', "Name the parameters that it uses.")
    if is_drawn and (not own.has_range or "fixed" in (own.distribution, own.kind.distribution)):
        raise KeyedError(
            at, f'"{name}" is not uncertain, so there is nothing to learn', "Give it a range."
        )
    return key
