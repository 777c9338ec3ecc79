"""A table of one region, age, group or cause must not pass for the whole."""

from burden.core.ages import is_age
from burden.core.countries import is_aggregate
from burden.core.foreign_countries import find_country_in_any_language
from burden.core.places import countries_with_region, without_code
from burden.core.text import plain
from burden.core.vocabulary import ALL_CAUSES, COUNTS
from burden.core.words import is_total
from burden.ingest.understanding.entry import toml_line
from burden.ingest.understanding.kinds import measure_in, particular
from burden.ingest.understanding.named_counts import unexplained, unexplained_in
from burden.ingest.understanding.roles import SHEET, Roles
from burden.ingest.understanding.titles import Titles


def doubt_what_is_covered(roles: Roles) -> None:
    constant = roles.constant_columns()
    titles = Titles([*roles.titles().texts, *constant])
    labels = (text.rpartition(": ")[2] for text in constant)
    roles.entry.lone_names = [each for each in labels if each.istitle() and unexplained_in(each)]
    _doubt_the_titles(roles, titles)
    _doubt_the_total_of_places(roles, titles)
    for doubt in (_doubt_the_headings, _doubt_a_lone_place, _doubt_cases_of_nothing):
        if not roles.entry.questions:
            doubt(roles)


def _doubt_the_titles(roles: Roles, titles: Titles) -> None:
    entry = roles.entry
    unsaid = {
        name
        for name in ("location", "age", "cause")
        if not roles.has(name) and name not in entry.get("constants")
    }
    country = find_country_in_any_language(entry.get("constants").get("country", ""))
    found = (titles.region(country) if country else None) or titles.selection("location")
    if "location" in unsaid and found and not (_is_a_country([found[0]]) or is_aggregate(found[0])):
        is_on_tab = plain(found[0]) in plain(roles.outline.sheet.name or "")
        names = SHEET if is_on_tab else found[0], "all"
        choices = [toml_line(["constants", "location"], each) for each in names]
        entry.ask(
            f'It says "{found[1][:60]}". Is it of that place or group alone?', "--set", choices
        )
    if "age" in unsaid and (found := titles.ages() or Titles(roles.notes).selected_ages()):
        likely = [found[0]] if is_age(found[0]) else ["<1", "0-4", "0-14", "15-49", "15+", "65+"]
        choices = [toml_line(["constants", "age"], each) for each in (*likely, "all")]
        entry.ask(f'It says "{found[1][:60]}". Which ages is it of?', "--set", choices)
    is_sexed = roles.has("sex") or "sex" in entry.get("constants")
    if not is_sexed and (found := titles.letter_for_a_sex()):
        choices = [toml_line(["constants", "sex"], each) for each in (found[0], "both")]
        entry.ask(f'It is named "{found[1][:60]}". Is it of one sex alone?', "--set", choices)
    doubted = titles.causes_in_doubt() if roles.measures() != {"population"} else None
    if not doubted and (found := titles.narrowing("cause") or titles.selection("cause")):
        doubted = [(titles.cause() or [found[0].capitalize()])[0]], found[1]
    if "cause" in unsaid and doubted:
        question = f'It says "{doubted[1][:60]}". Which cause is it of?'
        entry.ask(question, "--cause", [*doubted[0], ALL_CAUSES])


def _doubt_the_total_of_places(roles: Roles, titles: Titles) -> None:
    """Under "Deaths in Scotland", the total of its councils is not the United Kingdom's."""
    entry, at = roles.entry, roles.fields.get("location")
    across = [own["location"] for own in roles.counts.labels.values() if "location" in own]
    labels = across if at is None else list(roles.outline.labels[at])
    country = find_country_in_any_language(entry.get("constants").get("country", ""))
    total = next((label for label in labels if is_total(label)), None)
    if not (total and country) or "location" in entry.get("values"):
        return
    if (found := titles.region(country)) and plain(found[0]) not in map(plain, labels):
        choices = [toml_line(["values", "location", total], each) for each in (found[0], "all")]
        entry.ask(
            f'It says "{found[1][:60]}". Is "{total}" of that region alone?', "--set", choices
        )


def _doubt_the_headings(roles: Roles) -> None:
    """Words over the counts may confine them to one cause, or to one place or group of people."""
    entry, counts = roles.entry, roles.counts
    unsaid = [
        name
        for name in ("location", "cause")
        if not roles.has(name) and (name == "location" or roles.measures() & set(COUNTS))
    ]
    if counts.across or not unsaid or entry.get("constants").keys() & {*unsaid}:
        return
    chosen = " ".join(filter(unexplained_in, reversed(counts.chosen)))
    words = [
        word
        for at, labels in counts.labels.items()
        if labels.get("measure") in COUNTS and not entry.get("add_up")
        if not _is_a_country(unexplained(roles.outline, at))
        for word in unexplained(roles.outline, at)
    ]
    if chosen and not _is_a_country([chosen]):
        choices = [toml_line(["constants", name], chosen) for name in unsaid]
        entry.ask(
            f'Is "{chosen}" one place or group of people, one cause, or the whole?',
            "--set",
            [*choices, toml_line(["constants", unsaid[-1]], "all")],
        )
    elif words and "cause" in unsaid:
        said = " ".join(dict.fromkeys(words))
        other = f" (For one place or group, --set '{toml_line(['constants', 'location'], said)}'.)"
        entry.ask(
            f'Its header says "{said}". Of which cause, or "All causes"?'
            + other * ("location" in unsaid),
            "--cause",
        )


def _is_a_country(words: list[str]) -> bool:
    return len(name := " ".join(words)) > 3 and bool(find_country_in_any_language(name))


def _doubt_a_lone_place(roles: Roles) -> None:
    """With no other beside it, a name that is not known may be a word for the whole country."""
    entry, at = roles.entry, roles.fields.get("location")
    labels = [] if at is None else list(roles.outline.labels[at])
    if len(labels) != 1 or "location" in entry.get("values"):
        return
    name = without_code(labels[0])
    is_named = not particular([name]) or "location" in roles.given.settings.get("columns", {})
    if not (is_named or countries_with_region(name) or find_country_in_any_language(name)):
        choices = [toml_line(["values", "location", labels[0]], each) for each in ("all", name)]
        entry.ask(f'Is "{labels[0]}" the whole country, or one place in it?', "--set", choices)


def _doubt_cases_of_nothing(roles: Roles) -> None:
    """Everyone dies of something, but cases are of some disease, as are the deaths beside them."""
    counted = roles.measures() & set(COUNTS)
    is_said = roles.has("cause") or "cause" in roles.entry.get("constants")
    beside = {
        measure_in(text)
        for at, kind in roles.kinds.items()
        if kind == "number" and at not in roles.counts.labels and counted
        for text in roles.outline.headers(at)[:1]
    }
    if not is_said and (counted - {"deaths"} or "cases" in beside):
        roles.entry.ask("Which disease are its cases of?", "--cause")
