"""What both yearly tools check of their settings, and say of their data."""

from typing import get_args

from engine.evidence import checks
from engine.evidence.figures import RATIO_LABELS, usable, wald
from engine.evidence.finding import Figure, Ratio
from engine.evidence.regression.findings.reporting import few_events, near_separation, needs_threshold
from engine.evidence.yearly.estimates.discrete_cox import Baseline, Errors, HazardFit, ModelName, Settings
from engine.evidence.yearly.estimates.histories import PersonYears
from engine.messages import Message
from engine.scenario.parts import Transition

_OFTEN_FILLED = 0.2
_HIGH_RISK = 0.1  # a year
MODELS: dict[ModelName, Message] = {
    "discrete-cox": Message("Discrete Cox"),
    "pooled-logistic": Message("Pooled logistic"),
}
LONGEST_LAG = 30
_LAG_0 = Message(
    "Lag 0 is sound only if each answer dates from the start of its year: those who die often miss that year's"
    " questionnaire."
)
_ODDS_OVERSTATE = Message(
    "Yearly risks are often above 10%, where an odds ratio overstates the hazard ratio. Use discrete Cox."
)


def check_settings(settings: Settings) -> None:
    checks.choice("model", settings.model, MODELS)
    checks.choice("baseline", settings.baseline, get_args(Baseline))
    checks.choice("errors", settings.errors, get_args(Errors))


def ratio_and_model(settings: Settings) -> Message:
    return Message("{ratio} ({model})", ratio=RATIO_LABELS[settings.ratio_kind], model=MODELS[settings.model])


def later(lag: int) -> Message:
    if lag < 2:
        return Message("a year later") if lag else Message("in the same year")
    return Message("{count} years later", count=lag)


def sizes(rows: PersonYears) -> tuple[Figure, ...]:
    return (
        Figure("person_years", Message("Person-years"), len(rows.years), kind="count"),
        Figure("events", Message("Events"), int((rows.outcomes > 0).sum()), kind="count"),
        Figure("filled_share", Message("Answers carried forward"), float(rows.is_filled.mean()), kind="share"),
    )


def measure_ratio(hazards: HazardFit, key: str = "", label: str = "", group: str = "") -> Figure:
    """The figure of the measure's ratio, by default under the key of the model's kind of ratio."""
    return wald(key or f"{hazards.settings.ratio_kind}_ratio", label, hazards.logs[0], hazards.errors[0], group=group)


def offered(hazards: HazardFit, label: Message, transition: Transition, caveat: str = "") -> tuple[Ratio, ...]:
    """Offer a scenario the ratio of a measure with two states. The baseline risk is that of one year."""
    rows, (matrix, terms), settings = hazards.rows, hazards.design, hazards.settings
    if not terms[0].is_binary:
        return ()
    name = Message("discrete Cox model") if settings.model == "discrete-cox" else Message("pooled logistic model")
    is_exposed, (measure, *covariates) = matrix[:, 0] == 1, dict.fromkeys(term.covariate for term in terms)
    return usable(
        measure_ratio(hazards, label=label),
        settings.ratio_kind,
        Message("{model} on {count:,} person-years, at lag {lag}", model=name, count=len(matrix), lag=rows.lag),
        exposure=measure,
        adjusted_for=tuple(covariates),
        baseline_risk=float((rows.outcomes[~is_exposed] > 0).mean()),
        exposed_share=float(is_exposed.mean()),
        transition=transition,
        caveat=caveat,
        **terms[0].sides,
    )


def notes(hazards: HazardFit) -> list[Message]:
    return [
        *hazards.design.notes,
        *needs_threshold(hazards.design.terms[0]),
        Message("A measure can predict without being a cause. At short lags it may reflect illness already present."),
    ]


def warnings(hazards: HazardFit) -> list[Message]:
    events = hazards.rows.outcomes > 0
    found = list(few_events(int(events.sum()), hazards.design.terms))
    found += near_separation(hazards.design, hazards.logs, hazards.errors)
    if hazards.rows.lag == 0:
        found.append(_LAG_0)
    if (share := float(hazards.rows.is_filled.mean())) > _OFTEN_FILLED:
        found.append(
            Message(
                "Answers are carried forward for {share:.0f}% of person-years, which hides any decline in those who"
                " stop answering.",
                share=100 * share,
            )
        )
    if hazards.settings.model == "pooled-logistic" and hazards.risks[events].mean() > _HIGH_RISK:
        found.append(_ODDS_OVERSTATE)
    return found
