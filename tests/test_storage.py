import gc
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from gapsmt.support.errors import GapsmtError
from gapsmt.support.storage import load_array, save_arrays


def test_threads_load_arrays_while_finalisers_run(tmp_path):
    """A finaliser lets another thread in, even in the middle of parsing an array's header."""
    save_arrays(tmp_path, numbers=np.arange(6).reshape(2, 3))

    def total(depth):
        if depth:  # the parser fails when the threads' stacks differ in depth
            return total(depth - 1)
        return load_array(tmp_path, "numbers", np.int64, 2, mapped=False).sum()

    def let_others_run(_phase, _info):
        if sys._getframe(1).f_globals["__name__"] == "ast":
            time.sleep(1e-4)

    thresholds = gc.get_threshold()
    gc.set_threshold(1, 10**6, 10**6)
    gc.callbacks.append(let_others_run)
    try:
        with ThreadPoolExecutor(4) as pool:
            totals = list(pool.map(total, range(40)))
    finally:
        gc.callbacks.remove(let_others_run)
        gc.set_threshold(*thresholds)
    assert totals == [15] * 40


@pytest.mark.parametrize("shape", [(0,), (5,), (0, 3), (2, 3)])
@pytest.mark.parametrize("version", [(1, 0), (2, 0)])
def test_arrays_load_whatever_their_header(tmp_path, shape, version):
    array = np.arange(np.prod(shape), dtype=np.float32).reshape(shape)
    with (path := tmp_path / "numbers.npy").open("wb") as file:
        np.lib.format.write_array(file, array, version)
    loaded = load_array(tmp_path, "numbers", np.float32, len(shape))
    np.testing.assert_array_equal(loaded, array, strict=True)
    assert loaded.flags.writeable == (version != (1, 0))  # the usual header is mapped
    (tmp_path / "cut.npy").write_bytes(path.read_bytes()[:-1])
    with pytest.raises(GapsmtError, match="cut off"):
        load_array(tmp_path, "cut", np.float32, len(shape))
