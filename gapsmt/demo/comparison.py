"""Training the paper's B0 and B2 on the demo's corpus, and translating its test set with both."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from gapsmt.demo.corpus import DemoCorpus
from gapsmt.metrics.scoring import score
from gapsmt.model.results import Translation
from gapsmt.progress import step
from gapsmt.training.pipeline import train


@dataclass(frozen=True)
class Outcome:
    """What one model made of the whole test set."""

    name: str
    translations: list[Translation]
    bleu: float
    nist: float
    exact: int
    """How many translations equal their reference."""

    def commonest_gapped(self, count: int) -> list[tuple[str, int]]:
        used = (each for translation in self.translations for each in gapped(translation))
        return Counter(used).most_common(count)


def try_model(corpus: DemoCorpus, folder: Path, max_gaps: int) -> Outcome:
    """Train and tune a model in `folder`, where the corpus has been saved, and test it."""
    name = f"B{max_gaps}"
    with step(f"Training and tuning {name}"):
        model = train(
            folder / name,
            source=folder / "train.fr",
            target=folder / "train.en",
            tune_source=folder / "tune.fr",
            tune_target=folder / "tune.en",
            preset="paper",
            max_gaps=max_gaps,
        )
    translations = [best for (best,) in model.decode(pair.french for pair in corpus.test)]
    texts, references = [each.text for each in translations], [pair.english for pair in corpus.test]
    scores = score(texts, references, metrics=("bleu", "nist"))
    exact = sum(text == reference for text, reference in zip(texts, references, strict=True))
    return Outcome(name, translations, scores["bleu"].value, scores["nist"].value, exact)


def gapped(translation: Translation) -> list[str]:
    """The bi-segments with gaps that a translation used, as the paper writes them."""
    return [
        f"{_side(translation.source_tokens, segment.source_positions)} → "
        f"{_side(translation.target_tokens, segment.target_positions)}"
        for segment in translation.segments
        if segment.has_gap
    ]


def examples(without: Outcome, with_gaps: Outcome, count: int) -> list[int]:
    """The first test sentences where gaps were used and changed the translation, well or badly."""
    pairs = enumerate(zip(without.translations, with_gaps.translations, strict=True))
    return [index for index, (old, new) in pairs if old.text != new.text and gapped(new)][:count]


def _side(tokens: Sequence[str], positions: Sequence[int]) -> str:
    span = range(positions[0], positions[-1] + 1)
    return " ".join(tokens[at] if at in positions else "◇" for at in span)
