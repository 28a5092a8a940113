"""A disease from published rates."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from dash import html
from dash.development.base_component import Component
from pydantic import ValidationError

from app.charts.rates import calibration_charts
from app.pages.components import inputs
from app.pages.components.fields import small_print
from app.pages.components.menus import population_options
from app.pages.context import Context
from app.pages.data.parts import cited, naming
from app.pages.tool import Edits, Preview, Submission, Tool
from app.state.actions.datasets import population_id, population_keys
from app.state.names import tidy_name
from app.store.packing import Provenance, pack_disease
from app.text import number_formats, wording
from app.text.locales import _, translated
from engine import InputError, Scenario, project
from engine.messages import Message, refuse, unknown
from engine.projection.model import tables_of
from engine.scenario.parts import Population
from engine.scenario.problems import explain
from engine.sexes import PEOPLE
from engine.tables import Source, Table
from engine.tables.band_columns import KIND_NAMES, RateKind
from engine.tables.bands import read_bands
from engine.tables.data import typed_table
from engine.tables.units import PER_NAMES

if TYPE_CHECKING:
    from engine.calibration import Calibration, PublishedRates


class _DeathsGiven(NamedTuple):
    """A way of giving the mortality of the ill."""

    label: Message
    rate: RateKind
    keys: dict[str, str]


_SECTIONS = {
    "incidence": Message("Incidence"),
    "prevalence": Message("Prevalence"),
    "deaths": Message("Deaths of the ill"),
}
_DEATHS = {
    "ratio": _DeathsGiven(Message("Ratio to the healthy, by age"), "mortality_ratio", {}),
    "smr": _DeathsGiven(Message("Ratio to everybody (SMR), by age"), "mortality_ratio", {"ratio_against": "everybody"}),
    "rate": _DeathsGiven(Message("Death rate, by age"), "ill_mortality", {}),
    "duration": _DeathsGiven(
        Message("Excess death rate, by years ill"), "duration_mortality", {"mortality_curve": "duration_mortality"}
    ),
}
_EXAMPLE_SOURCE = "Blin et al. (2015), Eur J Neurol 22:464–71; Macleod et al. (2014), Mov Disord 29:1615–22"
_EXAMPLE_PREVALENCE = "55-64\t199\t293\n65-74\t618\t898\n75-84\t1910\t2524\n85+\t2504\t3760"


def _form(context: Context) -> list[Component]:
    scenario, per = context.state.scenario, translated(PER_NAMES)
    where = [
        inputs.select("population", _("Measured in"), population_options(context.services), population_id(scenario)),
        inputs.text("year", _("Year"), str(scenario.years[0])),
    ]
    among = {"healthy": _("the healthy"), "everybody": _("everybody")}
    settings = {
        "incidence": [
            inputs.select("incidence_per", _("New cases a year"), per, "1000"),
            inputs.select("incidence_among", _("Counted among"), among),
        ],
        "prevalence": [inputs.select("prevalence_per", _("Cases"), per, "100")],
        "deaths": [
            inputs.select("deaths_kind", _("Given as"), {key: _(kind.label) for key, kind in _DEATHS.items()}),
            inputs.select("deaths_per", _("Deaths a year"), per, "1000"),
        ],
    }
    ratio = number_formats.exact(1.5)
    example = {
        "population": "France",
        "year": "2010",
        "prevalence_per": "100000",
        "prevalence_typed": _EXAMPLE_PREVALENCE,
        "incidence_typed": "",
        "deaths_kind": "ratio",
        "deaths_typed": f"""{_("All ages")}\t{ratio}\t{ratio}""",
        "source": _EXAMPLE_SOURCE,
    }
    hint = _(
        "Give any two of the three. A cell may hold its 95% interval, as in 12 (10-14). "
        "For one sex, leave the other empty."
    )
    return [
        html.Div(where, className="grid"),
        small_print(hint),
        inputs.example_button(_("Try an example: Parkinson's disease in France"), example),
        *(_section(name, controls) for name, controls in settings.items()),
    ]


def _section(name: str, settings: list[Component]) -> Component:
    columns = [_("Age or years ill") if name == "deaths" else _("Age"), _("Women"), _("Men")]
    kinds = {
        "mortality_ratio": _("Template: ratio"),
        "ill_mortality": _("by age"),
        "duration_mortality": _("by years ill"),
    }
    templates = [inputs.template(*item) for item in (kinds if name == "deaths" else {name: _("Template")}).items()]
    return html.Section(
        [
            html.H2(_(_SECTIONS[name])),
            html.Div(settings, className="settings"),
            inputs.grid(f"{name}_typed", _(_SECTIONS[name]), columns, ["65-74", "", ""], file=name, keeps_marks=True),
            inputs.files(name, _("Or choose a file")),
            html.Div(templates, className="links"),
        ]
    )


def _bands(submission: Submission, name: str, rate: RateKind) -> tuple[list[dict[str, Any]], tuple[Message, ...]]:
    """Read one section's age bands, from its file or as typed. A file states its own unit, or is asked for it."""
    stated: dict[str, str] = {}
    source: Source | Table
    if files := submission.files.get(name):
        source = files[0]
    elif (typed := submission.fields.get(f"{name}_typed", "")).strip():
        bands = Message("Years since onset") if rate == "duration_mortality" else Message("Age")
        source = typed_table(_SECTIONS[name], [bands, Message("Women"), Message("Men")], typed)
        per = "1" if rate == "mortality_ratio" else submission.text(f"{name}_per") or "1000"
        stated = {"per": per, "unit": "rate"}
    else:
        return [], ()
    reading = submission.read(name, lambda answers: read_bands(source, rate, answers | stated))
    return [row._asdict() for row in reading.result], reading.notes


def _year(submission: Submission, population: Mapping[str, Any]) -> int:
    """Read the year of the figures, which must be one in which the population is known."""
    try:
        sizes = [nation.size for nation in tables_of(Population.model_validate(population)).values()]
    except ValidationError as error:
        raise explain(error).within("population") from None
    first, last = max(size.first_year for size in sizes), min(size.last_year for size in sizes)
    year = submission.number("year", _("Year"))
    if not isinstance(year, int) or not first <= year <= last:
        raise refuse(
            "year", "Enter a year from {first} to {last}, when the population is known.", first=first, last=last
        )
    return year


def _preview(submission: Submission) -> Preview:
    from engine.calibration import PublishedRates, calibrate

    if (kind := _DEATHS.get(submission.text("deaths_kind") or "ratio")) is None:
        raise unknown("deaths_kind", submission.text("deaths_kind"), _DEATHS)
    rates: dict[str, RateKind] = {"incidence": "incidence", "prevalence": "prevalence", "deaths": kind.rate}
    read = {rate: _bands(submission, name, rate) for name, rate in rates.items()}
    if sum(bool(bands) for bands, _notes in read.values()) < 2:
        empty = _(
            "Type, paste or upload two of incidence, prevalence and deaths of the ill. The third is found for you."
        )
        return Preview(_("Make a disease from published rates"), empty=empty)
    keys = {rate: bands for rate, (bands, _notes) in read.items()} | kind.keys
    if kind.rate == "ill_mortality" and not read[kind.rate][0]:
        keys |= {"mortality_curve": "added_mortality"}
    try:
        population = population_keys(submission.text("population"))
        published = PublishedRates(
            population=population,
            year=_year(submission, population),
            incidence_among=submission.text("incidence_among") or "healthy",
            **keys,
        )
        found = calibrate(published)
    except InputError as error:
        labels = {str(rate): _(_SECTIONS[name]) for name, rate in rates.items()}
        raise error.relabelled(labels | {"year": _("Year"), "population": _("Measured in")}) from None

    scenario = Scenario(format=1, years=[published.year] * 2, population=published.population, disease=found.disease)
    notes = [*found.notes, *_figures(published), *(note for _bands_read, notes in read.values() for note in notes)]
    origin = Message(
        "Calibrated to published rates for {place} in {year}.", place=wording.place_name(scenario), year=published.year
    )

    def save() -> Edits:
        name = tidy_name(submission.text("name"))
        provenance = Provenance(cited(submission, origin), published.population.home, notes)
        content = pack_disease(found.disease.model_copy(update={"name": name}))
        return [("show_saved", submission.services.datasets.save("disease", name, provenance, content))]

    return Preview(
        _headline(found, scenario),
        calibration_charts(found, kind.rate),
        warning=" ".join(map(_, found.warnings[:2])),
        notes=notes,
        source=_(origin) + " " + _("Shading shows 95% intervals."),
        terms=["calibration", "incidence", "prevalence", "interval"],
        finish=save if found.converged else None,
    )


def _figures(published: "PublishedRates") -> list[Message]:
    """Write out the figures that were entered, as notes for the provenance."""
    notes = []
    for sex in published.sexes:
        for rate, bands in published.bands(sex).items():
            per, unit = (1, Message("a ratio")) if rate == "mortality_ratio" else (1000, PER_NAMES[1000])
            figures = "; ".join(f"{x.label} = {number_formats.exact(round(per * x.value, 5))}" for x in bands)
            words = {"people": PEOPLE[sex], "measure": KIND_NAMES[rate], "unit": unit, "figures": figures}
            notes.append(Message("Given for {people}, {measure} ({unit}): {figures}.", **words))
    return notes


def _headline(found: "Calibration", scenario: Scenario) -> str:
    cases, new_cases = (
        number_formats.large(project(scenario).series(name).value[0]) for name in ("cases", "new_cases")
    )
    totals = _(
        "{place}, {year}: {cases} cases, and {new_cases} new ones in the year.",
        place=wording.place_name(scenario),
        year=scenario.years[0],
        cases=cases,
        new_cases=new_cases,
    )
    if not found.converged:
        return _("The fit failed, so this cannot be saved.")
    verdict = (
        _("These figures do not add up: see the warning.") if found.warnings else _("Smooth curves fit these figures.")
    )
    return f"{verdict}\n{totals}"


TOOL = Tool(Message("New disease"), _form, Message("Save the disease"), _preview, naming)
