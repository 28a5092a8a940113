"""Smoothing and extension on real tables: Insee's for France, and the Human Mortality Database's for the UK."""

import numpy as np
import pandas as pd
import pytest

from engine.tables.surface import Surface
from tests.engine.backtest import errors, forecast, observed_france, table_rows, years_at_65
from tests.engine.surfaces import prepared
from tests.support import REPOSITORY


@pytest.fixture(scope="module")
def france(shared):
    return observed_france(shared / "data" / "demography")


@pytest.fixture(scope="module")
def british_men(shared):
    """From 1922, with the zeros and wild rates of the oldest. Cells that nobody reached are read as zeros too."""
    path = shared / "data" / "demography" / "as_published" / "GBR_NP.Mx_1x1.txt"
    rates = pd.read_csv(path, sep=r"\s+", skiprows=2, na_values=".")["Male"].fillna(0)
    return Surface(0, 1922, rates.to_numpy().reshape(-1, 111).T)


@pytest.mark.parametrize("fit_from", [1950, 1975])
@pytest.mark.parametrize("extension", ["lee-carter", "age-period-cohort"])
def test_a_forecast_from_2000_halves_the_errors_of_holding_the_rates(france, extension, fit_from):
    found = errors(forecast(france, extension=extension, fit_from=fit_from), france)
    assert (np.abs(found) < np.abs(errors(forecast(france), france)) / 2).all()


def test_the_manual_gives_the_errors_found(france):
    manual = (REPOSITORY / "docs" / "methods" / "smoothing.md").read_text("utf-8")
    assert [row for row in table_rows(france) if row not in manual] == []


@pytest.mark.parametrize("method", ["gompertz-makeham", "lee-carter", "age-period-cohort"])
def test_wild_rates_of_the_oldest_do_not_break_a_fit(british_men, method):
    extension = "lee-carter" if method == "gompertz-makeham" else method
    rates = prepared(british_men, smoothing=method, extension=extension, until=2050, fit_from=1970)[0].mortality
    oldest = rates.at(np.arange(100, 110)[:, None], np.arange(1970, 2051))
    assert 0.1 < oldest.min() < oldest.max() < 2
    assert years_at_65(rates, 2016) == pytest.approx(years_at_65(british_men, 2016), abs=0.5)
