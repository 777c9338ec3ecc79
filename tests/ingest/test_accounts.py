"""Every number in a file is stored, used as a check, set aside or named as unread."""

import polars as pl
import pytest
from lab import workbook
from pytest import approx

from burden.ingest.accounts.census import tally_of
from burden.ingest.tables.body import Table

COUNTS = """\
Table of,2021
country,year,sex,kind,deaths,beds
POL,2021,F,final,40,7
POL,2021,M,final,"1,060.5",8
POL,2021,both,final,1100.5,15
POL,2021,M,draft,900,8
World,2021,both,final,5000,
DEU,2021,both,final,..,
"""
KEEP = '[[sources]]\nkeep.kind = "final"'


def account(lab, column):
    return lab.by(
        "select outcome, sum(cells), sum(total) from file_accounts"
        f""" where "column" = '{column}' group by outcome"""
    )


def test_each_number_has_one_outcome(lab):
    lab.load(COUNTS, KEEP)
    assert account(lab, "deaths") == {
        "stored": (2, 1100.5),
        "check": (1, 1100.5),
        "set_aside": (2, 5900),
    }
    assert account(lab, "beds") == {"not_read": (4, 38)}
    assert account(lab, "year") == {"stored": (6, None), "set_aside": (1, None)}
    assert lab.one("select sum(cells) from file_accounts") == 5 + 4 + 7


def test_check_prints_the_account_and_ingest_sums_it_up(lab):
    lab.write(COUNTS, KEEP)
    printed = lab.cli("check").stdout
    assert '"sex" gave the sex' in printed
    assert (
        '"deaths" (deaths): 1 numbers summing to 900, set aside (left out by keep.kind)' in printed
    )
    assert "2 stored, 1 used as checks, 4 not read (beds), 2 set aside" in lab.cli("ingest").stderr


def test_an_unread_column_of_numbers_is_named_even_under_a_mapping(lab):
    study = '[[sources]]\ncolumns.population = "people"'
    lab.load("country,year,val,people,note\nXAA,2021,100,9000,new\n", study)
    assert '"val"' in lab.findings()["columns_ignored"]


def test_numbers_beyond_the_header_and_on_other_sheets_are_named(lab):
    book = workbook([["country", "year", "deaths"], ["XAA", 2021, 5, 77]], [["Notes"], [3], [4]])
    lab.load({"book.xlsx": book})
    assert lab.rows(
        """select sheet, "column", total from file_accounts where outcome = 'not_read' order by 1"""
    ) == [("Sheet1", "D", 77), ("Sheet2", "A", 7)]


@pytest.mark.parametrize(
    ("settings", "stored"),
    [("scale = 1000", 30_000), ("cumulative = true", 20), ('sum_to = "year"', 30)],
)
def test_totals_are_the_files_own_whatever_is_made_of_them(lab, settings, stored):
    rows = [(month, sex, count) for month, count in ((1, 5), (2, 10)) for sex in "FM"]
    rows += [(1, "both", 10), (2, "both", 20)]
    counts = "".join(f"XAA;2021-0{month};{sex};{count},0\n" for month, sex, count in rows)
    lab.load(f"country;period;sex;deaths\n{counts}", f"[[sources]]\n{settings}")
    assert lab.one("select sum(value) from observations") == stored
    assert account(lab, "deaths") == {"stored": (4, 30), "check": (2, 30)}


def test_a_rate_is_accounted_for_as_the_rate(lab):
    lab.load("country,year,deaths,population\nXAA,2021,2.5,4000\n", "[[sources]]\nrate_per = 1000")
    assert lab.total("deaths") == approx(10)
    assert account(lab, "deaths") == {"stored": (1, 2.5)}


def test_two_entries_for_one_sheet_share_its_account(lab):
    entry = '[[sources]]\ncolumns.{} = "n"\nkeep.kind = "{}"\n'
    lab.load(
        "country,year,kind,n\nXAA,2021,D,5\nXAA,2021,P,900\nXAA,2021,B,20\n",
        entry.format("deaths", "D") + entry.format("population", "P"),
    )
    assert account(lab, "n") == {"stored": (2, 905), "set_aside": (1, 20)}


@pytest.mark.parametrize(
    "slip",
    [lambda body: body[1:], lambda body: body.with_columns(pl.col("2").str.replace("5", "6"))],
    ids=["loses a row", "changes a value"],
)
def test_a_reader_that_slips_fails_the_load(lab, monkeypatch, slip):
    monkeypatch.setattr(Table, "_filtered", lambda _, body: slip(body))
    said = lab.refusal("country,year,deaths\nXAA,2020,5\nXAA,2021,7\n")
    assert "column deaths: has 2 numbers that sum to 12" in said


@pytest.mark.parametrize("row", ["World,2021,5", "XAA,2021,NA"])
def test_a_file_without_values_is_an_error(lab, row):
    files = {"a.csv": "country,year,deaths\nXAB,2021,1\n", "b.csv": f"country,year,deaths\n{row}\n"}
    assert "b.csv" in lab.refusal(files)


@pytest.mark.parametrize("repeats", [1, 200])
@pytest.mark.parametrize("is_in_runs", [False, True])
def test_the_census_counts_alike_however_long_the_column(repeats, is_in_runs):
    texts = ["12", "1.234", "0.5", "1,5", "3 e", "7(2)", "1e2", "0-4", "Stroke", "nan", None]
    column = [each for each in texts for _ in range(repeats)] if is_in_runs else texts * repeats
    by_point, by_comma = 12 + 1.234 + 0.5 + 1.5 + 110, 12 + 1234 + 0.5 + 1.5 + 110
    assert tally_of(pl.Series(column)) == pytest.approx(
        [repeats * each for each in (7, by_point, by_comma)]
    )
