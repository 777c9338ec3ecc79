"""Chooses the column for each field, and the settings that its labels need."""

import re
from collections import Counter
from itertools import pairwise

import polars as pl

from burden.core.ages import is_age, parse_band, span_in_years
from burden.core.foreign_countries import find_country_in_any_language
from burden.core.icd10 import CHAPTERS, codes_in
from burden.core.phrases import listed
from burden.core.places import countries_with_region
from burden.core.text import plain, slug
from burden.core.vocabulary import find_measure, find_sex
from burden.core.words import is_total, meaning_of, split_words
from burden.ingest.tables.headers import without_footnote
from burden.ingest.tables.merged_cells import looks_merged
from burden.ingest.understanding.entry import Entry, toml_line
from burden.ingest.understanding.kinds import hints_in, kind_of, measure_in, particular, share
from burden.ingest.understanding.named_counts import unexplained
from burden.ingest.understanding.outline import Outline, is_missing, is_numeric, is_year
from burden.ingest.understanding.roles import as_list
from burden.methods.causes.nested_codes import counted_twice

LABEL_KINDS = (
    *("country", "location", "period", "year", "quarter", "month", "week", "day", "sex"),
    *("age", "age_width", "age_unit", "cause", "measure", "unit", "mean_age", "as_of"),
)
_WORDS_ARE_WORTH = 1.5
_MOST = 0.8
_PARTS_OF_YEARS = ({"month", "day"}, {"week"}, {"month"}, {"quarter"})


def choose_columns(
    outline: Outline, kinds: dict[int, str | None], pinned: dict[str, int]
) -> dict[str, int]:
    """Of several columns for one field, the one that says most."""

    def worth(at: int) -> tuple[float, ...]:
        own, hints = particular(outline.labels[at]), hints_in(*outline.headers(at))
        if kinds[at] == "country":
            # Micronesia is a country and a region, but their codes differ.
            is_code = all(len(label) <= 3 for label in own) or all(map(is_numeric, own))
            is_full = outline.labels[at].total() == outline.body.height
            return is_full, share(own, find_country_in_any_language) + 0.1 * is_code, -at
        # "Year" is the year of the figures, and "Source year" is not.
        is_plain = kinds[at] in ("year", "period") and not unexplained(outline, at)
        # Names alone do not show that "Leukaemias" holds "Acute myeloid leukaemia".
        is_nested = kinds[at] == "cause" and bool(counted_twice(dict.fromkeys(own, 0), own))
        # Beside "4 - 1", as Arabic has it, "1 - 4" can be read.
        is_plain |= kinds[at] == "age" and share(own, is_age) > 0.5
        # Of 95 and "95+", the second says more, unless the first is far finer.
        is_worded = kinds[at] == "age" and share(own, is_numeric) < 1
        is_best = is_preferred(outline, at, kinds[at])
        size = len(outline.labels[at]) * (_WORDS_ARE_WORTH if is_worded else 1)
        return is_nested, is_best, is_plain, size, "code" not in hints, -at

    fields = dict(pinned)
    for name in LABEL_KINDS:
        if rivals := [
            at for at, kind in kinds.items() if kind == name and at not in pinned.values()
        ]:
            fields.setdefault(name, max(rivals, key=worth))
    if "as_of" in fields and not fields.keys() & {"period", "year"} and "as_of" not in pinned:
        # Running totals are often dated so.
        fields["period"] = fields.pop("as_of")
    timing = [name for name in ("year", "quarter", "month", "week", "day") if name in fields]
    if "period" in fields and timing:
        parts = outline.body.select(str(fields[name]) for name in timing).n_unique()
        is_finer = len(outline.labels.get(fields["period"], ())) > parts or "year" not in fields
        for name in timing if is_finer or "period" in pinned else ["period"]:
            del fields[name]
    if "age" not in fields and "age_unit" not in pinned:
        fields.pop("age_unit", None)
    # The finest part of a year that is given says all that the others do.
    finest = next((own for own in _PARTS_OF_YEARS if own <= fields.keys()), set())
    for name in set.union(*_PARTS_OF_YEARS) - finest:
        fields.pop(name, None)
    return fields


def is_preferred(outline: Outline, at: int, kind: str | None) -> bool:
    """Rates need the date of death, the place of residence and the underlying cause."""
    words = [word for text in outline.headers(at) for word in split_words(text)]
    is_of_death = kind != "location" and "deaths" in hints_in(*words)
    return is_of_death or any(meaning_of(word, "rival") == "preferred" for word in words)


def outer_field(labels: Counter[str], inner: str, headers: list[str]) -> str | None:
    """The field of the headings, if a column of ages or sexes also has those of its sections."""
    if inner not in ("age", "sex"):
        # Any label may be a place or a cause, so only the sexes can be told from them.
        sexes = {find_sex(label): count for label, count in labels.items() if len(label) > 2}
        are_headings = "female" in sexes and 0 < sexes.get("male", 0) < max(labels.values())
        return "sex" if are_headings else None
    test = is_age if inner == "age" else find_sex
    headings = Counter({label: count for label, count in labels.items() if not test(label)})
    repeats = max((count for label, count in labels.items() if test(label)), default=0)
    if repeats < 2 or len(particular(headings)) < 2:
        return None
    kind = kind_of(headings, [text for text in headers if inner not in hints_in(text)])
    return (
        kind if kind in ("sex", "location", "cause", "country", "year") and kind != inner else None
    )


def indented_from(
    outline: Outline, kinds: dict[int, str | None], at: int
) -> tuple[int, int] | None:
    """The first and last of some neighbouring columns, if each row's label is in one of them."""
    height = outline.body.height

    def is_patchy(each: int) -> bool:
        return (
            kinds.get(each, "number") in (None, "cause", "location", "code")
            and outline.labels[each].total() < 0.9 * height
        )

    first = last = at
    while is_patchy(first - 1):
        first -= 1
    while is_patchy(last + 1):
        last += 1
    names = [str(each) for each in range(first, last + 1)]
    if first == last or outline.body[names[-1]].count() == height:
        return None
    covered = (
        outline.body.select(names).select(pl.any_horizontal(pl.all().is_not_null()).sum()).item()
    )
    return (first, last) if covered == height else None


def settle_labels(name: str, labels: Counter[str], column: str | None, entry: Entry) -> None:
    """`column` is None for labels that run across the top."""
    known = set(map(plain, entry.get("values").get(name, {})))
    own = [label for label in labels if plain(label) not in known]
    if name in ("sex", "age", "location"):
        for label in [
            label
            for label in own
            if is_missing(label) and not is_age(label) and len(label) > 1 and label[0] not in "<≤"
        ]:
            if name == "location" and [*map(len, own)].count(len(label)) > _MOST * len(own):
                # Among codes, ND is North Dakota.
                continue
            entry.set(["values", name, label], "Unknown")
            own.remove(label)
    if name in ("location", "cause") and column:
        has_sections = entry.get("columns").get("sex") == column
        _refuse_mixture(
            [each for each in own if not (has_sections and find_sex(each))], column, entry
        )
    if name == "sex":
        _settle_sexes(own, column, entry)
    elif name == "age":
        _settle_ages(own, column, entry)
    elif name in ("year", "period") and share(own, is_year) > 0.8:
        for label in own:
            if not is_year(label) and is_year(year := without_footnote(label)):
                entry.set(["values", "period", label], year, "a footnote's mark follows a year")
    elif name == "cause":
        _settle_chapters(own, entry)
        if column and (shares := [each for each in own if _is_a_share(each)]):
            entry.set(["drop", column], shares, "not a count")
    elif name == "measure":
        if column in entry.get("keep"):
            own = [label for label in own if label in as_list(entry.get("keep")[column])]
        counted = {label: measure for label in own if (measure := measure_in(label))}
        for label in [label for label in counted if not find_measure(label)]:
            entry.set(["values", name, label], counted[label])
        if column and len(counted) < len(own):
            entry.set(
                ["keep", column],
                [*counted, *(label for label in labels if label not in own)],
                "the rest are not counts that burden uses",
            )
    elif name == "country" and not all(map(find_country_in_any_language, particular(own))):
        entry.set(["unknown_countries"], "set_aside", "some of the names are not countries")
    elif name == "unit" and column and len(labels) > 1:
        counts = [
            label
            for label in own
            if hints_in(label)[:1] in (["value"], []) and "rate" not in hints_in(label)
        ]
        if len(counts) == 1:
            entry.set(["keep", column], counts[0], "the other units are not counts")


def _is_a_share(label: str) -> bool:
    """By its first word only, since "low birth weight" has a word for a bound too."""
    return bool(re.match(r"(?i)%|percent|pourcent|porcent|proportion|rate\b", label))


def _settle_chapters(labels: list[str], entry: Entry) -> None:
    """Among ICD-10's codes, a Roman numeral is the chapter that holds some of them."""
    numerals = [label for label in labels if label.rstrip(".") in CHAPTERS]
    for label in numerals if 2 * sum(map(bool, map(codes_in, labels))) > len(labels) else ():
        entry.set(["values", "cause", label], CHAPTERS[label.rstrip(".")], "ICD-10's chapters")


def _refuse_mixture(labels: list[str], column: str, entry: Entry) -> None:
    """One column may hold several breakdowns of the same people, each in rows of its own."""
    others = [
        label
        for label in particular(labels)
        if (len(label) > 2 and find_sex(label) in ("male", "female"))
        or (is_age(label) and re.search(r"\d.*[^\W\d]{2}|\d\+|<", label))
    ]
    if len(others) > 1 and not any(column in entry.get(key) for key in ("keep", "drop")):
        choices = [toml_line([key, column], others) for key in ("drop", "keep")]
        rest = [label for label in labels if label not in others]
        places = [label for label in rest if _is_a_place(label)]
        if len(rest) / 2 < len(places) < len(rest):
            # It may have yet other breakdowns, such as the place of death.
            choices.insert(0, toml_line(["keep", column], places))
        entry.ask(
            f'"{column}" has ages or sexes among its labels: {listed(others)}. Which are wanted?',
            "--set",
            choices,
        )


def _is_a_place(label: str) -> bool:
    return bool(
        is_total(label) or countries_with_region(label) or find_country_in_any_language(label)
    )


def _settle_sexes(labels: list[str], column: str | None, entry: Entry) -> None:
    letters = {slug(label): label for label in particular(labels)}
    if "h" in letters and letters.keys() & {"m", "f"}:
        entry.set(["values", "sex", letters["h"]], "male", "H is hombres, homens or hommes")
        if "f" not in letters:
            entry.set(["values", "sex", letters["m"]], "female")
    elif set(labels) == {"0", "1"} and (sex := find_sex(column or "")) in ("male", "female"):
        other = "female" if sex == "male" else "male"
        entry.set(["values", "sex"], {"1": sex, "0": other}, f'"{column}" is yes or no')
    elif codes := sorted(label for label in labels if not find_sex(label)):
        orders = (
            [("male", "female"), ("female", "male")]
            if len(codes) > 1
            else [("male",), ("female",), ("unknown",)]
        )
        rest = [
            "unknown"
            if is_numeric(code) and code != "0" and len(codes) == 3 and code != "3"
            else "both"
            for code in codes
        ]
        is_from_zero = codes[0] == "0" and len(codes) > 2
        choices = [
            toml_line(
                ["values", "sex"],
                dict(
                    zip(
                        codes,
                        [*["both"] * is_from_zero, *order, *rest[len(order) + is_from_zero :]],
                        strict=False,
                    )
                ),
            )
            for order in orders
        ]
        entry.ask(
            f'Which sexes are {listed(codes)} in "{column or "the headers"}"?', "--set", choices
        )


def _settle_ages(labels: list[str], column: str | None, entry: Entry) -> None:
    if column and (
        figures := [label for label in labels if not is_age(label) and "rate" in hints_in(label)]
    ):
        entry.set(["drop", column], figures, "not a count")
    heads = {label.rpartition(", ")[0] for label in labels}
    for label in labels if len(heads) == 1 and "age" in hints_in(*heads) else ():
        if not is_age(label) and is_age(tail := label.rpartition(", ")[2]):
            entry.set(["values", "age", label], tail)
    ranges = [
        label
        for label in labels
        if is_age(label) and re.search(r"\d\D+\d", label) and not span_in_years(label)
    ]
    bands = sorted(
        band
        for label in ranges
        if not (is_total(label) or meaning_of(label)) and (band := parse_band(label))
    )
    if len(bands) > 1 and all(later.start == earlier.end - 1 for earlier, later in pairwise(bands)):
        entry.set(["ages"], "end_excluded", "0-5 means under 5, since the next band starts at 5")


def merged_columns(outline: Outline, labelling: set[int]) -> list[int]:
    """The last column of labels goes on while those to its left are blank."""
    return [
        at
        for at in sorted(labelling)[:-1]
        if at in outline.labels and looks_merged(outline.body[str(at)])
    ]
