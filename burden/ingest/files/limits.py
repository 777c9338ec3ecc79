"""Bounds on input, far above real use, so that a wrong or damaged file fails fast."""

GIB = 1024**3

FILE_BYTES = 20 * GIB
UNPACKED_BYTES = 20 * GIB
# Real tables shrink 5 to 50 times. The ratio is applied only past the size beside it.
PACKING_RATIO = 300
PACKING_RATIO_FROM_BYTES = 50 * 1024**2
ARCHIVE_MEMBERS = 10_000
ARCHIVE_DEPTH = 3
WORKBOOK_BYTES = GIB
MARKUP_BYTES = 100 * 1024**2
SHEET_CELLS = 50_000_000
COLUMNS = 10_000
CELL_CHARACTERS = 10_000
LINE_BYTES = 4 * 1024**2
BOUNDARY_BYTES = 200 * 1024**2
STUDY_BYTES = 4 * 1024**2
LINE_LIST_CELLS = 50_000_000


def size(count: float) -> str:
    return f"{count / GIB:,.3g} GiB" if count >= GIB else f"{count / 1024**2:,.4g} MiB"
