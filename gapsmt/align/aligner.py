"""The word aligner: train it once, then draw links from it in any of several ways."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Self

import numpy as np

from gapsmt.align import _kernel
from gapsmt.align.compounds import Compounds
from gapsmt.align.factorize import factorize
from gapsmt.align.links import Links
from gapsmt.align.parameter_files import load_parameters, save_parameters
from gapsmt.align.parameters import Parameters
from gapsmt.align.shards import Shard, cut_shards
from gapsmt.align.symmetrize import Symmetrization, symmetrize
from gapsmt.align.training import AlignerSettings, train_parameters
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.support.parallel import ordered_map
from gapsmt.support.progress import step
from gapsmt.support.storage import load_array, save_arrays

__all__ = ["Aligner", "AlignerSettings", "Symmetrization"]


THRESHOLD = 0.5

_LEAST_ASSOCIATION = 0.1
_DEFAULTS = AlignerSettings()


@dataclass(frozen=True, eq=False)
class Aligner:
    """Alignment models of both directions, over the word ids of the corpus that trained them."""

    parameters: Parameters
    compounds: Compounds | None = None
    """The source words that are linked part by part."""

    @classmethod
    def train(
        cls,
        corpus: Corpus,
        settings: AlignerSettings = _DEFAULTS,
        *,
        split: bool = False,
        jobs: int | None = None,
    ) -> Self:
        compounds = Compounds.of(corpus.source, corpus.source_vocabulary) if split else None
        if compounds:
            corpus = replace(corpus, source=compounds.split(corpus.source))
        return cls(train_parameters(corpus, settings, jobs), compounds)

    @classmethod
    def load(cls, folder: Path) -> Self:
        if not (folder / "compounds.npy").exists():
            return cls(load_parameters(folder))
        return cls(load_parameters(folder), Compounds(load_array(folder, "compounds", np.int32, 2)))

    def save(self, folder: Path) -> None:
        save_parameters(folder, self.parameters)
        if self.compounds:
            save_arrays(folder, compounds=self.compounds.rows)

    def align(
        self,
        source: Sentences,
        target: Sentences,
        *,
        symmetrization: Symmetrization = "product",
        threshold: float = THRESHOLD,
        jobs: int | None = None,
    ) -> Links:
        """The links of each pair, which depend on no other pair. It may have unknown words.

        Each link has a posterior probability in each direction. `product` keeps a link if their
        geometric mean is over the threshold. A heuristic combines the links of each direction that
        are over it. `factorization` finds cepts in their mean, among words whose sum is over it.
        """
        shards = cut_shards(source, target)
        link = partial(self._link, symmetrization, threshold)
        parts = []
        with step("Aligning", len(source)) as advance:
            for links in ordered_map(link, shards, jobs):
                parts.append(links)
                advance(len(links))
        return Links.concatenate(parts)

    def _link(self, symmetrization: Symmetrization, threshold: float, shard: Shard) -> Links:
        link = partial(link_shard, self.parameters, symmetrization, threshold)
        if not self.compounds:
            return link(shard)
        split = Shard(self.compounds.split(shard.source), shard.target)
        return self.compounds.joined(link(split), shard.source)


def link_shard(
    parameters: Parameters, symmetrization: Symmetrization, threshold: float, shard: Shard
) -> Links:
    least = min(threshold, _LEAST_ASSOCIATION) if symmetrization == "factorization" else threshold
    arrays, forward, backward = _kernel.likely_links(parameters, *shard, least=least)
    links = Links(*arrays)
    if symmetrization == "product":
        return links.where(np.sqrt(forward * backward) > threshold)
    if symmetrization == "factorization":
        return factorize(links, (forward + backward) / np.float32(2), threshold)
    directions = links.where(forward > threshold), links.where(backward > threshold)
    return symmetrize(*directions, symmetrization)
