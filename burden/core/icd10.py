"""ICD-10 codes as sets of bits, one for each four-character code, so that ranges compare simply."""

import re
from functools import cache, reduce
from operator import or_

from burden.core.errors import LabelError
from burden.core.text import plain

_CODE = r"([a-z])(\d\d)(?:\.?(\d)\w{0,3}|\.?x)?"
_RANGE = re.compile(rf"{_CODE}(?: ?- ?{_CODE})?")
# WHO's mark for the deaths under a category that have no fourth character.
RESIDUAL_MARK = ".-"
EVERY_CODE = (1 << 26_000) - 1


def _bit(letter: str, category: str, fourth: str) -> int:
    return (ord(letter) - ord("a")) * 1000 + int(category) * 10 + int(fourth)


@cache
def codes_in(label: str) -> int | None:
    """For C34, C34.1, C341, C33-C34 or a list of these; None for any other text."""
    text = plain(label).removesuffix(RESIDUAL_MARK).rstrip("†*+ ")
    parts = [_RANGE.fullmatch(part) for part in re.split(r"[,;_]\s*|(?<!-) (?!-)", text)]
    if not all(parts):
        return None
    masks = []
    for found in filter(None, parts):
        first = found.group(1, 2, 3)
        last = found.group(4, 5, 6) if found[4] else first
        start, end = (
            _bit(first[0], first[1], first[2] or "0"),
            _bit(last[0], last[1], last[2] or "9") + 1,
        )
        if end <= start:
            return None
        masks.append((1 << end) - (1 << start))
    return reduce(or_, masks)


def parse_codes(label: str) -> int:
    if (codes := codes_in(label)) is None:
        raise LabelError("is not a list of ICD-10 codes", "Write them as in C33-C34 C45.0.")
    return codes


def first_code(codes: int) -> str:
    letter, digits = divmod((codes & -codes).bit_length() - 1, 1000)
    return f"{chr(ord('A') + letter)}{digits // 10:02}.{digits % 10}"
