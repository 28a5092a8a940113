"""Death, in competition with another exit that ends follow-up, such as a graft's failure."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, get_args

import numpy as np

from engine.evidence import checks
from engine.evidence.finding import Figures, Finding, Line, Lines, View
from engine.evidence.number_formats import told, written
from engine.evidence.patients.grids import grid_and_years
from engine.evidence.patients.mixture_views import WAYS, cautions_about, fit_test_view, model_views
from engine.evidence.patients.models.mixture import Mixture, fit_mixture, fitted_shares
from engine.evidence.patients.models.net import first_events
from engine.evidence.patients.reading import Names, TableInput, TimeUnit, read_study
from engine.evidence.patients.reporting import (
    SINCE_DIAGNOSIS,
    line,
    points,
)
from engine.messages import Message, Progress, refuse
from engine.stats.newton import NoMaximumError
from engine.tables import Answers
from engine.tables.data import Data

Wait = Literal["weibull", "exponential"]

_MODELLED = {"exit": Message("Other exit, model"), "death": Message("Death first, model")}
_MOST_DRAWN = 50_000_000  # patients, over all replicates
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
    time_unit: TimeUnit = "auto",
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
    curves = zip(WAYS.items(), first_events(patients, grid), strict=True)
    lines = [_at_most_all(line(f"{key}_share", label, *curve)) for (key, label), curve in curves]
    exits, deaths = (points(shares, grid, reported) for shares in lines)
    model = Mixture(patients, study.table, (exit_wait == "weibull", death_wait == "weibull"))
    views, notes, warnings = [], [*study.notes], [*study.warnings, *late]
    try:
        with np.errstate(all="ignore"):
            found = fit_mixture(model)
            views += model_views(study, model, found)
            for (key, label), shares in zip(
                _MODELLED.items(), fitted_shares(model, found.parameters, grid), strict=True
            ):
                lines.append(line(f"fitted_{key}_share", label, shares))
            notes.append(_CONDITIONAL)
            warnings += cautions_about(
                model, found, exits + deaths, [x for own in lines[2:] for x in points(own, grid, reported)]
            )
            if fit_test:
                view, remarks = fit_test_view(model, found, replicates, seed, progress)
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
