-- More years are lived with disability than are lived at all. Gives one row per
-- variant and country at fault.
with faults as (
    select
        cells.*,
        cells.population * series.period_years as person_years
    from burden_by_age_sex as cells
    inner join stored_burden_series as series
        on
            cells.study = series.study and cells.variant = series.variant
            and cells.location = series.location
            and cells.country = series.country
            and cells.period = series.period and cells.cause = series.cause
    where
        cells.study = $study and cells.population > 0
        and cells.yld > cells.population * series.period_years
)

select
    variant,
    country,
    first(format(
        '{}, {}, {}, {}, ages {} has {:,.0f} YLD, but only {:,.0f} '
        || 'person-years. Check the durations and their units.',
        location, period, cause, sex, ages_label(age_start, age_end), yld,
        person_years
    ) order by location, period, cause, sex, age_start) as message,
    count(*) as faults
from faults
group by variant, country;
