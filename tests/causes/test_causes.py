"""Cause lists, nested codes, redistribution and standings."""

import csv
from collections import Counter
from string import ascii_uppercase

import pytest
from lab import ROOT, pdf_pages, table
from pytest import approx

HEADER = "country,period,sex,age,cause,deaths"
REGISTER = table(
    HEADER,
    [
        ("POL", 2021, "male", age, code, deaths)
        for age, counts in (("0-49", (10, 20, 10, 20)), ("50+", (10, 0, 90, 50)))
        for code, deaths in zip(("C33", "C34.9", "I219", "R99"), counts, strict=True)
    ],
)


def by_code(lab, column):
    return lab.by(
        f"select code, {column} from cause_codes join burden_totals using (study, variant, cause)"
        " where sex = 'both'"
    )


def test_each_icd10_code_has_one_leaf(lab):
    codes = [
        f"{letter}{number:02}{last}"
        for letter in ascii_uppercase
        for number in range(100)
        for last in ("0", "9")
    ]
    lab.load(
        table(HEADER, [("POL", 2021, "male", "50+", code, 1) for code in codes]),
        "causes.redistribute = false",
    )
    assert Counter(
        code for (code,) in lab.rows("select code from cause_codes where cause is not null")
    ) == Counter(codes)
    assert lab.one(
        "select sum(deaths) from burden_totals where sex = 'both' and cause_kind <> 'total'"
    ) == len(codes)
    with (ROOT / "warehouse" / "causes.csv").open() as stream:
        assert 60 <= sum(row["kind"] != "group" for row in csv.DictReader(stream)) <= 100


def test_ill_defined_deaths_are_shared_within_age_and_sex(lab):
    lab.load(REGISTER)
    deaths = by_code(lab, "deaths")
    assert (deaths["C33"], deaths["I219"]) == approx((30 * 1.5 + 10 * 1.5, 10 * 1.5 + 90 * 1.5))
    assert lab.one("select ill_defined_pct from register_quality") == approx(100 * 70 / 210)
    assert lab.one("select sum(deaths) from burden_basis where basis = 'redistributed'") == approx(
        70
    )
    ranks = lab.rows(
        "select deaths from leading_causes where sex = 'both' and life_stage = 'all' order by"
        " rank_by_deaths"
    )
    assert ranks == [(approx(150),), (approx(60),)]


def test_redistribution_can_be_turned_off(lab):
    assert by_code(lab.load(REGISTER, "causes.redistribute = false"), "deaths") == {
        "C33": 40,
        "C34.9": 40,
        "I219": 100,
        "R99": 70,
    }


def test_own_cause_list(lab):
    own = "cause,icd10,kind\nTumours,C00-D48,\nHeart,I00-I99,\nVague,R00-R99,ill_defined\n"
    lab.load({"counts.csv": REGISTER, "list.csv": own}, 'causes.list = "list.csv"')
    assert lab.total("deaths", "cause = 'Tumours'") == approx(60)
    message = lab.refusal({"list.csv": own + "Lung,C34,\n"})
    assert "list.csv, row 5" in message and "Tumours" in message


def test_a_cause_without_states_has_no_dalys(lab):
    counts = (
        "country,period,age,cause,deaths,cases\nPOL,2021,50+,Asthma,1,100\nPOL,2021,50+,Stroke,2,50\nPOL,2021,50+,All"
        " causes,3,\n"
    )
    lab.load(
        counts,
        'burden.states.wheeze = { cause = "Asthma", disability_weight = 0.1, duration = "1 year" }',
    )
    assert lab.by("select cause, daly - yll from burden_totals") == {
        "Asthma": approx(10),
        "Stroke": None,
        "All causes": None,
    }


def test_standings_and_change_compare_like_with_like(lab):
    rows = [
        (country, year, age, deaths, 1000)
        for country, year, deaths in (
            ("POL", 2020, 10),
            ("POL", 2021, 12),
            ("AUS", 2021, 6),
            ("SGP", 2019, 50),
        )
        for age in ("0-49", "50+")
    ]
    lab.load(table("country,period,age,deaths,population", rows))
    assert lab.one(
        "select rank, countries from country_standings where country = 'POL' and period = '2021'"
    ) == (1, 2)
    assert lab.one(
        "select deaths_change_pct from burden_changes where country = 'POL' and period = '2021'"
    ) == approx(20)


def coded(*rows):
    return table(HEADER, [("POL", 2021, *row) for row in rows])


@pytest.mark.parametrize(
    ("rows", "deaths"),
    [
        pytest.param(
            [("male", "65+", "C34", 30), ("male", "65+", "C34.1", 10), ("male", "65+", "C349", 20)],
            30,
            id="a total",
        ),
        pytest.param(
            [("male", "65+", "C34", 1), ("male", "65+", "C34.9", 200)], 201, id="below its part"
        ),
        pytest.param(
            [("male", "0-64", "C34", 500), ("female", "65+", "C34.1", 100)], 600, id="other cells"
        ),
        pytest.param(
            [("male", "65+", "C33-C34", 9), ("male", "65+", "C34", 8), ("male", "65+", "C34.1", 8)],
            9,
            id="three deep",
        ),
    ],
)
def test_a_wider_code_is_a_total_only_if_it_can_be(lab, rows, deaths):
    assert lab.load(coded(*rows)).total("deaths") == deaths
    assert "code_within_another" in lab.findings()


def test_deaths_and_cases_may_be_coded_to_different_depths(lab):
    lab.load(
        "country,period,age,cause,deaths,cases\nPOL,2021,65+,C34.9,200,\nPOL,2021,65+,C34,,300\n"
    )
    assert lab.total("deaths, cases") == (200, 300)


def test_a_suppressed_code_leaves_the_rest_of_its_cause(lab):
    lab.load(
        coded(
            *(
                ("both", "0+", *row)
                for row in (("C34", 5000), ("C33", "<5"), ("I21", 1000), ("R99", 600))
            )
        )
    )
    assert by_code(lab, "deaths") == approx({"C34": 5500, "C33": 5500, "I21": 1100})
    assert by_code(lab, "missing_cells") == {"C34": 1, "C33": 1, "I21": 0}


def test_a_code_that_the_study_names_stays_in_the_register(lab):
    lab.load(
        coded(*(("both", "0+", *row) for row in (("C34.9", 30), ("C50", 10), ("R99", 40)))),
        'cause = "C34"',
    )
    assert lab.total("deaths", "cause = 'C34'") == approx(60)
    assert lab.one("select ill_defined_pct from register_quality") == 50


def test_other_causes_are_not_a_leading_cause(lab):
    lab.load(coded(("both", "0+", "Other causes", 90), ("both", "0+", "Asthma", 10)))
    assert lab.one("select cause from leading_causes where rank_by_deaths = 1") == "Asthma"


@pytest.mark.parametrize("missing", ["R99", "C34"])
def test_a_gap_in_what_is_redistributed_is_named(lab, missing):
    lab.load(
        coded(
            *(
                ("both", "0+", code, "Suppressed" if code == missing else 20)
                for code in ("C34", "I21", "R99")
            )
        )
    )
    assert "redistribution_has_gaps" in lab.findings()
    assert by_code(lab, "missing_cells")[missing] == 1


def test_causes_in_words_are_ranked_only_if_they_are_causes_proper(lab):
    deaths = {
        "Tumours": 70,
        "of which: lung cancer": 30,
        "Stroke": 40,
        '"Symptoms, signs and abnormal findings"': 90,
        "Senility and ill-defined": 80,
        "Causas mal definidas": 85,
        "All other injuries": 95,
        "6.14 Resto de las enfermedades": 96,
        "Las demás causas externas": 97,
    }
    lab.load(
        table("country,period,cause,deaths", [("GEO", 2022, *each) for each in deaths.items()])
    )
    assert lab.by(
        "select rank_by_deaths, cause from leading_causes where life_stage = 'all' and"
        " rank_by_deaths > 0"
    ) == {1: "Stroke", 2: "Lung cancer"}


@pytest.mark.parametrize(("all_deaths", "first"), [(200, "Heart, total"), (900, "Kidneys")])
def test_causes_called_total_are_ranked_if_they_make_up_all_deaths(lab, all_deaths, first):
    deaths = {
        "All causes": all_deaths,
        '"Heart, total"': 120,
        '"Tumours, total"': 63,
        "Kidneys": 11,
        "Skin": 6,
    }
    lab.load(
        table("country,period,cause,deaths", [("POL", 2022, *each) for each in deaths.items()])
    )
    assert (
        lab.one("select cause from leading_causes where life_stage = 'all' and rank_by_deaths = 1")
        == first
    )
    page = lab.warehouse.report("POL", lab.out, formats="html")[0].read_text()
    assert ("hold only 2% of deaths" in page) == (all_deaths == 900)


def test_page_one_says_when_an_unranked_group_may_hide_the_first_cause(lab):
    deaths = {"All causes": 1000, "Tumours": 400, "of which: colon": 50, "Diabetes": 300}
    deaths |= {"Stroke": 200, "Other causes": 100}
    lab.load(
        table("country,period,cause,deaths", [("XAA", 2022, *each) for each in deaths.items()])
    )
    lab.warehouse.report("XAA", out=lab.out)
    assert "hold only 55% of deaths" in pdf_pages(next(lab.out.glob("*.pdf")))[0]
