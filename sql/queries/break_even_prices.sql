-- The highest price per dose at which each strategy beats doing nothing.
select
    study,
    country,
    strategy,
    threshold_label,
    break_even_price_per_dose
from cost_effectiveness_thresholds
where variant = 'base' and perspective = 'health_system'
order by study, country, strategy, threshold;
