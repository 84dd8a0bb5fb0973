"""A model folder, opened."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Self, TypeVar

import numpy as np

from gapsmt.align.symmetrize import DEFAULT_HEURISTIC, HEURISTICS, Symmetrization
from gapsmt.bank.formats import load_bank
from gapsmt.bank.indexed import IndexedBank
from gapsmt.context.model import ContextModel
from gapsmt.corpus.vocabulary import Vocabulary
from gapsmt.decoder.decoder import DEFAULT_BEAM, Decoder
from gapsmt.decoder.stream import Stream
from gapsmt.decoder.system import System
from gapsmt.files.blocks import StrPath
from gapsmt.guessing.guesser import Guesser
from gapsmt.memory.stored import StoredMemory
from gapsmt.neural.network import Network
from gapsmt.store.lexicon import lexicon_of
from gapsmt.store.manifest import FILE, Manifest
from gapsmt.store.parts import verify
from gapsmt.support.arrays import Float64s
from gapsmt.support.errors import GapsmtError
from gapsmt.support.storage import damaged
from gapsmt.text.codec import TextCodec
from gapsmt.text.modes import load_codec
from gapsmt.text.prepared import Lexicon

Item = TypeVar("Item")


@dataclass(frozen=True, eq=False)
class TextPart:
    """How the model turns text into ids."""

    codec: TextCodec
    source: Vocabulary
    target: Vocabulary
    guesser: Guesser | None = None
    """It has a part of its own, since it is learnt from the links."""

    @classmethod
    def load(cls, folder: Path) -> Self:
        source, target = (Vocabulary.load(folder / side) for side in ("source", "target"))
        return cls(load_codec(folder / "codec", source), source, target)

    def save(self, folder: Path) -> None:
        self.codec.save(folder / "codec")
        self.source.save(folder / "source")
        self.target.save(folder / "target")


@dataclass(frozen=True, eq=False)
class StoredModel:
    folder: Path
    manifest: Manifest
    text: TextPart
    system: System
    memory: StoredMemory | None = None
    network: Network | None = None
    _decoders: dict[int | None, Decoder] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def open(cls, path: StrPath, manifest: Manifest | None = None) -> Self:
        """The folder's model, or the one that `manifest` makes of its parts."""
        folder = Path(path)
        if manifest:
            return cls._of_parts(folder, manifest)
        manifest = Manifest.read(folder)
        try:
            return cls._of_parts(folder, manifest)
        except GapsmtError:
            if Manifest.read(folder).parts == manifest.parts:
                raise
        return cls.open(folder)  # training replaced the model while we were opening it

    @classmethod
    def _of_parts(cls, folder: Path, manifest: Manifest) -> Self:
        for part in manifest.parts:
            # The text part is small, and unlike the kernels its readers trust it.
            verify(folder / part, whole=part == manifest.text)
        system = System(
            load_bank(folder / manifest.bank, manifest.bank_layout),
            {name: Stream.load(folder / part) for name, part in manifest.streams.items()},
            manifest.counted_features,
            manifest.distortion_limit,
            manifest.max_options,
            ContextModel.load(folder / manifest.context) if manifest.context else None,
        )
        if system.context and not isinstance(system.bank, IndexedBank):
            raise damaged(folder / FILE, "has a wrong value in 'context'")
        if manifest.weights and sorted(manifest.weights) != sorted(system.feature_names):
            raise damaged(folder / FILE, "does not give one weight for each feature")
        text, memory = TextPart.load(folder / manifest.text), None
        if manifest.guesser and isinstance(system.bank, IndexedBank):
            known = text.source, text.target, system.bank.lexicon
            text = replace(text, guesser=Guesser.load(folder / manifest.guesser, *known))
        if manifest.memory:
            learnt = manifest.training.get("learnt", 0)
            memory = StoredMemory.load(folder / manifest.memory, text.codec, learnt)
        network = Network.load(folder / manifest.network) if manifest.network else None
        return cls(folder.resolve(), manifest, text, system, memory, network)

    def require_memory(self) -> StoredMemory:
        if self.memory is None:
            self._require_weights()
            is_imported = "imported_from" in self.manifest.training
            origin = "was imported" if is_imported else "was trained by an earlier gapsmt"
            raise GapsmtError(
                f"{self.folder} {origin}, and does not hold its corpus. It still translates; for "
                "its memory and for learning, train it again with `gapsmt train`."
            )
        return self.memory

    def _require_weights(self) -> None:
        if not self.manifest.weights:
            raise GapsmtError(
                f"{self.folder} holds only a bank. Run `gapsmt train` with the same corpus and "
                "--model to make it a model; the bank will be used again."
            )

    @property
    def weights(self) -> Float64s:
        self._require_weights()
        return np.array([self.manifest.weights[name] for name in self.system.feature_names], float)

    @property
    def beam(self) -> int:
        return self.manifest.beam or DEFAULT_BEAM

    def reweighted(self, weights: Mapping[str, float]) -> Self:
        return replace(self, manifest=replace(self.manifest, weights=weights))

    def without_streams(self, names: Collection[str]) -> Self:
        def rest(items: Mapping[str, Item]) -> dict[str, Item]:
            return {name: each for name, each in items.items() if name not in names}

        old = self.manifest
        manifest = replace(old, streams=rest(old.streams), weights=rest(old.weights))
        system = replace(self.system, streams=rest(self.system.streams))
        return replace(self, manifest=manifest, system=system)

    @cached_property
    def lexicon(self) -> Lexicon:
        return lexicon_of(self.system.bank, self.text.source, self.text.target)

    @property
    def linking(self) -> tuple[Symmetrization, float]:
        """How training combined the aligner's two directions, and with what threshold."""
        way = self.manifest.training.get("symmetrization", DEFAULT_HEURISTIC)
        threshold = self.manifest.training.get("link_threshold", 0.5)
        if way not in ("product", "factorization", *HEURISTICS) or type(threshold) is not float:
            raise damaged(self.folder / FILE, "has a wrong value in 'training'")
        return way, threshold

    def decoder(self, max_gaps: int | None = None) -> Decoder:
        """Always the same one for a gap limit, since a decoder speeds up with use."""
        if max_gaps not in self._decoders:
            made = Decoder(self.system, self.weights, max_gaps=max_gaps)
            self._decoders.setdefault(max_gaps, made)  # another thread may have been quicker
        return self._decoders[max_gaps]

    def forget_decoders(self) -> None:
        """Free the options that they have made."""
        self._decoders.clear()

    def __reduce__(self) -> tuple[object, tuple[Path, str]]:
        """Another machine opens the same files; no array travels."""
        return _reopen, (self.folder, self.manifest.to_json())


@lru_cache(maxsize=2)
def _reopen(folder: Path, manifest: str) -> StoredModel:
    return StoredModel.open(folder, Manifest.from_json(manifest, folder / FILE))
