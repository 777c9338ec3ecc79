"""Tables as yearbooks and cancer registries print them."""

import pytest
from lab import table, workbook

from burden import BurdenError

AGES = ("0-14", "15-64", "65+")


def added(lab, rows, **options):
    (lab.folder / "table.xlsx").write_bytes(workbook(rows))
    lab.warehouse.add(lab.folder / "table.xlsx", to=lab.data / "study", **options)
    lab.warehouse.ingest(lab.data)
    return lab


def block(title, years, count):
    return [[title], ["Age", *years], *([age, count, count + 1] for age in AGES), []]


@pytest.mark.parametrize(
    ("rows", "right"),
    [
        ("header_row = 8\nlast_row = 11", {"2012": ("female", 60), "2013": ("female", 63)}),
        ("first_row = 9\nlast_row = 11", {"2012": ("female", 60), "2013": ("female", 63)}),
        ("header_row = 14", {"2014": ("both", 900), "2015": ("both", 903)}),
    ],
)
def test_a_table_below_another_has_its_own_titles_and_years(lab, rows, right):
    sheet = block("Deaths of men", [2010, 2011], 10) + block("Deaths of women", [2012, 2013], 20)
    added(lab, sheet + block("Deaths", [2014, 2015], 300), country="BRA", settings=rows)
    assert lab.by("select period, sex, sum(value) from observations group by all") == right


def test_broad_causes_rank_where_their_parts_are_not_given(lab):
    rows = [
        ["Deaths by cause, Uganda"],
        ["Cause of death", 2021, 2022],
        ["Malaria", 2083, 2126],
        ["Cardiovascular diseases", 2500, 2609],
        ["Injuries", 1317, 1387],
    ]
    ranks = (
        "select cause, rank_by_deaths from leading_causes where period = '2022' and sex = 'both'"
    )
    assert added(lab, rows).by(ranks) == {"Cardiovascular diseases": 1, "Malaria": 2, "Injuries": 3}


def test_numbered_weeks_are_no_injuries(lab):
    rows = [["An", "Saptamana", "Total"], *([2021, f"S{n:02}", 500 + n % 7] for n in range(1, 31))]
    added(lab, rows, country="ROU", measure="deaths", column="Total")
    assert lab.one("select max(period), max(cause) from observations") == ("2021-W30", "All causes")


def test_a_sum_of_all_codes_but_one_is_not_ranked(lab):
    sites = {"C15": (173, 211), "C44": (293, 150), "C61": (440, 395), "C22": (191, 77)}
    sites["ALLbC44"] = (173 + 440 + 191, 211 + 395 + 77)
    rows = [
        ("ZWE", 2019, age, code, own[at])
        for code, own in sites.items()
        for at, age in enumerate(["0-64", "65+"])
    ]
    lab.load(table("country,year,age,cause,deaths", rows))
    first = (
        "select distinct cause from leading_causes where rank_by_deaths = 1 and life_stage = 'all'"
    )
    assert lab.one(first) == "Prostate cancer"


def test_a_provisional_year_beside_its_months(lab):
    lab.load("country,year,month,deaths\nPER,2024 (p),Agosto,5\nPER,2024 (p),Setiembre,6\n")
    assert lab.by("select period, value from observations") == {"2024-08": 5, "2024-09": 6}


def test_a_table_beside_another_has_its_own_labels_and_sex(lab):
    rows = [
        ["Deaths by cause, Uganda, 2022"],
        ["Males", None, "Females", None],
        ["Cause", "Deaths", "Cause", "Deaths"],
        ["Stroke", 211, "Diabetes", 163],
        ["Prostate cancer", 97, "Breast cancer", 91],
        ["Malaria", 53, "Stroke", 37],
    ]
    cells = added(lab, rows, column="D").by("select cause, sex, value from observations")
    assert cells == {
        "Diabetes": ("female", 163),
        "Breast cancer": ("female", 91),
        "Stroke": ("female", 37),
    }


def test_the_total_of_a_top_three_is_not_all_deaths(lab):
    rows = [["Top three causes of death, Uganda, 2022"], ["Cause", "Deaths"]]
    rows += [["Malaria", 211], ["Stroke", 97], ["Asthma", 53], ["Total", 361]]
    with pytest.raises(BurdenError, match="only of those"):
        added(lab, rows)
    added(lab, rows, settings='drop.Cause = ["Total"]')
    assert lab.one("select count(*), count(deaths_pct) from leading_causes where sex = 'both'") == (
        3,
        0,
    )


@pytest.mark.parametrize("has_codes", [False, True])
def test_neither_a_chapter_nor_a_part_of_a_disease_is_ranked(lab, has_codes):
    rows = [
        ["Cause of death", "ICD-10", "Deaths"],
        ["Growths", "C00-D48", 2910],
        ["   Stomach", "C16", 849],
        ["   Lung", "C33-C34", 611],
        ["Circulation", "I00-I99", 14_007],
        ["   Ischaemic heart diseases", "I20-I25", 8355],
        ["   of which acute infarction", "I21-I22", 3003],
        ["   Cerebrovascular diseases", "I60-I69", 3827],
        ["Other causes", "", 1777],
    ]
    rows = [own if has_codes else own[::2] for own in rows]
    added(lab, [["Table 3.4"], *rows], country="KGZ", period="2023")
    ranked = "select coalesce(coded_deaths, deaths) from leading_causes where rank_by_deaths > 0"
    assert {8355, 3827, 849, 611} == {
        each for (each,) in lab.rows(f"{ranked} and sex = 'both' and life_stage = 'all'")
    }


def test_each_sheet_is_a_province(lab):
    sheets = [[["Year", "Deaths"], [2021, count], [2022, count + 1]] for count in (10, 20)]
    (lab.folder / "t.xlsx").write_bytes(workbook(*sheets))
    options = {"country": "LKA", "column": "Deaths", "settings": 'constants.location = "{sheet}"'}
    lab.warehouse.add(lab.folder / "t.xlsx", to=lab.data / "study", sheets="*", **options)
    lab.warehouse.ingest(lab.data)
    sums = "select location, sum(value) from observations group by all"
    assert lab.by(sums) == {"Sheet1": 21, "Sheet2": 41}


def test_the_rest_is_no_leading_cause_in_french(lab):
    rows = [
        ["Affections", "Décès"],
        ["Paludisme", 2950],
        ["Anémie", 1320],
        ["Reste des affections", 4001],
    ]
    added(lab, rows, country="BEN", period="2022")
    assert (
        lab.one("select distinct cause from leading_causes where rank_by_deaths = 1") == "Paludisme"
    )
