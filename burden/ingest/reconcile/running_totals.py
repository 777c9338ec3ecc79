"""New counts from running totals, also where their breakdown by sex or age changes on the way."""

from collections.abc import Iterator

import polars as pl

from burden.core.ages import ALL_AGES, Band
from burden.core.errors import setting
from burden.core.findings import Row, per_country
from burden.core.frames import CELL, period_frame
from burden.core.vocabulary import FLOWS
from burden.ingest.accounts.ledger import STORED, Fate
from burden.ingest.journal import refuse
from burden.ingest.reconcile.adding_up import periods_in
from burden.ingest.reconcile.totals_and_parts import Cell, resolve_shape
from burden.ingest.values.merging import SERIES
from burden.ingest.values.typed_rows import RowReader
from burden.methods.counts.cells import union

_FEWEST_FALLS, _MOST_FALLS = 5, 0.3


def new_counts(rows: pl.DataFrame, reader: RowReader) -> pl.DataFrame:
    dates = period_frame(periods_in(rows, reader)).cast({"period": pl.Categorical})
    dated = rows.join(dates, on="period").sort("period_start", "row")
    is_flow = pl.col("measure").is_in(FLOWS)
    known = dated.filter(is_flow, pl.col("value").is_not_null())
    breakdowns = known.group_by(*SERIES, "period").agg(cells=pl.struct(CELL).hash().sum())
    changing = (
        breakdowns.filter(pl.col("cells").n_unique().over(SERIES) > 1).select(SERIES).unique()
    )
    regrouped = [
        own
        for own in known.join(changing, on=SERIES, maintain_order="left").partition_by(SERIES)
        if _has_overlaps(own)
    ]
    keys = pl.concat([changing.clear(), *(own.select(SERIES).head(1) for own in regrouped)])
    steady = reader.ledger.bundled(dated.join(keys, on=SERIES, how="anti", maintain_order="left"))
    earlier = pl.col("value").forward_fill().shift().fill_null(0).over(*SERIES, *CELL)
    counts = pl.concat(
        [
            steady.with_columns(
                value=pl.when(is_flow).then(pl.col("value") - earlier).otherwise("value")
            ),
            *(pl.DataFrame(list(_across_breakdowns(own, reader)), own.schema) for own in regrouped),
        ]
    )
    fallen = counts.filter(pl.col("value") < 0).with_columns(fall=-pl.col("value"))
    if fallen.height >= max(_FEWEST_FALLS, _MOST_FALLS * counts.filter(is_flow)["value"].count()):
        message = f"has running totals that fall {fallen.height:,} times, as only new counts would"
        raise refuse(reader.label, message, f"If each is new, set {setting('cumulative', False)}.")
    reader.journal.findings += per_country(fallen, "running_total_fell")
    return counts.select(rows.columns)


def _cell(row: Row) -> Cell:
    return Cell(row["sex"], Band(row["age_start"], row["age_end"]) if row["age_end"] else None)


def _overlap(first: Cell, second: Cell) -> bool:
    """Unknown age lies within all ages, and unknown sex within both."""
    same_sex = first.sex == second.sex or "both" in (first.sex, second.sex)
    if first.band and second.band:
        return same_sex and first.band.overlaps(second.band)
    return same_sex and (first.band or second.band or ALL_AGES) == ALL_AGES


def _has_overlaps(rows: pl.DataFrame) -> bool:
    cells = [_cell(row) for row in rows.select(CELL).unique().iter_rows(named=True)]
    return any(_overlap(cell, other) for at, cell in enumerate(cells) for other in cells[:at])


def _across_breakdowns(rows: pl.DataFrame, reader: RowReader) -> Iterator[Row]:
    """Where cells replace others, the new count is given for all of them together."""
    reached: dict[Cell, float] = {}
    used = []
    for day in rows.partition_by("period"):
        given = {_cell(row): row for row in day.iter_rows(named=True)}
        shape = resolve_shape(list(given), [])
        levels = {cell: given[cell]["value"] for cell in shape.data}
        for total in shape.sums:
            rest = sum(sign * given[cell]["value"] for cell, sign in total.terms.items())
            levels |= {total.remainder: rest} if total.remainder and rest >= 0 else {}
        for new, old in _chained(list(levels), list(reached)):
            if _people(old) & ~_people(new):
                continue
            count = sum(levels[cell] for cell in new) - sum(reached.pop(cell) for cell in old)
            reached |= {cell: levels[cell] for cell in new}
            used += [given[cell] for cell in new if cell in given]
            for cell, value in (
                [(_hull(new + old), count)] if old else [(cell, levels[cell]) for cell in new]
            ):
                start, end = cell.band or (None, None)
                own = {"sex": cell.sex, "age_start": start, "age_end": end, "value": value}
                yield (
                    given.get(cell, day.row(0, named=True))
                    | own
                    | {"account": None, "mean_age": None}
                )
    stored = pl.DataFrame(used, rows.schema)
    reader.ledger.enter(stored, STORED)
    others = rows.join(stored, on=["period", *CELL], how="anti", nulls_equal=True)
    reader.ledger.enter(others, Fate("check", "a total over sexes or ages"))


def _people(cells: list[Cell]) -> int:
    return union((cell.sex, cell.band) for cell in cells if cell.band and cell.sex != "unknown")


def _chained(new: list[Cell], old: list[Cell]) -> list[tuple[list[Cell], list[Cell]]]:
    """Groups of new cells, each with the old ones that they overlap."""
    groups: list[tuple[list[Cell], list[Cell]]] = []
    for cell in new:
        own, earlier = [cell], [other for other in old if _overlap(cell, other)]
        for group in [group for group in groups if set(group[1]) & set(earlier)]:
            groups.remove(group)
            own, earlier = group[0] + own, list(dict.fromkeys(group[1] + earlier))
        groups.append((own, earlier))
    return groups


def _hull(cells: list[Cell]) -> Cell:
    sexes, bands = {cell.sex for cell in cells}, [cell.band for cell in cells if cell.band]
    band = (
        Band(min(each.start for each in bands), max(each.end for each in bands)) if bands else None
    )
    return Cell(sexes.pop() if len(sexes) == 1 else "both", band)
