"""A cohort, one entry for each person. It is personal health data: it is never logged, cached or stored."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from engine.arrays import Floats, Mask
from engine.stats.covariates import Covariate


@dataclass(frozen=True, eq=False, repr=False)
class Cohort:
    """Each person's times and covariates. Times are ages, or years since entry where every entry is 0."""

    entry: Floats
    last_healthy: Floats
    diagnosis: Floats  # not a number for the undiagnosed; equal to `last_healthy` for an exact onset
    end: Floats  # death, or the latest news
    died: Mask
    covariates: Mapping[str, Covariate] = field(default_factory=dict)
    sex: str | None = None  # the covariate whose levels are among "female" and "male"

    def __len__(self) -> int:
        return len(self.entry)

    @property
    def diagnosed(self) -> Mask:
        return ~np.isnan(self.diagnosis)

    def where(self, kept: Mask) -> "Cohort":
        covariates = {name: x._replace(values=x.values[kept]) for name, x in self.covariates.items()}
        times = self.entry[kept], self.last_healthy[kept], self.diagnosis[kept], self.end[kept]
        return Cohort(*times, self.died[kept], covariates, self.sex)
