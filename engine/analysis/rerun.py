"""One indicator of a changed scenario, without the rest of a projection."""

from engine.arrays import Floats
from engine.projection.arms import Effect
from engine.projection.indicators import indicators_of
from engine.projection.run import check_scenario, solve
from engine.projection.sums import SexName
from engine.scenario import Scenario


def rerun(scenario: Scenario, indicator: str, sex: SexName, effect: Effect = "both") -> Floats:
    """Arm (reference; with a policy also intervention and difference), year. An expectancy is at the
    scenario's first report age."""
    sums, _warnings = solve(scenario, check_scenario(scenario), effect=effect)
    return sums.evaluate(indicators_of(scenario)[indicator], sex)[:, 0, 0]
