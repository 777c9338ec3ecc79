-- More years are lived with disability than are lived at all. Gives one row per
-- variant and country at fault.
with faults as (
    select *
    from (
        select
            cells.*,
            series.period_years
        from burden_by_age_sex as cells
        inner join stored_burden_series as series
            on cells.study = series.study and cells.variant = series.variant and cells.country = series.country and cells.location = series.location and cells.period = series.period and cells.cause = series.cause
    )
where
    study = $study and population > 0
    and yld > population * period_years
)

select
variant,
country,
first(format(
    '{}, {}, {}, {}, ages {} has {:,.0f} YLD, but only {:,.0f} '
    || 'person-years. Check the durations and their units.',
    location, period, cause, sex, ages_label(age_start, age_end), yld,
    population * period_years
) order by location, period, cause, sex, age_start) as message,
count(*) as faults
from faults
group by variant, country;
