"""The Parkinson's preset: made by its script from 2010, and tested on 2030."""

import re

import pytest

import engine
from engine.scenario import presets
from scripts.fit_parkinsons import PATIENTS, PRESET, PUBLISHED, fit, preset_text
from tests.engine.builders import france, values

_NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e-\d+)?")


def parkinsons(**keys):
    return engine.project(france(years=[2010, 2030], ages=[], disease={"preset": "parkinsons"}, **keys))


def test_the_preset_is_what_its_script_writes():
    """But for a last digit, which another machine may round the other way."""
    calibration, _ = fit()
    written, committed = preset_text(calibration.disease), PRESET.read_text(encoding="utf-8")

    assert not calibration.warnings
    assert _NUMBER.sub("#", written) == _NUMBER.sub("#", committed)
    for new, old in zip(written.splitlines(), committed.splitlines(), strict=True):
        last_digit = {"rel": 1e-3} if new.startswith("values") else {"abs": 1.001e-3}
        found, expected = ([float(number) for number in _NUMBER.findall(line)] for line in (new, old))
        assert found == pytest.approx(expected, **last_digit)


def test_2010_has_the_patients_that_were_counted():
    projection = parkinsons(count_ages=[45, 92])
    assert {sex: values(projection, "cases", sex=sex)[0] for sex in PATIENTS} == pytest.approx(PATIENTS, rel=0.001)


@pytest.mark.parametrize("indicator", ["cases", "prevalence"])
def test_2030_against_wanneveich_2018(indicator):
    """Lifetime risks and life expectancies do not all come within 10%: `docs/methods/calibration.md` says why."""
    assert values(parkinsons(), indicator)[-1] == pytest.approx(PUBLISHED[indicator, "both", None][1], rel=0.1)


def test_dementia_stays_first_in_menus():
    assert next(iter(presets.catalogue("diseases"))) == "dementia"


def test_a_factor_of_one_disease_says_so_under_another():
    note = "The preset 'pesticides' gives its effect on the onset of Parkinson's disease."
    assert note in " ".join(engine.project(france(policy="halve-pesticides")).notes)
    assert not any("suits" in note for note in parkinsons(policy="halve-pesticides").notes)
