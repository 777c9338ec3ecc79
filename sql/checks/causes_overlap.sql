-- The causes that are ranked have more deaths between them than there were.
select
    series.variant,
    series.country,
    series.location,
    series.period,
    sum(totals.deaths) filter (where series.cause_kind = 'cause') as parts,
    max(totals.deaths) filter (where series.cause_kind = 'total') as deaths
from stored_burden_series as series
inner join stored_burden_totals as totals
    on series.study = totals.study and series.series_id = totals.series_id
where series.study = $study and totals.sex = 'both'
group by all
having
    count(*) > 2
    and sum(totals.deaths) filter (where series.cause_kind = 'cause')
    > 1.02 * max(totals.deaths) filter (where series.cause_kind = 'total');
