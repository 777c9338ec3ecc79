"""The value of information, against exact answers."""

import numpy as np
from pytest import approx
from scipy.stats import nbinom

from burden.methods.economics.value_of_information import acceptability

OWN = "perspective = 'health_system'"
CHOICE = "[country.XAA]\n[economics]\nthreshold = 1\ndiscount_rate = 0.03\n"


def test_a_mean(lab):
    """The first example of the R package voi."""
    study = """
    parameters.p1 = { value = 1, sd = 1, distribution = "normal" }
    parameters.p2 = { value = 0, sd = 2, distribution = "normal" }
    strategies.new = { cost = 0, dalys_averted = "=p1 - p2" }
    information.groups = { first = "p1", second = "p2", both = ["p1", "p2"] }
    information.studies.new = { parameter = "p1", measures = "mean", sd = 1, sizes = [1, 10, 100] }
    """
    lab.load({}, study + CHOICE)
    groups = lab.by(f"select group_name, evppi from value_of_information_by_group where {OWN}")
    assert groups == approx(
        {"first": 0.08331547, "second": 0.39559311, "both": 0.47981071}, rel=0.01
    )
    sizes = lab.by(f"select sample_size, evsi from value_of_research where {OWN}")
    assert sizes == approx({1: 0.02512727, 10: 0.07232512, 100: 0.08211761}, rel=0.01)


def test_a_proportion_and_the_best_size(lab):
    """By the beta-binomial distribution."""
    study = """
    parameters.risk = { alpha = 4, beta = 196 }
    strategies.vaccinate = { cost = 10, dalys_averted = "=600 * risk" }
    [information]
    people_per_year = 100000
    people_modelled = 1
    years = 10
    [information.studies.survey]
    parameter = "risk"
    measures = "proportion"
    sizes = { from = 100, to = 5000, step = 100 }
    fixed_cost = 100000
    cost_per_person = 150
    """
    lab.load({}, study + CHOICE)
    sizes = lab.by(f"select sample_size, evsi from value_of_research where {OWN}")
    assert [sizes[n] for n in (100, 500, 2000)] == approx(
        [0.38844984, 0.99652048, 1.22863961], rel=0.01
    )
    assert lab.one(
        f"select sample_size, net_gain from value_of_research where {OWN} and is_best_size"
    ) == (900, approx(735402.96, rel=0.01))
    assert lab.one(f"select times_over from cost_effectiveness where {OWN}") == approx(863939.2644)


def test_a_rate(lab):
    """A gamma of shape 4 and rate 200, seen for 1,000 person-years, gives a negative binomial."""
    study = """
    parameters.incidence = { value = "20 per 1000", sd = "10 per 1000", distribution = "gamma" }
    strategies.vaccinate = { cost = 10, dalys_averted = "=600 * incidence * year" }
    [information.studies]
    cohort = { parameter = "incidence", measures = "rate", follow_up = "2 years", sizes = 500 }
    """
    lab.load({}, study + CHOICE)
    cases = np.arange(1000)
    exact = nbinom.pmf(cases, 4, 200 / 1200) @ np.maximum(600 * (4 + cases) / 1200 - 10, 0) - 2
    assert lab.one(f"select evsi from value_of_research where {OWN}") == approx(exact, rel=0.01)


def test_a_noisy_parameter_does_not_hide_another(lab):
    """Only `small` decides between the two, and E max(small, 0) is 1 / sqrt(2 pi)."""
    study = """
    parameters.small = { value = 0, sd = 1, distribution = "normal" }
    parameters.large = { value = 1000, sd = 100, distribution = "normal" }
    strategies.a = { cost = 0, dalys_averted = "=large" }
    strategies.b = { cost = 0, dalys_averted = "=large + small" }
    """
    lab.load({}, study + CHOICE)
    found = lab.by(f"select parameter, evppi from value_of_information where {OWN}")
    assert found["parameters.small"] == approx(0.39894, rel=0.04)


def test_a_ratio_is_measured_on_the_log_scale(lab):
    """Its logarithm is a standard normal, and 4 people with an sd of 2 halve that variance."""
    study = """
    parameters.ratio = { value = 1, low = 0.140863, high = 7.099071, distribution = "lognormal" }
    strategies.new = { cost = 0, dalys_averted = "=ln(ratio)" }
    information.studies.trial = { parameter = "ratio", measures = "ratio", sd = 2, sizes = 4 }
    """
    lab.load({}, study + CHOICE)
    evsi = lab.one(f"select evsi from value_of_research where {OWN}")
    assert evsi == approx(np.sqrt(0.5 / (2 * np.pi)), rel=0.01)


def test_a_curve_is_its_thresholds_one_by_one_also_with_ties():
    """Small whole numbers give equal costs, equal effects, and ICERs that lie on a threshold."""
    costs, effects = np.random.default_rng(4).integers(-3, 4, (2, 3, 500)).astype(float)
    grid = np.arange(12) / 2
    benefits = grid[:, None, None] * effects - costs
    is_best = benefits == benefits.max(1, keepdims=True)
    curve = acceptability(costs, effects, grid)
    assert curve.probability_best == approx((is_best / is_best.sum(1, keepdims=True)).mean(2))
    assert curve.evpi == approx(benefits.max(1).mean(1) - benefits.mean(2).max(1))
