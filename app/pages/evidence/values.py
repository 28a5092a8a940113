"""From a form's fields to the keywords of a method's function."""

from typing import Any

from app.pages import references
from app.pages.evidence.method import (
    Cells,
    Choice,
    Columns,
    Grid,
    Input,
    LifeTable,
    Method,
    Number,
    Numbers,
    References,
    Upload,
)
from app.pages.tool import Form, number_in
from app.text.locales import _
from engine.messages import Message, quote, refuse, unknown


def values_of(method: Method, form: Form) -> dict[str, Any]:
    """Read the function's keywords from a form, leaving out those that are blank or do not apply."""
    values: dict[str, Any] = {}
    for item in method.inputs:
        if isinstance(item, References) and method.upload:
            values[item.name] = references.chosen_in(form, method.upload.name) or None
        elif _applies(method, item, form):
            values |= {name: _value(item, name, label, form) for name, label in item.keywords.items()}
    return {name: value for name, value in values.items() if value is not None}


def missing(method: Method, values: dict[str, Any]) -> list[str]:
    return [_(label) for name, label in method.labels.items() if name not in values | method.defaults]


def share_in(text: str, label: str) -> float | None:
    """Read a typed percentage as a fraction, or none if it is blank."""
    if (value := number_in(text.removesuffix("%"), label)) is None:
        return None
    if not 0 <= value <= 100:
        raise refuse(label, "Found {found}. Enter a percentage from 0 to 100.", found=quote(text))
    return value / 100


def _applies(method: Method, item: Input, form: Form) -> bool:
    if not item.when:
        return True
    name, *options = item.when
    return (form.text(name) or str(method.defaults.get(name))) in map(str, options)


def _value(item: Input, name: str, label: Message, form: Form) -> Any:
    text, files = form.text(name), form.files.get(name if isinstance(item, Upload) else item.file_field)
    if files and isinstance(item, Upload | Grid | LifeTable):
        return files[0]
    if not text or isinstance(item, Upload):
        return None  # a function would take a text for a path
    match item:
        case Cells() if "\t" in text:
            raise refuse(label, "What was pasted does not fit. Copy the numbers alone, without headings or totals.")
        case Number() | Cells():
            return (share_in if item.is_share else number_in)(text, label)
        case Numbers():
            parts = text.replace(", ", ";").replace(" ", ";").split(";")
            return [number_in(part, label) for part in parts if part]
        case Choice():
            options = {str(key): key for key in item.options}
            if text not in options:
                raise unknown(label, text, options)
            return options[text]
        case Columns():
            return form.fields[name].splitlines()
        case Grid():
            return _columns(item, form.fields[name])
        case LifeTable():
            return _population(text)
    return text


def _population(name: str) -> str:
    """Check that this names a saved population or a country, so that it is never taken for a path."""
    from engine.demography.builtin import find_country
    from engine.scenario.saved import PREFIX, saved_population

    if name.startswith(PREFIX):
        saved_population(name)
        return name
    return find_country(name).name


def _columns(grid: Grid, text: str) -> dict[str, list[Any]]:
    rows = [dict(zip(grid.columns, line.split("\t"), strict=False)) for line in text.rstrip().splitlines()]

    def cell(key: str, row: int) -> Any:
        typed = rows[row].get(key, "").strip()
        place = Message("{table}, row {row}, {column}", table=grid.label, row=row + 1, column=grid.columns[key])
        return typed or None if key in grid.texts else (share_in if key in grid.shares else number_in)(typed, place)

    columns = {key: [cell(key, row) for row in range(len(rows))] for key in grid.columns}
    return {key: cells for key, cells in columns.items() if any(cell is not None for cell in cells)}
