import pytest
from text.memories import ENGLISH_FRENCH, trained


@pytest.fixture(scope="package")
def en_fr(tmp_path_factory):
    return trained(tmp_path_factory.mktemp("en-fr"), ENGLISH_FRENCH, "en fr")
