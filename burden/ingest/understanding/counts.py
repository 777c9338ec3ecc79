"""Columns of counts whose headers are labels of one field, or of several, row by row."""

import re
from collections import Counter
from dataclasses import dataclass, field

from burden.core.ages import is_age
from burden.core.icd10 import CHAPTERS
from burden.core.periods import ROMAN_MONTHS
from burden.core.vocabulary import find_sex
from burden.core.words import is_total, split_words
from burden.ingest.tables.across import filled_right
from burden.ingest.tables.headers import (
    label_in,
)
from burden.ingest.understanding.kinds import (
    hints_in,
    kind_of,
    measure_in,
    numbered_parts_of_year,
    particular,
    share,
)
from burden.ingest.understanding.outline import Outline, is_numeric, is_year

_SEPARATORS = (";", " - ", "|", ": ", ", ", "_", "/", ".", " ")
_ACROSS = ("period", "week", "month", "age", "sex", "cause", "country", "location", "measure")
# m_01 to m_12 are months, unless f_01 stands beside them.
_LETTER_AND_NUMBER = re.compile(r"(?i)[mf][ ._]?\d\d?")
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
        headings = {each for each in texts.values() if not is_total(each)}
        lowest = [text for text in filled[-1].values() if text]
        if row != rows[-1] and len(headings) == 1 and _field_across(lowest, [], taken) == "month":
            counts.shared += headings
            continue
        if row != rows[-1] and all(
            is_total(each) or _only_names_a_field(each) for each in texts.values()
        ):
            counts.shared += list(filter(_only_names_a_field, texts.values()))[:1]
            continue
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
        if counts.across[row] == fallback:
            labels = {at: {} for at in counts.labels} | labels
        counts.labels = {
            at: _joined(counts.labels[at], labels[at]) for at in counts.labels if at in labels
        }
    is_by_name = set(counts.across.values()) == {"measure"}
    # One band beside other counts is no breakdown, and they may be its total.
    is_lone_band = counts.fields == {"age"} and len(counts.labels) == 1 < len(columns)
    return counts if counts.across and not (is_by_name or is_lone_band) else None


def _joined(upper: dict[str, str], lower: dict[str, str]) -> dict[str, str]:
    """Only GROUP can be in both. A heading such as "Age groups" or "Total" names no group."""
    names = [own[GROUP] for own in (upper, lower) if GROUP in own]
    telling = [name for name in names if not (is_total(name) or _only_names_a_field(name))]
    return upper | lower | ({GROUP: ", ".join(telling) or "Total"} if names else {})


def _only_names_a_field(text: str) -> bool:
    hints = hints_in(text)
    is_short = bool({*hints} & {"age", "sex", "cause"}) and len(split_words(text)) < 4
    return (is_short or hints[:1] in (["month"], ["week"])) and not any(map(str.isdigit, text))


def _is_a_label(texts: dict[int, str], taken: set[str]) -> bool:
    return not taken & {"period", "year"} and any(map(is_year, texts.values()))


def _row_of_labels(
    texts: dict[int, str], hints: list[str], taken: set[str], shared: list[str], spare: str | None
) -> tuple[str, dict[int, dict[str, str]]] | None:
    lettered = {at: text for at, text in texts.items() if _LETTER_AND_NUMBER.fullmatch(text)}
    if (
        lettered
        and "month" not in taken
        and numbered_parts_of_year([*lettered.values()]) == "month"
    ):
        return "month", {at: {"month": text} for at, text in lettered.items()}
    if not taken & {"sex", "age"} and (packed := _sexes_and_ages(texts)):
        return "{sex}{age}", packed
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


def _sexes_and_ages(texts: dict[int, str]) -> dict[int, dict[str, str]]:
    """As m0 to m99 and f0 to f99 are, whatever the two letters."""
    packed = {
        at: {"sex": found[1], "age": found[2]}
        for at, text in texts.items()
        if (found := re.fullmatch(r"([^\W\d_])(0|[1-9]\d{0,2}\+?)", text))
    }
    ages: dict[str, list[str]] = {}
    for own in packed.values():
        ages.setdefault(own["sex"], []).append(own["age"])
    first, *rest = ages.values() or [[]]
    return packed if rest == [first] and first[0] == "0" and len(first) > 2 else {}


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
    if {*texts} & {*CHAPTERS} == {*ROMAN_MONTHS}:
        # ICD's chapters would run on past XII.
        name = "month"
    elif (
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
