-- There is a population, but not for all whom the counts cover. Gives one row
-- per variant and country at fault.
with faults as (
    select *
    from burden_totals
    where
        study = $study and sex = 'both'
        and population is null and population_dataset is not null
)

select
    variant,
    country,
    first(format(
        'The totals for {}, {} have no rates: the population lacks some '
        || 'of the ages or sexes that the counts cover, or cannot be split '
        || 'into them. Complete it.',
        location, period
    ) order by location, period, cause) as message,
    count(*) as faults
from faults
group by variant, country;
