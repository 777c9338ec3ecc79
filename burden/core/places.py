"""Names of regions, which publishers spell in their own ways."""

import re
from collections.abc import Callable, Collection
from functools import cache

import pycountry

from burden.core.resources import reference_rows
from burden.core.text import plain, slug

_PROVINCE = "voivodeship|wojew[oó]dztwo|woj|province"
_KINDS = re.compile(rf"(?i)\b({_PROVINCE}|region|district|division|state|county|of)\b")


def without_code(name: str) -> str:
    """The name in "15 México"."""
    return re.sub(r"^\s*\d+[ .-]+(?=\D)", "", name)


def place_key(name: str) -> str:
    """Equal for names that differ only in case, accents, or a word such as "province"."""
    return slug(_KINDS.sub("", name)) or slug(name)


def kind_of_place(name: str) -> set[str]:
    """The words in a name that say what kind of region it is."""
    return {re.sub(_PROVINCE, "province", word) for word in _KINDS.findall(plain(name))} - {"of"}


def matched_places(wanted: Collection[str], offered: Collection[str]) -> dict[str, list[str]]:
    """The offered names for each wanted one. A looser match counts only if it has no rival."""
    matches: dict[str, list[str]] = {}
    for key in (plain, slug, place_key):
        ours, theirs = _by_key(wanted, key), _by_key(offered, key)
        for shared in ours.keys() & theirs.keys():
            name, others = ours[shared][0], theirs[shared]
            kinds = {frozenset(kind) for each in (name, *others) if (kind := kind_of_place(each))}
            is_sole = len({*map(plain, ours[shared])}) == 1 == len({*map(plain, others)})
            if is_sole and len(kinds) < 2:
                matches = dict.fromkeys(ours[shared], others) | matches
    return matches


def _by_key(names: Collection[str], key: Callable[[str], str]) -> dict[str, list[str]]:
    grouped: dict[str, list[str]] = {}
    for name in sorted(names):
        grouped.setdefault(key(name), []).append(name)
    return grouped


@cache
def countries_with_region(name: str) -> set[str]:
    """The alpha-3 codes of those that have a subdivision of this name or short code."""
    return _subdivisions().get(place_key(without_code(name)), set())


@cache
def _subdivisions() -> dict[str, set[str]]:
    """Territories that are countries too, as Puerto Rico is, are left out."""
    codes = {country.alpha_2: country for country in pycountry.countries}
    found: dict[str, set[str]] = {}
    for region in pycountry.subdivisions:
        short, owner = region.code[3:], codes[region.country_code].alpha_3
        if short not in codes or place_key(codes[short].name) != place_key(region.name):
            for key in {place_key(re.sub(r" \[.*", "", region.name)), slug(short)}:
                found.setdefault(key, set()).add(owner)
    return found


@cache
def subdivision_keys(code: str) -> tuple[str, ...]:
    """Keys for the name that an ISO 3166-2 code stands for, now or formerly."""
    found = pycountry.subdivisions.get(code=_current_codes().get(code, code))  # type: ignore[no-untyped-call]
    return (place_key(found.name),) if found else ()


@cache
def _current_codes() -> dict[str, str]:
    return {row["former"]: row["current"] for row in reference_rows("former_region_codes.csv")}
