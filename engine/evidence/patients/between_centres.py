"""Whether hospitals or regions differ in their patients' mortality, beyond chance and case mix."""

from collections.abc import Sequence

import numpy as np

from engine.evidence import checks
from engine.evidence.figures import chance, is_beyond_chance
from engine.evidence.finding import Figure, Figures, Finding, Lines, View
from engine.evidence.inference import normal_p_value
from engine.evidence.number_formats import written
from engine.evidence.patients.models.frailty import Frailty, Groups, cox_frailty, weibull_frailty
from engine.evidence.patients.models.hazards import Weibull
from engine.evidence.patients.ratio import ESTIMATORS, HAZARD_RATIO, ON_RATE, ON_RATIO, Model
from engine.evidence.patients.reading import Names, TableInput, TimeUnit, read_study
from engine.evidence.patients.reporting import (
    converging,
    effects,
    factor_ratios,
    few_events,
    forest,
    line,
    size_figures,
    weibull_figures,
)
from engine.evidence.patients.study import Study
from engine.messages import Message, refuse
from engine.tables import Answers
from engine.tables.data import Data

_MULTIPLIER = Message("Multiple of the average centre")
_UNIT = Message("Death rate over the average centre's, for like patients")
_EXTREMES = Message("The highest and lowest death rates, over the average centre's")
_FEWEST_CENTRES = 10
_FEWEST_PATIENTS = 5  # in a centre that is named, so that no figure is about one person
_MOST_DRAWN = 8
_MOST_LISTED = 500


def centres(
    cohort: Data,
    life_table: TableInput | None = None,
    *,
    centre: str | None = None,
    covariates: Sequence[str] = (),
    model: Model = "weibull",
    age: str | None = None,
    sex: str | None = None,
    year: str | None = None,
    time: str | None = None,
    death: str | None = None,
    entry: str | None = None,
    time_unit: TimeUnit = "auto",
    answers: Answers | None = None,
) -> Finding:
    """Do the groups in the column `centre` differ? Each shares a gamma frailty, which multiplies its whole death rate.

    It gives the frailty's `variance` with a profile interval, the `variance_test` of no difference, each centre's
    `multiplier` and each term's `hazard_ratio`. `help(engine.evidence.patients)` describes the other keywords.
    """
    model = checks.choice("model", model, ESTIMATORS)
    names = Names(age, sex, year, time, death, entry, covariates, group=centre)
    study = read_study(cohort, life_table, names, time_unit, answers, needs_centre=True)
    patients = study.patients
    if len(study.groups) < 2:
        raise refuse("centre", "All the patients are in one centre. Choose a column with at least two.")
    with converging(study):
        groups = Groups(patients.group, patients.died)
        if model == "cox":
            found = cox_frailty(study.segments.risk_sets(patients.died), patients.design, groups)
        else:
            found = weibull_frailty(Weibull(study.segments, patients.design, has_shape=model == "weibull"), groups)
    ratios = effects(study, found.fit, int(model != "cox"), "hazard_ratio", HAZARD_RATIO)

    # No variance is the edge of what is possible, which halves the usual p-value.
    p_value = normal_p_value(np.sqrt(found.gain)) / 2 if found.gain else 1.0
    test = Figure("variance_test", Message("Test of no difference"), found.gain, p_value=p_value)
    variance = Figure("variance", Message("Variance between centres"), found.variance, *found.limits)
    count = Figure("centres", Message("Centres"), len(study.groups), kind="count")
    named, spread = _multipliers(study, found), _spread(found.variance)
    title = (
        Message("Centres differ by more than chance")
        if is_beyond_chance(test)
        else Message("Centres do not clearly differ")
    )
    extremes = named if len(named) <= _MOST_DRAWN else named[: _MOST_DRAWN // 2] + named[-_MOST_DRAWN // 2 :]
    chart: Figures | Lines = Figures(title, _UNIT if extremes == named else _EXTREMES, extremes, "forest")
    if not (named and found.variance):
        curve = line("multiplier", _MULTIPLIER, np.array(list(spread.values())))
        chart = Lines(
            title, _UNIT, Message("Centres, from the lowest to the highest (%)"), tuple(spread), (curve,), "ratio"
        )
    table = Figures(
        Message("Between centres"), Message("Shared gamma frailty"), (variance, test, count, *size_figures(patients))
    )
    shape = () if model == "cox" else weibull_figures(found.fit, 0, -1 if model == "weibull" else None)
    quality = (
        Figure("log_likelihood", Message("Log-likelihood"), found.fit.log_likelihood),
        Figure("aic", Message("AIC (lower fits better)"), found.fit.aic + 2),
    )
    fit = Figures(Message("The fit"), ESTIMATORS[model], shape + quality)
    views = [
        View(Message("Result"), (chart, table)),
        View(Message("The fit"), (*forest(ratios, ON_RATIO if study.table else ON_RATE), fit)),
    ]
    if len(named) > len(extremes) and found.variance:
        views.append(View(Message("Every centre"), (Figures(Message("Every centre"), _UNIT, named),)))

    sentence = Message("Centres differ no more than chance and their mix of patients would make them.")
    if found.variance:
        sentence = Message(
            "For like patients, eight centres in ten have from {low} to {high} times the average death rate. {chance}",
            low=written(spread[10]),
            high=written(spread[90]),
            chance=chance(test),
        )
    estimator = Message("{model} with a frailty for each centre", model=ESTIMATORS[model])
    warnings = [*study.warnings, *few_events(patients.died.sum(), len(found.fit.parameters) + 1)]
    if len(study.groups) < _FEWEST_CENTRES:
        warnings.append(
            Message(
                "With under ten centres their variance is poorly known. Make the centre a covariate of the ratio "
                "model instead."
            )
        )
    notes = (*_notes(study, len(named)), *study.notes)
    return Finding(sentence, tuple(views), factor_ratios(study, ratios, estimator), notes, tuple(warnings))


def _multipliers(study: Study, found: Frailty) -> tuple[Figure, ...]:
    """Highest first. Given the data, each is gamma too."""
    from scipy.special import gammaincinv

    sizes = np.bincount(study.patients.group)
    shown = np.argsort(-sizes, kind="stable")[: min((sizes >= _FEWEST_PATIENTS).sum(), _MOST_LISTED)]
    values = np.ones((3, len(shown)))
    if found.variance:
        shape, rate = 1 / found.variance + found.deaths[shown], 1 / found.variance + found.totals[shown]
        values = np.array([shape, gammaincinv(shape, 0.025), gammaincinv(shape, 0.975)]) / rate
    figures = [
        Figure("multiplier", _MULTIPLIER, mean, lower, upper, kind="ratio", group=study.groups[index])
        for index, (mean, lower, upper) in zip(shown, values.T.tolist(), strict=True)
    ]
    return tuple(sorted(figures, key=lambda figure: -figure.value))


def _spread(variance: float) -> dict[float, float]:
    """The multiplier at each fifth percentile of centres."""
    from scipy.special import gammaincinv

    return {
        float(share): float(gammaincinv(1 / variance, share / 100) * variance) if variance else 1.0
        for share in range(5, 100, 5)
    }


def _notes(study: Study, named: int) -> list[Message]:
    notes = [
        Message(
            "Each centre's figure is drawn towards the average, the more so the fewer deaths it has. A difference may "
            "come from case mix that the covariates miss."
        )
    ]
    if named < len(study.groups):
        notes.append(
            Message(
                "Only centres with at least {least} patients are named, and at most {most}.",
                least=_FEWEST_PATIENTS,
                most=_MOST_LISTED,
            )
        )
    if study.terms:
        notes.append(Message("The effects of covariates compare patients of the same centre."))
    return notes
