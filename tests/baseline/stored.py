"""The store, the backup and the sweep file. The release made the first two through its own routes and commands."""

import csv
import sqlite3
from contextlib import closing

from tests.baseline.product import command
from tests.baseline.records import INPUTS

SCENARIOS = {
    "presets and costs": "74d5cc8ded2e4379a5b83cce58a7819c",
    "a saved population and a saved disease": "a99cb87965584e2ba9c18a3cd869636e",
    "deleted": "b731e325f7944e7ba7b47b6b93ae1bec",
    "uploaded": "1bfc4646fa60418d987cf3ec6ad840b6",
}
_ENDS = ("value", "lower", "upper")


def lay_store(folder):
    with closing(sqlite3.connect(folder / "store.sqlite")) as database:
        database.executescript((INPUTS / "store.sql").read_text("utf-8"))
    return folder


def restore_backup(folder):
    command("restore", INPUTS / "backup.zip", "--data-dir", folder)
    return folder


def saved_scenario(server, name):
    """Every value of the file that the library gives, and its figures over HTTP in the last year."""
    document = server.ask(f"/_library/{SCENARIOS[name]}/file").json
    lines = {f"file {key}": value for key, value in document.items()}
    for row in server.ask("/api/v1/project?draws=30&seed=5", document).json["rows"]:
        is_kept = row["indicator"] == "lifetime_risk" or (row["indicator"] == "cases" and row["age"] is None)
        if is_kept and row["year"] == document["years"][1] and row["arm"] != "difference":
            place = " ".join(str(row[key]) for key in ("indicator", "arm", "sex"))
            lines.setdefault(place, []).append([row[key] for key in _ENDS])
    return lines


def swept(folder):
    command("sweep", INPUTS / "sweep.toml", "-o", folder / "sweep.csv", "--processes", 1)
    with (folder / "sweep.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    lines = {"rows": len(rows)}
    for row in rows:
        if row["sex"] == "both":
            place = ", ".join(row[key] for key in ("country", "policy", "interventions.0.coverage", "indicator"))
            lines.setdefault(place, []).extend(float(row[key]) for key in _ENDS)
    return lines
