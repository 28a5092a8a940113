"""The views of a fit, and saving it as a disease."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from app.charts import cohort as figures
from app.charts.chart import Card
from app.pages.components.inputs import Spec, select_spec, text_spec
from app.pages.data.cohort import factors
from app.pages.data.cohort.choices import NUMBERS
from app.pages.data.cohort.form import disclaimers, rejected_listing, totals
from app.pages.data.cohort.job import Result
from app.pages.data.parts import cited
from app.pages.tool import Edits, Form, Preview, Submission
from app.state.names import tidy_name
from app.store.packing import Provenance, pack_disease
from app.text import number_formats
from app.text.cohorts import BASELINES, MORTALITIES, OUTCOMES, covariate_name, level_name
from app.text.locales import _, explained
from engine import InputError
from engine.cohorts import model
from engine.cohorts.model import IllnessDeathFit, Profile
from engine.cohorts.model.factor import binary_covariates
from engine.cohorts.model.notes import WARNING
from engine.cohorts.regression import Effects
from engine.demography.builtin import find_country
from engine.messages import Message, is_warning, quote, refuse
from engine.projection.model import tables_of

_USUAL_START, _USUAL_HORIZON = 75, 10
_OLDEST = 150
_FAR_OUT = 4  # standard deviations


class _View(NamedTuple):
    cards: Sequence[Card] = ()
    notes: Sequence[Message] = ()
    empty: str = ""


def preview(submission: Submission) -> Preview:
    result = Result.parse(submission.fields["result"])
    fit, views = result.fit, _views(result)
    show = submission.text("show") if submission.text("show") in views else next(iter(views))
    fields = _fields(show, result)
    values = {spec["name"]: submission.text(spec["name"]) or spec["value"] for spec in fields}
    try:
        view, fault = _view(show, result, Form(values, {})), []
    except InputError as error:
        view, fault = _View(), [explained(error)]
    counts = {key: sum(getattr(stratum, key) for stratum in fit.strata) for key in ("onsets", "deaths")}
    verdict = _("The fit converged.") if fit.converged else _("The fit did not converge, and gives no estimate.")
    profile = _listed(fit, {key[4:]: value for key, value in values.items() if key.startswith("for.")})
    whom = [_("For: {profile}.", profile=profile)] * bool(profile)
    if show == "effects" and result.effects:
        whom = _references(fit, result.effects)
    if show == "ratios" and (levels := {x.name: x.coding.reference for x in fit.variables if x.levels}):
        whom = [_("Against: {profile}.", profile=_listed(fit, levels))]
    notes = [*disclaimers(result.file), *view.notes, *_far_out(fit, values), *fit.notes, *result.notes]
    return Preview(
        verdict + "\n" + totals(fit.n, **counts, rejected=sum(map(len, result.rejected.values()))),
        view.cards,
        empty=view.empty,
        warning=" ".join([*fault, *map(_, filter(is_warning, notes))][:2]),
        notes=notes,
        source=" ".join([*whom, _(_origin(result)), _(_ages_observed(fit))]),
        terms=["incidence", "ratio", "interval", "aic", "effects"],
        fields={
            "views": [select_spec("show", "", views, kind="chips") | {"isView": True}],
            "profile": [spec | {"isView": True} for spec in fields],
        },
        finish=(lambda: _save(submission, result)) if fit.converged else None,
    )


def _listed(fit: IllnessDeathFit, values: dict[str, str]) -> str:
    return ", ".join(f"{covariate_name(name)} = {level_name(fit, name, value)}" for name, value in values.items())


def _references(fit: IllnessDeathFit, effects: Effects) -> list[str]:
    values = {name: x if isinstance(x, str) else number_formats.exact(x) for name, x in effects.references.items()}
    texts = [_("Against: {profile}.", profile=_listed(fit, values))]
    return texts + [_("Choose an indicator to see the curved effects.")] * bool(effects.regression.curved)


def _far_out(fit: IllnessDeathFit, values: dict[str, str]) -> list[Message]:
    return [
        Message("{warning}: this value of {name} is far from the cohort's.", warning=WARNING, name=quote(x.name))
        for x in fit.variables
        if not x.discrete
        and (value := number_formats.parse(values.get(f"for.{x.name}", ""))) is not None
        and abs(value - x.mean) > _FAR_OUT * fit.spreads[x.name]
    ]


def _views(result: Result) -> dict[str, str]:
    fit = result.fit
    offered = {
        "rates": (_("Rates"), fit.converged),
        "duration": (_("By years ill"), fit.converged and fit.specification.by_duration),
        "ratios": (_("Hazard ratios"), fit.converged and fit.variables),
        "factors": (_("Risk factors"), fit.converged and binary_covariates(fit)),
        "effects": (_("Years and risk"), result.effects or result.why_no_effects),
        "predictions": (_("Predictions"), fit.converged),
        "check": (_("Checks"), True),
        "rejected": (_("Rejected rows"), result.rejected),
    }
    return {name: label for name, (label, is_offered) in offered.items() if is_offered}


def _fields(show: str, result: Result) -> list[Spec]:
    """The controls above the charts."""
    fit, fields = result.fit, []
    if show == "effects" and result.effects:
        options = {"": _("Overview")} | {name: _(OUTCOMES[name].label) for name in result.effects.indicators}
        return [select_spec("indicator", _("Indicator"), options)]
    if show == "factors":
        return factors.fields(fit)
    if show not in ("rates", "duration", "predictions"):
        return []
    for variable in (*fit.stratifiers, *fit.variables):
        name, levels = f"for.{variable.name}", variable.levels or (("0", "1") if variable.zero_or_one else ())
        if levels:
            fields.append(select_spec(name, variable.name, {x: level_name(fit, variable.name, x) for x in levels}))
        else:
            fields.append(text_spec(name, variable.name, number_formats.typed(float(f"{variable.mean:.3g}"))))
    if show == "predictions":
        first, last = max(x.ages[0] for x in fit.strata), min(x.ages[1] for x in fit.strata)
        start = _USUAL_START if first <= _USUAL_START < last - 1 else math.ceil(first)
        horizon = max(min(_USUAL_HORIZON, math.floor(last - start)), 1)
        fields += [
            text_spec("at.start", _("From year") if fit.since_entry else _(NUMBERS["start"]), str(start)),
            text_spec("at.horizon", _(NUMBERS["horizon"]), str(horizon)),
            text_spec("at.closing_age", _(NUMBERS["closing_age"]), placeholder=_("Automatic")),
        ]
    return fields


def _profile(fit: IllnessDeathFit, form: Form) -> Profile:
    return {
        x.name: form.fields[f"for.{x.name}"] if x.discrete else form.number(f"for.{x.name}", x.name) or 0
        for x in (*fit.stratifiers, *fit.variables)
    }


def _span(fit: IllnessDeathFit, form: Form) -> tuple[float, float | None, float | None]:
    """Read the start of a prediction, its end, and the age at which a lifetime ends."""
    labels = NUMBERS | ({"start": Message("From year")} if fit.since_entry else {})

    def between(name: str, low: float, high: float) -> float | None:
        if (value := form.number(f"at.{name}", _(labels[name]))) is not None and not low <= value <= high:
            found = quote(form.text(f"at.{name}"))
            raise refuse(
                labels[name], "Found {found}. Enter a number from {low:g} to {high:g}.", found=found, low=low, high=high
            )
        return value

    last = _OLDEST if form.text("at.closing_age") else math.floor(max(x.ages[1] for x in fit.strata))
    start = between("start", 0, last) or 0
    horizon = between("horizon", 0, _OLDEST)
    return start, None if horizon is None else start + horizon, between("closing_age", start, _OLDEST)


def _view(show: str, result: Result, form: Form) -> _View:
    fit, effects = result.fit, result.effects
    match show:
        case "rates":
            return _View(figures.rate_charts(fit, _profile(fit, form)))
        case "duration":
            return _View([figures.duration_chart(fit, _profile(fit, form))])
        case "ratios":
            return _View(figures.ratio_charts(fit))
        case "factors":
            saved, remarks = factors.factors_of(fit, form)
            return _View([factors.listing(saved)], remarks)
        case "effects" if effects:
            chosen = next((name for name in effects.indicators if name == form.text("indicator")), None)
            return _View(figures.effect_charts(fit, effects, chosen), effects.notes)
        case "effects":
            return _View(empty=result.why_no_effects)
        case "predictions":
            start, end, closing = _span(fit, form)
            found = model.predict(fit, _profile(fit, form), start, end, closing)
            return _View(figures.prediction_listings(found, start, end), found.notes)
        case "rejected":
            return _View([rejected_listing(result.rejected)])
    return _View(figures.check_cards(fit, result.checks, result.rivals))


def _origin(result: Result) -> Message:
    specification = result.fit.specification
    return Message(
        "Fitted to the {people} people of {file} ({baseline}; deaths of the ill: {mortality}).",
        people=number_formats.exact(result.fit.n),
        file=result.file,
        baseline=BASELINES[specification.baseline],
        mortality=MORTALITIES[specification.mortality],
    )


def _ages_observed(fit: IllnessDeathFit) -> Message:
    first, last = min(x.ages[0] for x in fit.strata), max(x.ages[1] for x in fit.strata)
    return Message("The data run from {first:.0f} to {last:.0f}; nothing is known beyond.", first=first, last=last)


def _save(submission: Submission, result: Result) -> Edits:
    """Save the fit as a disease, with a risk factor for each binary covariate."""
    fit, name = result.fit, tidy_name(submission.text("name"))
    disease, (extent, *caveats) = model.as_disease(fit), model.disease_notes(fit)
    saved, remarks = factors.factors_of(fit, submission)
    scenario = submission.state.scenario
    caveats += model.mortality_notes(fit, tables_of(scenario.population), scenario.years[0])
    notes = [*disclaimers(result.file), *caveats, *fit.notes, *remarks]
    country = find_country(submission.text("country")).name if submission.text("country") else None
    origin = Message("{origin} {extent}", origin=_origin(result), extent=extent)
    provenance = Provenance(cited(submission, origin), country, notes)
    content = pack_disease(disease.model_copy(update={"name": name}), saved)
    return [("use_saved", submission.services.datasets.save("disease", name, provenance, content))]
