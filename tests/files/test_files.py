import bz2
import gzip
import lzma
import os
import subprocess
import sys
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gapsmt.files.encodings import decode
from gapsmt.files.lines import read_batches, read_line_pairs, read_lines, split_lines
from gapsmt.files.output import write_text
from gapsmt.support import limits
from gapsmt.support.errors import GapsmtError

# All sample sentences in these tests are model-written.
LINES = ["L’été où il est «\xa0arrivé\xa0»", "", "Größe: 5 €", "cœur"]
TEXT = "\n".join(LINES) + "\n"
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.fixture
def read(tmp_path):
    def read(data, **options):
        (tmp_path / "in").write_bytes(data)
        return list(read_lines(tmp_path / "in", **options))

    return read


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_way_of_saving_gives_the_same_lines(read, pack, encoding):
    for end in ("\n", "\r\n", "\r", "\r\r\n"):
        for last in (end, ""):
            assert read(pack((end.join(LINES) + last).encode(encoding))) == LINES


@pytest.mark.parametrize("text", ["Привет, мир\nДа\n", "你好世界\n上海\n", "नमस्ते\nदुनिया\n"])
@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_unmarked_utf16_in_other_scripts(read, text, encoding):
    assert read(text.encode(encoding)) == text.splitlines()


@pytest.mark.parametrize("odd", "\r\x00\x0b\x0c\x1a\x1c\x85\u2028\u2029")
def test_only_line_feeds_end_lines(read, odd):
    lines = [f"one{odd}two", f"three{odd}four"]
    assert read("\n".join(lines).encode()) == lines


@pytest.mark.parametrize(
    "text",
    [
        "¿Dónde está el niño? ¡Aquí, en el 2º piso!",
        "Não há informações sobre ciência, irmã.",
        "Perché è così? Più tardi, in città.",
        "Blåbær på øya, 20 m² og 5 °C.",
        "„Gruß“ aus Köln – schön übermäßig.",
        "Það er þörf á góðu veðri.",
        "Noël à l'hôtel : ça a été créé, sûrement.",
    ],
)
def test_western_text_needs_no_flag(read, text):
    assert read(text.encode("cp1252")) == [text]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Добрый день, как дела?", "cp1251"),
        ("Добрый день, как дела?", "koi8-r"),
        ("Děti přišly večer domů.", "cp1250"),
        ("Był już późny wieczór, więc się śpieszył.", "cp1250"),
        ("Az első idő gyönyörű volt.", "cp1250"),
        ("Mulţumesc, şi o zi bună.", "cp1250"),
        ("Čovjek će doći kući.", "cp1250"),
        ("Işık kapıdan içeri sızdı.", "cp1254"),
        ("Καλημέρα κόσμε", "cp1253"),
        ("今日は良い天気です", "shift_jis"),
        ("今天天气很好", "gbk"),
        ("Il a été très déçu.", "mac-roman"),
        ("Il a été très déçu.", "cp850"),
    ],
)
def test_other_code_pages_need_the_flag(read, text, encoding):
    data = f"plain\n{text}\n".encode(encoding)
    with pytest.raises(GapsmtError, match=r"line 2.*--encoding"):
        read(data)
    assert read(data, encoding=encoding) == ["plain", text]


@pytest.mark.parametrize("padding", [0, 300_000])
@pytest.mark.parametrize("parts", [(b"caf\xe9\n", "thé\n".encode()), ("thé\n".encode(), b"\xe9\n")])
def test_utf8_with_one_bad_byte_is_refused(read, parts, padding):
    with pytest.raises(GapsmtError, match=r"line \d+.*--encoding"):
        read(parts[0] + b"plain\n" * padding + parts[1])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_flag_leaves_unicode_files_alone(read, encoding):
    assert read(TEXT.encode(encoding), encoding="cp1251") == LINES


@pytest.mark.parametrize("encoding", ["klingon", "hex"])
def test_unknown_encoding(read, encoding):
    with pytest.raises(GapsmtError, match="not a known encoding"):
        read(b"a", encoding=encoding)


def test_text_that_starts_like_bzip2(read):
    assert read(b"BZh9 is a word\n") == ["BZh9 is a word"]


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_joined_and_cut_off_archives(read, pack):
    assert read(pack(b"a\n") + pack(b"b\n")) == ["a", "b"]
    with pytest.raises(GapsmtError, match="cut off"):
        read(pack(TEXT.encode())[:-9])


def test_limits(read, monkeypatch):
    with pytest.raises(GapsmtError, match=r"line 2: over the limit on line length"):
        read(b"a\n" + b"b" * 1_000_001 + b"\n")
    assert read(b"twelve bytes\r" * 200_000) == ["twelve bytes"] * 200_000
    monkeypatch.setattr(limits, "ALWAYS_DECOMPRESSED", 1000)
    with pytest.raises(GapsmtError, match="limit on decompressed size"):
        read(gzip.compress(b"a\n" * 100_000))


@given(
    st.lists(st.text(st.characters(codec="utf-8", exclude_characters="\n\r\ufeff"))),
    st.sampled_from(["utf-8-sig", "utf-16"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.integers(1, 7),
)
def test_any_lines_come_back_however_the_bytes_arrive(lines, encoding, end, size):
    data = "".join(line + end for line in ["first", *lines]).encode(encoding)
    blocks = (data[first : first + size] for first in range(0, len(data), size))
    batches = split_lines(decode(blocks, "f"), "f")
    assert [line for batch in batches for line in batch] == ["first", *lines]


@given(st.sampled_from([b"", b"\xff\xfe", b"\xef\xbb\xbf"]), st.binary())
def test_any_bytes_give_text_or_a_clear_error(mark, data):
    try:
        text = "".join(decode(iter([mark + data]), "name"))
    except GapsmtError as error:
        assert str(error).startswith("name")
    else:
        assert len(text) <= len(mark + data)


def test_standard_input_is_not_kept_waiting(monkeypatch):
    reading, writing = os.pipe()
    with os.fdopen(reading) as stdin, os.fdopen(writing, "wb", buffering=0) as keyboard:
        monkeypatch.setattr(sys, "stdin", stdin)
        batches = read_batches("-", size=2)
        keyboard.write(b"\n")
        assert next(batches) == [""]
        keyboard.write(b"a\nb\nc\nd")
        assert [next(batches), next(batches)] == [["a", "b"], ["c"]]
        keyboard.close()
        assert list(batches) == [["d"]]


def test_pairs_need_equal_lengths_but_for_blank_lines(tmp_path):
    for name, text in {"a": "1\n\n3\n", "b": "x\ny\nz\n\n\n", "c": "x\n"}.items():
        (tmp_path / name).write_text(text)
    pairs = read_line_pairs(tmp_path / "a", tmp_path / "b")
    assert list(pairs) == [("1", "x"), ("", "y"), ("3", "z")]
    with pytest.raises(GapsmtError, match=r"c ends after line 1, but .*a goes on to line 3"):
        list(read_line_pairs(tmp_path / "a", tmp_path / "c"))


@pytest.mark.parametrize(
    ("suffix", "unpack"),
    [("", bytes), (".gz", gzip.decompress), (".bz2", bz2.decompress), (".xz", lzma.decompress)],
)
def test_a_failed_write_leaves_the_old_file(tmp_path, suffix, unpack):
    path = tmp_path / f"out{suffix}"
    with write_text(path) as stream:
        stream.write(TEXT)
    with pytest.raises(KeyboardInterrupt), write_text(path) as stream:
        stream.write("half")
        raise KeyboardInterrupt
    assert unpack(path.read_bytes()) == TEXT.encode()
    assert list(tmp_path.iterdir()) == [path]


def test_missing_folder(tmp_path):
    with pytest.raises(GapsmtError, match="Create its folder"), write_text(tmp_path / "no" / "f"):
        pass


def test_full_disk(tmp_path, monkeypatch):
    def full(_descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(GapsmtError, match="No space left"), write_text(tmp_path / "f") as stream:
        stream.write("text")
    assert not list(tmp_path.iterdir())


@posix
def test_links_and_permissions_stay(tmp_path):
    (tmp_path / "real").touch(mode=0o600)
    (tmp_path / "link").symlink_to("real")
    with write_text(tmp_path / "link") as stream:
        stream.write("new")
    assert (tmp_path / "real").read_text() == "new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600


@posix
def test_named_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe.gz")

    def write():
        with write_text(pipe) as stream:
            stream.write(TEXT)

    threading.Thread(target=write, daemon=True).start()
    assert list(read_lines(pipe)) == LINES


@posix
@pytest.mark.parametrize("name", ["-", "/dev/stdout"])
def test_standard_output_is_utf8_and_may_be_appended_to(tmp_path, name):
    code = f"from gapsmt.files.output import *\nwith write_text({name!r}) as f: f.write('\\xe9')"
    (tmp_path / "log").write_bytes(b"old ")
    with (tmp_path / "log").open("ab") as log:
        environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
        subprocess.run([sys.executable, "-c", code], stdout=log, env=environment, check=True)
    assert (tmp_path / "log").read_bytes() == "old é".encode()
