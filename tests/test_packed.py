import numpy as np
import pytest

from gapsmt.support.packed import Packer, pack, unpack


@pytest.mark.parametrize("widths", [[1], [0], [57, 0, 57], [3, 32, 8, 21], [32, 16, 8]])
@pytest.mark.parametrize("count", [0, 1, 8, 29])
def test_a_table_is_its_fields_end_to_end(widths, count):
    rows = np.random.default_rng(0).integers(1 << np.array(widths), size=(count, len(widths)))
    number = bits = 0
    for row in rows.tolist():
        for value, width in zip(row, widths, strict=True):
            number, bits = number | value << bits, bits + width
    trailer = bytes([*widths, len(widths)]) + count.to_bytes(8, "little")
    packer = Packer(widths)
    table = np.concatenate([*map(packer.add, np.array_split(rows, 3)), packer.finish()])
    assert table.tobytes() == number.to_bytes((bits + 7) // 8, "little") + trailer
    assert unpack(table).tolist() == unpack(pack(rows)).tolist() == rows.tolist()


@pytest.mark.parametrize("value", [8, -1])
def test_a_value_that_does_not_fit_is_refused(value):
    with pytest.raises(ValueError, match="3 bits"):
        Packer([3]).add(np.full((8, 1), value))
