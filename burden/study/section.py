"""What every table of study.toml has in common."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator

from burden.core.ages import Band
from burden.core.countries import parse_country
from burden.core.errors import LabelError
from burden.core.periods import Period, parse_period
from burden.study.quantities import Kind, Quantity, constant
from burden.study.quantity_fields import check_apart, read_band


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", arbitrary_types_allowed=True, allow_inf_nan=False, defer_build=True
    )

    def quantities(self) -> Iterator[Quantity]:
        """Every number in this table and below it that can vary."""
        return _quantities_in(vars(self))

    def leaves(self) -> Iterator[tuple[str, object]]:
        """Every value in this table and below it, by dotted key."""
        return _walk(self, ())

    def name_quantities(self) -> None:
        for key, leaf in self.leaves():
            if isinstance(leaf, Quantity):
                leaf.key = key
                for sex, own in leaf.sexes.items():
                    own.key = f"{key}.{sex}"


def _quantities_in(table: dict[Any, object]) -> Iterator[Quantity]:
    """Every place asks this of every strategy, so it spells no keys."""
    for child in table.values():
        if type(child) is Quantity:
            yield child
        elif isinstance(child, dict):
            yield from _quantities_in(child)
        elif Section in type(child).__mro__:
            yield from _quantities_in(vars(child))


def _walk(node: object, path: tuple[str, ...]) -> Iterator[tuple[str, object]]:
    if isinstance(node, Section | dict):
        for name, child in node.items() if isinstance(node, dict) else node:
            yield from _walk(child, (*path, str(name)))
    else:
        yield ".".join(path), node


def default(kind: Kind, value: float) -> Any:
    return Field(default_factory=lambda: constant(kind, value))


def _as_list(raw: object) -> list[Any]:
    return raw if isinstance(raw, list) else [raw]


def _bands(raw: object) -> list[Band]:
    bands = sorted(read_band(label) for label in _as_list(raw))
    if not bands:
        raise LabelError("names no ages", 'Write a band or a list of bands, as in "60+".')
    check_apart(bands)
    return bands


def _quoting(parse: Any) -> PlainValidator:
    def read(raw: object) -> Any:
        try:
            return parse(str(raw))
        except LabelError as error:
            raise LabelError(f'"{raw}" {error.message}', error.remedy) from None

    return PlainValidator(read)


OneOrMore = BeforeValidator(_as_list)
Names = Annotated[list[str], OneOrMore]
Bands = Annotated[list[Band], PlainValidator(_bands)]
When = Annotated[Period, _quoting(parse_period)]
Country = Annotated[str, _quoting(parse_country)]
