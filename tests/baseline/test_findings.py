"""Each Evidence tool finds what the release found in its example."""

import pytest

from tests.baseline import findings, records


@pytest.mark.parametrize("case", findings.CASES)
def test_an_evidence_tool_finds_the_same_figures(case):
    records.hold(findings.figures(case), records.read("findings")[case], records.FITTED, floor=1e-9)
