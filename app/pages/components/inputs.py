"""The fields of a tool's form. `assets/forms.js` builds each from its description, since Dash has no plain input."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from app.pages.components.fields import data
from app.text.locales import _
from engine.tables.limits import MAX_BYTES

Spec = dict[str, Any]


def _spec(kind: str, name: str, label: str, **more: Any) -> Spec:
    return {"kind": kind, "name": name, "label": label} | more


def placed(spec: Spec) -> Component:
    return html.Div(className="field", **data(input=json.dumps(spec)))


def holder(name: str, kind: str = "grid") -> Component:
    """An empty box, which the browser fills with the fields that come with a preview."""
    return html.Div(className=f"{kind} holder", **data(holds=name))


def text_spec(name: str, label: str, value: str = "", placeholder: str = "") -> Spec:
    """Describe a field for numbers, whose marks the browser rewrites when the language changes."""
    return _spec("text", name, label, value=value, placeholder=placeholder)


def words_spec(name: str, label: str, placeholder: str = "", *, is_quiet: bool = False) -> Spec:
    """Describe a field that stays as typed. A change to one that `is_quiet` leaves the preview as it is."""
    return text_spec(name, label, placeholder=placeholder) | {"keepsMarks": True, "isQuiet": is_quiet}


def select_spec(
    name: str, label: str, options: Mapping[str, str], value: str | None = None, kind: str = "select"
) -> Spec:
    chosen = next(iter(options)) if value is None else value
    return _spec(kind, name, label, options=list(options.items()), value=chosen)


def text(name: str, label: str, value: str = "", placeholder: str = "") -> Component:
    return placed(text_spec(name, label, value, placeholder))


def select(name: str, label: str, options: Mapping[str, str], value: str | None = None) -> Component:
    return placed(select_spec(name, label, options, value))


def files(name: str, label: str, *, several: bool = False, keeps_fields: bool = False) -> Component:
    """A file picker. A new file resets the fields that came with previews, unless it `keeps_fields`."""
    too_large = _("The file is larger than {limit} MB. Make it smaller.", limit=MAX_BYTES // 10**6)
    spec = _spec("files", name, label, several=several, remove=_("Remove"), limit=MAX_BYTES, tooLarge=too_large)
    return placed(spec | {"keepsFields": keeps_fields})


def grid(
    name: str,
    label: str,
    columns: list[str],
    examples: list[str],
    file: str,
    texts: Sequence[int] = (),
    *,
    keeps_marks: bool = False,
) -> Component:
    """A table to type in, sent as tab-separated text. A paste that has its own headings goes to the field `file`.

    `texts` are the columns of names, which need more room. A table whose reader finds the decimal mark for itself
    `keeps_marks` when the language changes."""
    spec = _spec("grid", name, label, columns=columns, examples=examples, file=file, texts=list(texts))
    replaced = _("The paste also cleared the old cells beyond it.")
    words = {"pasted": _("Pasted table"), "remove": _("Remove"), "replaced": replaced, "undo": _("Undo")}
    return placed(spec | words | {"keepsMarks": keeps_marks})


def cells(name: str, label: str, columns: list[str], rows: Mapping[str, Sequence[str]]) -> Component:
    """A table of fixed shape. `rows` maps each row's heading to the names of its fields."""
    return placed(_spec("cells", name, label, columns=columns, rows=list(rows.items())))


def example_button(label: str, values: Mapping[str, str], **marks: str) -> Component:
    """A button that fills the form with `values`. `marks` may name a `file`, and the `field` that takes it."""
    filling = data(command="fill", values=json.dumps(values), **marks)
    return html.Button(label, type="button", className="quiet adds example", **filling)


def template(name: str, label: str, **props: Any) -> Component:
    return html.A(label, href=f"_data/templates/{name}", download="", className="quiet small", **props)
