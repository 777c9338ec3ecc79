"""Tables from software that many publishers use."""

import json

import pytest
from lab import files, national

from burden.ingest.layouts.dhis2_periods import period_of

BY_PLACE = "select location, sum(value) from observations group by all"


def px(title, unit, data, **variables):
    names = ",".join(f'"{name}"' for name in variables)
    values = "".join(
        f'VALUES("{name}")={json.dumps(own, ensure_ascii=False)[1:-1]};\n'
        for name, own in variables.items()
    )
    return (
        f'CHARSET="ANSI";\nTITLE="{title}";\nUNITS="{unit}";\nSTUB={names};\n{values}DATA=\n{data};'
    )


def test_px_web_in_its_three_forms(lab):
    csv = """
        "Deaths by region, age, observations, sex and year"

        "region","age","Deaths men 2020","Deaths women 2020","Deaths per 1000 men 2020"
        "00 Sweden","0-64 years",10,20,1.5
        "00 Sweden","65+ år",30,40,2.5
        "01 Stockholm county","0-64 years",1,2,1.5
        "01 Stockholm county","65+ år",3,4,2.5
    """.rstrip(" ")
    people = px(
        "Folkmängd 31 december efter region, civilstånd, kön och år",
        "tusental",
        "5 6 2 3",
        region=["00 Sweden"],
        civilstånd=["totalt", "gifta"],
        kön=["män", "kvinnor"],
        år=["2020"],
    )
    labels = {
        "freq": {"W": "Weekly"},
        "unit": {"NR": "Number"},
        "age": {"Y_LT5": "Moins de 5 ans", "Y5-9": "From 5 to 9 years"},
        "geo": {"NO": "Norway", "FI": "Finland", "EU27_2020": "European Union - 27 countries"},
        "time": {"2020-W01": "2020-W01"},
    }
    weekly = {
        "label": "Deaths by week and age",
        "id": list(labels),
        "size": [len(own) for own in labels.values()],
        "dimension": {key: {"category": {"label": own}} for key, own in labels.items()},
        "value": [1, 2, 90, 3, 4, 90],
    }
    monthly = px(
        "Deaths by month and year",
        "number",
        "7 8 1",
        country=["Denmark"],
        month=["January", "February", "Unknown"],
        year=["2021*"],
    )
    lab.load({"a.csv": csv, "b.px": people, "c.json": json.dumps(weekly), "d.px": monthly})
    assert lab.by(BY_PLACE) == {
        "SWE": 100 + 11_000,
        "Stockholm county": 10,
        "NOR": 4,
        "FIN": 6,
        "DNK": 15,
    }
    assert lab.one("select max(population_date)::text from stored_series") == "2020-12-31"
    assert {"variable_left_out", "indicators_set_aside"} <= lab.findings().keys()


def test_px_web_never_takes_a_part_for_the_whole(lab):
    place = {"region": ["00 Sweden"], "year": ["2020"]}
    title = "Population by region, year and family"
    for labels, data in ((["married"], "5"), (["married", "single"], "5 7")):
        table = px(title, "number", data, **place, family=labels)
        refusal = lab.refusal(table)
        assert "no place for" in refusal
    assert lab.follow(refusal, table).by(BY_PLACE) == {"SWE": 5}
    assert lab.load(table, "[[sources]]\nadd_up = true").by(BY_PLACE) == {"SWE": 12}
    for title, unit in (("Infant deaths", "number"), ("Deaths", "per 1,000 people")):
        lab.refusal(px(f"{title} by region and year", unit, "5", **place))


def test_a_plain_table_under_such_a_title_stays_plain(lab):
    title = "Deaths by {} and year\n\n"
    lab.load(
        {
            "a.csv": title.format("country") + "country,year,deaths\nXAA,2020,5\n",
            "b.csv": title.format("age") + "age,year,deaths,cases\nall,2020,6,70\n",
        },
        '[[sources]]\nfile = "b.csv"\nconstants.country = "XAB"',
    )
    assert lab.by(BY_PLACE) == {"XAA": 5, "XAB": 76}


@pytest.mark.parametrize(
    ("code", "period"),
    [
        ("201707", "201707"),
        ("2017W5", "2017-W05"),
        ("2017SunW5", "2017-01-29/2017-02-04"),
        ("2015WedW1", "2014-12-31/2015-01-06"),
        ("2015BiW2", "2015-01-12/2015-01-25"),
        ("2017W53", "2017W53"),
        ("200402B", "2004-03/2004-04"),
        ("2004Q1", "2004-01/2004-03"),
        ("2004S2", "2004-07/2004-12"),
        ("2004S3", "2004S3"),
        ("2004AprilS2", "2004-10/2005-03"),
        ("2004April", "2004-04/2005-03"),
        ("2004July", "2004-07/2005-06"),
        ("2004Oct", "2004-10/2005-09"),
        ("2004Nov", "2003-11/2004-10"),
        ("2004NovQ2", "2004-02/2004-04"),
        ("Jan to Mar 2016", "2016-01/2016-03"),
        ("Week 5 2017-01-30 - 2017-02-05", "2017-W05"),
    ],
)
def test_dhis2_periods(code, period):
    assert period_of(code) == period


def test_dhis2_analytics_with_names(lab):
    names = {"m": "Malaria deaths", "c": "Cholera cases", "sl": "Sierra Leone", "bo": "Bo"}
    analytics = {
        "headers": [{"name": "dx"}, {"name": "ou"}, {"name": "value", "column": "Value"}],
        "metaData": {
            "items": {key: {"name": name} for key, name in names.items()},
            "dimensions": {"dx": ["m", "c"], "pe": ["2017S1"], "ou": ["sl", "bo"], "co": ["x"]},
        },
        "rows": [["m", "sl", "50.0"], ["m", "bo", "7.0"], ["c", "sl", "9.0"]],
    }
    laid_out = (
        "periodid,periodname,organisationunitid,organisationunitname,Measles deaths\n"
        "2018Q1,January - March 2018,HfVjCurKxh2,Kenya,3\n"
    )
    lab.load({"a.json": json.dumps(analytics), "b.csv": laid_out})
    assert lab.rows(
        "select location, period, cause, measure, value from observations order by 5"
    ) == [
        ("KEN", "2018-01/2018-03", "Measles", "deaths", 3),
        ("Bo", "2017-01/2017-06", "Malaria", "deaths", 7),
        ("SLE", "2017-01/2017-06", "Cholera", "cases", 9),
        ("SLE", "2017-01/2017-06", "Malaria", "deaths", 50),
    ]
    analytics["metaData"]["items"]["c"]["indicatorType"] = {"factor": 1000, "number": False}
    assert "has rates" in lab.refusal({"a.json": json.dumps(analytics)})


def test_dhis2_value_sets_need_what_ids_do_not_say(lab):
    values = [
        {
            "dataElement": "tQUr3gaxEDf",
            "categoryOptionCombo": combo,
            "value": value,
            "deleted": gone,
        }
        for combo, value, gone in (
            ("Female, <5y", "4", False),
            ("Male, <5y", "5", False),
            ("Male, 5-9y", "6", True),
        )
    ]
    data = json.dumps({"period": "2017", "orgUnit": "HfVjCurKxh2", "dataValues": values})
    assert "does not say its country, measure and cause" in lab.refusal(data)
    study = (
        'cause = "Malaria"\n[[sources]]\nconstants.country = "KEN"\nconstants.measure = "deaths"'
    )
    lab.load(data, study)
    assert lab.by("select sex, age_end, cause, value from observations") == {
        "female": (5, "Malaria", 4),
        "male": (5, "Malaria", 5),
    }
    advice = lab.findings()["unit_taken_as_nation"]
    assert lab.follow(advice, data, study).by(BY_PLACE) == {"North": 9}


@pytest.mark.parametrize(
    ("other", "constants"),
    [("Malaria cases", ""), ("Malaria death rate", ""), ("TB deaths", ', cause = "Malaria"')],
)
def test_dhis2_items_that_do_not_belong_together(lab, other, constants):
    data = (
        f"Data,Period,Organisation unit,Value\nMalaria deaths,2016,Kenya,5\n{other},2017,Kenya,9\n"
    )
    study = f'[[sources]]\nconstants = {{ measure = "deaths"{constants} }}'
    assert lab.follow(lab.refusal(data, study), data, study).by(BY_PLACE) == {"KEN": 5}


def test_real_files_of_both(lab, public):
    study = """
        [[sources]]
        file = "0000053A*"
        constants.country = "SWE"
        [[sources]]
        file = "maternal*"
        constants = { country = "KEN", measure = "deaths", cause = "Maternal" }
    """
    lab.load(
        files(public / "field" / "statistics-sweden") | files(public / "field" / "dhis2"), study
    )
    assert national(lab, "SWE", "period = '2020' and measure = 'deaths'") == 98_124
    assert national(lab, "SWE", "period = '2020' and measure = 'population'") == 10_379_295
    assert [national(lab, "KEN", f"period like '{year}%'") for year in (2016, 2017)] == [1015, 1691]


def test_dhis2_of_a_country_with_its_own_calendar(lab):
    text = "Data,Period,Organisation unit,Value\nTB deaths,201201,Ethiopia,5\n"
    refusal = lab.refusal(text)
    assert "own calendar" in refusal
    ranges = text.replace("201201", "2019-09-12/2019-10-11")
    assert lab.follow(refusal, ranges).one("select year(period_end) from observations") == 2019


@pytest.mark.parametrize(
    "items",
    [
        ("Malaria deaths <5 years", "Malaria deaths 5 years and above"),
        ("Malaria deaths (0-4y, female)", "Malaria deaths - Female 5+ yrs"),
    ],
)
def test_dhis2_ages_in_the_names_of_items(lab, items):
    header = "periodid,periodname,organisationunitname," + ",".join(f'"{each}"' for each in items)
    lab.load(f"{header}\n2022,2022,Ghana,416,290\n")
    cells = "select age_start, cause, value from observations"
    assert lab.by(cells) == {0: ("Malaria", 416), 5: ("Malaria", 290)}


def test_dhis2_tests_are_no_cases(lab):
    export = (
        "periodid,periodname,organisationunitname,Malaria cases,Malaria"
        " tests\n2022,2022,Ghana,41,355\n"
    )
    study = '[[sources]]\nconstants.measure = "cases"'
    lab.follow(lab.refusal(export, study), export, study)
    assert lab.one("select cause, value from observations") == ("Malaria", 41)


def test_dhis2_items_in_french(lab):
    items = "Paludisme cas confirmés,Paludisme cas testés,Paludisme décès"
    export = f"periodid,periodname,organisationunitname,{items}\n2022,2022,Senegal,41,355,2\n"
    study = '[[sources]]\nconstants.measure = "cases"'
    lab.follow(lab.refusal(export, study), export, study)
    assert lab.one("select sum(value) from observations") == 41
