"""A rate has its own place's people under it, as they were in its own period."""

import pytest
from lab import table
from pytest import approx

RATES = "select location, deaths_per_100k from burden_totals where sex = 'both'"


@pytest.mark.parametrize(
    ("counted", "peopled", "rates"),
    [
        (["Dhaka Division", "Dhaka District"], ["Dhaka District", "Dhaka Division"], [50, 100]),
        (["Dhaka Division"], ["Dhaka District"], [None]),
        (["Dhaka"], ["Dhaka District", "Dhaka Division"], [None]),
        (["Dhaka", "Dhaka Division"], ["Dhaka Division"], [None, 100]),
        (["Dhaka"], ["DHAKA DIVISION"], [100]),
        (["Łódzkie Province"], ["Województwo lodzkie"], [100]),
        (["Bgd State"], ["BGD"], [None]),
    ],
)
def test_a_loose_name_matches_only_without_a_rival(lab, counted, peopled, rates):
    people = [("BGD", name, 2021, 1000 * at) for at, name in enumerate(peopled, 1)]
    files = {
        "d.csv": table(
            "country,location,year,deaths", [("BGD", name, 2021, 1) for name in counted]
        ),
        "p.csv": table("country,location,year,population", people),
    }
    assert lab.load(files).by(RATES) == dict(zip(counted, rates, strict=True))


@pytest.mark.parametrize(("day", "years"), [("01-01", (2021, 2022)), ("12-31", (2020, 2021))])
def test_a_year_between_two_counts_takes_their_mean(lab, day, years):
    study = f'[[sources]]\nfile = "p.csv"\ncounted_on = "{day}"'
    people = [("MLT", years[0], 100_000), ("MLT", years[1], 110_000)]
    files = {
        "d.csv": "country,year,deaths\nMLT,2021,1050\n",
        "p.csv": table("country,year,population", people),
    }
    assert lab.load(files, study).total("deaths_per_100k") == approx(1000)
    assert not [code for code in lab.findings() if code.startswith("population")]
    lab.load(files | {"p.csv": table("country,year,population", people[:1])}, study)
    assert lab.total("deaths_per_100k") == approx(1050)
    assert f"{years[0]}-{day}" in lab.findings()["population_not_mid_year"]


@pytest.mark.parametrize("ages", [("0-4", "15+"), ("5-14", "15+")], ids=["within", "at an end"])
def test_a_band_without_a_row_is_still_under_the_rate(lab, ages):
    people = [("XAA", 2019, *row) for row in (("0-4", 1000), ("5-14", 2000), ("15+", 7000))]
    files = {
        "d.csv": table("country,year,age,deaths", [("XAA", 2019, age, 50) for age in ages]),
        "p.csv": table("country,year,age,population", people),
    }
    assert lab.load(files).total("deaths_per_100k, missing_cells") == approx((1000, 1))
    zero = 'burden.absent_cells = "zero"'
    assert zero in lab.findings()["missing_cells"]
    assert lab.load(files, zero).total("deaths_per_100k, missing_cells") == approx((1000, 0))


def test_a_study_of_some_ages_borrows_only_their_people(lab):
    lab.load("country,year,age,population\nXAA,2019,0-4,1000\nXAA,2019,5+,9000\n", name="census")
    assert lab.load("country,year,age,deaths\nXAA,2019,0-4,5\n").total("deaths_per_100k") == 500


def test_a_population_that_is_not_applicable_is_missing(lab):
    lab.load(
        "country,year,age,deaths,population\nXAA,2020,0-84,90,900\nXAA,2020,85+,10,Not Applicable\n"
    )
    assert lab.total("deaths, deaths_per_100k") == (100, None)


def test_the_years_own_population_comes_before_the_datasets_own(lab):
    people = "country,period,age,population\n"
    lab.load(
        people + "".join(f"XAA,2015,{age},300\n" for age in ("0-19", "20-49", "50+")), name="census"
    )
    own = {
        "counts.csv": "country,period,deaths\nXAA,2015,9\n",
        "people.csv": people + "XAA,2020,0+,1000\n",
    }
    assert lab.load(own).total("population, population_dataset") == (900, "census")


def test_a_year_takes_the_mean_of_its_quarters(lab):
    people = zip((1, 2, 3, 4), (100_000, 102_000, 120_000, 106_000), strict=True)
    files = {
        "d.csv": "country,year,deaths\nMLT,2021,1000\n",
        "p.csv": table("country,period,population", [("MLT", f"2021-Q{n}", k) for n, k in people]),
    }
    mean = (90 * 100_000 + 91 * 102_000 + 92 * 120_000 + 92 * 106_000) / 365
    assert lab.load(files).total("population") == approx(mean)
