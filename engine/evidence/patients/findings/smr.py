"""The standardised mortality ratio of a cohort, overall and by stratum."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from engine.arrays import Integers
from engine.evidence.figures import chance, is_beyond_chance
from engine.evidence.finding import Figure, Figures, Finding, Lines, View
from engine.evidence.number_formats import told, written
from engine.evidence.patients.estimates.follow_up import Segments
from engine.evidence.patients.estimates.smr import age_cuts, deaths_by, exact_smr, excess_rate, rates_by_age
from engine.evidence.patients.findings import reporting
from engine.evidence.patients.findings.inputs import with_shared_args
from engine.evidence.patients.reading import Names, Study, TableInput, TimeUnit, read_study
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

_Stratum = tuple[str, float, float]  # its name, deaths observed and deaths expected


@with_shared_args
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
    """Estimate how many times the population's death rate patients face, with exact Poisson limits.

    Args:
        life_table: The population's death rates: a country's name, a saved population's id, or a file.
        group: A column with up to 20 levels to compare.

    Returns:
        A finding with `observed`, `expected` and `smr`, for everybody and by sex, age reached, years since diagnosis
        and `group`; and the `excess_rate` per 1,000 patient-years.
    """
    names = Names(age, sex, year, time, death, entry, group=group)
    study = read_study(cohort, life_table, names, time_unit, answers, needs_table=True)
    patients, segments = study.patients, study.segments
    observed, expected = int(patients.died.sum()), float(segments.expected.sum())
    whole, (size, deaths, years) = _ratio(("", observed, expected)), reporting.size_figures(patients)
    extra = Message("Extra deaths per 1,000 patient-years")
    excess = Figure("excess_rate", extra, *excess_rate(observed, expected, years.value / reporting.PER))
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
    chart = Figures(_title(whole), _UNIT, tuple(map(_ratio, by_sex + by_age)), "forest")
    views = [
        View(Message("Result"), (chart, Figures(Message("All patients"), _AGAINST, totals))),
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
    ratios = reporting.ratio_by_age(study, at_exit, Message("Ratio by age, as observed"), estimator)
    ratios += reporting.ratio_by_age(study, at_exit, Message("One ratio for all ages"), estimator, is_level=True)
    warnings = study.warnings + (reporting.HEALTHIER,) * (whole.upper < 1)
    return Finding(sentence, tuple(views), ratios, study.notes + (reporting.NOT_A_CAUSE,) * (whole.value > 1), warnings)


def _ratio(stratum: _Stratum) -> Figure:
    name, observed, expected = stratum
    return Figure("smr", _LABEL, *exact_smr(observed, expected), "ratio", name)


def _strata(study: Study, segments: Segments, stratum: Integers, names: Sequence[str]) -> list[_Stratum]:
    """List the strata in which any death is expected, given each segment's stratum."""
    observed, expected = deaths_by(stratum, segments, study.patients.died, len(names))
    return [row for row in zip(names, observed.tolist(), expected.tolist(), strict=True) if row[2] > 0]


def _by_age(study: Study) -> list[_Stratum]:
    ages, cuts = study.segments.ages(study.patients), age_cuts(study.patients, study.segments)
    if not cuts:
        return []
    names = [Message("Aged {first} to {last}", first=first, last=last - 1) for first, last in pairwise(cuts)]
    names = [Message("Under {age}", age=cuts[0]), *names, Message("Aged {age} and over", age=cuts[-1])]
    return _strata(study, study.segments, np.searchsorted(cuts, ages), names)


def _by_time(study: Study) -> list[_Stratum]:
    cuts = np.array([years for years in _YEARS if years < study.patients.time.max()])
    segments = study.segments.cut(cuts)
    return _strata(study, segments, np.searchsorted(cuts, segments.end), reporting.band_names(np.r_[0, cuts, np.inf]))


def _title(whole: Figure) -> Message:
    if not is_beyond_chance(whole):
        return Message("Patients do not clearly differ from the population")
    return Message("Patients die at {ratio} times the population's rate", ratio=written(whole.value))


def _highest(strata: list[_Stratum]) -> Figures:
    figures = tuple(map(_ratio, strata))
    name = max(figures, key=lambda figure: figure.value).group
    return Figures(Message("The highest ratio: {name}", name=name), _UNIT, figures, "forest")


def _rates(study: Study) -> tuple[Lines, ...]:
    """Chart the death rates, since a ratio can fall with age while the number of extra deaths rises."""
    ages, observed, expected = rates_by_age(study.patients, study.segments)
    if len(ages) < 2:
        return ()
    lines = (
        reporting.line("death_rate", Message("Patients"), reporting.PER * observed),
        reporting.line("expected_death_rate", Message("Population"), reporting.PER * expected),
    )
    title, unit = Message("The death rates behind the ratio"), Message("Deaths per 1,000 person-years")
    return (Lines(title, unit, Message("Age"), tuple(ages.tolist()), lines),)
