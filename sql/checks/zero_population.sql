-- A band has nobody in it. Gives one row per variant and country at fault.
with faults as (
    select *
    from burden_by_age_sex
    where study = $study and population = 0
)

select
    variant,
    country,
    first(format(
        '{}, {}, {}, ages {} has a population of 0, so its rates are '
        || 'left empty, and so are standardised rates that need it.',
        location, period, sex, ages_label(age_start, age_end)
    ) order by location, period, cause, sex, age_start) as message,
    count(*) as faults
from faults
group by variant, country;
