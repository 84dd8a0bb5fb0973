import pytest

import gapsmt


@pytest.fixture(scope="session")
def model(small_model):
    return gapsmt.Model.load(small_model)
