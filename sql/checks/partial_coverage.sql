-- A total is not for all ages and both sexes. Gives one row per variant and
-- country at fault.
with faults as (
    select *
    from burden_totals
    where study = $study and sex = 'both' and not covers_everyone
)

select
    variant,
    country,
    first(format(
        'The counts for {}, {}, {} cover only some ages or one sex, and'
        || ' so do its totals and rates. If the others have none, set '
        || 'burden.absent_cells = "zero".',
        location, period, cause
    ) order by location, period, cause) as message,
    count(*) as faults
from faults
group by variant, country;
