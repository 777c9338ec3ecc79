-- The file and row behind each of Bangladesh's deaths.
select
    dataset,
    file,
    row,
    sex,
    ages_label(age_start, age_end) as ages,
    value
from observations
where country = 'BGD' and measure = 'deaths'
order by dataset, file, row;
