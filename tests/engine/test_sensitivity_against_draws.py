"""A swing spans what seeded draws of that one input give."""

import numpy as np
import pytest

import engine
from engine.analysis.sensitivity import swings
from engine.scenario.values import Curve
from tests.engine.builders import FACTOR, france, women

# With 4,000 normal draws, a 2.5th percentile has a standard error of 2.2% of its distance from the centre.
DRAWS, TOLERANCE = 4000, 0.08
HALVE = {"factor": "smoking", "year": 2027, "remove": 0.5}
ONE_YEAR = {"years": [2050, 2050], "factors": [FACTOR], "interventions": [HALVE]}


def with_uncertainty_only_in(scenario, keys):
    def known(curve):
        return {"at": curve.at, "values": curve.values} if isinstance(curve, Curve) else curve

    curves = {sex: {k: x if k in keys else known(x) for k, x in rates} for sex, rates in scenario.disease.rates.items()}
    return scenario.replace(disease=dict(scenario.disease) | curves)


def check(scenario, drawn, place, arms=(0, 2)):
    swing = next(swing for swing in swings(scenario, "both") if swing.assumption[:3] == place)
    projection = engine.project(drawn, DRAWS, seed=3)
    assert swing.assumption.has_interval
    for arm in arms:
        centre, *bounds = np.array(projection.series("cases", projection.arms[arm]))[:, 0]
        assert np.sort([swing.low[arm, 0], swing.high[arm, 0]]) - centre == pytest.approx(bounds - centre, TOLERANCE)
    return swing.high[:, 0] - swing.low[:, 0]


@pytest.mark.parametrize(
    ("name", "key", "sign"), [("incidence", "incidence", 1), ("ill_mortality", "mortality_ratio", -1)]
)
def test_the_fitted_curves_of_parkinsons_in_brazil(name, key, sign):
    scenario = france(**ONE_YEAR, population={"country": "Brazil"}, disease={"preset": "parkinsons"})
    change = check(scenario, with_uncertainty_only_in(scenario, [key]), ("disease", 0, name))
    assert np.sign(change[0]) == sign


def test_the_mortality_curves_of_one_sex_share_their_components_but_not_their_log_sd():
    ratio = {"at": [65], "values": [2], "log_loadings": [[0.08]], "log_sd": 0.03}
    added = {"at": [65], "values": [0.1], "log_loadings": [[-0.1], [0.02]], "log_sd": 0.04}
    scenario = france(**ONE_YEAR, disease=women(mortality_ratio=ratio, added_mortality=added, duration_mortality=0))
    check(scenario, scenario, ("disease", 0, "ill_mortality"), arms=[0])


def test_a_ratio_with_an_interval_for_each_sex():
    ratio = {"value": 2, "interval": [1.6, 2.5]}
    scenario = france(**ONE_YEAR | {"factors": [FACTOR | {"incidence": {"female": ratio, "male": ratio}}]})
    change = check(scenario, with_uncertainty_only_in(scenario, []), ("factors", 0, "incidence"), arms=[2])
    assert change[2] < 0  # the worse the factor, the more cases its removal avoids


def test_a_ratio_of_zero_for_the_other_sex_is_held():
    def with_ratio(men):
        return france(years=[2040, 2040], interventions=[{"year": 2027, "incidence": {"female": 0, "male": men}}])

    swing = swings(with_ratio({"value": 0.8, "interval": [0.7, 0.9]}), "both")[-1]
    assert swing.high[2] == pytest.approx(engine.project(with_ratio(0.9)).series("cases", "difference").value)
