"""Death, in competition with another exit that ends follow-up, such as a graft's failure."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, get_args

import numpy as np

from engine.cohorts.cohort import Progress
from engine.evidence import checks
from engine.evidence.estimates import SIGNIFICANCE, Z_95, chi_squared
from engine.evidence.finding import Figure, Figures, Finding, Line, Lines, View
from engine.evidence.patients.grids import grid_and_years
from engine.evidence.patients.models import bootstrap
from engine.evidence.patients.models.fitting import Fit, NoMaximumError, fit
from engine.evidence.patients.models.mixture import Mixture, fit_mixture, fitted_shares
from engine.evidence.patients.models.net import first_events
from engine.evidence.patients.reading import Names, TableInput, TimeUnit, read_study
from engine.evidence.patients.reporting import (
    SINCE_DIAGNOSIS,
    effects,
    few_events,
    fit_figures,
    line,
    points,
    size_figures,
    weibull_figures,
)
from engine.evidence.patients.study import Study
from engine.evidence.records import Data
from engine.evidence.telling import told, written
from engine.messages import Message, refuse
from engine.tables import Answers

Wait = Literal["weibull", "exponential"]

_WAYS = {"exit": Message("Other exit"), "death": Message("Death first")}
_MODELLED = {"exit": Message("Other exit, model"), "death": Message("Death first, model")}
_MOST_DRAWN = 50_000_000  # patients, over all replicates
_MOSTLY = 0.5
_CONDITIONAL = Message(
    "The model's waits and effects are among those bound for each end, so they are no hazard ratios for a scenario. "
    "Deaths after the other exit are not seen."
)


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
    time_unit: TimeUnit | None = None,
    answers: Answers | None = None,
    progress: Progress | None = None,
) -> Finding:
    """What share reach another exit before dying? By Aalen-Johansen, and by a mixture of two waits.

    The exit is the yes-or-no column `other_exit`, or else the code `exit_code` in the column `death`. It comes at
    `exit_time`, or else at `time`. At each of `years` there is an `exit_share` and a `death_share`. With `fit_test`,
    the mixture is tested against `replicates` cohorts drawn from it. `help(engine.evidence.patients)` has the rest.
    """
    exit_wait = checks.choice("exit_wait", exit_wait, get_args(Wait))
    death_wait = checks.choice("death_wait", death_wait, get_args(Wait))
    fit_test, seed = checks.choice("fit_test", fit_test, (False, True)), checks.count("seed", seed)
    replicates = checks.count("replicates", replicates, least=19, most=9999)
    names = Names(age, sex, year, time, death, entry, covariates, None, other_exit, exit_time, exit_code)
    study = read_study(cohort, life_table, names, time_unit, answers, needs_exit=True)
    patients = study.patients
    for field, events in ("other_exit", patients.exited), ("death", patients.died):
        if not events.any():
            raise refuse(field, "No patient's follow-up ends this way, so nothing competes. Check this column.")
    if fit_test:
        checks.count("replicates", replicates, least=19, most=max(_MOST_DRAWN // len(patients), 19))

    grid, reported, late = grid_and_years(patients, years)
    curves = zip(_WAYS.items(), first_events(patients, grid), strict=True)
    lines = [_at_most_all(line(f"{key}_share", label, *curve)) for (key, label), curve in curves]
    exits, deaths = (points(shares, grid, reported) for shares in lines)
    model = Mixture(patients, study.table, (exit_wait == "weibull", death_wait == "weibull"))
    views, notes, warnings = [], [*study.notes], [*study.warnings, *late]
    try:
        with np.errstate(all="ignore"):
            found = fit_mixture(model)
            views.append(_model_view(study, model, found))
            for (key, label), shares in zip(
                _MODELLED.items(), fitted_shares(model, found.parameters, grid), strict=True
            ):
                lines.append(line(f"fitted_{key}_share", label, shares))
            notes.append(_CONDITIONAL)
            warnings += _cautions(model, found)
            if fit_test:
                view, remarks = _test_view(model, found, replicates, seed, progress)
                views.append(view)
                warnings += remarks
    except NoMaximumError:
        warnings.append(
            Message(
                "The mixture did not converge, so only the observed shares are given. Try exponential waits, or fewer "
                "covariates."
            )
        )

    unit = Message("Share of patients, with 95% intervals")
    title = Message(
        "{when}, {share} have had the other exit", when=exits[-1].group, share=written(exits[-1].value, "share")
    )
    chart = Lines(title, unit, SINCE_DIAGNOSIS, tuple(grid.tolist()), tuple(lines), "share")
    table = Figures(Message("As observed"), unit, tuple(x for pair in zip(exits, deaths, strict=True) for x in pair))
    sentence = Message(
        "{when}, {exits} of patients had reached the other exit, and {deaths} had died before it.",
        when=exits[-1].group,
        exits=told(exits[-1]),
        deaths=written(deaths[-1].value, "share"),
    )
    return Finding(sentence, (View(Message("Result"), (chart, table)), *views), (), tuple(notes), tuple(warnings))


def _at_most_all(shares: Line) -> Line:
    return replace(shares, upper=tuple(min(limit, 1.0) for limit in shares.upper))


def _model_view(study: Study, model: Mixture, found: Fit) -> View:
    from scipy.special import expit

    share, lower, upper = expit(found.parameters[0] + Z_95 * found.errors[0] * np.array([0, -1, 1])).tolist()
    bound = Figure("bound_for_exit", Message("Bound for the other exit"), share, lower, upper, kind="share")
    exits = Figure("exits", Message("Other exits"), int(model.patients.exited.sum()), kind="count")
    parts = [Figures(Message("The mixture"), "", (bound, *fit_figures(found), *size_figures(model.patients), exits))]
    titles = Message("The wait for the other exit"), Message("The wait for death")
    for index, (key, part, title) in enumerate(zip(_WAYS, model.parts, titles, strict=True)):
        first, end, _ = part.indices(len(found.parameters))
        figures = weibull_figures(found, first, end - 1 if model.shapes[index] else None, f"{key}_")
        if model.shapes[index]:
            simpler = Mixture(
                model.patients, model.table, (model.shapes[0] and index != 0, model.shapes[1] and index != 1)
            )
            try:
                best = fit(simpler, np.delete(found.parameters, end - 1)).log_likelihood
            except NoMaximumError:
                best = np.nan
            if best <= found.log_likelihood + 1e-6:
                gain = 2 * (found.log_likelihood - best)
                figures += (chi_squared(f"{key}_shape_test", Message("Test of no change with time"), gain),)
        figures += effects(study, found, first + 1, f"{key}_hazard_ratio", Message("Hazard ratio"))
        against = Message("As a multiple of the population's death rate") if model.table and index else ""
        parts.append(Figures(title, against, figures))
    return View(Message("The model"), tuple(parts))


def _cautions(model: Mixture, found: Fit) -> list[Message]:
    exits, deaths = model.patients.exited.sum(), model.patients.died.sum()
    cautions = few_events(min(exits, deaths), len(found.parameters) // 2)
    if exits + deaths < _MOSTLY * len(model.patients):
        cautions.append(
            Message(
                "Most patients have met neither end, so the share bound for the other exit rests on the model's "
                "shape. Rely on the observed shares."
            )
        )
    return cautions


def _test_view(
    model: Mixture, found: Fit, replicates: int, seed: int, progress: Progress | None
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
    cells = tuple(
        Figure(
            f"{name}_{key}s",
            label,
            float(values[way, band]),
            kind="count",
            group=Message("{way}, quarter {number}", way=_WAYS[key], number=band + 1),
        )
        for way, key in enumerate(_WAYS)
        for band in range(bootstrap.BANDS)
        for name, label, values in (
            ("observed", Message("Observed"), counts.observed),
            ("expected", Message("Expected"), counts.expected),
        )
    )
    misfits = p_value <= SIGNIFICANCE
    title = Message("The model does not fit") if misfits else Message("No misfit is found")
    tables = (
        Figures(title, "", figures),
        Figures(Message("Events"), Message("In each quarter of them, by time since diagnosis"), cells),
    )
    warnings = [Message("The mixture fails its test of fit. Rely on the observed shares.")] * misfits
    if failed:
        warnings.append(
            Message(
                "{failed} of {replicates} refits failed, and are left out of the test.",
                failed=failed,
                replicates=replicates,
            )
        )
    return View(Message("Test of fit"), tables), warnings
