"""Writes the current format as a script: its tables, views, and the rows of one small study."""

import tempfile
from pathlib import Path

import duckdb

from burden import Warehouse
from burden.store.connection import literal
from burden.store.schema import migrations, view_scripts

STUDY = """\
[burden]
life_table = { years_left = 10 }
states.ill = { disability_weight = 0.1, duration = "0.1 years" }

[economics]
threshold = 500

[strategies.jab]
coverage = 0.5
effectiveness = 0.8
price_per_dose = 2
"""
COUNTS = """\
country,period,age,cause,deaths,cases,population
XAA,2021,0-49,Fever,10,1000,20000
XAA,2021,50+,Fever,40,500,5000
"""


def statements(db):
    yield from (path.read_text() for path in migrations().values())
    for (table,) in db.sql("select table_name from duckdb_tables() order by 1").fetchall():
        for row in db.sql(f"select columns(*)::varchar from {table}").fetchall():
            values = ", ".join("null" if each is None else literal(each) for each in row)
            yield f"insert into {table} values ({values});"
    views = dict(db.sql("select view_name, sql from duckdb_views()").fetchall())
    yield from (views[name] for name in view_scripts())


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder, path = Path(scratch) / "fever", Path(scratch) / "old.duckdb"
        folder.mkdir()
        (folder / "study.toml").write_text(STUDY)
        (folder / "counts.csv").write_text(COUNTS)
        Warehouse(path).run(folder, out=Path(scratch) / "out", formats="html")
        with duckdb.connect(path, read_only=True) as db:
            script = "\n".join(statements(db)).replace(scratch, "/data")
    with Path(__file__).with_name(f"{max(migrations()):04}.sql").open("x") as stream:
        stream.write(f"-- A warehouse as this format stored it. Never edit it.\n{script}\n")


if __name__ == "__main__":
    main()
