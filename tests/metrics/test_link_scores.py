import numpy as np
import pytest

from gapsmt.align.links import Links
from gapsmt.metrics.links import link_set, read_alignment, score_link_file, score_links
from gapsmt.support.errors import GapsmtError


def written(path, text):
    path.write_text(text)
    return path


@pytest.mark.parametrize(
    "text",
    [
        "0-0 1-2 2?1\n\n0-1\n",
        "0-0 1-2 2p1\r\n\r\n0-1",
        "0001 1 1 S\n0001 3 2 S\n0001 2 3 P\n0003 2 1 S\n",
        "\n3 2 1\n1 1 1 0.9\n1 3 2 S 1\n1 2 3 P 0.5\n1 0 4 S\n",
    ],
)
def test_every_format_gives_the_same_scores(tmp_path, text):
    gold = read_alignment(written(tmp_path / "gold", text))
    assert gold.sure == {(0, 0, 0), (0, 1, 2), (2, 0, 1)}
    scores = score_link_file(written(tmp_path / "links", "0-0 2-1 3-3\n\n0-1\n"), gold)
    assert (scores.aer, scores.precision, scores.recall) == pytest.approx((200 / 7, 75, 200 / 3))


def test_no_links_are_all_wrong(tmp_path):
    assert score_links(set(), read_alignment(written(tmp_path / "gold", "0-0\n"))).aer == 100


def test_links_that_run_the_other_way_get_a_warning(tmp_path, caplog):
    gold = read_alignment(written(tmp_path / "gold", "0-1 1-2\n"))
    links = written(tmp_path / "links", "1-0 2-1\n")
    assert score_link_file(links, gold, swap=True).aer == 0
    assert not caplog.text
    assert score_link_file(links, gold).aer == 100
    assert "add --swap" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("0-0\n1:2\n", "line 2: '1:2' is not a link"),
        ("1 1 1 S\n1 2 S\n", "line 2: not a link in the NAACL"),
        ("0 1 1 S\n", "line 1: .* all from 1"),
        ("0-0\n0-0\n", "2 in .*, 1 in the gold"),
    ],
)
def test_bad_files(tmp_path, text, message):
    gold = read_alignment(written(tmp_path / "gold", "0-0\n"))
    with pytest.raises(GapsmtError, match=message):
        score_link_file(written(tmp_path / "links", text), gold)


def test_the_aligner_s_last_pairs():
    links = Links(np.array([[0, 0], [1, 2], [3, 4]], dtype=np.int16), np.array([0, 1, 1, 3]))
    assert link_set(links, 1) == {(1, 1, 2), (1, 3, 4)}


def test_the_naacl_test_set(shared):
    folder = shared / "data" / "word-alignment"
    gold = read_alignment(folder / "test.wa.nonullalign")
    assert (gold.sentences, len(gold.sure), len(gold.possible)) == (447, 4038, 17438)
    french = [line.split() for line in (folder / "test.fr").read_bytes().splitlines()]
    assert all(source < len(french[sentence]) for sentence, source, _ in gold.possible)
