"""How much sooner do patients die? A cohort of patients against a life table, with no need for causes of death.

Every tool takes a `cohort` with one row for each patient: a path, a DataFrame or a mapping of columns. Its columns are
found by their headers, or named by these keywords:

- `age` at diagnosis, in years, or the date of birth; `sex`; and `year`, the date of diagnosis, as a calendar date or a
  decimal year. Where every year is whole, each is put at mid-year. Only a life table needs these three.
- `time` from diagnosis to death or the latest news, in `time_unit`, or the date of either; and `death`, yes or no.
- `entry`, if patients came under observation some time after diagnosis: that time, or its date.

A `life_table` is a country's name, a saved population's id, or a file. `answers` settles what the files leave open.
"""

from engine.evidence.patients.between_centres import centres
from engine.evidence.patients.excess import excess_mortality
from engine.evidence.patients.exits import competing_exits
from engine.evidence.patients.ratio import mortality_ratio
from engine.evidence.patients.standardised import smr
from engine.evidence.patients.survival import net_survival

__all__ = ["centres", "competing_exits", "excess_mortality", "mortality_ratio", "net_survival", "smr"]
