"""What the columns are when only their numbers can tell."""

from typing import NamedTuple

import numpy as np

from quat.arrays import FloatArray
from viewer.formats.logs.families import EUROC, KITTI, TUM, UNKNOWN, Family
from viewer.formats.logs.vocabulary import Found, is_other_quantity, time_rank

_IN_THREE_ROWS_OF_FOUR = (0, 1, 2, 4, 5, 6, 8, 9, 10)


class Guess(NamedTuple):
    found: Found
    family: Family = UNKNOWN
    is_sure: bool = False  # that these are the columns, whatever their order


def guess(names: list[str], values: FloatArray) -> Guess | None:
    """`values` is a sample of rows, with NaN for what is no number."""
    count, has_header = len(names), any(name and not name.lstrip(" ›").startswith("#") for name in names)
    free = [c for c, name in enumerate(names) if time_rank(name) is None and not is_other_quantity(name)]

    for first in free:
        for offsets in (range(9), _IN_THREE_ROWS_OF_FOUR):
            columns = tuple(first + offset for offset in offsets)
            if set(columns) <= set(free) and _are_rotations(values[:, columns]):
                is_kitti = count == 12 and offsets is _IN_THREE_ROWS_OF_FOUR
                return Guess(Found("matrix", columns), KITTI if is_kitti else UNKNOWN, is_kitti)

    fours = [tuple(range(first, first + 4)) for first in free if set(range(first, first + 4)) <= set(free)]
    if unit := [columns for columns in fours if _length_error(values[:, columns], 1.0) < 0.02]:
        if (4, 5, 6, 7) in unit and not has_header:
            is_nanoseconds = values[0, 0] > 1e17
            if count == 8 and not is_nanoseconds:
                return Guess(Found("quaternion", (4, 5, 6, 7), "listed"), TUM, True)
            if count == 17 and is_nanoseconds:
                return Guess(Found("quaternion", (4, 5, 6, 7), "listed"), EUROC, True)
        # Beside columns of zeros several fours have unit length. The truest is taken, or of equals the last.
        best = min(reversed(unit), key=lambda columns: round(_length_error(values[:, columns], 1.0), 7))
        return Guess(Found("quaternion", best, "listed"), is_sure=count - best[0] == 4 and count <= 5)
    for scale in (1e3, 1e4, 2**14, 2**15, 2**30):  # fixed point, as a sensor's registers hold it
        if scaled := [columns for columns in fours if _length_error(values[:, columns], scale) < 0.005]:
            return Guess(Found("quaternion", scaled[-1], "listed"))

    last = values[:, -3:]
    if not has_header and count in (3, 4) and np.isfinite(last).all(axis=1).any() and not (np.abs(last) > 361).any():
        is_timed = count == 3 or (len(values) > 1 and np.median(np.diff(values[:, 0])) > 0)
        return Guess(Found("euler", tuple(range(count - 3, count)), "listed")) if is_timed else None
    return None


def _usable(values: FloatArray) -> FloatArray:
    return values[np.isfinite(values).all(axis=1) & values.any(axis=1)]


def _length_error(values: FloatArray, length: float) -> float:
    errors = np.abs(np.linalg.norm(_usable(values), axis=1) / length - 1)
    return float(np.quantile(errors, 0.7, method="lower")) if len(errors) else np.inf


def _are_rotations(values: FloatArray) -> bool:
    matrices = _usable(values).reshape(-1, 3, 3)
    return len(matrices) > 0 and is_rotation(matrices).mean() > 0.5


def is_rotation(matrices: FloatArray) -> np.ndarray:
    """Which matrices are rotations, to the two decimals that a serial monitor prints."""
    is_orthonormal = (np.abs(matrices @ matrices.transpose(0, 2, 1) - np.eye(3)) < 0.05).all(axis=(1, 2))
    return is_orthonormal & (np.einsum("ij,ij->i", matrices[:, 0], np.cross(matrices[:, 1], matrices[:, 2])) > 0)
