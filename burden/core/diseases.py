"""The names in the built-in cause list."""

from functools import cache

import polars as pl

from burden.core.resources import WAREHOUSE
from burden.core.text import slug


@cache
def kinds_of_causes() -> dict[str, str]:
    """By its own name, and by GBD's."""
    rows = pl.read_csv(WAREHOUSE / "causes.csv", infer_schema=False)
    return {
        name: kind
        for column in ("cause", "gbd_name")
        for name, kind in rows.select(column, "kind").drop_nulls(column).iter_rows()
    }


def is_one_disease(name: str) -> bool:
    """Singular or plural, and neither a group nor a remainder."""
    key = slug(name).removesuffix("s")
    return any(
        kind == "cause" and slug(own).removesuffix("s") == key
        for own, kind in kinds_of_causes().items()
    )
