"""Each template runs as it is, and its report says what its model did."""

import pytest
from economics.vaccine_studies import EVERYONE, study
from lab import pdf_pages, pdf_text


@pytest.mark.parametrize(
    ("template", "phrases"),
    [
        ("hpv", ["who turn 9 in each of 10 years", "year by year", "followed through life"]),
        ("infant-vaccine", ["They get 2 doses", "With no vaccine", "2027"]),
        (
            "outbreak",
            ["not an endemic disease", "once 38% of people", "Direct and indirect effects"],
        ),
    ],
)
def test_templates(lab, template, phrases):
    assert lab.cli("init", "--template", template, lab.data / "mine").returncode == 0
    lab.warehouse.ingest(lab.data / "mine")
    assert lab.rows("select message from findings where severity = 'warning'") == []
    [path] = lab.warehouse.report(lab.one("select country from countries"), lab.out)
    text = pdf_text(path)
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_a_mean_that_disagrees_comes_first(lab):
    same = 'effectiveness = 0.5\nprotection = "1 year"\n'
    own = f"{same}coverage = 1\nprice_per_dose = {{ value = 8, low = 7, high = 30 }}"
    today = f"[strategies.today]\n{same}coverage = 0.1\nprice_per_dose = 8"
    economics = 'discount_rate = 0\ncomparator = "today"\ncomparator_in_counts = false'
    lab.load(EVERYONE, study(own, economics=economics, more=today))
    [path] = lab.warehouse.report("XAA", out=lab.out)
    first = pdf_pages(path)[0]
    said = "the best choice is jab, but on average over their ranges it is today"
    assert first.index(said) < first.index("DALYs averted") < first.index("Against today, jab")


def switch(lab, more):
    """From 50% to 40% effective, at a tenth of the price."""
    counts = "country,period,age,deaths,population\nXAA,2021,0,100,1000\nXAA,2021,1-4,0,4000\n"
    both = 'ages = "0"\ncoverage = 1\nprotection = "1 year"\n'
    lab.load(
        counts,
        f"""
        [economics]
        threshold = 1
        comparator = "today"
        comparator_in_counts = false
        [strategies.today]
        {both}effectiveness = 0.5
        price_per_dose = 10
        [strategies.cheaper]
        {both}effectiveness = 0.4
        price_per_dose = 1
        {more}
        """,
    )
    return pdf_pages(*lab.warehouse.report("XAA", out=lab.out))


def test_a_switch_is_set_beside_todays_programme(lab):
    """It saves 9,000, and loses 10 lives of under 90 years at a threshold of 1."""
    pages = switch(lab, "")
    assert "100 with no vaccine, 50 with today, and 60 with cheaper" in " ".join(pages)
    assert "So the saving outweighs the loss." in pages[0]


def test_unlike_numbers_of_cohorts_are_the_caveat_on_page_one(lab):
    assert "Bear in mind: Cheaper vaccinates 10 yearly cohorts" in switch(lab, "cohorts = 10")[0]


def test_page_one_gives_the_cost_of_the_last_step(lab):
    """1,000 for 500 years, and 3,000 for 600: 5 a year on average, and 20 for the last 100."""
    own = "[strategies.{}]\ncoverage = 1\neffectiveness = {}\nprice_per_dose = {}\n"
    lab.load(
        "country,period,deaths,population\nXAA,2021,100,1000\n",
        "burden.life_table.years_left = 10\neconomics.threshold = 50\n"
        + own.format("basic", 0.5, 1)
        + own.format("better", 0.6, 3),
    )
    first = pdf_pages(*lab.warehouse.report("XAA", out=lab.out))[0]
    assert "What it adds to the next cheaper strategy costs 20" in first


def test_cohorts_are_no_yearly_round(lab):
    own = 'ages = "65+"\ncohorts = 5\ncoverage = 1\neffectiveness = 0.5\nprotection = "1 year"'
    lab.load(
        "country,period,age,deaths,population\nXAA,2021,0-64,0,9000\nXAA,2021,65+,100,1000\n",
        f"economics.threshold = 50\n[strategies.flu]\n{own}\nprice_per_dose = 1",
    )
    assert "older_ages_not_vaccinated" not in lab.findings()
    first = pdf_pages(*lab.warehouse.report("XAA", out=lab.out))[0]
    assert "Bear in mind: Flu vaccinates each person once" in first
