"""Control characters and changes of direction in users' text, wherever it is shown or written."""

import csv
import io
import json
import re
import zipfile
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

from app.cli import cli
from app.jobs.sweeps.outcome import Note
from app.jobs.sweeps.writing import write_notes
from app.pages.links import open_link
from app.state.link import to_query
from app.text.locales import _, listing
from app.text.user_text import for_office, printable
from tests.exported import CHECKS

ODD = "x\r=1+1\n@a;=2+2,+3\x01\x85\u202e\u2069\u2067\uffff y"
UNSAFE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\uffff]|_x00[01]._")
HEBREW, PERSIAN = "תוכנית 2030 (חדשה)", "برنامه\u200cها"
SCENARIO = {
    "format": 1,
    "name": ODD,
    "years": [2025, 2026],
    "population": {"country": "Peru"},
    "disease": {"name": ODD, "entry_age": 60, "closing_age": 70, "female": {"incidence": 0.02}},
    "factors": [{"name": ODD, "prevalence": 0.3, "incidence": 2, "sources": {"incidence": ODD}}],
    "interventions": [{"factor": ODD, "year": 2025, "remove": 0.5, "cost": 9000}],
    "economics": {"currency": "\r=1\x01\u202e", "care_cost": 10, "ill_weight": 0.5},
}
PINS = [SCENARIO | {"name": name} for name in ("a\u202eb", "<r>&</r>")]
LINKS = {
    "one": to_query(SCENARIO | {"view": {"show": "attributable"}}),
    "pins": to_query(SCENARIO | {"pins": PINS, "view": {"page": "compare", "compare": {"show": "plane"}}}),
}


def assert_is_safe_csv(text):
    """It is read as spreadsheets of either language would read it, a line at a time."""
    assert not UNSAFE.search(text)
    for delimiter in ",;":
        rows = [next(csv.reader([line], delimiter=delimiter)) for line in text.splitlines()]
        assert [cell for row in rows for cell in row if re.match(r"[=+@]|-[^\d]", cell)] == []
    delimiter = ";" if re.match(r"\w+;", text) else ","
    assert len({len(next(csv.reader([line], delimiter=delimiter))) for line in text.splitlines()}) == 1


def xml_in(content):
    """Every part of an Office file, and of the workbooks behind its charts."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            if name.endswith(".xlsx"):
                yield from xml_in(archive.read(name))
            elif name.endswith((".xml", ".rels")):
                yield archive.read(name)


@pytest.mark.parametrize(("link", "language"), [("one", "en"), ("pins", "fr")])
@pytest.mark.parametrize("kind", CHECKS)
def test_no_text_of_a_scenario_breaks_an_export(client, kind, link, language):
    body = {"link": LINKS[link], "address": "https://plans.example/\uffff"}
    response = client.post(f"/_page/export/{kind}", json=body, headers={"Accept-Language": language})
    assert response.status_code == 200, response.text
    assert re.fullmatch(r"[ -~]+", response.headers["Content-Disposition"])
    assert not re.search("%0|%E2%80%AE", response.headers["Content-Disposition"])
    if kind == "csv":
        assert_is_safe_csv(response.data.decode("utf-8-sig"))
    elif kind == "html":
        assert not UNSAFE.search(response.text)
    else:
        for part in [response.data] if kind == "svg" else xml_in(response.data):
            assert not UNSAFE.search("".join(ElementTree.fromstring(part).itertext()).replace("\t", ""))


@pytest.mark.parametrize("link", [*LINKS.values(), to_query(SCENARIO | {"view": {"page": "present"}})], ids=len)
def test_the_page_shows_no_override_and_the_scenario_keeps_its_names(frame, link):
    answer = frame(link=link)
    assert answer["linkProblem"] == ""
    assert not UNSAFE.search(" ".join(answer["texts"].values()) + json.dumps(answer["charts"], ensure_ascii=False))
    assert open_link(answer["link"]).scenario.factor_names == [ODD]


def test_a_commands_table_keeps_a_factors_name_in_its_cell(tmp_path):
    (file := tmp_path / "odd.json").write_text(json.dumps(SCENARIO))
    words = ["project", file, "--explain", "--data-dir", tmp_path, "-o", tmp_path / "out.csv"]
    assert CliRunner().invoke(cli, list(map(str, words))).exit_code == 0
    text = (tmp_path / "out.csv").read_bytes().decode()
    assert "attributable_cases:x =1+1 @a" in text
    assert_is_safe_csv(text)


def test_a_level_and_a_files_name_stay_in_their_cells_of_an_evidence_table(client, tmp_path):
    table = 'level,cases,controls\nnever,10,50\n"x\r=1+1;=2\u202e",30,40\nmuch,40,20\n'.encode()
    form = {"levels.file": (io.BytesIO(table), "a;=3\u202e.csv"), "design": "case-control"}
    response = client.post("/_tools/graded/table", data=form)
    assert response.status_code == 200, response.text
    (file := tmp_path / "levels.csv").write_bytes(table)
    words = ["evidence", "graded", file, "--design", "case-control", "-o", tmp_path / "out.csv"]
    result = CliRunner().invoke(cli, [*map(str, words), "--data-dir", str(tmp_path)])
    assert (result.exit_code, UNSAFE.search(result.output)) == (0, None), result.output
    for content in (response.data, (tmp_path / "out.csv").read_bytes()):
        assert b"x =1+1; =2" in content
        assert_is_safe_csv(content.decode("utf-8-sig"))


def test_a_sweeps_labels_stay_in_their_cells():
    write_notes(file := io.BytesIO(), [ODD, "change"], [([ODD, -0.5], Note("note", "=" + ODD))])
    assert_is_safe_csv(text := file.getvalue().decode())
    assert ",-0.5,note," in text


@pytest.mark.parametrize("name", [HEBREW, PERSIAN])
def test_a_name_from_right_to_left_is_whole_and_keeps_its_direction_to_itself(name):
    assert printable(name) == for_office(name) == name
    sentence = _("{label}: {value}", label=_("“{name}”", name=f"\u202b{name}\u202c"), value="12%")
    assert sentence == printable(sentence) == f"“\u2068{name}\u2069”: 12%"
    assert for_office(sentence) == f"“{name}\u200e”: 12%"
    assert listing([name, name]) == f"\u2068{name}\u2069 and \u2068{name}\u2069"
    assert printable(printable(f"{name} · 2025")) == f"{name}\u200e · 2025"
