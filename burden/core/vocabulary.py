"""The closed lists of the plain table, and the other ways in which people spell them."""

from burden.core.errors import LabelError, did_you_mean
from burden.core.text import slug
from burden.core.words import by_slug, meaning_of

ALL_CAUSES = "All causes"
BASE_VARIANT = "base"
STUDY_FILE = "study.toml"
SEXES = ("female", "male", "both", "unknown")
# These add up over time. The other measures are stocks, which hold at a moment.
FLOWS = ("deaths", "cases")
COUNTS = (*FLOWS, "prevalence")
# Either can stand under a rate.
PEOPLE = ("population", "person_years")
MEASURES = (*COUNTS, *PEOPLE, "gdp_per_capita")


def find_sex(label: str) -> str | None:
    meaning = meaning_of(label, "sex")
    return "both" if meaning == "total" else meaning if meaning in SEXES else None


def parse_sex(label: str) -> str:
    if sex := find_sex(label):
        return sex
    raise LabelError(
        "is not a sex",
        "Write male, female, both or unknown, or translate it in a [[sources]] entry, under"
        " values.sex.",
    )


def find_measure(label: str) -> str | None:
    return by_slug("measure").get(slug(label))


def parse_measure(label: str) -> str:
    if measure := find_measure(label):
        return measure
    raise LabelError(
        "is not a measure", f"{did_you_mean(label, MEASURES)}Use one of {', '.join(MEASURES)}."
    )
