"""Names of regions, which publishers spell in their own ways."""

import re
from functools import cache

import pycountry

from burden.core.resources import reference_rows
from burden.core.text import slug

_KINDS = re.compile(
    r"(?i)\b(voivodeship|wojew[oó]dztwo|woj|province|region|district|division|state|county|of)\b"
)


def place_key(name: str) -> str:
    """Equal for names that differ only in case, accents, or a word such as "province"."""
    return slug(_KINDS.sub("", name)) or slug(name)


@cache
def subdivision_keys(code: str) -> tuple[str, ...]:
    """Keys for the name that an ISO 3166-2 code stands for, now or formerly."""
    found = pycountry.subdivisions.get(code=_current_codes().get(code, code))  # type: ignore[no-untyped-call]
    return (place_key(found.name),) if found else ()


@cache
def _current_codes() -> dict[str, str]:
    return {row["former"]: row["current"] for row in reference_rows("former_region_codes.csv")}
