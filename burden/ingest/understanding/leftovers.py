"""Columns that are neither labels nor counts. They matter only if they tell rows apart."""

from collections.abc import Sequence

import polars as pl

from burden.core.foreign_countries import find_country_in_any_language
from burden.core.phrases import listed
from burden.core.words import meaning_of
from burden.ingest.neighbours.hidden_totals import sounds_like_total, totals_among
from burden.ingest.understanding.entry import Entry, toml_line
from burden.ingest.understanding.roles import as_list

_NEARLY_ALL = 0.95
# Versions of a figure are all given for every cell. Parts with nobody in them are often left out.
_SPARSE = 0.7
_MOST, _CLOSE = 0.8, 0.8
_MOST_CHOICES = 6
_MOST_LABELS_PASSED_OVER = 9


def settle_leftovers(
    rows: pl.DataFrame, keys: Sequence[str], names: dict[str, str], entry: Entry
) -> None:
    """`rows` have `row` and one `value`. `names` are the leftover columns' names in the entry."""
    rows = rows.with_columns(
        pl.col(list(names)).fill_null(""), cell=pl.struct(pl.lit(0), *keys).hash()
    )
    repeated = rows.filter(pl.len().over("cell") > 1)
    telling = [name for name in names if _varies(repeated, name)]
    parts = []
    for column in sorted(
        telling, key=lambda name: (_holds_counts(rows[name]), rows[name].n_unique())
    ):
        if not _varies(rows, column):
            continue
        labels, name = rows[column].unique(maintain_order=True).to_list(), names[column]
        sums = totals_among(rows, column, ["cell"])
        totals = [label for label in labels if label in sums or sounds_like_total(label)]
        if len(totals) == 1 and _is_everywhere(rows, column, totals[0]):
            # So many labels are probably what the table is about.
            is_rich = len(labels) > _MOST_LABELS_PASSED_OVER and _free_fields(entry)
            # A code for a total is zeros or nines. Any other number may be a count.
            if is_rich or (totals[0].isdecimal() and totals[0].strip("09")):
                _ask(entry, name, labels, totals, may_be_parts=False)
                return
            entry.set(["keep", name], totals[0], f"the total over {name}")
            rows = rows.filter(pl.col(column) == totals[0])
        else:
            parts.append((column, labels, totals))
    for column, labels, totals in parts:
        if not _varies(rows, column):
            continue
        if entry.get("add_up"):
            _ask_before_summing(entry, names[column], labels)
            continue
        if not totals and _are_surely_parts(rows, column, names[column], labels):
            entry.set(
                ["add_up"],
                True,
                f"rows that differ only in {listed([names[each[0]] for each in parts])} are summed",
            )
            summed = [names[each[0]] for each in parts]
            entry.keys["ignore"] = [*summed, *as_list(entry.get("ignore"))]
        else:
            sizes = rows.group_by(column).agg(pl.sum("value"))
            largest = sizes.sort("value")[column][-1]
            # Only labels that are all in view can be vouched for, and places may lie in each other.
            may_be_parts = len(labels) <= _MOST_CHOICES and not (
                totals
                or any(map(find_country_in_any_language, labels))
                or _may_be_versions(rows, names[column], labels)
            )
            _ask(entry, names[column], labels, [largest] if largest in totals else [], may_be_parts)
            return


def _ask_before_summing(entry: Entry, name: str, labels: list[str]) -> None:
    """`add_up` may have been meant for another column, and would sum the places away too."""
    fields = _free_fields(entry)
    if (
        len(labels) > _MOST_LABELS_PASSED_OVER
        and fields
        and name not in as_list(entry.get("ignore"))
    ):
        choices = [toml_line(["columns", each], name) for each in fields]
        choices.append(toml_line(["ignore"], [*as_list(entry.get("ignore")), name]))
        text = f'"{name}" has {len(labels):,} labels. What are they, or are they to be summed too?'
        entry.ask(text, "--set", choices)


def _holds_counts(column: pl.Series) -> bool:
    """Many numbers tell rows apart by chance, so a column of words is asked about first."""
    return column.n_unique() > _MOST_LABELS_PASSED_OVER and column.str.contains(r"^\d*$").all()


def _varies(rows: pl.DataFrame, column: str) -> bool:
    return bool(rows.select((pl.col(column).n_unique().over("cell") > 1).any()).item())


def _is_everywhere(rows: pl.DataFrame, column: str, label: str) -> bool:
    return (
        rows.filter(pl.col(column) == label)["cell"].n_unique()
        >= _NEARLY_ALL * rows["cell"].n_unique()
    )


def _are_surely_parts(rows: pl.DataFrame, column: str, name: str, labels: list[str]) -> bool:
    if len(labels) < 3 or _may_be_versions(rows, name, labels):
        return False
    sums = rows.group_by("cell", column).agg(pl.sum("value"))
    shares = sums.filter(pl.len().over("cell") > 2).with_columns(
        share=pl.col("value") / pl.sum("value").over("cell")
    )
    # A total that has more parts than are listed is still the largest nearly everywhere.
    dominates = shares.group_by(column).agg((pl.col("share") >= 0.5).mean())["share"] > _NEARLY_ALL
    is_sparse = sums.height < _SPARSE * len(labels) * rows["cell"].n_unique()
    return is_sparse and rows["cell"].n_unique() > len(labels) and not dominates.any()


def _may_be_versions(rows: pl.DataFrame, name: str, labels: list[str]) -> bool:
    """Revisions are of only some cells, or lie close together. Parts are neither."""
    if any(meaning_of(text, "variant") == "variant" for text in (name, *labels)):
        return True
    cells = rows.group_by("cell").agg(pl.len(), ratio=pl.min("value") / pl.max("value"))
    repeated = cells.filter(pl.col("len") > 1)
    is_close = repeated["ratio"].drop_nans() > _CLOSE
    return repeated["len"].sum() < _MOST * rows.height or is_close.sum() > len(is_close) / 2


def _free_fields(entry: Entry, *more: str) -> list[str]:
    taken = {*entry.get("columns"), *entry.get("constants")}
    across = str(entry.get("across"))
    return [
        name for name in ("location", "cause", *more) if name not in taken and name not in across
    ]


def _ask(entry: Entry, name: str, labels: list[str], totals: list[str], may_be_parts: bool) -> None:
    fields = _free_fields(entry, *["sex"] * (len(labels) < 4))
    choices = [toml_line(["keep", name], label) for label in (totals or labels)[:_MOST_CHOICES]]
    choices += [toml_line(["columns", each], name) for each in fields]
    shown = listed([f'"{label}"' for label in labels])
    text = f'Some rows differ only in "{name}" ({shown}). Is one wanted, or what are they?'
    if may_be_parts:
        text += " Add them up only if they are separate groups of people, and none is a total."
        choices.append(toml_line(["add_up"], True))
    else:
        text += ' (For separate groups of people, see "Rows that are parts" in the manual.)'
    entry.ask(text, "--set", choices)
