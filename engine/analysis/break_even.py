"""The most that a policy could cost and still pay for itself in care."""

import numpy as np

from engine.analysis.rerun import rerun
from engine.arrays import Floats
from engine.projection.result import Projection
from engine.projection.sums import SexName


def break_even_cost(projection: Projection, sex: SexName) -> Floats:
    """For each year, the cost per person reached, the same for every measure, at which the net cost so far is zero.
    It has no value where the policy saves no care."""
    scenario = projection.scenario
    at_one = scenario.replace(interventions=[item.model_copy(update={"cost": 1}) for item in scenario.interventions])
    reached = rerun(at_one, "cumulative_programme_cost", sex)[2]  # discounted, as the savings are
    saved = -projection.series("cumulative_care_cost", "difference", sex).value
    return np.divide(saved, reached, out=np.full(len(saved), np.nan), where=(saved > 0) & (reached > 0))
