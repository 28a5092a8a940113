"""The illness-death model with constant rates, in closed form. Times are years since a healthy start."""

import numpy as np

ENTRY, CLOSING = 60, 90
SIZE = 1000  # people of each age on 1 January
INCIDENCE, MORTALITY, RATIO = 0.03, 0.04, 3
ILL_MORTALITY = RATIO * MORTALITY
ON_1_JANUARY = np.arange(CLOSING - ENTRY) + 0.5  # the time since entry, for each completed age


def years_lived(rate, time):
    return -np.expm1(-rate * time) / rate


def healthy(time, incidence=INCIDENCE):
    return np.exp(-(incidence + MORTALITY) * time)


def ill(time, incidence=INCIDENCE):
    gap = ILL_MORTALITY - incidence - MORTALITY
    return incidence * (healthy(time, incidence) - np.exp(-ILL_MORTALITY * time)) / gap


def alive(time):
    return healthy(time) + ill(time)


def healthy_years(time, incidence=INCIDENCE):
    return years_lived(incidence + MORTALITY, time)


def ill_years(time, incidence=INCIDENCE):
    gap = ILL_MORTALITY - incidence - MORTALITY
    return incidence * (healthy_years(time, incidence) - years_lived(ILL_MORTALITY, time)) / gap


def risk(time, incidence=INCIDENCE):
    return incidence * healthy_years(time, incidence)


def time_to_onset(time):
    """The mean of a truncated exponential."""
    leaving = INCIDENCE + MORTALITY
    return 1 / leaving - time / np.expm1(leaving * time)
