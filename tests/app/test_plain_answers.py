"""Sentences and figures that must not mislead, at the ends of the sliders and in places unlike France."""

import re

import numpy as np
import pytest

import engine
from app.charts.axes import over_years
from app.charts.cost_effectiveness import plane_chart
from app.charts.lines import line_plot, spread_labels
from app.charts.marks import Line
from app.charts.overlay import overlay_chart, reason_bars
from app.charts.plotly import figure_of
from app.text.comparison import compare
from app.text.headlines.verdict import longer_lives_note
from app.text.units import Unit, per_qaly
from engine.analysis.break_even import break_even_cost
from engine.projection.result import Series
from tests.app.meeting import edited

NO_STRENGTH = ("interventions.0.remove", 0)
PESTICIDES = [("choose_disease", "parkinsons"), ("choose_policy:halve-pesticides", None), ("choose_country", "Tonga")]


def compared(**policies):
    named = [(name, edited((f"choose_policy:{policy}", None)).scenario) for name, policy in policies.items()]
    return compare(named, engine.project, "both", None, None)


def test_another_disease_says_what_it_took_away(frame):
    answer = frame(("add_measure:smoking", None), ("choose_disease", "parkinsons"))
    assert "removed with their measures: Hypertension and Smoking. Undo" in answer["notice"]
    assert frame(link=answer["link"])["notice"] == frame(("drop_measure:0", None))["notice"] == ""
    assert frame(("choose_policy:delay-onset", None), ("choose_disease", "parkinsons"))["notice"] == ""


def test_another_currency_says_that_a_cost_was_not_converted(frame):
    answer = frame(("interventions.0.cost", 900), ("choose_country", "Japan"))
    assert answer["notice"] == "Costs per person now count in USD, and were not converted from EUR."
    assert answer["texts"]["currency"] == "$"
    assert frame(("choose_country", "Japan"))["notice"] == ""


@pytest.mark.parametrize(("sex", "column"), [("both", 25), ("male", 10)])
def test_at_its_break_even_cost_a_policy_costs_nothing(sex, column):
    measures = [("choose_policy:delay-onset", None), ("add_measure:hypertension", None)]
    projection = engine.project(edited(*measures).scenario)
    costs = break_even_cost(projection, sex)
    priced = edited(*measures, *((f"interventions.{i}.cost", float(costs[column])) for i in (0, 1))).scenario
    net = engine.project(priced).series("cumulative_total_cost", "difference", sex).value[column]
    assert costs[column] > 100
    assert net == pytest.approx(0, abs=1)  # of billions
    assert np.isnan(costs[0])  # before the policy starts


def test_a_cost_per_qaly_is_never_written_below_zero():
    euros = Unit("money", "EUR")
    assert per_qaly(euros, -500, -900, -100) == ("Saves money", "")
    assert per_qaly(euros, -500, -900, 100) == ("May save money", "may cost up to €100")
    assert per_qaly(euros, 500, 100, 900) == ("€500", "€100 to €900")


def test_why_opens_on_growth_where_there_is_no_policy(frame):
    answer = frame(("choose_policy:", None), ("view.show", "effect"))
    assert (answer["pressed"]["view.show"], len(answer["charts"])) == ("growth", 2)


@pytest.mark.parametrize(
    ("edits", "slot", "pattern"),
    [
        ([NO_STRENGTH, ("view.show", "care_cost")], "headline", r"changes neither costs nor health\.$"),
        ([NO_STRENGTH, ("view.show", "sensitivity")], "chart-0-title", "changes nothing here"),
        ([NO_STRENGTH, ("view.show", "variants")], "chart-1-title", "^Policy effect: 0$"),
        ([*PESTICIDES, ("view.show", "deaths")], "chart-2-title", "changes almost nothing here"),
        (PESTICIDES, "headline", "adds less than two days"),
        ([("view.show", "care_cost")], "hint", "€38,249 a year"),  # as under Assumptions
    ],
)
def test_the_words_fit_the_numbers(frame, edits, slot, pattern):
    assert re.search(pattern, frame(*edits)["texts"][slot])


def test_a_comparison_says_why_cases_rise():
    comparison = compared(Smoking="halve-smoking", Delay="delay-onset", Care="slow-death")
    assert longer_lives_note(comparison) == "With “Smoking” and “Care”, cases rise because people live longer."
    onsets, lives = (bars.values for bars in reason_bars(comparison)[0].plot.marks[0].groups)
    assert onsets + lives == pytest.approx([comparison.value(x, "cases", "difference") for x in comparison.options])
    assert [lives[1], onsets[2]] == pytest.approx([0, 0], abs=1)


def test_a_tie_has_no_winner():
    assert plane_chart(compared(A="delay-onset", B="delay-onset")).title.startswith("The best options tie")
    assert plane_chart(compared(A="halve-hypertension", B="delay-onset")).title == "“B” gains the most QALYs"


def test_a_long_name_is_folded_and_keeps_clear_of_its_neighbours():
    chart = overlay_chart(compared(**{"Deux fois moins d’hypertension": "halve-hypertension"}), "cases", as_effect=True)
    assert figure_of(chart.plot)["data"][-1]["text"] == ["Deux fois moins<br>d’hypertension"]
    lines = [Line(name, Series(np.array([0.0, 1.0])), "black") for name in ("a", "b\nb", "c\nc")]
    plot = line_plot(over_years(range(2), 2), lines, Unit("count"), spread_labels([0, 1], lines, 0.1))
    gaps = np.diff(sorted(plot.marks[-1].y)) / np.ptp(plot.y.span)
    assert gaps == pytest.approx([0.15, 0.2])  # a tenth of the height for each row of text
