"""From local data to a changed projection."""

import csv
import io
import math

import openpyxl
import pytest
from playwright.sync_api import expect

from app.evidence.catalogue import METHODS


def open_tool(dashboard, key):
    dashboard.go_to("evidence")
    dashboard.page.get_by_role("button", name=METHODS[key].question).click()
    expect(dashboard.slot("empty")).to_have_text(METHODS[key].needs)


def start_using(dashboard):
    dashboard.page.locator(".finishing").get_by_role("button", name="Use in a scenario").click()


def add_to_scenario(dashboard):
    dashboard.press("Add to the scenario, and open it")
    expect(dashboard.page.locator("#page")).to_have_attribute("data-page", "explore")
    dashboard.settle("sources")


def test_a_two_by_two_table_changes_the_projection_and_is_cited(visit):
    dashboard = visit()
    page, before = dashboard.page, dashboard.line(0, "With policy")
    open_tool(dashboard, "two-by-two")
    page.get_by_label("Exposed, Cases", exact=True).evaluate(
        """cell => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text", "30\\t70\\n0\\t0\\n");
          cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
        }"""
    )
    expect(dashboard.slot("headline")).to_have_text("This cannot be used yet")
    page.get_by_label("Unexposed, Cases").fill("20")
    page.get_by_label("Unexposed, Non-cases").fill("180")
    expect(dashboard.slot("headline")).to_contain_text("3.00 (95% interval 1.80 to 5.01)")
    content, name = dashboard.download(page.get_by_role("button", name="Download the figures"))
    figures = {row["figure"]: row["value"] for row in csv.DictReader(io.StringIO(content.decode("utf-8-sig")))}
    assert (name, float(figures["risk_ratio"])) == ("two-by-two.csv", pytest.approx(3))

    start_using(dashboard)
    expect(dashboard.slot("empty")).to_contain_text("Give the risk factor a name")
    page.get_by_label("Name of the exposure").fill("<b>Noise</b>")
    page.get_by_label("Source, as it should be cited").fill("Our survey")
    expect(page.locator("#chart-0")).to_contain_text("Our survey")
    add_to_scenario(dashboard)

    factor = dashboard.scenario.factors[-1]
    assert factor.name == "<b>Noise</b>"
    assert factor.incidence.value == pytest.approx(math.log(0.7) / math.log(0.9), rel=1e-3)
    assert dashboard.line(0, "With policy")[-1] < 0.99 * before[-1]
    dashboard.press("Assumptions and sources")
    expect(page.locator("#assumptions")).to_contain_text("Our survey. From figures typed in. Risk ratio 3.00")
    dashboard.close()
    book, _name = dashboard.download(dashboard.dialog("Export").locator("[data-kind=xlsx]"))
    cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(book)) for row in sheet.values for cell in row]
    assert factor.sources.incidence in cells


def test_a_patient_cohort_changes_the_projection(visit, shared):
    dashboard = visit()
    page, before = dashboard.page, dashboard.line(0, "Without policy")
    with (shared / "data" / "mgus2.csv").open() as file:
        rows = [f"{x['age']},{x['sex']},{x['dxyr']}-07-02,{x['futime']},{x['death']}" for x in csv.DictReader(file)]
    cohort = "\n".join(["age,sex,year,time,death", *rows]).encode()
    open_tool(dashboard, "smr")
    page.locator("#field-cohort").set_input_files({"name": "ours.csv", "mimeType": "text/csv", "buffer": cohort})
    page.locator("[id='field-life_table.file']").set_input_files(shared / "data" / "lifetable_us.csv")
    expect(dashboard.slot("warning")).to_contain_text("months")
    page.locator("#field-time_unit").select_option("months")
    expect(dashboard.slot("headline")).to_contain_text("1.50 (95% interval 1.41 to 1.60)")

    start_using(dashboard)
    expect(page.locator("#chart-0")).to_contain_text("against the healthy")
    add_to_scenario(dashboard)
    assert "ours.csv" in dashboard.scenario.disease.sources.mortality_ratio
    assert abs(dashboard.line(0, "Without policy")[-1] / before[-1] - 1) > 0.02
    expect(dashboard.slot("source")).to_contain_text("your own estimates")
