-- A total lacks some of its cells. Gives one row per variant and country at
-- fault.
with faults as (
    select *
    from burden_totals
    where study = $study and sex = 'both' and missing_cells > 0
)

select
    variant,
    country,
    first(format(
        'The totals for {}, {}, {} are too low, or not given: counts '
        || 'are missing in {} cell(s). If absent rows mean none, set '
        || 'burden.absent_cells = "zero".',
        location, period, cause, missing_cells
    ) order by location, period, cause) as message,
    count(*) as faults
from faults
group by variant, country;
