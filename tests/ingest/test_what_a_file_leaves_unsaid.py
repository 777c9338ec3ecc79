"""Where the file does not say whom or what it counts, and the likeliest reading is wrong."""

from datetime import date, timedelta

import pytest
from lab import table

from burden import BurdenError

pytestmark = pytest.mark.long
TOTAL = "select sum(value) from observations"
DAYS = [date(2020, 3, 1) + timedelta(days=n) for n in range(120)]


def added(lab, header, rows, **options):
    (lab.folder / "t.csv").write_text(table(header, rows))
    lab.warehouse.add(lab.folder / "t.csv", to=lab.data / "study", **options)
    lab.warehouse.ingest(lab.data)
    return lab


def asked(lab, header, rows, **options):
    with pytest.raises(BurdenError) as caught:
        added(lab, header, rows, **options)
    return str(caught.value)


def test_far_too_few_deaths_for_a_country_that_the_file_does_not_name(lab):
    rows = [(day, n % 5) for n, day in enumerate(DAYS)]
    assert "Of which cause" in asked(lab, "date,deaths", rows, country="CAN")
    assert added(lab, "date,deaths", rows, country="CAN", cause="Overdose").one(TOTAL) == 240


def test_running_totals_by_region_are_of_an_outbreak(lab):
    rows = [(name, day, n) for name in ("Attica", "Crete") for n, day in enumerate(DAYS)]
    options = {"country": "GRC", "settings": "cumulative = true"}
    assert "The 2 regions have" in asked(lab, "region,date,deaths", rows, **options)
    assert added(lab, "region,date,deaths", rows, cause="COVID-19", **options).one(TOTAL) == 238


def test_deaths_beside_cases_are_of_their_disease(lab):
    rows = [(2017, 1068, 10), (2018, 2000, 14)]
    assert "--cause" in asked(lab, "Year,Cases,Deaths", rows, country="XAA", column="Deaths")


def test_the_foreign_born_are_counted_where_they_live(lab):
    rows = [
        (sex, born, 10 + 30 * (born == "Argentina"))
        for sex in "MF"
        for born in ("Argentina", "Chile")
    ]
    options = {"country": "XAA", "period": 2023, "settings": "add_up = true"}
    added(lab, "sex,country of birth,population", rows, **options)
    assert lab.one("select country, sum(value) from observations group by 1") == ("XAA", 100)


def test_places_are_not_summed_away_with_another_column(lab):
    rows = [
        (f"Zone {chr(65 + n)}x", kind, 7 + n * n % 11 + 20 * (kind == "Single"))
        for n in range(12)
        for kind in ("Married", "Single")
    ]
    options = {"country": "XAA", "period": 2016, "settings": "add_up = true"}
    assert 'columns.location = "SA2"' in asked(lab, "SA2,Relationship,population", rows, **options)


def test_a_row_for_each_symptom_is_not_a_person(lab):
    people = [(3530 + 17 * n, "MF"[n % 2], 3 + 7 * n) for n in range(6)]
    rows = [(*each, symptom) for each in people for symptom in ("Cough", "Fever")]
    options = {
        "country": "XAA",
        "period": 2021,
        "measure": "deaths",
        "settings": "line_list = true",
    }
    assert "12 rows have only 6" in asked(lab, "IDCASE,sex,age,symptom", rows, **options)
    assert added(lab, "IDCASE,sex,age,symptom", rows[::2], **options).one(TOTAL) == 6


def test_a_letter_and_an_age_are_no_icd_code(lab):
    header = ",".join(["year", *(f"{sex}{age}" for sex in "mf" for age in range(60))])
    rows = [(year, *(200 + n * n % 37 for n in range(120))) for year in (2019, 2020)]
    added(lab, header, rows, country="XAA", measure="population")
    cell = (
        "select value from observations where period = '2019' and sex = 'female' and age_start = 1"
    )
    assert lab.one(cell) == 200 + 61 * 61 % 37


@pytest.mark.parametrize(
    ("label", "is_all"), [("All causes (total)", True), ("Total, all external causes", False)]
)
def test_all_causes_in_other_words(lab, label, is_all):
    lab.load(f'country,year,cause,deaths\nXAA,2020,"{label}",5\n')
    assert lab.one("select cause from observations") == ("All causes" if is_all else label)


@pytest.mark.parametrize("days", [DAYS[:84:7], [date(2020, month, 1) for month in range(1, 13)]])
def test_one_mistyped_date_does_not_make_periods_into_days(lab, days):
    stray = days[-1] - timedelta(days=1) if days[0].month == 3 else date(2020, 12, 2)
    rows = [("XAA", day, 10) for day in (*days, stray)]
    assert "follows sooner" in lab.refusal(table("country,date,deaths", rows))


def test_roman_months_with_their_quarters(lab):
    header = "Year,Total,I,II,III,Q1,IV,V,VI,Q2,VII,VIII,IX,Q3,X,XI,XII,Q4"
    rows = [
        (year, 780, 10, 20, 30, 60, 40, 50, 60, 150, 70, 80, 90, 240, 100, 110, 120, 330)
        for year in (2015, 2016)
    ]
    added(lab, header, rows, country="XAA", measure="deaths")
    months = lab.by("select period, value from observations where period like '2015%'")
    assert months == {f"2015-{month:02}": 10 * month for month in range(1, 13)}


@pytest.mark.parametrize("label", ["Q2", "Quarter 2", "2nd quarter", "II квартал", "T2"])
def test_a_quarter_in_a_column_of_months_is_not_february(lab, label):
    lab.load(f"country,year,month,deaths\nXAA,2020,1,5\nXAA,2020,{label},20\n")
    assert lab.by("select period, value from observations") == {"2020-01": 5, "2020-04/2020-06": 20}


@pytest.mark.parametrize("label", ["H2", "Semester 2", "Week 2"])
def test_nor_is_a_half_year_or_a_week(lab, label):
    assert "not a period" in lab.refusal(f"country,year,month,deaths\nXAA,2020,{label},20\n")


def test_ages_folded_into_two_panels(lab):
    rows = [(age, 45 + age, 34, age + 3, 156, 58 + age) for age in range(3)]
    header = "Age,Male,Female,Age,Male,Female"
    assert "side by side" in asked(lab, header, rows, country="XAA", period=2020, measure="deaths")


def test_sums_of_twelve_months_are_not_months(lab):
    rows = [(2016, month, "12 month-ending", 4000 + month) for month in range(1, 13)]
    assert "Sums that overlap" in asked(lab, "Year,Month,Span,Deaths", rows, country="XAA")


def test_codes_of_states_and_of_the_nation(lab):
    counts = {"US": 2_700_000, "ND": 6887, "CA": 1_400_000, "TX": 1_293_000, "AK": 113, "NY": 0}
    added(lab, "State,Year,Deaths", [(code, 2016, n) for code, n in counts.items()], country="USA")
    stored = lab.by("select location, value from observations")
    assert (stored["USA"], stored["ND"]) == (2_700_000, 6887)


def test_a_cause_without_a_code_goes_by_its_name(lab):
    rows = [("Stomach", 387, "C16"), ("Lung", 954, "C33-34"), ("Liver", 500, "C22")]
    rows += [("Other and unspecified", 3824, "O&U")]
    added(lab, "Site,Deaths,ICD", rows, country="XAA", period=2020)
    ranked = "select max(deaths) from leading_causes where rank_by_deaths = 1"
    assert lab.one(ranked) == 954


def test_districts_are_offered_where_their_provinces_repeat(lab):
    rows = [("East", "Bugesera", 11), ("East", "Gatsibo", 13), ("West", "Karongi", 17)]
    rows += [("West", "Rubavu", 19)]
    options = {"country": "XAA", "period": 2023}
    assert 'location = "Akarere"' in asked(lab, "Province,Akarere,Deaths", rows, **options)


def test_a_row_that_leads_in_the_ages_and_a_column_by_its_number(lab):
    rows = [("Total", 30), ("of which aged:", ""), ("0-64", 10), ("65+", 20)]
    added(lab, "Who,Deaths", rows, country="XAA", period=2023, settings="columns.age = 1")
    assert lab.one(TOTAL) == 30


def test_a_heading_that_only_says_months(lab):
    months = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember"
    header = "Jahr,Monate" + "," * 12 + "Insgesamt\n," + ",".join(months.split()) + ","
    rows = [(year, *range(101, 113), 1278) for year in (2020, 2021)]
    added(lab, header, rows, country="XAA", measure="deaths")
    assert lab.one("select value from observations where period = '2021-03'") == 103


def test_one_person_with_no_place_is_not_the_nation(lab):
    rows = [("XAA", "2024-03-04", place) for place in ("Maule", "Ñuble", "")]
    lab.load(
        table("country,date,region", rows),
        '[[sources]]\nline_list = true\nconstants.measure = "deaths"\ncolumns.location = "region"',
    )
    assert lab.one(f"{TOTAL} where location = 'Unknown'") == 1


def test_an_underscore_ends_an_open_band(lab):
    lab.load("country,year,age,deaths\nXAA,2020,00_94,5\nXAA,2020,95_,7\n")
    assert lab.one("select age_start from observations where age_end is null") == 95


def test_a_long_heading_over_the_months(lab):
    months = (
        "Enero Febrero Marzo Abril Mayo Junio Julio Agosto Septiembre Octubre Noviembre Diciembre"
    )
    header = (
        "Año,Según cuándo ocurrió la defunción"
        + "," * 12
        + "Total\n,"
        + ",".join(months.split())
        + ","
    )
    rows = [(year, *range(101, 113), 1278) for year in (2020, 2021)]
    assert added(lab, header, rows, country="XAA", measure="deaths").one(TOTAL) == 2 * 1278


def test_towns_of_one_name_are_not_summed(lab):
    rows = [("North" if n < 4 else "South", f"Town {chr(65 + n)}x", 10 + n * n) for n in range(8)]
    rows += [("North", "Villanueva", 8), ("South", "Villanueva", 7)]
    options = {"country": "XAA", "period": 2016, "settings": "add_up = true"}
    assert '"Villanueva" is in more' in asked(lab, "province,municipality,deaths", rows, **options)


def test_a_lead_in_is_no_region(lab):
    lab.load("country,year,region,deaths\nXAA,2020,Capital,5\n,,Provinces:,\nXAA,2020,East,7\n")
    assert lab.by("select location, value from observations") == {"Capital": 5, "East": 7}


def test_a_space_under_a_merged_cell_is_blank(lab):
    rows = 'country,year,age,sex,deaths\nXAA,2020,0-64,Male,5\nXAA,2020," ",Female,7\n'
    lab.load(rows, "[[sources]]\nfill_down = true")
    assert lab.one(f"{TOTAL} where age_end = 65") == 12


def test_numbers_of_series_are_no_causes_and_ages_follow_their_heading(lab):
    ages = {"all ages": 30, "0 to 64 years": 10, "65 years and over": 20}
    rows = [
        (2020, f'"Age at time of death, {age}"', f"v47080{at}", count)
        for at, (age, count) in enumerate(ages.items())
    ]
    added(lab, "Year,Age group,VECTOR,Deaths", rows, country="XAA")
    assert lab.by("select cause, sum(value) from observations group by 1") == {"All causes": 30}


def test_numbers_out_of_order_are_no_single_ages(lab):
    rows = [("Johor", 3781, 2711, 428, 359, 421), ("Kedah", 2185, 1540, 275, 211, 250)]
    header, options = "state,pop,pop_18,pop_60,pop_12,pop_5", {"country": "XAA", "period": 2020}
    assert "of the age 18 alone?" in asked(lab, header, rows, **options)
    assert added(lab, header, rows, column="pop", **options).one(TOTAL) == 3781 + 2185


def test_a_columns_own_label_comes_before_a_constant(lab):
    study = """
    [[sources]]
    across = "period"
    constants = { country = "XAA", measure = "cases" }
    value_columns.People = { period = "2023", measure = "population" }
    """
    lab.load("region,People,2021,2022\nNiassa,2202517,7100,7757\n", study)
    sums = lab.by("select measure, sum(value) from observations group by 1")
    assert sums == {"cases": 14_857, "population": 2_202_517}


def test_months_that_are_all_marked_t_are_no_quarters(lab):
    lab.load(table("country,year,month,deaths", [("XAA", 2020, f"T{n}", n) for n in range(1, 7)]))
    assert lab.by("select period, value from observations") == {
        f"2020-0{n}": n for n in range(1, 7)
    }
