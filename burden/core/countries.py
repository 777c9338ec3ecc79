"""Countries, by ISO 3166 alpha-3 code."""

import re
from functools import cache
from typing import Literal

import pycountry

from burden.core.errors import LabelError, did_you_mean
from burden.core.resources import reference_rows
from burden.core.text import slug

_USER_ASSIGNED = re.compile(r"x[a-z]{2}")
# Without its title, "Republic of China" would be another country.
_TITLED = re.compile(
    r"(?i)(?:republic|kingdom|principality|commonwealth) of (?:the )?(?!china)(.{4,})"
)


@cache
def _names() -> dict[str, str]:
    names = {
        country.alpha_3: getattr(country, "common_name", country.name)
        for country in pycountry.countries
    }
    own = reference_rows("country_names.csv")
    return names | {row["country"]: row["name"] for row in own if row["use"] == "shown"}


@cache
def _codes() -> dict[str, str]:
    codes = {
        slug(spelling): country.alpha_3
        for country in pycountry.countries
        for field in ("alpha_2", "alpha_3", "numeric", "name", "official_name", "common_name")
        if (spelling := getattr(country, field, None))
    }
    for row in reference_rows("country_names.csv"):
        codes[slug(row["name"])] = codes[slug(row["country"])] = row["country"]
    return codes


def find_country(label: str) -> str | None:
    """The alpha-3 code for a code or name, old or new."""
    number = re.fullmatch(r"(\d{1,3})(?:\.0)?", label.strip())
    key = slug(number[1]).zfill(3) if number else slug(re.sub(r"(?i)^the |\(the\)", "", label))
    if key not in _codes() and (titled := _TITLED.fullmatch(label.strip())):
        return _codes().get(slug(titled[1]))
    return _codes().get(key) or (key.upper() if _USER_ASSIGNED.fullmatch(key) else None)


def is_user_assigned(label: str) -> bool:
    """Whether it is a code from XAA to XZZ that no real country has."""
    return bool(_USER_ASSIGNED.fullmatch(slug(label))) and slug(label) not in _codes()


def parse_country(label: str) -> str:
    if code := find_country(label):
        return code
    raise LabelError(
        "is not a known country",
        f"{did_you_mean(label, _names().values(), cutoff=0.75)}"
        "Use an ISO 3166 code or name, or XAA to XZZ for simulated data.",
    )


def country_name(code: str) -> str:
    return _names().get(code, f"Simulated country {code}")


def alpha_2(code: str) -> str | None:
    found = pycountry.countries.get(alpha_3=code)
    return str(found.alpha_2) if found else {"XKX": "XK"}.get(code)


@cache
def usual_sizes(name: Literal["people", "deaths"]) -> dict[str, float]:
    """The people in 2020 or the deaths in 2019, roughly: can a count be a whole country's?"""
    return {row["country"]: float(row[name]) for row in reference_rows("country_sizes.csv")}


@cache
def _aggregates() -> frozenset[str]:
    return frozenset(slug(row["name"]) for row in reference_rows("aggregates.csv"))


def is_aggregate(name: str) -> bool:
    """Such as the world, or a region of WHO's."""
    return slug(name) in _aggregates()
