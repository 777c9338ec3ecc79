-- The stored_ tables are private. Users query the views in sql/views.
-- A row belongs to the dataset or study that its column of that name gives.
-- The two largest tables have a number in its place, which is quicker to store.

create table stored_migrations (
    version integer,
    name varchar,
    applied_at timestamp
);

-- No people give no rate, rather than an infinite one.
create macro per_100k(amount, people) as
100000 * amount / nullif(people, 0);

-- A negative ratio, or one over no effect, would mislead.
create macro cost_per(cost, effect) as
case when cost >= 0 and effect > 0 then cost / effect end;

create macro ages_label(age_start, age_end) as
case
    when age_start is null then 'unknown'
    when age_end is null and age_start = 0 then 'all'
    when age_end is null then age_start || '+'
    when age_end = age_start + 1 then age_start::varchar
    else age_start || '-' || (age_end - 1)
end;

-- What was loaded

create table stored_datasets (
    dataset varchar,
    path varchar,
    title varchar,
    source varchar,
    notes varchar,
    study_text varchar,
    content_hash varchar,
    product_version varchar,
    observations bigint,
    earlier_observations bigint,
    loaded_at timestamp
);

create table stored_files (
    dataset varchar,
    file varchar,
    sha256 varchar,
    bytes bigint,
    rows bigint,
    loaded_at timestamp
);

create table stored_tables (
    dataset varchar,
    table_id integer,
    file varchar,
    member varchar,
    sheet varchar,
    layout varchar
);

create table stored_series (
    dataset varchar,
    dataset_key bigint,
    series_id uinteger,
    country varchar,
    location varchar,
    cause varchar,
    period varchar,
    period_start date,
    period_end date,
    period_years double,
    observations uinteger
);

create table stored_observations (
    dataset_key bigint,
    series_id uinteger,
    measure enum(
        'deaths', 'cases', 'prevalence', 'population', 'gdp_per_capita'
    ),
    sex enum('female', 'male', 'both', 'unknown'),
    age_start smallint,
    age_end smallint,
    value double,
    mean_age double,
    row uinteger,
    table_id integer,
    is_derived boolean
);

create table stored_references (
    dataset varchar,
    file varchar,
    kind varchar,
    sex varchar,
    age_start smallint,
    age_end smallint,
    value double
);

create table stored_cause_lists (
    dataset varchar,
    file varchar,
    cause varchar,
    parent varchar,
    kind varchar,
    icd10 varchar,
    list_101 varchar,
    gbd_name varchar
);

create table stored_boundaries (
    dataset varchar,
    file varchar,
    country varchar,
    names varchar[],
    geometry varchar
);

create table stored_estimates (
    dataset varchar,
    table_id integer,
    row uinteger,
    country varchar,
    location varchar,
    period varchar,
    cause varchar,
    sex varchar,
    age_start smallint,
    age_end smallint,
    measure varchar,
    metric varchar,
    value double,
    lower double,
    upper double
);

create table stored_findings (
    dataset varchar,
    stage varchar,
    variant varchar,
    country varchar,
    severity varchar,
    code varchar,
    message varchar
);

-- What a dataset could lend, and what a study looked for outside its own.

create table stored_offers (
    dataset varchar,
    kind varchar,
    item varchar
);

create table stored_needs (
    study varchar,
    kind varchar,
    item varchar
);

-- How a study was run

create table stored_countries (
    study varchar,
    country varchar,
    name varchar
);

create table stored_variants (
    study varchar,
    variant varchar,
    position integer,
    description varchar
);

create table stored_settings (
    study varchar,
    variant varchar,
    country varchar,
    key varchar,
    value varchar
);

create table stored_parameters (
    study varchar,
    variant varchar,
    country varchar,
    parameter varchar,
    value double,
    low double,
    high double,
    unit varchar,
    distribution varchar,
    by_age varchar,
    source varchar,
    is_default boolean
);

create table stored_published (
    study varchar,
    position integer,
    label varchar,
    item varchar,
    variant varchar,
    country varchar,
    source varchar,
    published double,
    computed double,
    base double,
    allowed double,
    error varchar,
    query varchar
);

-- Burden

create table stored_burden_series (
    study varchar,
    study_key bigint,
    series_id uinteger,
    variant varchar,
    country varchar,
    location varchar,
    cause varchar,
    period varchar,
    period_start date,
    period_end date,
    period_years double,
    cause_kind varchar,
    has_ages boolean,
    population_dataset varchar,
    population_period varchar,
    population_basis varchar,
    standard_population varchar,
    pyll_before integer,
    is_redistributed boolean
);

create table stored_burden_cells (
    study_key bigint,
    series_id uinteger,
    sex enum('female', 'male', 'both', 'unknown'),
    age_start smallint,
    age_end smallint,
    population double,
    cases double,
    prevalence double,
    deaths double,
    yll double,
    yld double,
    is_complete boolean,
    basis enum(
        'observed', 'derived', 'redistributed', 'modelled', 'corrected',
        'projected', 'borrowed'
    )
);

create table stored_burden_totals (
    study varchar,
    series_id uinteger,
    sex enum('female', 'male', 'both', 'unknown'),
    population double,
    cases double,
    prevalence double,
    deaths double,
    yll double,
    yld double,
    pyll double,
    missing_cells integer,
    covers_everyone boolean,
    deaths_asr_per_100k double,
    yll_asr_per_100k double,
    daly_asr_per_100k double,
    yll_lower double,
    yll_upper double,
    yld_lower double,
    yld_upper double,
    daly_lower double,
    daly_upper double
);

create table stored_burden_rates (
    study varchar,
    series_id uinteger,
    sex enum('female', 'male', 'both', 'unknown'),
    measure enum('deaths', 'cases', 'prevalence', 'yll', 'yld', 'daly'),
    crude_per_100k double,
    crude_lower double,
    crude_upper double,
    asr_per_100k double,
    asr_lower double,
    asr_upper double
);

create table stored_burden_basis (
    study varchar,
    series_id uinteger,
    basis varchar,
    deaths double,
    years double
);

create table stored_burden_what_ifs (
    study varchar,
    series_id uinteger,
    kind varchar,
    name varchar,
    side varchar,
    x_parameter varchar,
    x double,
    y_parameter varchar,
    y double,
    yll double,
    yld double
);

create table stored_scenario_cells (
    study varchar,
    series_id uinteger,
    scenario varchar,
    sex varchar,
    age_start smallint,
    age_end smallint,
    cases double,
    deaths double,
    yll double,
    yld double
);

-- National profiles

create table stored_causes (
    study varchar,
    variant varchar,
    cause varchar,
    parent varchar,
    kind varchar,
    icd10 varchar,
    list_101 varchar,
    gbd_name varchar
);

create table stored_cause_codes (
    study varchar,
    variant varchar,
    code varchar,
    cause varchar
);

create table stored_register_quality (
    study varchar,
    variant varchar,
    country varchar,
    location varchar,
    period varchar,
    coded_deaths double,
    ill_defined_deaths double,
    is_redistributed boolean
);

create table stored_life_tables (
    study varchar,
    variant varchar,
    country varchar,
    location varchar,
    period varchar,
    period_start date,
    period_end date,
    sex varchar,
    age_start smallint,
    age_end smallint,
    death_rate double,
    probability_of_dying double,
    survivors double,
    years_left double
);

create table stored_standings (
    study varchar,
    series_id uinteger,
    rank integer,
    countries integer
);

-- Cost-effectiveness

create table stored_appraisals (
    study varchar,
    appraisal_id integer,
    variant varchar,
    country varchar,
    location varchar,
    perspective varchar,
    cause varchar,
    period varchar,
    currency varchar,
    price_year integer,
    gdp_per_capita double,
    threshold double,
    threshold_label varchar,
    effect_measure varchar,
    draws integer
);

create table stored_strategies (
    study varchar,
    appraisal_id integer,
    strategy varchar,
    description varchar,
    people_vaccinated double,
    doses_bought double,
    outlay double,
    cost_saved double,
    net_cost double,
    cases_averted double,
    deaths_averted double,
    dalys_averted double,
    net_benefit double,
    status varchar,
    icer double,
    compared_with varchar,
    verdict varchar,
    net_cost_lower double,
    net_cost_upper double,
    dalys_averted_lower double,
    dalys_averted_upper double,
    net_benefit_lower double,
    net_benefit_upper double
);

create table stored_thresholds (
    study varchar,
    appraisal_id integer,
    strategy varchar,
    threshold_label varchar,
    threshold double,
    net_benefit double,
    break_even_price_per_dose double,
    probability_beats_nothing double,
    probability_best double,
    evpi double
);

create table stored_budgets (
    study varchar,
    appraisal_id integer,
    strategy varchar,
    year integer,
    outlay double,
    cost_saved double
);

create table stored_strategy_ages (
    study varchar,
    appraisal_id integer,
    strategy varchar,
    age_start smallint,
    age_end smallint,
    people_vaccinated double,
    net_cost double,
    deaths_averted double,
    dalys_averted double
);

create table stored_strategy_what_ifs (
    study varchar,
    appraisal_id integer,
    strategy varchar,
    kind varchar,
    name varchar,
    side varchar,
    x_parameter varchar,
    x double,
    y_parameter varchar,
    y double,
    net_cost double,
    dalys_averted double,
    net_benefit double
);

create table stored_draws (
    study varchar,
    appraisal_id integer,
    strategy varchar,
    draw integer,
    net_cost double,
    dalys_averted double
);

create table stored_acceptability (
    study varchar,
    appraisal_id integer,
    threshold double,
    strategy varchar,
    probability_best double,
    mean_net_benefit double,
    is_frontier boolean,
    evpi double
);

create table stored_evppi (
    study varchar,
    appraisal_id integer,
    threshold_label varchar,
    threshold double,
    parameter varchar,
    evppi double
);

-- Excess mortality

create table stored_excess_places (
    study varchar,
    place_id integer,
    variant varchar,
    country varchar,
    location varchar,
    method varchar,
    time_unit varchar,
    fit varchar,
    population_dataset varchar
);

create table stored_excess_series (
    study varchar,
    place_id integer,
    sex enum('female', 'male', 'both', 'unknown'),
    age_start smallint,
    age_end smallint,
    period varchar,
    period_start date,
    period_end date,
    observed double,
    expected double,
    margin double,
    reported double,
    in_fit boolean,
    is_incomplete boolean
);

create table stored_excess_totals (
    study varchar,
    place_id integer,
    sex varchar,
    age_start smallint,
    age_end smallint,
    period varchar,
    period_kind varchar,
    period_start date,
    period_end date,
    observed double,
    expected double,
    margin double,
    population double,
    periods_counted integer,
    periods_missing integer,
    in_fit boolean
);

create table stored_excess_methods (
    study varchar,
    place_id integer,
    method varchar,
    period varchar,
    observed double,
    expected double,
    margin double,
    is_backtest boolean
);

create table stored_attribution (
    study varchar,
    place_id integer,
    cause varchar,
    period varchar,
    sex varchar,
    age_start smallint,
    age_end smallint,
    excess double,
    squared_loading double,
    inferred_deaths double,
    reported_deaths double,
    inferred_by varchar
);

create table stored_correlations (
    study varchar,
    place_id integer,
    period varchar,
    periods_compared integer,
    rho double,
    rho_lower double,
    rho_upper double,
    p_value double
);

-- Nightly runs. These outlive the datasets that they speak of.

create table stored_runs (
    run_id integer,
    started_at timestamp,
    versions varchar,
    fetch_seconds double,
    ingest_seconds double,
    report_seconds double,
    reports_written integer,
    failures integer
);

create table stored_run_inputs (
    run_id integer,
    dataset varchar,
    status varchar,
    content_hash varchar,
    observations bigint,
    seed varchar,
    error varchar
);

create table stored_run_figures (
    run_id integer,
    study varchar,
    country varchar,
    figure varchar,
    value double,
    earlier_value double
);
