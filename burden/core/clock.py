from datetime import UTC, datetime


def utc_now() -> datetime:
    """Without a zone, which DuckDB's Python client could return only through pytz."""
    return datetime.now(UTC).replace(tzinfo=None)
