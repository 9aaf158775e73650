import shutil

import pytest

from tests.server import world


@pytest.fixture(scope="session")
def studied(tmp_path_factory):
    return world.make(tmp_path_factory.mktemp("world"))


@pytest.fixture
def own(studied):
    """A copy of the database, under the default name in the current folder."""
    return shutil.copy(studied, "imdb.duckdb")


@pytest.fixture(scope="module")
def client(studied, tmp_path_factory):
    with world.serving(shutil.copy(studied, tmp_path_factory.mktemp("served"))) as client:
        yield client
