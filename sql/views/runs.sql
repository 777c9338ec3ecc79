-- One row per nightly run. A run that was cut short has no report_seconds.
create or replace view runs as
select
    run_id,
    started_at,
    versions,
    fetch_seconds,
    ingest_seconds,
    report_seconds,
    reports_written,
    failures
from stored_runs;
