"""Word links of many sentence pairs."""

from dataclasses import dataclass

from gapsmt.arrays import Int16s, Int64s


@dataclass(frozen=True, eq=False)
class Links:
    """The links of pair `i` are the rows `pairs[starts[i]:starts[i + 1]]`.

    A row is (source position, target position), counted from 0 within the sentence. The rows of a
    sentence pair are sorted and distinct.
    """

    pairs: Int16s
    starts: Int64s
