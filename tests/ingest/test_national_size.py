"""A table far from its country's size is not passed off as the nation's."""

import pytest
from lab import pdf_pages, table

AGES = ("0-14", "15-64", "65+")


def deaths(country, period, count):
    return table("country,period,age,deaths", [(country, period, age, count / 3) for age in AGES])


@pytest.mark.parametrize(
    ("country", "period", "count", "said"),
    [
        # The UN has 130,000 deaths a year for Hungary, 2,400 for Qatar and 170,000 for Peru.
        ("HUN", "2021", 30_000, "30,000 deaths a year"),
        ("HUN", "2018", 261_000, "261,000 deaths a year"),
        ("HUN", "2019-Q1", 7500, "30,000 deaths a year"),
        ("HUN", "2021", 156_000, None),
        ("HUN", "1950", 30_000, None),
        ("QAT", "2018", 2400, None),
        ("PER", "2020-Q3", 90_000, None),
        ("XAA", "2018", 3, None),
    ],
)
def test_deaths_from_all_causes(lab, country, period, count, said):
    found = lab.load(deaths(country, period, count)).findings().get("unlike_nation")
    assert said in found if said else found is None


def test_some_ages_or_one_cause_are_expected_to_be_few(lab):
    lab.load("country,period,age,cause,deaths\nHUN,2019,0-4,all,400\nHUN,2019,all,Asthma,90\n")
    assert "unlike_nation" not in lab.findings()


def test_naming_the_part_ends_the_warning(lab):
    study = '[[sources]]\nconstants.location = "Pest"'
    assert "unlike_nation" not in lab.load(deaths("HUN", "2019", 15_000), study).findings()


def test_page_one_says_so(lab):
    lab.load("country,period,deaths,population\nESP,2019,6600,660000\n")
    assert (
        "660,000 people in 2019, where it had about 48,000,000" in lab.findings()["unlike_nation"]
    )
    lab.warehouse.report("ESP", out=lab.out)
    assert "The data gives all of Spain" in pdf_pages(next(lab.out.glob("*.pdf")))[0]


def test_no_cause_or_region_has_more_deaths_than_the_country(lab):
    rows = "country,region,period,cause,deaths\nAUS,Victoria,2022,COVID-19,{}\n"
    assert "about 170,000" in lab.load(rows.format(2_704_000)).findings()["unlike_nation"]
    assert "unlike_nation" not in lab.load(rows.format(2704)).findings()


def test_scenarios_that_pass_for_regions_have_too_many_people(lab):
    rows = [("NOR", 2024, f"Norge {name}", 5_550_000) for name in ("low", "main")]
    found = lab.load(table("country,year,region,population", rows)).findings()
    assert "The 2 regions add up to 11,100,000" in found["unlike_nation"]
