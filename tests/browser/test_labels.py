"""No label prints over another or leaves its chart, as measured from the boxes that the browser draws."""

from itertools import combinations, product

import pytest
from playwright.sync_api import expect

from tests.app.meeting import edited

BOXES = """root => {
    const box = (element) => element.getBoundingClientRect().toJSON();
    const texts = [...root.querySelectorAll("text")].filter((text) => text.textContent.trim());
    return [box(root), texts.map((text) => ({ text: text.textContent, ...box(text) }))];
}"""
TOUCH = 1  # pixels: a box holds a little blank space around its letters


def clashes(chart, least):
    """The pairs of texts that overlap, and the texts that are cut off, among at least `least`."""
    frame, boxes = chart.evaluate(BOXES)
    assert len(boxes) >= least

    def shared(a, b, start, end):
        return min(a[end], b[end]) - max(a[start], b[start])

    sides = ("left", "right"), ("top", "bottom")
    found = [(a["text"], b["text"]) for a, b in combinations(boxes, 2) if all(shared(a, b, *x) > TOUCH for x in sides)]
    return found + [a["text"] for a in boxes if any(shared(a, frame, *x) < shared(a, a, *x) - TOUCH for x in sides)]


def six_pins(*view):
    """Six long names, on lines that end close together. The first two end on the same value."""
    name = "Programme {} against hypertension, as the regional agencies proposed in March".format
    edits = [("years.1", 2032), ("interventions.0.cost", 500)]
    for number, share in enumerate([0.5, 0.5, 0.45, 0.55, 0.1, 0.9], 1):
        edits += [("interventions.0.remove", share), ("pin", name(number))]
    return edited(*edits, ("go_to", "compare"), *view, ("go_to", "present")).link


def act(dashboard, path, value):
    dashboard.page.evaluate("([path, value]) => burdenscope.live.act(path, value)", [path, value])
    dashboard.settle()


@pytest.mark.parametrize(("width", "height", "locale"), [(1366, 768, "fr-FR"), (1920, 1080, "en-GB")])
def test_six_long_names_can_be_read_on_a_slide(visit, width, height, locale):
    stage = visit(six_pins(), width, height, locale)
    lines, bars = (stage.page.locator(f"#chart-{index} .plot") for index in (0, 1))
    assert clashes(lines, 7) + clashes(bars, 12) == []
    act(stage, "view.compare.effects", True)
    assert clashes(lines, 6) == []
    act(stage, "view.compare.show", "plane")
    assert clashes(lines, 7) == []


def test_six_long_names_can_be_read_in_a_picture(chromium, address):
    with chromium.new_page() as page:
        for tab, chart in ("charts", 0), ("charts", 1), ("plane", 0):
            body = {"link": six_pins(("view.compare.show", tab)), "address": address, "chart": chart}
            page.set_content(page.request.post(f"{address}_page/export/svg", data=body).text())
            page.evaluate("document.fonts.ready")
            assert clashes(page.locator("svg"), 12) == []


def test_two_lines_that_end_on_the_same_value_keep_both_names(visit):
    cells = product(("female", "male"), range(65, 101), [(2025, 0.09), (2026, 0.088)])
    rows = [f"{sex},{age},{year},{rate}" for sex, age, (year, rate) in cells]
    table = "\n".join(["sex,age,year,rate", *rows]).encode()
    analyst = visit(edited(("go_to", "data"), ("view.data.show", "population")).link)
    file = {"name": "mortality.csv", "mimeType": "text/csv", "buffer": table}
    analyst.page.get_by_label("Choose or drop files").set_input_files(file)
    chart = analyst.page.locator("#chart-0 .plot")
    expect(chart.get_by_text("Men at 65", exact=True)).to_be_visible()
    assert clashes(chart, 4) == []
