"""Unknown ages and sexes, sums into years, and the people under a rate."""

import pytest
from lab import table
from pytest import approx

ONE_BAND = """\
country,period,sex,age,cause,deaths,cases,population
BGD,2021,female,50-54,Fever,10,1000,50000
"""


def test_unknown_ages_and_sexes_are_spread_pro_rata(lab):
    lab.load("""
        country,period,sex,age,deaths
        BGD,2021,male,0-49,10
        BGD,2021,male,50+,30
        BGD,2021,male,unknown,20
        BGD,2021,female,0-49,45
        BGD,2021,female,50+,15
        BGD,2021,unknown,unknown,12
    """)
    assert lab.by("select concat(sex, age_start), deaths from burden_by_age_sex") == approx(
        {"male0": 16.5, "male50": 49.5, "female0": 49.5, "female50": 16.5}
    )
    assert "unknowns_spread" in lab.findings()


@pytest.mark.parametrize("younger", [["<5"] * 3, []], ids=["suppressed", "absent"])
def test_months_sum_to_a_year_that_says_what_it_lacks(lab, younger):
    rows = [("BGD", f"2021-{month:02}", "65+", 10) for month in range(1, 13)]
    rows += [
        ("BGD", f"2021-{month:02}", "0-64", count)
        for month, count in enumerate([1] * 9 + younger, 1)
    ]
    lab.load(table("country,period,age,deaths", rows))
    assert lab.total("period, deaths, missing_cells") == ("2021", 129, 1)


def test_borrowed_population_follows_its_lender(lab):
    lab.load("country,period,age,deaths\nBGD,2021,0-49,5\nBGD,2021,50+,5\n")
    lab.load("country,period,age,population\nBGD,2021,0-49,600\nBGD,2021,50+,400\n", name="census")
    assert lab.total("deaths_per_100k, population_dataset") == (1000, "census")
    lab.warehouse.drop("census")
    assert lab.total("deaths_per_100k") is None


def test_a_gap_in_the_population_is_named(lab):
    lab.load("country,period,age,deaths,population\nBGD,2021,0-49,1,900\nBGD,2021,50+,1,\n")
    assert lab.total("deaths_per_100k") is None
    assert "population_has_gaps" in lab.findings()


def test_a_partly_known_total_is_still_so_when_spread_over_ages(lab):
    months = [
        ("XAA", f"2021-{month:02}", "all", 10 if month > 1 else "<5") for month in range(1, 13)
    ]
    people = [(code, 2021, age, 1000) for code in ("XAA", "XAB") for age in ("0-49", "50+")]
    donor = [("XAB", 2021, "0-49", 1), ("XAB", 2021, "50+", 10)]
    lab.load(
        {
            "deaths.csv": table("country,period,age,deaths", months + donor),
            "people.csv": table("country,period,age,population", people),
        },
        'fill.age_pattern = "XAB"',
    )
    assert lab.rows(
        "select deaths, is_complete from burden_by_age_sex where country = 'XAA' order by age_start"
    ) == [(approx(10), False), (approx(100), False)]
    assert lab.total("missing_cells", "country = 'XAA'") == 2


def test_ages_that_are_counted_only_for_both_sexes(lab):
    """Each sex has 100 a month at 5+, and 10 at 0-4 until December."""
    rows = [
        (code, f"2020-{month:02}", sex, age, count)
        for code in ("XAA", "XAB", "XAC")
        for month in range(1, 13)
        for sex in ("male", "female")
        for age, count in [("5+", 100), ("0-4", 10)][: 1 if month == 12 else 2]
    ]
    rows += [("XAA", "2020-12", "both", "0-4", 0), ("XAB", "2020-12", "both", "0-4", 6)]
    rows += [("XAC", "2020-12", "unknown", "0-4", 6), ("XAD", 2020, "both", "0-4", 0)]
    rows += [("XAC", "2020-12", sex, "0-4", 0) for sex in ("male", "female")]
    rows += [("XAD", 2020, sex, "5+", 7) for sex in ("male", "female")]
    lab.load(table("country,period,sex,age,deaths", rows))
    query = "select country, deaths, missing_cells from burden_totals where sex = 'male' order by 1"
    assert lab.rows(query) == [("XAA", 1310, 0), ("XAB", 1200, 1), ("XAC", 1313, 0), ("XAD", 7, 0)]
    assert lab.total("deaths, missing_cells", "country = 'XAB'") == (2626, 0)
    assert lab.rows("select country from findings where code = 'sexes_incomplete'") == [("XAB",)]


def test_months_that_are_blank_for_everyone_are_not_part_of_the_year(lab):
    rows = [
        ("JAM", place, f"{year}-{month:02}", "" if (year, month) > (2022, last) else 20 + month % 2)
        for place, last in (("Kingston", 9), ("Portland", 8))
        for year in (2021, 2022)
        for month in range(1, 13)
    ]
    lab.load(table("country,location,period,deaths", rows))
    latest = (
        "select location, period, deaths, missing_cells from burden_totals"
        " where sex = 'both' and period <> '2021'"
    )
    assert lab.by(latest) == {
        "Kingston": ("2022-01/2022-09", 185, 0),
        "Portland": ("2022-01/2022-09", 164, 1),
    }
