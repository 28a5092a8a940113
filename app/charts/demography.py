"""Three views of national tables, in which a wrong unit is obvious."""

import numpy as np

from app.charts.axes import Axis, over_years, ticks_of, value_axis
from app.charts.chart import Chart, Margins, Plot, Table
from app.charts.lines import line_plot, spread_labels
from app.charts.marks import BarRows, Bars, Heatmap, Line
from app.charts.palette import ACCENT, HEAT, OPTIONS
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
    """Life expectancy, a pyramid and death rates, from whichever tables there are, as near to `year` as they go."""
    charts = [_pyramid(size, year)] if size else []
    if not mortality:
        return charts
    return [_life_expectancies(mortality, year), *charts, _lexis_surface(*next(iter(mortality.items())))]


def _nearest_year(surfaces: dict[Sex, Surface], year: int) -> int:
    return min([max([year, *(x.first_year for x in surfaces.values())]), *(x.last_year for x in surfaces.values())])


def _life_expectancies(mortality: dict[Sex, Surface], year: int) -> Chart:
    tables, year = mortality.values(), _nearest_year(mortality, year)
    years = range(min(x.first_year for x in tables), max(x.last_year for x in tables) + 1)
    lines, figures = [], []
    for sex, rates in mortality.items():
        columns = (np.array(years) - rates.first_year).clip(0, rates.last_year - rates.first_year)
        ages = sorted({rates.first_age, min(max(65, rates.first_age), rates.last_age)})
        for age in ages:
            who = _(wording.SEXES[sex])
            name = _("{who} at {age}", who=who, age=age) if age else _("{who} at birth", who=who)
            lines.append(Line(name, Series(life_expectancy(rates, age)[columns]), SEX_COLOURS[sex]))
        value = _YEARS(lines[-1].series.value[years.index(year)])
        figures.append(_("{value} for {people}", value=value, people=wording.people(sex)))
    labels = spread_labels(years, lines)
    plot = line_plot(over_years(years, 3), lines, _YEARS, labels, room=0.05, ticks=5, margin=112)
    return Chart(_("Life expectancy at {age} in {year}", age=ages[-1], year=year), ", ".join(figures), plot)


def _by_group(size: Surface, year: int, starts: range) -> Floats:
    groups = np.arange(size.first_age, size.last_age + 1) // _GROUP - starts[0] // _GROUP
    return np.bincount(groups, size.at(size.grid()[0], np.array(year))[:, 0], len(starts)).astype(float)


def _pyramid(size: dict[Sex, Surface], year: int) -> Chart:
    year, youngest = _nearest_year(size, year), min(x.first_age for x in size.values())
    starts = range(youngest // _GROUP * _GROUP, max(x.last_age for x in size.values()) + 1, _GROUP)
    people = {sex: _by_group(table, year, starts) for sex, table in size.items()}
    wings = {sex: -counts if sex == "male" else counts for sex, counts in people.items()}
    x = value_axis(np.concatenate(list(wings.values())), _COUNT, room=0.03, ticks=3)
    x = x._replace(labels=[_COUNT.tick(abs(tick)) for tick in x.ticks])
    marked = [row for row, age in enumerate(starts) if age % 10 == 0]
    y = Axis((-0.5, len(starts) - 0.5), marked, [str(starts[row]) for row in marked], "plain")
    bands = [f"{age}–{age + _GROUP - 1}" for age in starts]
    groups = [Bars(_(wording.SEXES[sex]), wings[sex], SEX_COLOURS[sex]) for sex in sorted(wings, reverse=True)]
    plot = Plot([BarRows(bands, groups, _COUNT, "pyramid", gap=0.12)], x, y, Margins(30, 24, 52), is_horizontal=True)

    def table() -> Table:
        rows = [[band, *map(_COUNT, counts)] for band, *counts in zip(bands, *people.values(), strict=True)]
        return Table([_("Age"), *(_(wording.SEXES[sex]) for sex in people)], rows)

    title = _("{number} people in {year}", number=_COUNT(sum(x.sum() for x in people.values())), year=year)
    return Chart(title, _("On 1 January, by five years of age"), plot, table)


def _cell_axis(cells: range, most_ticks: int) -> Axis:
    ticks = ticks_of(cells, most_ticks)
    return Axis((cells[0] - 0.5, cells[-1] + 0.5), ticks, list(map(str, ticks)), "plain", extent=(cells[0], cells[-1]))


def _lexis_surface(sex: Sex, rates: Surface) -> Chart:
    ages, years = range(rates.first_age, rates.last_age + 1), range(rates.first_year, rates.last_year + 1)
    classes = np.searchsorted(_CLASS_EDGES, 1000 * rates.values).tolist()
    cells = Heatmap(years, ages, classes, HEAT, [number_formats.exact(edge) for edge in _CLASS_EDGES])
    plot = Plot([cells], _cell_axis(years, 4), _cell_axis(ages, 7), Margins(32, 56))

    def table() -> Table:
        shown = ticks_of(years, 4) or [years[0]]
        values = 1000 * rates.at(rates.grid()[0], np.array(shown))
        rows = [[str(age), *map(_RATE, row)] for age, row in zip(ages, values, strict=True)]
        return Table([_("Age"), *map(str, shown)], rows)

    title = _("Death rates, {first} to {last}", first=years[0], last=years[-1])
    return Chart(title, _("Per 1,000 {people}, by age and year", people=wording.people(sex)), plot, table)
