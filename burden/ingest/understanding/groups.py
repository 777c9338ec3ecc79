"""Columns of counts that repeat under headings which no field reads, such as Urban and Rural."""

from burden.core.phrases import listed
from burden.core.places import countries_with_region
from burden.core.text import plain, slug
from burden.core.vocabulary import MEASURES
from burden.core.words import meaning_of
from burden.ingest.neighbours.hidden_totals import sounds_like_total
from burden.ingest.understanding.counts import GROUP, Counts, counts_across
from burden.ingest.understanding.entry import toml_line
from burden.ingest.understanding.kinds import hints_in, known_causes
from burden.ingest.understanding.outline import Outline, numbers_in
from burden.ingest.understanding.roles import Roles

_MOST_CHOICES = 8


def grouped_counts(roles: Roles, columns: list[int], taken: set[str]) -> Counts | None:
    """Their labels have a GROUP, and some field that tells a group's columns apart."""
    found = columns and counts_across(roles.outline, columns, taken, roles.title_texts(), GROUP)
    is_grouped = (
        found and len(found.fields) > 1 and all(GROUP in own for own in found.labels.values())
    )
    return found if found and is_grouped and len(_names(found)) < len(found.labels) else None


def chosen_among(groups: Counts, roles: Roles) -> list[str]:
    return [name for name in _names(groups) if plain(name) == plain(roles.given.column or "")]


def answer_to(roles: Roles, groups: Counts) -> Counts | None:
    """The counts, if the user has said what the groups are, or has chosen one, or their sum."""
    entry, stated = roles.entry, roles.entry.get("across")
    chosen = chosen_among(groups, roles)
    wanted = {at: own for at, own in groups.labels.items() if own[GROUP] in chosen or not chosen}
    if stated in ("location", "cause"):
        del entry.keys["across"]
        is_one_row = sum(GROUP in pattern for pattern in groups.across.values()) == 1
        return Counts(
            {
                at: {stated if name == GROUP else name: label for name, label in own.items()}
                for at, own in wanted.items()
            },
            {
                row: stated if pattern == GROUP else pattern.replace(GROUP, stated)
                for row, pattern in groups.across.items()
                if is_one_row and not chosen
            },
            groups.shared,
        )
    if not chosen and (roles.given.column or stated or not entry.get("add_up")):
        return None
    labels = {
        at: {name: label for name, label in own.items() if name != GROUP}
        for at, own in wanted.items()
    }
    return Counts(labels, shared=[*chosen, *groups.shared], chosen=chosen)


def ask_of_groups(roles: Roles, groups: Counts, taken: set[str]) -> None:
    names = _names(groups)
    choices = [toml_line(["across"], name) for name in ("location", "cause") if name not in taken]
    quoted = [f'"{name}"' for name in names]
    text = f"It has columns for each of {listed(quoted, _MOST_CHOICES)}."
    if not choices:
        roles.entry.ask(f"{text} Which is wanted?", "--column", names[:_MOST_CHOICES])
        return
    text += " What are they? (Or name one with --column.)"
    if not any(map(sounds_like_total, names)):
        text += " Add them up only if they are separate groups of people."
        choices.append(toml_line(["add_up"], True))
    roles.entry.ask(text, "--set", choices)


def may_be_one_of_several(outline: Outline, at: int, others: list[int]) -> bool:
    """A word that is not known may mean "deaths" or "all", but then its column is the largest."""

    def size(column: int) -> float:
        return float(outline.body.select(numbers_in(column).sum()).item())

    peers = [each for each in others if not {*hints_in(*outline.headers(each))} & {*MEASURES}]
    names = outline.headers(at)
    is_known = len(names) > 1 or any(
        countries_with_region(name) or slug(name) in known_causes() or meaning_of(name, "group")
        for name in names
    )
    return bool(peers) and (is_known or size(at) < max(map(size, peers)))


def _names(groups: Counts) -> list[str]:
    return list(dict.fromkeys(own[GROUP] for own in groups.labels.values()))
