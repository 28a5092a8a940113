"""The library of saved scenarios, as a dialog. `app/server/routes/library.py` makes its changes."""

import json
from functools import partial
from typing import TYPE_CHECKING, Any

from dash import html
from dash.development.base_component import Component

from app.pages.components.fields import aria_for, command, data, fault, opener, small_print
from app.pages.context import Context
from app.pages.dialogs.parts import Dialog, notice, text_form, viewers_note
from app.runtime.roles import is_analyst
from app.store.database import StoreError
from app.text.assumptions import summary
from app.text.locales import _, date, explained
from engine import InputError
from engine.scenario.files import untrusted_scenario

if TYPE_CHECKING:
    from app.store.library import Entry

_MOST_SHOWN = 30
_SEARCH_FROM = 8  # entries


def library(context: Context) -> Dialog:
    details, is_bin = context.details, bool(context.details.get("deleted"))
    try:
        entries = context.services.library.entries(deleted=is_bin)
    except StoreError as error:
        return Dialog(_("Library"), [fault(_(error.message))])
    search, renaming = details.get("search", ""), details.get("renaming")
    found = [entry for entry in entries if search.casefold() in entry.name.casefold() or entry.id == renaming]

    content: list[Any] = []
    if not is_analyst():
        content.append(viewers_note())
    elif not is_bin:
        label = _("Save the open scenario as")
        content.append(
            text_form(label, context.state.name, _("Save"), focus=details.keys() == {"address"}, post="_library/save")
        )
    is_gone = renaming and all(entry.id != renaming for entry in entries)
    gone = _("This scenario has been deleted. Restore it from “Deleted scenarios” first.")
    content += [notice(details), fault(gone) if is_gone else fault()]
    if len(entries) >= _SEARCH_FROM or search:
        scope = json.dumps({"deleted": is_bin})
        has_focus = bool(search) and not renaming
        content.append(text_form(_("Find by name"), search, _("Find"), focus=has_focus, kind="outlined", search=scope))
    if found:
        shown = [entry for place, entry in enumerate(found) if place < _MOST_SHOWN or entry.id == renaming]
        rows = [_row(entry, is_bin, entry.id == renaming, search) for entry in shown]
        content.append(html.Ul(rows, className="entries"))
    elif search or is_bin or not is_analyst():
        content.append(small_print(_("Nothing is here.")))
    else:
        content.append(small_print(_("Nothing is saved yet. Everyone who uses this server will see what you save.")))
    if len(found) > _MOST_SHOWN:
        more = _(
            "The newest {count} of {total} are shown. Find the others by name.", count=_MOST_SHOWN, total=len(found)
        )
        content.append(small_print(more))
    upload = command(_("Upload a scenario file"), "upload", "outlined", post="_library/upload")
    switch = opener(
        _("Back to the library") if is_bin else _("Deleted scenarios"), "library", details={"deleted": not is_bin}
    )
    if is_analyst():
        content.append(html.Div([upload, switch], className="caption"))
    return Dialog(_("Deleted scenarios") if is_bin else _("Library"), content, 44)


def _row(entry: "Entry", is_deleted: bool, is_renaming: bool, search: str) -> Component:
    path = f"_library/{entry.id}"
    if is_renaming:
        return html.Li(text_form(_("New name"), entry.name, _("Rename"), post=f"{path}/rename"))

    named = partial(aria_for, name=entry.name)

    def post(label: str, change: str, kind: str = "quiet small") -> Component:
        return html.Button(label, className=kind, **named(label), **data(command="post", post=f"{path}/{change}"))

    def load(label: str, **marks: str) -> Component:
        loading = data(command="load", file=f"{path}/file", **marks)
        return html.Button(label, className="outlined", **named(label), **loading)

    main = [
        load(_("Open"), action="open_saved"),
        load(_("Pin"), action="pin_saved", done=_("Pinned. See it under Compare.")),
    ]
    download = html.A(_("Download"), href=f"{path}/file", download="", className="quiet small", **named(_("Download")))
    links = [
        opener(_("Rename"), "library", "quiet small", {"renaming": entry.id, "search": search}, **named(_("Rename"))),
        post(_("Duplicate"), "duplicate"),
        download,
        post(_("Delete"), "delete"),
    ]
    if not is_analyst():
        links = [download]
    elif is_deleted:
        main, links = [post(_("Restore"), "restore", "outlined")], []
    text = [html.H3(entry.name), small_print(_about(entry)), html.Div(links, className="links")]
    return html.Li([html.Div(text), *main])


def _about(entry: "Entry") -> str:
    try:
        scenario = untrusted_scenario(entry.document)
    except InputError as error:
        return explained(error)
    return " · ".join([date(entry.saved_at), *summary(scenario)])
