"""Calibration, the cohort fit, the trend and the import of a population give the release's figures."""

import pytest

from tests.baseline import fits, records


@pytest.mark.parametrize("name", fits.CASES)
def test_data_are_fitted_alike(name, tmp_path):
    records.hold(fits.CASES[name](tmp_path), records.read("fits")[name], records.FITTED, floor=1e-9)
