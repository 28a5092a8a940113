"""The standardised mortality ratio: deaths observed over deaths expected."""

from itertools import pairwise

import numpy as np

from engine.arrays import Floats, Integers
from engine.evidence.figures import chance, is_beyond_chance
from engine.evidence.finding import Figure, Figures, Finding, Lines, View
from engine.evidence.number_formats import told, written
from engine.evidence.patients.curves import ratio_by_age
from engine.evidence.patients.models.segments import Segments
from engine.evidence.patients.reading import Names, TableInput, TimeUnit, read_study
from engine.evidence.patients.reporting import HEALTHIER, NOT_A_CAUSE, PER, band_names, line, size_figures
from engine.evidence.patients.study import Study
from engine.messages import Message
from engine.sexes import SEXES
from engine.tables import Answers
from engine.tables.data import Data
from engine.tables.sexes import SEX_NAMES

_LABEL = Message("Standardised mortality ratio")
_UNIT = Message("Deaths observed over deaths expected, with 95% intervals")
_EXPECTED = Message("Deaths expected")
_AGAINST = Message("Against people of the same sex, age and year")
_YEARS = (1.0, 2.0, 5.0, 10.0)
_MOST_AGE_BANDS = 6
_FEWEST_YEARS = 50  # of follow-up, for a point of the chart of rates

_Stratum = tuple[str, float, float]  # its name, deaths observed and deaths expected


def smr(
    cohort: Data,
    life_table: TableInput,
    *,
    group: str | None = None,
    age: str | None = None,
    sex: str | None = None,
    year: str | None = None,
    time: str | None = None,
    death: str | None = None,
    entry: str | None = None,
    time_unit: TimeUnit = "auto",
    answers: Answers | None = None,
) -> Finding:
    """How many times the population's death rate do patients face? With exact Poisson limits.

    The figures `observed`, `expected` and `smr` are given for everybody, and by sex, age reached, years since diagnosis
    and the levels of the column `group`. `help(engine.evidence.patients)` describes the other keywords.
    """
    names = Names(age, sex, year, time, death, entry, group=group)
    study = read_study(cohort, life_table, names, time_unit, answers, needs_table=True)
    patients, segments = study.patients, study.segments
    observed, expected = int(patients.died.sum()), float(segments.expected.sum())
    whole, (size, deaths, years) = _ratio(("", observed, expected)), size_figures(patients)
    low, high = (PER * (limit - 1) * expected / years.value for limit in (whole.lower, whole.upper))
    extra = Message("Extra deaths per 1,000 patient-years")
    excess = Figure("excess_rate", extra, PER * (observed - expected) / years.value, low, high)
    totals = (whole, deaths, Figure("expected", _EXPECTED, expected, kind="count"), excess, size, years)

    by_sex = _strata(study, segments, patients.sex[segments.patient], [SEX_NAMES[sex] for sex in SEXES])
    by_age, by_time = _by_age(study), _by_time(study)
    taken = {str(name) for name, _, _ in by_sex + by_age + by_time}
    levels = [f"{group}: {name}" if name in taken else name for name in study.groups]
    by_group = _strata(study, segments, patients.group[segments.patient], levels) if levels else []
    counts = [
        Figure(key, label, value, kind="count", group=name)
        for name, seen, due in by_sex + by_age + by_time + by_group
        for key, label, value in (("observed", deaths.label, seen), ("expected", _EXPECTED, due))
    ]
    views = [
        View(
            Message("Result"),
            (
                Figures(_title(whole), _UNIT, tuple(map(_ratio, by_sex + by_age)), "forest"),
                Figures(Message("All patients"), _AGAINST, totals),
            ),
        ),
        View(Message("Time and rates"), (_highest(by_time), *_rates(study))),
        *([View(Message("Groups"), (_highest(by_group),))] if by_group else []),
        View(Message("Counts"), (Figures(Message("Deaths observed and expected"), _AGAINST, tuple(counts)),)),
    ]
    sentence = Message(
        "Patients died at {ratio} times the population's rate: {observed} deaths against {expected} expected. {chance}",
        ratio=told(whole),
        observed=written(observed, "count"),
        expected=written(expected),
        chance=chance(whole),
    )
    at_exit, estimator = segments.at_exit(patients.died), Message("standardised mortality ratio")
    ratios = ratio_by_age(study, at_exit, Message("Ratio by age, as observed"), estimator)
    ratios += ratio_by_age(study, at_exit, Message("One ratio for all ages"), estimator, is_level=True)
    warnings = study.warnings + (HEALTHIER,) * (whole.upper < 1)
    return Finding(sentence, tuple(views), ratios, study.notes + (NOT_A_CAUSE,) * (whole.value > 1), warnings)


def _ratio(stratum: _Stratum) -> Figure:
    from scipy.special import gammainc, gammaincc, gammaincinv

    name, observed, expected = stratum
    lower = float(gammaincinv(observed, 0.025)) if observed else 0.0
    upper = float(gammaincinv(observed + 1, 0.975))
    tail = min(gammainc(observed, expected) if observed else 1, gammaincc(observed + 1, expected))
    p_value = min(2 * float(tail), 1.0)
    return Figure("smr", _LABEL, observed / expected, lower / expected, upper / expected, p_value, "ratio", name)


def _strata(study: Study, segments: Segments, stratum: Integers, names: list[str] | list[Message]) -> list[_Stratum]:
    """`stratum` is by segment."""
    observed = np.bincount(stratum[segments.last], study.patients.died, len(names)).tolist()
    expected = np.bincount(stratum, segments.expected, len(names)).tolist()
    return [row for row in zip(names, observed, expected, strict=True) if row[2] > 0]


def _ages(study: Study) -> Floats:
    return study.patients.age[study.segments.patient] + study.segments.middle


def _by_age(study: Study) -> list[_Stratum]:
    ages, died = _ages(study), study.patients.died
    youngest, oldest = np.quantile(ages[study.segments.last[died]] if died.any() else ages, [0.03, 0.97])
    width = next(width for width in (5, 10, 20, 40) if oldest - youngest < width * (_MOST_AGE_BANDS - 1))
    cuts = list(range(int(youngest // width + 1) * width, int(oldest) + 1, width))
    if not cuts:
        return []
    names = [Message("Aged {first} to {last}", first=first, last=last - 1) for first, last in pairwise(cuts)]
    names = [Message("Under {age}", age=cuts[0]), *names, Message("Aged {age} and over", age=cuts[-1])]
    return _strata(study, study.segments, np.searchsorted(cuts, ages), names)


def _by_time(study: Study) -> list[_Stratum]:
    cuts = np.array([years for years in _YEARS if years < study.patients.time.max()])
    segments = study.segments.cut(cuts)
    return _strata(study, segments, np.searchsorted(cuts, segments.end), band_names(np.r_[0, cuts, np.inf]))


def _title(whole: Figure) -> Message:
    if not is_beyond_chance(whole):
        return Message("Patients do not clearly differ from the population")
    return Message("Patients die at {ratio} times the population's rate", ratio=written(whole.value))


def _highest(strata: list[_Stratum]) -> Figures:
    figures = tuple(map(_ratio, strata))
    name = max(figures, key=lambda figure: figure.value).group
    return Figures(Message("The highest ratio: {name}", name=name), _UNIT, figures, "forest")


def _rates(study: Study) -> tuple[Lines, ...]:
    """A ratio can fall with age while the number of extra deaths rises."""
    segments, band = study.segments, (_ages(study) // 5).astype(np.int64)
    years, expected = np.bincount(band, segments.length), np.bincount(band, segments.expected)
    observed = np.bincount(band[segments.last], study.patients.died, len(years))
    shown = np.flatnonzero(years >= _FEWEST_YEARS)
    if len(shown) < 2:
        return ()
    years, observed, expected = years[shown], observed[shown], expected[shown]
    lines = (
        line("death_rate", Message("Patients"), PER * observed / years),
        line("expected_death_rate", Message("Population"), PER * expected / years),
    )
    title = Message("The death rates behind the ratio")
    return (
        Lines(
            title, Message("Deaths per 1,000 person-years"), Message("Age"), tuple((5 * shown + 2.5).tolist()), lines
        ),
    )
