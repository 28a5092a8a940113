"""The command `burdenscope demography import`, which turns published national tables into a population."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.common import flag, reporting, say
from app.cli.questions import given, naming_options

if TYPE_CHECKING:
    from engine.demography.smoothing.prepare import Prepared
    from engine.tables.surface import NationalTables

demography = typer.Typer(help="Prepare national tables for scenarios.", no_args_is_help=True, rich_markup_mode=None)


@demography.command("import")
def import_tables(
    files: Annotated[list[Path], typer.Argument(help="Tables of mortality or population: CSV, text, xlsx or xls.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="Folder for mortality.csv and size.csv.")],
    mortality_ratio: Annotated[float | None, typer.Option(help="Multiply death rates, for a region.")] = None,
    belongs_to: Annotated[
        str | None, typer.Option(help="A country, whose UN table stands in for one that the files lack.")
    ] = None,
    smooth: Annotated[str | None, typer.Option(help="gompertz-makeham, lee-carter or age-period-cohort.")] = None,
    extend: Annotated[str | None, typer.Option(help="lee-carter or age-period-cohort; needs --until.")] = None,
    until: Annotated[int | None, typer.Option(help="Carry the population, and any extension, to this year.")] = None,
    fit_from: Annotated[int | None, typer.Option(help="The first year that a model is fitted to.")] = None,
    observed_until: Annotated[int | None, typer.Option(help="Leave out death rates after this year.")] = None,
    unit: Annotated[str | None, typer.Option(help="Mortality as a rate or a probability.")] = None,
    per: Annotated[int | None, typer.Option(help="Mortality per 1, 100, 1000, 10000, 100000 or 1000000.")] = None,
    age_basis: Annotated[str | None, typer.Option(help="Mortality by completed age, or age reached.")] = None,
    counts: Annotated[str | None, typer.Option(help="People and deaths in units or thousands.")] = None,
    date: Annotated[str | None, typer.Option(help="People counted in january or at mid-year.")] = None,
    kind: Annotated[str | None, typer.Option(help="An untitled table: mortality, size, deaths or exposure.")] = None,
    sex: Annotated[str | None, typer.Option(help="A table that names no sex: female or male.")] = None,
    female_code: Annotated[str | None, typer.Option(help="The code for female, where sex is a number.")] = None,
    decimal: Annotated[str | None, typer.Option(help="The decimal mark, where in doubt: point or comma.")] = None,
    country: Annotated[str | None, typer.Option(help="The country or area, where a file has several.")] = None,
    variant: Annotated[str | None, typer.Option(help="The projection variant, where a file has several.")] = None,
) -> None:
    """Write published tables as mortality.csv and size.csv. Notes go to standard error."""
    with reporting(), naming_options():
        from engine.demography.files import long_table
        from engine.tables import Source
        from engine.tables.national import read_national

        answers = given(unit=unit, per=per, age_basis=age_basis, counts=counts, date=date, kind=kind, sex=sex)
        answers |= given(female_code=female_code, decimal=decimal, country=country, variant=variant)
        reading = read_national([Source.from_path(file) for file in files], answers)
        steps = {"belongs_to": belongs_to, "mortality_ratio": mortality_ratio, "smooth": smooth, "extend": extend}
        steps |= {"until": until, "fit_from": fit_from, "observed_until": observed_until}
        tables = _assembled(reading.settled(), {key: value for key, value in steps.items() if value is not None})
        parts = {output / "mortality.csv": tables.mortality, output / "size.csv": tables.size}
        texts = {path: long_table(surfaces) for path, surfaces in parts.items() if surfaces}
        _write_together(output, texts, inputs=files)
        for line in (*reading.notes, *tables.notes, *_summary(tables), *(f"Wrote {path}." for path in texts)):
            say(line)


def _assembled(tables: "NationalTables", steps: Mapping[str, object]) -> "Prepared":
    from engine.messages import InputError, Problem
    from engine.scenario.population_import import Recipe, assemble, recipe_of

    try:
        return assemble(tables, recipe_of(steps))
    except InputError as error:
        options = {key: flag(key) for key in Recipe.model_fields}
        raise InputError(*(Problem(options.get(field, field), text) for field, text in error.problems)) from None


def _summary(tables: "Prepared") -> Iterator[str]:
    """Lines with life expectancy and population size, which make a wrong unit obvious."""
    from engine.demography.period_tables import life_expectancy
    from engine.tables.surface import Surface

    def ends(surface: Surface, first: str, last: str) -> str:
        return ", ".join(dict.fromkeys([f"{first} in {surface.first_year}", f"{last} in {surface.last_year}"]))

    for sex, rates in tables.mortality.items():
        for age in sorted({rates.first_age, 65}):
            if rates.first_age <= age <= rates.last_age:
                years = life_expectancy(rates, age)
                yield f"Life expectancy at {age}, {sex}: {ends(rates, f'{years[0]:.1f}', f'{years[-1]:.1f}')}."
    for sex, size in tables.size.items():
        total = size.values.sum(axis=0)
        figures = ends(size, f"{total[0]:,.0f}", f"{total[-1]:,.0f}")
        yield f"Population aged {size.first_age} to {size.last_age}, {sex}: {figures}."


def _write_together(folder: Path, texts: dict[Path, str], inputs: list[Path]) -> None:
    """Write the files, none of which takes its name until all are complete."""
    from engine.messages import refuse

    drafts = {path: path.with_name(f".{path.name}.part") for path in texts}
    try:
        for path in texts:
            if path.is_dir() or (path.exists() and any(map(path.samefile, inputs))):
                raise refuse(str(path), "This is a folder, or one of the files being read. Choose another folder.")
        folder.mkdir(parents=True, exist_ok=True)
        for path, draft in drafts.items():
            draft.write_bytes(texts[path].encode())
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        reason = error.strerror
        raise refuse(str(folder), "The file cannot be written ({reason}). Choose another.", reason=reason) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
