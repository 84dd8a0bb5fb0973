import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of real corpora and peers' results beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("needs ../shared")
    return folder


@pytest.fixture(scope="session")
def small_corpus(tmp_path_factory):
    """A folder with the demo's raw text: train, tune and test, as .fr, .en and .links."""
    from gapsmt.demo.corpus import draw_corpus

    folder = tmp_path_factory.mktemp("corpus")
    draw_corpus().save(folder)
    return folder


@pytest.fixture(scope="session")
def small_model(small_corpus, tmp_path_factory):
    """The folder of the demo's tuned B2: the paper's preset, raw French to English. Read only.

    It has the grammar's links, so it uses gaps on both sides, and has no aligner. Try
    "Pierre n'éteint pas la lampe."
    """
    import gapsmt

    return gapsmt.train(
        tmp_path_factory.mktemp("models") / "small",
        source=small_corpus / "train.fr",
        target=small_corpus / "train.en",
        tune_source=small_corpus / "tune.fr",
        tune_target=small_corpus / "tune.en",
        alignments=small_corpus / "train.links",
        preset="paper",
        jobs=1,
    ).path


@pytest.fixture
def processes():
    """Workers for `spread_over` that share no memory with this process."""
    from joblib.externals.loky import ProcessPoolExecutor

    with ProcessPoolExecutor(2) as pool:
        yield pool


@pytest.fixture
def model_copy(small_model, tmp_path):
    """A copy of `small_model` that the test may change."""
    return shutil.copytree(small_model, tmp_path / "model")
