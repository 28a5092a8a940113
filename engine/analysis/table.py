"""The explanations that add up by year, as rows of a result table."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from engine.analysis.attribution import attributable_cases
from engine.analysis.decomposition import split_growth, split_policy
from engine.arrays import Floats
from engine.projection.result import Projection, rows_of, table_of
from engine.projection.sums import ArmName, SexName

if TYPE_CHECKING:
    import pandas as pd


def explain(projection: Projection) -> "pd.DataFrame":
    """Say why cases grow, how the policy acts, and how many cases are due to each risk factor.

    Args:
        projection: What `project` returned.

    Returns:
        Numbers of cases for each year, in the columns of `Projection.table`. The indicators are
        `growth_from_population`, `_ageing` and `_prevalence`, which add up to the growth since the first year;
        `cases_from_onsets` and `_longer_lives`, which add up to the policy's effect; and `attributable_cases` and
        `attributable_cases_net`, for all factors together or with `:NAME` for one.
    """
    return table_of(
        rows_of((arm, sex, name), projection.years, [None], values[np.newaxis], None)
        for sex in projection.sexes
        for arm, name, values in _parts(projection, sex)
    )


def _parts(projection: Projection, sex: SexName) -> Iterator[tuple[ArmName, str, Floats]]:
    for arm in projection.arms[:2]:
        for cause, values in split_growth(projection, arm, sex)._asdict().items():
            yield arm, f"growth_from_{cause}", values
    if projection.scenario.interventions:
        for cause, values in split_policy(projection, sex)._asdict().items():
            yield "difference", f"cases_from_{cause}", values
    for factors, through_onset, net in attributable_cases(projection.scenario, sex):
        suffix = f":{factors[0]}" if len(factors) == 1 else ""
        yield "reference", f"attributable_cases{suffix}", through_onset
        yield "reference", f"attributable_cases_net{suffix}", net
