"""How sure a choice is, and what knowing more is worth. Arrays are by strategy and draw."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from burden.methods.economics.icer import net_benefit
from burden.study.sets import Array

# Enough to bend with any smooth response, and few enough to keep the fit's own noise small.
_KNOTS = 5
_DRAWS_FOR_A_TERM = 10


@dataclass(frozen=True)
class Acceptability:
    """By threshold and strategy, but `evpi` by threshold alone."""

    probability_best: Array
    mean_net_benefit: Array
    evpi: Array


def acceptability(costs: Array, effects: Array, thresholds: Array) -> Acceptability:
    """Strategies that tie in a draw share it."""
    is_curve = len(thresholds) > 2 * len(costs) and (np.diff(thresholds) > 0).all()
    wins, gains = (_by_spans if is_curve else _one_by_one)(costs, effects, thresholds)
    probability, with_knowledge = wins / costs.shape[1], gains / costs.shape[1]
    means = net_benefit(costs.mean(1), effects.mean(1), thresholds[:, None])
    is_certain = probability.max(1) == 1
    return Acceptability(
        probability, means, np.where(is_certain, 0, np.maximum(with_knowledge - means.max(1), 0))
    )


def _one_by_one(costs: Array, effects: Array, thresholds: Array) -> tuple[Array, Array]:
    """At each threshold, the draws that each strategy wins, and the sum of the best benefits."""
    wins, gains = np.empty((len(thresholds), len(costs))), np.empty(len(thresholds))
    for at, threshold in enumerate(thresholds):
        benefit = net_benefit(costs, effects, threshold)
        best = benefit.max(0)
        is_best = benefit == best
        wins[at], gains[at] = [np.count_nonzero(row) for row in is_best], best.sum()
        if wins[at].sum() != len(best):
            wins[at] = (is_best / is_best.sum(0)).sum(1)
    return wins, gains


def _by_spans(costs: Array, effects: Array, thresholds: Array) -> tuple[Array, Array]:
    """The same for many rising thresholds. In a draw, a strategy is best between two ICERs."""
    count = len(thresholds)
    low, high = np.full(costs.shape, -np.inf), np.full(costs.shape, np.inf)
    for one, other in combinations(range(len(costs)), 2):
        more_cost, more_effect = costs[one] - costs[other], effects[one] - effects[other] + 0.0
        with np.errstate(all="ignore"):
            icer = more_cost / more_effect
        for own, is_stronger in ((one, more_effect >= 0), (other, more_effect < 0)):
            low[own] = np.fmax(low[own], np.where(is_stronger, icer, np.nan))
            high[own] = np.fmin(high[own], np.where(is_stronger, np.nan, icer))
    first = np.searchsorted(thresholds, low)
    end = np.maximum(np.searchsorted(thresholds, high, "right"), first)
    # Only where strategies tie do their spans fail to share out the thresholds.
    is_tied = (end - first).sum(0) != count
    end[:, is_tied] = first[:, is_tied]

    def summed(weights: Array) -> Array:
        steps = (
            np.bincount(own, each, count + 1) - np.bincount(after, each, count + 1)
            for own, after, each in zip(first, end, weights, strict=True)
        )
        return np.stack(list(steps), 1).cumsum(0)[:count]

    wins = summed(np.ones(costs.shape))
    gains = net_benefit(summed(costs).sum(1), summed(effects).sum(1), thresholds)
    if not is_tied.any():
        return wins, gains
    tied = _one_by_one(costs[:, is_tied], effects[:, is_tied], thresholds)
    return wins + tied[0], gains + tied[1]


def spline_basis(parameter: Array) -> Array:
    """Orthonormal, by term and draw. It is the same for every place, so is made once."""
    scaled = (parameter - parameter.mean()) / (parameter.std() or 1)
    knots = np.quantile(scaled, np.linspace(0, 1, _KNOTS + 2)[1:-1])
    beyond = np.maximum(scaled - knots[:, None], 0)
    terms = np.vstack([np.vander(scaled, 4).T, beyond * beyond * beyond])
    basis, sizes, _ = np.linalg.svd(terms.T, full_matrices=False)
    return np.ascontiguousarray(basis.T[sizes > sizes[0] * len(scaled) * np.finfo(float).eps])


def given_parameter(outcomes: Array, basis: Array) -> Array:
    """Each outcome's mean given one parameter, by a cubic spline (Strong and others 2014)."""
    rank, draws = basis.shape
    means = outcomes.mean(1, keepdims=True)
    centred = outcomes - means
    coefficients = centred @ basis.T
    # A spline follows some noise too, which would give a weak parameter a value that it lacks.
    explained = (coefficients**2).sum(1, keepdims=True)
    left = np.einsum("od,od->o", centred, centred)[:, None] - explained
    by_chance = left.clip(0) * (rank - 1) / (draws - rank)
    kept = 1 - np.divide(by_chance, explained, np.ones(means.shape), where=explained > by_chance)
    return np.asarray(means + (coefficients * np.sqrt(kept)) @ basis)


def without_the_others(outcomes: Array, parameters: Array) -> Iterator[Array]:
    """For each parameter, the outcomes less what a parabola in each of the others explains.

    That leaves the parameter's own effect as it is, with far less noise around it.
    """
    count, draws = parameters.shape
    if count < 2 or 2 * count * _DRAWS_FOR_A_TERM > draws:
        yield from [outcomes] * count
        return
    scaled = parameters - parameters.mean(1, keepdims=True)
    scaled /= np.maximum(scaled.std(1, keepdims=True), 1e-300)
    terms = np.concatenate([scaled, scaled**2 - 1])
    centred = outcomes - outcomes.mean(1, keepdims=True)
    slopes = np.linalg.lstsq(terms @ terms.T, terms @ centred.T, rcond=None)[0].T
    unexplained = outcomes - slopes @ terms
    for at in range(count):
        yield unexplained + slopes[:, at::count] @ terms[at::count]


def evppi(costs: Array, effects: Array, basis: Array, thresholds: Array) -> Array:
    """The value of learning one parameter is the EVPI of the means given that parameter."""
    expected = given_parameter(np.concatenate([costs, effects]), basis)
    return acceptability(expected[: len(costs)], expected[len(costs) :], thresholds).evpi
