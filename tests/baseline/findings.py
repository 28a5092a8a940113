"""The numbers that each Evidence tool finds in its example. Sentences and the names of groups may be reworded."""

import json

from tests.baseline.product import command
from tests.baseline.records import few

TOOLS = [
    *("smr", "net-survival", "mortality-ratio", "excess-mortality", "centres", "competing-exits"),
    *("yearly-measure", "causes"),
    *("two-by-two", "convert", "graded", "stratified", "interaction", "attributable"),
    *("confounding", "selection", "misclassification", "matched-pairs", "matched-classes", "matched-sets"),
    *("logistic", "conditional-logistic", "event-rates", "standardise", "life-table", "age-period-cohort"),
    *("sample-size", "power", "detectable-effect", "match-or-adjust"),
]
CASES = [*TOOLS, "competing-exits --fit-test true --replicates 29 --seed 3"]  # its bootstrap has a random stream
_NUMBERS = ("value", "lower", "upper", "p_value")


def figures(case):
    """Each figure is kept in all its groups, and each curve at three points."""
    answer = json.loads(command("evidence", *case.split(), "--example", "--json").stdout)
    lines, curves = {}, {}
    for row in answer["rows"]:
        numbers = [row[key] for key in _NUMBERS]
        while len(numbers) > 1 and numbers[-1] is None:
            numbers.pop()
        if row["at"] is not None:
            curves.setdefault(f"{row['figure']} as a curve", []).append([row["at"], *numbers])
            continue
        lines.setdefault(row["figure"], []).append(numbers)
        if not row["group"]:
            assert answer[row["figure"]] == row["value"], "A figure with no group also stands under its own key."
    return lines | {name: few(points, 5)[1:4] if len(points) > 5 else points for name, points in curves.items()}
