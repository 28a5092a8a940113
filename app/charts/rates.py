"""A disease's rates: its curves, and fitted ones against the published figures."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from app.charts.axes import domain_of
from app.charts.chart import Chart, Table
from app.charts.demography import SEX_COLOURS
from app.charts.lines import Estimate, Point, line_plot, room_for, spread_labels
from app.charts.marks import Domain, Line
from app.charts.palette import ACCENT
from app.text import number_formats, wording
from app.text.locales import _
from app.text.units import Unit
from app.text.values import DISEASE_CURVES
from engine.messages import Message
from engine.projection.result import Series
from engine.scenario.parts import Disease
from engine.scenario.values import Curve
from engine.sexes import Sex
from engine.stats.normal import Z_95

if TYPE_CHECKING:
    from engine.calibration.incidence_trend import IncidenceDrift
    from engine.calibration.result import Calibration, FittedRate
    from engine.tables.band_columns import RateKind
    from engine.tables.incidence import IncidenceTable

_RATE = Unit("rate")
_OLDEST_SHOWN, _LONGEST_SHOWN = 100, 20  # age, and years since onset
_TALLEST_BAND = 2.5  # times the highest value
_MOST_LINES = 9
_RATES: "dict[RateKind, tuple[Message, Message, int]]" = {  # name, unit, and for how many people
    "incidence": (Message("Incidence"), Message("New cases per 1,000 a year"), 1000),
    "prevalence": (Message("Prevalence"), Message("Cases per 100 people"), 100),
    "mortality_ratio": (Message("Mortality ratio"), Message("Deaths of the ill, as a multiple"), 1),
    "ill_mortality": (Message("Death rate of the ill"), Message("Deaths per 1,000 a year"), 1000),
    "duration_mortality": (Message("Excess deaths by years ill"), Message("Deaths per 1,000 a year"), 1000),
}


def _by_sex(
    title: str, subtitle: str, x: range, series: dict[Sex, Series], is_duration: bool, dots: list[Point]
) -> Chart:
    lines = [Line(_(wording.SEXES[sex]), values, SEX_COLOURS[sex], has_band=True) for sex, values in series.items()]
    domain = domain_of(_("Years ill") if is_duration else _("Age"), x, 4)
    return banded_chart(title, subtitle, domain, lines, _RATE, dots)


def banded_chart(
    title: str, subtitle: str, x: Domain, lines: list[Line], unit: Unit, dots: Sequence[Point] = ()
) -> Chart:
    """Curves with their intervals. A band is cut where it is so tall that it would flatten the curves."""
    values = np.concatenate([*(line.series.value for line in lines), [dot.y.upper for dot in dots]])
    uppers = np.concatenate([values, *(line.series.upper for line in lines if line.series.upper is not None)])
    ceiling = min(_TALLEST_BAND * np.nanmax(np.abs(values)), np.nanmax(uppers))
    labels = spread_labels(x.points, lines) if len(lines) > 1 else []
    margin = room_for(line.name for line in lines if labels)
    plot = line_plot(x, lines, unit, labels, room=0.04, ticks=5, margin=margin, observed=dots, ceiling=ceiling)
    return Chart(title, subtitle, plot)


def calibration_charts(found: "Calibration", mortality: "RateKind") -> list[Chart]:
    rates: list[RateKind] = ["incidence", "prevalence", mortality]
    return [_fitted(name, {sex: fitted[name] for sex, fitted in found.measures.items()}) for name in rates]


def _fitted(rate: "RateKind", by_sex: "dict[Sex, FittedRate]") -> Chart:
    (name, unit, per), years = _RATES[rate], next(iter(by_sex.values())).years
    is_duration = rate == "duration_mortality"
    bands = [(sex, band) for sex, fitted in by_sex.items() for band in fitted.bands]
    last = max([_LONGEST_SHOWN if is_duration else _OLDEST_SHOWN, years[0], *(x.band.first + 2 for _sex, x in bands)])
    x = years[: last - years[0] + 1]
    series = {sex: Series(*(per * part[: len(x)] for part in (y.value, y.lower, y.upper))) for sex, y in by_sex.items()}
    dots, rows = [], []
    for sex, found in bands:
        band, lower, upper = found[:3]
        end = min(x[-1], x[-1] if band.last is None else band.last)
        middle = (band.first + (min(end, band.first + 9) if band.last is None else end)) / 2
        y = Estimate(per * band.value, per * lower, per * upper)
        dots.append(Point(Estimate(middle, band.first, end), y, SEX_COLOURS[sex]))
        rows.append([f"{_(wording.SEXES[sex])} {band.label}", _RATE(y.value), _RATE(per * found.fitted)])
    title = _("{name}: fitted to the dots", name=name) if bands else _("{name}: found from the other two", name=name)
    chart = _by_sex(title, _(unit), x, series, is_duration, dots)
    return chart._replace(own_table=lambda: Table(["", _("Published"), _("Fitted")], rows)) if bands else chart


def curve_charts(disease: Disease) -> list[Chart]:
    """Each curve that the disease has, with the band that its uncertainty implies."""
    charts = []
    for key, label in DISEASE_CURVES.items():
        curves = {sex: curve for sex, rates in disease.rates.items() if isinstance(curve := getattr(rates, key), Curve)}
        if not curves:
            continue
        is_duration, per = key == "duration_mortality", 1 if key == "mortality_ratio" else 1000
        ages = range(disease.entry_age, max(min(disease.closing_age, _OLDEST_SHOWN + 1), disease.entry_age + 1))
        x, series = range(_LONGEST_SHOWN + 1) if is_duration else ages, {}
        for sex, curve in curves.items():
            values, margin = per * curve(np.array(x, dtype=float)), np.exp(Z_95 * np.interp(x, curve.at, curve.log_sds))
            series[sex] = Series(values, values / margin, values * margin)
        subtitle = _("Shading shows 95% intervals.") + (" " + _("Per 1,000 a year.")) * (per > 1)
        charts.append(_by_sex(_(label), subtitle, x, series, is_duration, []))
    return charts[:3]


def drift_chart(table: "IncidenceTable", found: "IncidenceDrift") -> Chart:
    """Observed and fitted incidence by age band. Of many bands, it shows the oldest with cases and an even choice."""
    per, years = 1 if table.person_years is None else 1000, [round(year) for year in table.middle_years]
    with_cases = np.flatnonzero(table.rates.any(axis=1))
    rows = with_cases[:: -int(np.ceil(len(with_cases) / _MOST_LINES))].tolist()
    lines = [Line(str(table.bands[row]), Series(per * found.fitted[row]), ACCENT, width=2) for row in rows]
    dots = [
        Point(Estimate(year), Estimate(per * rate), ACCENT)
        for row in rows
        for year, rate in zip(years, table.rates[row].tolist(), strict=True)
    ]
    drift = found.drift.annual_change
    change = number_formats.percent(number_formats.signed(drift, number_formats.fixed(100 * drift, 2)))
    unit = _("New cases per 1,000 a year") if per > 1 else _("Incidence, in the table's unit")
    subtitle = unit + " · " + _("by age; dots are observed, lines are fitted")
    x = Domain(_("Year"), years, years[:: max(len(years) // 8, 1)])
    plot = line_plot(x, lines, _RATE, spread_labels(years, lines), room=0.05, ticks=5, margin=64, observed=dots)
    return Chart(_("Net drift: {change} a year", change=change), subtitle, plot)
