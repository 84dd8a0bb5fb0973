"""From a corpus to a word-based model's folder."""

from pathlib import Path

from gapsmt import __version__
from gapsmt.corpus.reader import CorpusReader, read_corpora
from gapsmt.files.blocks import StrPath
from gapsmt.lm.estimate import estimate
from gapsmt.store.manifest import WORD_BASED_FILE
from gapsmt.store.parts import part_name
from gapsmt.store.transaction import changing
from gapsmt.support.arguments import check_counts
from gapsmt.training.data import corpus_digest, read_data
from gapsmt.wordbased.channel import Channel
from gapsmt.wordbased.manifest import WordManifest
from gapsmt.wordbased.model import WordModel
from gapsmt.wordbased.problem import Weights

ORDER = 3


def train_word_model(
    model: StrPath,
    *,
    source: StrPath,
    target: StrPath,
    tokenized: bool = False,
    jobs: int | None = None,
) -> WordModel:
    """Train on two files, and store the model in the folder `model`."""
    return train_on(model, read_corpora([(source, target)]), tokenized=tokenized, jobs=jobs)


def train_on(
    model: StrPath, reader: CorpusReader, *, tokenized: bool, jobs: int | None
) -> WordModel:
    """A model in the folder stays whole until the new one is, and finished parts are used again."""
    check_counts(1, jobs=jobs)
    with changing(Path(model), WORD_BASED_FILE) as transaction:
        data = read_data(reader, "tokenized" if tokenized else "words")
        corpus, target = data.corpus, data.corpus.target
        text = transaction.part_named_by_content("text", data.text.save)
        key = __version__, text.name, corpus_digest(corpus)
        channel = transaction.part(
            part_name("channel", key), lambda to: Channel.train(corpus, jobs).save(to)
        )
        language_model = transaction.part(
            part_name("language_model", key, ORDER),
            lambda to: estimate(target, len(corpus.target_vocabulary), ORDER).save(to),
        )
        transaction.commit(
            WordManifest(
                text=text.name,
                channel=channel.name,
                language_model=language_model.name,
                weights=Weights(),
            )
        )
    return WordModel.load(model)
