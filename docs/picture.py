"""Writes the README's picture: the first page of the example report on Bangladesh."""

import tempfile
from pathlib import Path

import pypdfium2

from burden import Warehouse

DOCS = Path(__file__).parent

with tempfile.TemporaryDirectory() as folder:
    warehouse = Warehouse(Path(folder) / "examples.duckdb")
    warehouse.ingest(DOCS.parent / "examples")
    with pypdfium2.PdfDocument(*warehouse.report("BGD", folder)) as report:
        report[0].render(scale=1.4).to_pil().quantize(128).save(DOCS / "report.png", optimize=True)
