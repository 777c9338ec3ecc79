"""Finds the labels whose values are the sum of other labels' values, whatever they are called."""

from collections.abc import Iterator, Sequence
from itertools import compress, product
from math import prod

import numpy as np
import polars as pl

from burden.core.words import is_total, meaning_of, split_words
from burden.study.sets import Array

_CELLS_COMPARED = 400
_MOST_LABELS = 2000
_MOST_FOR_EVERY_SUBSET = 10
# How often a table with no total may be allowed to seem to have one.
_FALSE_ALARMS = 0.05
# Below this, to equal the sum of all the others is too easily done.
_LEAST_TOTAL = 10


def sounds_like_total(label: str) -> bool:
    """As "All cancers" and "Total injuries" do, but not "All other causes"."""
    words = split_words(label)
    is_marked = any(meaning_of(word) in ("total", "subtotal") for word in words[:1] + words[-1:])
    is_rest = any(meaning_of(word) == "other" for word in words)
    return is_total(label) or (is_marked and not is_rest)


def totals_among(rows: pl.DataFrame, label: str, keys: Sequence[str]) -> dict[str, list[str]]:
    """Each total with its parts. It must hold in every cell of the keys that is compared."""
    names = rows.group_by(label).agg(pl.min("row")).sort("row")[label].cast(pl.String)
    if not 2 < len(names) <= _MOST_LABELS:
        return {}
    cell = pl.struct(keys).hash()
    every = max(rows.height // (len(names) * max(_CELLS_COMPARED, 2 * len(names))), 1)
    sums = (
        rows.select(pl.col(label).cast(pl.String), "value", cell=cell)
        .filter(pl.col("cell") % every == 0, pl.col("value").is_not_null())
        .group_by(label, "cell")
        .agg(pl.sum("value"))
        .select(
            "value",
            at=pl.col(label).cast(pl.Enum(names)).to_physical(),
            cell=pl.col("cell").rank("dense") - 1,
        )
    )
    if sums.is_empty():
        return {}
    values = np.full((len(names), sums["cell"].n_unique()), np.nan)
    values[sums["at"].to_numpy(), sums["cell"].to_numpy()] = sums["value"].to_numpy()
    found = _totals(values, [sounds_like_total(name) for name in names])
    return {names[total]: names[parts].to_list() for total, parts in found.items()}


def _totals(values: Array, is_hinted: list[bool]) -> dict[int, list[int]]:
    """Sums that could each be chance, among so many labels, are believed if there are enough."""
    if _are_independent(values[np.nansum(values, 1) > 0]):
        return {}
    found, chances = _search(values, is_hinted, _FALSE_ALARMS)
    together = prod(chance * len(values) / turn for turn, chance in enumerate(chances, 1))
    if together < _FALSE_ALARMS or not chances:
        return found
    return _search(values, is_hinted, _FALSE_ALARMS / len(values))[0]


def _search(
    values: Array, is_hinted: list[bool], most_chance: float
) -> tuple[dict[int, list[int]], list[float]]:
    """Small totals are found first and put aside, so that a larger one meets each part once."""
    known = np.nan_to_num(values)
    sizes = known.sum(1)
    # Figures that are rounded to hundreds match by chance a hundred times as often.
    step = max(int(np.gcd.reduce(known.round().astype(np.int64), axis=None)), 1)
    pool, found, chances = [int(at) for at in np.flatnonzero(sizes > 0)], {}, []
    for total in sorted(pool, key=lambda at: sizes[at]):
        given = ~np.isnan(values[total])
        target, others = values[total, given], [at for at in pool if at != total]
        cells = known[:, given]
        for parts, tried in _candidates(total, others, cells, target):
            gaps = np.abs(cells[parts].sum(0) - target)
            if len(parts) < 2 or (gaps > np.minimum(0.001 * target, len(parts) / 2) + 1e-9).any():
                continue
            chance = tried * np.minimum((2 * gaps + step) / (1 + target / len(parts)), 1).prod()
            is_all = len(parts) == len(others) and target.sum() >= _LEAST_TOTAL
            is_sure = is_all or (is_hinted[total] and chance < 0.5)
            if is_sure or chance < most_chance:
                found[total] = parts
                chances += [] if is_sure else [chance]
                pool.remove(total)
                break
    return found, chances


def _are_independent(values: Array) -> bool:
    """The quick answer for a large, full table: no label is near any mix of the others."""
    if values.shape[1] < 1.5 * len(values) or not len(values) or np.isnan(values).any():
        return False
    rounding = min(0.001 * values.max(), len(values) / 2) * np.sqrt(values.shape[1] / 2)
    return bool(np.linalg.svd(values, compute_uv=False)[-1] > rounding + 1e-6)


def _candidates(
    total: int, others: list[int], cells: Array, target: Array
) -> Iterator[tuple[list[int], int]]:
    """Sets of parts, each with the number of sets of its kind that could have been tried."""
    yield others, 1
    if len(others) > 2:
        # As "all sites but the skin" is.
        spare = np.abs(cells[others].sum(0) - cells[others] - target).sum(1).argmin()
        yield others[:spare] + others[spare + 1 :], len(others)
    for run in ([at for at in others if at > total], [at for at in others[::-1] if at < total]):
        gaps = np.abs(np.cumsum([0, *cells[run].sum(1)]) - target.sum())
        yield sorted(run[: gaps.argmin()]), 2
    is_smaller = np.logical_and((cells <= target * 1.001).all(1), cells.any(1))
    smaller = list(compress(others, is_smaller[others]))
    if 1 < len(smaller) < len(target):
        weights = np.linalg.lstsq(cells[smaller].T, target, rcond=None)[0]
        yield list(compress(smaller, weights > 0.5)), 2 ** min(len(smaller), 500)
    elif 1 < len(smaller) <= _MOST_FOR_EVERY_SUBSET:
        subsets = np.array(list(product([0, 1], repeat=len(smaller))))
        best = np.abs(subsets @ cells[smaller] - target).sum(1).argmin()
        yield list(compress(smaller, subsets[best])), len(subsets)
