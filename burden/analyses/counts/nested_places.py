"""The places that a load found to be sums of others."""

import json

import polars as pl

from burden.analyses.scope import Scope
from burden.core.findings import Row
from burden.core.frames import is_place_among

_FOUND = """
select {'country': country, 'said': named_values} from stored_findings
where dataset = $study and code = 'places_overlap'"""


def nestings(scope: Scope) -> dict[str, Row]:
    """By country: the `names` of the sums, and the `outermost` places."""
    return {each["country"]: json.loads(each["said"]) for each in scope.results.known(_FOUND)}


def is_sum_of_places(scope: Scope) -> pl.Expr:
    return is_place_among({country: own["names"] for country, own in nestings(scope).items()})
