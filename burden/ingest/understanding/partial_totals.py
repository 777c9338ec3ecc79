"""The total under a top ten, or under the sites of cancer, is of those and not of all deaths."""

import re
from functools import reduce
from operator import or_

import polars as pl

from burden.core.icd10 import code_at, codes_named
from burden.core.text import plain
from burden.core.vocabulary import ALL_CAUSES
from burden.core.words import meaning_of, split_words
from burden.ingest.understanding.entry import toml_line
from burden.ingest.understanding.kinds import particular
from burden.ingest.understanding.roles import Roles

_LEADING = re.compile(r"(?<![^\W_])(?:top|leading|main|major|principa\w+|primeras)(?![^\W\d_])")
# Every population's deaths have codes of cancer, of the circulation and of breathing.
_LETTERS_OF_ALL = {"C", "I", "J"}


def doubt_total_of_some_causes(roles: Roles) -> None:
    at, entry = roles.fields.get("cause"), roles.entry
    across = [own["cause"] for own in roles.counts.labels.values() if "cause" in own]
    labels = list(dict.fromkeys(across if at is None else roles.outline.labels[at]))
    totals = [label for label in labels if meaning_of(label) == "total"]
    is_settled = "cause" in roles.given.settings.get("values", {})
    is_settled |= at is not None and roles.name(at) in {*entry.get("drop"), *entry.get("keep")}
    if not totals or not roles.counts.labels or is_settled or "deaths" not in roles.measures():
        return
    titles, causes = roles.titles(), [label for label in labels if particular([label])]
    named = titles.cause() or titles.narrowing("cause") or titles.selection("cause")
    leading = next((text for text in titles.texts if _LEADING.search(plain(text))), None)
    has_rest = any(meaning_of(word) == "other" for label in causes for word in split_words(label))
    if named:
        sign = f'It says "{named[1][:60]}".'
    elif _are_of_few_chapters(causes):
        sign = "Its causes are of only a part of the ICD."
    elif leading and not has_rest:
        sign = f'It says "{leading[:60]}".'
    else:
        return
    if not _is_their_sum(roles, at, totals):
        return
    if at is None:
        own = [each for each, label in roles.counts.labels.items() if label["cause"] in totals]
        without = toml_line(["ignore"], list(map(roles.name, own)))
    else:
        without = toml_line(["drop", roles.name(at)], totals)
    names = [named[0].capitalize()] if named else []
    renamed = [toml_line(["values", "cause", totals[0]], each) for each in (*names, ALL_CAUSES)]
    entry.ask(
        f'{sign} Is "{totals[0]}" only of those, to be dropped?', "--set", [without, *renamed]
    )


def _are_of_few_chapters(causes: list[str]) -> bool:
    codes = [codes_named(label) or 0 for label in causes]
    every = reduce(or_, codes, 0)
    letters = {code_at(bit)[0] for bit in range(0, every.bit_length(), 10) if every >> bit & 1023}
    return bool(codes) and all(codes) and len(letters & _LETTERS_OF_ALL) < 2


def _is_their_sum(roles: Roles, at: int | None, totals: list[str]) -> bool:
    """A total that is more than its rows may well be of all deaths."""

    def count(column: int) -> pl.Expr:
        return pl.col(str(column)).str.replace_all(r"\D", "").cast(pl.Float64, strict=False)

    counted = roles.counts.labels
    if at is None:
        total, parts = (
            pl.sum_horizontal(
                count(each).sum() for each in counted if (counted[each]["cause"] in totals) == is_it
            )
            for is_it in (True, False)
        )
    else:
        first, is_total = count(next(iter(counted))), pl.col(str(at)).is_in(totals)
        total, parts = first.filter(is_total).sum(), first.filter(~is_total).sum()
    return bool(roles.outline.body.select(total <= parts).item())
