"""Training the network within a budget of CPU time. docs/guide/neural.md has the rules."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
import torch

from gapsmt.corpus.corpus import Corpus
from gapsmt.neural.batches import Batches
from gapsmt.neural.trainable import TrainableNetwork
from gapsmt.neural.words import NetworkWords
from gapsmt.support.arrays import Int64s
from gapsmt.support.progress import log, step
from gapsmt.support.storage import save_arrays

_TOKENS_A_MINUTE = 260_000
"""What a core of a laptop manages. The plan follows from this, so it is the same on any machine."""
_SLACK = 0.1
"""The share of the budget by which training may lag before the clock takes over from the plan."""
_MOST_EPOCHS = 25
_LEARNING_RATE, _WARM_UP, _WEIGHT_DECAY = 0.0025, 0.04, 0.08
_CHECKPOINT_SECONDS = 60


def train_network(
    corpus: Corpus, minutes: float, seed: int, checkpoint: Path, folder: Path
) -> None:
    """Store a network in `folder`. Training goes on from the file `checkpoint`, if there is one."""
    words = NetworkWords.of(corpus)
    batches = Batches(corpus, words, seed)
    epochs = min(minutes * _TOKENS_A_MINUTE / batches.sizes.sum(), _MOST_EPOCHS)
    log.info("The network gets %.1f epochs, in at most %g CPU minutes.", epochs, minutes)
    with _repeatable(seed), step("Training the network", 1000) as advance:
        run = _Run(words, batches, epochs, 60 * minutes)
        run.resume(checkpoint)
        shown, saved = 0, run.seconds
        for pairs in islice(batches, run.updates, None):
            advance(-shown + (shown := int(1000 * run.progress)))
            if run.progress == 1:
                break
            torch.manual_seed(hash((seed, run.updates)))
            run.update(pairs)
            if run.seconds > saved + _CHECKPOINT_SECONDS:
                saved = run.save(checkpoint)
    if run.was_hurried:
        log.warning(
            "This machine needed more than %g minutes for the network's plan, so training was cut "
            "short to fit, and another run would give a slightly different network.",
            minutes,
        )
    words.save(folder)
    save_arrays(folder, **{k: v.half().numpy() for k, v in run.network.state_dict().items()})


class _Run:
    """A network in training, its optimiser, and how far they have come."""

    def __init__(self, words: NetworkWords, batches: Batches, epochs: float, budget: float) -> None:
        self._batches, self._budget = batches, budget
        self._planned_tokens = epochs * int(batches.sizes.sum())
        dropout = min(0.02 * (epochs + 1), 0.35)  # the more often it sees a pair, the more it needs
        self.network = TrainableNetwork(len(words.pieces), len(words.target), dropout)
        self._optimiser = torch.optim.AdamW(
            self.network.parameters(), betas=(0.9, 0.98), weight_decay=_WEIGHT_DECAY, fused=True
        )
        self.updates, self._tokens, self.seconds, self.was_hurried = 0, 0, 0.0, False
        self._losses: list[float] = []

    @property
    def progress(self) -> float:
        """From 0 to 1, by the plan or by the clock, whichever is further."""
        by_clock = (self.seconds / self._budget - _SLACK) / (1 - _SLACK)
        return min(max(self._tokens / self._planned_tokens, by_clock), 1)

    def update(self, pairs: Int64s) -> None:
        """One step of Adam. The learning rate rises for a while, then falls to 0 at the end."""
        start, progress = time.thread_time(), self.progress
        self.was_hurried |= progress > self._tokens / self._planned_tokens
        rate = _LEARNING_RATE * min(progress / _WARM_UP + 0.02, 1 - progress)
        self._optimiser.param_groups[0]["lr"] = rate
        self._optimiser.zero_grad()
        source, target = map(torch.from_numpy, self._batches.arrays(pairs))
        loss = self.network.loss(source, target)
        tokens = int(self._batches.sizes[pairs].sum())
        (loss * tokens).backward()  # type: ignore[no-untyped-call]
        self._optimiser.step()
        self.updates, self._tokens = self.updates + 1, self._tokens + tokens
        self.seconds += time.thread_time() - start
        self._losses.append(loss.item())
        if math.floor(10 * self.progress) > math.floor(10 * progress):
            log.info("Network, %d%%: loss %.2f", 100 * self.progress, np.mean(self._losses))
            self._losses.clear()

    def save(self, path: Path) -> float:
        arrays = {name: tensor.numpy() for name, tensor in self._tensors().items()}
        counts = np.array([self.updates, self._tokens, self.seconds, self.was_hurried])
        path.parent.mkdir(exist_ok=True)
        np.savez(draft := path.with_name("draft.npz"), allow_pickle=False, counts=counts, **arrays)
        draft.replace(path)
        return self.seconds

    def resume(self, path: Path) -> None:
        """A checkpoint that is missing or damaged is as good as none."""
        try:
            with path.open("rb") as file:
                saved = dict(np.load(file, allow_pickle=False))
        except (OSError, ValueError, EOFError, BadZipFile):
            return
        for name, weights in self.network.named_parameters():
            weights.data = torch.from_numpy(saved[f"{name}.weights"])
            self._optimiser.state[weights] = {
                key: torch.from_numpy(saved[f"{name}.{key}"])
                for key in ("step", "exp_avg", "exp_avg_sq")
            }
        updates, tokens, self.seconds, was_hurried = saved["counts"].tolist()
        self.updates, self._tokens, self.was_hurried = int(updates), int(tokens), bool(was_hurried)
        log.info("Going on with the network of an earlier run, from %d%%.", 100 * self.progress)

    def _tensors(self) -> dict[str, torch.Tensor]:
        return {
            f"{name}.{key}": tensor
            for name, weights in self.network.named_parameters()
            for key, tensor in {"weights": weights.data, **self._optimiser.state[weights]}.items()
        }


@contextmanager
def _repeatable(seed: int) -> Iterator[None]:
    """One thread, since the order of a sum depends on the number. The caller's settings return."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        with torch.random.fork_rng(devices=[]):
            torch.manual_seed(seed)
            yield
    finally:
        torch.set_num_threads(threads)
