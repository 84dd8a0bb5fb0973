"""A bank of bi-segments, whatever its format. All of them are read through reader.hpp."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gapsmt.bank import _kernel
from gapsmt.support.arrays import Float32s, UInt32s


@dataclass(frozen=True)
class BankLayout:
    """What the manifest says of a bank."""

    features: Mapping[str, float]
    """The name of each score of an entry, and its value for a copied word."""
    orientation_features: Mapping[str, int]
    """The name of each orientation score, and its `orientations.trigger`."""
    source_gap_width: int = 1

    @cached_property
    def copy_scores(self) -> Float32s:
        return np.array(list(self.features.values()), dtype=np.float32)

    @cached_property
    def triggers(self) -> UInt32s:
        return np.array(list(self.orientation_features.values()), dtype=np.uint32)


@dataclass(frozen=True, eq=False)
class Bank(ABC):
    layout: BankLayout

    @abstractmethod
    def __len__(self) -> int:
        """The number of bi-segments."""

    @cached_property
    def kernel(self) -> _kernel.Bank:
        """The bank as the kernels read it. It views this object's arrays."""
        return self._open()

    @abstractmethod
    def _open(self) -> _kernel.Bank: ...
