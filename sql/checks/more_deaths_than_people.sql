-- More people die than there are. Gives one row per variant and country at
-- fault.
with faults as (
    select *
    from burden_by_age_sex
    where study = $study and population > 0 and deaths > population
)

select
    variant,
    country,
    first(format(
        '{}, {}, {}, {}, ages {} has {:,.0f} deaths among {:,.0f} '
        || 'people. Check whether the population is in thousands.',
        location, period, cause, sex, ages_label(age_start, age_end), deaths,
        population
    ) order by location, period, cause, sex, age_start) as message,
    count(*) as faults
from faults
group by variant, country;
