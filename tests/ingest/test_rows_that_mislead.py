"""Rows and columns that look like totals, notes or counts, and are not."""

import pytest
from lab import table, workbook

from burden import BurdenError
from burden.core.ages import parse_band
from burden.ingest.understanding.titles import Titles

pytestmark = pytest.mark.long
TOTAL = "select sum(value) from observations"
INFANTS = [("0-6 days", 454), ("7-27 days", 151), ("28-364 days", 218)]


def added(lab, rows, **options):
    (lab.folder / "table.xlsx").write_bytes(workbook(rows))
    lab.warehouse.add(lab.folder / "table.xlsx", to=lab.data / "study", **options)
    lab.warehouse.ingest(lab.data)
    return lab


@pytest.mark.parametrize(
    ("name", "is_nation"),
    [("Total New Zealand by region", True), ("New Zealand (total)", True), ("Total Otago", False)],
)
def test_a_total_that_names_the_country(lab, name, is_nation):
    rows = [("NZL", 2022, *each) for each in [(name, 900), ("North", 500), ("Nelson", 40)]]
    lab.load(table("country,year,region,deaths", rows))
    assert lab.one("select location from observations where value = 900") == (
        "NZL" if is_nation else name
    )


def test_an_age_with_fewer_than_its_days_is_not_their_total(lab):
    def infants(label, count):
        rows = [("XAA", 2012, *each) for each in [*INFANTS, (label, count)]]
        return table("country,year,age,deaths", rows)

    assert "sum to 823" in lab.refusal(infants("0", 1))
    assert lab.load(infants("unknown", 1)).one(TOTAL) == 824
    assert lab.load(infants("0", 824)).one(TOTAL) == 824


@pytest.mark.parametrize("error", ["#VALUE!", "#N/A", "#REF!", "#NAME?", "#####"])
def test_a_spreadsheets_error_is_no_comment(lab, error):
    rows = f"date,country,deaths\n2020-01-01,XAA,1\n{error},XAA,2\n# checked,,\n2020-01-03,XAA,4\n"
    assert f'"{error}"' in lab.refusal(rows)


def test_a_year_far_below_its_months_is_not_their_total(lab):
    months = [("XAA", f"2020-{month:02}", 8000) for month in range(1, 6)]
    refusal = lab.refusal(table("country,period,deaths", [*months, ("XAA", 2020, 928)]))
    assert 'write "unknown"' in refusal
    lab.load(table("country,period,deaths", [*months, ("XAA", "unknown", 928)]))
    assert lab.one(TOTAL) == 40_000


def test_days_down_the_side_and_years_across(lab):
    rows = "day,month,2019,2020\n28,2,5,6\n29,2,0,7\n1,3,8,9\nOkänd dödsdag,,100,200\n"
    study = """
    [[sources]]
    columns = { day = "day", month = "month" }
    across = "period"
    constants = { country = "XAA", measure = "deaths" }
    """
    assert lab.load(rows, study).one(TOTAL) == 35
    assert "300" in lab.findings()["unknown_period_set_aside"]


def test_averages_under_a_merged_heading_are_not_people(lab):
    rows = [
        ["", "Population 2020", "", "", "Average age"],
        ["Town", *["Total", "Men", "Women"] * 2],
    ]
    rows += [["Praha", 1300, 640, 660, 41.94, 40.49, 43.32], ["Okres"]]
    rows += [["Brno", 380, 180, 200, 42.9, 41.2, 44.46], ["Aš", 13, 6, 7, 44.6, 47.72, 41.8]]
    added(lab, rows, country="CZE", settings='columns.location = "Town"')
    assert lab.by("select sex, sum(value) from observations group by 1") == {
        "male": 826,
        "female": 867,
    }


def test_rows_above_the_first_are_not_asked_about(lab):
    rows = [
        ["Sex", "Age", "Deaths 2021"],
        ["Average of five years", "all", 91],
        ["Change", "all", 9],
    ]
    rows += [[sex, age, 25] for sex in ("Females", "Males") for age in ("0-64", "65+")]
    assert added(lab, rows, country="XAA", settings="first_row = 4").one(TOTAL) == 100


@pytest.mark.parametrize(
    ("label", "band"),
    [
        ("0\uff5e4歳", "0-4"),
        ("85歳以上", "85+"),
        ("5~9세", "5-9"),
        ("80세 이상", "80+"),
        ("65岁及以上", "65+"),
    ],
)
def test_ages_of_east_asia(label, band):
    assert str(parse_band(label)) == band


def test_towns_of_one_name_go_by_their_codes(lab):
    rows = [["County", "Code", "Municipality", "Deaths 2020"], ["CZ1", 529303, "Lhota", 11]]
    rows += [
        ["CZ1", 532568, "Bystřice", 13],
        ["CZ2", 530743, "Lhota", 17],
        ["CZ2", 532380, "Aš", 19],
    ]
    with pytest.raises(BurdenError, match='location = "Code"'):
        added(lab, rows, country="XAA", settings='ignore = ["County"]')
    added(lab, rows, country="XAA", settings='columns.location = "Code"')
    assert lab.one("select count(*), sum(value) from observations") == (4, 60)


def test_numbered_months_are_not_the_ages_of_men(lab):
    rows = [["Year", *(f"m_{month:02}" for month in range(1, 13))]]
    rows += [[year, *(7 * month % 11 for month in range(1, 13))] for year in (2019, 2020)]
    added(lab, rows, country="XAA", measure="deaths")
    assert lab.one("select sex, value from observations where period = '2020-03'") == ("both", 10)


GROUPS = [["", "Admitted", "", "Died"], ["Age", *["Male", "Female"] * 2]]
GROUPS += [["0-14", 101, 103, 11, 13], ["15+", 107, 109, 17, 19]]


def test_one_heading_is_taken_though_all_are_said_to_be_places(lab):
    options = {"country": "XAA", "period": 2020, "measure": "deaths"}
    rows = [["", "Urban", "", "Rural"], *GROUPS[1:]]
    added(lab, rows, column="Rural", settings='across = "location"', **options)
    assert lab.by("select location, sum(value) from observations group by 1") == {"Rural": 60}


def test_an_unread_column_is_told_from_its_namesake(lab):
    study = """
    [[sources]]
    header_row = 2
    columns.age = "Age"
    value_columns = { D = { sex = "male" }, E = { sex = "female" } }
    constants = { country = "XAA", period = "2020", measure = "deaths" }
    """
    lab.load({"t.xlsx": workbook(GROUPS)}, study)
    assert '"Male (B)" and "Female (C)"' in lab.findings()["columns_ignored"]


def test_a_second_column_is_not_dropped(lab):
    done = lab.cli("add", "t.csv", "--column", "B", "--column", "C")
    assert done.returncode == 2 and "takes one column" in done.stderr


@pytest.mark.parametrize(
    ("title", "scale"),
    [
        ("Deaths, number and rates (per 100,000 population)", None),
        ("Deaths per million and per thousand", None),
        ("Décès pour 1 000 habitants", None),
        ("Population of towns over 20,000", None),
        ("Cities of 5 million or more", None),
        ("Population (1,000)", 1000),
        ("Population ('000)", 1000),
        ("in 1000", 1000),
        ("000s", 1000),
        ("100,000 people", None),
        ("Table 2 Thousand persons", 1000),
        ("Population / Thousands", 1000),
        ("Table 12 Population, 2020 thousands", 1000),
        ("Population per region, in millions", 1_000_000),
    ],
)
def test_an_amount_in_a_title_is_no_unit(title, scale):
    assert Titles([title]).scale() == (scale and (scale, title))


def test_a_person_with_an_odd_number_is_no_header(lab):
    rows = [["id", "age", "sex"], *([f"baby {n}", 0, "mf"[n % 2]] for n in range(4))]
    rows += [[900_100 + 37 * n % 101, 20 + 7 * n % 31, "mf"[n % 2]] for n in range(30)]
    added(lab, rows, country="XAA", period=2023, measure="deaths", settings="line_list = true")
    assert lab.one(TOTAL) == 34


def test_a_title_after_its_year_and_chapters_among_their_codes(lab):
    rows = [[2005, "Deaths of women by detailed cause and age"], ["ICD-10", "0-64", "65+"]]
    rows += [
        ["XV", 3, 0],
        ["O14", 1, 0],
        ["O72", 2, 0],
        ["XIII", 8, 20],
        ["M05", 3, 9],
        ["M80", 5, 11],
    ]
    added(lab, rows, country="XAA", settings='constants.measure = "deaths"')
    leaves = "select sex, sum(deaths) from burden_totals where cause_kind not in ('group', 'total')"
    assert lab.by(f"{leaves} group by 1")["female"] == 31


def test_the_cause_that_is_asked_for_is_not_passed_over_for_a_plainer_column(lab):
    rows = [["Year", "Deaths", "COVID deaths"], [2020, 900, 70], [2021, 950, 90]]
    with pytest.raises(BurdenError, match="Which column"):
        added(lab, rows, country="XAA", cause="COVID-19")
    assert (
        added(lab, rows, country="XAA", cause="COVID-19", column="COVID deaths").one(TOTAL) == 160
    )


def test_the_one_indicator_that_is_kept_speaks_as_a_title_does(lab):
    names = ("Deaths", "Deaths of women", "Births")
    rows = [["Indicator", "Year", "Value"]]
    rows += [[name, year, 70 - 9 * at] for at, name in enumerate(names) for year in (2019, 2020)]
    added(lab, rows, country="XAA", settings='keep.Indicator = "Deaths of women"')
    assert lab.one("select sex, sum(value) from observations group by 1") == ("female", 122)
    assert "setting_matches_nothing" not in lab.findings()


def test_json_records(lab):
    records = (
        '[{"country": "XAA", "year": 2020, "deaths": 5.0}, {"year": 2021, "country": "XAA", %s}]'
    )
    assert lab.load({"t.json": records % '"deaths": 7'}).one(TOTAL) == 12
    assert "from its item 2" in lab.refusal({"t.json": records % '"deaths": [7]'})
