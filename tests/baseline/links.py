"""What each link means, and the numbers that it plots."""

import base64
import csv
import io
import json
import zlib
from urllib.parse import parse_qsl

from tests.baseline.records import FITTED, INPUTS, SOLVED, agrees, few

LINKS = json.loads((INPUTS / "links.json").read_text("utf-8"))
_EXPORTED = ("compare outcomes", "compare settings", "as a table", "saved data")
_EXPORTED_INDICATORS = ("cases", "lifetime_risk", "cumulative_total_cost", "cost_per_qaly")
_SEARCHED = ("variants", "ill_mortality", "target")


def frame(server, name):
    answer = server.ask("/_page/frame", {"link": LINKS[name], "intervals": True}).json
    assert not answer["linkProblem"], answer["linkProblem"]
    return answer


def _value(key, text):
    if key in ("pins", "aside"):
        return json.loads(zlib.decompress(base64.urlsafe_b64decode(text + "==")))
    try:
        return json.loads(text)
    except ValueError:
        return text


def meaning(server, name, answer):
    """The scenario, the pins and the view, from the link that the server answers with."""
    values = {key: _value(key, text) for key, text in parse_qsl(answer["link"], keep_blank_values=True)}
    lines = {"page": answer["page"]} | {key: values.pop(key) for key in ("pins", "aside") if key in values}
    lines["view"] = {key: values.pop(key) for key in list(values) if key.startswith("view.")}
    lines["scenario"] = values
    if "target" in name:
        lines["strength"] = answer["strength"]
    return lines | (_exported(server, name) if name in _EXPORTED else {})


def _exported(server, name):
    """A table on the page rounds its numbers into words, so they are read from its export, in the last year."""
    answer = server.ask("/_page/export/csv", {"link": LINKS[name], "address": "http://127.0.0.1:8050/"})
    assert answer.status == 200, answer.body
    rows = list(csv.DictReader(io.StringIO(answer.body.decode("utf-8-sig"))))
    last, lines = max(row["year"] for row in rows), {}
    for row in rows:
        is_total = not row["age"] or row["indicator"] == "lifetime_risk"
        if row["indicator"] in _EXPORTED_INDICATORS and (row["year"], row["sex"]) == (last, "both") and is_total:
            ends = [float(row[key]) if row[key] else None for key in ("value", "lower", "upper")]
            lines.setdefault(f"exported {row['indicator']} {row['arm']}", []).append(ends)
    return lines


def _traces(chart):
    return [trace for trace in chart.get("figure", {}).get("data", ()) if "x" in trace and "y" in trace]


def _points(trace):
    return [[x, y] for x, y in zip(trace["x"], trace["y"], strict=False) if x is not None and y is not None]


def _measured(trace):
    """Whole numbers only place a bar in its row."""
    return [value for value in (*trace["x"], *trace["y"]) if isinstance(value, float) and not value.is_integer()]


def plotted(answer):
    """For each chart, points of its lines and bands, and the lengths of its bars and whiskers. Labels are left out."""
    lines = {}
    for place, chart in enumerate(answer["charts"]):
        kept = []
        for trace in _traces(chart):
            points = _points(trace)
            if trace.get("type") == "bar" or (trace.get("mode") == "lines" and "name" not in trace):
                kept += few(_measured(trace), 30)
            elif trace.get("fill") == "toself":
                kept += points[len(points) // 2 - 1 : len(points) // 2 + 1]  # the two ends of the last interval
            elif "name" in trace:
                kept += few(points)[-2:]
        lines |= {f"chart {place}": kept} if kept else {}
    return lines


def no_longer_plotted(name, answer, recorded):
    """The recorded numbers that no chart holds. Charts and their traces may come in any order and any style."""
    traces = [trace for chart in answer["charts"] for trace in _traces(chart)]
    values = [value for trace in traces for value in _measured(trace)]
    drawn = [*values, *(point for trace in traces for point in _points(trace))]
    tolerance = FITTED if any(word in name for word in _SEARCHED) else SOLVED
    floor = 1e-12 * max([1, *map(abs, values)])
    wanted = [(chart, item) for chart, items in recorded.items() for item in items]
    return [(chart, item) for chart, item in wanted if not any(agrees(x, item, tolerance, floor) for x in drawn)]
