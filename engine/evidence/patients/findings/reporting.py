"""The figures, checks and words that the tools share."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise

import numpy as np

from engine.arrays import Floats
from engine.evidence.figures import chi_squared, is_beyond_chance, usable, wald
from engine.evidence.finding import Figure, Figures, Line, PatientMortality, Ratio
from engine.evidence.inference import wald_ratio
from engine.evidence.patients.estimates.follow_up import Patients
from engine.evidence.patients.estimates.scenario_curves import ratio_curves
from engine.evidence.patients.estimates.weibull import log_scale
from engine.evidence.patients.reading import Study
from engine.messages import Message, quote, refuse
from engine.stats.newton import LikelihoodFit, NoMaximumError

PER = 1000  # patient-years, for rates
SINCE_DIAGNOSIS = Message("Years since diagnosis")
HEALTHIER = Message(
    "Patients died less than the population, at least for a time. Those selected for a study or a treatment can be "
    "healthier than everyone; otherwise check the life table and the unit of time."
)
NOT_A_CAUSE = Message("Extra deaths may come from what goes with the disease, and not only from the disease itself.")

_UNBOUNDED = 5.0  # the error of a log ratio, over one standard deviation of its term
_DEATHS_A_PARAMETER = 10


def size_figures(patients: Patients) -> tuple[Figure, ...]:
    return (
        Figure("patients", Message("Patients"), len(patients), kind="count"),
        Figure("observed", Message("Deaths observed"), int(patients.died.sum()), kind="count"),
        Figure("person_years", Message("Patient-years"), float((patients.time - patients.entry).sum()), kind="count"),
    )


def fit_figures(fit: LikelihoodFit, prefix: str = "", other_parameters: int = 0) -> tuple[Figure, Figure]:
    return (
        Figure(f"{prefix}log_likelihood", Message("Log-likelihood"), fit.log_likelihood),
        Figure(f"{prefix}aic", Message("AIC (lower fits better)"), fit.aic + 2 * other_parameters),
    )


def positive(key: str, label: str, log: float, error: float, group: str = "") -> Figure:
    """The figure of a positive number, with an interval on the scale of logarithms and no test."""
    return Figure(key, label, *wald_ratio(log, error)[:3], group=group)


def line(key: str, label: str, values: Floats, *limits: Floats, group: str = "") -> Line:
    lower, upper = (tuple(x.tolist()) for x in limits) if limits else ((), ())
    return Line(key, label, tuple(values.tolist()), lower, upper, group)


def points(shares: Line, grid: Floats, years: Floats) -> tuple[Figure, ...]:
    """The figures of a line of shares at some of the times of its grid."""
    series = [x for x in (shares.values, shares.lower, shares.upper) if x]
    return tuple(
        replace(Figure(shares.key, shares.label, *(x[at] for x in series)), kind="share", group=after(grid[at]))
        for at in np.searchsorted(grid, years)
    )


def weibull_figures(
    fit: LikelihoodFit, level: int, shape: int | None, gain: float | None, prefix: str
) -> tuple[Figure, ...]:
    """The figures of the scale and the shape, from the positions of their parameters, and any test of the shape."""
    figures = [positive(f"{prefix}scale", Message("Scale, in years"), *log_scale(fit, level, shape))]
    if shape is not None:
        label = Message("Shape (1 is constant)")
        figures.append(positive(f"{prefix}shape", label, fit.parameters[shape], fit.errors[shape]))
    if gain is not None:
        figures.append(chi_squared(f"{prefix}shape_test", Message("Test of no change with time"), gain))
    return tuple(figures)


def effects(study: Study, fit: LikelihoodFit, first: int, prefix: str = "", label: str = "") -> tuple[Figure, ...]:
    """A ratio for each term, from the position of the first term's parameter."""
    figures, key, label = [], f"{prefix}hazard_ratio", label or Message("Hazard ratio")
    for index, (term, spread) in enumerate(zip(study.terms, study.patients.design.std(axis=0), strict=True), first):
        if not fit.errors[index] * spread < _UNBOUNDED:
            raise refuse(
                "covariates",
                "The effect of {term} has no finite estimate: some of its patients have none of the events that the "
                "model counts. Merge its levels, or leave it out.",
                term=quote(str(term.name)),
            )
        figures.append(wald(key, label, fit.parameters[index], fit.errors[index], group=term.name))
    return tuple(figures)


def forest(figures: tuple[Figure, ...], subtitle: Message) -> tuple[Figures, ...]:
    """A forest plot of the covariates' effects, or nothing if there are none."""
    title = Message("No covariate has a clear effect")
    if clear := [figure for figure in figures if is_beyond_chance(figure)]:
        title = Message("The clearest effect: {term}", term=min(clear, key=lambda figure: figure.p_value).group)
    return (Figures(title, subtitle, figures, "forest"),) if figures else ()


def factor_ratios(study: Study, figures: tuple[Figure, ...], estimator: Message) -> tuple[Ratio, ...]:
    """Offer a scenario the ratios of the covariates with two states, except those that index the life table."""
    ratios: list[Ratio] = []
    for term, figure in zip(study.terms, figures, strict=True):
        if term.is_binary and not term.role:
            ratios += usable(
                figure,
                "hazard",
                method(study, estimator),
                label=Message("Death rate of patients, by {term}", term=term.name),
                adjusted_for=tuple(dict.fromkeys(other.column for other in study.terms if other.column != term.column)),
                exposure=term.column,
                transition="ill_mortality",
                **term.sides,
            )
    return tuple(ratios)


def ratio_by_age(
    study: Study, deaths: Floats, label: Message, estimator: Message, *, is_level: bool = False
) -> tuple[PatientMortality, ...]:
    """Offer a scenario the ratio of `deaths`, which are by segment, to those expected."""
    by_sex = ratio_curves(study.patients, study.segments, deaths, is_level)
    return (PatientMortality(label, "mortality_ratio", by_sex, method(study, estimator)),) if by_sex else ()


def method(study: Study, estimator: Message) -> Message:
    clause = Message(
        "{estimator}, in a cohort of {patients:,d} patients with {deaths:,d} deaths",
        estimator=estimator,
        patients=len(study.patients),
        deaths=int(study.patients.died.sum()),
    )
    if not study.table:
        return clause
    return Message("{clause}, against the life table of {table}", clause=clause, table=study.table.name)


@contextmanager
def converging(study: Study) -> Iterator[None]:
    if not study.patients.died.any():
        raise refuse("death", "No patient died, so there is nothing to fit. Check this column.")
    try:
        with np.errstate(all="ignore"):
            yield
    except (NoMaximumError, np.linalg.LinAlgError):
        raise refuse(
            "covariates" if study.terms else "cohort",
            "The fit did not converge: these data do not determine the model. Use fewer covariates or a simpler model.",
        ) from None


def few_events(events: int, parameters: int) -> list[Message]:
    counts = {"events": int(events), "parameters": parameters}
    text = Message(
        "There are only {events} events for {parameters} parameters, so the intervals may be too narrow.", **counts
    )
    return [text] if events < _DEATHS_A_PARAMETER * parameters else []


def band_names(edges: Floats) -> list[Message]:
    """Name the bands of time between these edges. The last is open-ended."""
    names = [Message("Years {first:g} to {last:g}", first=a, last=b) for a, b in pairwise(edges[:-1].tolist())]
    return [*names, Message("From year {first:g}", first=float(edges[-2]))]


def after(years: float) -> Message:
    return Message("After 1 year") if years == 1 else Message("After {years:g} years", years=float(years))


def by_time(*series: tuple[Figure, ...]) -> tuple[Figure, ...]:
    return tuple(figure for figures in zip(*series, strict=True) for figure in figures)
