"""Arrays on disk: NumPy's own format, memory-mapped when read, never pickled."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from gapsmt.errors import GapsmtError


def save_arrays(folder: Path, **arrays: NDArray[Any]) -> None:
    """Write each array to `<name>.npy` in the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, array in arrays.items():
        np.save(folder / f"{name}.npy", np.ascontiguousarray(array), allow_pickle=False)


def load_array(folder: Path, name: str, dtype: DTypeLike, ndim: int = 1) -> NDArray[Any]:
    """Map an array read-only, in a time that does not depend on its size."""
    path = folder / f"{name}.npy"
    try:
        array = np.load(path, mmap_mode="r", allow_pickle=False)
    except FileNotFoundError:
        raise damaged(path, "is missing") from None
    except (ValueError, EOFError):
        raise damaged(path, "is cut off or damaged") from None
    if array.dtype != dtype or array.ndim != ndim or not array.flags.c_contiguous:
        raise damaged(path, "holds the wrong kind of array")
    return np.asarray(array)


def damaged(path: Path, fault: str) -> GapsmtError:
    """The error for a file of a model that cannot be used."""
    return GapsmtError(f"{path} {fault}. Copy the model again, or train it again.")
