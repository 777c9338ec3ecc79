-- Stored once per load, so that a query for one country need not rank them all.
insert into stored_standings
select
    series.study,
    series.series_id,
    rank() over (
        peers order by round(totals.deaths_asr_per_100k, 6) desc
    ) as rank,
    count(*) over peers as countries
from stored_burden_series as series
inner join stored_burden_totals as totals
    on
        series.study = totals.study
        and series.series_id = totals.series_id
where
    series.study = $study
    and series.location = series.country
    and totals.sex = 'both'
    and totals.deaths_asr_per_100k is not null
window
    peers as (
        partition by
            series.variant, series.period, series.cause,
            series.standard_population, series.is_redistributed
    )
qualify countries > 1
order by series.series_id;
