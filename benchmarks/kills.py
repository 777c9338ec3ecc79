"""Kills the nightly run at random moments, and checks what is left each time."""

import json
import random
import subprocess
from collections.abc import Iterator
from pathlib import Path

import pypdfium2

from benchmarks.measure import CLI, process, row
from burden import Warehouse

_KILLS = 200
_COUNTRIES = ("AUS", "POL")


def kill_loop(folder: Path) -> Iterator[str]:
    data, out, warehouse = (
        folder / "deaths.csv",
        folder / "out",
        Warehouse(folder / "burden.duckdb"),
    )
    command = [*CLI, "run", data, "--db", warehouse.path, "--out", out]

    def revise(deaths: int) -> None:
        data.write_text(
            "country,period,age,deaths\n"
            + "".join(f"{code},2021,50+,{deaths}\n" for code in _COUNTRIES)
        )

    revise(deaths := 1000)
    seconds = process(*command).seconds
    chance, stored, kills, advanced = random.Random(1), deaths, 0, 0
    while kills < _KILLS:
        revise(deaths := deaths + 1)
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as night:
            try:
                assert night.wait(chance.uniform(0, seconds)) == 0
            except subprocess.TimeoutExpired:
                night.kill()
                kills += 1
        [now] = warehouse.sql(
            "select value from observations union select deaths from burden_totals"
        )["value"]
        assert now in (stored, deaths)
        advanced, stored = advanced + (now == deaths and night.returncode != 0), now
        for code in _COUNTRIES:
            with pypdfium2.PdfDocument(out / f"{code}.pdf") as document:
                assert (
                    f"{len(document)} of {len(document)}"
                    in document[len(document) - 1].get_textpage().get_text_range()
                )
        assert len(json.loads((out / "manifest.json").read_text())["reports"]) == len(_COUNTRIES)
    process(*command)
    left = {path.name for place in (folder, out) for path in place.iterdir()}
    assert left == {
        "deaths.csv",
        "out",
        "burden.duckdb",
        "burden.duckdb.lock",
        "AUS.pdf",
        "POL.pdf",
        "manifest.json",
        "index.html",
    }
    yield row(
        f"{kills} kills of `run`",
        "",
        f"{kills - advanced} left the old state, {advanced} the new",
        "Nothing lost",
        True,
    )
