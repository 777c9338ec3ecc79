"""The [risks] tables."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from burden.core.ages import ALL_AGES, OPEN
from burden.core.errors import LabelError, did_you_mean
from burden.core.phrases import listed
from burden.study.explain import KeyedError
from burden.study.formulas import is_formula
from burden.study.quantities import CENTRE_KEYS, FACTOR, PROPORTION, SEX_KEYS, Kind, Quantity
from burden.study.quantity_fields import Factor, read_quantity, reader
from burden.study.section import Bands, Section, default

ALL_RISKS = "All risks"
# Shares that were printed to a tenth of a per cent may sum to this much more or less than 1.
SHARE_ROUNDING = 0.005
LEVEL = Kind("level of exposure", FACTOR.read, "normal")
RELATIVE_RISK = Kind("relative risk", FACTOR.read, "lognormal", 1e-9, remedy="Use a ratio above 0.")
_STEP = Kind("step", FACTOR.read, "fixed", 1e-12, remedy="Use an amount above 0.")

# One number, or one for each category.
Numbers = Quantity | dict[str, Quantity]


def _is_by_category(raw: object) -> bool:
    if not isinstance(raw, dict):
        return False
    if raw.keys() & set(SEX_KEYS):
        return any(_is_by_category(raw.get(sex)) for sex in SEX_KEYS)
    return not raw.keys() & {*CENTRE_KEYS, "by_age"}


def _numbers(raw: Any, single: Kind, of_category: Kind, left_out: float) -> Numbers:
    if not _is_by_category(raw):
        return read_quantity(raw, single)
    if raw.keys() & set(SEX_KEYS):
        if raw.keys() != set(SEX_KEYS) or not all(map(_is_by_category, raw.values())):
            raise LabelError("needs both female and male, each by category", "Give both alike.")
        names = dict.fromkeys(name for own in raw.values() for name in own)
        raw = {name: {sex: raw[sex].get(name, left_out) for sex in SEX_KEYS} for name in names}
    numbers = {}
    for name, own in raw.items():
        try:
            numbers[name] = read_quantity(own, of_category)
        except LabelError as error:
            raise KeyedError(name, error.message, error.remedy) from None
    return numbers


def _exposure(raw: object) -> Numbers | str:
    if isinstance(raw, str) and not is_formula(raw) and not raw.endswith("%"):
        return raw
    exposure = _numbers(raw, LEVEL, PROPORTION, 0)
    if isinstance(exposure, dict):
        check_shares(exposure)
    return exposure


def check_shares(shares: Mapping[str, Quantity]) -> None:
    """At every age that any of them has, and for each sex."""
    for sex in SEX_KEYS:
        own = [each.sexes.get(sex, each) for each in shares.values()]
        bands = [band for each in own for band, _ in each.by_age]
        for age in sorted({edge for band in bands for edge in band} - {OPEN}) or [0]:
            if bands and not any(band.start <= age < band.end for band in bands):
                continue
            total = sum(each.value * _factor_at(each, age) for each in own)
            if abs(total - 1) > SHARE_ROUNDING + 1e-12:
                among = f" for {sex}s" * any(
                    each.sexes for each in shares.values()
                ) + f" at age {age}" * bool(bands)
                remedy = "Make them sum to 1, with the people who are not exposed among them."
                raise LabelError(f"has shares that sum to {total:g}{among}", remedy)


def _factor_at(quantity: Quantity, age: int) -> float:
    own = (factor for band, factor in quantity.by_age if band.start <= age < band.end)
    return next(own, 0) if quantity.by_age else 1


Exposure = Annotated[Numbers | str, PlainValidator(_exposure)]
_RelativeRisk = Annotated[
    Numbers, PlainValidator(lambda raw: _numbers(raw, RELATIVE_RISK, RELATIVE_RISK, 1))
]
_Level = Annotated[Quantity, reader(LEVEL)]


class Risk(Section):
    description: str | None = None
    exposure: Exposure
    relative_risk: dict[str, _RelativeRisk] = Field(min_length=1)
    target: Exposure | None = None
    ages: Bands = Field(default_factory=lambda: [ALL_AGES])
    # The rest are for a relative risk that rises with the level of exposure.
    per: Annotated[Quantity, reader(_STEP, by=())] | None = None
    threshold: _Level = default(LEVEL, 0)
    shape: Literal["log_linear", "linear"] = "log_linear"
    exposure_sd: Factor | None = None
    levels: dict[str, _Level] = Field(default_factory=dict)

    @property
    def has_levels(self) -> bool:
        return isinstance(next(iter(self.relative_risk.values())), Quantity)

    def quantities_used(self) -> list[Quantity]:
        return [each for each in self.quantities() if self.has_levels or each is not self.threshold]

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        for cause, own in self.relative_risk.items():
            if isinstance(own, Quantity) != self.has_levels:
                message = "is not given as the first cause's is"
                raise KeyedError(
                    f"relative_risk.{cause}", message, "Give all by category, or none."
                )
        if self.has_levels and self.per is None:
            raise LabelError(
                "has one relative risk for a cause, and does not say for what",
                "Give one for each category, as in { smoker = 9 }; or add per = 10 if it is for"
                " each 10 units of exposure.",
            )
        of_levels = {"per", "threshold", "shape", "exposure_sd", "levels"} & self.model_fields_set
        if of_levels and not self.has_levels:
            raise KeyedError(
                min(of_levels), "has no meaning beside relative risks by category", "Remove it."
            )
        for key in ("exposure", "target"):
            try:
                self.check_fits(getattr(self, key), is_now=key == "exposure")
            except KeyedError:
                raise
            except LabelError as error:
                raise KeyedError(key, error.message, error.remedy) from None
        return self

    def check_fits(self, exposure: Numbers | str | None, is_now: bool = False) -> None:
        """A table's is checked once it has been read."""
        if isinstance(exposure, Quantity) and (self.levels or not self.has_levels):
            raise LabelError(
                "is one number, but the risk has categories",
                "Give each one's share, as in { no = 0.7, yes = 0.3 }.",
            )
        if not isinstance(exposure, dict):
            return
        if self.has_levels:
            if lacking := [name for name in exposure if name not in self.levels]:
                remedy = (
                    f"Add levels = {{ {lacking[0]} = 55 }} to the risk, with each category's level."
                )
                raise LabelError(f"has no level for {listed(lacking)}", remedy)
            if self.exposure_sd:
                raise KeyedError(
                    "exposure_sd", "is for one level, and not for categories", "Remove it."
                )
            return
        for cause, own in self.relative_risk.items() if is_now else ():
            assert isinstance(own, dict)
            for name in own.keys() - exposure.keys():
                remedy = (
                    f"{did_you_mean(name, exposure)}Its categories are {listed(list(exposure))}."
                )
                raise KeyedError(
                    f"relative_risk.{cause}.{name}", "is not a category of the exposure", remedy
                )
        if isinstance(self.exposure, dict):
            for name in exposure.keys() - self.exposure.keys():
                remedy = f"{did_you_mean(name, self.exposure)}Use {listed(list(self.exposure))}."
                raise LabelError(f'has "{name}", which is not a category of the risk', remedy)
