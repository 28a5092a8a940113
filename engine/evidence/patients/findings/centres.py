"""Whether hospitals or regions differ in their patients' mortality, beyond chance and case mix."""

from collections.abc import Sequence

import numpy as np

from engine.evidence import checks
from engine.evidence.figures import chance, is_beyond_chance
from engine.evidence.finding import Figure, Figures, Finding, Lines, View
from engine.evidence.guesses import warning_of_guesses
from engine.evidence.number_formats import written
from engine.evidence.patients.estimates.frailty import Frailty, Groups, cox_frailty, weibull_frailty
from engine.evidence.patients.estimates.relative_mortality import RatioModel
from engine.evidence.patients.estimates.weibull import Weibull
from engine.evidence.patients.findings import reporting
from engine.evidence.patients.findings.inputs import with_shared_args
from engine.evidence.patients.findings.mortality_ratio import ESTIMATORS, ON_RATE, ON_RATIO, model_figures
from engine.evidence.patients.reading import Names, Study, TableInput, TimeUnit, read_study
from engine.messages import Message, refuse
from engine.tables import Answers
from engine.tables.data import Data
from engine.tables.people.references import References

_MULTIPLIER = Message("Multiple of the average centre")
_UNIT = Message("Death rate over the average centre's, for like patients")
_EXTREMES = Message("The highest and lowest death rates, over the average centre's")
_FEWEST_CENTRES = 10
_FEWEST_PATIENTS = 5  # in a centre that is named, so that no figure is about one person
_MOST_DRAWN = 8
_MOST_LISTED = 500
_PERCENTILES = np.arange(5.0, 100, 5)
_SHRUNK = Message(
    "Each centre's figure is drawn towards the average, the more so the fewer deaths it has. A difference may come "
    "from case mix that the covariates miss."
)
_FEW_CENTRES = Message(
    "With under ten centres their variance is poorly known. Make the centre a covariate of the ratio model instead."
)


@warning_of_guesses
@with_shared_args
def centres(
    cohort: Data,
    life_table: TableInput | None = None,
    *,
    centre: str | None = None,
    covariates: Sequence[str] = (),
    model: RatioModel = "weibull",
    age: str | None = None,
    sex: str | None = None,
    year: str | None = None,
    time: str | None = None,
    death: str | None = None,
    entry: str | None = None,
    time_unit: TimeUnit = "auto",
    references: References | None = None,
    answers: Answers | None = None,
) -> Finding:
    """Test whether centres differ in mortality, by a gamma frailty that multiplies each centre's whole death rate.

    Args:
        life_table: A country's name, a saved population's id, or a file. With none, the death rate itself is modelled.
        centre: The column that names each patient's hospital or region.
        covariates: The columns whose effects are estimated: per unit for numbers, and by level for words.
        model: How the ratio changes with time: "weibull", "exponential" (not at all) or "cox" (in any way).
        references: The level that a column's others are compared with, such as `{"smoking": "never"}`. By default it
            is the one whose name says "unexposed". Where no name does, the first is, with a warning.

    Returns:
        A finding with the frailty's `variance` and its profile interval, the `variance_test` of no difference, each
        centre's `multiplier` and each term's `hazard_ratio`.
    """
    model = checks.choice("model", model, ESTIMATORS)
    names = Names(age, sex, year, time, death, entry, covariates, group=centre)
    study = read_study(cohort, life_table, names, time_unit, answers, needs_centre=True, references=references)
    patients = study.patients
    if len(study.groups) < 2:
        raise refuse("centre", "All the patients are in one centre. Choose a column with at least two.")
    with reporting.converging(study):
        groups = Groups(patients.group, patients.died)
        if model == "cox":
            found = cox_frailty(study.segments.risk_sets(patients.died), patients.design, groups)
        else:
            found = weibull_frailty(Weibull(study.segments, patients.design, has_shape=model == "weibull"), groups)
    ratios = reporting.effects(study, found.fit, int(model != "cox"))

    test = Figure("variance_test", Message("Test of no difference"), found.gain, p_value=found.p_value)
    variance = Figure("variance", Message("Variance between centres"), found.variance, *found.limits)
    count = Figure("centres", Message("Centres"), len(study.groups), kind="count")
    named, (low, high) = _multipliers(study, found), found.quantiles(np.array([0.1, 0.9]))
    differ = Message("Centres differ by more than chance")
    title = differ if is_beyond_chance(test) else Message("Centres do not clearly differ")
    extremes = named if len(named) <= _MOST_DRAWN else named[: _MOST_DRAWN // 2] + named[-_MOST_DRAWN // 2 :]
    chart: Figures | Lines = Figures(title, _UNIT if extremes == named else _EXTREMES, extremes, "forest")
    if not (named and found.variance):
        curve = reporting.line("multiplier", _MULTIPLIER, found.quantiles(_PERCENTILES / 100))
        axis = Message("Centres, from the lowest to the highest (%)")
        chart = Lines(title, _UNIT, axis, tuple(_PERCENTILES.tolist()), (curve,), "ratio")
    totals = (variance, test, count, *reporting.size_figures(patients))
    table = Figures(Message("Between centres"), Message("Shared gamma frailty"), totals)
    figures = model_figures(model, found.fit, None) + reporting.fit_figures(found.fit, other_parameters=1)
    fit = Figures(Message("The fit"), ESTIMATORS[model], figures)
    views = [
        View(Message("Result"), (chart, table)),
        View(Message("The fit"), (*reporting.forest(ratios, ON_RATIO if study.table else ON_RATE), fit)),
    ]
    if len(named) > len(extremes) and found.variance:
        views.append(View(Message("Every centre"), (Figures(Message("Every centre"), _UNIT, named),)))

    sentence = Message("Centres differ no more than chance and their mix of patients would make them.")
    if found.variance:
        sentence = Message(
            "For like patients, eight centres in ten have from {low} to {high} times the average death rate. {chance}",
            low=written(low),
            high=written(high),
            chance=chance(test),
        )
    estimator = Message("{model} with a frailty for each centre", model=ESTIMATORS[model])
    warnings = [*study.warnings, *reporting.few_events(patients.died.sum(), len(found.fit.parameters) + 1)]
    if len(study.groups) < _FEWEST_CENTRES:
        warnings.append(_FEW_CENTRES)
    notes = [_SHRUNK]
    if len(named) < len(study.groups):
        limits = {"least": _FEWEST_PATIENTS, "most": _MOST_LISTED}
        notes.append(Message("Only centres with at least {least} patients are named, and at most {most}.", **limits))
    if study.terms:
        notes.append(Message("The effects of covariates compare patients of the same centre."))
    offered = reporting.factor_ratios(study, ratios, estimator)
    return Finding(sentence, tuple(views), offered, (*notes, *study.notes), tuple(warnings), study.references)


def _multipliers(study: Study, found: Frailty) -> tuple[Figure, ...]:
    """The figures of the centres that are large enough to be named, the highest first."""
    sizes = np.bincount(study.patients.group)
    shown = np.argsort(-sizes, kind="stable")[: min((sizes >= _FEWEST_PATIENTS).sum(), _MOST_LISTED)]
    figures = [
        Figure("multiplier", _MULTIPLIER, mean, lower, upper, kind="ratio", group=study.groups[index])
        for index, (mean, lower, upper) in zip(shown, found.multipliers(shown).tolist(), strict=True)
    ]
    return tuple(sorted(figures, key=lambda figure: -figure.value))
