"""The commands `burdenscope fit` and `burdenscope simulate`, for the illness-death model of a cohort."""

import json
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from app.cli.common import comma_separated, reporting, say, write_file
from app.cli.questions import REFERENCE, ReferenceLevels, naming_options, pairs, say_how_to_choose
from app.text.user_text import printable

if TYPE_CHECKING:
    import pandas as pd

    from engine.cohorts.study import CohortFit
    from engine.scenario.parts import Factor

Pairs = list[str] | None
Names = list[str] | None


def fit(
    cohort: Annotated[Path, typer.Argument(help="One row for each person, or for each visit.")],
    model: Annotated[str, typer.Option(help="The baseline: weibull, gompertz or spline.")] = "weibull",
    mortality: Annotated[str, typer.Option(help="How the ill die: markov, S1 or S2.")] = "markov",
    covariates: Annotated[Names, typer.Option(help="Columns for all three transitions, as in a,b.")] = None,
    incidence: Annotated[Names, typer.Option(help="Other covariates for onset.")] = None,
    healthy_mortality: Annotated[Names, typer.Option(help="Other covariates for deaths of the healthy.")] = None,
    ill_mortality: Annotated[Names, typer.Option(help="Other covariates for deaths of the ill.")] = None,
    strata: Annotated[Names, typer.Option(help="Columns whose groups are fitted apart.")] = None,
    knots: Annotated[int, typer.Option(help="Of a spline, both ends included.")] = 7,
    smoothing: Annotated[
        str | None, typer.Option(help="Three weights, as in 1e6,5e5,2e4. Default: cross-validate.")
    ] = None,
    column: Annotated[Pairs, typer.Option(help="What a column holds, as in entry=age0. Repeat it.")] = None,
    answer: Annotated[Pairs, typer.Option(help="Settles a question about the file, as in female_code=0.")] = None,
    reference: ReferenceLevels = None,
    compare: Annotated[bool, typer.Option("--compare", help="Add the AIC of other models.")] = False,
    check: Annotated[bool, typer.Option("--check", help="Add fitted against observed survival.")] = False,
    start: Annotated[float | None, typer.Option(help="Add rates and predictions, from this age.")] = None,
    profile: Annotated[Pairs, typer.Option(help="For whom, as in sex=female. Repeat it.")] = None,
    horizon: Annotated[float | None, typer.Option(help="Years after the start, for probabilities.")] = None,
    closing_age: Annotated[float | None, typer.Option(help="Where a lifetime ends. Default: the oldest age.")] = None,
    regress: Annotated[str | None, typer.Option(help="linearisation, pseudo-values or exact-pseudo-values.")] = None,
    link: Annotated[str, typer.Option(help="Of the regression: identity, log, logit or cloglog.")] = "identity",
    curved: Annotated[Names, typer.Option(help="Numeric covariates whose effect may bend.")] = None,
    curve: Annotated[str, typer.Option(help="How they bend: cubic or spline.")] = "cubic",
    interaction: Annotated[Pairs, typer.Option(help="Two covariates whose effects may interact, as in a,b.")] = None,
    since_entry: Annotated[bool, typer.Option("--since-entry", help="Regress on years since entry.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Write a scenario with the disease.")] = None,
    country: Annotated[str, typer.Option(help="The population of that scenario.")] = "France",
    factor: Annotated[
        Pairs, typer.Option(help="A binary covariate as its factor: smoking, or smoking=current.")
    ] = None,
) -> None:
    """Fit the illness-death model to a cohort. Notes and rejected rows go to standard error."""
    with reporting():
        from engine import Scenario, fit_cohort
        from engine.cohorts.study import note_national_mortality
        from engine.scenario.documents import whole
        from engine.stats.reference_levels import ReferenceLevelWarning

        own = {"incidence": incidence, "healthy_mortality": healthy_mortality, "ill_mortality": ill_mortality}
        quietly = warnings.catch_warnings(action="ignore", category=ReferenceLevelWarning)  # it is among the notes
        with naming_options("--answer {key}=..."), quietly:
            found = fit_cohort(
                cohort,
                columns=pairs("--column", column),
                answers=pairs("--answer", answer),
                references=pairs(REFERENCE, reference),
                baseline=model,
                mortality=mortality,
                covariates=_names(covariates),
                strata=_names(strata),
                knots=knots,
                smoothing=None if smoothing is None else _numbers(smoothing),
                **{key: _names(x) for key, x in own.items() if x is not None},  # type: ignore[arg-type]
            )
        tables = {"hazard_ratios": found.hazard_ratios(), "rejected": found.rejected()}
        tables |= {"models": found.compare()} if compare else {}
        if found.converged:
            tables |= {"check": found.check()} if check else {}
            if start is not None and (profile or not regress):
                whom = pairs("--profile", profile)
                tables["rates"] = found.rates([start + years for years in range(0, 35, 5)], whom)
                tables["predictions"] = found.predict(start, whom, horizon, closing_age)
            if regress:
                times = {"start": start, "horizon": horizon, "closing_age": closing_age, "since_entry": since_entry}
                interactions = list(map(comma_separated, interaction or ()))
                terms = {"curved": _names(curved), "curve": curve, "interactions": interactions}
                tables["effects"] = found.regress(method=regress, link=link, **terms, **times)
        if output:
            parts = {"disease": found.disease(), "factors": [_factor(found, text) for text in factor or ()]}
            scenario = Scenario(format=1, years=(2025, 2050), population={"country": country}, **parts)
            note_national_mortality(found, scenario)
            write_file(output, (json.dumps(whole(scenario), indent=2) + "\n").encode())
        _print(found, tables, as_json)


def _names(texts: Names) -> list[str]:
    """The columns that an option names, with commas between or by being repeated."""
    return comma_separated(",".join(texts or ()))


def _factor(found: "CohortFit", text: str) -> "Factor":
    """Read a covariate's name, which may itself hold an equals sign, with any level of the exposed after it."""
    if "=" not in text or text in {reference.covariate for reference in found.references}:
        return found.factor(text)
    return found.factor(*text.split("=", 1))


def _numbers(text: str) -> list[float]:
    from engine.messages import quote, refuse

    try:
        return list(map(float, comma_separated(text)))
    except ValueError:
        raise refuse(
            "--smoothing", "Found {found}. Enter three numbers, with commas between.", found=quote(text)
        ) from None


def _print(found: "CohortFit", tables: dict[str, "pd.DataFrame"], as_json: bool) -> None:
    for text in (*found.notes, *(f"Rejected line {x.line}: {x.reason}" for x in tables["rejected"].itertuples())):
        say(text)
    say_how_to_choose(found.references)
    summary: dict[str, Any] = {
        key: getattr(found, key) for key in ("converged", "log_likelihood", "aic", "n", "seconds")
    }
    if as_json:
        rows = {
            name: json.loads(table.to_json(orient="records", double_precision=15)) for name, table in tables.items()
        }
        print(json.dumps(summary | rows | {"notes": found.notes}))
        return
    print(*(f"{key}: {value}" for key, value in summary.items()), sep="\n")
    for name, table in tables.items():
        if name != "rejected" and len(table):
            text = table.where(table.notna()).to_string(index=False, na_rep="", float_format="{:.5g}".format)
            print(printable(f"\n{name}\n{text}"))


def simulate(
    people: Annotated[int, typer.Option(min=1, max=1_000_000, help="How many.")] = 2000,
    seed: Annotated[int, typer.Option(min=0, help="Of the random numbers.")] = 0,
) -> None:
    """Print a simulated cohort, to try the fit on."""
    from engine.cohorts.simulation import example_csv

    sys.stdout.write(example_csv(people, seed))
