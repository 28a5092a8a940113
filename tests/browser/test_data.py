import io
import json
import zipfile

from playwright.sync_api import expect

import engine
from app.state.reading import default_state
from tests.app.data.test_data import PEOPLE, RATES
from tests.app.meeting import AWKWARD
from tests.browser.axe import serious_violations
from tests.browser.dashboard import PASTE


def open_tool(visit, name):
    analyst = visit(default_state().link.replace("format", f"view.page=data&view.data.show={name}&format"))
    expect(analyst.slot("empty")).not_to_be_empty()
    return analyst


def finish(analyst, name, button):
    analyst.page.get_by_label("Name", exact=True).fill(name)
    analyst.press(button)
    analyst.settle("view.data.item=saved-")


def test_a_guess_is_confirmed_and_the_work_outlasts_another_page(visit):
    analyst = open_tool(visit, "population")
    files = [
        {"name": name, "mimeType": "text/csv", "buffer": data} for name, data in (("r.csv", RATES), ("p.csv", PEOPLE))
    ]
    analyst.page.get_by_label("Choose or drop files").set_input_files(files)
    expect(analyst.page.get_by_label("Which code is female?")).to_have_value("2")
    analyst.go_to("methods")
    analyst.go_to("data")
    analyst.press("Save the population")
    expect(analyst.page.locator(".tool .fault")).to_have_text("Confirm how the tables are read first.")
    analyst.expect_refusal()
    assert [item["id"] for item in serious_violations(analyst.page)] == []

    analyst.press("Confirm")
    expect(analyst.page.get_by_role("button", name="Confirm")).to_be_hidden()
    finish(analyst, AWKWARD[1], "Save the population")
    analyst.press(f"Delete: {AWKWARD[1]}")
    analyst.page.locator(".notice").get_by_role("button", name="Undo").click()
    expect(analyst.page.get_by_role("button", name=AWKWARD[1], exact=True)).to_be_visible()


def test_a_disease_is_typed_and_pasted_and_then_projected(visit):
    analyst = open_tool(visit, "disease")
    page = analyst.page
    page.get_by_label("Prevalence, Age, 1").evaluate(PASTE, "60-69\t1\t1.5\r\n70-79\t4\t5\r\n80+\t12\t11\r\n")
    page.get_by_label("Deaths of the ill, Age or years ill, 1").focus()
    page.keyboard.type("All ages\t2\t2")
    expect(analyst.slot("headline")).to_contain_text("Smooth curves fit these figures.")
    page.reload()
    expect(page.get_by_label("Prevalence, Men, 3")).to_have_value("11")

    page.get_by_label("Prevalence, Age, 1").evaluate(PASTE, "Prevalence, %\nAge\tMen\tWomen\n60-69\t3\t1\n70+\t9\t6\n")
    expect(analyst.slot("provenance")).to_contain_text("Given for men, prevalence (per 1,000): 60–69 = 30; 70+ = 90.")
    picture, name = analyst.download(page.locator("#chart-1").get_by_role("button", name="PNG"))
    assert (picture[:4], name) == (b"\x89PNG", "Prevalence fitted to the dots.png")
    finish(analyst, AWKWARD[2], "Save the disease")

    analyst.go_to("explore")
    analyst.field("choose_disease").get_by_role("combobox").click()
    page.get_by_role("option", name=AWKWARD[2]).click()
    expect(analyst.slot("headline")).to_contain_text(f"are projected to live with {AWKWARD[2]}")
    analyst.go_to("data")
    content, _name = analyst.download(page.get_by_role("link", name=f"Download: {AWKWARD[2]}"))
    scenario = engine.Scenario(**json.loads(zipfile.ZipFile(io.BytesIO(content)).read("scenario.json")))
    analyst.go_to("explore")
    assert analyst.line(0, "Projection") == engine.project(scenario).series("cases").value.tolist()
