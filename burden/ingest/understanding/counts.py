"""Chooses the columns of counts, and reads the labels that stand over them."""

import re
from collections import Counter
from dataclasses import dataclass, field

from burden.core.ages import is_age, span_in_years
from burden.core.phrases import listed
from burden.core.text import plain, spaced
from burden.core.vocabulary import MEASURES, find_sex
from burden.core.words import is_total
from burden.ingest.tables.across import filled_right
from burden.ingest.tables.headers import (
    band_in,
    is_one_year,
    label_in,
    labels_beside,
    labels_in,
    unproven_in,
)
from burden.ingest.understanding.entry import Entry, toml_line
from burden.ingest.understanding.kinds import (
    hints_in,
    kind_of,
    measure_in,
    particular,
    phrases_of,
    share,
)
from burden.ingest.understanding.outline import Outline, is_numeric, is_year

_SEPARATORS = (";", " - ", "|", ": ", ", ", "_", "/", ".", " ")
_ACROSS = ("period", "week", "month", "age", "sex", "cause", "country", "location", "measure")
_MOST_CHOICES = 12
# Stands for the field of labels that are not understood.
GROUP = "group"


@dataclass
class Counts:
    """`labels` has what each column's headers say of it."""

    labels: dict[int, dict[str, str]] = field(default_factory=dict)
    # A field or a pattern for each row of headers, where one reads them all.
    across: dict[int, str] = field(default_factory=dict)
    # Headers that hold for every column alike.
    shared: list[str] = field(default_factory=list)
    # Headings of columns that the user took from among others, and so perhaps of only some people.
    chosen: list[str] = field(default_factory=list)

    @property
    def fields(self) -> set[str]:
        return {name for own in self.labels.values() for name in own}


def counts_across(
    outline: Outline,
    columns: list[int],
    taken: set[str],
    titles: list[str],
    fallback: str | None = None,
) -> Counts | None:
    """If each row of headers says the same of all these columns, or has one field's labels.

    A row, or one piece of each header, whose labels are not understood is given the `fallback`.
    """
    rows = outline.header_rows
    filled = filled_right([outline.above[row] for row in rows], columns)
    counts = Counts({at: {} for at in columns if any(own[at] for own in filled)})
    for row, own in zip(rows, filled, strict=True):
        texts = {at: own[at] for at in counts.labels if own[at]}
        if len(set(texts.values())) < 2 and not (row == rows[-1] and _is_a_label(texts, taken)):
            counts.shared += list(texts.values())[:1]
            continue
        # What stands to the left of a row of labels, or over it, may say what they are.
        left = [text for text in outline.above[row][: columns[0]] if text][-1:]
        hints = [*reversed(counts.shared), *(left if row != rows[-1] else []), *titles]
        read = _row_of_labels(texts, hints, taken | counts.fields, counts.shared, fallback)
        if read is None:
            return None
        counts.across[row], labels = read
        counts.labels = {
            at: _joined(counts.labels[at], labels[at]) for at in counts.labels if at in labels
        }
    is_by_name = set(counts.across.values()) == {"measure"}
    # One band beside other counts is no breakdown, and they may be its total.
    is_lone_band = counts.fields == {"age"} and len(counts.labels) == 1 < len(columns)
    return counts if counts.across and not (is_by_name or is_lone_band) else None


def _joined(upper: dict[str, str], lower: dict[str, str]) -> dict[str, str]:
    """Only the fallback can be in both."""
    return upper | lower | {name: f"{upper[name]}, {lower[name]}" for name in upper.keys() & lower}


def _is_a_label(texts: dict[int, str], taken: set[str]) -> bool:
    return not taken & {"period", "year"} and any(map(is_year, texts.values()))


def _row_of_labels(
    texts: dict[int, str], hints: list[str], taken: set[str], shared: list[str], spare: str | None
) -> tuple[str, dict[int, dict[str, str]]] | None:
    name = _field_across(list(texts.values()), hints, taken)
    if name:
        return name, {at: {name: text} for at, text in texts.items() if _is_of(name, text)}
    for separator in _SEPARATORS:
        split = {at: text.split(separator) for at, text in texts.items()}
        size, alike = Counter(map(len, split.values())).most_common(1)[0]
        if size < 2 or alike < max(0.8 * len(texts), 2):
            continue
        split = {at: parts for at, parts in split.items() if len(parts) == size}
        pieces = [list(dict.fromkeys(own)) for own in zip(*split.values(), strict=True)]
        if _are_marked(list(split.values())):
            continue
        names = [
            _field_across([text.strip() for text in own], hints, taken) if len(own) > 1 else ""
            for own in pieces
        ]
        if names.count(None) == 1 and "cause" not in {*taken, *names}:
            unknown = names.index(None)
            names[unknown] = "cause" if "cause" in hints_in(*pieces[unknown], *hints) else None
        if names.count(None) == 1 and any(names):
            names[names.index(None)] = spare
        fields = [name for name in names if name]
        if (
            None not in names
            and fields
            and len(set(fields)) == len(fields)
            and fields != ["measure"]
        ):
            shared.append(separator.join(own[0] for own in pieces if len(own) == 1))
            pattern = separator.join(
                f"{{{name}}}" if name else own[0] for name, own in zip(names, pieces, strict=True)
            )
            labels = {
                at: {name: part for name, part in zip(names, parts, strict=True) if name}
                for at, parts in split.items()
            }
            return pattern, {
                at: own for at, own in labels.items() if all(_is_of(*each) for each in own.items())
            }
    read = _with_affixes(texts, hints, taken, shared)
    return read or (spare and (spare, {at: {spare: text} for at, text in texts.items()})) or None


def _are_marked(headers: list[list[str]]) -> bool:
    """As "Men 1" and "Women 2" are: no two differ in the last figure alone."""
    stems = {tuple(parts[:-1]) for parts in headers}
    is_figure = all(re.fullmatch("[1-9]", parts[-1].strip()) for parts in headers)
    return is_figure and len(stems) == len(set(map(tuple, headers)))


def _with_affixes(
    texts: dict[int, str], hints: list[str], taken: set[str], shared: list[str]
) -> tuple[str, dict[int, dict[str, str]]] | None:
    """As in "deaths2019" or "Population aged 5 to 9"."""
    found = {
        at: match
        for at, text in texts.items()
        if (match := re.fullmatch(r"(\D*[^\d<])(.*\d.*)", text))
    }
    prefixes = Counter(match[1] for match in found.values())
    if len(prefixes) != 1 or len(found) < max(0.8 * len(texts), 2):
        return None
    [prefix] = prefixes
    name = _field_across([match[2] for match in found.values()], [prefix, *hints], taken)
    if name is None:
        return None
    shared.append(prefix)
    return f"{prefix}{{{name}}}", {
        at: {name: match[2]} for at, match in found.items() if _is_of(name, match[2])
    }


def _is_of(name: str, text: str) -> bool:
    if name == "measure":
        return bool(measure_in(text))
    return (
        bool(label_in(name, text.strip()))
        or not particular([text])
        or (name == "sex" and len(text) == 1)
    )


def _field_across(texts: list[str], hints: list[str], taken: set[str]) -> str | None:
    own = particular(dict.fromkeys(re.sub(r"^[xX](?=\d)", "", text) for text in texts))
    name: str | None
    if (
        share(own, is_year) >= 0.5
        and share(own, lambda text: is_year(text) or not is_numeric(text)) == 1
    ):
        name = "period"
    elif own and share(own, lambda text: text.isdecimal() and len(text) < 4) == 1:
        numbers = sorted(map(int, own))
        possible = {
            "week": numbers[0] > 0 and numbers[-1] <= 53,
            "month": numbers[0] > 0 and numbers[-1] <= 12,
            "age": True,
        }
        said = [hint for hint in hints_in(*hints) if possible.get(hint) and hint not in taken]
        is_whole_year = {(1, 12): "month", (1, 52): "week", (1, 53): "week"}.get(
            (numbers[0], numbers[-1])
        )
        name = is_whole_year or next(iter(said), "age" if numbers[0] == 0 else None)
    else:
        name = kind_of(Counter(texts), [])
        # Among others, two columns for the sexes or a few for ages are still a breakdown.
        name = name or ("age" if sum(map(is_age, own)) > 2 else None)
        name = name or (
            "sex" if {"male", "female"} <= set(map(find_sex, own)) and len(own) < 5 else None
        )
    name = "period" if name == "year" else name
    return name if name in _ACROSS and name not in taken else None


def counts_by_name(outline: Outline, columns: list[int], entry: Entry, header_row: int) -> Counts:
    """Columns whose headers say what they count. Of several alike, the plainest is taken."""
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
        offered = dict(list(zip(names, texts, strict=True))[:_MOST_CHOICES])
        key = [
            f'{name} is "{text}"'
            for name, text in offered.items()
            if text and name not in outline.above.get(header_row, [])
        ]
        question = "Which column holds the counts?" + f" ({'; '.join(key)}.)" * bool(key)
        entry.ask(question, "--column", list(offered))
