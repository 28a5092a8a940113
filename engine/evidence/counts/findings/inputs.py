"""Inputs that several tools on tables of counts share."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.arrays import Floats, Mask
from engine.evidence import checks
from engine.evidence.counts.estimates.table import TwoByTwo
from engine.evidence.inference import IntervalEstimate
from engine.messages import InputError, Message, quote, refuse
from engine.stats.reference_levels import default_reference, level_named
from engine.tables.counts import Counts

MOST_ROWS = 30
LONGEST_TEXT = 200
CASES, NON_CASES = r"cases?|cas", r"non ?cases?|controls?|non cas|temoins?"
LEVEL, STRATUM = r"levels?|niveaux?|class|classe|group|groupe", r"strata|strates?|group|groupe"
CELLS = {
    "exposed_cases": r"cases exposed|cas exposes",
    "exposed_non_cases": r"exposed controls|others exposed|(non cas|temoins|autres) exposes",
    "unexposed_cases": r"cases not exposed|cas non exposes",
    "unexposed_non_cases": r"unexposed controls|others not exposed|(non cas|temoins|autres) non exposes",
}


def check_rows(field: str, rows: Counts, least: int, most: int = MOST_ROWS) -> None:
    if not least <= len(rows) <= most:
        raise refuse(field, "Enter from {low} to {high} rows. Found: {found}.", found=len(rows), low=least, high=most)


def reference_among(names: Sequence[str], chosen: Any) -> str:
    """The level that is `chosen`; or else the one whose name says "unexposed", or the first that is an answer."""
    if chosen := text("reference", chosen):
        return level_named("reference", names, chosen)
    return default_reference(names)[0]


def design_warning(rows: Counts, design: str) -> dict[Message, bool]:
    """The warning against reading controls as a cohort's non-cases, and whether it applies."""
    has_controls = any(re.search("control|temoin", rows.table.plain_names[at]) for at in rows.columns.values())
    text = Message("The table has controls, but is read as a cohort. For a case-control study, change “Study”.")
    return {text: has_controls and design == "cohort"}


def named_tables(field: str, names: Sequence[str], columns: Sequence[Floats]) -> dict[str, TwoByTwo]:
    """A checked 2×2 table for each name, from the columns of `CELLS`."""
    tables = {name: TwoByTwo(*cells) for name, cells in zip(names, np.transpose(columns).tolist(), strict=True)}
    for name, table in tables.items():
        try:
            table.check_margins()
        except InputError as error:
            if len(tables) == 1:
                raise error.within(field) from None
            cause = error.problems[0].message
            raise refuse(
                field, "{name}: {cause} Or merge it with another row.", name=quote(name), cause=cause
            ) from None
    return tables


def scores_of(scores: Any, is_used: Mask) -> Floats:
    """The used rows' scores, evenly spaced if none is given, scaled from 0 to 1, which changes no test of trend."""
    if scores is None:
        return np.linspace(0, 1, is_used.sum())
    rows = len(is_used)
    listed = scores.tolist() if hasattr(scores, "tolist") else scores
    if not isinstance(listed, list | tuple | range) or len(listed) != rows:
        raise refuse("scores", "Give one score for each of the {rows} rows.", rows=rows)
    values = np.array([checks.number("scores", score) for score in listed])[is_used] / 2  # lest the range overflow
    if not np.ptp(values):
        raise refuse("scores", "The scores are all the same. Give scores that differ.")
    return (values - values.min()) / np.ptp(values)


def given_ratio(ratio: Any, lower: Any, upper: Any, field: str = "ratio") -> IntervalEstimate:
    """Check a ratio that was estimated elsewhere, with or without its interval."""
    value, limits = checks.ratio(field, ratio), (math.nan, math.nan)
    if (lower is None) != (upper is None):
        raise refuse("lower" if lower is None else "upper", "Give both limits of the interval, or neither.")
    if lower is not None:
        limits = checks.ratio("lower", lower), checks.ratio("upper", upper)
        if not limits[0] <= value <= limits[1] or limits[0] == limits[1]:
            raise refuse(
                "lower" if limits[0] >= value else "upper",
                "The interval must run from below the ratio, {ratio:g}, to above it.",
                ratio=value,
            )
    return IntervalEstimate(value, *limits)


def text(field: str, value: Any) -> str:
    if not isinstance(value, str) or len(value) > LONGEST_TEXT:
        raise refuse(field, "Enter a text of at most {limit} characters.", limit=LONGEST_TEXT)
    return value.strip()
