"""A hierarchy of causes, and the leaf that each code belongs to."""

import re
from collections.abc import Iterable
from functools import cached_property

import polars as pl

from burden.core.icd10 import RESIDUAL_MARK, codes_in
from burden.core.text import plain
from burden.core.vocabulary import ALL_CAUSES


class CauseList:
    """Rows have cause, parent, kind, icd10 and list_101. A group has no ICD-10 codes of its own."""

    def __init__(self, rows: pl.DataFrame, other_groups: Iterable[str]) -> None:
        self._other_groups = set(map(plain, other_groups))
        self.rows = rows
        self.kinds: dict[str, str] = dict(rows.select("cause", "kind").iter_rows())
        self._parents: dict[str, str | None] = dict(rows.select("cause", "parent").iter_rows())
        self._leaves: dict[str, int] = {
            cause: codes_in(codes) or 0
            for cause, codes in rows.select("cause", "icd10").drop_nulls().iter_rows()
        }
        self._condensed: dict[str, str] = {
            code: cause
            for cause, codes in rows.select("cause", "list_101").drop_nulls().iter_rows()
            for code in codes.split()
        }

    @cached_property
    def _names(self) -> dict[str, str]:
        """By our own names and by GBD's."""
        others = self.rows.select("gbd_name", "cause").drop_nulls().rows()
        return {
            plain(name): cause
            for name, cause in [*others, *zip(self.kinds, self.kinds, strict=True)]
        }

    def kind_of(self, name: str) -> str:
        """Free text is a cause in its own right, unless it names a known group."""
        if name == ALL_CAUSES:
            return "total"
        if plain(name) in self._other_groups or (self.is_code(name) and not self.cause_of(name)):
            return "group"
        return self.kinds.get(self._names.get(plain(name), ""), "cause")

    def is_code(self, label: str) -> bool:
        return label in self._condensed or codes_in(label) is not None

    def cause_of(self, label: str) -> str | None:
        """A leaf, or a group for a chapter of list 101. None if the code spans several leaves."""
        if label in self._condensed:
            return self._condensed[label]
        codes = codes_in(label) or 0
        shares = {
            cause: (own & codes).bit_count() for cause, own in self._leaves.items() if own & codes
        }
        # A category that the list splits, given without its fourth character, goes with most of it.
        if len(shares) == 1 or (shares and codes.bit_count() <= 10):
            return max(shares, key=lambda cause: shares[cause])
        return None

    def ancestors(self, cause: str) -> list[str]:
        parent = self._parents.get(cause)
        return [parent, *self.ancestors(parent)] if parent else []


def repeated_codes(labels: Iterable[str]) -> list[str]:
    """The labels that lie within another: C34.1 beside C34, or C341 beside C34.1."""
    coded = [(codes, label) for label in labels if (codes := codes_in(label))]
    repeated, covered = [], 0
    for codes, label in sorted(coded, key=lambda pair: (-pair[0].bit_count(), pair[1])):
        if codes & covered == codes:
            repeated.append(label)
        # Neither a residual nor a five-character code stands for all that its bits do.
        if not re.search(rf"{re.escape(RESIDUAL_MARK)}$|\d\d\.?\d\w+$|[xX]$", label):
            covered |= codes
    return repeated
