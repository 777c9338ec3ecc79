"""A folder with a real warehouse in it, and short ways to load and question it."""

import os
import re
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pypdfium2
import pytest

from burden import BurdenError, Warehouse

ROOT = Path(__file__).parents[1]
CLI = [sys.executable, str(ROOT / "cli.py")]


class Lab:
    def __init__(self, folder):
        self.folder = folder
        self.data = folder / "data"
        self.out = folder / "out"
        self.warehouse = Warehouse(folder / "burden.duckdb")

    def write(self, files, study=None, name="study"):
        """`files` is one table's text or, by file name, text, bytes or a path to link to."""
        folder = self.data / name
        folder.mkdir(parents=True, exist_ok=True)
        files = files if isinstance(files, dict) else {"counts.csv": files}
        for file, content in (files | ({"study.toml": study} if study else {})).items():
            (folder / file).unlink(missing_ok=True)
            if isinstance(content, Path):
                (folder / file).symlink_to(content)
            else:
                is_text = isinstance(content, str)
                (folder / file).write_bytes(
                    dedent(content).lstrip("\n").encode() if is_text else content
                )
        return folder

    def load(self, files, study=None, name="study"):
        self.warehouse.ingest(self.write(files, study, name))
        return self

    def refusal(self, files, study=None, name="study"):
        with pytest.raises(BurdenError) as caught:
            self.load(files, study, name)
        assert "fault of its own" not in str(caught.value)
        return str(caught.value)

    def rows(self, query):
        return self.warehouse.sql(query).rows()

    def one(self, query):
        [row] = self.rows(query)
        return row[0] if len(row) == 1 else row

    def by(self, query):
        return {row[0]: row[1] if len(row) == 2 else row[1:] for row in self.rows(query)}

    def total(self, columns, where="variant = 'base'"):
        return self.one(f"select {columns} from burden_totals where sex = 'both' and {where}")

    def findings(self):
        return self.by("select code, string_agg(message, ' ') from findings group by code")

    def cli(self, *arguments, **options):
        return subprocess.run(
            [*CLI, *map(str, arguments)],
            capture_output=True,
            text=True,
            check=False,
            **self._where() | options,
        )

    def start(self, *arguments):
        return subprocess.Popen(
            [*CLI, *map(str, arguments)],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            **self._where(),
        )

    def _where(self):
        return {"cwd": self.folder, "env": os.environ | {"BURDEN_DB": str(self.warehouse.path)}}


def pdf_pages(path):
    with pypdfium2.PdfDocument(path) as document:
        return [re.sub(r"\s+", " ", page.get_textpage().get_text_range()) for page in document]


def pdf_text(path):
    return " ".join(pdf_pages(path))


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"
