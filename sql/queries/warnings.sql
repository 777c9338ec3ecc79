-- What should be read before quoting a figure.
select
    dataset,
    variant,
    country,
    message
from findings
where severity = 'warning'
order by dataset, variant, country, code;
