"""What the pages say of regions, groups and unlike countries."""

import json

from lab import pdf_pages, pdf_text, table

HEADER = "country,location,period,age,deaths,population"
DEATHS = {"North": 90, "South": 30, "East": 55, "West": 2}


def squares():
    features = [
        {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": {
                "type": "Polygon",
                "coordinates": [[[x, 0], [x + 1, 0], [x + 1, 1], [x, 1], [x, 0]]],
            },
        }
        for x, name in enumerate(DEATHS)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def test_smoothed_ratios_are_mapped(lab):
    rows = [
        ("XAA", name, 2021, "0+", count, 100 if name == "West" else 5000)
        for name, count in DEATHS.items()
    ]
    lab.load(
        {"counts.csv": table(HEADER, rows), "map.geojson": squares()}, "regions_make_nation = true"
    )
    [path] = lab.warehouse.report(["XAA"], lab.out)
    text = pdf_text(path)
    assert "clearly above the expected in North." in text
    assert "Deaths are furthest above the expected in North" in text and "no outline" not in text
    # West's 2 deaths, against 100 x 177 / 15,100 expected.
    assert "West 2 1.2 1.71" in text


def countries(*rows):
    return table(
        HEADER,
        [
            (code, "", year, age, deaths, 1000)
            for code, year, deaths in rows
            for age in ("0-49", "50+")
        ],
    )


def test_a_country_against_its_group(lab):
    lab.load(countries(("XAA", 2021, 10), ("XAB", 2021, 20)), 'groups.Coast = ["XAA", "XAB"]')
    [path] = lab.warehouse.report(["XAA"], lab.out)
    assert (
        "Against Coast: the standardised death rate is 1,000 per 100,000, and 1,500"
        in pdf_pages(path)[0]
    )


def test_a_comparison_takes_the_latest_year_that_all_share(lab):
    lab.load(countries(("XAA", 2020, 10), ("XAA", 2021, 44), ("XAB", 2019, 7), ("XAB", 2020, 20)))
    [path] = lab.warehouse.report(["XAA", "XAB"], lab.out, compare=True)
    text = pdf_text(path)
    assert "XAA 2020" in text and "XAB 2020" in text and "2021" not in text
    assert "methods differ" not in text


def test_page_one_says_when_it_is_of_one_quarter(lab):
    rows = [("UGA", f"2023-Q{n}", age, 100 * n) for n in (1, 2, 3, 4) for age in ("0-4", "5+")]
    lab.load(table("country,period,age,deaths", rows))
    first = pdf_pages(*lab.warehouse.report("UGA", out=lab.out))[0]
    assert "has 4 periods, and these figures are for October 2023 to December 2023 alone" in first


def test_the_largest_region_is_by_all_its_causes(lab):
    deaths = {"Gulu": (500, 10, 20), "Lira": (301, 302, 303)}
    rows = [
        ("UGA", place, 2023, cause, count)
        for place, own in deaths.items()
        for cause, count in zip(("Malaria", "Stroke", "Sepsis"), own, strict=True)
    ]
    lab.load(table("country,location,period,cause,deaths", rows))
    first = pdf_pages(*lab.warehouse.report("UGA", out=lab.out))[0]
    assert "for Lira alone, the largest" in first
    assert "set regions_make_nation to true" in first


def test_page_one_says_when_years_lost_rest_on_one_wide_band(lab):
    lab.load("country,period,age,deaths\nUGA,2023,0-4,900\nUGA,2023,5+,2700\n")
    assert (
        "from age 5 up are in one band" in pdf_pages(*lab.warehouse.report("UGA", out=lab.out))[0]
    )
