-- Deaths per case are far from those of the study's other countries. Gives one
-- row per variant and country at fault.
with ratios as (
    select
        *,
        deaths / cases as ratio,
        median(deaths / cases) over peers as usual,
        count(*) over peers as countries
    from burden_totals
    where
        study = $study and sex = 'both' and location = country
        and cases >= 100 and deaths is not null
    window peers as (partition by variant, period, cause)
)

select
    variant,
    country,
    first(format(
        '{}, {}, {} has {:,.0f} deaths for {:,.0f} cases ({:.1f}%), '
        || 'against a median of {:.1f}% in the countries of this study. '
        || 'Its deaths or its cases may be miscounted.',
        location, period, cause, deaths, cases, 100 * ratio, 100 * usual
    ) order by location, period, cause) as message,
    count(*) as faults
from ratios
where countries >= 3 and ratio not between usual / 2.5 and usual * 2.5
group by variant, country;
