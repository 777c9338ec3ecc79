-- Each country's excess deaths, year by year.
select
    study,
    country,
    period,
    excess,
    excess_lower,
    excess_upper,
    p_score_pct
from excess_totals
where
    variant = 'base' and location = country and period_kind = 'year'
    and sex = 'both' and age_start = 0 and age_end is null
order by study, country, period;
