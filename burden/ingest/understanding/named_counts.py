"""Columns of counts that are known one by one, by the words in their headers."""

import re

from burden.core.ages import span_in_years
from burden.core.phrases import listed
from burden.core.text import plain, slug, spaced
from burden.core.vocabulary import MEASURES
from burden.core.words import is_total
from burden.ingest.tables.headers import (
    band_in,
    is_one_year,
    label_in,
    labels_beside,
    labels_in,
    unproven_in,
)
from burden.ingest.understanding.counts import Counts
from burden.ingest.understanding.entry import Entry, toml_line
from burden.ingest.understanding.kinds import (
    hints_in,
    measure_in,
    phrases_of,
)
from burden.ingest.understanding.outline import Outline, is_numeric, is_year

_MOST_CHOICES = 12


def counts_by_name(
    outline: Outline, columns: list[int], entry: Entry, header_row: int, cause: str
) -> Counts:
    """Columns whose headers say what they count. Of several alike, the plainest is taken.

    One that names the `cause` that is wanted is as plain as any.
    """
    rivals: dict[tuple[tuple[str, str], ...], list[tuple[int, int]]] = {}
    said = {at: _said_of(outline, at) for at in columns}
    has_sexes = any("sex" in labels and not others for labels, others in said.values())
    for at, (labels, others) in said.items():
        hints = hints_in(*outline.headers(at))
        is_plain = not others and (
            "sex" in labels
            or "value" in hints
            or (has_sexes and is_total(_text(outline, at), "sex"))
        )
        others = [word for word in others if not (slug(word) and slug(word) in slug(cause))]
        if "measure" in labels or is_plain:
            rivals.setdefault(tuple(sorted(labels.items())), []).append((len(others), at))
    # Beside a population alone, a plain "Number" is what the table is about.
    if {dict(key).get("measure") for key in rivals} - {None, "population"}:
        rivals = {key: own for key, own in rivals.items() if "measure" in dict(key)}
    plainest = {
        key: [at for others, at in own if not others] or [at for _, at in own]
        for key, own in rivals.items()
    }
    if any(len(own) > 1 for own in plainest.values()):
        # One column is then read alone, so those that have no rival are on offer too.
        offered = [at for own in sorted(plainest.values(), key=len) for at in own]
        ask_which(outline, offered, entry, header_row)
    counts = Counts(
        {own[0]: labels_of(outline, own[0], entry, header_row) for own in plainest.values()}
    )
    sexes = {own["sex"] for own in counts.labels.values() if "sex" in own}
    for at, (labels, _) in said.items() if len(sexes) == 1 and not entry.questions else ():
        name = outline.name(at, header_row)
        if labels.get("sex") in (None, *sexes) or name in entry.get("ignore"):
            continue
        counts.labels[at] = entry.get("value_columns").get(name, labels)
        if name not in entry.get("value_columns"):
            choices = [toml_line(["value_columns", name], labels), toml_line(["ignore"], [name])]
            entry.ask(f'Only one sex is understood. Is "{name}" the other?', "--set", choices)
    for name in counts.fields & {"sex", "age"}:
        counts.labels = {at: {name: "all"} | own for at, own in counts.labels.items()}
    return counts


def _text(outline: Outline, at: int) -> str:
    return " ".join(reversed(outline.headers(at)))


def _siblings(outline: Outline) -> list[str]:
    return [_text(outline, at) for at in outline.labels]


def _said_of(outline: Outline, at: int) -> tuple[dict[str, str], list[str]]:
    """The labels in a column's headers, and the words that are left."""
    text = _text(outline, at)
    if whole := labels_in(text):
        whole = labels_beside(text, _siblings(outline)) or whole
        return {name: label for name, label in whole.items() if label != "both"}, []
    if (band := band_in(text)) and not span_in_years(band):
        labels, others = _words_of(plain(spaced(text)).replace(band, " "))
        is_aged = "age" in hints_in(text)
        others = [word for word in others if hints_in(word) != ["age"]]
        # "5 years" and "1-10" are ages only where nothing else could be meant.
        if is_aged or not (is_one_year(band) or (others and re.fullmatch(r"[\d _-]+", band))):
            return labels | {"age": band}, others
    return _words_of(text)


def _words_of(text: str) -> tuple[dict[str, str], list[str]]:
    labels: dict[str, str] = {}
    others = []
    for phrase, meaning in phrases_of(text):
        if meaning in MEASURES:
            # "Deaths among cases" and "cases of death" are both of deaths.
            labels["measure"] = min(meaning, labels.get("measure", meaning), key=MEASURES.index)
        elif meaning in ("male", "female"):
            labels["sex"] = meaning
        elif meaning not in ("filler", "total", "value", "thousands", "millions"):
            others.append(phrase)
    if {"male", "female"} <= set(hints_in(text)):
        del labels["sex"]
    return labels, others


def unexplained(outline: Outline, at: int) -> list[str]:
    """Words in a header of counts that may narrow what is counted, as "maternal" does."""
    return _meaningless(_said_of(outline, at)[1])


def unexplained_in(text: str) -> list[str]:
    return _meaningless(_words_of(text)[1])


def _meaningless(words: list[str]) -> list[str]:
    return [word for word in words if not hints_in(word) and not word.isdecimal()]


def labels_of(outline: Outline, at: int, entry: Entry, header_row: int) -> dict[str, str]:
    """Of a column that is to be read. It asks about a label that nothing bears out."""
    name, text, siblings = outline.name(at, header_row), _text(outline, at), _siblings(outline)
    if name in entry.get("value_columns"):
        return dict(entry.get("value_columns")[name])
    labels, _ = _said_of(outline, at)
    if (doubted := unproven_in(text, siblings)) and not labels_beside(text, siblings):
        rest = {key: label for key, label in labels.items() if key != doubted}
        entry.ask(
            f'Is "{text}" of the {doubted} {labels[doubted]} alone?',
            "--set",
            [toml_line(["value_columns", name], own) for own in (labels, rest)],
        )
    return labels


def ask_which(outline: Outline, columns: list[int], entry: Entry, header_row: int) -> None:
    names = [outline.name(at, header_row) for at in columns]
    texts = [_text(outline, at) for at in columns]
    # Columns for some ages beside others are several breakdowns, which no one field covers.
    is_mixed = len({bool(band_in(text)) for text in texts}) > 1
    if len(names) > 2 and not is_mixed and not any(map(measure_in, [*names, *texts])):
        text = (
            f"It has a column for each of {listed(names)}. What are they? (Or name one with"
            " --column.)"
        )
        entry.ask(
            text,
            "--set",
            [
                toml_line(["across"], name)
                for name in (
                    ("period",)
                    if all(map(is_year, names))
                    else ("week", "month", "age")
                    if all(map(is_numeric, names))
                    else ("as_of",)
                    if all(label_in("as_of", name) for name in names)
                    else ("cause", "location")
                )
            ],
        )
    else:
        ask_which_column(outline, columns, entry, header_row)


def ask_which_column(outline: Outline, columns: list[int], entry: Entry, header_row: int) -> None:
    offered = {outline.name(at, header_row): _text(outline, at) for at in columns[:_MOST_CHOICES]}
    key = [
        f'{name} is "{text}"'
        for name, text in offered.items()
        if text and name not in outline.above.get(header_row, [])
    ]
    question = "Which column holds the counts?" + f" ({'; '.join(key)}.)" * bool(key)
    entry.ask(question, "--column", list(offered))
