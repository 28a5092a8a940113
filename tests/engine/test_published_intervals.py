import numpy as np
import pytest

import engine
from scripts.fit_dementia_uncertainty import width_ratios
from tests.engine.builders import france


@pytest.mark.parametrize("sex", ["female", "male"])
def test_the_dementia_preset_has_roughly_the_published_2015_widths(sex):
    """Two numbers cannot fit four widths exactly; "roughly" is within a factor of 1.5."""
    rates = france().disease.rates[sex]
    ratios = width_ratios(np.array([rates.incidence.log_sd, rates.mortality_ratio.log_sd]), sex)
    assert (np.abs(np.log(ratios)) < np.log(1.5)).all()


def test_without_any_uncertain_value_the_interval_is_the_value():
    disease = {"entry_age": 65, "closing_age": 100, "female": {"incidence": 0.02}}
    value, lower, upper = engine.project(france(disease=disease), draws=20).series("cases")
    np.testing.assert_allclose([lower, upper], [value, value], rtol=1e-12)
