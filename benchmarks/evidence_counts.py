"""The Evidence calculators: each one's example through the page's route, and the hardest tables of counts."""

import tempfile
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from app.pages.evidence.form import example_fields
from app.pages.evidence.method import Example
from app.pages.evidence.methods.catalogue import METHODS
from app.runtime.settings import Settings
from app.server.factory import create_app
from benchmarks.timing import median_seconds, report
from engine.evidence.counts.estimates.table import TwoByTwo
from engine.evidence.counts.findings.inputs import MOST_ROWS
from engine.tables.limits import MOST_PEOPLE

_MILLIONS = 50_000_000


def _strata(count: int, cells: tuple[int, ...]) -> dict[str, list[Any]]:
    columns = {key: [cell + row % 3 for row in range(count)] for key, cell in zip(TwoByTwo._fields, cells, strict=True)}
    return {"stratum": [f"s{row}" for row in range(count)], **columns}


def hardest() -> dict[str, dict[str, Any]]:
    """By tool: as many rows as it accepts, each with a count small enough for exact methods beside huge ones."""
    random, classes = np.random.default_rng(0), list("abcdefghijkl")
    levels = {"level": [f"l{row}" for row in range(MOST_ROWS)], "cases": [2] * MOST_ROWS}
    sets = {"controls": [1000] * 200, "exposed_controls": list(range(200))}
    pairs = {"case": [x for x in classes for _ in classes], "control": classes * len(classes)}
    return {
        "two-by-two": dict(zip(TwoByTwo._fields, (MOST_PEOPLE, 3, _MILLIONS, MOST_PEOPLE), strict=True)),
        "graded": {"levels": levels | {"non_cases": [_MILLIONS] * MOST_ROWS}, "design": "case-control"},
        "stratified": {"strata": _strata(MOST_ROWS, (_MILLIONS, 1, _MILLIONS, _MILLIONS))},
        "misclassification": {"strata": _strata(12, (_MILLIONS,) * 4), "exposure_sensitivity": 0.8},
        "matched-pairs": {
            "both_exposed": 0,
            "only_case_exposed": MOST_PEOPLE,
            "only_control_exposed": MOST_PEOPLE - 1,
            "neither_exposed": 0,
        },
        "matched-classes": {"pairs": pairs | {"pairs": (10 ** random.integers(0, 11, 144)).tolist()}},
        "matched-sets": {"sets": sets | {"case_exposed": [_MILLIONS] * 200, "case_unexposed": [1] * 200}},
    }


def _preview(post: Callable[..., Any], key: str, form: Mapping[str, str]) -> None:
    answer = post(f"/_tools/{key}/preview", data=form).json
    if not answer["charts"]:
        raise RuntimeError(f"{key} gave no answer: {answer['texts']}")


def main() -> None:
    cases = [(f"{key}, its example", method) for key, method in METHODS.items() if not method.upload]
    for key, values in hardest().items():
        cases.append((f"{key}, at its hardest", replace(METHODS[key], example=Example(METHODS[key].needs, values))))
    with tempfile.TemporaryDirectory() as folder:
        application = create_app(Settings(data_dir=Path(folder)))
        for name, method in cases:
            preview = partial(_preview, application.test_client().post, method.key, example_fields(method))
            report(name, 1000 * median_seconds(preview, 9), "ms", at_most=100)
        application.extensions["services"].cache.close()


if __name__ == "__main__":
    main()
