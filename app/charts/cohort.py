"""A cohort's fit: its rates, ratios and predictions, and its checks."""

from collections.abc import Sequence
from math import floor, log10

import numpy as np

from app.charts.axes import domain_of
from app.charts.chart import Card, Chart, Listing, Table
from app.charts.forest import forest_chart
from app.charts.lines import Estimate
from app.charts.marks import Line
from app.charts.palette import ACCENT, REFERENCE
from app.charts.rates import banded_chart
from app.text import number_formats
from app.text.cohorts import BASELINES, MORTALITIES, OUTCOMES, SCALES, TRANSITIONS, covariate_name, level_name
from app.text.locales import _
from app.text.units import Unit
from engine.cohorts import model
from engine.cohorts.goodness_of_fit import Check, Rival
from engine.cohorts.model import Band, IllnessDeathFit, Prediction, Profile
from engine.cohorts.regression import Effects
from engine.cohorts.regression.effects import Effect
from engine.cohorts.regression.indicators import Indicator
from engine.projection.result import Series

_RATE = Unit("rate")
_USUAL_SPREADS = 0.3, 30  # standard deviations


def _time_name(fit: IllnessDeathFit) -> str:
    return _("Years since entry") if fit.since_entry else _("Age")


def rate_charts(fit: IllnessDeathFit, profile: Profile) -> list[Chart]:
    """Onset, deaths and their ratio, only over the ages at which the profile's stratum was observed."""
    first, last = fit.strata[model.stratum_of(fit, [profile])[0]].ages
    times = np.linspace(first, last, 41)[fit.since_entry :].round(2)
    found, x = model.rates(fit, profile, times), domain_of(_time_name(fit), times.tolist(), 5)

    def line(name: str, band: Band, colour: str = ACCENT, per: int = 100) -> Line:
        return Line(name, Series(*(per * part for part in band)), colour, has_band=True)

    unit = _("Per 100 a year") + f" · {x.name}"
    ill = _("Ill") if found.years_ill is None else _("After {years} yr", years=number_formats.exact(found.years_ill))
    deaths = [line(_("Healthy"), found.healthy_mortality, REFERENCE), line(ill, found.ill_mortality)]
    ratio = [line(ill, found.mortality_ratio, per=1)]
    return [
        banded_chart(_("Risk of onset"), unit, x, [line(_("Onset"), found.incidence)], _RATE),
        banded_chart(_("Risk of death"), unit, x, deaths, _RATE),
        banded_chart(_("Mortality ratio"), _("Deaths of the ill, as a multiple"), x, ratio, _RATE),
    ]


def duration_chart(fit: IllnessDeathFit, profile: Profile) -> Chart:
    found = model.rates(fit, profile, [fit.strata[0].ages[1]])
    assert found.durations is not None
    assert found.duration_mortality is not None
    line = Line(_("Ill"), Series(*(100 * part for part in found.duration_mortality)), ACCENT, has_band=True)
    title = _("Excess deaths by years ill") if fit.specification.mortality == "S2" else _("Death rate of the ill")
    x = domain_of(_("Years ill"), found.durations.round(2).tolist(), 5)
    return banded_chart(title, _("Per 100 a year") + f" · {x.name}", x, [line], _RATE)


def _step(fit: IllnessDeathFit, name: str | None) -> float:
    """The step in a covariate that its effect is given for: one unit, or a power of ten where its spread is unusual."""
    spread = fit.spreads.get(name or "", 1) or 1
    return 1 if _USUAL_SPREADS[0] <= spread <= _USUAL_SPREADS[1] else 10.0 ** floor(log10(spread))


def _term(fit: IllnessDeathFit, name: str, level: str | None) -> str:
    if level is not None:
        return f"{name}: {level_name(fit, name, level)}"
    is_binary = any(x.name == name and x.zero_or_one for x in fit.variables)
    return f"{name}: 1" if is_binary else f"{covariate_name(name)} +{number_formats.exact(_step(fit, name))}"


def ratio_charts(fit: IllnessDeathFit) -> list[Chart]:
    charts, ratios = [], fit.hazard_ratios()
    names = [_term(fit, x.name, level) for x in fit.variables for level in x.levels[1:] or [None]]
    for transition, title in TRANSITIONS.items():
        rows = {}
        for x in (x for x in ratios if x.transition == transition):
            stratum = ", ".join(level_name(fit, *pair) for pair in x.levels.items())
            name = names[fit.terms.index(x.term)] + f" ({stratum})" * bool(x.levels)
            rows[name] = Estimate(*np.power(x[3:], _step(fit, x.term)).tolist())
        charts += [forest_chart(_(title), _("Hazard ratios"), rows, Unit("rate"), is_of_ratios=True)] if rows else []
    return charts


def _ends(first: float, last: float) -> dict[str, str]:
    return {"first": number_formats.exact(first), "last": number_formats.exact(round(last, 1))}


def prediction_listings(found: Prediction, start: float, end: float | None) -> list[Listing]:
    def listing(title: str, names: list[str]) -> Listing:
        rows = []
        for name in names:
            label, unit = _(OUTCOMES[name].label), Unit(OUTCOMES[name].kind)
            rows.append([label, unit(found[name].value), unit.interval(*found[name][1:])])
        subtitle = _("For someone healthy at the start, unless it says otherwise")
        return Listing(title, subtitle, Table(["", _("Value"), _("95% interval")], rows))

    lifelong = [name for name in found if OUTCOMES[name].is_lifelong]
    listings = [listing(_("For life, from {first} to {last}", **_ends(start, found.closing_age)), lifelong)]
    if end is not None:
        others = [name for name in found if name not in lifelong]
        listings.append(listing(_("From {first} to {last}", **_ends(start, end)), others))
    return listings


def check_cards(fit: IllnessDeathFit, checks: dict[str, Check], rivals: Sequence[Rival]) -> list[Card]:
    """Fitted against observed curves, then rival models. Aalen-Johansen, where it applies, replaces Nelson-Aalen."""
    kinds = {
        "survival": (_("Survival"), "Kaplan-Meier", Unit("share")),
        "ever_ill": (_("Share who have fallen ill"), "Aalen-Johansen", Unit("share")),
        "hazard": (_("Cumulative hazard of death"), "Nelson-Aalen", _RATE),
    }
    cards: list[Card] = []
    for name in [name for name in kinds if name in checks][:2]:
        (title, method, unit), (times, fitted, *seen) = kinds[name], checks[name]
        lines = [
            Line(_("Observed"), Series(*(np.array(part) for part in seen if part)), REFERENCE, has_band=True),
            Line(_("Fitted"), Series(np.array(fitted)), ACCENT),
        ]
        x = domain_of(_time_name(fit), times, 5)
        cards.append(banded_chart(title, f"{method} · {x.name}", x, lines, unit))
    return [*cards, _rivals(rivals)]


def _rivals(rivals: Sequence[Rival]) -> Listing:
    rows = []
    for index, rival in enumerate(rivals):
        name = f"{_(BASELINES[rival.baseline])}\n{_(MORTALITIES[rival.mortality])}"
        if rival.aic is None or rival.log_likelihood is None:
            rows.append([name, "► " * (index == 0) + _("failed")])
        else:
            detail = _("log-likelihood {value}", value=number_formats.fixed(rival.log_likelihood, 1))
            rows.append([name, f"{'► ' * (index == 0)}{number_formats.fixed(rival.aic, 1)}\n{detail}"])
    return Listing(_("Models compared"), _("Lower is better. ► is in use."), Table(["", "AIC"], rows, "outcomes"))


def _span(effects: Effects) -> str:
    asked = effects.regression
    if not asked.start and asked.horizon:
        return _("Over {years} from entry", years=number_formats.years(number_formats.exact(asked.horizon)))
    last = (asked.start or 0) + asked.horizon if asked.horizon else asked.closing_age or 0
    return _("From {first} to {last}", **_ends(round(asked.start or 0, 1), last))


def _effect_row(fit: IllnessDeathFit, effect: Effect, is_difference: bool) -> tuple[str, Estimate]:
    pairs = [(effect.covariate, effect.level), (effect.other_covariate, effect.other_level)]
    name = " × ".join(_term(fit, name, level) for name, level in pairs if name)
    step = _step(fit, effect.covariate) * _step(fit, effect.other_covariate)
    return name, Estimate(*(x * step if is_difference else x**step for x in (effect.value, effect.lower, effect.upper)))


def effect_charts(fit: IllnessDeathFit, effects: Effects, chosen: Indicator | None) -> list[Chart]:
    """A forest plot for each of three indicators; or for the `chosen` one, its forest plot and its curves."""
    charts = []
    for name in [chosen] if chosen else [name for name in effects.indicators if name != "years_with_disease"]:
        found, title = effects.indicators[name], _(OUTCOMES[name].label)
        level = Unit("share" if found.unit == "probability" else "years")
        unit = level.change() if found.scale == "difference" else None
        if found.rows:
            rows = dict(_effect_row(fit, x, found.scale == "difference") for x in found.rows)
            base = level(found.intercept.value)
            base = number_formats.years(base) if found.unit == "years" else base
            against = _("{kind} against {value}", kind=_(SCALES[found.scale]), value=base)
            subtitle = f"{_span(effects)} · {against}"
            charts.append(forest_chart(title, subtitle, rows, unit or Unit("rate"), is_of_ratios=unit is None))
        for curve in found.curves if chosen or not found.rows else ():
            series = Series(*map(np.array, (curve.value, curve.lower, curve.upper)))
            line = Line(_("Effect"), series, ACCENT, has_band=True)
            reference = number_formats.significant(float(effects.references[curve.covariate]))
            by = covariate_name(curve.covariate)
            subtitle = _span(effects) + " · " + _("By {name}, against {reference}", name=by, reference=reference)
            charts.append(banded_chart(title, subtitle, domain_of(by, curve.at, 5), [line], unit or _RATE))
    return charts[:3]
