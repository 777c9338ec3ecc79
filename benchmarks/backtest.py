"""Each baseline's forecast of 2019 from 2015 to 2018, for the World Mortality Dataset."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import public_data, row
from burden import Warehouse

_SCORES = """
select method, count(*), avg(abs(error_pct)), avg(error_pct), 100 * avg(is_covered::int)
from excess_backtest where period = '2019' group by method order by 3"""


def forecast_2019(folder: Path) -> Iterator[str]:
    warehouse = Warehouse(folder / "world.duckdb")
    warehouse.ingest(public_data("mortality-series") / "world_mortality.csv")
    [best, *others] = sorted(warehouse.sql(_SCORES).rows(), key=lambda own: own[0] != "auto")
    _, countries, error, bias, coverage = best
    baseline = ", ".join(f"`{method}` {error:.2f}%" for method, _, error, _, _ in others)
    yield row(
        f"Mean absolute error of `auto`, {countries} countries",
        baseline,
        f"{error:.2f}% (bias {bias:+.1f}%)",
        "Under 3%",
        error < 3,
    )
    yield row(
        "Coverage of its 95% intervals", "", f"{coverage:.1f}%", "90 to 98%", 90 <= coverage <= 98
    )
