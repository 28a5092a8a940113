"""Actions on the form of the background trend. Each starts from the trend as it stands."""

from typing import Any

import numpy as np

from app.state.model import State
from engine import Scenario
from engine.projection.inputs import trend_multipliers
from engine.scenario.documents import Document
from engine.scenario.parts import Trend
from engine.scenario.values import Curve

_DRAWN_POINTS = 6
_STEEPEST = 0.1  # the most that a steady trend may change in a year


def draw_trend(document: Document, state: State, _argument: str, as_curve: Any) -> None:
    """Turn the steady trend into a curve that follows it, or the curve into a steady trend with the same end."""
    trend = state.scenario.trend
    if bool(as_curve) != bool(trend.multipliers):
        form = _steady(trend, trend.multipliers) if trend.multipliers else _drawn(state.scenario)
        document["trend"] = {"kind": trend.kind} | ({"end": trend.end} if trend.end else {}) | form


def _drawn(scenario: Scenario) -> Document:
    trend = scenario.trend
    first, last = (year - scenario.disease.entry_age * (trend.kind == "cohort") for year in scenario.years)
    if trend.annual_change:
        first = trend.start or min(first, trend.reference or first)
    years = np.unique(np.linspace(first, max(trend.end or last, first + 5), _DRAWN_POINTS).round())
    values = trend_multipliers(trend, years).round(2).tolist()
    return {"multipliers": {"at": years.astype(int).tolist(), "values": values}}


def _steady(trend: Trend, curve: Curve[float]) -> Document:
    """Take the roundest yearly change that reaches the curve's last value, to the whole percent."""
    last = min(curve.at[-1], trend.end or curve.at[-1])
    start = int(min(max(curve.at[0], trend.start or 0), last))
    years, reached = max(last - start, 1), float(trend_multipliers(trend, np.array([last]))[0])
    exact = min(max(reached ** (1 / years) - 1, -_STEEPEST), _STEEPEST)
    rounded = (round(exact, decimals) for decimals in (3, 4))
    change = next((x for x in rounded if abs((1 + x) ** years - reached) <= 0.005), round(exact, 5))
    return {"annual_change": change, "start": start, "reference": start} if change else {}


def trend_kind(document: Document, state: State, _argument: str, kind: Any) -> None:
    """Make the trend go by period or by cohort: calendar years become their entrants' birth years, or back."""
    if kind == state.scenario.trend.kind:
        return
    shift = state.scenario.disease.entry_age * (-1 if kind == "cohort" else 1)
    trend = document["trend"] = (document.get("trend") or {}) | {"kind": kind}
    trend |= {key: trend[key] + shift for key in ("reference", "start", "end") if trend.get(key)}
    if trend.get("multipliers"):
        trend["multipliers"]["at"] = [year + shift for year in trend["multipliers"]["at"]]
