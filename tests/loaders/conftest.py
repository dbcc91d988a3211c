import pytest

from tests.support.loading import Loader


@pytest.fixture
def loader(tmp_path):
    return Loader(tmp_path)
