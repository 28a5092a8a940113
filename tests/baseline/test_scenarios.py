"""A scenario file gives the release's figures, and with the same seed its intervals."""

from functools import cache

import pytest

from tests.baseline import records, scenarios

projected = cache(scenarios.projected)


@pytest.mark.parametrize("name", scenarios.FILES)
def test_a_scenario_file_gives_the_same_figures_and_intervals(name):
    records.hold(scenarios.figures(projected(name)), records.read("scenarios")[name])


@pytest.mark.parametrize("name", scenarios.FILES)
def test_a_scenario_file_is_explained_alike(name):
    records.hold(scenarios.explanations(projected(name)), records.read("explanations")[name], floor=1e-6)  # people


def test_every_documented_preset_gives_the_same_figures():
    records.hold(scenarios.of_presets(), records.read("scenarios")["presets"])
