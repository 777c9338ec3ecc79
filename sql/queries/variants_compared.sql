-- How far each variant moves the DALYs of its base.
select
    own.study,
    own.country,
    own.variant,
    base.daly as base_daly,
    own.daly,
    100 * (own.daly / base.daly - 1) as change_pct
from burden_totals as own
inner join burden_totals as base
    on
        own.study = base.study
        and own.country = base.country
        and own.location = base.location
        and own.period = base.period
        and own.cause = base.cause
        and own.sex = base.sex
where own.sex = 'both' and base.variant = 'base' and own.variant <> 'base'
order by own.study, own.country, own.variant;
