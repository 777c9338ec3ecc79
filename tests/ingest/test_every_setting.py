"""Each key of [[sources]], with each reader, changes the result, is refused, or gets a finding."""

import pytest
from lab import table, workbook

from burden import BurdenError
from burden.ingest.adding.trial import tried
from burden.ingest.files.discovery import DataFile
from burden.study.sources import Source

pytestmark = pytest.mark.long

STMF_AGES = "0-14,15-64,65-74,75-84,85+,Total"
WHO = "Country,Admin1,SubDiv,Year,List,Cause,Sex,Frmat,IM_Frmat," + ",".join(
    f"Deaths{n}" for n in range(1, 27)
)
WHO_CELLS = (104, "C340", 2, "07", "01", 10, 1, 2, "", "", "", 7, *["", 0] * 7, *[""] * 4, 0)
YEARS, WEEKS = (2018, 2019), (1, 2)


def twice(header, row, periods):
    return "\n".join([header, *map(row.format, periods)])


READERS = {
    "plain.csv": twice("country,period,sex,age,deaths", "POL,{},male,0-49,5", YEARS),
    "who.csv": table(WHO, [(4230, "", "", year, *WHO_CELLS) for year in YEARS]),
    "gbd.csv": twice(
        "measure,age,metric,val,location,sex,cause,year,upper,lower",
        "Deaths,All ages,Number,5,Canada,Both,Asthma,{},9,0",
        YEARS,
    ),
    "estat_demo_r_mwk_ts.tsv": "freq,sex,unit,geo\\time\t2020-W01\t2020-W02\nW,T,NR,EL\t10\t12",
    "world_mortality.csv": twice(
        "iso3c,country_name,year,time,time_unit,deaths", "ALB,Albania,2020,{},weekly,5", WEEKS
    ),
    "stmf.csv": twice(
        f"CountryCode,Year,Week,Sex,{STMF_AGES},{STMF_AGES},Split,SplitSex,Forecast",
        "AUS,2020,{},m,1,2,3,4,5,15,.1,.1,.1,.1,.1,.1,0,0,0",
        WEEKS,
    ),
    "stmf_input.csv": twice(
        "PopCode,Area,Year,Week,Sex,Age,AgeInterval,Deaths,Type,Access",
        "NOR,1,2020,{},b,TOT,.,9,O,O",
        WEEKS,
    ),
    "poland.xlsx": workbook(
        [
            ["Zgony według tygodni w Polsce, 2020"],
            ["KOBIETY"],
            ["Wiek", "Kod", "Nazwa", "T01", "T02"],
            ["Ogółem", "PL", "Polska", 30, 35],
        ]
    ),
    "jhu_deaths.csv": "Province/State,Country/Region,Lat,Long,1/2/21,1/3/21\n,Peru,0,0,1,4",
    "world_bank.csv": "Country Name,Country Code,Indicator Name,Indicator Code,2020\n"
    'Peru,PER,"Population, total",SP.POP.TOTL,900',
    "WPP2019_TotalPopulationBySex.csv": "LocID,Location,VarID,Variant,Time,MidPeriod,PopMale,"
    "PopFemale,PopTotal\n604,Peru,2,Medium,2015,2015.5,4,5,9",
    "hmd.txt": twice(
        "Norway, Deaths (period 5x1)\tLast modified: 2017\n\n  Year  Age  Female  Male  Total",
        "  {0}  0-9       1     2      3\n  {0}  10+       4     5      9",
        YEARS,
    ),
    "wonder.txt": twice(
        "Notes\tYear\tYear Code\tDeaths\tPopulation\tCrude Rate", "\t{0}\t{0}\t30\t900\t1", YEARS
    )
    + "\n---\nDataset: Underlying Cause of Death\nQuery Parameters:\nGroup By: Year\n---",
    "dataset-mort-females-in-2022-china.csv": "Cancer code,ICD Code,Country,Label,Sex,Number,"
    "ASR (World),Crude rate,Cumulative risk\n8,C18,160,Colon,2,20,1.5,1.5,0.1",
    "gho.csv": "Country,Number of malaria cases; 2020,Number of malaria cases; 2019\nMali,9,7",
    "who_covid.csv": twice(
        "Date_reported,Country_code,Country,WHO_region,New_cases,Cumulative_cases,New_deaths,"
        "Cumulative_deaths",
        "2020-05-0{},KE,Kenya,AFRO,5,9,2,3",
        (4, 5),
    ),
    "owid.csv": twice(
        "Entity,Code,Year,Deaths - Malaria - Sex: Both - Age: All Ages (Number)",
        "Peru,PER,{},5",
        YEARS,
    ),
    "dhis2.csv": twice("Data,Period,Organisation unit,Value", "TB deaths,2020W{},Kenya,5", WEEKS),
    "table.px": 'TITLE="Deaths by region and year";\nUNITS="number";\nSTUB="region","year";\n'
    'VALUES("region")="00 Sweden";\nVALUES("year")="2019","2020";\nDATA=\n5 6;',
    "life_table.csv": "age,years_left\n0,80\n50,35",
    "strategies.csv": "strategy,cost,QALYs\nNone,0,1\nSome,10,2",
}
# These are obeyed, and come to the same: the file is so anyway, or has one period.
SO_ANYWAY = {
    "who.csv": ["ages"],
    "jhu_deaths.csv": ["cumulative"],
    "dataset-mort-females-in-2022-china.csv": ["cumulative"],
    "who_covid.csv": ["date_order"],
}
# Values that no file above could take without some sign of it.
SETTINGS = {
    "timeout_seconds": "5",
    "retries": "1",
    "max_megabytes": "1",
    "sheet": '"Other"',
    "skip": "true",
    "priority": "2",
    "encoding": '"utf-16"',
    "delimiter": '"|"',
    "decimal": '","',
    "date_order": '"day_first"',
    "calendar": '"mmwr"',
    "header_row": "9",
    "first_row": "30",
    "last_row": "1",
    "season_starts": "40",
    "fill_down": "true",
    "columns": '{ sex = "Other" }',
    "across": '"sex"',
    "value_columns": '{ Other = { sex = "male" } }',
    "constants": '{ location = "North" }',
    "values": '{ sex = { Other = "male" } }',
    "keep": '{ Other = "x" }',
    "drop": '{ Other = "x" }',
    "unknown_countries": '"set_aside"',
    "scale": "7",
    "population_scale": "7",
    "rate_per": "1000",
    "cumulative": "true",
    "line_list": "true",
    "add_up": "true",
    "sum_to": '"year"',
    "age_bands": "[0, 30]",
    "dates": '"month"',
    "ages": '"band_starts"',
    "missing": '"5"',
    "zero": '"5"',
    "corrections": "true",
    "parts": '"Other"',
    "ignore": '"Other"',
    "counted_on": '"01-01"',
}


def outcome(files, entry):
    trial = tried(files, [entry])
    rows = sorted(map(repr, trial.rows.drop("series_id", strict=False).rows()))
    periods = set(trial.rows["period"]) if rows else set()
    return rows, sorted(each.message for each in trial.findings), periods


def test_no_key_is_left_out():
    assert SETTINGS.keys() == Source.model_fields.keys() - {"file", "url"}


@pytest.mark.parametrize("name", READERS)
def test_no_setting_is_ignored(lab, name):
    folder = lab.write({name: READERS[name], "codes.csv": "country,name\n4230,Poland\n"})
    files = [DataFile(each, folder / each) for each in [name] + ["codes.csv"] * (name == "who.csv")]
    entry = f'[[sources]]\nfile = "{name}"\n'
    plain, ignored = outcome(files, entry), []
    is_yearly = all("-" not in period for period in plain[2])
    for key, value in (SETTINGS | ({"sum_to": '"month"'} if is_yearly else {})).items():
        try:
            ignored += [key] * (outcome(files, f"{entry}{key} = {value}") == plain)
        except BurdenError as error:
            assert "fault of its own" not in str(error)
    assert ignored == SO_ANYWAY.get(name, [])
