"""Importing national tables as a population."""

from dash import html
from dash.development.base_component import Component

from app.charts.demography import demography_charts
from app.pages.components import inputs
from app.pages.components.fields import small_print
from app.pages.components.menus import population_options
from app.pages.context import Context
from app.pages.data.parts import cited, naming
from app.pages.tool import Edits, Preview, Submission, Tool
from app.store.packing import Provenance, pack_population
from app.text.datasets import coverage
from app.text.locales import _
from engine import InputError
from engine.demography.smoothing.prepare import Prepared
from engine.messages import Message, is_warning, quote, refuse
from engine.scenario.population_import import Recipe, assemble, recipe_of
from engine.tables.labels import FIRST_YEAR, LAST_YEAR
from engine.tables.national import read_national

_NUMBERS = {
    "mortality_ratio": Message("Multiply death rates by"),
    "until": Message("Carry on to the year"),
    "fit_from": Message("Fit from the year"),
    "observed_until": Message("Ignore deaths after"),
}
_YEARS = ("until", "fit_from", "observed_until")


def _form(context: Context) -> list[Component]:
    def number(name: str, placeholder: str) -> Component:
        return inputs.text(name, _(_NUMBERS[name]), placeholder=placeholder)

    models = {"lee-carter": "Lee-Carter", "age-period-cohort": _("Age-period-cohort")}
    templates = [
        inputs.template("mortality", _("Template: death rates")),
        inputs.template("size", _("Template: population")),
    ]
    methods = [
        inputs.select(
            "smooth", _("Smooth death rates"), {"none": _("No"), "gompertz-makeham": "Gompertz-Makeham"} | models
        ),
        inputs.select("extend", _("Extend death rates"), {"none": _("No")} | models),
        number("until", _("As published")),
        number("fit_from", _("The first")),
        number("observed_until", _("The last")),
    ]
    carrying = _("Past its last year, the population is carried on by the survival of each generation.")
    return [
        inputs.files("tables", _("Choose or drop files"), several=True),
        html.Div(templates, className="links"),
        inputs.select(
            "belongs_to",
            _("Country, or the region's country"),
            {"": _("Not stated")} | population_options(context.services),
        ),
        small_print(_("Its figures stand in for a table that the files lack. It may be one that you saved.")),
        number("mortality_ratio", _("1, or for a region such as {example}", example=1.1)),
        html.Details(
            [html.Summary(_("Smooth and extend")), html.Div(methods, className="grid"), small_print(carrying)]
        ),
    ]


def _recipe(submission: Submission) -> Recipe:
    keys = {name: submission.number(name, _(label)) for name, label in _NUMBERS.items()}
    for name in _YEARS:
        if (year := keys[name]) is not None and not (isinstance(year, int) and FIRST_YEAR <= year <= LAST_YEAR):
            found = quote(submission.text(name))
            raise refuse(name, "Found {found}. Enter a calendar year, such as 2030.", found=found)
    chosen = {name: submission.text(name) or None for name in ("belongs_to", "smooth", "extend")}
    return recipe_of({name: value for name, value in (keys | chosen).items() if value is not None})


def _preview(submission: Submission) -> Preview:
    if not (sources := submission.files.get("tables")):
        empty = _(
            "Choose the death rates and the population of a country or a region, as published: Insee workbooks, "
            "Human Mortality Database or UN tables, or your own, in CSV or Excel."
        )
        return Preview(_("Project with your own population"), empty=empty)
    reading = submission.read("tables", lambda answers: read_national(sources, answers))
    try:
        recipe = _recipe(submission)
        prepared = assemble(reading.result, recipe)
    except InputError as error:
        raise error.relabelled(
            {name: _(label) for name, label in _NUMBERS.items()} | {"smooth": "", "extend": ""}
        ) from None
    notes = [*prepared.notes, *reading.notes]
    origin = Message("Read from: {files}.", files=", ".join(source.name for source in sources))

    def save() -> Edits:
        provenance = Provenance(cited(submission, origin), recipe.country, notes)
        content = pack_population(prepared.demography)
        id = submission.services.datasets.save("population", submission.text("name"), provenance, content)
        return [("show_saved", id)]

    return Preview(
        coverage(prepared.mortality, prepared.size) + "\n" + _("Check these figures: a wrong unit shows here."),
        demography_charts(prepared.mortality, prepared.size, submission.state.scenario.years[0]),
        warning=" ".join(
            [*map(_, filter(is_warning, notes)), _shortfall(prepared, submission.state.scenario.years[1])]
        ).strip(),
        notes=notes,
        source=_(origin),
        terms=["population", "life_expectancy"],
        finish=save if prepared.demography else None,
    )


def _shortfall(prepared: Prepared, wanted: int) -> str:
    if not prepared.demography:
        part = Message("population") if prepared.mortality else Message("death rates")
        return _("The files hold no {part}. Add a file, or choose the country.", part=part)
    nation = next(iter(prepared.demography.values()))
    if nation.size.last_year < wanted:
        return _(
            "The population stops in {year}, and so will projections. See “Smooth and extend”.",
            year=nation.size.last_year,
        )
    if nation.mortality.last_year < wanted:
        return _(
            "Death rates stop in {year}, and will be held at that level. See “Smooth and extend”.",
            year=nation.mortality.last_year,
        )
    return ""


TOOL = Tool(Message("New population"), _form, Message("Save the population"), _preview, naming)
