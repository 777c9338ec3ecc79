"""Numbers as people write them: decimal commas, grouped digits, other scripts, and blanks."""

import re
from collections.abc import Callable

import polars as pl

from burden.core.errors import LabelError, Problem, setting
from burden.core.text import plain
from burden.ingest.journal import Journal

MISSING = re.compile(
    r"|n/?\.?a\.?|#n/a|nan|null|none|\.{1,3}|…|:( ?[a-z]{1,3})?|-+|x|\*+|\?|[<≤]=? ?\d+|\[[cxzu]\]"
    r"|suppressed|missing|unknown|not available|not applicable|insufficient data"
    r"|n/?\.?d\.?|s/d|k\. ?a\.|no data|confidential"
)
_SPACED_GROUPS = re.compile(r"-?\d{1,3}(?:[ '’]\d{2,3})*[ '’]\d{3}(?:[.,]\d+)?")
# A note's mark. A letter or a star may be a flag with a meaning, so those are asked about.
_MARKED = re.compile(r"(?<=\d)(?:\s*[(\[]\d\d?[)\]]|[¹²³])+\s*$")
EITHER_WAY = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    """Groups of three, or the Indian twos before a last three."""
    point, mark = re.escape(decimal), re.escape(group)
    whole = rf"\d+|[1-9]\d{{0,2}}(?:{mark}\d{{3}})+|[1-9]\d?(?:{mark}\d\d)+{mark}\d{{3}}"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:{point}\d*)?|{point}\d+)(?:e[-+]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def _bare(text: str) -> str:
    text = plain(_MARKED.sub("", text)).removeprefix("'")
    return re.sub("[ '’]", "", text) if _SPACED_GROUPS.fullmatch(text) else text


class NumberReader:
    """Reads one sheet's numbers. Any number that proves the decimal mark settles it for all."""

    def __init__(self, decimal: str | None, point_is_decimal: bool) -> None:
        self.decimal = decimal
        self.point_is_decimal = point_is_decimal
        self.has_marks = False

    def read(
        self, texts: pl.Series, journal: Journal, locate: Callable[[int, LabelError], Problem]
    ) -> pl.Series:
        """`locate` makes the problem for a position in `texts`. A faulty number becomes null."""
        if self.decimal and not self.has_marks:
            self.has_marks = bool(texts.str.contains("[.,]").any())
        numbers = texts.cast(pl.Float64, strict=False)
        is_plain = numbers.null_count() == texts.null_count() and numbers.is_finite().all()
        if is_plain and (self.decimal or ("." if self.point_is_decimal else None)) == ".":
            return numbers
        spellings = {text: _bare(text) for text in texts.drop_nulls().unique(maintain_order=True)}
        self.decimal = self.decimal or proven_mark(list(spellings.values()))
        has_comma = any(EITHER_WAY.fullmatch(text) and "," in text for text in spellings.values())
        values: dict[str, float | None] = {}
        faults: dict[str, LabelError] = {}
        for text, bare in spellings.items():
            try:
                values[text] = self._number(bare, has_comma)
            except LabelError as error:
                faults[text] = error
        faulty = (
            texts.to_frame("text").with_row_index("row").filter(pl.col("text").is_in(list(faults)))
        )
        journal.reject(faulty, lambda row: locate(row["row"], faults[row["text"]]), "text")
        return texts.replace_strict(values, default=None, return_dtype=pl.Float64).cast(pl.Float64)

    def _number(self, text: str, has_comma: bool) -> float | None:
        if MISSING.fullmatch(text):
            return None
        is_doubtful = "," in text or has_comma or not self.point_is_decimal
        if self.decimal is None and EITHER_WAY.fullmatch(text) and is_doubtful:
            raise LabelError(
                "is ambiguous: its mark could separate thousands or decimals",
                f"In a [[sources]] entry, set {setting('decimal', '.')} or"
                f" {setting('decimal', ',')}.",
            )
        decimal = self.decimal or "."
        if not _PATTERNS[decimal].fullmatch(text):
            if any(pattern.fullmatch(text) for pattern in _PATTERNS.values()):
                raise LabelError(
                    f'does not fit the decimal mark "{decimal}" of this file',
                    "Write all its numbers in one way.",
                )
            # A word or a sign may stand for none, but not a figure or a spreadsheet's error.
            keys = ["missing", *["zero"] * (not re.search(r"\d|^#|^-?inf", text))]
            lines = " or ".join(setting(key, [text]) for key in keys)
            raise LabelError(
                "is not a number", f"Correct it or, in a [[sources]] entry, set {lines}."
            )
        number = float(text.replace("," if decimal == "." else ".", "").replace(",", "."))
        if abs(number) == float("inf"):
            raise LabelError("is too large to be a count", "Correct it.")
        return number


def proven_mark(texts: list[str]) -> str | None:
    votes = dict.fromkeys(_PATTERNS, 0)
    for text in texts:
        if "," in text or "." in text:
            fitting = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text)]
            if len(fitting) == 1:
                votes[fitting[0]] += 1
    return max(votes, key=lambda mark: votes[mark]) if any(votes.values()) else None
