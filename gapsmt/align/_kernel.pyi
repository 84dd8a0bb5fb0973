import numpy as np
from numpy.typing import NDArray

from gapsmt.align.classic.models import ClassicModel
from gapsmt.align.links import Links
from gapsmt.align.monotone import MonotoneAligner
from gapsmt.align.parameters import Parameters
from gapsmt.corpus.sentences import Sentences
from gapsmt.support.arrays import Float32s, Float64s, Int16s, Int32s, Int64s

MAX_LENGTH: int
REACH: int
UNIT_SIZE_MASK: int

class PairCounts:
    def add(self, sources: Int32s, targets: Int32s, values: Float32s) -> None: ...
    def entries(self) -> tuple[Int32s, Int32s, Float32s]: ...

def make_table(
    sources: Int32s, targets: Int32s, values: Float32s, rows: int
) -> tuple[Int32s, Int64s]: ...
def expect(
    parameters: Parameters, source: Sentences, target: Sentences, by_word: bool
) -> tuple[tuple[Int32s, Int32s, Float32s], Float32s, Float32s]: ...
def likely_links(
    parameters: Parameters, source: Sentences, target: Sentences, least: float
) -> tuple[tuple[Int16s, Int64s], Float32s, Float32s]: ...
def expect_classic(
    model: ClassicModel, source: Sentences, target: Sentences
) -> tuple[tuple[Int32s, Int32s, Float32s], Float64s, Float32s]: ...
def classic_links(
    model: ClassicModel, source: Sentences, target: Sentences
) -> tuple[Int16s, Int64s]: ...
def expect_units(
    aligner: MonotoneAligner, source: Sentences, target: Sentences
) -> tuple[NDArray[np.uint64], Float64s]: ...
def monotone_links(
    aligner: MonotoneAligner, source: Sentences, target: Sentences
) -> tuple[Int16s, Int64s]: ...
def place(weights: Float64s, classes: Int32s, alignments: Int64s) -> tuple[Float64s, Int32s]: ...
def biparse(
    leaves: Int16s,
    lexical: Float64s,
    straight: float,
    inverted: float,
    costs: Float32s,
    width: int,
    ratio: float,
) -> tuple[float, Float64s, float, float, Int32s]: ...
def symmetrize(forward: Links, backward: Links, heuristic: int) -> tuple[Int16s, Int64s]: ...
def factorize(cells: Links, counts: Float32s) -> tuple[Int16s, Int64s]: ...
def find_cepts(links: Links, source: Sentences, target: Sentences) -> tuple[Int16s, Int16s]: ...
