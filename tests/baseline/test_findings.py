"""Each Evidence tool finds what the release found in its example."""

import pytest

from tests.baseline import findings, records


@pytest.mark.parametrize("tool", findings.TOOLS)
def test_an_evidence_tool_finds_the_same_figures(tool):
    records.hold(findings.figures(tool), records.read("findings")[tool], records.FITTED, floor=1e-9)
