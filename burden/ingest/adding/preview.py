"""What a trial read, in a few lines that a user can check against the file."""

import polars as pl

from burden.core.ages import OPEN, band_label
from burden.core.findings import Row
from burden.core.icd10 import codes_named
from burden.core.phrases import amount
from burden.core.vocabulary import ALL_CAUSES, FLOWS
from burden.ingest.accounts.wording import account_findings
from burden.ingest.adding.trial import Trial
from burden.ingest.reconcile.nested_places import sums_of_places
from burden.methods.causes.nested_codes import counted_twice
from burden.methods.counts.series import middle_year

_ROWS_SHOWN, _TOTALS_SHOWN, _FINDINGS_SHOWN = 5, 8, 10
_LABELS = ["country", "location", "period", "sex", "age", "cause", "measure"]


def preview(trial: Trial) -> str:
    parts = []
    if trial.rows.height:
        parts += [
            "Some rows, as they were understood:",
            _some_rows(trial.rows),
            "",
            "Totals:",
            _totals(trial),
            "",
        ]
    parts += ["The account:", *(f"  {each.sentence}" for each in account_findings(trial.accounts))]
    notes = list(dict.fromkeys(each.message for each in trial.findings))
    if notes:
        parts += ["", "Findings:", *(f"  {note}" for note in notes[:_FINDINGS_SHOWN])]
        parts += [f"  and {len(notes) - _FINDINGS_SHOWN:,} more."] * (len(notes) > _FINDINGS_SHOWN)
    return "\n".join(parts)


def _some_rows(rows: pl.DataFrame) -> str:
    known = (
        rows.filter(pl.col("value") > 0).sort("table_id", "row")
        if (rows["value"] > 0).any()
        else rows
    )
    picked = known.gather_every(max(known.height // _ROWS_SHOWN, 1)).head(_ROWS_SHOWN)
    lines = [
        [
            str(row["row"]),
            *(
                str((row | {"age": band_label(row["age_start"], row["age_end"])})[name])
                for name in _LABELS
            ),
            "missing" if row["value"] is None else amount(row["value"]),
        ]
        for row in picked.iter_rows(named=True)
    ]
    return _aligned([["row", *_LABELS, "value"], *lines])


def _totals(trial: Trial) -> str:
    """By year, for the nation if there is one, and for all causes if they are given."""
    keys = ["country", "measure", "year"]
    rows = trial.rows.drop_nulls("value").with_columns(
        year=middle_year(),
        is_national=pl.col("location") == pl.col("country"),
        is_all=pl.col("cause") == ALL_CAUSES,
    )
    rows = rows.filter(pl.col("is_national") == pl.col("is_national").any().over(keys))
    rows = rows.filter(pl.col("is_all") == pl.col("is_all").any().over(keys))
    coded = list(filter(codes_named, rows["cause"].unique()))
    rows = rows.filter(~pl.col("is_sum") | pl.col("cause").is_in(coded))
    # A stock is not summed over the year.
    rows = rows.filter(
        pl.col("measure").is_in(FLOWS) | (pl.col("period_end") == pl.max("period_end").over(keys))
    )
    every = rows.select(keys).unique()
    shown = every.sort(
        pl.col("year").rank("dense", descending=True).over("country", "measure"),
        "country",
        "measure",
    ).head(_TOTALS_SHOWN)
    rows = rows.join(shown, on=keys, how="semi")
    if rows.height and not rows["is_national"].all():
        rows = rows.filter(~sums_of_places(trial.findings))
    if coded and rows.height:
        rows = pl.concat(map(_each_code_once, rows.partition_by(keys)))
    totals = rows.group_by(keys).agg(
        pl.sum("value"),
        pl.first("is_national", "is_all"),
        causes=pl.col("cause").n_unique(),
        cause=pl.first("cause"),
        # One period that runs over several years is not the total of its middle one.
        period=pl.when(pl.col("period").n_unique() == 1, pl.max("period_years") > 0.9).then(
            pl.first("period")
        ),
        places=pl.col("location").unique(),
        youngest=pl.min("age_start"),
        oldest=pl.max("age_end"),
        # One sex may agree with the file's total for that sex, and still be half of the table.
        sex=pl.when(pl.col("sex").n_unique() == 1).then(pl.first("sex").cast(pl.String)),
    )
    totals = totals.join(_printed(trial.printed, rows, keys), on=keys, how="left")
    blanks = trial.rows.filter(pl.col("value").is_null()).with_columns(year=middle_year())
    blanks = blanks.join(rows, on=[*keys, "location", "cause"], how="semi")
    totals = totals.join(blanks.group_by(keys).len("blanks"), on=keys, how="left")
    lines = [
        [
            row["country"] + f" ({_places(row['places'])})" * (not row["is_national"]),
            str(row["period"] or row["year"]),
            row["cause"] if row["causes"] == 1 else f"{row['causes']:,} causes",
            row["measure"] + _only(row),
            amount(row["value"]) + (f" ({row['blanks']:,} missing)" if row["blanks"] else ""),
            "" if row["printed"] is None else amount(row["printed"]),
        ]
        for row in totals.sort(keys).iter_rows(named=True)
    ]
    more = f"\n  and {every.height - len(lines):,} more." * (every.height > len(lines))
    return (
        _aligned([["place", "year", "cause", "measure", "as read", "the file's own"], *lines])
        + more
    )


def _places(names: list[str]) -> str:
    return f"{names[0]} only" if len(names) == 1 else f"the sum of {len(names):,} places"


def _only(total: Row) -> str:
    ages = total["youngest"], total["oldest"]
    who = [total["sex"]] * (total["sex"] in ("male", "female"))
    who += [f"ages {band_label(*ages)}"] * (ages not in ((0, OPEN), (None, None)))
    return f" ({', '.join(who)} only)" if who else ""


def _each_code_once(rows: pl.DataFrame) -> pl.DataFrame:
    """A place that lacks the wider label keeps the narrower ones."""
    kept = []
    for own in rows.partition_by("location", "period"):
        sizes = dict(own.group_by("cause").agg(pl.sum("value")).iter_rows())
        twice = counted_twice(sizes, set(own.filter("is_sum")["cause"]))
        kept.append(own.filter(~pl.col("cause").is_in(twice)))
    return pl.concat(kept)


def _printed(checks: pl.DataFrame, rows: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """The file's totals over ages: for both sexes if it has them, and for a year if it has one."""
    if checks.is_empty():
        return rows.clear().select(*keys, printed="value")
    own = checks.with_columns(year=middle_year()).filter(age_start=0, age_end=OPEN)
    own = own.join(rows, on=[*keys, "location", "cause"], how="semi")
    # A stock's total is that of the one date which is shown.
    is_flow = pl.col("measure").is_in(FLOWS)
    stocks = own.filter(~is_flow).join(rows, on=[*keys, "period"], how="semi")
    own = pl.concat([own.filter(is_flow), stocks])
    is_both, series = pl.col("sex") == "both", [*keys, "location", "cause"]
    own = own.filter(is_both == is_both.any().over(series))
    own = own.filter(pl.col("period_years") >= pl.max("period_years").over(series) / 2)
    is_whole = own.group_by(keys).agg(
        printed=pl.sum("value"), series=pl.struct("location", "cause").n_unique()
    )
    return is_whole.join(
        rows.group_by(keys).agg(series=pl.struct("location", "cause").n_unique()),
        on=[*keys, "series"],
    ).drop("series")


def _aligned(lines: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  " + "  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
