"""The manual keeps up with the product."""

import re
import subprocess
import sys
from typing import get_args

import pytest
from lab import ROOT
from pydantic import BaseModel

from burden.study.settings import Outline, Settings

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def keys_of(kind):
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        for name, field in kind.model_fields.items():
            yield name
            yield from keys_of(field.annotation)
    for argument in get_args(kind):
        yield from keys_of(argument)


def test_generated_pages_are_current():
    checked = subprocess.run(
        [sys.executable, ROOT / "docs" / "generate.py", "--check"],
        capture_output=True,
        text=True,
        check=False,
    )
    assert checked.returncode == 0, checked.stderr


def test_every_study_key_is_documented():
    text = " ".join((ROOT / "docs" / name).read_text() for name in ("study.md", "input.md"))
    assert {*keys_of(Outline), *keys_of(Settings)} - set(re.findall(r"\w+", text)) == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
