import io
import zipfile
from xml.etree import ElementTree

import pandas as pd
import pytest
from pptx import Presentation
from typer.testing import CliRunner

import engine
from app.cli import cli
from app.pages.links import open_link
from tests.app.meeting import AWKWARD, edited, three_policies
from tests.exported import CHECKS, solved
from tests.support import REPOSITORY

ADDRESS = "https://plans.example/burdenscope/"
SHORT = ("years.1", 2028)  # where the numbers do not matter


@pytest.fixture
def export(client):
    def ask(state, kind, language="en", **options):
        body = {"link": state.link, "address": ADDRESS} | options
        response = client.post(f"/_page/export/{kind}", json=body, headers={"Accept-Language": language})
        assert response.status_code == 200, response.text
        return response.data

    return ask


@pytest.fixture
def report(tmp_path):
    return lambda *words: CliRunner().invoke(cli, ["report", "--data-dir", str(tmp_path), *map(str, words)])


def link_in(table):
    return pd.read_csv(io.BytesIO(table)).set_index("indicator").description["link"]


@pytest.mark.parametrize("kind", CHECKS)
def test_an_export_of_one_scenario_holds_the_engines_numbers(export, kind):
    state = three_policies(("open_pin:0", None))
    CHECKS[kind](export(state, kind), state.pins[:1], f"{ADDRESS}?{state.link}")


def test_the_link_of_an_export_opens_what_was_exported(export):
    state = three_policies()
    opened = open_link(link_in(export(state, "csv", scope="pins")).removeprefix(ADDRESS))
    assert (opened.view.page, opened.pins) == ("compare", state.pins)


def test_a_french_table_opens_in_a_french_spreadsheet(export):
    state = three_policies()
    table = pd.read_csv(io.BytesIO(export(state, "csv", "fr")), sep=";", decimal=",")
    cases = table[(table.description == "Cas") & (table.arm == "reference") & (table.sex == "both") & table.age.isna()]
    assert cases.value.tolist() == pytest.approx(solved(state.scenario).series("cases").value.tolist(), rel=1e-11)
    assert set(cases.scenario) == {AWKWARD[2]}


def test_a_changed_value_loses_its_source(export):
    table = pd.read_csv(io.BytesIO(export(edited(SHORT, ("factors.0.incidence", 2)), "csv")))
    said = next(text for text in table.description if text.startswith("Hypertension · Risk of onset"))
    assert said.endswith(": 2 (95% interval 1.5 to 2.75) [Assumption · Set by the author of this scenario.]")


@pytest.mark.parametrize("kind", CHECKS)
def test_odd_scenarios_export_as_well_formed_files(export, kind):
    """One sex, one year, no policy, no costs, and a control character in a name."""
    disease = {"name": "x\x01<y>", "entry_age": 20, "closing_age": 60, "female": {"incidence": 0.002}}
    odd = {"format": 1, "name": "Odd", "years": [2060, 2060], "population": {"country": "Peru"}, "disease": disease}
    state = edited(SHORT, ("pin", "Usual"), ("open_saved", odd), ("pin", "Odd"), ("view.sex", "male"))
    for content in (export(state, kind), export(edited(("go_to", "compare"), state=state), kind)):
        if kind in ("xlsx", "pptx"):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                parts = [archive.read(name) for name in archive.namelist() if name.endswith(".xml")]
            assert all(ElementTree.fromstring(part) is not None for part in parts)
            content = b"".join(parts)
        assert b"Peru" in content


def test_an_address_that_is_not_a_web_address_is_refused(client):
    response = client.post("/_page/export/html", json={"link": "", "address": "javascript:alert(1)"})
    assert response.status_code == 400
    assert response.json["error"].startswith("address: ")


def test_the_command_writes_the_same_files_as_the_page(export, report, tmp_path):
    state = edited(SHORT, ("pin", "A"), ("pin_policy:delay-onset", None), ("go_to", "compare"))
    outputs = [word for kind in CHECKS for word in ("-o", tmp_path / f"out.{kind}")]
    assert report("--link", f"{ADDRESS}?{state.link}", "--language", "fr", *outputs).exit_code == 0

    def parts(content):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:  # the rest holds the time of writing
            return {x: archive.read(x) for x in archive.namelist() if x.endswith(".xml") and "core" not in x}

    for kind in CHECKS:
        read = parts if kind in ("xlsx", "pptx") else bytes
        assert read((tmp_path / f"out.{kind}").read_bytes()) == read(export(state, kind, "fr")), kind


def test_the_command_compares_files_and_links_to_them(report, tmp_path):
    files = [REPOSITORY / "examples" / name for name in ("france.toml", "own-disease.json")]
    result = report(*files, "--year", 2030, "--sex", "female", "-o", tmp_path / "out.csv")
    assert "different references" in result.stderr
    state = open_link(link_in((tmp_path / "out.csv").read_bytes()).partition("?")[2])
    assert [pin.scenario for pin in state.pins] == [engine.load_scenario(x).replace(name=None) for x in files]
    assert (state.view.compare.year, state.view.sex) == (2030, "female")


def test_a_population_from_files_gets_no_link_and_shows_no_path(report, shared, tmp_path):
    folder = shared / "reference" / "projection"
    assert report(folder / "baseline.toml", "-o", tmp_path / "out.csv", "-o", tmp_path / "out.html").exit_code == 0
    assert link_in((tmp_path / "out.csv").read_bytes()).startswith("There is no link")
    assert str(folder) not in (tmp_path / "out.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["-o", "out.pdf"], "out.pdf: This kind of file cannot be written."),
        (["--year", "2099"], "--year: Found 2099."),
        (["--language", "xx"], "--language: 'xx' is not known."),
        (["--link", "?x"], "Give either scenario files or --link."),
    ],
)
def test_the_command_refuses_bad_options_and_writes_nothing(report, tmp_path, words, message):
    result = report(REPOSITORY / "examples" / "france.toml", "-o", tmp_path / "out.csv", *words)
    assert (result.exit_code, (tmp_path / "out.csv").exists()) == (2, False)
    assert message in result.stderr


def test_a_deck_of_pins_leaves_out_the_ranking_of_another_scenario(export):
    ranking = [("choose_policy:halve-smoking", None), ("go_to", "compare"), ("view.compare.show", "countries")]
    state = edited(SHORT, ("pin", "A"), ("pin_policy:delay-onset", None), *ranking)
    for chosen, count in (("open", 0), ("1", 1)):
        deck = Presentation(io.BytesIO(export(edited(("rank", chosen), state=state), "pptx", scope="pins")))
        texts = [shape.text for slide in deck.slides for shape in slide.shapes if shape.has_text_frame]
        assert sum("Only demography differs" in text for text in texts) == count
