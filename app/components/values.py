"""Editors for a scenario's values, in whichever form they take: number, estimate, curve, or by sex."""

from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from app.components.fields import Fields, Scale, shown
from app.figures.wording import SEXES
from app.locales import _, numbers
from engine.demography import national
from engine.scenario.values import BySex, Curve, Estimate, central


def describe(value: float | Estimate[float], scale: Scale) -> str:
    def write(number: float) -> str:
        text = numbers.exact(shown(number, scale))
        return numbers.percent(text) if scale == "percent" else text

    if not isinstance(value, Estimate):
        return write(value)
    interval = numbers.between(*map(write, value.interval))
    return _("{value} (95% interval {interval})", value=write(value.value), interval=interval)


@dataclass(frozen=True)
class ValueEditor:
    fields: Fields
    scale: Scale
    points_label: str  # what a curve runs over

    def row(self, label: str, path: str, value: Any) -> Component:
        if isinstance(value, BySex):
            rows = [self.row(_(SEXES[sex]), f"{path}.{sex}", getattr(value, sex)) for sex in national.SEXES]
            return html.Div([html.H4(label), *rows])
        if isinstance(value, Curve):
            return self._curve(label, path, value)
        field = self.fields.number(label, path, central(value), self.scale, bare=True)
        return html.Div([html.Span(label), field], className="value-row")

    def _curve(self, label: str, path: str, curve: Curve[float]) -> Component:
        points = [
            self.fields.number(f"{label}: {self.points_label} {index + 1}", f"{path}.at.{index}", at, bare=True)
            for index, at in enumerate(curve.at)
        ]
        values = [
            self.fields.number(f"{label} {index + 1}", f"{path}.values.{index}", value, self.scale, bare=True)
            for index, value in enumerate(curve.values)
        ]
        rows = [
            html.Tr([html.Th(name, scope="row"), *map(html.Td, cells)])
            for name, cells in ((self.points_label, points), (label, values))
        ]
        return html.Div(html.Table(html.Tbody(rows)), className="curve")
