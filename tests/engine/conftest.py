import pytest

import engine
import engine.cache
from tests.engine import constant
from tests.engine.builders import write_population


@pytest.fixture(scope="session")
def constant_world(tmp_path_factory):
    """Makes scenarios in which no rate depends on age or year; see `constant`."""
    population = write_population(
        tmp_path_factory.mktemp("constant"),
        mortality=lambda *_: constant.MORTALITY,
        size=lambda *_: constant.SIZE,
    )

    def scenario(anchor="official", rates=(), **keys):
        rates = {"incidence": constant.INCIDENCE, "mortality_ratio": constant.RATIO} | dict(rates)
        ages = {"entry_age": constant.ENTRY, "closing_age": constant.CLOSING}
        usual = {
            "format": 1,
            "years": [2025, 2035],
            "ages": [60, 75],
            "population": population | {"anchor": anchor},
            "disease": ages | {"healthy_mortality": "general", "female": rates},
        }
        return engine.Scenario(**usual | keys)

    return scenario


@pytest.fixture
def solved(monkeypatch):
    """One entry for each time that the cache ran the solver."""
    calls = []

    def project(*arguments, **options):
        calls.append(arguments)
        return engine.project(*arguments, **options)

    monkeypatch.setattr(engine.cache, "project", project)
    return calls
