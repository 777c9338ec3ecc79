"""Findings: what a reader should know about a result that was nevertheless computed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import polars as pl

Severity = Literal["info", "warning"]
Row = dict[str, Any]


@dataclass(frozen=True)
class Finding:
    """A note on a dataset. No country, or no variant, means that it holds for all of them."""

    severity: Severity
    code: str
    message: str
    country: str | None = None
    variant: str | None = None


def per_country(
    cases: pl.DataFrame, severity: Severity, code: str, describe: Callable[[Row], str]
) -> list[Finding]:
    """One finding a country: its first case in words, and a count of the others."""
    firsts = cases.group_by("country", maintain_order=True).agg(pl.all().first(), _cases=pl.len())
    return [
        Finding(severity, code, describe(row) + others(row["_cases"] - 1), row["country"])
        for row in firsts.iter_rows(named=True)
    ]


def others(count: int) -> str:
    return f" There {'is' if count == 1 else 'are'} {count:,} more like this." if count else ""


def amount(value: float) -> str:
    """A count for a message: grouped, and without a needless fraction."""
    return f"{value:,.2f}".rstrip("0").rstrip(".") if abs(value) >= 1 else f"{value:.3g}"


def listed(names: Sequence[str], most: int = 6) -> str:
    """Names in a sentence: "a, b and c", or the first few and a count."""
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
