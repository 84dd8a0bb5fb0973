"""Training the paper's B0 and B2 on the demo's corpus, and translating its test set with both."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from gapsmt.demo.corpus import DemoCorpus
from gapsmt.explanation.derivation import gapped
from gapsmt.metrics.scoring import score
from gapsmt.store.manifest import Manifest
from gapsmt.support.progress import step
from gapsmt.training.pipeline import train
from gapsmt.translation.model import Model
from gapsmt.translation.results import Translation

_GAP = re.compile(r"\S+(?: ◇)+ \S+")


@dataclass(frozen=True)
class Outcome:
    """What one model made of the whole test set."""

    name: str
    links: str
    """Whose word links did better on the tuning set: the aligner's or the grammar's."""
    folder: Path
    translations: list[Translation]
    bleu: float
    nist: float
    exact: int
    """How many translations equal their reference."""

    def commonest_gaps(self, side: int, count: int) -> list[tuple[str, int]]:
        """The most used gaps of the source (side 0) or the target (1), with a word on each hand."""
        used = (each for translation in self.translations for each in gapped(translation))
        gaps = (gap for each in used for gap in _GAP.findall(each.split("→")[side]))
        return Counter(gaps).most_common(count)


def try_model(corpus: DemoCorpus, folder: Path, max_gaps: int) -> Outcome:
    """Train and tune a model in `folder`, where the corpus has been saved, and test it."""
    name = f"B{max_gaps}"
    with step(f"Training and tuning {name}"):
        # The aligner leaves particles unlinked, which suits B0; the grammar joins them to their
        # verbs, which suits B2. So neither model is held back by links that suit the other.
        links = max(("aligner", "grammar"), key=lambda links: _train(folder, max_gaps, links))
    return _test(corpus, Model.load(folder / f"{name}-{links}"), name, links)


def _train(folder: Path, max_gaps: int, links: str) -> float:
    """Returns the model's NIST score on the tuning set."""
    model = train(
        folder / f"B{max_gaps}-{links}",
        source=folder / "train.fr",
        target=folder / "train.en",
        tune_source=folder / "tune.fr",
        tune_target=folder / "tune.en",
        alignments=folder / "train.links" if links == "grammar" else None,
        preset="paper",
        max_gaps=max_gaps,
    )
    return float(Manifest.read(model.path).tuning["score"])


def _test(corpus: DemoCorpus, model: Model, name: str, links: str) -> Outcome:
    translations = [best for (best,) in model.decode(pair.french for pair in corpus.test)]
    texts, references = [each.text for each in translations], [pair.english for pair in corpus.test]
    scores = score(texts, references, metrics=("bleu", "nist"))
    exact = sum(text == reference for text, reference in zip(texts, references, strict=True))
    bleu, nist = scores["bleu"].value, scores["nist"].value
    return Outcome(name, links, model.path, translations, bleu, nist, exact)


def examples(without: Outcome, with_gaps: Outcome, count: int) -> list[int]:
    """The first test sentences where gaps were used and changed the translation, well or badly."""
    pairs = enumerate(zip(without.translations, with_gaps.translations, strict=True))
    return [index for index, (old, new) in pairs if old.text != new.text and gapped(new)][:count]
