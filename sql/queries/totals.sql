-- The headline figures of every study.
select
    study,
    country,
    location,
    period,
    cause,
    deaths,
    yll,
    yld,
    daly
from burden_totals
where variant = 'base' and sex = 'both'
order by study, country, location, period, cause;
