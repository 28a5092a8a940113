"""Survival as observed, and as it would be if the population's other deaths were taken away."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.evidence.finding import Figure, Figures, Finding, Line, Lines, View
from engine.evidence.number_formats import told, written
from engine.evidence.patients.grids import grid_and_years, since
from engine.evidence.patients.models import net
from engine.evidence.patients.models.patients import LifeTable, Patients
from engine.evidence.patients.models.segments import split
from engine.evidence.patients.reading import Names, TableInput, TimeUnit, read_study
from engine.evidence.patients.reporting import HEALTHIER, SINCE_DIAGNOSIS, after, line, points, size_figures
from engine.evidence.patients.study import Study
from engine.messages import Message, refuse
from engine.tables import Answers
from engine.tables.data import Data

_NET = Message("Net")
_MOST_GROUPS = 6
_UNSTEADY = 0.1  # an error in the logarithm
_MEANING = Message(
    "Net survival is what patients would have if only their extra deaths counted. Pohar-Perme's estimate compares "
    "between countries and periods; Ederer II is steadier, but leans towards younger patients."
)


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
    """What share would survive if patients had only their extra deaths?

    At each of `years` since diagnosis it gives `net_survival` (Pohar-Perme), `relative_survival` (Ederer II),
    `observed_survival` (Kaplan-Meier) and `expected_survival`; and curves for the levels of the column `group`.
    `help(engine.evidence.patients)` describes the other keywords.
    """
    names = Names(age, sex, year, time, death, entry, group=group)
    study = read_study(cohort, life_table, names, time_unit, answers, needs_table=True)
    assert study.table
    if len(study.groups) > _MOST_GROUPS:
        raise refuse(
            "group",
            "Found {found} groups. Use a column with at most {limit}.",
            found=len(study.groups),
            limit=_MOST_GROUPS,
        )
    grid, reported, late = grid_and_years(study.patients, years)
    patients = since(study.patients, grid[0])
    seen, weighted = net.observed(patients, grid), net.pohar_perme(patients, study.table, grid)
    unsteady = grid[(weighted.log_error > _UNSTEADY) & (weighted.log_error > 1.5 * seen.log_error)]
    kept = (grid <= reported[-1]) | (grid < unsteady.min(initial=np.inf))
    grid, (seen, weighted) = grid[kept], (net.Survival(x.value[kept], x.log_error[kept]) for x in (seen, weighted))
    due = net.expected(patients, split(patients, study.table), grid)
    alive = line("observed_survival", Message("Observed"), *seen)
    alive = replace(alive, upper=tuple(min(limit, 1.0) for limit in alive.upper))
    pohar_perme = line("net_survival", _NET, *weighted)
    ederer = line("relative_survival", Message("Relative"), seen.value / due, seen.log_error)
    expected = line("expected_survival", Message("Expected"), due)

    nets, alives = points(pohar_perme, grid, reported), points(alive, grid, reported)
    main = int(np.abs(reported - 5).argmin())
    at, unit = tuple(grid.tolist()), Message("Share alive, with 95% intervals")
    title = Message("{when}, net survival is {share}", when=nets[main].group, share=written(nets[main].value, "share"))
    first = (
        Lines(title, unit, SINCE_DIAGNOSIS, at, (pohar_perme, alive), "share"),
        Figures(Message("By Pohar-Perme and Kaplan-Meier"), unit, _by_time(nets, alives)),
    )
    title = Message("Ederer II divides observed by expected survival")
    others = _by_time(points(ederer, grid, reported), points(expected, grid, reported))
    second = (
        Lines(title, unit, SINCE_DIAGNOSIS, at, (ederer, expected), "share"),
        Figures(Message("Ederer II"), unit, others),
    )
    views = [View(Message("Result"), first), View(Message("Ederer II"), second)]
    if study.groups:
        views.append(_groups(study, patients, grid, reported[main]))
    sizes = Figures(Message("All patients"), Message("Over the whole follow-up"), size_figures(study.patients))
    views.append(View(Message("Counts"), (sizes,)))
    sentence = Message(
        "{when}, {alive} of patients were alive. With only their extra deaths, {net} would be.",
        when=nets[main].group,
        alive=written(alives[main].value, "share"),
        net=told(nets[main]),
    )
    warnings = [*study.warnings, *late, *[HEALTHIER] * any(figure.value > 1 for figure in nets)]
    if (unsteady <= grid[-1]).any():
        warnings.append(
            Message(
                "From year {years:g}, net survival rests on a few very old patients and is unsteady.",
                years=float(unsteady[0]),
            )
        )
    return Finding(sentence, tuple(views), (), (_MEANING, *study.notes), tuple(warnings))


def _by_time(*series: tuple[Figure, ...]) -> tuple[Figure, ...]:
    return tuple(figure for figures in zip(*series, strict=True) for figure in figures)


def _groups(study: Study, patients: Patients, grid: Floats, years: float) -> View:
    assert study.table
    lines = [
        _of_group(patients.where(patients.group == index), study.table, grid, name)
        for index, name in enumerate(study.groups)
    ]
    figures = tuple(
        replace(points(x, grid, np.array([years]))[0], key="group_net_survival", label=_NET, group=x.group)
        for x in lines
    )
    best = max(figures, key=lambda figure: np.nan_to_num(figure.value))
    title = Message("The highest net survival: {name}", name=best.group)
    chart = Lines(
        title, Message("Share alive, with 95% intervals"), SINCE_DIAGNOSIS, tuple(grid.tolist()), tuple(lines), "share"
    )
    return View(Message("Groups"), (chart, Figures(after(years), Message("Share alive, with 95% intervals"), figures)))


def _of_group(patients: Patients, table: LifeTable, grid: Floats, name: str) -> Line:
    """It ends where the group is first left with nobody."""
    known = np.logical_and.accumulate(np.r_[True, net.at_risk(patients, grid[1:]) > 0])
    curve = np.full((2, len(grid)), np.nan)
    if known[1]:
        curve[:, known] = net.pohar_perme(patients, table, grid[known])
    return line("net_survival", name, curve[0], curve[1], name)
