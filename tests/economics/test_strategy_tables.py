"""A table of strategies as a dataset."""

import pytest
from lab import files, pdf_text

TABLE = "Strategy,Cost,QALYs\nusual,1000,5\nb,3000,5.1\nc,4000,5.5\nd,5000,5.4\ne,9000,5.6\n"
RESULTS = "select strategy, status, round(icer), compared_with, verdict from cost_effectiveness"


def test_totals_are_set_against_the_cheapest_and_stay_qalys(lab):
    lab.load(TABLE)
    # c: 3,000 / 0.5. e: 5,000 / 0.1. b, at 2,000 / 0.1, is dearer than a mix of usual and c.
    assert lab.by(RESULTS) == {
        "usual": ("frontier", None, None, "the comparator"),
        "b": ("extended_dominated", None, None, "dominated"),
        "c": ("frontier", 6000, "usual", "on the frontier"),
        "d": ("dominated", None, None, "dominated"),
        "e": ("frontier", 50000, "c", "on the frontier"),
    }
    assert lab.one(
        "select distinct country, effect_measure, dalys_averted, cost_per_daly, currency,"
        " net_benefit from cost_effectiveness"
    ) == ("XXX", "QALY", None, None, None, None)
    stored = lab.by("""select "column", total from file_accounts where outcome = 'stored'""")
    assert (stored["Cost"], stored["QALYs"]) == (22_000, pytest.approx(26.6))


def test_a_threshold_gives_verdicts_and_the_report_says_no_daly(lab):
    lab.load(TABLE, '[[sources]]\nconstants.country = "GBR"\n[economics]\nthreshold = 20000')
    benefits = lab.by("select strategy, round(net_benefit), verdict from cost_effectiveness")
    assert (benefits["c"], benefits["e"]) == (
        (7000, "cost-effective"),
        (4000, "not cost-effective"),
    )
    lab.cli("report", "--all", "--out", lab.out)
    text = pdf_text(lab.out / "GBR.pdf")
    assert "c has the highest net benefit" in text
    assert "QALY" in text
    assert "DALY" not in text


def test_dalys_are_a_loss_unless_averted_and_gdp_may_come_later(lab):
    lab.load("country,strategy,cost (USD),DALYs\nBGD,a,100,50\nBGD,b,500,30\n", name="lost")
    lab.load("country,strategy,cost,DALYs averted\nBGD,a,100,50\n", name="averted")
    lab.load("country,year,gdp_per_capita\nBGD,2021,10\n", name="gdp")
    assert lab.rows(
        "select study, comparator, dalys_averted, icer, verdict from cost_effectiveness where"
        " icer > 0 order by 1"
    ) == [
        ("averted", "do_nothing", 50, 2, "on the frontier"),
        ("lost", "a", 20, 20, "between 1x and 3x GDP per head"),
    ]


def test_what_a_table_of_strategies_may_not_be(lab):
    assert '"b" is given twice' in lab.refusal(TABLE + "b,1,1\n")
    assert "is missing" in lab.refusal(TABLE + "f,,1\n")
    assert "second table" in lab.refusal({"a.csv": TABLE, "b.csv": TABLE}, name="two")
    assert "study.toml too" in lab.refusal(TABLE, "[strategies.x]\ncost = 1\ndalys_averted = 1")
    assert "has no effect" in lab.refusal(TABLE, "[[sources]]\nscale = 1000")
    twice = "strategy,cost,discounted cost,effect\na,0,0,1\nb,10,8,3\n"
    lab.follow(lab.refusal(twice), twice, choice=1)
    assert lab.one("select max(icer) from cost_effectiveness") == 4
    assert "effect_unit_not_said" in lab.findings()


def test_dampacks_hundred_strategies(lab, public):
    lab.load(files(public / "field" / "dampack-strategies"))
    assert lab.by("select status, count(*) from cost_effectiveness group by all") == {
        "frontier": 6,
        "extended_dominated": 4,
        "dominated": 90,
    }


def test_headers_in_spanish(lab):
    lab.load("Estrategia;Costo (COP);AVAC\nNinguna;410000;21,3\nCitología;1050000;21,5\n")
    assert lab.one("select max(icer) from cost_effectiveness") == pytest.approx(640_000 / 0.2)
