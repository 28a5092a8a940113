"""The mixture of competing exits and its test of fit, as views and warnings."""

import numpy as np

from engine.evidence.figures import chi_squared
from engine.evidence.finding import Figure, Figures, View
from engine.evidence.inference import SIGNIFICANCE
from engine.evidence.patients.models import bootstrap
from engine.evidence.patients.models.mixture import Mixture
from engine.evidence.patients.reporting import (
    effects,
    few_events,
    fit_figures,
    size_figures,
    weibull_figures,
)
from engine.evidence.patients.study import Study
from engine.messages import Message, Progress
from engine.stats.newton import LikelihoodFit, NoMaximumError, maximise
from engine.stats.normal import Z_95

WAYS = {"exit": Message("Other exit"), "death": Message("Death first")}
_MOSTLY = 0.5
_ASTRAY = 3  # standard errors of an observed share
_AS_MULTIPLE = Message("As a multiple of the population's death rate")


def model_views(study: Study, model: Mixture, found: LikelihoodFit) -> list[View]:
    from scipy.special import expit

    share, lower, upper = expit(found.parameters[0] + Z_95 * found.errors[0] * np.array([0, -1, 1])).tolist()
    bound = Figure("bound_for_exit", Message("Bound for the other exit"), share, lower, upper, kind="share")
    exits = Figure("exits", Message("Other exits"), int(model.patients.exited.sum()), kind="count")
    whole, parts = (bound, *fit_figures(found), *size_figures(model.patients), exits), []
    titles = Message("The wait for the other exit"), Message("The wait for death")
    for index, (key, part, title) in enumerate(zip(WAYS, model.parts, titles, strict=True)):
        first, end, _ = part.indices(len(found.parameters))
        figures = weibull_figures(found, first, end - 1 if model.shapes[index] else None, f"{key}_")
        if model.shapes[index]:
            simpler = Mixture(
                model.patients, model.table, (model.shapes[0] and index != 0, model.shapes[1] and index != 1)
            )
            try:
                best = maximise(simpler, np.delete(found.parameters, end - 1)).log_likelihood
            except NoMaximumError:
                best = np.nan
            if best <= found.log_likelihood + 1e-6:
                gain = 2 * (found.log_likelihood - best)
                figures += (chi_squared(f"{key}_shape_test", Message("Test of no change with time"), gain),)
        figures += effects(study, found, first + 1, f"{key}_hazard_ratio", Message("Hazard ratio"))
        subtitle = _AS_MULTIPLE if model.table and index else Message("Among those bound for it")
        parts.append(Figures(title, subtitle, figures))
    table = Figures(Message("The mixture"), Message("Each patient is bound for one end or the other"), whole)
    return [View(Message("The model"), (table,)), View(Message("The waits"), tuple(parts))]


def cautions_about(
    model: Mixture, found: LikelihoodFit, seen: tuple[Figure, ...], fitted: list[Figure]
) -> list[Message]:
    exits, deaths = model.patients.exited.sum(), model.patients.died.sum()
    cautions = few_events(min(exits, deaths), len(found.parameters) // 2)
    if exits + deaths < _MOSTLY * len(model.patients):
        cautions.append(
            Message(
                "Most patients have met neither end, so the share bound for the other exit rests on the model's "
                "shape. Rely on the observed shares."
            )
        )
    if any(
        abs(x.value - y.value) > _ASTRAY * (x.upper - x.lower) / (2 * Z_95) > 0
        for x, y in zip(seen, fitted, strict=True)
    ):
        cautions.append(Message("The model's curves stray from the observed shares. Rely on the observed ones."))
    return cautions


def fit_test_view(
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
    cells = tuple(
        Figure(
            f"{name}_events",
            label,
            float(values[way, band]),
            kind="count",
            group=Message("{way}, quarter {number}", way=WAYS[key], number=band + 1),
        )
        for way, key in enumerate(WAYS)
        for band in range(bootstrap.BANDS)
        for name, label, values in (
            ("observed", Message("Observed"), counts.observed),
            ("expected", Message("Expected"), counts.expected),
        )
    )
    misfits = p_value <= SIGNIFICANCE
    title = Message("The model does not fit") if misfits else Message("No misfit is found")
    tables = (
        Figures(title, Message("Against cohorts drawn from the model"), figures),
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
