"""The form, and what is shown of a file before it is fitted."""

from dataclasses import replace
from itertools import combinations

from dash import html
from dash.development.base_component import Component

from app.charts.chart import Listing, Table
from app.pages import references
from app.pages.components import inputs
from app.pages.components.fields import small_print
from app.pages.components.inputs import Spec, select_spec
from app.pages.components.menus import country_options
from app.pages.context import Context
from app.pages.data import parts
from app.pages.data.cohort import choices
from app.pages.tool import Preview, Submission
from app.text import number_formats
from app.text.cohorts import BASELINES, MORTALITIES, TRANSITIONS
from app.text.locales import _, explained, translated
from engine import InputError
from engine.messages import Message, is_warning
from engine.scenario.parts import TRANSITIONS as TRANSITION_KEYS
from engine.tables.people import ROLES, Description, Rejected, describe, role_named

NO_RESULTS: dict[str, list[Spec]] = {"views": [], "profile": []}
EXAMPLE = "simulated-cohort.csv"


def controls(_context: Context) -> list[Component]:
    example = {
        "use.hypertension": "012",
        "use.body-mass index": "012",
        "name": _("a simulated disease"),
        "source": _("Simulated data"),
    }
    model = [
        inputs.select("baseline", _("Shape by age"), translated(BASELINES)),
        inputs.select("mortality", _("Deaths of the ill"), translated(MORTALITIES)),
    ]
    splines = [inputs.text("knots", _(choices.NUMBERS["knots"]), placeholder="7")] + [
        inputs.text(f"smoothing.{key}", f"{_('Smoothing')} · {_(TRANSITIONS[key])}", placeholder=_("Automatic"))
        for key in TRANSITION_KEYS
    ]
    return [
        inputs.files("cohort", _("Choose or drop a cohort")),
        inputs.example_button(
            _("Try an example: a simulated cohort"), example, file=f"_data/{EXAMPLE}", field="cohort"
        ),
        html.Div(inputs.template("cohort", _("Template")), className="links"),
        small_print(_("Its rows are never stored. Only what is fitted can be saved.")),
        html.Details([html.Summary(_("What the columns hold")), inputs.holder("columns")], id="columns"),
        html.Section([html.H2(_("Covariates")), inputs.holder("covariates")]),
        html.Section([html.H2(_("Reference levels")), inputs.holder(references.HOLDER)]),
        html.Section(
            [
                html.H2(_("Model")),
                html.Div(model, className="grid"),
                html.Div(splines, className="grid splines"),
                inputs.select(
                    "rivals", _("Other models"), {"yes": _("Fit them too, to compare"), "no": _("Skip them")}
                ),
            ]
        ),
        html.Details([html.Summary(_("Effects in years and points of risk")), *_regression()]),
    ]


def _regression() -> list[Component]:
    methods = {
        "linearisation": _("Linearisation"),
        "pseudo-values": _("Pseudo-values, fast"),
        "exact-pseudo-values": _("Pseudo-values, exact"),
        "none": _("None"),
    }
    links = {
        "identity": _("Differences"),
        "log": _("Ratios"),
        "logit": _("Odds ratios"),
        "cloglog": _("Complementary log-log"),
    }
    fields = [
        inputs.select("method", _("Method"), methods),
        inputs.select("scale", _("Given as"), links),
        *(
            inputs.text(x, _(choices.NUMBERS[x]), placeholder=_("Automatic"))
            for x in ("start", "horizon", "closing_age")
        ),
        inputs.select("curve", _("Curved effects"), {"cubic": _("Cubic"), "spline": _("Splines")}),
    ]
    hint = _("Pseudo-values go by years since entry, with the age at entry as a covariate.")
    return [html.Div(fields, className="grid"), inputs.holder("shapes"), small_print(hint)]


def naming() -> list[Component]:
    name, source = parts.naming()
    country = select_spec("country", _("Measured in"), {"": _("Not stated")} | country_options())
    return [html.Div([name, inputs.placed(country | {"isQuiet": True})], className="grid"), source]


def preview(submission: Submission) -> Preview:
    if not (sources := submission.files.get("cohort")):
        empty = _(
            "Choose a file with a row for each person, or for each visit: when they entered, were last seen healthy, "
            "were diagnosed, and died or were last heard of. Ages or dates will do."
        )
        return Preview(_("Fit the model to your own cohort"), empty=empty, fields=NO_RESULTS)
    columns = choices.columns_of(submission)
    description = submission.read("cohort", lambda answers: describe(sources[0], answers, columns)).result
    fields = _fields(description, submission)
    defaults = {spec["name"]: spec["value"] for specs in fields.values() for spec in specs}
    chosen = replace(submission, fields=defaults | dict(submission.fields))
    try:
        specification = choices.specification_in(chosen)
        choices.regression_in(chosen, specification)
        reading = choices.read(chosen, specification)
    except InputError as error:
        empty = _("See “What the columns hold”, on the left.")
        return Preview(_("This cannot be used yet"), empty=empty, warning=explained(error), fields=fields)
    cohort, rejected = reading.result.cohort, reading.result.rejected
    counts = {"people": len(cohort), "onsets": int(cohort.diagnosed.sum()), "deaths": int(cohort.died.sum())}
    return Preview(
        totals(**counts, rejected=len(rejected)) + "\n" + _("Choose the covariates, then Fit."),
        [rejected_listing(lines_by_reason(rejected))] if rejected else [],
        empty="" if rejected else _("Every row can be used."),
        warning=" ".join(map(_, [*disclaimers(sources[0].name), *filter(is_warning, reading.notes)][:2])),
        notes=reading.notes,
        source=_("Read from: {files}.", files=sources[0].name),
        fields=fields | {references.HOLDER: references.menus(reading.result.references, submission)},
        can_run=not submission.questions,
    )


def _fields(description: Description, submission: Submission) -> dict[str, list[Spec]]:
    headers = {"": _("None")} | {name: name for name in description.headers}
    coded = (name for name, x in description.variables.items() if x.kind == "binary" and role_named(name) == "sex")
    guessed = {"sex": next(coded, ""), **description.columns}  # the reader then asks which code is female
    recognised = {**guessed, **choices.columns_of(submission)}
    usable = {name: x for name, x in description.variables.items() if x.kind != "other"}
    uses = translated(choices.USES)
    in_use = [name for name in usable if submission.text(f"use.{name}") or name == recognised.get("sex")]
    pairs = {choices.PAIRED.join(pair): " × ".join(pair) for pair in combinations(in_use, 2)}
    shapes = {"": _("Straight"), "curved": _("Curved")}
    return NO_RESULTS | {
        "columns": [
            select_spec(f"column.{role}", _(use.label), headers, guessed.get(role, "")) for role, use in ROLES.items()
        ],
        "covariates": [
            select_spec("sex_use", name, uses, "stratum")
            if name == recognised.get("sex")
            else select_spec(f"use.{name}", name, uses)
            for name in usable
        ],
        "shapes": [
            select_spec(f"shape.{name}", name, shapes)
            for name, x in usable.items()
            if x.kind == "numeric" and name in in_use
        ]
        + [select_spec("interaction", _("Interaction"), {"": _("None")} | pairs)] * bool(pairs),
    }


def disclaimers(file: str) -> list[Message]:
    warning = Message(
        "{warning}: these people, and the effects in them, are made up.", warning=Message("Simulated data")
    )
    return [warning] * (file == EXAMPLE)


def totals(people: int, onsets: int, deaths: int, rejected: int) -> str:
    counts = {"people": people, "onsets": onsets, "deaths": deaths}
    text = _(
        "People: {people}. Diagnosed: {onsets}. Died: {deaths}.",
        **{k: number_formats.exact(x) for k, x in counts.items()},
    )
    return text + (" " + _("Rows rejected: {count}.", count=number_formats.exact(rejected))) * bool(rejected)


def lines_by_reason(rejected: Rejected) -> dict[str, list[int]]:
    return {_(reason): [row.line for row in rejected.rows if row.reason == reason] for reason in rejected.counts}


def rejected_listing(lines: dict[str, list[int]]) -> Listing:
    rows = [
        [f"{reason}\n{number_formats.exact(len(found))}", ", ".join(map(str, found))] for reason, found in lines.items()
    ]
    subtitle = _("They are left out of the fit. Correct the file to bring them in.")
    return Listing(_("Rejected rows"), subtitle, Table([_("Reason"), _("Lines of the file")], rows, "words"))
