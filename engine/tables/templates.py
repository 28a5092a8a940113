"""An empty table for each input, to download and fill in. Its header states the unit, so it raises no question."""

from itertools import product
from typing import Literal

from engine.sexes import SEXES
from engine.tables.band_columns import RateKind

Input = Literal["mortality", "size", "trend", "cohort"] | RateKind

_AGE_GROUPS = [*(f"{age} to {age + 4}" for age in range(45, 90, 5)), "90+"]  # a spreadsheet may take 5-9 for a date
_DURATIONS = ["0", "1", "2 to 4", "5 to 9", "10+"]
_VALUE_COLUMNS: dict[Input, str] = {
    "mortality": "deaths per person-year",
    "size": "population on 1 January",
    "trend": "cases,person-years",
    "incidence": "incidence per 100000 person-years",
    "prevalence": "prevalence per 1000",
    "mortality_ratio": "mortality ratio",
    "ill_mortality": "deaths per 1000 person-years",
    "duration_mortality": "deaths per 1000 person-years",
    "cohort": "age at entry,age last seen healthy,age at diagnosis,age at death or last news,died,sex",
}
INPUTS = tuple(_VALUE_COLUMNS)


def template(name: Input) -> str:
    """CSV text with every label and no value."""
    value = _VALUE_COLUMNS[name]
    if name == "cohort":
        return f"id,{value}\n"
    if name in ("mortality", "size"):
        rows = (f"{sex},{age},{year}," for sex, year, age in product(SEXES, (2025, 2026), [*range(100), "100+"]))
        return "\n".join([f"sex,age,year,{value}", *rows, ""])
    if name == "trend":
        rows = (f"{band},{year},," for year, band in product((2010, 2015, 2020), _AGE_GROUPS))
        return "\n".join([f"age,year,{value}", *rows, ""])
    key, bands = ("years since onset", _DURATIONS) if name == "duration_mortality" else ("age", _AGE_GROUPS)
    return "\n".join([f"sex,{key},{value},lower,upper", *(f"{sex},{band},,," for sex in SEXES for band in bands), ""])
