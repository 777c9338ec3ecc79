"""The tables that JSON can hold: records, JSON-stat, and DHIS2's analytics and data value sets."""

import json
import re
from collections.abc import Iterator, Mapping
from math import prod
from pathlib import Path
from typing import Any

import polars as pl

from burden.core.encodings import decode_unicode
from burden.core.errors import LabelError
from burden.ingest.files.cubes import Cube, Dimension, cube_of, distinct_labels
from burden.ingest.files.sheets import Sheet, no_rows
from burden.ingest.files.typed_columns import headed_sheet, whole_file
from burden.ingest.files.workbooks import damaged, without_point
from burden.ingest.journal import refuse
from burden.study.sources import Source

_TABLE_KEY = re.compile(r'"(dimension|dataValues|headers|rows|metaData)"\s*:')
_ROLES = {"time": "period", "geo": "location", "metric": "contents"}
_DHIS2_HEADERS = {"dx": "Data", "pe": "Period", "ou": "Organisation unit"}
_DATA_VALUE_KEYS = (
    *("dataElement", "period", "orgUnit", "categoryOptionCombo", "attributeOptionCombo"),
    *("value", "deleted"),
)
Json = Mapping[str, Any]


def open_json(file: str, path: Path, source: Source) -> list[Sheet] | None:
    """None for any other JSON, which may be boundaries."""
    with path.open("rb") as stream:
        if b'"FeatureCollection"' in stream.read(1000):
            return None
    try:
        text = decode_unicode(whole_file(file, path))
        is_table = text.lstrip().startswith("[") or _TABLE_KEY.search(text)
        document = json.loads(text) if is_table else {}
    except (LabelError, ValueError, RecursionError):
        raise refuse(file, "is damaged or incomplete JSON", "Download or save it again.") from None
    if isinstance(document, list):
        return [_records(file, document, source)]
    kind = "DHIS2 file"
    try:
        if "dataValues" in document:
            return [_data_values(file, document, source)]
        if "headers" in document and "rows" in document:
            return [_analytics(file, document, source)]
        kind = "JSON-stat file"
        found = list(_datasets(document))
        cubes = (_cube(file, key if len(found) > 1 else None, own, source) for key, own in found)
        return list(cubes) or None
    except (KeyError, TypeError, ValueError, AttributeError, IndexError, OverflowError):
        raise damaged(file, kind) from None


def _texts(cells: list[Any]) -> pl.Series:
    return pl.Series([None if each in (None, "") else str(each) for each in cells], dtype=pl.String)


def _numbers(cells: list[Any], source: Source) -> pl.Series:
    texts = _texts(cells).str.strip_suffix(".0")
    return without_point(texts) if source.decimal == "," else texts


def _records(file: str, records: list[Any], source: Source) -> Sheet:
    for row, each in enumerate(records, 1):
        if not isinstance(each, dict) or any(isinstance(own, dict | list) for own in each.values()):
            message = f"is not a list of flat records, from its item {row:,}"
            raise refuse(
                file, message, "Give each record only text and numbers, or save it as CSV."
            )
    keys = list(dict.fromkeys(key for each in records for key in each))
    columns = []
    for key in keys:
        cells = [each.get(key) for each in records]
        is_text = any(isinstance(cell, str) for cell in cells)
        columns.append(_texts(cells) if is_text else _numbers(cells, source))
    if not columns:
        raise no_rows(file)
    return headed_sheet(file, None, keys, columns)


def _datasets(document: Json) -> Iterator[tuple[str, Json]]:
    """Version 2 has one, or a collection of them. Version 1 has a bundle, by name."""
    items = document["link"].get("item", []) if document.get("class") == "collection" else []
    numbered = ((str(at), item) for at, item in enumerate(items, 1))
    for name, each in [("", document), *document.items(), *numbered]:
        if isinstance(each, dict) and "dimension" in each and "value" in each:
            yield name, each


def _cube(file: str, name: str | None, dataset: Json, source: Source) -> Cube:
    outline = dataset if "id" in dataset and "size" in dataset else dataset["dimension"]
    roles = {
        key: _ROLES.get(role)
        for role, keys in (outline.get("role") or {}).items()
        for key in keys or []
    }
    dimensions = [
        _dimension(key, dataset["dimension"][key], roles.get(key) or _ROLES.get(key))
        for key in outline["id"]
    ]
    sizes, values, places = [len(each.labels) for each in dimensions], dataset["value"], None
    if isinstance(values, dict):
        order = sorted(values, key=int)
        values, places = [values[key] for key in order], pl.Series(list(map(int, order)))
        fits = not order or 0 <= int(order[0]) <= int(order[-1]) < prod(sizes)
    else:
        fits = len(values) == prod(sizes)
    if not fits or sizes != list(map(int, outline["size"])):
        raise damaged(file, "JSON-stat file")
    if not values:
        raise no_rows(file)
    extensions = [dataset["dimension"][key].get("extension") or {} for key in outline["id"]]
    times = {str(text) for each in extensions for text in (each.get("refperiod") or {}).values()}
    title, numbers = dataset.get("label") or "", _numbers(values, source)
    return cube_of(
        file, name, title, dimensions, numbers, places, reference_time="; ".join(sorted(times))
    )


def _dimension(key: str, given: Json, role: str | None) -> Dimension:
    category = given["category"]
    labels, units = category.get("label") or {}, category.get("unit") or {}
    index = category.get("index") or list(labels)
    codes = sorted(index, key=lambda code: int(index[code])) if isinstance(index, dict) else index
    return Dimension(
        given.get("label") or key,
        [str(labels.get(code) or code) for code in codes],
        list(map(str, codes)),
        role,
        [_unit(units.get(code) or {}) for code in codes],
    )


def _unit(unit: Json) -> str:
    name = unit.get("label") or unit.get("base") or unit.get("symbol") or ""
    # The multiplier should be a power of ten, but some publishers write a word.
    power = str(unit.get("multiplier") or "").lower()
    if power in ("", "0", "units") or re.search(r"(?i)thousand|illion|000", name):
        return str(name)
    return f"{10 ** int(power) if re.fullmatch('[1-9]', power) else power} {name}".strip()


def _analytics(file: str, document: Json, source: Source) -> Sheet:
    """Names stand for ids, but periods keep their codes. A filter becomes a column."""
    about = document.get("metaData") or {}
    names: dict[str, str] = dict(about.get("names") or {})
    names |= {key: _item_name(key, item) for key, item in (about.get("items") or {}).items()}
    keys = [header["name"] for header in document["headers"]]
    rows = document["rows"]
    if any(len(row) != len(keys) for row in rows):
        raise damaged(file, "DHIS2 file")
    headers, columns = [], []
    for at, header in enumerate(document["headers"]):
        key, cells = header["name"], [row[at] for row in rows]
        headers.append(_DHIS2_HEADERS.get(key) or header.get("column") or key)
        if key == "value":
            columns.append(_numbers(cells, source))
            continue
        ids = [] if key == "pe" else _texts(cells).drop_nulls().unique().to_list()
        shown = distinct_labels([names.get(each, each) for each in ids], ids)
        columns.append(_texts(cells).replace(dict(zip(ids, shown, strict=True))))
    for key, items in (about.get("dimensions") or about).items():
        # The option combinations are listed whether or not they were asked for.
        if isinstance(items, list) and items and key not in (*keys, "co", "ao"):
            label = " + ".join(
                each if key == "pe" else names.get(each, each) for each in map(str, items)
            )
            headers.append(_DHIS2_HEADERS.get(key) or names.get(key, key))
            columns.append(_texts([label] * len(rows)))
    return headed_sheet(file, None, headers, columns)


def _item_name(key: str, item: Json) -> str:
    """An indicator's name need not show that it is a rate, but its type does."""
    name, kind = item.get("name") or key, item.get("indicatorType") or {}
    return f"{name} (per {kind.get('factor', 1)})" if kind.get("number") is False else name


def _data_values(file: str, document: Json, source: Source) -> Sheet:
    """What the set says of itself holds for each value that does not say otherwise."""
    cells = {
        key: [each.get(key, document.get(key)) for each in document["dataValues"]]
        for key in _DATA_VALUE_KEYS
    }
    columns = {
        key: _numbers(own, source) if key == "value" else _texts(own)
        for key, own in cells.items()
        if key == "value" or any(own)
    }
    return headed_sheet(file, None, list(columns), list(columns.values()))
