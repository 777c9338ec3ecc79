"""The total under a top ten is of those ten, and not of all deaths."""

import re

import polars as pl

from burden.core.text import plain
from burden.core.vocabulary import ALL_CAUSES
from burden.core.words import meaning_of, split_words
from burden.ingest.understanding.entry import toml_line
from burden.ingest.understanding.roles import Roles

_LEADING = re.compile(r"(?<![^\W_])(?:top|leading|main|major|principa\w+|primeras)(?![^\W\d_])")


def doubt_total_of_leading_causes(roles: Roles) -> None:
    """Unless it has a row for the rest, or its total is more than its rows."""
    at, entry = roles.fields.get("cause"), roles.entry
    title = next((text for text in roles.title_texts() if _LEADING.search(plain(text))), None)
    if at is None or not title or not roles.counts.labels:
        return
    labels, name = roles.outline.labels[at], roles.name(at)
    totals = [label for label in labels if meaning_of(label) == "total"]
    has_rest = any(meaning_of(word) == "other" for label in labels for word in split_words(label))
    is_settled = name in entry.get("drop") or "cause" in roles.given.settings.get("values", {})
    if not totals or has_rest or is_settled:
        return
    digits = pl.col(str(next(iter(roles.counts.labels)))).str.replace_all(r"\D", "")
    count, is_total = digits.cast(pl.Float64, strict=False), pl.col(str(at)).is_in(totals)
    is_their_sum = count.filter(is_total).sum() == count.filter(~is_total).sum()
    if roles.outline.body.select(is_their_sum).item():
        entry.ask(
            f'It says "{title[:60]}". Is "{totals[0]}" only of those, to be dropped?',
            "--set",
            [
                toml_line(["drop", name], totals),
                toml_line(["values", "cause", totals[0]], ALL_CAUSES),
            ],
        )
