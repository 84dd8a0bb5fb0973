import pytest


@pytest.fixture
def small_shards(monkeypatch):
    """Cut even a small corpus into several shards."""
    monkeypatch.setattr("gapsmt.align.shards.SHARD_CELLS", 6000)
    monkeypatch.setattr("gapsmt.bank.build.SHARD_WORDS", 800)
