"""The words that people write in labels, headers and titles: warehouse/reference/words.csv.

A word holds within its `field`. One without a field holds in every column of labels. The field
"header" has the plain table's own headers, and "hint" what else may show what a column is.
"""

import re
from functools import cache

from burden.core.resources import reference_rows
from burden.core.text import slug, without_note_mark

_LONGEST_PHRASE = 5
# Not \W, which takes Bengali vowel signs for punctuation.
_BETWEEN_WORDS = re.compile(
    r"[\s!-/:-@\[-`{-~\u2010-\u2027،؛\uff08\uff09]+|(?<=[a-z])(?=[A-Z\d])|(?<=\d)(?=[A-Za-z])"
    r"|(?<=[A-Z])(?=[A-Z][a-z]{2})"
)


@cache
def words_of(*fields: str) -> dict[str, str]:
    """The meaning of each word as it is written, in the file's order."""
    return {
        word: row["meaning"]
        for row in reference_rows("words.csv")
        if row["field"] in fields
        for word in row["words"].split("|")
    }


@cache
def by_slug(*fields: str) -> dict[str, str]:
    """Where two words are alike but for their accents, the first has it."""
    meanings: dict[str, str] = {}
    for word, meaning in words_of(*fields).items():
        meanings.setdefault(slug(word), meaning)
    return meanings


@cache
def languages() -> list[str]:
    return list(dict.fromkeys(row["language"] for row in reference_rows("words.csv")))


def words_for(meaning: str, field: str = "") -> list[str]:
    """In lower case, for matching a whole column at once."""
    return [word for word, own in words_of(field).items() if own == meaning]


def of_which_pattern() -> str:
    """For the start of a label that is a part of the one above. It suits polars too."""
    return rf"(?i)^\W*(?:{'|'.join(words_of('part'))})\b"


def meaning_of(label: str, field: str = "") -> str | None:
    """Such as total, unknown or female, for a label in a column of the plain table."""
    return by_slug("", field).get(slug(without_note_mark(label)))


def is_total(label: str, field: str = "") -> bool:
    return meaning_of(label, field) == "total"


def split_words(text: str) -> list[str]:
    return [word for word in _BETWEEN_WORDS.split(text) if word]


def phrases_in(text: str, meanings: dict[str, str]) -> list[tuple[str, str | None]]:
    """The text cut into the longest phrases that have a meaning, and words that have none."""
    words, at, phrases = split_words(text), 0, []
    while at < len(words):
        longest = range(min(_LONGEST_PHRASE, len(words) - at), 0, -1)
        size = next((n for n in longest if slug("".join(words[at : at + n])) in meanings), 1)
        phrase = " ".join(words[at : at + size])
        phrases.append((phrase, meanings.get(slug(phrase))))
        at += size
    return phrases
