"""What tests of every part need."""

import os
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[1]


def require(condition, reason):
    """Skip a test that lacks something from outside the repository. Under CI fail, since nobody reads skips there."""
    if condition:
        return
    if os.environ.get("CI"):
        pytest.fail(f"{reason} (CI is set, so the test may not be skipped)", pytrace=False)
    pytest.skip(reason)
