import pytest

from tests.baseline import product, stored


@pytest.fixture(scope="package")
def released_store(tmp_path_factory):
    """A server on a copy of the store that the release made."""
    with product.serving(stored.lay_store(tmp_path_factory.mktemp("store"))) as server:
        yield server


@pytest.fixture(scope="package")
def restored_backup(tmp_path_factory):
    """A server on a store that was restored from the release's backup."""
    with product.serving(stored.restore_backup(tmp_path_factory.mktemp("backup"))) as server:
        yield server
