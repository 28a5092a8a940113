"""The command `burdenscope calibrate`, which makes a disease from published rates."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.common import DataDir, opened, reporting, say, write_file
from app.cli.questions import naming_options

if TYPE_CHECKING:
    from engine.calibration import Calibration
    from engine.tables.band_columns import RateKind

_SPAN = 25  # years that the written scenario covers, if the population does


def calibrate(
    year: Annotated[int, typer.Option(help="The year that the figures describe.")],
    country: Annotated[
        str | None, typer.Option(help="Where they were measured, or the id of a saved population.")
    ] = None,
    population: Annotated[Path | None, typer.Option(help="Or a folder that demography import wrote.")] = None,
    incidence: Annotated[Path | None, typer.Option(help="A table of incidence by age.")] = None,
    prevalence: Annotated[Path | None, typer.Option(help="A table of prevalence by age.")] = None,
    mortality_ratio: Annotated[Path | None, typer.Option(help="Deaths of the ill, as a ratio by age.")] = None,
    ill_mortality: Annotated[Path | None, typer.Option(help="Or as a rate by age.")] = None,
    duration_mortality: Annotated[Path | None, typer.Option(help="Or as an excess by years since onset.")] = None,
    incidence_among: Annotated[str, typer.Option(help="healthy or everybody.")] = "healthy",
    ratio_against: Annotated[str, typer.Option(help="healthy, or everybody for an SMR.")] = "healthy",
    find: Annotated[
        str | None, typer.Option(help="The mortality to fit: mortality_ratio, added_mortality or duration_mortality.")
    ] = None,
    name: Annotated[str | None, typer.Option(help="The disease's name.")] = None,
    answer: Annotated[
        list[str] | None, typer.Option(help="Settles a question about a table, as in prevalence.per=1000. Repeat it.")
    ] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Write the scenario to this file.")] = None,
    data_dir: DataDir = None,
) -> None:
    """From two of incidence, prevalence and mortality of the ill, print a scenario that holds the disease."""
    with reporting(), opened(data_dir):
        from app.state.actions.datasets import population_keys
        from engine import Scenario, calibration
        from engine.messages import quote, refuse
        from engine.projection.model import demography_of
        from engine.tables import Source
        from engine.tables.bands import read_bands

        if bool(country) == bool(population):
            raise refuse("", "Give either --country or --population.")
        given: dict[RateKind, Path | None] = {
            "incidence": incidence,
            "prevalence": prevalence,
            "mortality_ratio": mortality_ratio,
            "ill_mortality": ill_mortality,
            "duration_mortality": duration_mortality,
        }
        answers: dict[str, dict[str, str]] = {rate: {} for rate, path in given.items() if path}
        for text in answer or ():
            key, _equals, value = text.partition("=")
            table, _dot, question = key.partition(".")
            if table not in answers or not (question and value):
                raise refuse(
                    "--answer",
                    "Found {found}. Name a table that is given, as in prevalence.per=1000.",
                    found=quote(text),
                )
            answers[table][question] = value
        bands: dict[str, object] = {}
        for rate, path in given.items():
            if path:
                with naming_options(f"--answer {rate}.{{key}}=..."):
                    reading = read_bands(Source.from_path(path), rate, answers[rate])
                    bands[rate] = [row._asdict() for row in reading.settled()]
                for note in reading.notes:
                    say(note)
        tables = (
            {part: str(population.absolute() / f"{part}.csv") for part in ("mortality", "size")} if population else {}
        )
        place = tables or population_keys(country or "")
        settings = {"incidence_among": incidence_among, "ratio_against": ratio_against, "mortality_curve": find}
        found = calibration.calibrate(
            calibration.PublishedRates(name=name, population=place, year=year, **settings, **bands)
        )
        _report(found)

        disease = found.disease.model_dump(mode="json", exclude_defaults=True)
        nations = demography_of(Scenario(format=1, years=(year, year), population=place, disease=found.disease))
        years = [year, min(year + _SPAN, *(nation.size.last_year for nation in nations.values()))]
        text = json.dumps({"format": 1, "years": years, "population": place, "disease": disease}, indent=2) + "\n"
        if output is None:
            sys.stdout.write(text)
        else:
            write_file(output, text.encode())


def _report(found: "Calibration") -> None:
    from engine.messages import refuse

    for sex, rates in found.measures.items():
        for rate, fitted in rates.items():
            for item in fitted.bands:
                say(f"{rate}, {sex}, {item.band.label}: published {item.band.value:.4g}, fitted {item.fitted:.4g}")
    for note in found.notes:
        say(note)
    if not found.converged:
        raise refuse("", "The fit failed, so this cannot be saved.")
