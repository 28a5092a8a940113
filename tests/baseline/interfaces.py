"""The documented interfaces, as lists of names. A list may grow, and may never shrink."""

import inspect
import json
import re

import engine
from engine import evidence
from tests.baseline import findings, fits, scenarios
from tests.baseline.product import VIEWER, command

_COMMANDS = ["", "serve", "worker", "project", "sweep", "report", "calibrate", "fit", "simulate", "trend", "template"]
_COMMANDS += ["backup", "restore", "demography import", *(f"evidence {tool}" for tool in findings.TOOLS)]
_TEMPLATES = ["mortality", "size", "incidence", "prevalence", "mortality_ratio", "ill_mortality", "duration_mortality"]
_TEMPLATES += ["trend", "cohort"]
_UNDOCUMENTED = ["progress"]
FRANCE = {"format": 1, "years": [2025, 2026], "population": {"country": "France"}, "disease": {"preset": "dementia"}}


def commands():
    """The flags and the environment variables in each command's help, and the columns of each template."""
    lines = {}
    for name in _COMMANDS:
        text = command(*name.split(), "--help").stdout
        flags = " ".join(re.findall(r"^  (-[-\w]+(?:(?:, | / )-[-\w]+)*)", text, re.MULTILINE))
        variables = re.findall(r"env\s+var:\s+(BURDENSCOPE_\w+)", text)
        lines[f"burdenscope {name}".strip()] = [*re.findall(r"-[-\w]+", flags), *variables]
    return lines | {f"template {x}": command("template", x).stdout.splitlines()[0].split(",") for x in _TEMPLATES}


def _signature(function):
    if hasattr(function, "model_rebuild"):
        function.model_rebuild()  # a Pydantic model has no signature until its first use
    return inspect.signature(function)


def _parameters(function):
    """Each way to pass a parameter, as in `0:scenario` and `scenario=`, and its default, as in `draws=0`."""
    names = []
    for place, item in enumerate(_signature(function).parameters.values()):
        if item.name in _UNDOCUMENTED:
            continue
        if item.kind in (item.POSITIONAL_ONLY, item.POSITIONAL_OR_KEYWORD):
            names.append(f"{place}:{item.name}")
        if item.kind in (item.POSITIONAL_OR_KEYWORD, item.KEYWORD_ONLY):
            names.append(f"{item.name}=")
        if item.default is not item.empty:
            is_plain = item.default in (None, ()) or isinstance(item.default, str | int | float)
            is_plain = is_plain or (isinstance(item.default, tuple) and isinstance(item.default[0], str | int | float))
            names.append(f"{item.name}={json.dumps(item.default) if is_plain else '...'}")
    return names


def _attributes(owner, result, names):
    present = [name for name in names if hasattr(result, name)]
    methods = [name for name in present if inspect.ismethod(getattr(result, name))]
    return {owner: present} | {f"{owner}.{name}": _parameters(getattr(result, name)) for name in methods}


def functions():
    named = {f"{module.__name__}.{x}": getattr(module, x) for module in (engine, evidence) for x in module.__all__}
    results = ("engine.InputError", "engine.Projection", "engine.evidence.Finding")  # users do not construct these
    return {name: item for name, item in named.items() if name not in results and callable(item)}


def required(function):
    parameters = _signature(function).parameters.values()
    return [x.name for x in parameters if x.default is x.empty and x.kind not in (x.VAR_POSITIONAL, x.VAR_KEYWORD)]


def python(folder):
    lines = {module.__name__: [x for x in module.__all__ if hasattr(module, x)] for module in (engine, evidence)}
    lines |= {name: _parameters(function) for name, function in functions().items()}

    scenario = engine.Scenario(**FRANCE)
    projection = engine.project(scenario)
    lines |= _attributes("a scenario", scenario, ["replace"])
    lines |= _attributes("a projection", projection, ["table", "series", "by_age", "years", "notes"])

    bands = {"prevalence": [{"sex": "female", "first": 80, "last": 89, "value": 0.04}]}
    bands |= {"mortality_ratio": [{"sex": "female", "first": 80, "value": 2}]}
    published = engine.PublishedRates(population={"country": "France"}, year=2020, **bands)
    lines |= _attributes("published rates", published, ["population"])
    lines |= _attributes("a calibration", engine.calibrate(published), ["disease", "converged", "notes", "warnings"])

    finding = evidence.two_by_two(exposed_cases=30, exposed_non_cases=70, unexposed_cases=20, unexposed_non_cases=180)
    lines |= _attributes("a finding", finding, ["sentence", "warnings", "notes", "table"])
    lines |= _attributes("a figure", finding["risk_ratio", ""], ["value", "lower", "upper", "p_value"])

    cohort = fits.simulated_cohort(folder, 300)
    model = {"baseline": "gompertz", "mortality": "markov", "knots": 7, "smoothing": None, "strata": []}
    own = {key: ["hypertension"] for key in ("covariates", "incidence", "healthy_mortality", "ill_mortality")}
    fit = engine.fit_cohort(cohort, columns={}, answers={}, **model, **own)
    methods = ["hazard_ratios", "rejected", "rates", "predict", "compare", "check", "regress", "disease", "factor"]
    lines |= _attributes("a cohort fit", fit, ["converged", "log_likelihood", "aic", "n", "notes", *methods])
    terms = {"covariates": ["hypertension"], "interactions": [], "curved": [], "curve": "cubic", "references": {}}
    times = {"since_entry": False, "start": 75, "horizon": None, "closing_age": 95, "draws": 100, "seed": 0}
    effects = fit.regress(method="linearisation", link="log", **terms, **times)

    tables = {"a projection": projection.table, "an explanation": engine.explain(projection)}
    tables |= {"a finding": finding.table, "a regression": effects, "rejected rows": fit.rejected()}
    return lines | {f"columns of {name}": list(table.columns) for name, table in tables.items()}


def _keys(name, answer):
    tables = {key: rows for key, rows in answer.items() if isinstance(rows, list) and rows}
    return {name: list(answer)} | {f"{name} {k}": list(rows[0]) for k, rows in tables.items() if type(rows[0]) is dict}


def outputs(folder):
    """The keys of what commands print as JSON, and the columns of what they print as CSV."""
    asked = ["--covariates", "hypertension", "--start", 75, "--profile", "hypertension=yes", "--horizon", 10]
    asked += ["--check", "--compare", "--regress", "linearisation", "--json"]
    answers = {
        "fit --json": command("fit", fits.simulated_cohort(folder, 300), *asked),
        "evidence --json": command("evidence", "two-by-two", "--example", "--json"),
        "trend": command("trend", fits.TABLES / "trend.csv"),
    }
    lines = {}
    for name, result in answers.items():
        lines |= _keys(name, json.loads(result.stdout))
    for flags in ([], ["--explain"]):
        text = command("project", scenarios.FILES["population-files.toml"], *flags).stdout
        lines[" ".join(["project", *flags])] = text.splitlines()[0].split(",")
    return lines


def http(server):
    """The keys of the API's answers, the metrics with their labels, and the kinds of export."""
    lines = _keys("POST /api/v1/project", server.ask("/api/v1/project", FRANCE, VIEWER).json)
    refusal = server.ask("/api/v1/project", FRANCE | {"years": "soon"})
    lines["a refusal"] = [f"status {refusal.status}", *json.loads(refusal.body)]
    asked = {"/healthz with no token": ("/healthz", None), "/metrics with no token": ("/metrics", None)}
    asked |= {"/metrics as a viewer": ("/metrics", VIEWER), "/ as a viewer": ("/", VIEWER)}
    lines["statuses"] = [f"{name}: {server.ask(path, token=token).status}" for name, (path, token) in asked.items()]
    metrics = server.ask("/metrics").body.decode()
    lines["metrics"] = re.findall(r"^# TYPE (burdenscope_\w+(?<!_created) \w+)", metrics, re.MULTILINE)
    for name, labels in re.findall(r"^(burdenscope_\w+(?<!_created))\{(.*)\}", metrics, re.MULTILINE):
        lines[f"labels of {name}"] = re.findall(r'(\w+)="', labels)
    return lines
