"""Charts that show what a larger study, or a more modest aim, would buy."""

import math

import numpy as np

from engine.evidence.finding import Line, Lines
from engine.evidence.number_formats import written
from engine.evidence.planning.estimates.power import Study
from engine.evidence.planning.findings import wording
from engine.messages import Message

POWER = Message("Power")
_USUAL_POWERS = (0.8, 0.9)


def size_by_ratio(study: Study, ratio: float, power: float) -> Lines:
    ratios = _ratios(study, ratio, 0.5, 1.5)
    lines = []
    for each in sorted({power, *_USUAL_POWERS}, reverse=True):
        sizes = tuple(study.size(x, each) for x in ratios)
        lines.append(Line("size", Message("Power {power}", power=wording.percent(each)), sizes, group=f"{each:g}"))
    times = study.size((1 + ratio) / 2, power) / study.size(ratio, power)
    title = Message("Half the effect would take a study {times} times as large", times=written(times))
    subtitle = Message("{group} needed, by the ratio to detect", group=wording.first_group(study))
    return Lines(title, subtitle, wording.ratio_label(study), ratios, tuple(lines), "count")


def power_by_size(study: Study, ratio: float, size: float) -> Lines:
    usual = [study.size(ratio, power) for power in _USUAL_POWERS]
    sizes = _sizes(0, 1.3 * max(size, *usual), size)
    line = Line("power_by_size", POWER, tuple(study.power(ratio, x) for x in sizes))
    title = Message("A power of 80% takes {people}", people=wording.people(study, usual[0]))
    subtitle = Message("The chance of detecting {effect}", effect=wording.effect(study, ratio))
    return Lines(title, subtitle, wording.first_group(study), sizes, (line,), "share")


def power_by_ratio(study: Study, ratio: float, size: float) -> Lines:
    ratios = _ratios(study, ratio, 0, 2)
    line = Line("power_by_ratio", POWER, tuple(study.power(x, size) for x in ratios))
    enough = study.detectable(size, _USUAL_POWERS[0])[ratio > 1]
    title = Message("A power of 80% takes {people}", people=wording.effect(study, enough))
    if math.isnan(enough):
        title = Message("A power of 80% is not reachable at this size")
    subtitle = Message("The chance of detecting it with {people}", people=wording.people(study, size))
    return Lines(title, subtitle, wording.ratio_label(study), ratios, (line,), "share")


def ratio_by_size(study: Study, size: float, power: float) -> Lines:
    largest = 4 * size
    while np.isnan(study.detectable(largest / 2, power)).all():
        largest *= 2
    sizes = _sizes(size / 2, largest, size)
    protective, harmful = zip(*(study.detectable(x, power) for x in sizes), strict=True)
    lines = (
        Line("harmful_by_size", wording.HARMFUL, harmful),
        Line("protective_by_size", wording.PROTECTIVE, protective),
    )
    found = study.detectable(largest, power)
    title = Message(
        "A study {times} times as large would detect {effect}",
        times=written(largest / size, "count"),
        effect=wording.effect(study, found.protective if math.isnan(found.harmful) else found.harmful),
    )
    return Lines(
        title, wording.ratio_label(study), wording.first_group(study), sizes, lines, "ratio", is_logarithmic=True
    )


def _ratios(study: Study, ratio: float, least: float, most: float) -> tuple[float, ...]:
    """Ratios from `least` to `most` times the excess of `ratio` over 1, as far as such ratios can exist."""
    ratios = np.sort(1 + (ratio - 1) * np.linspace(least, most, 41))
    return tuple(ratios[(ratios > 0) & (ratios < study.largest_ratio)].round(12).tolist())


def _sizes(least: float, most: float, own: float) -> tuple[float, ...]:
    """Whole sizes along an axis, with the study's own among them."""
    return tuple(np.unique(np.ceil([*np.linspace(least, most, 36), own]).clip(min=1)).tolist())
