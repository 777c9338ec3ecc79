"""Which columns hold labels, and which hold the counts."""

from copy import deepcopy

from pydantic import ValidationError

from burden.core.errors import BurdenError, InputError
from burden.core.vocabulary import MEASURES
from burden.ingest.tables.across import labels_across
from burden.ingest.tables.headers import labels_in
from burden.ingest.understanding.counts import Counts, counts_across
from burden.ingest.understanding.doubts import (
    doubt_ages_in_a_series,
    doubt_repeated_people,
    doubt_rivals,
    doubt_the_measure,
)
from burden.ingest.understanding.entry import Entry, toml_line
from burden.ingest.understanding.groups import (
    answer_to,
    ask_of_groups,
    chosen_among,
    grouped_counts,
    may_be_one_of_several,
)
from burden.ingest.understanding.kinds import hints_in, particular
from burden.ingest.understanding.labels import (
    choose_columns,
)
from burden.ingest.understanding.lookalikes import TIMES, holds_numbers, is_time_series
from burden.ingest.understanding.named_counts import (
    ask_which,
    ask_which_column,
    counts_by_name,
    labels_of,
)
from burden.ingest.understanding.outline import is_numeric
from burden.ingest.understanding.roles import Roles, as_list
from burden.ingest.understanding.titles import Titles
from burden.study.explain import explain
from burden.study.sources import Source


def choose_roles(roles: Roles) -> bool:
    """False for a table that has nothing to count."""
    entry = roles.entry
    pinned = {name: roles.position(text) for name, text in entry.get("columns").items()}
    chosen = [at for name, at in pinned.items() if name in (*MEASURES, "value")]
    if roles.given.column and not _is_a_group(roles):
        chosen.append(roles.position(roles.given.column))
    unwanted = {*chosen, *map(roles.position, as_list(entry.get("ignore")))}
    kinds = {at: kind for at, kind in roles.kinds.items() if at not in unwanted}
    roles.fields = choose_columns(
        roles.outline, kinds, {name: at for name, at in pinned.items() if at not in chosen}
    )
    numbers = [
        at for at, kind in kinds.items() if kind == "number" and at not in roles.fields.values()
    ]
    if not _choose_counts(roles, chosen, numbers, kinds):
        return False
    doubt_the_measure(roles, set(pinned.values()))
    _take_labels_of_own_table(roles, kinds, pinned)
    if entry.get("line_list"):
        doubt_rivals(roles, kinds, pinned)
        doubt_repeated_people(roles)
    if "age" not in pinned and roles.counts.labels:
        doubt_ages_in_a_series(roles)
    return True


def _is_a_group(roles: Roles) -> bool:
    numbers = [at for at, kind in roles.kinds.items() if kind == "number"]
    groups = grouped_counts(roles, numbers, set())
    return bool(groups and chosen_among(groups, roles))


def _take_labels_of_own_table(
    roles: Roles, kinds: dict[int, str | None], pinned: dict[str, int]
) -> None:
    """Tables side by side each start with their labels, and have a heading somewhere above."""
    outline, counted = roles.outline, list(roles.counts.labels)
    for name, at in roles.fields.items() if counted else ():
        starts = [
            other
            for other, kind in kinds.items()
            if kind == name and outline.headers(other)[:1] == outline.headers(at)[:1] != []
        ]
        if len(starts) < 2 or not any(
            kinds.get(each) == "number" or each in counted for each in range(starts[0], starts[1])
        ):
            continue
        start = max((each for each in starts if each < counted[0]), default=at)
        end = min((each for each in starts if each > start), default=outline.width)
        if counted[-1] >= end:
            question = "It has tables side by side, so add each by itself. Which column now?"
            roles.entry.ask(question, "--column", [roles.name(each) for each in counted])
        if roles.counts.across:
            continue
        if name not in pinned:
            roles.fields[name] = start
        roles.counts.shared += [
            text for each in range(start, end) for text in outline.headers(each)[1:]
        ]


def _choose_counts(
    roles: Roles, chosen: list[int], numbers: list[int], kinds: dict[int, str | None]
) -> bool:
    outline, entry = roles.outline, roles.entry
    # Under labels, a column of small or rising counts can pass for weeks, years or codes.
    last_text = max(
        (
            at
            for at, kind in kinds.items()
            if not is_numeric(next(iter(particular(outline.labels[at])), ""))
        ),
        default=-1,
    )
    if entry.get("line_list") and not chosen:
        return True
    if chosen:
        roles.counts = Counts(
            {at: labels_of(outline, at, entry, roles.header_row) for at in chosen}
        )
        roles.counts.shared = [text for at in chosen for text in outline.headers(at)]
        if not roles.given.column and not entry.get("columns").keys() & {"population", "value"}:
            # To name the deaths is not to disown the people beside them.
            said = {at: labels_in(" ".join(outline.headers(at))) or {} for at in numbers}
            people = {at: own for at, own in said.items() if own == {"measure": "population"}}
            roles.counts.labels |= people if len(people) == 1 else {}
        if (
            roles.given.column
            and "measure" not in roles.counts.fields
            and may_be_one_of_several(outline, chosen[-1], numbers)
        ):
            roles.counts.chosen = outline.headers(chosen[-1])
        return True
    named = {
        at
        for at in roles.fields.values()
        if roles.kinds[at] in hints_in(*outline.headers(at))
        or {"year", "period"} & set(hints_in(*outline.headers(at)))
    }
    wide = [
        at
        for at in kinds
        if at in numbers
        or (numbers and at > max(numbers[0], last_text) and at not in named and kinds[at] != "rate")
    ]
    taken = {name for name, at in roles.fields.items() if at not in wide}
    groups = grouped_counts(roles, wide, taken)
    if groups and (answer := answer_to(roles, groups)):
        roles.counts = answer
    elif stated := _stated_counts(roles, wide):
        roles.counts = stated
    elif wide and (across := counts_across(outline, wide, taken, roles.title_texts())):
        roles.counts = across
    elif groups and not _has_plain_columns(roles, numbers):
        ask_of_groups(roles, groups, taken)
        return True
    elif not (counts := _named(roles, numbers, entry)).labels:
        return _choose_unnamed(roles, numbers)
    else:
        roles.counts = counts
        _name_the_measure(roles)
        roles.counts.shared = (
            outline.headers(next(iter(counts.labels))) if len(counts.labels) == 1 else []
        )
    roles.fields = {name: at for name, at in roles.fields.items() if at not in roles.counts.labels}
    if roles.counts.across:
        labelled = [
            row
            for row in outline.header_rows
            if any(outline.above[row][at] for at in roles.fields.values())
        ]
        roles.header_row = max(*roles.counts.across, *labelled, 0)
    return True


def _stated_counts(roles: Roles, columns: list[int]) -> Counts | None:
    """By `across` as a load will read it, or by `value_columns` if those are most of them."""
    outline, settings = roles.outline, roles.given.settings
    named = {roles.position(name): own for name, own in settings.get("value_columns", {}).items()}
    if "across" not in settings or roles.header_row not in outline.above:
        is_whole = len(named) > max(len(columns) / 2, 1) or settings.get("header_row") == 0
        return Counts(named) if named and is_whole else None
    try:
        source = Source(**{key: settings[key] for key in ("across", "values") if key in settings})
    except ValidationError as error:
        raise InputError(explain(error, Source)) from None
    labels = labels_across(source, outline.above, outline.above[roles.header_row], columns)
    rows = source.across if isinstance(source.across, dict) else {roles.header_row: source.across}
    if not labels:
        raise BurdenError(
            f"No header of {outline.sheet.label} can be read as `across` says. Translate them"
            " under `values`, or give each column's labels under `value_columns`."
        )
    return Counts(labels | named, {row: str(pattern) for row, pattern in rows.items()})


def _named(roles: Roles, numbers: list[int], entry: Entry) -> Counts:
    cause = roles.given.constants.get("cause", "")
    return counts_by_name(roles.outline, numbers, entry, roles.header_row, cause)


def _has_plain_columns(roles: Roles, numbers: list[int]) -> bool:
    """As "Total" or "Deaths" is, beside the columns of the groups."""
    trial = Entry(deepcopy(roles.entry.keys))
    counts = _named(roles, numbers, trial)
    return bool(counts.labels and not trial.questions)


def _name_the_measure(roles: Roles) -> None:
    """Where some columns of counts say theirs, no constant can say it of the rest."""
    labels = roles.counts.labels
    unsaid = [at for at, own in labels.items() if "measure" not in own]
    if len(unsaid) in (0, len(labels)) or "measure" in roles.fields:
        return
    in_title = Titles(roles.title_texts()).measure()
    if measure := roles.given.constants.get("measure") or (in_title and in_title[0]):
        for at in unsaid:
            labels[at]["measure"] = measure
    else:
        roles.entry.ask(f'What does "{roles.name(unsaid[0])}" count?', "--measure", MEASURES[:4])


def _choose_unnamed(roles: Roles, numbers: list[int]) -> bool:
    """No header says what it counts. A table with nothing to count by is no table of counts."""
    outline, entry = roles.outline, roles.entry
    if not roles.fields:
        # A file with nothing else in it is surely meant to be read.
        if is_meant := bool(numbers and outline.header_rows and outline.sheet.name is None):
            ask_which_column(outline, numbers, entry, roles.header_row)
        return is_meant
    keys = [str(at) for at, kind in roles.kinds.items() if at not in numbers and kind != "rate"]
    is_tally = outline.body.select(keys).n_unique() == outline.body.height
    rates = [at for at, kind in roles.kinds.items() if kind == "rate"]
    if len(numbers) == 1 and is_tally:
        roles.counts = Counts(
            {numbers[0]: labels_of(outline, numbers[0], entry, roles.header_row)},
            shared=outline.headers(numbers[0]),
        )
    elif numbers and is_tally:
        ask_which(outline, numbers, entry, roles.header_row)
    elif rates and not numbers:
        entry.ask(
            "It has rates or shares, but no counts. Which column is a rate to turn into counts?",
            "--column",
            [roles.name(at) for at in rates],
        )
    else:
        if is_series := is_time_series(outline, roles.fields):
            numbers = [
                at
                for at, kind in roles.kinds.items()
                if kind not in TIMES and holds_numbers(outline, at)
            ]
        choices = [toml_line(["columns", "value"], roles.name(at)) for at in numbers]
        choices.insert(len(choices) if is_series else 0, toml_line(["line_list"], True))
        if numbers or is_series or not roles.fields.keys() & {"age", "sex", "period"}:
            entry.ask("Is each row one person, or does a column hold counts?", "--set", choices)
        else:
            entry.set(["line_list"], True, "no column holds counts, so each row is one person")
    return True
