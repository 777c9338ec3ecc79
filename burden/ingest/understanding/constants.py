"""The settings that hold for every value: from the options and the titles."""

from burden.core.vocabulary import COUNTS, MEASURES
from burden.ingest.tables.birth_years import speaks_of_birth, speaks_of_birth_years
from burden.ingest.understanding.entry import toml_line
from burden.ingest.understanding.kinds import owner_of, particular
from burden.ingest.understanding.roles import Roles

_ASKED = {
    "country": "Which country is it of?",
    "period": "Which period is it of?",
    "measure": "Does it count deaths, cases, prevalence or population?",
}
_SURE_REGIONS, _SURE_SHARE = 4, 0.7


def write_constants(roles: Roles) -> None:
    entry, titles = roles.entry, roles.titles()
    regions = (
        particular(roles.outline.labels[roles.fields["location"]])
        if "location" in roles.fields
        else []
    )
    owner, share = owner_of(regions)
    by_regions = (
        (owner, "its regions")
        if owner and len(regions) >= _SURE_REGIONS and share >= _SURE_SHARE
        else None
    )
    # People are counted on a day, and weeks or months say for themselves which part they are of.
    is_whole_year = not any(map(roles.has, ("quarter", "month", "week", "day"))) and (
        roles.measures() or {(titles.measure() or [""])[0]}
    ) != {"population"}
    said = {
        "country": _country(by_regions, titles.country()),
        "period": titles.period(is_whole_year),
        "sex": titles.sex(),
        "measure": titles.measure(),
        "cause": titles.cause(),
    }
    entry.names_country = bool(said["country"]) or roles.has("country")
    for name, found in said.items():
        if roles.has(name):
            continue
        if name in roles.given.constants:
            entry.set(["constants", name], roles.given.constants[name])
        elif found and (name != "cause" or roles.measures() & set(COUNTS)):
            source = found[1] if found is by_regions else f'"{found[1][:50]}"'
            entry.set(["constants", name], found[0], f"{name} from {source}")
        elif (
            name in _ASKED
            and name not in entry.get("constants")
            and (name != "measure" or roles.counts.labels or not entry.questions)
        ):
            entry.ask(_ASKED[name], f"--{name}", MEASURES[:4] if name == "measure" else ())
    _doubt_years(roles)
    if "cause" in roles.given.constants and roles.measures() == {"population"}:
        names = [roles.name(at) for at, kind in roles.kinds.items() if kind == "number"]
        entry.ask("Which column holds the counts of that cause?", "--column", names)


def _country(
    by_regions: tuple[str, str] | None, by_title: tuple[str, str] | None
) -> tuple[str, str] | None:
    """Where the two disagree it is asked, since Georgia's counties are not those of Georgia."""
    disagree = by_regions and by_title and by_regions[0] != by_title[0]
    return None if disagree else by_regions or by_title


def _doubt_years(roles: Roles) -> None:
    """If a title speaks of years of birth and no column owns to them, they may be the periods."""
    outline, settings = roles.outline, roles.given.settings
    texts = [*roles.title_texts(), *(text for cells in outline.above.values() for text in cells)]
    title = next(filter(speaks_of_birth_years, texts), None)
    is_placed = any(
        kind in ("code", None) and any(map(speaks_of_birth, outline.own_headers(at)))
        for at, kind in roles.kinds.items()
    )
    if not title or is_placed:
        return
    said = f'It says "{title[:60]}".'
    if "year" in roles.fields and "year" not in settings.get("columns", {}):
        name = roles.name(roles.fields["year"])
        choices = [toml_line(["ignore"], [name]), toml_line(["columns", "year"], name)]
        roles.entry.ask(f'{said} Is "{name}" of birth, to be ignored?', "--set", choices)
    elif "period" in roles.counts.across.values() and "across" not in settings:
        roles.entry.ask(
            f"{said} Years of birth across the top cannot be read. Are these those of the counts?",
            "--set",
            [toml_line(["across"], roles.entry.get("across"))],
        )
