"""Cox's partial likelihood, against statsmodels."""

import numpy as np
import pytest
from statsmodels.duration.hazard_regression import PHReg

from engine.stats.cox import RiskSets, partial_likelihood


@pytest.mark.parametrize("ties", ["breslow", "efron"])
def test_late_entry_ties_and_known_rates_against_statsmodels(ties):
    random, effects = np.random.default_rng(0), np.array([0.4, -0.2])
    entries, design, events = random.integers(0, 3, 80) + 0.5, random.normal(size=(80, 2)), random.random(80) < 0.6
    exits, rates = np.ceil(entries) + random.integers(0, 6, 80), random.uniform(0.5, 2, 80)
    halves = np.column_stack([(entries + exits) / 2, exits]).ravel()
    plain = RiskSets(entries, exits, events)
    weighted = RiskSets(entries, halves, events, rates.repeat(2), np.arange(1, 160, 2))

    for risk, offset in (plain, None), (weighted, np.log(rates)):
        theirs = PHReg(exits, design, events, entry=entries, offset=offset, ties=ties)
        point = partial_likelihood(risk, design, ties)(effects)
        assert point.log_likelihood == pytest.approx(theirs.loglike(effects))
        assert point.score == pytest.approx(theirs.score(effects))
        assert point.information == pytest.approx(-theirs.hessian(effects))
