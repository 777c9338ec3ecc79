"""A period life table from death rates by age band (Chiang 1984), and survival from any table."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from burden.core.ages import OPEN, Band, bands_from
from burden.study.sets import Array

# Fewer or wider bands than these give a life expectancy that can be years out.
_WIDEST_BAND = 15
_YOUNGEST_OPEN_BAND = 65
_FEWEST_SURVIVING = 1e-3
_FEWEST_PERSON_YEARS = 5000
_WIDEST_INTERVAL = 20
Z_95 = 1.959963984540054
# Years lived in a band by those who die in it, where that is far from half: most die as infants.
_YEARS_LIVED = {Band(0, 1): 0.1, Band(1, 5): 1.5, Band(0, 5): 0.5}


def can_make_life_table(bands: Sequence[Band]) -> bool:
    edges_meet = [band.start for band in bands] == [0, *(band.end for band in bands[:-1])]
    is_fine = all(band.end - band.start <= _WIDEST_BAND for band in bands[:-1])
    return (
        edges_meet and is_fine and bands[-1].end == OPEN and bands[-1].start >= _YOUNGEST_OPEN_BAND
    )


def _width_and_lived(bands: Sequence[Band]) -> tuple[Array, Array]:
    width = np.array([band.end - band.start for band in bands], float)
    return width, np.array([_YEARS_LIVED.get(band, (band.end - band.start) / 2) for band in bands])


def probability_of_dying(bands: Sequence[Band], rate: Array) -> Array:
    width, lived = _width_and_lived(bands)
    # At high rates, deaths at mid-band would imply more deaths than people.
    is_steep = rate * lived >= 1
    dying = np.where(
        is_steep, -np.expm1(-width * rate), width * rate / (1 + (width - lived) * rate)
    )
    dying[-1] = 1
    return dying


def years_left_from(bands: Sequence[Band], dying: Array, years_left_at_last: float) -> Array:
    width, lived = _width_and_lived(bands)
    years_left = [years_left_at_last]
    for at in reversed(range(len(bands) - 1)):
        years_left.append(dying[at] * lived[at] + (1 - dying[at]) * (width[at] + years_left[-1]))
    return np.array(years_left[::-1])


def death_rates_by_year(ages: Array, years_left: Array) -> Array:
    """At each year of age, by undoing `years_left_from`. The rate is level within each band."""
    bands = bands_from(ages.astype(int).tolist())
    width, lived = _width_and_lived(bands[:-1])
    surviving = (years_left[:-1] - lived) / (years_left[1:] + width - lived)
    # Rounded years can make the survivors rise a little.
    alive = np.minimum.accumulate(np.cumprod([1, *np.maximum(surviving, _FEWEST_SURVIVING)]))
    rates = np.append(-np.diff(np.log(alive)) / width, 1 / max(years_left[-1], 0.5))
    return at_each_age(ages, rates)


def at_each_age(starts: Array, by_band: Array) -> Array:
    return np.asarray(by_band[np.searchsorted(starts, np.arange(OPEN), "right") - 1])


def life_table(
    bands: Sequence[Band], deaths: Array, person_years: Array, counted: Array | None = None
) -> pl.DataFrame | None:
    """None where a count is unknown, or a band has nobody in it.

    `counted` are the deaths before any correction, on which the chance in them depends.
    """
    counted = deaths if counted is None else counted
    last = len(bands) - 1
    # Without a death in the open band its people would live for ever, so it takes in the one below.
    while last and not (deaths[last:].sum() > 0 and person_years[last:].sum() > 0):
        last -= 1
    bands = [*bands[:last], Band(bands[last].start, OPEN)]
    deaths, person_years, counted = (
        np.append(each[:last], each[last:].sum()) for each in (deaths, person_years, counted)
    )
    if np.isnan(deaths).any() or not (person_years > 0).all() or not can_make_life_table(bands):
        return None
    rate = deaths / person_years
    width, lived = _width_and_lived(bands)
    dying = probability_of_dying(bands, rate)
    survivors = np.concatenate([[1], np.cumprod(1 - dying[:-1])])
    years = survivors * np.divide(dying, rate, width.copy(), where=rate > 0)
    # Nobody reaches the ages after a band in which all die.
    reached = np.where(survivors > 0, survivors, np.nan)
    years_left = _from_here_up(years) / reached
    # Chiang's variance, with Silcocks' term for the open band.
    at_stake = (width - lived + np.append(years_left[1:], 0)) * dying * np.sqrt(1 - dying)
    at_stake[-1] = 1 / rate[-1]
    variance = np.divide(
        (survivors * at_stake) ** 2, counted, np.zeros(len(bands)), where=counted > 0
    )
    return pl.DataFrame(
        {
            "age_start": [band.start for band in bands],
            "age_end": [band.end for band in bands],
            "death_rate": rate,
            "probability_of_dying": dying,
            "survivors": 100_000 * survivors,
            "years_left": years_left,
            "standard_error": np.sqrt(_from_here_up(variance)) / reached,
        }
    )


def healthy_years(
    table: pl.DataFrame, deaths: Array, disabled: Array
) -> tuple[Array, Array, Array]:
    """By Sullivan's method, from the share of each band's time that is not healthy.

    Also returns their variance from chance in the deaths, and the years lived in each band.
    """
    survivors, dying = table["survivors"].to_numpy(), table["probability_of_dying"].to_numpy()
    lived = -np.diff(survivors * table["years_left"].to_numpy(), append=0)
    healthy = _from_here_up(lived * (1 - disabled)) / survivors
    width, by_the_dead = _width_and_lived(
        [Band(*ages) for ages in table.select("age_start", "age_end").rows()]
    )
    at_stake = survivors * ((width - by_the_dead) * (1 - disabled) + np.append(healthy[1:], 0))
    variance = np.divide(
        (at_stake * dying) ** 2 * (1 - dying), deaths, np.zeros(len(deaths)), where=deaths > 0
    )
    return healthy, _from_here_up(variance) / survivors**2, lived


def _from_here_up(by_band: Array) -> Array:
    return np.cumsum(by_band[::-1], 0)[::-1]


def why_withheld(table: pl.DataFrame, person_years: float) -> str | None:
    """By the rules of Public Health England's PHEindicatormethods."""
    if person_years <= _FEWEST_PERSON_YEARS:
        return "too few people"
    if (table["death_rate"] > 1).any():
        return "more deaths than people"
    return "interval too wide" if 2 * Z_95 * table["standard_error"][0] > _WIDEST_INTERVAL else None


def dying_before(age: int, table: pl.DataFrame) -> float:
    return float(1 - np.interp(age, table["age_start"], table["survivors"]) / table["survivors"][0])
