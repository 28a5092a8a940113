"""The routes that change the library. Each answers with the details that its dialog opens with next."""

import json

from flask import Flask, Response, jsonify, request

from app.pages.frame import Request
from app.pages.links import open_link
from app.server.middleware.limits import check_nesting
from app.server.middleware.transfer import attachment, uploaded
from app.state.names import LONGEST_NAME
from app.store.services import Services
from app.text.locales import _
from engine import InputError
from engine.projection.run import check_scenario
from engine.scenario.files import parse_scenario_file, untrusted_scenario


class Naming(Request):
    text: str


def register(server: Flask, base: str, services: Services) -> None:
    root = f"{base}_library"

    @server.post(f"{root}/save")
    def save() -> Response:
        naming = Naming.parse(request.get_data())
        entry = services.library.save(naming.text, open_link(naming.link).scenario)
        return jsonify(notice=_("Saved as “{name}”.", name=entry.name))

    @server.post(f"{root}/upload")
    def upload() -> Response:
        file = uploaded("file")[0]
        try:
            if file.data.lstrip().startswith(b"{"):
                check_nesting(file.data)
            scenario = untrusted_scenario(parse_scenario_file(file.data, file.name))
            check_scenario(scenario)
            name = scenario.name or file.name.rsplit(".", 1)[0]
            entry = services.library.save(name[:LONGEST_NAME], scenario)
        except InputError as error:
            raise error.within(file.name) from None
        return jsonify(notice=_("Saved as “{name}”.", name=entry.name))

    @server.get(f"{root}/<id>/file")
    def download(id: str) -> Response:
        entry = services.library.get(id)
        text = json.dumps(entry.document, indent=2, ensure_ascii=False) + "\n"
        return attachment(text.encode(), entry.name, "json", "application/json")

    @server.post(f"{root}/<id>/rename")
    def rename(id: str) -> Response:
        entry = services.library.rename(id, Naming.parse(request.get_data()).text)
        return jsonify(notice=_("Renamed to “{name}”.", name=entry.name))

    @server.post(f"{root}/<id>/duplicate")
    def duplicate(id: str) -> Response:
        return jsonify(notice=_("Saved as “{name}”.", name=services.library.duplicate(id).name))

    @server.post(f"{root}/<id>/delete")
    def delete(id: str) -> Response:
        entry = services.library.delete(id)
        return jsonify(notice=_("“{name}” is deleted.", name=entry.name), undo=f"_library/{entry.id}/restore")

    @server.post(f"{root}/<id>/restore")
    def restore(id: str) -> Response:
        return jsonify(notice=_("“{name}” is restored.", name=services.library.restore(id).name))
