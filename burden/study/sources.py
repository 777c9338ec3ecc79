"""A [[sources]] entry: how to read files that do not explain themselves."""

import codecs
import re
from datetime import date
from typing import Annotated, Literal, Self, get_args
from urllib.parse import unquote

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    PrivateAttr,
    model_validator,
)

from burden.core.errors import LabelError, did_you_mean
from burden.core.periods import DateOrder, Dating
from burden.core.vocabulary import MEASURES, STUDY_FILE
from burden.study.section import Bands, OneOrMore, Section

LABEL_FIELDS = ("country", "location", "period", "sex", "age", "cause", "measure")
COLUMN_FIELDS = (
    *LABEL_FIELDS,
    "year",
    "quarter",
    "month",
    "week",
    "day",
    "value",
    "mean_age",
    "as_of",
    "age_width",
    "age_unit",
    *MEASURES,
)


def _among(fields: tuple[str, ...]) -> AfterValidator:
    def check(table: dict[str, object]) -> dict[str, object]:
        if "year" in table and "year" not in fields:
            table["period"] = table.pop("year")
        for key in table.keys() - fields:
            raise LabelError(
                f'has the unknown key "{key}"',
                f"{did_you_mean(key, fields)}Keys here are: {', '.join(fields)}.",
            )
        return table

    return AfterValidator(check)


def _known_encoding(name: str) -> str:
    try:
        b"a".decode(name, "ignore")
    except LookupError:
        raise LabelError(f'"{name}" is not an encoding', 'Use a name such as "cp1250".') from None
    return codecs.lookup(name).name


Across = Literal[
    "period", "week", "month", "age", "sex", "cause", "country", "location", "measure", "as_of"
]


def _across(raw: object) -> str | dict[int, str]:
    """A field, a pattern with fields in braces, or one of these for each of several rows."""
    if isinstance(raw, dict) and raw and all(str(row).isdecimal() for row in raw):
        return {int(row): str(_across(str(each))) for row, each in raw.items()}
    text = re.sub(r"^year$|(?<=\{)year(?=\})", "period", str(raw))
    names = re.findall(r"\{(\w*)\}", text) or [text]
    if (
        not isinstance(raw, str)
        or set(names) - set(get_args(Across))
        or len(set(names)) < len(names)
    ):
        raise LabelError(
            "does not say what the headers are",
            f'Use one of {", ".join(get_args(Across))}; a pattern, as in "{{sex}}_{{age}}"; or one'
            ' for each row, as in { 5 = "sex", 6 = "age" }.',
        )
    return text


def _day_of_year(text: str) -> str:
    try:
        return date.fromisoformat(f"2001-{text}").isoformat()[5:]
    except ValueError:
        raise LabelError(f'"{text}" is not a month and day', 'Write it as in "12-31".') from None


# Years and codes are naturally written without quotes.
Text = Annotated[
    str, BeforeValidator(lambda raw: raw if isinstance(raw, dict | list) else str(raw))
]
Labels = Annotated[dict[str, Text], _among((*LABEL_FIELDS, "as_of"))]
Texts = Annotated[list[Text], OneOrMore]
Filter = dict[str, Texts]


class Source(Section):
    file: str = "*"
    url: str | None = None
    timeout_seconds: float = Field(default=60, gt=0, le=3600)
    retries: int = Field(default=3, ge=0, le=6)
    max_megabytes: float = Field(default=2000, gt=0)
    sheet: str | None = None
    skip: bool = False
    priority: int = 0
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    delimiter: str | None = Field(default=None, min_length=1, max_length=1, pattern=r'^[^"\r\n]$')
    decimal: Literal[".", ","] | None = None
    date_order: DateOrder | None = None
    calendar: Literal["iso", "mmwr"] = "iso"
    header_row: int | None = Field(default=None, ge=0)
    fill_down: bool = False
    columns: Annotated[dict[str, Text], _among(COLUMN_FIELDS)] = Field(default_factory=dict)
    across: Annotated[Across | str | dict[int, str], PlainValidator(_across)] | None = None
    first_row: int | None = Field(default=None, ge=1)
    last_row: int | None = Field(default=None, ge=1)
    season_starts: int | None = Field(default=None, ge=1, le=53)
    value_columns: dict[str, Labels] = Field(default_factory=dict)
    constants: Labels = Field(default_factory=dict)
    values: Annotated[dict[str, dict[str, Text]], _among((*LABEL_FIELDS, "age_unit"))] = Field(
        default_factory=dict
    )
    keep: Filter = Field(default_factory=dict)
    drop: Filter = Field(default_factory=dict)
    unknown_countries: Literal["error", "set_aside"] = "error"
    scale: float = Field(default=1, gt=0)
    population_scale: float | None = Field(default=None, gt=0)
    rate_per: float | None = Field(default=None, gt=0)
    cumulative: bool = False
    line_list: bool = False
    add_up: bool = False
    sum_to: Literal["week", "month", "year"] | None = None
    age_bands: Bands | None = None
    dates: Dating | None = None
    ages: Literal["single_years", "band_starts", "end_excluded"] | None = None
    missing: Texts = Field(default_factory=list)
    zero: Texts = Field(default_factory=list)
    corrections: bool = False
    parts: Texts = Field(default_factory=list)
    ignore: Texts = Field(default_factory=list)
    counted_on: Annotated[str, AfterValidator(_day_of_year)] | None = None
    # A copy shares the set, so it also holds what was heeded under a layout's own options.
    _heeded: set[str] = PrivateAttr(default_factory=set)

    def heed(self, *keys: str) -> None:
        """Whatever acts on a key says so here. A key that nothing heeds is reported."""
        self._heeded.update(keys)

    def has_heeded(self, key: str) -> bool:
        return key in self._heeded

    def is_part(self, label: str) -> bool:
        """Whether the entry says that a label which may look like a total is none."""
        self.heed(*["parts"] * (label in self.parts))
        return label in self.parts

    def unheeded(self) -> list[str]:
        of_download = {"url", "timeout_seconds", "retries", "max_megabytes"} if self.url else set()
        return [
            key
            for key, value in self
            if key not in {"file", *self._heeded, *of_download}
            and value != Source.model_fields[key].get_default(call_default_factory=True)
        ]

    @property
    def has_mapping(self) -> bool:
        """Whether the entry says what the columns are, so that no layout need be recognised."""
        return bool(self.columns or self.across or self.value_columns or self.line_list)

    @model_validator(mode="after")
    def _names_its_download(self) -> Self:
        if self.url is None:
            return self
        if not re.match(r"(?i)https?://[^/\s]", self.url):
            raise LabelError(
                "has a url that does not start with http:// or https://",
                "Put a local file in the folder instead.",
            )
        if "file" not in self.model_fields_set:
            self.file = unquote(
                re.split(r"[?#]", self.url)[0]
                .partition("//")[2]
                .partition("/")[2]
                .rpartition("/")[2]
            )
        if (
            not re.fullmatch(r"[^./\\:*?\[~][^/\\:*?\[]*", self.file)
            or not self.file.isprintable()
            or self.file.casefold() == STUDY_FILE
        ):
            raise LabelError(
                "has a url, so needs a plain name to save it under",
                'Add, say, file = "deaths.csv".',
            )
        return self

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if sum([self.cumulative, self.line_list, self.rate_per is not None]) > 1:
            raise LabelError("mixes cumulative, line_list and rate_per", "Keep only one of them.")
        if self.rate_per and self.sum_to:
            raise LabelError("has both rate_per and sum_to", "Rates cannot be summed: remove one.")
        if self.age_bands and not self.line_list:
            raise LabelError("has age_bands but is not a line list", "Add line_list = true.")
        if both := sorted({*self.missing} & {*self.zero}):
            raise LabelError(f'has "{both[0]}" as both missing and zero', "Keep one of them.")
        if twice := sorted(self.constants.keys() & self.columns.keys()):
            raise LabelError(f"has {twice[0]} in both columns and constants", "Keep one of them.")
        return self
