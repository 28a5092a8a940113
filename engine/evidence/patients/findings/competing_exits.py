"""Death, in competition with another exit that ends follow-up, such as a graft's failure."""

from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np

from engine.evidence import checks
from engine.evidence.finding import Figure, Figures, Finding, Lines, View
from engine.evidence.guesses import warning_of_guesses
from engine.evidence.inference import SIGNIFICANCE
from engine.evidence.number_formats import told, written
from engine.evidence.patients.estimates import bootstrap, competing_risks
from engine.evidence.patients.estimates.competing_risks import Mixture, share_bound_for_exit
from engine.evidence.patients.findings import reporting
from engine.evidence.patients.findings.inputs import grid_and_years, with_shared_args
from engine.evidence.patients.reading import Names, Study, TableInput, TimeUnit, read_study
from engine.messages import Message, Progress, refuse
from engine.stats.newton import LikelihoodFit, NoMaximumError
from engine.stats.normal import Z_95
from engine.tables import Answers
from engine.tables.data import Data
from engine.tables.people.references import References

Wait = Literal["weibull", "exponential"]

_MODELLED = {"exit": Message("Other exit, model"), "death": Message("Death first, model")}
_MOST_DRAWN = 50_000_000  # patients, over all replicates
_CONDITIONAL = Message(
    "The model's waits and effects are among those bound for each end, so they are no hazard ratios for a scenario. "
    "Deaths after the other exit are not seen."
)
_WAYS = {"exit": Message("Other exit"), "death": Message("Death first")}
_MOSTLY = 0.5
_ASTRAY = 3  # standard errors of an observed share
_AS_MULTIPLE = Message("As a multiple of the population's death rate")
_NO_MIXTURE = Message(
    "The mixture did not converge, so only the observed shares are given. Try exponential waits, or fewer covariates."
)
_MOSTLY_CENSORED = Message(
    "Most patients have met neither end, so the share bound for the other exit rests on the model's shape. Rely on "
    "the observed shares."
)


@warning_of_guesses
@with_shared_args
def competing_exits(
    cohort: Data,
    life_table: TableInput | None = None,
    *,
    other_exit: str | None = None,
    exit_code: str | None = None,
    exit_time: str | None = None,
    covariates: Sequence[str] = (),
    years: Sequence[float] | None = None,
    exit_wait: Wait = "weibull",
    death_wait: Wait = "weibull",
    fit_test: bool = False,
    replicates: int = 499,
    seed: int = 0,
    age: str | None = None,
    sex: str | None = None,
    year: str | None = None,
    time: str | None = None,
    death: str | None = None,
    entry: str | None = None,
    time_unit: TimeUnit = "auto",
    references: References | None = None,
    answers: Answers | None = None,
    progress: Progress | None = None,
) -> Finding:
    """Estimate the share who reach another exit before dying, by Aalen-Johansen and by a mixture of two waits.

    Args:
        life_table: A country's name, a saved population's id, or a file. With none, the death rate itself is modelled.
        other_exit: The column that says, by yes or no, who had the other exit.
        exit_code: The code that marks that exit, in the column `other_exit` or, with none, in the column `death`.
        exit_time: The column of its time or date. With none, it comes at `time`.
        covariates: The columns whose effects are estimated: per unit for numbers, and by level for words.
        years: Up to 20 times to report, in years since diagnosis. By default 1, 3, 5 and 10, as follow-up allows.
        exit_wait: The law of the mixture's wait for the exit: "weibull" or "exponential".
        death_wait: The same, for its wait for death.
        fit_test: Whether to test the mixture against cohorts drawn from it, which is slow.
        replicates: How many such cohorts are drawn, from 19 to 9,999.
        seed: A whole number, from 0, that fixes the draws.
        progress: A function that is told what is being done, and the fraction of the test that is over.
        references: The level that a column's others are compared with, such as `{"smoking": "never"}`. By default it
            is the one whose name says "unexposed". Where no name does, the first is, with a warning.

    Returns:
        A finding with the fractions `exit_share` and `death_share` at each of `years`; the mixture's `bound_for_exit`,
        `exit_hazard_ratio` and `death_hazard_ratio` if it converges; and `fit_test` if asked for.
    """
    exit_wait = checks.choice("exit_wait", exit_wait, get_args(Wait))
    death_wait = checks.choice("death_wait", death_wait, get_args(Wait))
    fit_test, seed = checks.choice("fit_test", fit_test, (False, True)), checks.count("seed", seed)
    replicates = checks.count("replicates", replicates, least=19, most=9999)
    names = Names(age, sex, year, time, death, entry, covariates, None, other_exit, exit_time, exit_code)
    study = read_study(cohort, life_table, names, time_unit, answers, needs_exit=True, references=references)
    patients = study.patients
    for field, events in ("other_exit", patients.exited), ("death", patients.died):
        if not events.any():
            raise refuse(field, "No patient's follow-up ends this way, so nothing competes. Check this column.")
    if fit_test:
        checks.count("replicates", replicates, least=19, most=max(_MOST_DRAWN // len(patients), 19))

    grid, reported, late = grid_and_years(patients, years)
    curves = zip(_WAYS.items(), competing_risks.cumulative_incidences(patients, grid), strict=True)
    lines = [reporting.line(f"{key}_share", label, *curve.with_limits(1)) for (key, label), curve in curves]
    exits, deaths = (reporting.points(shares, grid, reported) for shares in lines)
    model = Mixture(patients, study.table, (exit_wait == "weibull", death_wait == "weibull"))
    views, notes, warnings = [], [*study.notes], [*study.warnings, *late]
    try:
        with np.errstate(all="ignore"):
            found = competing_risks.fit_mixture(model)
            views += _model_views(study, model, found)
            fitted = zip(_MODELLED.items(), competing_risks.fitted_shares(model, found.parameters, grid), strict=True)
            lines += [reporting.line(f"fitted_{key}_share", label, shares) for (key, label), shares in fitted]
            notes.append(_CONDITIONAL)
            modelled = [x for own in lines[2:] for x in reporting.points(own, grid, reported)]
            warnings += _cautions(model, found, exits + deaths, modelled)
            if fit_test:
                view, remarks = _fit_test_view(model, found, replicates, seed, progress)
                views.append(view)
                warnings += remarks
    except NoMaximumError:
        warnings.append(_NO_MIXTURE)

    unit = Message("Share of patients, with 95% intervals")
    title = Message(
        "{when}, {share} have had the other exit", when=exits[-1].group, share=written(exits[-1].value, "share")
    )
    chart = Lines(title, unit, reporting.SINCE_DIAGNOSIS, tuple(grid.tolist()), tuple(lines), "share")
    table = Figures(Message("As observed"), unit, reporting.by_time(exits, deaths))
    sentence = Message(
        "{when}, {exits} of patients had reached the other exit, and {deaths} had died before it.",
        when=exits[-1].group,
        exits=told(exits[-1]),
        deaths=written(deaths[-1].value, "share"),
    )
    return Finding(
        sentence, (View(Message("Result"), (chart, table)), *views), (), tuple(notes), tuple(warnings), study.references
    )


def _model_views(study: Study, model: Mixture, found: LikelihoodFit) -> list[View]:
    bound = Figure("bound_for_exit", Message("Bound for the other exit"), *share_bound_for_exit(found), "share")
    exits = Figure("exits", Message("Other exits"), int(model.patients.exited.sum()), kind="count")
    whole, parts = (bound, *reporting.fit_figures(found), *reporting.size_figures(model.patients), exits), []
    titles = Message("The wait for the other exit"), Message("The wait for death")
    for index, (key, part, title) in enumerate(zip(_WAYS, model.parts, titles, strict=True)):
        first, end, _ = part.indices(len(found.parameters))
        shape, gain = (end - 1, model.shape_test(found, index)) if model.shapes[index] else (None, None)
        figures = reporting.weibull_figures(found, first, shape, gain, f"{key}_")
        figures += reporting.effects(study, found, first + 1, f"{key}_")
        subtitle = _AS_MULTIPLE if model.table and index else Message("Among those bound for it")
        parts.append(Figures(title, subtitle, figures))
    table = Figures(Message("The mixture"), Message("Each patient is bound for one end or the other"), whole)
    return [View(Message("The model"), (table,)), View(Message("The waits"), tuple(parts))]


def _cautions(model: Mixture, found: LikelihoodFit, seen: tuple[Figure, ...], fitted: list[Figure]) -> list[Message]:
    exits, deaths = model.patients.exited.sum(), model.patients.died.sum()
    cautions = reporting.few_events(min(exits, deaths), len(found.parameters) // 2)
    if exits + deaths < _MOSTLY * len(model.patients):
        cautions.append(_MOSTLY_CENSORED)
    if any(
        abs(x.value - y.value) > _ASTRAY * (x.upper - x.lower) / (2 * Z_95) > 0
        for x, y in zip(seen, fitted, strict=True)
    ):
        cautions.append(Message("The model's curves stray from the observed shares. Rely on the observed ones."))
    return cautions


def _fit_test_view(
    model: Mixture, found: LikelihoodFit, replicates: int, seed: int, progress: Progress | None
) -> tuple[View, list[Message]]:
    def tick(share: float) -> None:
        if progress:
            progress(Message("Refitting cohorts drawn from the model"), share)

    counts = bootstrap.counts_of(model, found.parameters)
    p_value, failed = bootstrap.fit_test(model, found.parameters, replicates, seed, tick)
    figures = (
        Figure("fit_test", Message("Test of fit"), counts.distance, p_value=p_value),
        Figure("replicates", Message("Cohorts drawn"), replicates, kind="count"),
        Figure("failed_refits", Message("Refits that failed"), failed, kind="count"),
    )
    cells = []
    for way, band in np.ndindex(counts.observed.shape):
        group = Message("{way}, quarter {number}", way=list(_WAYS.values())[way], number=band + 1)
        observed, expected = float(counts.observed[way, band]), float(counts.expected[way, band])
        cells.append(Figure("observed_events", Message("Observed"), observed, kind="count", group=group))
        cells.append(Figure("expected_events", Message("Expected"), expected, kind="count", group=group))
    misfits = p_value <= SIGNIFICANCE
    title = Message("The model does not fit") if misfits else Message("No misfit is found")
    tables = (
        Figures(title, Message("Against cohorts drawn from the model"), figures),
        Figures(Message("Events"), Message("In each quarter of them, by time since diagnosis"), tuple(cells)),
    )
    warnings = [Message("The mixture fails its test of fit. Rely on the observed shares.")] * misfits
    if failed:
        sizes = {"failed": failed, "replicates": replicates}
        warnings.append(Message("{failed} of {replicates} refits failed, and are left out of the test.", **sizes))
    return View(Message("Test of fit"), tables), warnings
