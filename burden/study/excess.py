"""The [excess] table."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from burden.core.errors import LabelError, did_you_mean
from burden.study.quantities import DURATION
from burden.study.quantity_fields import Duration
from burden.study.section import Bands, Names, OneOrMore, Section, When, default

Method = Literal["auto", "low_envelope", "verbeeck", "linear_trend", "quasi_poisson", "average"]
METHODS: tuple[Method, ...] = get_args(Method)


class Attribution(Section):
    cause: str | None = None
    reference_period: str | None = None
    reporting_delay: Duration = default(DURATION, 0)
    extrapolate: Names | None = None
    detection: Literal["auto", "component", "whole_excess"] = "auto"


class Nowcast(Section):
    """Both are in the data's own days, weeks or months."""

    longest_delay: int | None = Field(default=None, ge=0, le=120)
    periods: int | None = Field(default=None, ge=2, le=400)


class Excess(Section):
    method: Method = "auto"
    fit: When | None = None
    exclude: Annotated[list[When], OneOrMore] = Field(default_factory=list)
    age_bands: Bands | None = None
    use_population: bool | None = None
    count_days: bool = True
    false_alarm_rate: float = Field(default=0.02, gt=0, le=0.2)
    harmonics: int = Field(default=2, ge=0, le=5)
    incomplete_periods: int | None = Field(default=None, ge=0)
    wave_minimum: float | None = Field(default=None, ge=0)
    periods: dict[str, When] = Field(default_factory=dict)
    attribution: Attribution = Field(default_factory=Attribution)
    nowcast: Nowcast = Field(default_factory=Nowcast)

    @property
    def follows_population(self) -> bool:
        return self.fit is None if self.use_population is None else self.use_population

    @model_validator(mode="after")
    def _names_its_periods(self) -> Self:
        named = [self.attribution.reference_period, *(self.attribution.extrapolate or [])]
        for name in filter(None, named if self.periods else []):
            if name not in self.periods:
                raise LabelError(
                    f'attribution refers to "{name}", which is not in excess.periods',
                    f"{did_you_mean(name, self.periods)}Name one of: {', '.join(self.periods)}.",
                )
        return self
