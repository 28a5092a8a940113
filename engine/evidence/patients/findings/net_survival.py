"""Survival as observed, and as it would be if the population's other deaths were taken away."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.evidence.finding import Figures, Finding, Lines, View
from engine.evidence.number_formats import told, written
from engine.evidence.patients.estimates.follow_up import Patients
from engine.evidence.patients.estimates.pohar_perme import net_while_followed, survival_curves
from engine.evidence.patients.findings import reporting
from engine.evidence.patients.findings.inputs import grid_and_years, with_shared_args
from engine.evidence.patients.reading import Names, Study, TableInput, TimeUnit, read_study
from engine.messages import Message, refuse
from engine.tables import Answers
from engine.tables.data import Data

_NET = Message("Net")
_UNIT = Message("Share alive, with 95% intervals")
_MOST_LINES = 6
_MEANING = Message(
    "Net survival is what patients would have if only their extra deaths counted. Pohar-Perme's estimate compares "
    "between countries and periods; Ederer II is steadier, but leans towards younger patients."
)


@with_shared_args
def net_survival(
    cohort: Data,
    life_table: TableInput,
    *,
    years: Sequence[float] | None = None,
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
    """Estimate the share who would survive if patients had only their extra deaths.

    Args:
        life_table: The population's death rates: a country's name, a saved population's id, or a file.
        years: Up to 20 times to report, in years since diagnosis. By default 1, 3, 5 and 10, as follow-up allows.
        group: A column with up to 6 levels, each of which gets a curve.

    Returns:
        A finding with the fractions `net_survival` (Pohar-Perme), `relative_survival` (Ederer II), `observed_survival`
        (Kaplan-Meier) and `expected_survival`, at each of `years`.
    """
    names = Names(age, sex, year, time, death, entry, group=group)
    study = read_study(cohort, life_table, names, time_unit, answers, needs_table=True)
    assert study.table
    if (count := len(study.groups)) > _MOST_LINES:
        raise refuse(
            "group", "Found {found} groups. Use a column with at most {limit}.", found=count, limit=_MOST_LINES
        )
    grid, reported, late = grid_and_years(study.patients, years)
    patients = study.patients.since(grid[0])
    curves = survival_curves(patients, study.table, grid, reported[-1])
    grid, alive = curves.grid, reporting.line("observed_survival", Message("Observed"), *curves.observed.with_limits(1))
    net = reporting.line("net_survival", _NET, *curves.net.with_limits())
    ederer = reporting.line("relative_survival", Message("Relative"), *curves.relative.with_limits())
    expected = reporting.line("expected_survival", Message("Expected"), curves.expected)

    nets, alives = reporting.points(net, grid, reported), reporting.points(alive, grid, reported)
    main = int(np.abs(reported - 5).argmin())
    at = tuple(grid.tolist())
    title = Message("{when}, net survival is {share}", when=nets[main].group, share=written(nets[main].value, "share"))
    first = (
        Lines(title, _UNIT, reporting.SINCE_DIAGNOSIS, at, (net, alive), "share"),
        Figures(Message("By Pohar-Perme and Kaplan-Meier"), _UNIT, reporting.by_time(nets, alives)),
    )
    title = Message("Ederer II divides observed by expected survival")
    others = reporting.by_time(reporting.points(ederer, grid, reported), reporting.points(expected, grid, reported))
    second = (
        Lines(title, _UNIT, reporting.SINCE_DIAGNOSIS, at, (ederer, expected), "share"),
        Figures(Message("Ederer II"), _UNIT, others),
    )
    views = [View(Message("Result"), first), View(Message("Ederer II"), second)]
    if study.groups:
        views.append(_groups(study, patients, grid, reported[main]))
    sizes = Figures(
        Message("All patients"), Message("Over the whole follow-up"), reporting.size_figures(study.patients)
    )
    views.append(View(Message("Counts"), (sizes,)))
    sentence = Message(
        "{when}, {alive} of patients were alive. With only their extra deaths, {net} would be.",
        when=nets[main].group,
        alive=written(alives[main].value, "share"),
        net=told(nets[main]),
    )
    warnings = [*study.warnings, *late, *[reporting.HEALTHIER] * any(figure.value > 1 for figure in nets)]
    if len(curves.unsteady):
        start = float(curves.unsteady[0])
        warnings.append(
            Message("From year {years:g}, net survival rests on a few very old patients and is unsteady.", years=start)
        )
    return Finding(sentence, tuple(views), (), (_MEANING, *study.notes), tuple(warnings))


def _groups(study: Study, patients: Patients, grid: Floats, years: float) -> View:
    assert study.table
    lines = []
    for index, name in enumerate(study.groups):
        curve = net_while_followed(patients.where(patients.group == index), study.table, grid)
        lines.append(reporting.line("net_survival", name, *curve.with_limits(), group=name))
    figures = tuple(
        replace(reporting.points(x, grid, np.array([years]))[0], key="group_net_survival", label=_NET, group=x.group)
        for x in lines
    )
    best = max(figures, key=lambda figure: np.nan_to_num(figure.value))
    title = Message("The highest net survival: {name}", name=best.group)
    chart = Lines(title, _UNIT, reporting.SINCE_DIAGNOSIS, tuple(grid.tolist()), tuple(lines), "share")
    return View(Message("Groups"), (chart, Figures(reporting.after(years), _UNIT, figures)))
