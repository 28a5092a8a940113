"""`burdenscope evidence`: a command for each Evidence tool, made from its declaration."""

import inspect
import json
import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from app.cli.common import DataDir, comma_separated, flag, opened, reporting, say, write_file
from app.cli.questions import REFERENCE, ReferenceLevels, naming_options, pairs, say_how_to_choose

if TYPE_CHECKING:
    from app.pages.evidence.method import Method
    from engine.evidence import Finding

PASSING_ON = {"allow_extra_args": True, "ignore_unknown_options": True, "help_option_names": []}
_SHARED = {
    "example": (Annotated[bool, typer.Option("--example", help="Fill what is not given from the example.")], False),
    "answer": (Annotated[list[str] | None, typer.Option(help="Settles a question about a file: key=value.")], None),
    "as_json": (Annotated[bool, typer.Option("--json", help="Print JSON.")], False),
    "output": (Annotated[Path | None, typer.Option("--output", "-o", help="Write every figure here, as CSV.")], None),
    "data_dir": (DataDir, None),
}


def evidence(context: typer.Context) -> None:
    """Estimate a ratio from your own data, or size a study."""
    from app.pages.evidence.methods.catalogue import METHODS, TOPICS  # only now, since they load the engine

    tools = typer.Typer(
        add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None, no_args_is_help=True
    )
    tools.callback(help=" ".join(TOPICS))(lambda: None)
    for key, method in METHODS.items():
        tools.command(key, help=f"{method.question}\n\n{method.technique}. {method.needs}")(_command(method))
    tools(context.args, prog_name=context.command_path)


def _command(method: "Method") -> Callable[..., None]:
    def run(example: bool, answer: list[str] | None, as_json: bool, output: Path | None, **given: Any) -> None:
        with reporting(), opened(given.pop("data_dir")), naming_options("--answer {key}=..."):
            finding = _find(method, given, pairs("--answer", answer), is_example=example)
            _print(finding, as_json, output)

    options = dict(_options(method)) | _SHARED
    parameters = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=kind, default=default)
        for name, (kind, default) in options.items()
    ]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {name: kind for name, (kind, _default) in options.items()}
    return run


def _options(method: "Method") -> Iterator[tuple[str, tuple[Any, None]]]:
    """Each input as a parameter of the command. The first table is an argument, and the rest are options."""
    from app.pages.evidence.method import Cells, Choice, Column, Columns, Grid, LifeTable, Number, Numbers, References

    for item in method.inputs:
        if isinstance(item, References):
            yield item.name, (ReferenceLevels, None)
            continue
        match item:
            case Number(is_share=True) | Cells(is_share=True):
                form = "A fraction."
            case Choice():
                form = f"One of: {', '.join(str(key).lower() for key in item.options)}."
            case Column():
                form = "A column's name."
            case Numbers() | Columns():
                form = "With commas between."
            case Grid():
                form = f"A file, with the columns {', '.join(item.columns)}."
            case LifeTable():
                form = "A file, a country, or the id of a saved population."
            case _:
                form = ""
        for name, label in item.keywords.items():
            default = method.defaults.get(name)
            text = f"{label.rstrip('.')}. {form}" + f" Default: {default}." * (default not in (None, "", ()))
            is_table = item is method.table
            info = typer.Argument(help=text) if is_table else typer.Option(flag(name), help=text, metavar="VALUE")
            yield name, (Annotated[list[str] | None if isinstance(item, Columns) else str | None, info], None)


def _find(method: "Method", given: dict[str, Any], answers: dict[str, str], *, is_example: bool) -> "Finding":
    from engine import InputError
    from engine.messages import refuse
    from engine.tables import UnsettledError

    flags = {name: flag(name) for name in method.labels} | {"references": REFERENCE}
    flags |= {method.table.name: method.table.name.upper()} if method.table else {}
    values = method.example_values() if is_example else {}
    for item in method.inputs:
        values |= {name: _parsed(item, flags[name], given[name]) for name in item.keywords if given[name] is not None}
    if lacking := [flags[name] for name in method.labels if name not in values | method.defaults]:
        raise refuse("", "Give {options}, or try --example.", options=", ".join(lacking))
    if is_example:
        say(f"Example: {method.example.about}")
    try:
        return method.answer(values, answers)
    except UnsettledError:
        raise
    except InputError as error:
        raise error.relabelled(flags) from None


def _parsed(item: Any, option: str, text: Any) -> Any:
    from app.pages.evidence.method import Cells, Choice, Columns, Grid, Number, Numbers, References, Upload
    from engine.messages import quote, refuse, unknown

    def number(text: str) -> float:
        try:
            return int(value) if (value := float(text)).is_integer() else value
        except ValueError:
            raise refuse(option, "Found {found}. Enter a number.", found=quote(text)) from None

    match item:
        case Number() | Cells():
            return number(text)
        case Numbers():
            return [number(part) for part in text.split(",")]
        case Columns():
            return comma_separated(",".join(text))
        case References():
            return pairs(option, text)
        case Grid() | Upload():
            return Path(text)
        case Choice():
            options = {str(key).lower(): key for key in item.options}
            if text.lower() not in options:
                raise unknown(option, text, options)
            return options[text.lower()]
    return text


def _print(finding: "Finding", as_json: bool, output: Path | None) -> None:
    from app.text.spreadsheets import csv_of_table
    from app.text.user_text import printable

    for text in (*finding.warnings, *finding.notes):
        say(text)
    say_how_to_choose(finding.references)
    table = finding.table
    if output:
        write_file(output, csv_of_table(table).encode())
    if as_json:
        single = {key: _plain(figure.value) for (key, group), figure in finding.figures.items() if not group}
        rows = [{str(key): _plain(value) for key, value in row.items()} for row in table.to_dict("records")]
        texts = {"sentence": finding.sentence, "warnings": finding.warnings, "notes": finding.notes}
        print(json.dumps(single | texts | {"rows": rows}, allow_nan=False))
        return
    figures = table[table["at"].isna()].drop(columns="at")
    listed = figures.to_string(index=False, na_rep="", float_format="{:.5g}".format)
    print(printable(f"{finding.sentence}\n\n{listed}"))


def _plain(value: Any) -> Any:
    """A value as JSON can hold it: infinity becomes text, and "not a number" becomes null."""
    if isinstance(value, str) or math.isfinite(value):
        return value if isinstance(value, str) else int(value) if value == int(value) else float(value)
    return None if math.isnan(value) else str(value)
