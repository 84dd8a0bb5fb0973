"""The codec of each mode, and opening the one that a model has stored."""

import json
from pathlib import Path

from gapsmt.corpus.vocabulary import Vocabulary
from gapsmt.support.errors import GapsmtError
from gapsmt.support.storage import damaged
from gapsmt.text.codec import SETTINGS_FILE, Mode, TextCodec


def codec_type(mode: Mode) -> type[TextCodec]:
    if mode == "tokenized":
        return TextCodec
    if mode == "moses":
        from gapsmt.text.moses import MosesCodec

        return MosesCodec
    from gapsmt.text.characters import CharacterCodec
    from gapsmt.text.raw import WordCodec  # slow to import

    types: dict[Mode, type[TextCodec]] = {"words": WordCodec, "characters": CharacterCodec}
    return types[mode]


def load_codec(folder: Path, words: Vocabulary) -> TextCodec:
    """Open what `save` wrote for a model with these source words, whatever its size, at once."""
    path = folder / SETTINGS_FILE
    try:
        settings = json.loads(path.read_bytes())
        kind = codec_type(settings["mode"])
        if settings["version"] > kind.version:
            raise GapsmtError(f"{path} comes from a newer gapsmt. Upgrade gapsmt to use it.")
        if [isinstance(code, str | None) for code in settings["languages"]] != [True, True]:
            raise damaged(path, "is cut off or damaged")
        return kind.load(folder, settings, words)
    except FileNotFoundError:
        raise damaged(path, "is missing") from None
    except (ValueError, KeyError, TypeError, AttributeError):
        raise damaged(path, "is cut off or damaged") from None
