"""Tables that give no answer get a plain message, and no table gives a silently wrong one."""

import math
import re
from functools import partial

import numpy as np
import pytest

from engine import InputError, evidence
from engine.evidence import checks, ratio_conversion
from engine.evidence.counts.estimates.table import TwoByTwo
from engine.evidence.counts.findings.wording import EMPTY_CELL

GROUPS = [f"{name}_{end}" for name in ("neither", "first", "second", "both") for end in ("cases", "non_cases")]
PAIRS = ("both_exposed", "only_case_exposed", "only_control_exposed", "neither_exposed")
SETS = ("controls", "exposed_controls", "case_exposed", "case_unexposed")


def named(names, values):
    return dict(zip(names, values, strict=True))


def columns(names, *rows):
    return named(names, map(list, zip(*rows, strict=True)))


def table(*cells, **options):
    return evidence.two_by_two(**named(TwoByTwo._fields, cells), **options)


def strata(*rows, function=evidence.stratified, **options):
    return function({"stratum": list("abcd")[: len(rows)]} | columns(TwoByTwo._fields, *rows), **options)


def levels(*rows, **options):
    return evidence.graded_exposure(
        {"level": list("abcd")[: len(rows)]} | columns(("cases", "non_cases"), *rows), **options
    )


def selection(*cells, **options):
    names = [*TwoByTwo._fields, *(f"{name}_selected" for name in TwoByTwo._fields)]
    return evidence.selection_bias(**named(names, cells), **options)


def pairs(*cells):
    return evidence.matched_pairs(**named(PAIRS, cells))


def sets(*rows):
    return evidence.matched_sets(columns(SETS, *rows))


def classes(*rows, **options):
    return evidence.matched_classes(columns(("case", "control", "pairs"), *rows), **options)


def confounding(*rows):
    return evidence.confounding(columns(("ratio", "exposed_share", "unexposed_share"), *rows), ratio=2)


errors = partial(strata, function=evidence.misclassification)
convert = partial(evidence.convert_ratio, ratio=2, baseline_risk=0.1)
FULL = (20, 80, 10, 90)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: table(-1, 2, 3, 4), "exposed_cases: Found -1. Enter a whole number from 0 to"),
        (lambda: table(1, 2.5, 3, 4), "exposed_non_cases: Found 2.5. Enter a whole number"),
        (lambda: table(1, 2, math.nan, 4), "unexposed_cases: Found nan. Enter a number."),
        (lambda: table(1, 2, 3, True), "unexposed_non_cases: Found True. Enter a number."),
        (lambda: table("1", 2, 3, 4), "Found '1'. Enter a number."),
        (lambda: table(10**400, 2, 3, 4), "Enter a number."),
        (lambda: table(0, 0, 3, 4), "Nobody is exposed"),
        (lambda: table(1, 2, 0, 0), "Nobody is unexposed"),
        (lambda: table(0, 2, 0, 4), "There are no cases"),
        (lambda: table(1, 0, 3, 0), "Everyone is a case"),
        (lambda: table(*FULL, design="cohrt"), "design: 'cohrt' is not known. Did you mean 'cohort'?"),
        (lambda: checks.choice("sides", True, (1, 2)), "sides: True is not known."),
        (lambda: levels((1, 2)), "levels: Enter from 2 to 30 rows. Found: 1."),
        (lambda: levels((0, 2), (1, 2)), "The reference, 'a', needs cases"),
        (lambda: levels((1, 2), (0, 0)), "Nobody is at this level."),
        (lambda: levels((1, 2), (-1, 3)), "Enter 0 or more."),
        (lambda: levels((1, 2), (1, 3), scores=[1]), "scores: Give one score for each of the 2 rows."),
        (lambda: levels((1, 2), (1, 3), scores=[1, 1]), "The scores are all the same."),
        (lambda: strata(FULL, (0, 5, 0, 9)), "strata: 'b': There are no cases"),
        (lambda: strata(FULL, FULL, adjusted_for=3), "adjusted_for: Enter a text"),
        (
            lambda: evidence.interaction(**dict.fromkeys(GROUPS, 5) | {"both_cases": 0}),
            "both_cases: This count is zero",
        ),
        (lambda: convert(measure="risk", baseline_risk=0.5), "baseline_risk: A risk ratio of 2 on a risk of 50%"),
        (lambda: convert(measure="risk", lower=1, upper=11), "A risk ratio of 11 on a risk of 10%"),
        (lambda: convert(baseline_risk=1), "baseline_risk: Enter a share below 100%."),
        (lambda: convert(baseline_risk=10), "Found 1000%. Enter a share from 0% to 100%."),
        (lambda: convert(lower=1), "upper: Give both limits"),
        (lambda: convert(lower=3, upper=4), "lower: The interval must run from below the ratio, 2, to above it."),
        (lambda: convert(ratio=0), "ratio: Found 0. Enter a ratio"),
        (lambda: ratio_conversion.hazard_ratio(2, "odds", None), "Enter the risk of the unexposed"),
        (lambda: confounding((1, 40, 0.5), (2, 60, 0.5)), "Exposed: the shares add up to 10000%."),
        (lambda: confounding((0, 0.5, 0.5), (2, 0.5, 0.5)), "Enter a ratio, such as 1 or 2.5."),
        (lambda: selection(*FULL, 1, 0, 1, 1), "exposed_non_cases_selected: Enter a share above 0%."),
        (lambda: selection(-1, 2, 3, 4, 1, 1, 1, 1), "exposed_cases: Found -1. Enter a number of people"),
        (lambda: errors(FULL, disease_sensitivity=0.4, disease_specificity=0.6), "no better than a guess"),
        (lambda: errors(FULL, disease_specificity=0.85), "Unexposed cases: the corrected count is negative (-5.88)"),
        (lambda: errors((20, 80, 20, 80), disease_specificity=0.8), "leave a whole row or column empty"),
        (lambda: errors(FULL, confounder_sensitivity=0.9), "Errors on a confounder need two rows"),
        (lambda: errors((0, 0, 1, 1)), "strata: Nobody is exposed"),
        (lambda: pairs(5, 0, 0, 5), "No case differs in exposure"),
        (lambda: sets((2, 2, 5, 0), (2, 0, 0, 5)), "No case differs in exposure"),
        (lambda: sets((2, 3, 5, 1)), "Enter at most the number of controls."),
        (lambda: sets((0, 0, 5, 1)), "Enter a whole number from 1 to 1000."),
        (lambda: classes(("a", "b", 3), ("b", "a", 0)), "'b' has no finite ratio against 'a'"),
        (lambda: classes(("a", "b", 3), ("b", "a", 2), ("c", "c", 9)), "'c' has no finite ratio"),
        (lambda: classes(("a", "b", 3), ("a", "b", 2)), "This pair of classes has a row already."),
        (lambda: classes(("a", "b", 3), ("b", "a", 2), reference="z"), "reference: 'z' is not known."),
    ],
)
def test_a_fault_is_named(call, message):
    with pytest.raises(InputError, match=re.escape(message)):
        call()


def test_a_fit_that_does_not_converge_gives_no_number(monkeypatch):
    monkeypatch.setattr("engine.stats.newton._MOST_STEPS", 2)
    with pytest.raises(InputError, match="The fit did not converge"):
        classes(("a", "b", 3), ("b", "a", 200))


@pytest.mark.parametrize(
    "call",
    [
        lambda: table(7, 0, 1, 32),
        lambda: strata((7, 0, 1, 32), (3, 4, 0, 9)),
        lambda: errors((20, 80, 10, 90), disease_specificity=0.9),
        lambda: selection(7, 0, 1, 32, 1, 0.5, 1, 1),
        lambda: pairs(3, 6, 0, 2),
        lambda: sets((2, 1, 5, 0)),
    ],
)
def test_an_empty_cell_shows_infinity_and_offers_no_ratio(call):
    found = call()
    assert (found["odds_ratio"].value, found.ratios, found.warnings) == (math.inf, (), (EMPTY_CELL,))
    assert "infinity" in found.sentence


def test_strata_with_no_exposed_case_give_a_ratio_of_zero_and_no_fraction():
    found = strata((0, 1, 3, 3), (0, 30, 1, 7))
    assert (found["risk_ratio"].value, found.warnings) == (0, (EMPTY_CELL,))
    assert ("attributable_fraction", "") not in found.figures


def test_a_french_file_is_read_by_its_headers_and_its_total_is_left_out(tmp_path):
    header = "Strate;Cas non exposés;Témoins non exposés;Cas exposés;Témoins exposés"
    (path := tmp_path / "strates.csv").write_text(f"{header}\na;10;90;20;80\nb;5;60;9;30\nTotal;15;150;29;110", "utf-8")
    found = evidence.stratified(path)
    assert found.figures == strata(FULL, (9, 30, 5, 60)).figures
    assert found.notes[0].endswith("totals and notes are left out: rows 4.")


def test_extreme_tables_are_answered_or_refused():
    random, answered = np.random.default_rng(0), 0
    for _ in range(60):
        x = random.choice([0, 1, 2, 5, 99, 1e4, 3e6, 1e10], 12).tolist()
        shares = random.choice([1e-9, 0.51, 0.99, 1], 4).tolist()
        ratio, design = random.choice([1e-6, 0.5, 1, 1e6]), random.choice(["cohort", "case-control"])
        for call in (
            partial(table, *x[:4], design=design),
            partial(levels, x[:2], x[2:4], x[4:6], design=design),
            partial(strata, x[:4], x[4:8], x[8:], design=design),
            partial(evidence.interaction, **named(GROUPS, x[:8]), design=design),
            partial(selection, *x[:4], *shares, design=design),
            partial(errors, x[:4], x[4:8], exposure_sensitivity=shares[0], direction="apply"),
            partial(errors, x[:4], x[4:8], disease_specificity=shares[0], design=design),
            partial(pairs, *x[:4]),
            partial(sets, (1, 1, *x[:2]), (1000, 0, *x[2:4])),
            partial(classes, *zip("aabbcc", "bcacab", x, strict=False)),
            partial(convert, ratio=ratio, baseline_risk=shares[0], measure=random.choice(["odds", "risk", "hazard"])),
            partial(evidence.attributable_fraction, risk_ratio=ratio, exposed_share=shares[0]),
        ):
            try:
                found = call()
            except InputError as error:
                assert "converge" not in str(error), call  # noqa: PT017
                continue
            answered += 1
            assert "unknown" not in found.sentence, call
            assert all(0 < ratio.value < math.inf for ratio in found.ratios), call
            for figure in found.figures.values():
                room = 1e-9 * max(abs(figure.value), 1e-6)
                assert not math.isnan(figure.value), (call, figure)
                assert not figure.lower > figure.value + room, (call, figure)
                assert not figure.upper < figure.value - room, (call, figure)
    assert answered > 400
