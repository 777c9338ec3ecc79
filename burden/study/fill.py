"""The [causes] and [fill] tables: how raw counts are grouped, and how their gaps are filled."""

from itertools import pairwise
from typing import Annotated, Literal

from pydantic import Field, PlainValidator, TypeAdapter

from burden.core.errors import LabelError
from burden.study.quantities import PROPORTION
from burden.study.quantity_fields import read_plain
from burden.study.section import Country, Section

OWN_CAUSE_LIST, NO_CAUSE_LIST = "default", "none"
PRO_RATA = "pro_rata"
_LONGEST_FOLLOW_UP_YEARS = 50


def _rules(raw: object) -> bool | str:
    if (isinstance(raw, str) and "." in raw) or raw == PRO_RATA:
        return str(raw)
    try:
        return TypeAdapter(bool).validate_python(raw)
    except ValueError:
        remedy = f'Write true, false, "{PRO_RATA}" or the name of a file of rules.'
        raise LabelError(f"{raw!r} is not allowed", remedy) from None


class Causes(Section):
    list: str = OWN_CAUSE_LIST
    redistribute: Annotated[bool | str, PlainValidator(_rules)] = True


class Projection(Section):
    to: int = Field(ge=1700, le=2200)
    years: int = Field(default=15, ge=1)
    significance: float = Field(default=0.05, gt=0, le=1)
    steepest_per_year: float = Field(default=0.1, gt=0)


def _survival(raw: object) -> dict[int, float]:
    remedy = "Give the share alive by years since diagnosis, as in { 1 = 0.28, 5 = 0.07 }."
    if not isinstance(raw, dict) or not raw or not all(str(year).isdecimal() for year in raw):
        raise LabelError("is not a table of years", remedy)
    alive = {int(year): read_plain(share, PROPORTION) for year, share in raw.items()}
    alive = dict(sorted(alive.items()))
    if not 1 <= min(alive) <= max(alive) <= _LONGEST_FOLLOW_UP_YEARS:
        raise LabelError(f"has a year outside 1 to {_LONGEST_FOLLOW_UP_YEARS}", remedy)
    if any(later > earlier for earlier, later in pairwise(alive.values())):
        raise LabelError("rises from one year to a later one", remedy)
    return alive


class Fill(Section):
    projection: Projection | None = None
    age_pattern: Country | None = None
    interpolate_population: bool = False
    survival: dict[
        Literal["female", "male", "both"], Annotated[dict[int, float], PlainValidator(_survival)]
    ] = Field(default_factory=dict)
