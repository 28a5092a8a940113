"""Actions that change the form of an assumption: by sex, as a curve, with an interval, another model."""

from itertools import combinations, product
from typing import Any

import numpy as np

from app.state.document import plain, read, write
from app.state.model import NO_COSTS, State
from engine.analysis.model_variants import VARIANTS, as_variant, variant_of
from engine.messages import unknown
from engine.projection.inputs import trend_multipliers
from engine.scenario.documents import Document
from engine.scenario.parts import Disease
from engine.scenario.values import BySex, Curve, central
from engine.sexes import SEXES

_DRAWN_POINTS = 6


def typical(value: Any) -> float:
    """One number for a value in any form."""
    if isinstance(value, BySex):
        return round((typical(value.female) + typical(value.male)) / 2, 6)
    return round(float(np.mean(value.values)), 6) if isinstance(value, Curve) else central(value)


def reshape(document: Document, state: State, path: str, form: Any) -> None:
    value, scenario = read(state.scenario, path), state.scenario
    number, entering = typical(value), scenario.years[0] - scenario.disease.entry_age
    margin = 0.2 * (min(number, 1 - number) if "prevalence" in path else number)
    forms = {
        "number": number,
        "estimate": {"value": number, "interval": [round(number - margin, 6), round(number + margin, 6)]},
        "sexes": dict.fromkeys(SEXES, plain(value)),
        "curve": {"at": [entering - 30, entering, entering + 30], "values": [number] * 3},
    }
    write(document, path, forms[form], scenario)


def add_point(document: Document, state: State, path: str, _value: Any) -> None:
    """Add a point in a curve's widest gap. It lies on the curve, so nothing changes until it is edited."""
    curve = read(state.scenario, path)
    gaps = np.diff(curve.at)
    point = curve.at[gaps.argmax()] + gaps.max() / 2 if len(gaps) else curve.at[0] + 10
    write(document, path, plain(curve.through(sorted([*curve.at, float(point)]))), state.scenario)


def drop_point(document: Document, state: State, path: str, _value: Any) -> None:
    curve = read(state.scenario, path)
    write(document, path, plain(curve.through(curve.at[:-1])), state.scenario)


def set_overlap(document: Document, state: State, _argument: str, is_set: Any) -> None:
    """Switch joint prevalences on or off. They start from those that independent factors would have."""
    factors, joint = state.scenario.factors, state.scenario.joint_prevalence
    if not is_set:
        del document["joint_prevalence"]
        for index, factor in enumerate(factors):
            if factor.prevalence is None:
                share = sum(typical(row.share) for row in joint if factor.name in row.factors)
                write(document, f"factors.{index}.prevalence", min(share, 1))
        return

    def share_with(exposed: tuple[str, ...]) -> Any:
        shares = dict.fromkeys(SEXES, 1.0)
        for factor, sex in product(factors, SEXES):
            prevalence = typical(factor.prevalence_in(sex))
            shares[sex] = round(shares[sex] * (prevalence if factor.name in exposed else 1 - prevalence), 12)
        return shares["female"] if shares["female"] == shares["male"] else shares

    groups = [group for size in range(len(factors)) for group in combinations(state.scenario.factor_names, size + 1)]
    document["joint_prevalence"] = [{"factors": list(group), "share": share_with(group)} for group in groups]


def choose_variant(document: Document, state: State, _argument: str, variant: Any) -> None:
    """Change the model for deaths of the ill. Going back to the preset's own restores its curves."""
    if variant not in VARIANTS:
        raise unknown("", variant, VARIANTS)
    preset = state.scenario.disease.preset
    restores = preset and variant_of(Disease.model_validate({"preset": preset})) == variant
    for sex, rates in as_variant(state.scenario, variant).disease.rates.items():
        for key in ("mortality_ratio", "added_mortality", "duration_mortality"):
            write(document, f"disease.{sex}.{key}", None if restores else plain(getattr(rates, key)))
        if not document["disease"][sex]:
            del document["disease"][sex]


def draw_trend(document: Document, state: State, _argument: str, as_curve: Any) -> None:
    """Turn the steady trend into a curve that starts from it, or the curve into no trend."""
    scenario = state.scenario
    trend, (first, last) = scenario.trend, scenario.years
    document["trend"] = {"kind": trend.kind}
    if as_curve:
        years = np.unique(np.linspace(first, max(last, first + 5), _DRAWN_POINTS).round())
        years -= scenario.disease.entry_age * (trend.kind == "cohort")
        values = trend_multipliers(trend, years).round(2).tolist()
        document["trend"]["multipliers"] = {"at": years.astype(int).tolist(), "values": values}


def trend_kind(document: Document, state: State, _argument: str, kind: Any) -> None:
    """Make the trend go by period or by cohort: calendar years become their entrants' birth years, or back."""
    if kind == state.scenario.trend.kind:
        return
    shift = state.scenario.disease.entry_age * (-1 if kind == "cohort" else 1)
    trend = document["trend"] = (document.get("trend") or {}) | {"kind": kind}
    trend |= {key: trend[key] + shift for key in ("reference", "start", "end") if trend.get(key)}
    if trend.get("multipliers"):
        trend["multipliers"]["at"] = [year + shift for year in trend["multipliers"]["at"]]


def choose_costs(document: Document, _state: State, _argument: str, preset: Any) -> None:
    document["economics"] = {"preset": preset} if preset != "own" else dict(NO_COSTS)
