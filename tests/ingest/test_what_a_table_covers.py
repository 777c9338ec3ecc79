"""A part must not pass for the whole. Each question is answered as it offers, and then checked."""

import re

import pytest
from lab import table, workbook

from burden import BurdenError

pytestmark = pytest.mark.long
TOTAL = "select sum(value) from observations"


def add(lab, content, name="t.xlsx", **options):
    file = lab.write(
        {name: workbook(content) if isinstance(content, list) else content}, name="loose"
    )
    lab.warehouse.add(file / name, to=lab.data / "study", **options)
    lab.warehouse.ingest(lab.data / "study")
    return lab


def asked(lab, content, name="t.xlsx", **options):
    with pytest.raises(BurdenError) as caught:
        add(lab, content, name, **options)
    return str(caught.value)


def answered(lab, content, name="t.xlsx", choice=0, **options):
    line = re.findall("--set '(.*)'$", asked(lab, content, name, **options), re.MULTILINE)[choice]
    return add(
        lab, content, name, **options | {"settings": f"{options.get('settings', '')}\n{line}"}
    )


TITLE = ["Deaths by age and place of death, Rwanda, 2022"]
BODY = [["0-14", 11, 13, 101, 103], ["15-64", 17, 19, 107, 109], ["65+", 23, 29, 113, 127]]
GROUPED = {
    "two rows": [TITLE, ["", "Facility", "", "Community"], ["Age", *["Male", "Female"] * 2], *BODY],
    "packed": [
        TITLE,
        ["Age", "Facility_male", "Facility_female", "Community_male", "Community_female"],
        *BODY,
    ],
}


@pytest.mark.parametrize("rows", GROUPED.values(), ids=GROUPED)
@pytest.mark.parametrize(
    ("choice", "men"), [(0, {"Facility": 51, "Community": 321}), (2, {"RWA": 372})]
)
def test_groups_of_columns_are_places_or_are_summed(lab, rows, choice, men):
    query = "select location, sum(value) from observations where sex = 'male' group by all"
    assert answered(lab, rows, choice=choice).by(query) == men


@pytest.mark.parametrize(("column", "deaths"), [("Community", 660), ("E", 339)])
def test_one_group_is_not_the_nation(lab, column, deaths):
    answered(lab, GROUPED["two rows"], column=column)
    assert lab.by("select location, sum(value) from observations group by all") == {
        "Community": deaths
    }


BY_YEAR = [["Year", "Deaths"], [2020, 61], [2021, 82]]


@pytest.mark.parametrize(
    ("title", "name", "ages"),
    [
        ("Age=12, 13, 14", "t.xlsx", (12, 15)),
        ("Sterbefälle, 65 und älter", "t.xlsx", (65, None)),
        ("Table 1-3", "deaths 0-24.xlsx", (0, 25)),
    ],
)
def test_ages_in_a_title_or_a_name(lab, title, name, ages):
    answered(lab, [[title], *BY_YEAR], name, country="DEU", column="Deaths")
    assert lab.one("select distinct age_start, age_end from observations") == ages


def test_ages_on_a_sheet_of_notes(lab):
    notes = [["Selected filters"], ["Age groups: 0 - 24"], ["Sex: male, female"]]
    answered(lab, workbook(BY_YEAR, notes), country="DEU", column="Deaths")
    assert lab.one("select distinct age_start, age_end from observations") == (0, 25)


def test_a_group_that_a_query_chose(lab):
    answered(lab, [["Race=White"], *BY_YEAR], country="USA", column="Deaths")
    assert lab.one("select distinct location from observations") == "White"


def test_cases_are_of_some_disease(lab):
    rows = [["Cases by age, Japan"], ["Age", 2020, 2021], ["0-64", 5, 6], ["65+", 7, 8]]
    assert "--cause" in asked(lab, rows)
    assert (
        add(lab, rows, cause="Measles").one("select distinct cause from observations") == "Measles"
    )


@pytest.mark.parametrize("place", ["00 Riket", "Koko Suomi"])
def test_a_lone_place_may_be_the_nation(lab, place):
    rows = [["Deaths"], ["region", "age", 2020, 2021], [place, "0-64", 5, 6], [place, "65+", 7, 8]]
    (add if "Riket" in place else answered)(lab, rows, country="SWE")
    assert lab.one("select distinct location from observations") == "SWE"


@pytest.mark.parametrize(
    ("title", "causes"),
    [
        ("Cancer deaths by site", ["Lung", "Breast", "Other"]),
        ("Deaths", ["By firearm (X72-X74)", "By hanging (X70)", "By other means (X75-X84)"]),
    ],
)
def test_the_total_of_some_causes_is_not_of_all(lab, title, causes):
    rows = [[title], ["Cause", 2020, 2021], *([each, 10, 21] for each in causes), ["Total", 30, 63]]
    answered(lab, rows, country="USA")
    assert set(lab.by("select cause, 1 from observations")) == set(causes)


def test_merged_labels_are_filled_before_rows_are_chosen(lab):
    rows = [
        ["Race", "Sex", "Age", "Deaths"],
        *(["White", "Female", "0-64", 1], ["", "", "65+", 2], ["", "Male", "0-64", 4]),
        *(["", "", "65+", 8], ["", "Total", "", 15]),
        *(["Black", "Female", "0-64", 16], ["", "", "65+", 32], ["", "Male", "0-64", 64]),
        *(["", "", "65+", 128], ["", "Total", "", 240]),
    ]
    options = {"country": "USA", "period": "2020", "column": "Deaths"}
    assert "Race" in asked(lab, rows, **options)
    assert add(lab, rows, settings='keep.Race = "Black"', **options).one(TOTAL) == 240


def test_a_header_with_two_measures_is_of_deaths(lab):
    rows = [["Year", "Deaths among confirmed cases"], [2020, 25], [2021, 26]]
    add(lab, rows, country="NZL", cause="COVID-19")
    assert lab.one("select distinct measure from observations") == "deaths"


def test_averages_among_counts(lab):
    rows = [
        ["Year", "Dengue", "Measles", "Colds"],
        *([2017 + at, 700 + at, 9 - at, 3157.56 + at] for at in range(3)),
    ]
    answered(lab, rows, country="SGP", measure="cases", settings='across = "cause"')
    assert lab.one(TOTAL) == 2103 + 24


def test_fractions_without_a_header_may_be_rates(lab):
    rows = [["Age", 2020, 2021], ["0-64", 12.5, 13.1], ["65+", 410.2, 432.9]]
    assert "rates, or counts" in asked(lab, rows, country="NOR", measure="deaths")


def test_a_band_of_dashes_is_a_band(lab):
    rows = [["Deaths"], ["Sex", "0-14", "15-64", "65+"], ["Male", "-", 3, 9], ["Female", "-", 4, 8]]
    add(lab, rows, country="JAM", period="2020", settings='zero = "-"')
    assert lab.one("select count(*), sum(value) from observations where age_start = 0") == (2, 0)


def test_rows_under_a_table_are_not_filled_down(lab):
    rows = [["Province", "Sex", 2019, 2020]]
    rows += [[each, sex, 50, 60] for each in ("Gauteng", "Limpopo") for sex in ("Male", "Female")]
    answered(lab, [*rows, ["From provinces", "", 200, 240]], country="ZAF", measure="deaths")
    assert lab.one(TOTAL) == 440


@pytest.mark.parametrize("year", ["2022p", "2022 (r)", "20221)", "2022*"])
def test_a_year_with_a_flag(lab, year):
    rows = [["Deaths"], ["Month", 2021, year], ["January", 5, 6], ["February", 7, 8]]
    assert add(lab, rows, country="JAM").one(f"{TOTAL} where period like '2022-%'") == 14


def test_ages_as_clinicians_write_them(lab):
    rows = [("UGA", "2023-01-05", age) for age in ("9/12", "3/52", "18/12", 40)]
    study = '[[sources]]\nline_list = true\nconstants.measure = "deaths"'
    lab.load(table("country,date,age", rows), study)
    assert lab.one(f"{TOTAL} where age_start < 5") == 3


def test_round_numbers_are_no_subtotals(lab):
    deaths = {"Malaria": 3000, "Stroke": 2000, "Sepsis": 1000, "Anaemia": 7000, "Burns": 500}
    lab.load(table("country,year,cause,deaths", [("UGA", 2022, *each) for each in deaths.items()]))
    assert "cause_is_total" not in lab.findings()


def test_a_note_does_not_make_running_totals(lab):
    weeks = [[f"2020-W{n:02}", 900 + 37 * (n % 2)] for n in range(1, 21)]
    rows = [["For up-to-date deaths, see our site"], ["Week", "Number"], *weeks]
    assert answered(lab, rows, choice=1, country="GBR").one(TOTAL) == 18_370


def test_counts_that_often_fall_are_no_running_totals(lab):
    weeks = table(
        "country,period,deaths",
        [("GBR", f"2020-W{n:02}", 900 + 37 * (n % 2)) for n in range(1, 21)],
    )
    refusal = lab.refusal(weeks, "[[sources]]\ncumulative = true")
    assert lab.follow(refusal, weeks).one(TOTAL) == 18_370


@pytest.mark.parametrize("has_places", [False, True])
def test_a_region_in_the_name_of_a_file(lab, has_places):
    rows = [
        ["Council", "Year", "Deaths"],
        ["Fife", 2020, 30],
        ["Angus", 2020, 12],
        ["Total", 2020, 42],
    ]
    rows = rows if has_places else [own[1:] for own in rows[::3]] + [[2021, 9]]
    answered(lab, rows, "deaths_scotland.xlsx", country="GBR", column="Deaths")
    assert lab.one(f"{TOTAL} where location = 'Scotland' and period = '2020'") == 42


def test_a_column_of_one_label_is_a_title(lab):
    rows = [["Scope", "Year", "Deaths"], ["Québec", 2020, 7], ["Québec", 2021, 9]]
    answered(lab, rows, country="CAN", column="Deaths")
    assert lab.one("select distinct location from observations") == "Québec"


@pytest.mark.parametrize("is_apart", [False, True])
def test_numbered_causes_nest(lab, is_apart):
    causes = [("TD-01", "Growths", 90), ("TD-011", "Of the lung", 41), ("TD-012", "Of the gut", 23)]
    causes += [("TD-02", "Falls", 37), ("", "A00-Y89 All causes, all ages", 150)]
    rows = [
        (*own[:2], own[2]) if is_apart else ("", f"{own[0]} {own[1]}", own[2]) for own in causes
    ]
    study = '[[sources]]\ncolumns.cause = "name"\nconstants = { country = "DEU", period = "2020" }'
    lab.load(table("code,name,deaths", [(a, f'"{b}"', c) for a, b, c in rows]), study)
    ranked = "select distinct deaths, rank_by_deaths from leading_causes where life_stage = 'all'"
    assert lab.by(ranked) == {150: None, 90: None, 41: 1, 37: 2, 23: 3}


def test_causes_that_overlap_unseen_are_warned_of(lab):
    deaths = {"All causes": 150, "Growths": 97, "Of the lung": 41, "Of the gut": 23, "Falls": 37}
    lab.load(table("country,year,cause,deaths", [("DEU", 2020, *own) for own in deaths.items()]))
    assert "add up to 198 deaths, but all causes are 150" in lab.findings()["causes_overlap"]


def test_tables_one_below_another_are_added_in_turn(lab):
    def block(sex, count):
        return [[sex, 2018, 2019, 2020], *([age, *[count] * 3] for age in ("0-64", "65+")), []]

    rows = [["Deaths, Kenya"], *[[]] * 120, *block("Males", 10), *block("Females", 7)]
    rows = workbook(rows)
    offered = re.findall("--set '(.*)' --set '(.*)'", asked(lab, rows))
    for settings in offered:
        add(lab, rows, settings=settings, country="KEN", measure="deaths")
    assert lab.by("select sex, sum(value) from observations group by all") == {
        "male": 60,
        "female": 42,
    }


def test_the_sexes_head_their_regions(lab):
    rows = [["Population"], ["State", 2019, 2020]]
    for sex, count in (("Males", 500), ("Females", 530)):
        rows += [[sex], ["NSW", count, count + 1], ["Vic.", 7, 8], ["Qld", 11, 13]]
    add(lab, rows, country="AUS")
    assert lab.one(f"{TOTAL} where location = 'NSW' and sex = 'female'") == 1061


def test_numbered_months_marked_counts_and_a_margin(lab):
    rows = [
        ["", "", "", "01-Enero", "02-Febrero", "Suma:"],
        ["", "Jalisco", 2020, "838(1)", 549, 1387],
        ["", "Sonora", 2020, 236, 188, 424],
        ["", "Oaxaca", 2020, 100, 200, 300],
    ]
    add(
        lab,
        rows,
        country="MEX",
        measure="deaths",
        settings='columns = { location = "B", year = "C" }',
    )
    assert lab.by("select period, sum(value) from observations group by all") == {
        "2020-01": 1174,
        "2020-02": 937,
    }


def test_running_totals_with_many_small_revisions(lab):
    totals = [100 * day - 103 * (day % 6 == 0) for day in range(1, 29)]
    days = table(
        "country,period,cause,cases",
        [("GIN", f"2014-09-{day:02}", "Ebola", each) for day, each in enumerate(totals, 1)],
    )
    assert lab.follow(lab.refusal(days), days).one(TOTAL) == 2800


def test_a_region_of_the_world_is_no_part_of_a_country(lab):
    places = {"Angola": "AFR", "Benin": "AFR", "Yemen": "EMR"}
    rows = table("country,region,year,deaths", [(*own, 2017, 10) for own in places.items()])
    lab.follow(lab.refusal(rows), rows)
    assert lab.one("select count(*) from observations where location = country") == 3


def test_a_row_that_numbers_the_columns(lab):
    rows = [
        ["Population"],
        ["Area", "Age", "Persons", "Males", "Females", "Sex ratio"],
        ["", 1, 2, 3, 4, 5],
    ]
    rows += [["Goa", "0-79", 900, 460, 440, 95.7], ["Goa", "80 e +", 90, 40, 50, 125.0]]
    add(lab, rows, country="IND", period="2011")
    assert lab.by("select location, sum(value) from observations group by all") == {"Goa": 990}


def test_a_list_of_people_with_fractions_of_a_year(lab):
    ages = [0.25, 1.5, 4.9, 20, 20, 61]
    rows = [
        ["Date", "Age", "Sex"],
        *([f"2014-05-{n + 13}", age, "F"] for n, age in enumerate(ages)),
    ]
    add(lab, rows, country="SLE", measure="cases", cause="Ebola", settings="line_list = true")
    assert lab.one(f"{TOTAL} where age_end <= 5") == 3


def test_a_place_that_is_not_known_by_that_name(lab):
    rows = [["Defunciones mensuales de la comunidad de Euskadi por año"], *BY_YEAR]
    answered(lab, rows, country="ESP", column="Deaths")
    assert lab.one("select distinct location from observations") == "Euskadi"


@pytest.mark.parametrize(("deaths", "is_queried"), [(2000, True), (38_000, False)])
def test_too_few_deaths_for_the_country(lab, deaths, is_queried):
    months, shown = [("ESP", f"2020-{n:02}", deaths) for n in range(1, 13)], []
    add(lab, table("country,period,deaths", months), "t.csv", show=shown.append)
    assert ("24,000 deaths a year from all causes in 2020" in "".join(shown)) == is_queried
    assert ("Check the deaths" in "".join(shown)) == is_queried


@pytest.mark.parametrize("name", ["Stadt München", "Minga"])
def test_a_city_is_the_sum_of_its_districts(lab, name):
    rows = [["Jahr", "Region", "Bevölkerung"], [2024, name, 1_603_776]]
    rows += [[2024, "Altstadt", 603_001], [2024, "Laim", 700_070], [2024, "Pasing", 300_705]]
    (add if "Stadt" in name else answered)(lab, [["Zensus"], *rows], country="DEU")
    assert lab.one("select location from observations where value > 1e6") == name


@pytest.mark.parametrize("title", ['Умершие по причине "Сепсис"', "Décès dus à la canicule"])
def test_a_cause_in_a_title_in_another_language(lab, title):
    assert "--cause" in asked(lab, [[title], *BY_YEAR], country="FRA", column="Deaths")


def test_to_name_the_deaths_keeps_the_people(lab):
    rows = [["Year", "killed_no", "Population"], [2020, 61, 5000], [2021, 82, 5100]]
    add(lab, rows, country="XAA", cause="Falls", settings='columns.deaths = "killed_no"')
    sums = "select measure, sum(value) from observations group by all"
    assert lab.by(sums) == {"deaths": 143, "population": 10_100}


def test_the_preview_says_what_its_total_lacks(lab):
    rows, shown = [["Deaths"], ["Age", "Male", "Female"], ["0-4", 12, ".."], ["5-9", 3, 4]], []
    add(lab, rows, country="XAA", period="2020", show=shown.append)
    assert "deaths (ages 0-9 only)  19 (1 missing)" in shown[0]


@pytest.mark.parametrize(
    ("title", "people"),
    [
        ("Jamaica", "Population ('000)"),
        ("Jamaica, thousands", "Population"),
        ("Jamaica", "Population"),
    ],
)
def test_people_in_thousands_beside_deaths(lab, title, people):
    rows = [[title], ["Age", people, "", "Deaths"], ["", *["Male", "Female"] * 2]]
    rows += [["0-64", 1250.5, 1260.25, 4100, 2900], ["65+", 110, 120.5, 5000, 4825]]
    (add if "000" in people else answered)(lab, rows, period="2019")
    assert lab.total("deaths, population") == (16_825, 2_741_250)


def test_ages_from_right_to_left_are_no_regions_of_thailand(lab):
    rows = [["Deaths, Jordan, 2023"], ["فئة العمر", "Male", "Female", "Age group"]]
    rows += [[f"{low + 4} - {low}", 7, 8, f"{low} - {low + 4}"] for low in range(0, 25, 5)]
    rows[2][0], rows[3][0] = "4 - 1", "9 - 5"
    assert add(lab, rows).one("select location, count(*) from observations group by 1") == (
        "JOR",
        10,
    )


@pytest.mark.parametrize("year", ["2023 P/", "2023 (p**)", "2023 en curso"])
def test_a_year_over_the_sexes_is_never_lost(lab, year):
    rows = [["Defunciones"], ["Edad", 2019, "", year], ["", *["Hombre", "Mujer"] * 2]]
    rows += [["0-64", 5, 6, 7, 8], ["65+", 50, 60, 70, 80]]
    if "curso" in year:
        assert "not understood" in asked(lab, rows, country="PER")
    else:
        assert add(lab, rows, country="PER").one(f"{TOTAL} where period = '2023'") == 165


def test_codes_with_leading_zeros_are_no_counts(lab):
    rows = [["totale decessi"] * 4, ["REG", "Regione", "Maschi", "Femmine"]]
    rows += [["01", "Piemonte", 410, 420], ["03", "Lombardia", 900, 950], ["12", "Lazio", 501, 502]]
    assert add(lab, rows, country="ITA", period="2020-03").one(TOTAL) == 3683


def test_a_letter_for_a_sex_in_the_name_of_a_file(lab):
    answered(lab, BY_YEAR, "deathsF.xlsx", country="XAA", column="Deaths")
    assert lab.one("select distinct sex from observations") == "female"


def test_regions_among_other_breakdowns(lab):
    groups = {"Bayern": 57, "Hessen": 31, "Berlin": 12, "Krankenhäuser": 45}
    groups |= {"0-64 Jahre": 20, "65+ Jahre": 80}
    rows = [["Jahr", "Gruppe", "Gestorbene"], *([2020, *each] for each in groups.items())]
    answered(lab, rows, country="DEU", settings='columns.location = "Gruppe"')
    assert set(lab.by("select location, 1 from observations")) == {"Bayern", "Hessen", "Berlin"}


def test_a_town_is_named_in_a_column_of_its_own(lab):
    rows = [["", "Jahr", "Bevölkerung"], ["Reilingen", 2023, 8310], ["Reilingen", 2024, 8404]]
    answered(lab, rows, country="DEU")
    assert lab.one("select distinct location from observations") == "Reilingen"


def test_a_third_sex_is_counted(lab):
    rows = [["Year", "Female", "Male", "Transgender"], [2018, 600, 900, 3], [2019, 610, 910, 12]]
    assert add(lab, rows, country="XAA", measure="deaths").one(TOTAL) == 3035


def test_bands_are_preferred_to_their_starts(lab):
    ages = [("0-4", 0, 0), ("May-14", 5, 5), ("15-79", 15, 15), ("80+", 80, 99)]
    rows = [(own[0], own[1 + at], 2019 + at, 10) for own in ages for at in (0, 1)]
    add(lab, table("age_bracket,age_low,year,deaths", rows), "t.csv", country="XAA")
    assert lab.one("select count(distinct (age_start, age_end)) from observations") == 4


def test_people_in_thousands_in_a_file_beside_the_deaths(lab):
    files = {
        "d.csv": "Jahr;Gestorbene\n2020;985572\n2019;939520\n",
        "p.csv": "Jahr;Bevölkerung\n2020;83155\n2019;83167\n",
    }
    folder, options = lab.write(files, name="loose"), {"to": lab.data / "study", "country": "DEU"}
    with pytest.raises(BurdenError, match="population_scale = 1000"):
        lab.warehouse.add(*map(folder.joinpath, files), **options)
    lab.warehouse.add(*map(folder.joinpath, files), settings="population_scale = 1000", **options)
    lab.warehouse.ingest(lab.data / "study")
    assert lab.total("deaths, population", "period = '2020'") == (985_572, 83_155_000)
