"""ICD-10 codes as sets of bits, one for each four-character code, so that ranges compare simply."""

import re
from functools import cache, reduce
from itertools import chain
from operator import or_

from burden.core.resources import reference_rows
from burden.core.text import plain
from burden.core.words import words_of

_CODE = r"([a-z])(\d\d)(?:\.?(\d)\w{0,3}|\.?x)?"
_RANGE = re.compile(rf"{_CODE}(?: ?- ?{_CODE})?")
# A code that leaves out what it shares with the one before: C00-06, C33,34 or C18.0-.7.
_LETTER_LEFT_OUT = re.compile(r"\b([a-z])(\d\d[\d.]* ?[-,+] ?)(?=\d\d)")
_CATEGORY_LEFT_OUT = re.compile(r"\b([a-z]\d\d\.)(\d ?[-,] ?)\.?(?=\d(?![\d.]))")
_AMONG_WORDS = re.compile(rf"(?<![^\W_]){_RANGE.pattern}(?![^\W_])")
# ICD-O's types of tumour, as in "C44, M-8090-8098", which take only a part of the site's code.
_MORPHOLOGY = re.compile(r"\bm[- ]?[89]\d{3}(?:/\d)?(?: ?[-,] ?[89]\d{3}(?:/\d)?)*")
_TUMOUR = re.compile(r"\b[cd]\d\d")
_CYRILLIC = str.maketrans("авсенкмортх", "abcehkmoptx")
# WHO's mark for the deaths under a category that have no fourth character.
RESIDUAL_MARK = ".-"
EVERY_CODE = (1 << 26_000) - 1
CHAPTERS = {
    **{"I": "A00-B99", "II": "C00-D48", "III": "D50-D89", "IV": "E00-E90", "V": "F00-F99"},
    **{"VI": "G00-G99", "VII": "H00-H59", "VIII": "H60-H95", "IX": "I00-I99", "X": "J00-J99"},
    **{"XI": "K00-K93", "XII": "L00-L99", "XIII": "M00-M99", "XIV": "N00-N99", "XV": "O00-O99"},
    **{"XVI": "P00-P96", "XVII": "Q00-Q99", "XVIII": "R00-R99", "XIX": "S00-T98"},
    **{"XX": "V01-Y98", "XXI": "Z00-Z99", "XXII": "U00-U99"},
}


def _bit(letter: str, category: str, fourth: str) -> int:
    return (ord(letter) - ord("a")) * 1000 + int(category) * 10 + int(fourth)


@cache
def _shortlist_codes() -> dict[str, str]:
    """Eurostat's codes such as I_OTH. Those like I or ACC could be anybody's, so are not here."""
    rows = reference_rows("eurostat_causes.csv")
    return {
        plain(row["code"]): plain(row["icd10"])
        for row in rows
        if "_" in row["code"] and row["icd10"]
    }


def _in_full(text: str) -> str:
    for pattern in (_CATEGORY_LEFT_OUT, _LETTER_LEFT_OUT):
        while (longer := pattern.sub(r"\1\2\1", text)) != text:
            text = longer
    return text


@cache
def _any_word_for(meaning: str) -> str:
    words = [plain(word) for word, own in words_of("codes").items() if own == meaning]
    return "|".join(map(re.escape, sorted(words, key=len, reverse=True)))


def _span(found: re.Match[str]) -> int:
    """Nothing for a range that runs backwards."""
    first = found.group(1, 2, 3)
    last = found.group(4, 5, 6) if found[4] else first
    start = _bit(first[0], first[1], first[2] or "0")
    end = _bit(last[0], last[1], last[2] or "9") + 1
    return max((1 << end) - (1 << start), 0)


def _spans_of_list(text: str) -> list[int]:
    """Empty unless the text is all codes."""
    items = re.split(r"[,;_]\s*|\+(?=\w)|(?<!-) (?!-)", _in_full(text))
    spans = [_span(found) if (found := _RANGE.fullmatch(item)) else 0 for item in items]
    return spans if all(spans) else []


def _spans_among_words(text: str) -> list[int]:
    text = re.sub(r"\w(?=\d\d)", lambda letter: letter[0].translate(_CYRILLIC), text)
    text = _in_full(
        re.sub(rf"(?<=\d)(?: (?:{_any_word_for('to')}) |\.\.+)(?=[a-z]\d\d)", "-", text)
    )
    return [
        _span(found)
        for found in _AMONG_WORDS.finditer(text)
        if not re.search(r"vitamin\w* $", text[: found.start()])
    ]


def _clauses(text: str) -> list[str]:
    """The text before a word such as "excluding", and after each."""
    return re.split(rf"[ ,;(\[]*(?<![^\W\d])(?:{_any_word_for('excluding')})(?!\w)[.: ]*", text)


def _first_less_the_rest(clauses: list[list[int]]) -> int | None:
    """What the first lacks cannot be left out of it, so D45 joins "C00-C97 (excl. C44), D45"."""
    first, *rest = [spans for spans in clauses if any(spans)] or [[0]]
    whole = codes = reduce(or_, first)
    for span in chain(*rest):
        codes = codes & ~span if span & whole else codes | span
    return codes or None


def has_morphology(label: str) -> bool:
    return bool(_MORPHOLOGY.search(plain(label)) and _TUMOUR.search(plain(label)))


@cache
def codes_in(label: str) -> int | None:
    """For C34, C34.1, C341, C33-34, a list of these, or one list excluding another. Else None."""
    text = plain(label).removesuffix(RESIDUAL_MARK).rstrip("†*+ ")
    first, *rest = _clauses(_shortlist_codes().get(text, text))
    clauses = [_spans_of_list(each) for each in (first, *(own.rstrip(")]") for own in rest))]
    return _first_less_the_rest(clauses) if all(clauses) and not has_morphology(label) else None


@cache
def codes_named(label: str) -> int | None:
    """As `codes_in`, but also among other text, as in "Lung (C33-C34)", which may narrow them."""
    text = _MORPHOLOGY.sub("", plain(label)) if has_morphology(label) else plain(label)
    return codes_in(label) or _first_less_the_rest(list(map(_spans_among_words, _clauses(text))))


def is_worded(label: str) -> bool:
    """Whether it has codes and other text. Such a label keeps its name, and joins no cause."""
    return not codes_in(label) and bool(codes_named(label))


def code_at(bit: int) -> str:
    letter, digits = divmod(bit, 1000)
    return f"{chr(ord('A') + letter)}{digits // 10:02}.{digits % 10}"
