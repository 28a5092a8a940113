"""A method's inputs as the fields of a form."""

import json
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from dash import html
from dash.development.base_component import Component

from app.pages.components import inputs
from app.pages.components.fields import button, data, small_print
from app.pages.components.inputs import Spec
from app.pages.components.menus import population_options
from app.pages.context import Context
from app.pages.dialogs.parts import viewers_note
from app.pages.evidence.method import (
    Cells,
    Choice,
    Column,
    Columns,
    Grid,
    Input,
    LifeTable,
    Method,
    Number,
    Numbers,
    References,
    Upload,
    Words,
)
from app.runtime.roles import is_analyst
from app.text import number_formats
from app.text.locales import _, translated
from app.text.values import shown

_LONG_OPTION = 20  # letters; a longer one needs a whole row


def controls(method: Method, context: Context) -> list[Component]:
    heading = [
        button("‹ " + _("All questions"), "view.evidence", None, "quiet small adds"),
        html.H2(_(method.question), className="question"),
        small_print(_(method.technique)),
    ]
    if method.upload and not is_analyst():
        return [html.Div(heading, className="opening"), viewers_note()]
    file = {"file": _example_file(method), "field": method.upload.name} if method.upload else {}
    blank = data(command="fill", values="{}", whole="")
    heading += [
        inputs.example_button(_("Try an example"), example_fields(method), whole="", **file),
        html.Button(_("Clear the form"), type="button", className="quiet adds clear", **blank),
    ]

    def fields(is_folded: bool) -> Component:
        chosen = (item for item in method.inputs if item.is_folded == is_folded)
        return html.Div([_wrapped(method, item, context) for item in chosen], className="grid inputs")

    more = html.Details([html.Summary(_("More options")), fields(True)])
    return [html.Div(heading, className="opening"), fields(False), *[more] * any(x.is_folded for x in method.inputs)]


def _example_file(method: Method) -> str:
    return f"_evidence/{method.example_name}"


def _wrapped(method: Method, item: Input, context: Context) -> Component:
    is_wide = isinstance(item, Cells | Grid | Upload | Columns | References | LifeTable) or (
        isinstance(item, Choice) and any(len(_(text)) > _LONG_OPTION for text in item.options.values())
    )
    condition = data(only=json.dumps(list(map(str, item.when)))) if item.when else {}
    return html.Div(_fields(method, item, context), className="wide" if is_wide else "", **condition)


def _fields(method: Method, item: Input, context: Context) -> list[Component]:
    name, label, default = item.name, _(item.label), method.defaults.get(item.name)
    match item:
        case Choice():
            options = translated(item.options)
            return [inputs.select(name, label, options, str(default) if default in item.options else None)]
        case Cells():
            rows = {_(row): names for row, names in item.rows.items()}
            return [inputs.cells(name, _in_percent(label, item.is_share), list(map(_, item.columns)), rows)]
        case Grid():
            columns = [_in_percent(_(text), key in item.shares) for key, text in item.columns.items()]
            texts = [index for index, key in enumerate(item.columns) if key in item.texts]
            grid = inputs.grid(name, label, columns, [], item.file_field, texts)
            return [small_print(label), grid, inputs.files(item.file_field, _("Or choose a file"))]
        case Upload():
            example = html.A(_("Example file"), href=_example_file(method), download="", className="quiet small")
            privacy = small_print([_("Its rows are never stored."), " ", example])
            return [small_print(label), inputs.files(name, _("Choose or drop a file")), privacy]
        case Column() | Columns():
            return [inputs.holder(name, "")]
        case References():
            return [inputs.holder(name)]
        case LifeTable():
            menu = inputs.select(name, label, {"": _("Choose…")} | population_options(context.services))
            return [menu, inputs.files(item.file_field, _("Or choose a file"), keeps_fields=True)]
    label = _in_percent(label, isinstance(item, Number) and item.is_share)
    blank = _("Optional") if name in method.defaults else ""
    describe = inputs.words_spec if isinstance(item, Words) else inputs.text_spec
    return [inputs.placed(describe(name, label, placeholder=_typed(item, default) or blank))]


def _in_percent(label: str, is_share: bool) -> str:
    return _("{label}, %", label=label) if is_share else label


def column_fields(method: Method, headers: Sequence[str]) -> dict[str, list[Spec]]:
    """The menus that choose among the upload's columns, by the name of their holder."""
    names = {name: name for name in headers if name}
    return {
        item.name: [
            inputs.select_spec(item.name, _(item.label), {"": _("Automatic") if item.is_guessed else _("None")} | names)
            if isinstance(item, Column)
            else inputs.select_spec(item.name, _(item.label), names, "", kind="ticks")
        ]
        for item in method.inputs
        if isinstance(item, Column | Columns) and names
    }


def example_fields(method: Method) -> dict[str, str]:
    values = method.example.values
    return {name: _typed(item, values[name]) for item in method.inputs for name in item.keywords if name in values}


def _typed(item: Input, value: Any) -> str:
    """Write an input's value as it stands in its field."""
    match item:
        case _ if value is None:
            return ""
        case Number() | Cells():
            return _cell(value, item.is_share)
        case Numbers():
            return "; ".join(map(number_formats.typed, value))
        case Columns():
            return "\n".join(value)
        case Grid():
            columns = [[_cell(cell, key in item.shares) for cell in value.get(key, ())] for key in item.columns]
            return "\n".join("\t".join(row) for row in zip_longest(*columns, fillvalue=""))
    return str(value)


def _cell(value: Any, is_share: bool) -> str:
    if value is None or isinstance(value, str):
        return _(value) if value else ""
    return number_formats.typed(shown(value, "percent") if is_share else value)
