"""Opening, migrating, locking and publishing the DuckDB file."""
