"""One label for a period, from the columns of its year and its quarter, month, week or day."""

import polars as pl

from burden.core.periods import MARKED_YEAR, ROMAN_MONTHS
from burden.core.words import words_for

_DATE = r"^\d{4}-\d\d-\d\d|^\d\d?[./]\d\d?[./]\d{4}"


def as_its_weeks(period: pl.Expr) -> pl.Expr:
    """The total of a year's weeks starts and ends with them, and not with the calendar year."""
    year = period.str.extract(r"^(\d{4})$").cast(pl.Int32)
    last = pl.date(year, 12, 28).dt.week()
    return pl.coalesce(pl.format("{}-w01/{}-w{}", year, year, last), period)


def is_part_of_year(part: pl.Expr) -> pl.Expr:
    """Of a year, and neither blank nor its total."""
    word = part.cast(pl.String).fill_null("").str.strip_chars(" :").str.to_lowercase()
    return ~(word.is_in(["", *words_for("total")]) | word.str.starts_with("total"))


def _each_marked(parts: pl.Series, mark: str) -> pl.Series:
    """Each distinct label is matched once, since a long table has few."""
    labels = parts.rename("part").value_counts(name="rows").drop_nulls()
    marked = labels.select(_marked(pl.col("part"), pl.col("rows"), mark)).to_series()
    return parts.replace_strict(labels["part"], marked, default=None, return_dtype=pl.String)


def _marked(part: pl.Expr, rows: pl.Expr, mark: str) -> pl.Expr:
    """A quarter stays one among months, and a half-year or a week is not taken for a month."""
    words = "|".join(["q", "t", "trim", *words_for("quarter", "hint")])
    numerals = {numeral.lower(): str(at) for at, numeral in enumerate(ROMAN_MONTHS, 1)}
    quarter = pl.coalesce(
        part.str.extract(rf"^(?:{words})[ ._-]*([1-4]|iv|i{{1,3}})$"),
        part.str.extract(rf"^([1-4]|iv|i{{1,3}})\S{{0,3}} (?:{words})$"),
    ).replace(numerals)
    digits = part.replace(numerals).str.replace(r"^\D{1,13}(\d\d?)$", "$1")
    is_no_month = part.str.contains(r"^(?:h|s|sem\w*|half\w*|w|wk|week)[ ._-]*\d") & (mark == "")
    # Where most are marked T, it stands for a month or a week, as in Vietnamese and Polish.
    has_t = part.str.contains(r"^t[ ._-]*\d")
    quarter = pl.when(~(has_t & (2 * rows.filter(has_t).sum() > rows.sum()))).then(quarter)
    return pl.coalesce(
        "q" + quarter, pl.when(is_no_month).then("part " + part).otherwise(mark + digits)
    )


def period_from(
    year: pl.Expr,
    month: pl.Expr | None = None,
    week: pl.Expr | None = None,
    day: pl.Expr | None = None,
    quarter: pl.Expr | None = None,
) -> pl.Expr:
    """One label from separate columns. A blank or "total" part of a year leaves the year."""

    def trimmed(column: pl.Expr) -> pl.Expr:
        return column.str.strip_chars().str.to_lowercase().str.replace(r"[.,]0$", "")

    parts = {"w": week, "": month, "q": quarter}
    mark, part = next((each for each in parts.items() if each[1] is not None), ("", None))
    if part is None:
        return year
    # "01-Enero" is the month, and not its first day.
    number = trimmed(part).str.replace(r"^\d\d?[-. _]+(\pL{3,})$", "$1")
    unmarked = trimmed(year).str.replace(MARKED_YEAR, "$1")
    marked = number.map_batches(lambda parts: _each_marked(parts, mark), pl.String)
    if day is not None:
        marked = (
            pl.when(is_part_of_year(day))
            .then(
                pl.concat_str(
                    marked.replace("", None), trimmed(day), separator="-", ignore_nulls=True
                )
            )
            .otherwise(marked)
        )
    # A day with no month, such as "unknown", does not make the row the year's total.
    is_whole = (
        ~is_part_of_year(part) if day is None else ~(is_part_of_year(part) | is_part_of_year(day))
    )
    return (
        pl.when(is_whole | year.str.contains(_DATE))
        .then(year)
        .when(number.str.contains(r"\d{4}"))
        .then(number)
        .otherwise(unmarked + "-" + marked)
    )
