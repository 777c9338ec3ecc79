"""Tidying of labels, so that spellings which a person would call equal compare equal."""

import re
import unicodedata
from functools import lru_cache

_INVISIBLE = re.compile(
    "[\u034f\u061c\u180e\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\ufeff]"
    # A soft hyphen in or beside a word only marks where a line may break.
    r"|(?<=[^\d\s\xad])\xad+(?![\d\xad])|(?<!\S)(?<!\d )\xad+(?=[^\W\d])"
)
# Elsewhere it is printed as a hyphen: ages 0 to 4 are not 04. As a minus sign it would be a guess.
_SOFT_HYPHEN = re.compile(r"(?<=.)\xad|\xad(?!\d)")
# These shape Bengali and Persian letters, so they are shown but not compared.
_JOINERS = re.compile("[\u200c\u200d]")
_HUMP = re.compile("(?<=[a-z])(?=[A-Z])")
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_DASHES = re.compile("[\u2010-\u2015\u2212]")
# Unicode gives these letters no decomposition into a base letter and an accent.
_STROKED = str.maketrans("łøđı", "lodi")
_NOTE_MARK = re.compile(
    r"(?<=\S)(?: ?(?:[*†‡§]+|⁽?[⁰¹²³⁴-⁹ᵃᵇᶜ]+[⁾)]?,?|\([a-e]\)|\[(?:note ?)?\d\d?\]))+ *$",
    re.IGNORECASE,
)
# A large file brings the same labels in each of its blocks.
_LABELS_REMEMBERED = 50_000


def tidy(text: str) -> str:
    """The text as it should be shown: composed, trimmed and singly spaced."""
    if not text.isascii():
        text = _SOFT_HYPHEN.sub("-", _INVISIBLE.sub("", unicodedata.normalize("NFC", text)))
    return " ".join(text.split())


def without_note_mark(label: str) -> str:
    """Before any decomposing, which would make the band "0-4¹" into 0-41."""
    return _NOTE_MARK.sub("", label)


def spaced(text: str) -> str:
    """With the words of "AgeUnder5" apart, which lower case would run together."""
    return _HUMP.sub(" ", text)


@lru_cache(_LABELS_REMEMBERED)
def plain(text: str) -> str:
    """Lower case, with ASCII digits and hyphens, for matching against a pattern."""
    if text.isascii():
        return tidy(text).lower()
    lowered = _DASHES.sub("-", tidy(_JOINERS.sub("", text)).casefold())
    return re.sub(r"\d", lambda digit: str(int(digit[0])), lowered)


@lru_cache(_LABELS_REMEMBERED)
def slug(text: str) -> str:
    """Letters and digits only, without accents: the key that names and headers are looked up by."""
    decomposed = unicodedata.normalize("NFKD", plain(text).replace("&", "and").translate(_STROKED))
    return _NOT_ALPHANUMERIC.sub("", decomposed)


def unaccented(text: str) -> str:
    """As `plain`, without the marks that people leave off."""
    decomposed = unicodedata.normalize("NFKD", plain(text).translate(_STROKED))
    return "".join(char for char in decomposed if not unicodedata.combining(char))
