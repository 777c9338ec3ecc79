"""A negative count is a correction of earlier ones, unless it may be a code for a missing value."""

import re

import polars as pl

from burden.core.errors import LabelError, setting
from burden.core.findings import per_country
from burden.core.frames import CELL, PLACE, period_frame
from burden.core.periods import NEARLY_A_YEAR
from burden.core.vocabulary import FLOWS
from burden.ingest.values.typed_rows import RowReader

_LINE = [*PLACE, "cause", "measure", *CELL]
# A true correction is seldom the same small number again and again.
_MOST_ALIKE = 2


def check_corrections(rows: pl.DataFrame, reader: RowReader) -> None:
    if not reader.has_negatives:
        return
    dates = period_frame(reader.spellings.periods.values()).cast({"period": pl.Categorical})
    lines = rows.filter(
        (pl.col("value") < 0).any().over(_LINE), pl.col("measure").is_in(FLOWS)
    ).join(dates, on="period")
    negative = (
        lines.sort("period_start", -pl.col("value"))
        .with_columns(so_far=pl.col("value").cum_sum().over(_LINE))
        .filter(pl.col("value") < 0)
        .sort("row")
    )
    texts = [f"{value / reader.source.scale:.15g}" for value in negative["value"].unique()]
    if negative.height and not reader.source.corrections:
        is_code = len(texts) == 1 and bool(
            re.fullmatch(r"-9{2,}", texts[0])
            or (texts[0] in ("-1", "-9") and negative.height > _MOST_ALIKE)
        )
        doubtful = negative.filter(
            (pl.col("so_far") < 0) | (pl.col("period_years") > NEARLY_A_YEAR) | is_code
        )
        for text, own in doubtful.partition_by("value", as_dict=True).items():
            code = f"{text[0] / reader.source.scale:.15g}"
            remedy = (
                f"In a [[sources]] entry, set {setting('missing', [code])} if it stands for an"
                " unknown"
                f" count, or {setting('corrections', True)} if it takes back earlier ones."
            )
            reader.reject_rows(
                own.with_columns(value=pl.lit(code)), "value", LabelError("is negative", remedy)
            )
    reader.journal.findings += per_country(negative, "negative_correction")
