"""From ages to time since entry."""

from dataclasses import replace

import numpy as np

from engine.stats.covariates import Covariate
from engine.tables.people.cohort import Cohort

AGE_AT_ENTRY = "age at entry"


def since_entry(cohort: Cohort) -> Cohort:
    """Everybody enters at 0. The age at entry becomes a covariate, unless it is the same for all."""
    entry = cohort.entry
    return replace(
        cohort,
        entry=np.zeros_like(entry),
        last_healthy=cohort.last_healthy - entry,
        diagnosis=cohort.diagnosis - entry,
        end=cohort.end - entry,
        covariates={**cohort.covariates, **({AGE_AT_ENTRY: Covariate(entry)} if np.ptp(entry) else {})},
    )
