"""The baseline that an analyst would write: YLL totals, with no checks and nothing stored."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

life = pd.read_csv(Path(__file__).parents[1] / "warehouse" / "reference" / "life_tables.csv")
life = life[life["name"] == "gbd2019"]
deaths = pd.read_csv(sys.argv[1])
start = deaths["age"].str.extract(r"(\d+)", expand=False).astype(int)
deaths["yll"] = deaths["deaths"] * np.interp(start + 2.5, life["age"], life["years_left"])
deaths.groupby(["country", "period", "sex", "cause"])["yll"].sum().to_csv(sys.argv[2])
