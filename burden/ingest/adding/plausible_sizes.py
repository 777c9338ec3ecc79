"""What to ask about a nation's totals that are far from its size."""

from collections.abc import Sequence

from burden.core.findings import Finding
from burden.ingest.adding.trial import Trial
from burden.ingest.reconcile.national_size import PLAUSIBLE_PEOPLE
from burden.ingest.understanding.entry import Entry, Given, Question, toml_line

# Of the population in 2020: near enough to believe that other units are the explanation.
_NEAR_SINCE_2000 = (0.5, 1.6)
# A few values may have been typed in for a trial, so a warning is enough.
_MOST_IN_AN_EXTRACT = 100


def doubts_of_size(trial: Trial) -> list[Finding]:
    """The first of each kind that holds for most of the countries, and so for the file."""
    doubts = []
    for entry in ("unlike_nation.population", "unlike_nation.deaths", "unlike_nation.regions"):
        own = [each for each in trial.findings if each.entry == entry]
        doubts += own[:1] if own and 2 * len(own) > trial.rows["country"].n_unique() else []
    return doubts


def question_of_size(entries: Sequence[Entry], trial: Trial, given: Given) -> Question | None:
    """Where the file offers an explanation, or nothing in it says that it is the nation's."""
    doubt = next(iter(doubts_of_size(trial)), None)
    if not doubt:
        return None
    settings = given.settings
    if (scale := _scale_to_mend(doubt)) and not settings.keys() & {"scale", "population_scale"}:
        key = "scale" if (trial.rows["measure"] == "population").all() else "population_scale"
        now = max(each.keys.get(key, each.keys.get("scale", 1)) for each in entries)
        choices = [toml_line([key], each) for each in (scale * now, now)]
        return Question(
            f"{doubt.sentence} Is it in other units, such as thousands?", "--set", choices
        )
    if "location" in {*settings.get("values", {}), *settings.get("constants", {})}:
        return None
    sums = [each.values["name"] for each in trial.findings if each.entry == "total_of_regions"]
    names = [name for each in entries for name in each.lone_names]
    places = set(trial.rows["location"]) - set(trial.rows["country"])
    if sums:
        choices = [
            toml_line(["parts"], sums[:1]),
            toml_line(["values", "location", sums[0]], "all"),
        ]
    elif names and not places:
        choices = [toml_line(["constants", "location"], each) for each in (*names, "all")]
        if doubt.entry != "unlike_nation.population" and "cause" not in _said(given):
            choices[-1:-1] = [toml_line(["constants", "cause"], each) for each in names]
    elif _may_be_of_one_cause(doubt, entries, trial, given):
        line = toml_line(["constants", "location"], "NAME")
        text = (
            f"{doubt.sentence} Of which cause, or \"All causes\"? (For one place, --set '{line}'.)"
        )
        return Question(text, "--cause")
    else:
        return None
    return Question(
        f"{doubt.sentence} Is it of one place or cause, or of the whole?", "--set", choices
    )


def _said(given: Given) -> set[str]:
    return {*given.constants, *given.settings.get("constants", {})}


def _may_be_of_one_cause(
    doubt: Finding, entries: Sequence[Entry], trial: Trial, given: Given
) -> bool:
    is_said = "cause" in _said(given)
    if (
        is_said
        or doubt.entry == "unlike_nation.population"
        or len(trial.rows["cause"].unique()) > 1
    ):
        return False
    # Running totals are kept of outbreaks, and hardly ever of all deaths.
    is_running = any(each.get("cumulative") for each in entries)
    is_unnamed = any(each.names_country is False for each in entries)
    is_national = doubt.entry == "unlike_nation.deaths"
    return is_running or (is_national and is_unnamed and trial.rows.height > _MOST_IN_AN_EXTRACT)


def _scale_to_mend(doubt: Finding) -> float | None:
    if doubt.entry != "unlike_nation.population":
        return None
    low, high = _NEAR_SINCE_2000 if doubt.values["year"] >= 2000 else PLAUSIBLE_PEOPLE
    share = doubt.values["value"] / doubt.values["usual"]
    return next((each for each in (1000, 1_000_000, 0.001) if low <= each * share <= high), None)
