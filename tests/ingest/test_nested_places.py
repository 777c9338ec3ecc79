"""Larger places that stand among their own parts are neither ranked nor added with them."""

import pytest
from lab import pdf_text, table

PARTS = {"East": {"Jinja": 551, "Mbale": 497, "Soroti": 603}}
PARTS |= {"West": {"Hoima": 1832, "Kabale": 574, "Kasese": 467, "Mbarara": 441}}
NATION = "select deaths from burden_totals where location = 'XAA' and sex = 'both'"


def annex(name="{}", *more):
    rows = []
    for region, districts in PARTS.items():
        rows += [*districts.items(), (name.format(region), sum(districts.values()))]
    return table("country,year,location,deaths", [("XAA", 2022, *row) for row in [*rows, *more]])


@pytest.mark.parametrize("name", ["{} Total", "{}"])
def test_summing_every_level_is_refused_and_the_advice_gives_the_nation(lab, name):
    refusal = lab.refusal(annex(name), "regions_make_nation = true")
    assert lab.follow(refusal, annex(name), "# One level").one(NATION) == 4965


def test_subtotals_are_not_ranked_nor_said_to_exceed_the_nation(lab):
    found = lab.load(annex("{} Total", ("Total", 4965))).findings()
    assert "regions_exceed_nation" not in found
    assert "East Total and West Total" in found["places_overlap"]
    lab.warehouse.report("XAA", out=lab.out)
    text = pdf_text(next(lab.out.glob("*.pdf")))
    assert "1,832" in text and "3,314" not in text and "East Total and West Total" in text


def test_evenly_rising_counts_are_no_hierarchy(lab):
    rows = [("XAA", year, f"District {n}", 10 * n) for n in range(1, 13) for year in (2021, 2022)]
    lab.load(table("country,year,location,deaths", rows), "regions_make_nation = true")
    assert lab.rows(NATION) == [(780,), (780,)]


def test_a_total_is_known_though_its_counts_were_disturbed(lab):
    counts = {"North": 5210, "South": 3370, "West": 1490, "Five": 10_070}
    rows = [
        (
            "XAA",
            year,
            name,
            count + year % 7 * 40 * (3 if name == "Five" else 1) + 15 * (name == "Five"),
        )
        for name, count in counts.items()
        for year in (2018, 2019, 2020)
    ]
    found = lab.load(table("country,year,location,deaths", rows)).findings()
    assert "added with them: Five." in found["places_overlap"]


def test_only_the_smallest_places_are_smoothed_together(lab):
    header, *rows = annex().splitlines()
    lab.load(
        "\n".join(
            [f"{header},population", *(f"{row},{100 * int(row.split(',')[-1])}" for row in rows)]
        )
    )
    smoothed = lab.by("select location, observed from smoothed_ratios")
    assert smoothed == PARTS["East"] | PARTS["West"]
