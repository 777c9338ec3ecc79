"""A share that changes with time: ages at disease or at a dose, and how protection wanes."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import PlainValidator, WrapValidator, model_validator

from burden.core.errors import LabelError
from burden.study.explain import KeyedError
from burden.study.quantities import DURATION, PROPORTION, Kind, Quantity
from burden.study.quantity_fields import read_plain, reader
from burden.study.section import Section

_LEAST_YEARS = 1e-4
SPAN = Kind(
    "duration", DURATION.read, "lognormal", _LEAST_YEARS, 130, "Use 1 hour to 130 years.", (1,)
)
SHAPE = Kind("shape", PROPORTION.read, "lognormal", 0.01, 100, "Use 0.01 to 100.")
Points = tuple[tuple[float, float], ...]


def _points(raw: object) -> Points:
    if not isinstance(raw, dict) or not raw:
        raise LabelError("is not a table of times", 'Write { "6 months" = 0.3, "1 year" = 0.7 }.')
    points = sorted((read_plain(at, DURATION), read_plain(v, PROPORTION)) for at, v in raw.items())
    if len(dict(points)) < len(points):
        raise LabelError("gives one time twice", "Give each once.")
    return tuple(points)


class Curve(Section):
    """Either `points`, or a `curve` with its `median` or `mean` and its `shape`."""

    points: Annotated[Points, PlainValidator(_points)] | None = None
    curve: Literal["exponential", "gamma", "log_logistic"] | None = None
    median: Annotated[Quantity, reader(SPAN, by=("sex",))] | None = None
    mean: Annotated[Quantity, reader(SPAN, by=("sex",))] | None = None
    shape: Annotated[Quantity, reader(SHAPE, by=("sex",))] | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        given = self.model_fields_set & Curve.model_fields.keys()
        forms = {
            None: [{"points"}],
            "exponential": [{"curve", "median"}, {"curve", "mean"}],
            "gamma": [{"curve", "median", "shape"}, {"curve", "mean", "shape"}],
            "log_logistic": [{"curve", "median", "shape"}],
        }[self.curve]
        if given not in forms:
            wanted = ", or ".join(" and ".join(sorted(form - {"curve"})) for form in forms)
            raise LabelError(
                f"needs {wanted}" + (", or a curve" if self.curve is None else ", and no more"),
                'Write as in { curve = "log_logistic", median = "36 weeks", shape = 2.6 }.',
            )
        return self


class Timing(Curve):
    """The share of events that have happened by each time. It is the same in every draw."""

    @model_validator(mode="after")
    def _is_fixed_and_rises(self) -> Self:
        for key, each in self.leaves():
            if isinstance(each, Quantity):
                if each.has_range or each.formula or each.sexes:
                    raise KeyedError(key, "takes a plain number", "Try others in a variant.")
                each.is_fixed = True
        shares = [share for _, share in self.points or [(0, 1)]]
        if shares != sorted(shares) or shares[-1] != 1:
            raise KeyedError("points", "do not rise to 1", "Give the share reached by each time.")
        return self


class Waning(Curve):
    """The share of protection that is left at each time after a dose."""

    measured_at: Annotated[Quantity, reader(DURATION, by=("sex",))] | None = None

    @model_validator(mode="after")
    def _falls(self) -> Self:
        if any(later > earlier for (_, earlier), (_, later) in pairwise(self.points or ())):
            raise KeyedError("points", "rise", "Give the share of protection left at each time.")
        return self


# One time for everyone is a curve that steps from 0 to 1.
TimeOrTiming = Annotated[
    Timing,
    WrapValidator(
        lambda raw, read: (
            read(raw)
            if isinstance(raw, dict)
            else Timing.model_construct(points=((at := read_plain(raw, DURATION), 0.0), (at, 1.0)))
        )
    ),
]
