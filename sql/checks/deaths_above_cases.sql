-- Far more people die of a cause than fall ill with it. Gives one row per
-- variant and country at fault.
with faults as (
    select *
    from burden_totals
    where study = $study and sex = 'both' and deaths > 1.1 * cases
)

select
    variant,
    country,
    first(format(
        '{}, {}, {} has {:,.0f} deaths but only {:,.0f} cases. Cases '
        || 'may be under-counted.',
        location, period, cause, deaths, cases
    ) order by location, period, cause) as message,
    count(*) as faults
from faults
group by variant, country;
