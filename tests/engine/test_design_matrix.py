import numpy as np
import pandas as pd
import pytest

from engine.stats.design_matrix import Coding

VALUES = np.array([2.0, 0, 1, 1, 2])


@pytest.mark.parametrize(
    ("levels", "rule", "reference"),
    [
        (("current", "former", "never"), "first", "current"),
        (("current", "former", "never"), "unexposed", "never"),
        (("Exposé", "Témoins", "Traité"), "unexposed", "Témoins"),
        (("east", "north", "west"), "unexposed", "east"),
    ],
)
def test_levels_match_the_dummies_of_pandas(levels, rule, reference):
    coding = Coding("group", levels, reference_rule=rule)

    dummies = pd.get_dummies(np.array(levels)[VALUES.astype(int)], prefix="group", prefix_sep=": ", dtype=float)
    expected = dummies.drop(columns=f"group: {reference}")
    assert (coding.reference, coding.names) == (reference, list(expected))
    np.testing.assert_array_equal(coding.columns(VALUES), expected)


def test_a_number_is_counted_from_its_origin():
    coding = Coding("age", origin=2)

    assert (coding.names, coding.columns(VALUES).tolist()) == (["age"], [[0], [-2], [-1], [-1], [0]])
