-- The age band that loses the most DALYs, in each variant.
select
    study,
    variant,
    country,
    cause,
    ages_label(age_start, age_end) as ages,
    sum(daly) as band_daly
from burden_by_age_sex
where daly is not null
group by study, variant, country, location, period, cause, age_start, age_end
qualify
    rank() over (
        partition by study, variant, country, location, period, cause
        order by band_daly desc
    ) = 1
order by study, variant, country, cause;
