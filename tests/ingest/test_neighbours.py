"""Labels mean what their neighbours show."""

from datetime import date, timedelta

import pytest
from lab import table
from pytest import approx

PERIODS = "select distinct period from observations order by 1"
BANDS = "select ages_label(age_start, age_end) from observations order by age_start"
ILL = 'cause = "Asthma"\n[burden.states.ill]\ndisability_weight = 0.1\n'


def dated(days, header="date", measure="deaths"):
    return table(f"country,{header},{measure}", [("XAA", day, 10) for day in days])


def column(lab, query):
    return [row[0] for row in lab.rows(query)]


@pytest.mark.parametrize(
    ("header", "days", "periods"),
    [
        ("date", ["2018-12-31", "2019-12-31"], ["2018", "2019"]),
        ("year", ["2019-01-01"], ["2019"]),
        ("date", ["2020-01-31", "2020-02-29", "2020-04-30"], ["2020-01", "2020-02", "2020-04"]),
        ("date", ["2021-01-01", "2021-04-01"], ["2021-01/2021-03", "2021-04/2021-06"]),
        ("date", ["2021-01-04", "2021-01-11", "2021-01-25"], ["2021-W01", "2021-W02", "2021-W04"]),
        (
            "date",
            ["2021-01-04", "2021-01-06", "2021-01-11"],
            ["2021-01-04", "2021-01-06", "2021-01-11"],
        ),
    ],
)
def test_dates_label_the_periods_that_part_them(lab, header, days, periods):
    assert column(lab.load(dated(days, header)), PERIODS) == periods


def test_a_header_says_which_end_of_the_week_a_date_is(lab):
    lab.load(
        dated(["2021-01-08", "2021-01-15"], "Week ending"),
        '[[sources]]\ncolumns.period = "Week ending"',
    )
    assert column(lab, PERIODS) == ["2021-01-02/2021-01-08", "2021-01-09/2021-01-15"]


def test_each_country_keeps_its_own_pace(lab):
    rows = [
        (code, date(2021, 1, 4) + timedelta(step * at), 1)
        for code, step in (("XAA", 1), ("XAB", 7))
        for at in range(8)
    ]
    lab.load(table("country,date,deaths", rows))
    assert lab.by("select country, min(period) from observations group by all") == {
        "XAA": "2021-01-04",
        "XAB": "2021-W01",
    }


def test_weeks_under_dates_make_a_whole_year(lab):
    lab.load(dated(date(2016, 1, 10) + timedelta(7 * week) for week in range(52)))
    assert lab.total("period, deaths") == ("2016", 520)
    assert "period_incomplete" not in lab.findings()


def test_a_vaccine_acts_on_a_year_that_is_written_as_a_date(lab):
    rows = [("XAA", f"{year}-01-01", 10, 100_000) for year in (2018, 2019)]
    jab = 'coverage = 1\neffectiveness = 0.5\nprice_per_dose = 20\nprotection = "1 year"'
    lab.load(
        table("country,year,deaths,population", rows),
        f"economics.threshold = 500\n[strategies.jab]\n{jab}",
    )
    assert lab.one("select distinct deaths_averted from cost_effectiveness") == approx(5)


@pytest.mark.parametrize(
    "days",
    [["2019-12-31"], ["2018-06-30", "2019-06-30"], ["2019-03-04", "2019-10-20", "2019-11-02"]],
)
def test_prevalence_on_a_date_stands_for_the_time_round_it(lab, days):
    lab.load(dated(days, measure="prevalence"), ILL)
    yld = lab.one("select sum(yld) from burden_totals where year(period_end) = 2019")
    assert yld == approx(10 * 0.1, rel=0.001)


def test_a_population_under_dates_gives_the_year_its_mean(lab):
    people = "country,date,population\nXAA,2021-01-01,900\nXAA,2022-01-01,1100\n"
    lab.load({"p.csv": people, "d.csv": "country,year,deaths\nXAA,2021,1\n"})
    assert lab.total("deaths_per_100k") == approx(100)


def aged(ages, header="age"):
    return table(f"country,year,{header},deaths", [("XAA", 2019, age, 1) for age in ages])


@pytest.mark.parametrize(
    ("ages", "bands"),
    [
        ([0, 1, 5, 10, 65], ["0", "1-4", "5-9", "10-64", "65+"]),
        (["<1", 1, 5, "15+"], ["0", "1-4", "5-14", "15+"]),
        ([60, 70, 80], ["60-69", "70-79", "80+"]),
        ([34, 57, 71], ["34", "57", "71"]),
        ([0, 1, 5, 60, 61], ["0", "1", "5", "60", "61"]),
    ],
)
def test_round_ages_start_bands(lab, ages, bands):
    assert column(lab.load(aged(ages)), BANDS) == bands


def test_band_starts_give_the_yll_of_their_bands(lab):
    lab.load(
        aged([0, 20, 40, 60]), 'burden = { life_table = { lifespan = 80 }, absent_cells = "zero" }'
    )
    assert lab.total("yll") == approx(70 + 50 + 30 + 10)


def test_a_column_of_widths_gives_the_bands(lab):
    lab.load(
        "country,year,age,AgeInterval,deaths\nXAA,2019,0,3,1\nXAA,2019,3,1,1\nXAA,2019,4,+,1\n"
    )
    assert column(lab, BANDS) == ["0-2", "3", "4+"]


def by_cause(**deaths):
    rows = [
        ("XAA", year, cause, each[at])
        for at, year in enumerate((2021, 2022))
        for cause, each in deaths.items()
        if at < len(each)
    ]
    return table("country,year,cause,deaths", rows)


@pytest.mark.parametrize(
    ("deaths", "ranked"),
    [
        ({"Krebs": [100], "Magen": [60], "Brust": [40]}, {"Magen", "Brust"}),
        (
            {"Magen": [612], "Brust": [407], "Krebs": [1019], "Herz": [755]},
            {"Magen", "Brust", "Herz"},
        ),
        (
            {
                "Brust": [40, 47],
                "Herz": [75, 81],
                "Krebs": [100, 111],
                "Lunge": [33, 35],
                "Magen": [60, 64],
            },
            {"Magen", "Brust", "Herz", "Lunge"},
        ),
        ({"All cancers": [116], "Stomach": [60], "Breast": [40]}, {"Stomach", "Breast"}),
        ({"Flu": [5], "TB": [3], "HIV": [2]}, {"Flu", "TB", "HIV"}),
        ({"Flu": [50, 51], "TB": [30, 31], "HIV": [20, 22]}, {"Flu", "TB", "HIV"}),
    ],
)
def test_a_cause_that_is_the_sum_of_others_is_not_ranked(lab, deaths, ranked):
    lab.load(by_cause(**deaths))
    assert set(column(lab, "select cause from leading_causes where rank_by_deaths > 0")) == ranked


@pytest.mark.parametrize(
    ("country", "deaths", "places"),
    [
        ("MEX", {"México": 140, "Jalisco": 70}, ["México", "Jalisco"]),
        ("MEX", {"México": 140, "Jalisco": 70, "Puebla": 70}, ["MEX", "Jalisco", "Puebla"]),
        ("POL", {"Poland": 500, "Opolskie": 70}, ["POL", "Opolskie"]),
        (
            "POL",
            {"Cały kraj": 100, "Opolskie": 70, "Lubuskie": 30},
            ["POL", "Opolskie", "Lubuskie"],
        ),
        ("GBR", {"England": 100, "North": 70, "South": 30}, ["England", "North", "South"]),
        ("KEN", {"": 4, "North": 70, "South": 30}, ["Unknown", "North", "South"]),
        ("KEN", {"": 104, "North": 70, "South": 30}, ["KEN", "North", "South"]),
    ],
)
def test_the_nation_is_known_by_its_numbers(lab, country, deaths, places):
    lab.load(
        table("country,year,location,deaths", [(country, 2021, *row) for row in deaths.items()])
    )
    assert column(lab, "select location from observations order by row") == places


def test_an_area_of_numbers_is_no_region(lab):
    lab.load("Code,Area,Year,Deaths\nXAA,1,2019,50\n", '[[sources]]\ncolumns.country = "Code"')
    assert lab.total("location, deaths") == ("XAA", 50)


def test_a_countrys_code_stands_in_for_its_name(lab):
    counts = (
        "Entity,Code,Year,Deaths\nKenya,KEN,2019,50\nFed."
        " Micronesia,FSM,2019,2\nWorld,OWID_WRL,2019,500\n"
    )
    lab.load(counts, '[[sources]]\ncolumns.country = "Entity"\nunknown_countries = "set_aside"')
    assert lab.by("select country, value from observations") == {"KEN": 50, "FSM": 2}


@pytest.mark.parametrize(
    ("closing", "has_finding"), [("Total,,,30", False), ("POL,Insgesamt,,31", True)]
)
def test_a_closing_total_is_a_check(lab, closing, has_finding):
    lab.load(f"country,year,age,deaths\nPOL,2021,0-64,10\nPOL,2021,65+,20\n{closing}\n")
    assert lab.total("deaths") == 30
    assert ("total_mismatch" in lab.findings()) == has_finding


def test_an_unknown_week_is_set_aside(lab):
    lab.load("country,period,deaths\nXAA,2020-W01,100\nXAA,2020-W02,110\nXAA,2020-W99,4\n")
    assert lab.one("select sum(value) from observations") == 210
    assert "4 in all" in lab.findings()["unknown_period_set_aside"]


def test_a_negative_count_corrects_the_days_before_it(lab):
    lab.load("country,date,deaths\nXAA,2021-03-01,10\nXAA,2021-03-02,-2\nXAA,2021-03-03,5\n")
    assert lab.one("select sum(value) from observations") == 13
    assert column(lab, "select deaths from burden_totals order by period") == [8, 0, 5]
    assert "negative_correction" in lab.findings()


@pytest.mark.parametrize(
    "days",
    [
        [{"both,all": 100}, {"F,all": 50, "M,all": 60}],
        [{"F,all": 40, "M,all": 50}, {"both,all": 100}, {"F,all": 50, "M,all": 60}],
        [{"both,all": 100}, {"both,all": 110, "F,all": 50, "M,all": 55, "U,all": 5}],
        [{"both,0-59": 30, "both,60+": 60}, {"both,0-19": 2, "both,20-59": 38, "both,60+": 70}],
    ],
)
def test_a_running_total_stays_one_series_as_its_breakdown_changes(lab, days):
    rows = [
        ("XAA", f"2021-03-0{at}", *cell) for at, day in enumerate(days, 1) for cell in day.items()
    ]
    lab.load(table("country,date,sex,age,deaths", rows), "[[sources]]\ncumulative = true")
    assert lab.one("select sum(deaths) from burden_totals where sex = 'both'") == approx(110)


def test_a_sum_is_found_though_a_tiny_cause_follows_its_parts(lab):
    deaths = {"Nerves": 90_000, "Dementia": 70_000, "Epilepsy": 20_000, "Eyes": 9, "Gut": 55_555}
    rows = [("XAA", 2021, cause, count) for cause, count in deaths.items()]
    lab.load(table("country,period,cause,deaths", rows))
    assert lab.rows("select cause from stored_series where is_sum") == [("Nerves",)]


@pytest.mark.parametrize(("country", "namesake"), [("MEX", "15 MÉXICO"), ("KWT", "Kuwait")])
def test_the_largest_region_is_not_the_nation_by_its_name(lab, country, namesake):
    rows = [(country, f"{at:02} Place {at}", 2019, 500 + 37 * at) for at in range(1, 12)]
    lab.load(table("country,location,year,deaths", [*rows, (country, namesake, 2019, 1009)]))
    assert lab.one("select location from observations where value = 1009") == namesake


def test_a_code_for_the_last_band_does_not_make_the_others_single_years(lab):
    rows = [("ARM", 2020, age, 10) for age in (*range(0, 80, 5), 99)]
    assert "band_starts" in lab.refusal(table("country,year,age,deaths", rows))


def test_nations_beside_one_region_are_no_regions_of_the_world(lab):
    rows = [("BGD", "", 2020, 9), ("POL", "", 2020, 8), ("IND", "Kerala", 2020, 7)]
    lab.load(table("country,location,year,deaths", rows))
    assert lab.by("select location, value from observations") == {"BGD": 9, "POL": 8, "Kerala": 7}
