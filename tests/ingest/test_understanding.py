"""Tables that no reader knows. `add` writes the entry, and `ingest` must load the known values."""

import re

import pytest
from lab import table, workbook

from burden import BurdenError

CELLS = "select period, sex, age_start, age_end, value from observations order by all"


def added(lab, content, name="t.csv", **options):
    file = lab.write({name: content}, name="loose") / name
    lab.warehouse.add(file, to=lab.data / "study", **options)
    lab.warehouse.ingest(lab.data / "study")
    return lab


# Model-translated: the headers; Germany; men, women, the total; under 65, and 65 and over.
LANGUAGES = [
    "Pays,Année,Sexe,Âge,Décès;Allemagne;Hommes,Femmes,Ensemble;moins de 65 ans,65 ans et plus",
    "País,Año,Sexo,Edad,Defunciones;Alemania;Hombres,Mujeres,Total;menos de 65 años,65 y más",
    "País,Ano,Sexo,Idade,Óbitos;Alemanha;Masculino,Feminino,Total;0 a 64 anos,65 anos ou mais",
    "Land,Jahr,Geschlecht,Alter,Gestorbene;Deutschland;männlich,weiblich,Insgesamt;unter 65,ab 65",
    "Paese,Anno,Sesso,Età,Decessi;Germania;Maschi,Femmine,Totale;0-64 anni,65 anni e più",
    "Kraj,Rok,Płeć,Wiek,Zgony;Niemcy;Mężczyźni,Kobiety,Ogółem;0-64 lata,65 i więcej",
    "Страна,Год,Пол,Возраст,Умершие;Германия;Мужчины,Женщины,Всего;0-64 года,65 и старше",
    "الدولة,السنة,الجنس,العمر,الوفيات;ألمانيا;ذكور,إناث,المجموع;0-64,65 فأكثر",
    "দেশ,বছর,লিঙ্গ,বয়স,মৃত্যু;জার্মানি;পুরুষ,নারী,মোট;০-৬৪,৬৫+",
]


@pytest.mark.parametrize("words", LANGUAGES, ids=lambda words: words.partition(",")[0])
def test_languages(lab, words):
    header, country, sexes, ages = words.split(";")
    rows = [
        (country, 2021, sex, age, count)
        for sex, counts in zip(sexes.split(","), [(1, 20), (3, 40), (4, 60)], strict=True)
        for age, count in zip(ages.split(","), counts, strict=True)
    ]
    assert added(lab, table(header, rows)).rows(CELLS) == [
        ("2021", "female", 0, 65, 3),
        ("2021", "female", 65, None, 40),
        ("2021", "male", 0, 65, 1),
        ("2021", "male", 65, None, 20),
    ]
    assert lab.one("select distinct country from observations") == "DEU"


YEAR_2019 = "period like '2019%'"
TABLES = {
    "notes at the foot": (
        "Notes\tYear\tAge\tDeaths\n\t2019\t0-49\t10\n\t2019\t50+\t90\n---\nRemark number 1.\n",
        "true",
        100,
    ),
    "numbered notes": (
        'Age group,2020,2021\n0 to 64 years,"1,000","1,100"\n65 years and older,"2,000","2,100"\n'
        '\nFootnotes:\n1,"A first note."\n2,"A second note."\n',
        "period = '2021'",
        3200,
    ),
    "a table of notes, and a year that is not the figures'": (
        "Year,Sex,Age,Source Year,Value\n2019,Male,0-64,2020,5\n2019,Male,65+,2021,6\n"
        "footnoteSeqID,Footnote\n1,Provisional.\n",
        YEAR_2019,
        11,
    ),
    "aligned": (
        "Deaths\n\n  Year     Age     Female      Male     Total\n"
        "  2019       0      10.00     12.00     22.00\n"
        "  2019      1+     902.00   1003.00   1905.00\n",
        "true",
        1927,
    ),
    "blank headers": (";;2018;2019\nmale;0-64;10;11\nmale;65+;20;21\n", YEAR_2019, 32),
    "weeks across": (
        "Deaths by week\nyear,age,1,2,3\n2019,0-64,10,11,12\n2019,65+,20,21,22\n",
        "period = '2019-W02'",
        32,
    ),
    "year and month as one": ("period,deaths\n201701,5\n201702,6\n", "period = '2017-02'", 6),
    "a week beside its year": ("CY,Week,Deaths\n2019,1,10\n2019,2,20\n", "period = '2019-W02'", 20),
    "quarters": ("Year,Quarter,Deaths\n2019,1,10\n2019,2,20\n", "period_end = '2019-06-30'", 20),
    "seasons": (
        "Season,Week,Deaths\n2018-19,51,1\n2018-19,52,2\n2018-19,1,4\n2019-20,51,8\n",
        YEAR_2019,
        12,
    ),
    "intervals of R": (
        'year,age,deaths\n2021,"[0,5)",3\n2021,"[5,65)",20\n2021,"[65,Inf)",70\n',
        "age_start = 5 and age_end = 65",
        20,
    ),
    "bands that share their ends": (
        "Jahr,Alter,Gestorbene\n2021,0-5,3\n2021,5-65,20\n2021,65+,70\n",
        "age_start = 5 and age_end = 65",
        20,
    ),
    "days and months": (
        "year,age,deaths\n2021,0-28 days,30\n2021,1-59 months,20\n2021,5+,50\n",
        "age_start = 0 and age_end = 5",
        50,
    ),
    "labels packed into headers": (
        "year,male_0-64,male_65+,female_0-64,female_65+\n2019,1,20,300,4000\n",
        "sex = 'female' and age_start = 0",
        300,
    ),
    "a number and a rate under each year": (
        ",2018,,2019,\nAge,Number,Rate,Number,Rate\n0-64,120,4.5,130,4.6\n65+,900,45,950,47\n",
        YEAR_2019,
        1080,
    ),
    "sections": (
        "Age,2018,2019\nMen\n0-64,1,2\n65+,30,40\nWomen\n0-64,5,6\n65+,70,80\n",
        f"sex = 'female' and {YEAR_2019}",
        86,
    ),
    "a header for both sexes": (
        "Year,Deaths of men,Deaths of women,Deaths of men and women\n2019,10,20,30\n",
        "sex = 'female'",
        20,
    ),
    "male as yes or no": (
        table("year,male,deaths", [(2000 + n, sex, 5 + sex) for n in range(12) for sex in (0, 1)]),
        "sex = 'male'",
        72,
    ),
    "codes and shares beside the counts": (
        "year,prov code,province,percent complete,n\n2019,11,North,99.5,40\n2019,12,South,97.1,2\n",
        "true",
        42,
    ),
    "thousands in the title": (
        "Deaths (thousands)\nYear,Number\n2018,1.5\n2019,2.25\n",
        YEAR_2019,
        2250,
    ),
    "plain numbers beside a population": (
        "year,n,population\n2018,5,900\n2019,6,910\n",
        "measure = 'deaths'",
        11,
    ),
    "a footnote's mark": ("Year,Deaths 3\n2019,70\n2020,80\n", "age_end is null", 150),
    "marks that differ with the sex": (
        "Deaths by age and sex\nYear,Men 1,Women 2\n2019,7,8\n2020,9,10\n",
        "age_start = 0 and age_end is null",
        34,
    ),
    "bare ages that bear each other out": (
        "Year,Deaths 0,Deaths 1-4,Deaths 5+\n2019,7,8,90\n2020,9,10,91\n",
        "age_end = 1",
        16,
    ),
    "year of birth": (
        "Décès en 2019\nAnnée de naissance;Âge;Nombre d'hommes;Nombre de femmes;Ensemble\n"
        "2019;0;5;4;9\n2018 ou avant;1+;30;20;50\n",
        YEAR_2019,
        59,
    ),
    "years that fall as ages rise": (
        "Deaths in 2019\nYear,Age,Number\n2019,0,9\n2018,1,3\n2017,2,2\n",
        YEAR_2019,
        14,
    ),
    "a total beside one band": ("Year,Deaths,Age 85+\n2019,264,83\n2020,251,74\n", "true", 515),
    "bands with underscores": (
        "Year,age_0_14,age_15_64\n2019,1,20\n2020,2,22\n",
        "age_start = 15 and age_end = 65",
        42,
    ),
    "small counts under a band": (
        "Date,age_85+\n2019-08-13,83\n2019-08-14,74\n2019-08-15,77\n",
        "age_start = 85 and age_end is null",
        234,
    ),
    "a long form with a population": (
        "measure_name.x,year,sex_name,age_name,val,population\n"
        "Deaths,2021,Male,0 to 49,30,9000\nDeaths,2021,Male,50 plus,70,1000\n",
        "measure = 'deaths'",
        100,
    ),
}


@pytest.mark.parametrize(("text", "where", "total"), TABLES.values(), ids=TABLES)
def test_shapes(lab, text, where, total):
    options = {} if "measure" in text else {"measure": "deaths"}
    added(lab, text, country="XAA", **options)
    assert lab.one(f"select sum(value) from observations where {where}") == total


def test_two_rows_of_merged_headers(lab):
    rows = [
        ["Deaths in Kenya"],
        [],
        ["Year:", 2021],
        [],
        [None, "Sex", "Male", None, "Female"],
        [None, "Age group", "0-49", "50+", "0-49", "50+"],
        ["Population (thousands)", None, 900, 100, 950, 150],
        ["Code", "Cause"],
        [1, "Stroke", 1, 9, 2, 8],
    ]
    assert added(lab, workbook(rows), "t.xlsx").rows(CELLS) == [
        ("2021", "female", 0, 50, 2),
        ("2021", "female", 50, None, 8),
        ("2021", "male", 0, 50, 1),
        ("2021", "male", 50, None, 9),
    ]


def test_the_files_name_may_say_the_rest(lab):
    added(lab, "age,n\n0-64,3\n65+,4\n", "stat.gov - Peru, deaths of women in 2019.csv")
    assert lab.rows(CELLS) == [("2019", "female", 0, 65, 3), ("2019", "female", 65, None, 4)]


def test_a_nation_by_its_formal_name(lab):
    places = [("Российская Федерация", 31), ("Москва", 20), ("Алтайский край", 10)]
    added(lab, table("Регион,Умершие", places), country="RUS", period=2019)
    assert lab.one("select value from observations where location = 'RUS'") == 31


def test_a_person_is_never_taken_for_a_header(lab):
    people = '"","Id","Sex","Age","Note","Date"\n' + "".join(
        f'"{n}",{n},"Male",7{n},"private {n}","2021-02-0{n}"\n' for n in (1, 2, 3)
    )
    refusal = lab.refusal(people, name="raw")
    assert "row 1" in refusal and "private" not in refusal
    added(lab, people, country="XAA", measure="deaths", settings="line_list = true")
    assert lab.one("select sum(value) from observations") == 3


def test_running_totals_that_are_not_called_so(lab):
    days = table("date,deaths", [(f"2020-03-{day:02}", day * day) for day in range(1, 29)])
    with pytest.raises(BurdenError, match="cumulative = true"):
        added(lab, days, country="XAA")
    added(lab, days, country="XAA", settings="cumulative = true")
    assert lab.one("select sum(value) from observations") == 28 * 28


def test_an_entry_may_name_rows_and_columns_by_position(lab):
    study = """
        [[sources]]
        header_row = 0
        first_row = 2
        last_row = 3
        columns = { year = "A", month = 2, day = "C", deaths = "D" }
        constants.country = "XAA"
    """
    lab.load("2019,1,1,99\n2019,1,2,5\n2019,1,3,6\n2019,1,4,99\n", study)
    assert lab.by("select period, value from observations") == {"2019-01-02": 5, "2019-01-03": 6}


def test_an_indented_cause_is_a_part_of_the_one_above(lab):
    rows = ["I.,Cancers,,90", ",A.,Stomach,50", ",B.,Lung,30", "II.,Injuries,,40", "III.,Flu,,7"]
    study = """
        [[sources]]
        columns = { cause = "A:C", deaths = "Deaths" }
        constants = { country = "XAA", period = 2021 }
    """
    lab.load("\n".join(["Cause,,,Deaths", *rows]), study)
    assert lab.rows("select cause from stored_series where is_sum") == [("Cancers",)]


def test_indentation_outweighs_a_sum_that_is_chance(lab):
    rows = [
        "Cancers,,9000",
        ",Stomach,5000",
        ",Lung,3000",
        "Stroke,,4700",
        "Flu,,700",
        "Falls,,4000",
    ]
    study = """
        [[sources]]
        columns = { cause = "A:B", deaths = "Deaths" }
        constants = { country = "XAA", period = 2021 }
    """
    lab.load("\n".join(["Cause,,Deaths", *rows]), study)
    assert lab.rows("select cause from stored_series where is_sum") == [("Cancers",)]


@pytest.mark.parametrize("mark", ["¹", " ²⁾", "*", "†", " (a)", " [note 3]", "[2]"])
def test_a_notes_mark_is_no_part_of_a_label(lab, mark):
    ages = {"0": 1, "1-4": 2, "5-74": 3, "75 and over": 4, "Total": 10}
    rows = [f"XAA,2021{mark},Male{mark},{age}{mark},{deaths}" for age, deaths in ages.items()]
    lab.load("\n".join(["country,year,sex,age,deaths", *rows]))
    assert lab.by(
        "select value, age_start, age_end from observations where sex = 'male' and period = '2021'"
    ) == {1: (0, 1), 2: (1, 5), 3: (5, 75), 4: (75, None)}


@pytest.mark.parametrize(
    ("title", "asked", "answer", "cell"),
    [
        (
            "Deaths from snake bites in Chile",
            "Which cause",
            {"cause": "Snake bites"},
            ("CHL", None, "Snake bites"),
        ),
        (
            "Deaths under 5 in Chile",
            "Which ages",
            {"settings": 'constants.age = "under 5"'},
            ("CHL", 5, "All causes"),
        ),
        (
            "Deaths in Maule (Chile)",
            "that place",
            {"settings": 'constants.location = "Maule"'},
            ("Maule", None, "All causes"),
        ),
    ],
)
def test_a_title_that_narrows_the_table_is_heeded(lab, title, asked, answer, cell):
    text = f"{title}\nYear,Number\n2018,15\n2019,16\n"
    with pytest.raises(BurdenError, match=asked):
        added(lab, text)
    added(lab, text, **answer)
    assert lab.one("select distinct location, age_end, cause from observations") == cell


DAYS = "13-08-2014,264,83\n14-08-2014,251,74\n15-08-2014,227,77\n"
IN_DOUBT = {
    "an age or not": ("Year,Deaths 85\n2019,7\n2020,8\n", 0, (15, 85)),
    "a sex or a mark": ("Year,Deaths (f)\n2019,7\n2020,8\n", 1, (15, 0)),
    "the other sex": ("Year,Men,Women living here\n2019,7,1\n2020,8,2\n", 0, (18, 0)),
    "a total beside a band": (f"Data,geral_pais,grupoetario_85+anos\n{DAYS}", 0, (742, 0)),
    "a row for each day": (f"Date,Region,Age\n{DAYS}", 0, (742, 0)),
    "years of birth by the title": (
        "Deaths in 2020 by year of birth\nYear,Age,Deaths\n1950,70,5\n1951,69,7\n",
        0,
        (12, 70),
    ),
    "groups of people": (
        "Year,Ethnicity,Deaths\n2019,One,10\n2019,Another,90\n2020,One,11\n2020,Another,95\n",
        -1,
        (206, 0),
    ),
}


@pytest.mark.parametrize(("text", "choice", "stored"), IN_DOUBT.values(), ids=IN_DOUBT)
def test_an_offered_answer_leads_to_the_right_number(lab, text, choice, stored):
    options = {"country": "XAA", "measure": "deaths", "settings": ""}
    with pytest.raises(BurdenError) as caught:
        added(lab, text, **options)
    asked = str(caught.value)
    for _ in range(2):
        option, answer = re.findall(r"--(set|column) '(.*)'", asked)[choice]
        options |= (
            {"column": answer}
            if option == "column"
            else {"settings": f"{options['settings']}\n{answer}"}
        )
        try:
            added(lab, text, **options)
            break
        except BurdenError as error:
            asked = str(error)
    assert lab.one("select sum(value), max(age_start) from observations") == stored


def test_years_of_birth_across_the_top_are_not_periods(lab):
    text = ",Year of birth,,\nSex,1950,1951,1952\nMale,500,620,170\nFemale,300,260,900\n"
    with pytest.raises(BurdenError, match="Years of birth across"):
        added(lab, text, country="XAA", measure="deaths")
    added(lab, text, country="XAA", measure="deaths", settings='across = "period"')
    assert lab.one("select sum(value) from observations") == 2750


def test_the_plain_table_is_as_wary(lab):
    lab.load("country,year,Deaths 3\nXAA,2019,70\n")
    assert lab.rows(CELLS) == [("2019", "both", 0, None, 70)]
    births = table("country,year,age,deaths", [("XAA", 2019 - age, age, 5) for age in range(3)])
    assert "constants.period" in lab.refusal(births)
    lab.load(births, "[[sources]]\nconstants.period = 2019")
    assert lab.one("select sum(value) from observations where period = '2019'") == 15
    infants = "country,year,age,deaths\nXAA,2019,On 1st year,5\n"
    assert "values.age" in lab.refusal(infants, name="infants")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("italia_deceduti.csv", "data,casi\n2020-02-20,2\n2020-02-21,3\n"),
        ("t.csv", "Mortality\nyear,male cases,female cases\n2020,2,3\n"),
    ],
)
def test_a_title_and_a_header_that_differ_on_the_measure(lab, name, text):
    with pytest.raises(BurdenError, match="--measure 'deaths'\n  --measure 'cases'"):
        added(lab, text, name, country="XAA")
    added(lab, text, name, country="XAA", measure="deaths")
    assert lab.by("select measure, sum(value) from observations group by 1") == {"deaths": 5}


@pytest.mark.parametrize(
    "text",
    [
        "year,a\xadge,dea\xadths\n2021,0\xad4,1\n2021,\u202a5\u200d\xad9,20\n2021,10 -,300\n",
        "ano,idade,obito\n2021,0-,1\n2021,5-,20\n2021,10-,300\n",
        "year,deaths 0-,deaths 5-,deaths 10-\n2021,1,20,300\n",
        "Year,DeathsAgeUnder5,DeathsAge5To9,DeathsAge10AndOver,DeathsAllAges,RateAge5To9\n"
        "2021,1,20,300,321,7.5\n",
    ],
)
def test_ages_however_they_are_typed(lab, text):
    assert added(lab, text, country="XAA").rows(
        "select measure, age_start, age_end, value, mean_age from observations order by all"
    ) == [("deaths", 0, 5, 1, None), ("deaths", 5, 10, 20, None), ("deaths", 10, None, 300, None)]


def test_an_age_with_a_dash_that_may_be_a_sum_is_refused(lab):
    text = "year,age,deaths\n2021,15-64,5\n2021,65 -,30\n2021,80 -,20\n"
    with pytest.raises(BurdenError, match=r"65 -.*values\.age"):
        added(lab, text, country="XAA")


def test_a_date_beside_a_month_is_its_day(lab):
    added(lab, "year,month,date,deaths\n2020,2,8,3\n2020,2,9,1\n2020,3,8,2\n", country="XAA")
    days = {"2020-02-08": 3, "2020-02-09": 1, "2020-03-08": 2}
    assert lab.by("select period, value from observations") == days


@pytest.mark.parametrize("label", ["001-102  I-XXII.Todas las causas", "All causes (001-102)"])
def test_all_causes_among_its_numbers(lab, label):
    lab.load(f"country,year,age,cause,deaths\nESP,2020,Moins d'un an,{label},90")
    assert lab.one("select cause, age_start, age_end from observations") == ("All causes", 0, 1)
