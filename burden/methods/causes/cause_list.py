"""A hierarchy of causes, and the leaf that each code belongs to."""

import re
from collections.abc import Iterable
from functools import cached_property

import polars as pl

from burden.core.gbd_causes import find_gbd_cause, gbd_ancestors
from burden.core.icd import codes_in, is_category
from burden.core.icd10 import EVERY_CODE as EVERY_ICD10_CODE
from burden.core.text import plain, slug
from burden.core.vocabulary import ALL_CAUSES
from burden.core.words import by_slug, meaning_of, phrases_in

_NEARLY_ALL = 0.98
_REMAINDER = re.compile(r"(all)?(others?|remaining|unknown|unspecified|illdefined)(causes?)?")
# By its first word, for a name that is newer than our table of GBD's causes.
_GBD_KINDS = {"total": "group", "other": "residual"}


def gbd_nesting(names: Iterable[str]) -> list[tuple[str, str]]:
    """Each pair of these names in which, by GBD's hierarchy, the first holds the second."""
    known = {name: cause for name in names if (cause := find_gbd_cause(name))}
    spellings: dict[str, list[str]] = {}
    for name, cause in known.items():
        spellings.setdefault(cause.name, []).append(name)
    return [
        (outer, name)
        for name, cause in known.items()
        for ancestor in gbd_ancestors(cause)
        if ancestor.kind in ("cause", "residual")
        for outer in spellings.get(ancestor.name, [])
    ]


def _kind_by_words(name: str) -> str:
    if _REMAINDER.fullmatch(slug(name)):
        return "residual"
    if any(meaning for _, meaning in phrases_in(name, by_slug("vague_cause"))):
        return "ill_defined"
    # After any number in a list, and a word such as "all" or "les".
    opening = re.sub(r"^[\d\W]*(?:(?:all|l[aeo]s) )?", "", plain(name)).partition(" ")[0]
    return "residual" if meaning_of(opening) == "other" else "cause"


class CauseList:
    """Rows have cause, parent, kind, icd10, icd11 and list_101. A group has no codes of its own."""

    def __init__(self, rows: pl.DataFrame) -> None:
        self.rows = rows
        self.kinds: dict[str, str] = dict(rows.select("cause", "kind").iter_rows())
        self._parents: dict[str, str | None] = dict(rows.select("cause", "parent").iter_rows())
        self._leaves: dict[str, int] = {
            cause: (codes_in(older or "") or 0) | (codes_in(newer or "") or 0)
            for cause, older, newer in rows.select("cause", "icd10", "icd11").iter_rows()
            if older or newer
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

    def kind_of(self, name: str, is_from_gbd: bool = False) -> str:
        """Free text is a cause in its own right, unless it names a known group or remainder."""
        if name == ALL_CAUSES:
            return "total"
        if self.is_code(name):
            # The chapter of symptoms keeps its codes as its name only beside a cause that it holds.
            is_vague = self.kinds.get(self.cause_of(name) or "") == "ill_defined"
            if not self.cause_of(name) or (is_vague and not is_category(codes_in(name) or 0)):
                return "group"
        own, theirs = self.kinds.get(self._names.get(plain(name), "")), find_gbd_cause(name)
        # Transport injuries are one cause of ours, and a group of GBD's.
        if theirs and (is_from_gbd or not own):
            return theirs.kind
        if is_from_gbd and not own and (first := plain(name).partition(" ")[0]) in _GBD_KINDS:
            return _GBD_KINDS[first]
        return own or _kind_by_words(name)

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
        most = max(shares, key=lambda cause: shares[cause], default=None)
        # The chapter of symptoms is ill-defined, though it holds cot deaths too.
        if (
            most
            and self.kinds[most] == "ill_defined"
            and shares[most] >= _NEARLY_ALL * codes.bit_count()
        ):
            return most
        # A category that the list splits, given without its fourth character, goes with most of it.
        return most if len(shares) == 1 or is_category(codes) else None

    def codes_of(self, label: str) -> int:
        """For a code of another classification, the ICD-10 codes of its cause."""
        return codes_in(label) or self._leaves.get(self.cause_of(label) or "", 0) & EVERY_ICD10_CODE

    def leaf_of(self, label: str, named: Iterable[str]) -> str | None:
        """A code that the study itself speaks of is a cause of its own, with the codes in it."""
        cause, codes = self.cause_of(label), codes_in(label)
        for name in named if cause else ():
            own = (codes_in(name) or 0) if self.cause_of(name) else 0
            if plain(name) == plain(label) or (codes and codes & own == codes):
                return name
        return cause

    def ancestors(self, cause: str) -> list[str]:
        parent = self._parents.get(cause)
        return [parent, *self.ancestors(parent)] if parent else []

    def holders(self, name: str) -> set[str]:
        """The plain names of the groups that a cause is in, by this list and by GBD's."""
        theirs = find_gbd_cause(name)
        own = self.ancestors(self._names.get(plain(name), ""))
        found = {
            plain(each)
            for each in (*own, *(up.name for up in (gbd_ancestors(theirs) if theirs else ())))
        }
        return found | {
            spelling for spelling, cause in self._names.items() if plain(cause) in found
        }
