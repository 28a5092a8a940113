"""Measuring, and reporting against a target."""

import statistics
import timeit
from collections.abc import Callable


def median_seconds(action: Callable[[], object], repeats: int) -> float:
    action()  # not timed: it may compile, or load data
    return statistics.median(timeit.repeat(action, number=1, repeat=repeats))


def median_ratio(first: Callable[[], object], second: Callable[[], object], repeats: int) -> float:
    """The time of `first` over that of `second`. They take turns, since a shared machine's speed drifts."""
    return statistics.median(timeit.timeit(first, number=1) / timeit.timeit(second, number=1) for _ in range(repeats))


def report(name: str, value: float, unit: str, *, at_most: float | None = None, at_least: float | None = None) -> None:
    verdict = ""
    if at_most is not None:
        verdict = f"at most {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    if at_least is not None:
        verdict = f"at least {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    print(f"{name:<58}{value:>10.4g} {unit:<6}{verdict}", flush=True)
