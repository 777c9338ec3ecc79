"""The [economics] and [transmission] tables."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from burden.core.errors import LabelError
from burden.study.curves import Timing
from burden.study.quantities import DISCOUNT, MONEY, PROPORTION, Kind, Quantity
from burden.study.quantity_fields import Discount, Money, Proportion, Share, Threshold, reader
from burden.study.section import Names, Section, When, default

DO_NOTHING = "do_nothing"
PERSPECTIVES = ("health_system", "societal")
NO_LIFE_TABLE = "none"
_R0 = Kind(
    "reproduction number",
    PROPORTION.read,
    "lognormal",
    1.001,
    100,
    "An epidemic needs an R0 above 1, up to 100.",
)


class Care(Section):
    """One kind of care, and what it costs for each case that gets it."""

    share: Share = default(PROPORTION, 1)
    share_of: str | None = None
    provider_cost: Money = default(MONEY, 0)
    household_cost: Money = default(MONEY, 0)


class Economics(Section):
    currency: str = "USD"
    price_year: int | None = None
    period: When | None = None
    gdp_per_capita: Threshold | None = None
    threshold: Threshold | None = None
    discount_rate: Discount = default(DISCOUNT, 0.03)
    effect_discount_rate: Discount | None = None
    care: dict[str, Care] = Field(default_factory=dict)
    start_year: int | None = Field(default=None, ge=1700, le=2200)
    comparator: str = DO_NOTHING
    comparator_in_counts: bool | None = None
    model: Literal["static", "cohort"] | None = None
    life_table: str | None = None
    yll_from: Literal["burden", "cohort"] = "burden"
    counting: Literal["middle", "start"] = "middle"
    age_at_disease: Timing | None = None
    break_even: Names = Field(default_factory=list, max_length=20)

    @property
    def keys_that_need_ageing(self) -> list[str]:
        asked = {
            "model": self.model == "cohort",
            "age_at_disease": self.age_at_disease,
            "counting": self.counting == "start",
        }
        return [key for key, is_asked in asked.items() if is_asked]

    @property
    def effect_rate(self) -> Quantity:
        return self.effect_discount_rate or self.discount_rate

    @model_validator(mode="after")
    def _has_one_remainder(self) -> Self:
        if sum(care.share == "remainder" for care in self.care.values()) > 1:
            raise LabelError('has two kinds of care with share = "remainder"', "Give one a number.")
        if any(care.share == "remainder" and care.share_of for care in self.care.values()):
            raise LabelError('mixes share_of and share = "remainder"', "Keep only one of them.")
        return self


class Transmission(Section):
    r0: Annotated[Quantity, reader(_R0, by=())]
    contacts: str | None = None
    rows_are: Literal["people", "contacts"] | None = None
    susceptibility: Proportion = default(PROPORTION, 1)
    immune: Proportion = default(PROPORTION, 0)
