"""Files named .xls that are XML or a web page."""

import pytest

from burden import BurdenError

CELLS = "select location, period, sex, age_start, value from observations order by all"
RIGHT = [
    ("ITA", "2021", sex, age, value)
    for sex, own in (("female", (1209, 4000)), ("male", (1100, 3000)))
    for age, value in zip((0, 65), own, strict=True)
]


def cell(text, more=""):
    kind = "Number" if isinstance(text, int) else "String"
    return f'<Cell {more}><Data ss:Type="{kind}">{text}</Data></Cell>'


WIDE = 'ss:MergeAcross="1"'
ROWS = [
    cell("Dataset: Decessi"),
    cell("Territorio", WIDE) + cell("Italia", WIDE),
    cell("Seleziona periodo", WIDE) + cell("2021", WIDE),
    cell("Sesso", WIDE) + cell("maschi") + cell("femmine"),
    cell("Età"),
    cell("0-64 anni") + cell(1100, 'ss:Index="3"') + cell(1209),
    cell("65 anni e più") + "<Cell/>" + cell(3000) + cell(4000),
]
SPACE = "urn:schemas-microsoft-com:office:spreadsheet"
XML = (
    f'<?xml version="1.0"?><Workbook xmlns="{SPACE}" xmlns:ss="{SPACE}"><Worksheet ss:Name="S">'
    f"<Table>{''.join(f'<Row>{row}</Row>' for row in ROWS)}</Table></Worksheet></Workbook>"
)
PAGE = """<html><head><style>td {color: red}</style></head><body><h1>Decessi, Italia, 2021</h1>
<table><tr><th rowspan=2>Et&agrave;<th colspan="2">Sesso</tr><tr><th>maschi<th>femmine</tr>
<tr><td>0-64<sup>1</sup></td><td>1.100</td><td><b>1.209</b></td></tr>
<tr><td>65 e<br>pi&ugrave;</td><td>3.000</td><td>4.000</td></tr></table></body></html>"""


def added(lab, content):
    lab.warehouse.add(lab.write({"t.xls": content}, name="loose") / "t.xls", to=lab.data / "study")
    lab.warehouse.ingest(lab.data / "study")
    return lab


@pytest.mark.parametrize("content", [XML, PAGE], ids=["xml", "page"])
def test_they_read_as_workbooks(lab, content):
    assert added(lab, content).rows(CELLS) == RIGHT


@pytest.mark.parametrize("content", [XML[:-60], PAGE[:-50]], ids=["xml", "page"])
def test_one_that_is_cut_short_is_refused(lab, content):
    with pytest.raises(BurdenError, match="damaged, incomplete"):
        added(lab, content)
