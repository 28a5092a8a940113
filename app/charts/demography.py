"""Three views of national tables, in which a wrong unit is obvious."""

import numpy as np

from app.charts.chart import Chart, Json, Table, figure, listed, value_axis
from app.charts.lines import line_chart, spread_labels, ticks_of, year_axis
from app.charts.palette import ACCENT, HEAT, OPTIONS
from app.charts.plots import Line
from app.text import number_formats, wording
from app.text.locales import _
from app.text.units import Unit
from engine.arrays import Floats
from engine.demography.period_tables import life_expectancy
from engine.projection.result import Series
from engine.sexes import Sex
from engine.tables.surface import Surface

SEX_COLOURS: dict[Sex, str] = {"female": ACCENT, "male": OPTIONS[1]}
_COUNT, _YEARS, _RATE = Unit("count"), Unit("years"), Unit("rate")
_GROUP = 5  # years of age in a bar of the pyramid
_CLASS_EDGES = (0.3, 1, 3, 10, 30, 100, 300)  # deaths per 1,000


def demography_charts(mortality: dict[Sex, Surface], size: dict[Sex, Surface], year: int) -> list[Chart]:
    """Of whichever tables there are, as near to `year` as they go."""
    charts = [_pyramid(size, year)] if size else []
    return (
        [_life_expectancies(mortality, year), *charts, _surface(*next(iter(mortality.items())))]
        if mortality
        else charts
    )


def nearest_year(surfaces: dict[Sex, Surface], year: int) -> int:
    return min([max([year, *(x.first_year for x in surfaces.values())]), *(x.last_year for x in surfaces.values())])


def _life_expectancies(mortality: dict[Sex, Surface], year: int) -> Chart:
    tables, year = mortality.values(), nearest_year(mortality, year)
    years = range(min(x.first_year for x in tables), max(x.last_year for x in tables) + 1)
    lines, figures = [], []
    for sex, rates in mortality.items():
        columns = (np.array(years) - rates.first_year).clip(0, rates.last_year - rates.first_year)
        ages = sorted({rates.first_age, min(max(65, rates.first_age), rates.last_age)})
        for age in ages:
            who = _(wording.SEXES[sex])
            name = _("{who} at {age}", who=who, age=age) if age else _("{who} at birth", who=who)
            lines.append(Line(name, Series(life_expectancy(rates, age)[columns]), SEX_COLOURS[sex]))
        figures.append(
            _(
                "{value} for {people}",
                value=_YEARS(lines[-1].series.value[years.index(year)]),
                people=wording.people(sex),
            )
        )
    title = _("Life expectancy at {age} in {year}", age=ages[-1], year=year)
    x, labels = year_axis(years, 3), spread_labels(years, lines, 0.06)
    subtitle = ", ".join(figures)
    return line_chart(title, subtitle, x, lines, _YEARS, labels, room=0.05, ticks=5, label_room=112)


def _by_group(size: Surface, year: int, starts: range) -> Floats:
    groups = np.arange(size.first_age, size.last_age + 1) // _GROUP - starts[0] // _GROUP
    return np.bincount(groups, size.at(size.grid()[0], np.array(year))[:, 0], len(starts)).astype(float)


def _pyramid(size: dict[Sex, Surface], year: int) -> Chart:
    year, youngest = nearest_year(size, year), min(x.first_age for x in size.values())
    starts = range(youngest // _GROUP * _GROUP, max(x.last_age for x in size.values()) + 1, _GROUP)
    people = {sex: _by_group(table, year, starts) for sex, table in size.items()}
    wings = {sex: -counts if sex == "male" else counts for sex, counts in people.items()}
    x_axis, extent = value_axis(np.concatenate(list(wings.values())), _COUNT, from_zero=True, room=0.03, ticks=3)
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": _(wording.SEXES[sex]),
            "x": listed(wings[sex]),
            "y": list(range(len(starts))),
            "marker": {"color": SEX_COLOURS[sex]},
            "textposition": "none",
            "hoverinfo": "skip",
        }
        for sex in sorted(wings, reverse=True)
    ]
    marked = [row for row, age in enumerate(starts) if age % 10 == 0]
    drawn = figure(
        bars,
        "xaxis",
        extent,
        xaxis=x_axis | {"ticktext": [_COUNT.tick(abs(x)) for x in x_axis["tickvals"]], "tickangle": 0},
        yaxis=_plain_axis([-0.5, len(starts) - 0.5], marked, [starts[row] for row in marked]),
        barmode="overlay",
        bargap=0.12,
        showlegend=True,
        legend={
            "orientation": "h",
            "x": 0.5,
            "xanchor": "center",
            "y": 0,
            "yref": "container",
            "itemclick": False,
            "itemdoubleclick": False,
        },
        margin={"l": 30, "r": 24, "t": 8, "b": 52},
    )

    def table() -> Table:
        rows = [
            [f"{age}–{age + _GROUP - 1}", *(_COUNT(x[row]) for x in people.values())] for row, age in enumerate(starts)
        ]
        return Table([_("Age"), *(_(wording.SEXES[sex]) for sex in people)], rows)

    title = _("{number} people in {year}", number=_COUNT(sum(x.sum() for x in people.values())), year=year)
    return Chart(title, _("On 1 January, by five years of age"), drawn, table)


def _plain_axis(span: list[float], ticks: list[int], texts: list[int]) -> Json:
    settings = {"showgrid": False, "zeroline": False, "fixedrange": True, "tickangle": 0, "ticklabelstandoff": 4}
    return {"range": span, "tickvals": ticks, "ticktext": list(map(str, texts))} | settings


def _surface(sex: Sex, rates: Surface) -> Chart:
    ages, years = range(rates.first_age, rates.last_age + 1), range(rates.first_year, rates.last_year + 1)
    count = len(HEAT)
    trace = {
        "type": "heatmap",
        "x": list(years),
        "y": list(ages),
        "z": np.searchsorted(_CLASS_EDGES, 1000 * rates.values).tolist(),
        "zmin": -0.5,
        "zmax": count - 0.5,
        "colorscale": [[(index + end) / count, colour] for index, colour in enumerate(HEAT) for end in (0, 1)],
        "colorbar": {
            "tickvals": [index + 0.5 for index in range(count - 1)],
            "ticktext": [number_formats.exact(edge) for edge in _CLASS_EDGES],
            "thickness": 10,
            "outlinewidth": 0,
            "xpad": 4,
        },
        "hoverinfo": "skip",
    }
    x_ticks, y_ticks = ticks_of(years, 4), ticks_of(ages, 7)
    drawn = figure(
        [trace],
        "yaxis",
        [ages[0], ages[-1]],
        xaxis=_plain_axis([years[0] - 0.5, years[-1] + 0.5], x_ticks, x_ticks),
        yaxis=_plain_axis([ages[0] - 0.5, ages[-1] + 0.5], y_ticks, y_ticks),
        margin={"l": 32, "r": 56, "t": 8, "b": 26},
    )

    def table() -> Table:
        shown = ticks_of(years, 4) or [years[0]]
        values = 1000 * rates.at(rates.grid()[0], np.array(shown))
        return Table(
            [_("Age"), *map(str, shown)], [[str(age), *map(_RATE, row)] for age, row in zip(ages, values, strict=True)]
        )

    title = _("Death rates, {first} to {last}", first=years[0], last=years[-1])
    return Chart(title, _("Per 1,000 {people}, by age and year", people=wording.people(sex)), drawn, table)
