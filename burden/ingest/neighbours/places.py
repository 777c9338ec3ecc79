"""Which rows of a table with regions are the nation's. A name alone does not settle it."""

from itertools import filterfalse, takewhile

import polars as pl

from burden.core.countries import find_country, is_aggregate, is_user_assigned
from burden.core.errors import Problem, setting
from burden.core.foreign_countries import find_country_in_any_language
from burden.core.frames import CELL
from burden.core.places import countries_with_region, kind_of_place, without_code
from burden.core.text import without_note_mark
from burden.core.words import is_total, meaning_of, split_words
from burden.ingest.neighbours.hidden_totals import sounds_like_total, totals_among
from burden.ingest.values.typed_rows import RowReader

UNKNOWN_REGION = "Unknown"
_MOST_LEVELS = 5
_KEYS = ["period", "cause", "measure", *CELL]


def with_nations_settled(rows: pl.DataFrame, reader: RowReader) -> pl.DataFrame:
    """A blank location is still empty text here."""
    if not reader.labels.has_regions:
        return rows
    _reject_regions_of_the_world(rows, reader)
    parts = []
    for own in rows.partition_by("country"):
        renamed = _renamed(own, str(own["country"][0]), reader)
        location = pl.col("location").cast(pl.String).replace(renamed).cast(pl.Categorical)
        parts.append(own.with_columns(location) if renamed else own)
    return pl.concat(parts)


def _reject_regions_of_the_world(rows: pl.DataFrame, reader: RowReader) -> None:
    """Each country lies in just one, as Angola does in Africa, and some lie in the same."""
    header = reader.reading.headers.get("location")
    if not header or len(reader.labels.countries) < 2:
        return
    pairs = rows.select("country", "location").unique()
    names = sorted(pairs["location"].unique())
    is_wider = pairs["country"].is_unique().all() and (
        1 < len(names) < pairs.height or all(map(is_aggregate, names))
    )
    has_nations = "" in names or (pairs["country"] == pairs["location"]).any()
    if is_wider and not has_nations and not any(map(reader.source.is_part, names)):
        remedy = (
            f"In a [[sources]] entry, set {setting('ignore', [header])} or, if they are parts of"
            f" their countries, {setting('parts', names)}."
        )
        message = "has one label for each country, as a region of the world would"
        reader.journal.problems.append(Problem(message, remedy, reader.label, column=header))


def _renamed(rows: pl.DataFrame, country: str, reader: RowReader) -> dict[str, str]:
    names = set(rows["location"].unique()) - {country}
    namesakes = {name for name in names if _is_named_as(country, name)}
    doubtful = (namesakes | {""}) & names
    is_part = reader.source.is_part
    if len(names) == 1 and (rows["location"] != country).all():
        return {
            name: country
            for name in doubtful
            if not is_part(name) and _is_alone_the_nation(name, country, reader)
        }
    regional = rows.filter(pl.col("location") != country)
    sizes = regional.group_by("location").agg(pl.sum("value"))
    largest = sizes.top_k(1, by="value")["location"]
    # The search is slow, and a nation is no small part of its places' sum, though they nest.
    is_large = sizes.select(pl.max("value") * (_MOST_LEVELS + 1) >= pl.sum("value")).item()
    # Only the largest can be the sum of all the rest, and only if no row is the nation's already.
    sums = {}
    if regional.height == rows.height and is_large:
        sums = totals_among(regional, "location", _KEYS)
    wholes = {
        name
        for name, parts in sums.items()
        if name == largest[0] and _are_all(parts, sums, regional)
    }
    renamed = {}
    for name in filterfalse(is_part, doubtful):
        is_also_region = bool(name) and country in countries_with_region(name)
        # In a list of people, a place that is left blank is not known.
        is_unknown = reader.source.line_list and not name
        is_outweighed = _is_outweighed(regional, name, doubtful)
        if not is_unknown and (name in wholes or not (is_also_region or is_outweighed)):
            renamed[name] = country
        elif name:
            reader.journal.note(
                "region_named_as_country", country=country, sheet=reader.label, name=name
            )
        else:
            renamed[name] = reader.spellings.name("location", UNKNOWN_REGION)
            reader.journal.note("region_unknown", country=country, sheet=reader.label)
    for name in filterfalse(is_part, wholes - doubtful) if country not in renamed.values() else ():
        # England is the sum of its regions too, and Dhaka Division of its districts.
        is_town = any(meaning_of(word, "town") == "town" for word in split_words(name))
        is_region = is_town or kind_of_place(name) or country in countries_with_region(name)
        if not (is_region or meaning_of(name)):
            renamed[name] = country
            reader.journal.note("total_of_regions", country=country, sheet=reader.label, name=name)
    return renamed


def _is_named_as(country: str, name: str) -> bool:
    """A region's own short code may happen to be its country's too."""
    # Reading every language's names takes a third of a second, so only where they could matter.
    is_known = is_user_assigned(country) or country in countries_with_region(name)
    find = find_country if is_known else find_country_in_any_language
    names = [without_code(without_note_mark(name))]
    if len(words := split_words(names[0])) > 1 and sounds_like_total(name):
        # As in "Total New Zealand by region", but not in "Total Jersey City".
        rest = takewhile(lambda word: meaning_of(word, "by") != "by", words)
        names.append(" ".join(word for word in rest if not is_total(word)))
    shortest = 3 if is_known else 2
    return any(len(own) >= shortest and not own.isdigit() and find(own) == country for own in names)


def _is_alone_the_nation(name: str, country: str, reader: RowReader) -> bool:
    """With no region beside it, only the way in which the table names countries can show it."""
    countries = reader.labels.countries
    if country not in countries_with_region(name) or name in countries or len(countries) > 1:
        return True
    remedy = (
        f"In a [[sources]] entry, set {setting('values.location', 'total', name)} for the country,"
        f" or {setting('parts', [name])} for the region."
    )
    header = reader.reading.headers.get("location")
    reader.journal.problems.append(
        Problem(
            "names both the country and one of its regions",
            remedy,
            reader.label,
            column=header,
            value=name,
        )
    )
    return False


def _are_all(parts: list[str], sums: dict[str, list[str]], rows: pl.DataFrame) -> bool:
    return len(parts) + len(sums) >= rows.filter(pl.col("value") > 0)["location"].n_unique()


def _is_outweighed(rows: pl.DataFrame, name: str, doubtful: set[str]) -> bool:
    """A nation is not below its largest region, nor a small part of their sum, though they nest."""
    own = rows.filter(location=name).select(*_KEYS, own="value").drop_nulls("own")
    regions = rows.filter(~pl.col("location").is_in(list(doubtful)))
    largest = regions.group_by(_KEYS).agg(pl.max("value"), all=pl.sum("value")).drop_nulls("value")
    both = own.join(largest, on=_KEYS, nulls_equal=True)
    return bool(
        both.select(
            pl.sum("own") < pl.max_horizontal(pl.sum("value"), pl.sum("all") / _MOST_LEVELS)
        ).item()
    )
