"""What one of a table's values stands for: a person, a thousand, a rate or a running total."""

import re

from burden.core.phrases import listed
from burden.core.vocabulary import COUNTS, FLOWS
from burden.ingest.understanding.entry import toml_line
from burden.ingest.understanding.kinds import measure_in, share
from burden.ingest.understanding.outline import is_numeric
from burden.ingest.understanding.roles import Roles
from burden.ingest.understanding.titles import Titles
from burden.ingest.values.numbers import EITHER_WAY, proven_mark

_FRACTION = re.compile(r"[.,](?!0+$)(?:\d\d?|\d{4,})$|e-\d")
_ROLLING = re.compile(
    r"(?i)rolling|moving (?:sum|total|av)|glissant|m[oó]vil|gleitend"
    r"|(?<!\d)(?:12.?months?|(?:7|14|28).?days?).?(?:end|sum|total|av)"
    r"|(?:last|past|previous).?(?:12.?months|(?:7|14|28).?days)"
)
_ESTIMATED = re.compile(r"(?i)estim|szacun|schätz|stim[ae]|model|project|оцен")


def write_units(roles: Roles) -> None:
    entry, measures, titles = roles.entry, roles.measures(), roles.titles()
    units = list(roles.outline.labels[roles.fields["unit"]]) if "unit" in roles.fields else []
    titles = Titles([*(units if len(units) == 1 else []), *titles.texts])
    _write_scale(roles, titles)
    if (rate := titles.rate()) and "rate_per" not in entry.keys and measures & set(COUNTS):
        choices = [
            toml_line(["rate_per"], per) for per in ([rate[0]] if rate[0] else [100_000, 1000])
        ]
        entry.ask(
            f'It says "{rate[1][:60]}". Are its values rates, or counts?',
            "--set",
            [*choices, toml_line(["rate_per"], False)],
        )
    elif not entry.keys.keys() & {"rate_per", "scale"} and measures and measures <= set(COUNTS):
        _doubt_fractions(roles, titles)
    if measures & set(FLOWS) and "cumulative" not in entry.keys:
        if Titles(roles.counts.shared).cumulative():
            entry.set(["cumulative"], True)
        elif text := _of_rolling_sums(roles):
            entry.ask(
                f'It says "{text[:60]}". Sums that overlap cannot be read: give each period its own'
                " count. Or is each new?",
                "--set",
                [toml_line(["cumulative"], False)],
            )
        elif text := titles.cumulative():
            choices = [toml_line(["cumulative"], each) for each in (True, False)]
            entry.ask(f'It says "{text[:60]}". Are its counts running totals?', "--set", choices)
    dating = Titles(
        [
            *(
                text
                for name in ("year", "period")
                if name in roles.fields
                for text in roles.outline.headers(roles.fields[name])
            ),
            *titles.texts,
        ]
    )
    if (
        measures == {"population"}
        and (day := dating.counted_on())
        and not entry.get("columns").keys() & {"period", "quarter", "month", "week"}
    ):
        entry.set(["counted_on"], day[0], f'from "{day[1][:50]}"')


def _of_rolling_sums(roles: Roles) -> str | None:
    """A year that ends in June is no rolling sum, unless there is one for each month."""
    is_short = any(map(roles.has, ("quarter", "month", "week", "day"))) or "period" in roles.fields
    texts = [*roles.titles().texts, *roles.constant_columns()]
    return next(filter(_ROLLING.search, texts), None) if is_short else None


def _write_scale(roles: Roles, titles: Titles) -> None:
    """People are often in thousands, beside deaths that are not."""
    entry, labels = roles.entry, roles.counts.labels
    if entry.keys.keys() & {"scale", "population_scale"}:
        return
    headed = {at: Titles(roles.outline.headers(at)).scale() for at in labels}
    people = {
        at for at, own in labels.items() if measure_in(own.get("measure", "")) == "population"
    }
    of_people, of_others = (
        {own and own[0] for at, own in headed.items() if (at in people) == is_it}
        for is_it in (True, False)
    )
    found = titles.scale() or next(filter(None, headed.values()), None)
    is_mixed = "population" in roles.measures() and len(roles.measures()) > 1
    if not found:
        return
    if not roles.counts.across and max(len(of_people), len(of_others)) > 1:
        question = "Its columns have different units, so add each by itself. Which now?"
        entry.ask(question, "--column", list(map(roles.name, labels)))
    elif not is_mixed or any(of_others):
        entry.set(
            ["scale"], max(filter(None, of_others), default=found[0]), f'from "{found[1][:50]}"'
        )
        if is_mixed and people and of_people != of_others:
            entry.set(["population_scale"], max(filter(None, of_people), default=1))
    elif any(of_people):
        entry.set(["population_scale"], found[0], f'from "{found[1][:50]}"')
    else:
        choices = [toml_line([key], found[0]) for key in ("population_scale", "scale")]
        question = (
            f'It says "{found[1][:60]}". Is that of its population alone, or of all its values?'
        )
        entry.ask(question, "--set", choices)


def _doubt_fractions(roles: Roles, titles: Titles) -> None:
    """People are whole, so fractions are rates or averages, unless they are called estimates."""
    entry, counted = roles.entry, roles.counts.labels
    shares = {
        at: share([text for text in roles.outline.labels[at] if is_numeric(text)], _FRACTION.search)
        for at in counted
    }
    names = [roles.name(at) for at, own in shares.items() if own > 0.5]
    whole = [at for at, own in shares.items() if not own]
    as_counts = toml_line(["rate_per"], False)
    is_named = "measure" in roles.counts.fields or roles.has("measure")
    if not names or "measure" in roles.fields:
        return
    if len(whole) >= len(names):
        entry.ask(
            f"Only some columns have fractions, as averages or rates do: {listed(names)}. Are they"
            " to be left out?",
            "--set",
            [toml_line(["ignore"], names), as_counts],
        )
    elif not is_named and not any(map(_ESTIMATED.search, titles.texts)):
        choices = [*(toml_line(["rate_per"], per) for per in (100_000, 1000)), as_counts]
        entry.ask("Its values have fractions. Are they rates, or counts?", "--set", choices)


def write_decimal_mark(roles: Roles) -> None:
    """People are whole, so three digits after a table's only mark are thousands."""
    labels = roles.outline.labels
    texts = [text for at in roles.counts.labels for text in labels[at]]
    marks = {"," if "," in text else "." for text in texts if EITHER_WAY.fullmatch(text)}
    is_doubtful = "," in marks or (marks and not roles.outline.sheet.point_is_decimal)
    if is_doubtful and len(marks) == 1 and not proven_mark(texts):
        elsewhere = proven_mark(
            [
                text
                for at, kind in roles.kinds.items()
                if kind in ("number", "rate")
                for text in labels[at]
            ]
        )
        if elsewhere or not roles.entry.keys.keys() & {"scale", "population_scale", "rate_per"}:
            mark = elsewhere or ("." if "," in marks else ",")
            example = next(text for text in texts if EITHER_WAY.fullmatch(text))
            reason = (
                "as in its other columns"
                if elsewhere
                else f"{example} is {re.sub('[.,]', '', example)}, since people are whole"
            )
            roles.entry.set(["decimal"], mark, reason)
