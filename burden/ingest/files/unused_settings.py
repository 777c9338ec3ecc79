"""No key of a [[sources]] entry is accepted and then ignored in silence."""

from collections.abc import Sequence

from burden.ingest.journal import Journal
from burden.study.explain import study_problem
from burden.study.sources import Source

_NEEDS = {
    **dict.fromkeys(["timeout_seconds", "retries", "max_megabytes"], "It needs a url."),
    "sheet": "It is for a workbook.",
    "encoding": "It is for a text file that does not declare another.",
    "delimiter": "It is for a text file.",
    "header_row": "The file's layout fixes its header.",
    **dict.fromkeys(["cumulative", "sum_to"], "It is for deaths or cases."),
    "rate_per": "It is for deaths, cases or prevalence.",
    "counted_on": "It is for a population by year.",
}
# These are for cells that tomorrow's download may have, though today's has none.
_IN_CASE = {
    *("add_up", "ages", "calendar", "corrections", "date_order", "dates", "decimal", "fill_down"),
    *("missing", "parts", "population_scale", "priority", "unknown_countries", "zero"),
}


def report_unused_settings(sources: Sequence[Source], journal: Journal) -> None:
    """Call it once every file has been read."""
    for number, source in enumerate(sources, 1):
        for key in [] if source.skip else source.unheeded():
            path = f"sources[{number}].{key}"
            if key in _IN_CASE:
                journal.note("setting_not_needed", key=path, file=source.file)
            else:
                need = _NEEDS.get(key, "It is for a table of counts.")
                message = f'has no effect on the reading of "{source.file}"'
                journal.problems.append(
                    study_problem(path, message, f"{need} Remove it, or correct the entry.")
                )
