"""The routes for templates, examples and for saved data."""

from flask import Flask, Response, jsonify

from app.exports.datasets import archive_of
from app.pages.data.cohort.form import EXAMPLE
from app.pages.evidence.methods.catalogue import METHODS
from app.server.middleware.transfer import attachment
from app.store.services import Services
from app.text.locales import _
from engine.cohorts.simulation import example_csv
from engine.messages import unknown
from engine.tables.templates import INPUTS, template


def register(server: Flask, base: str, services: Services) -> None:
    root = f"{base}_data"

    @server.get(f"{root}/templates/<name>")
    def get_template(name: str) -> Response:
        if name not in INPUTS:
            raise unknown("", name, INPUTS)
        return attachment(template(name).encode(), name, "csv", "text/csv")

    @server.get(f"{root}/{EXAMPLE}")
    def get_example() -> Response:
        return Response(example_csv(), mimetype="text/csv")

    @server.get(f"{base}_evidence/<name>")
    def get_evidence_example(name: str) -> Response:
        examples = {method.example_name: file for method in METHODS.values() if (file := method.example.file)}
        if name not in examples:
            raise unknown("", name, examples)
        return Response(examples[name](), mimetype="text/csv")

    @server.get(f"{root}/<id>/file")
    def download_data(id: str) -> Response:
        name, content = archive_of(id)
        return attachment(content, name, "zip", "application/zip")

    @server.post(f"{root}/<id>/delete")
    def delete_data(id: str) -> Response:
        name = services.datasets.delete(id)
        return jsonify(notice=_("“{name}” is deleted.", name=name), undo=f"_data/{id}/restore")

    @server.post(f"{root}/<id>/restore")
    def restore_data(id: str) -> Response:
        return jsonify(notice=_("“{name}” is restored.", name=services.datasets.restore(id)))
