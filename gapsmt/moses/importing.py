"""`import_moses`: from a moses.ini to a model folder."""

import hashlib
from functools import partial
from pathlib import Path

from gapsmt import __version__
from gapsmt.corpus.vocabulary import FIRST_WORD, Numbering, Vocabulary
from gapsmt.decoder.stream import Stream
from gapsmt.files.blocks import StrPath
from gapsmt.lm.arpa import read_arpa
from gapsmt.moses.config import Config
from gapsmt.moses.conversion import Conversion
from gapsmt.store.manifest import Manifest
from gapsmt.store.parts import part_name
from gapsmt.store.stored import TextPart
from gapsmt.store.transaction import Transaction, changing, check_destination
from gapsmt.support.errors import GapsmtError
from gapsmt.text.moses import MosesCodec, unescape, unescape_distinct
from gapsmt.translation.model import Model


def import_moses(ini: StrPath, model: StrPath) -> Model:
    """Convert the phrase-based Moses model that `ini` describes into the folder `model`.

    The result takes tokenised text and gives Moses's scores. A model that is in the folder stays
    whole until the new one is.
    """
    folder = Path(model)
    check_destination(folder)
    config = Config.read(Path(ini))
    key = _key(config)
    with changing(folder) as transaction:
        transaction.commit(_convert(config, key, transaction))
    return Model.load(folder)


def _convert(config: Config, key: str, transaction: Transaction) -> Manifest:
    source, target, streams = Numbering(), Numbering(), {}
    for index, (name, path) in enumerate(config.language_models.items()):
        part = part_name("language_model", key, index)
        streams[name] = transaction.part(part, Stream(read_arpa(path, target)).save).name
    scratch = transaction.folder / f"{part_name('scratch')}.part"  # removed with the other drafts
    scratch.mkdir()
    conversion = Conversion(config, scratch)
    conversion.read(source.__getitem__, _TargetIds(target).__getitem__)
    bank = transaction.part(
        part_name("bank", key), partial(conversion.write, len(source) + FIRST_WORD)
    )
    words = [unescape_distinct(list(side)) for side in (source, target)]
    text = TextPart(MosesCodec(*words), Vocabulary.of(words[0]), Vocabulary.of(words[1]))
    return Manifest(
        text=transaction.part_named_by_content("text", text.save).name,
        aligner=None,
        bank=bank.name,
        streams=streams,
        bank_layout=config.layout,
        counted_features=config.counted_features,
        distortion_limit=config.distortion_limit,
        max_options=config.table_limit,
        weights=config.weights,
        untuneable=config.untuneable,
        training={"imported_from": "moses"},
    )


class _TargetIds(dict[str, int]):
    """Lets an escaped table meet a language model of plain text."""

    def __init__(self, numbering: Numbering) -> None:
        self._numbering, self._listed = numbering, frozenset(numbering)

    def __missing__(self, spelling: str) -> int:
        word = unescape(spelling)
        is_plain = spelling not in self._listed and word in self._listed and unescape(word) == word
        self[spelling] = word_id = self._numbering[word if is_plain else spelling]
        return word_id


def _key(config: Config) -> str:
    """Stands for everything that the parts are made from."""
    digests = []
    for path in config.files:
        try:
            with path.open("rb") as file:
                digests.append(hashlib.file_digest(file, "sha256").hexdigest())
        except OSError as error:
            raise GapsmtError(f"Cannot read {path}: {error.strerror}. Check the file.") from None
    reorderings = [(each.by_target, each.defaults) for each in config.reorderings]
    return repr((__version__, digests, reorderings, config.max_phrase_length))
