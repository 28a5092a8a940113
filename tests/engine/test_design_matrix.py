import numpy as np
import pandas as pd
import pytest

from engine.stats.covariates import Covariate
from engine.stats.design_matrix import Coding
from engine.stats.reference_levels import against

LEVELS = ("current", "former", "never")
VALUES = np.array([2.0, 0, 1, 1, 2])


@pytest.mark.parametrize("reference", LEVELS)
def test_levels_match_the_dummies_of_pandas(reference):
    values, levels = against(Covariate(VALUES, LEVELS), reference)
    coding = Coding("group", levels)

    dummies = pd.get_dummies(np.array(LEVELS)[VALUES.astype(int)], prefix="group", prefix_sep=": ", dtype=float)
    expected = dummies.drop(columns=f"group: {reference}")
    assert (coding.reference, coding.names) == (reference, list(expected))
    np.testing.assert_array_equal(coding.columns(values), expected)


def test_a_number_is_counted_from_its_origin():
    coding = Coding("age", origin=2)

    assert (coding.names, coding.columns(VALUES).tolist()) == (["age"], [[0], [-2], [-1], [-1], [0]])
