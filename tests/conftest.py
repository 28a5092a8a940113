import pytest
from hypothesis import HealthCheck, settings

from tests.support import REPOSITORY, require

# The same examples on every run, and nothing that depends on the machine's speed.
settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def shared():
    """The folder of reference data that may not be redistributed with the code."""
    folder = REPOSITORY.parent / "shared"
    require(folder.is_dir(), "The reference data are absent: no folder `shared` stands beside the repository.")
    return folder
