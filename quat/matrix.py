"""A rotation as a 3×3 matrix for column vectors: its columns are where the X, Y and Z axes go."""

import numpy as np
from numpy.typing import ArrayLike

from quat.arrays import BLOCK, Components, FloatArray, as_floats, as_quaternions, blocks, by_rows, first_of

_PAIRS = [("xyzw".index(a), "xyz".index(b)) for a, b in ("xx", "yy", "zz", "xy", "xz", "yz", "wx", "wy", "wz")]
# Each entry of the matrix, as a sum of one and of twice those products.
_TERMS = np.array([
    # 1  xx  yy  zz  xy  xz  yz  wx  wy  wz
    [ 1,  0, -1, -1,  0,  0,  0,  0,  0,  0],
    [ 0,  0,  0,  0,  1,  0,  0,  0,  0, -1],
    [ 0,  0,  0,  0,  0,  1,  0,  0,  1,  0],
    [ 0,  0,  0,  0,  1,  0,  0,  0,  0,  1],
    [ 1, -1,  0, -1,  0,  0,  0,  0,  0,  0],
    [ 0,  0,  0,  0,  0,  0,  1, -1,  0,  0],
    [ 0,  0,  0,  0,  0,  1,  0,  0, -1,  0],
    [ 0,  0,  0,  0,  0,  0,  1,  1,  0,  0],
    [ 1, -1, -1,  0,  0,  0,  0,  0,  0,  0],
], float).T.copy()  # fmt: skip


def to_matrix(q: ArrayLike) -> FloatArray:
    """Return rotation matrices, shape (..., 3, 3). The length of `q` doesn't count, and zero gives the identity."""
    q = as_quaternions(q)
    table = q.reshape(-1, 4)
    entries, products = np.empty((len(table), 9)), np.ones((10, min(len(table), BLOCK)))
    for rows in blocks(len(table)):
        components = table[rows].T.copy()
        twice, used = doubled(components), products[:, : components.shape[1]]
        for row, (first, second) in zip(used[1:], _PAIRS, strict=True):
            np.multiply(components[first], twice[second], out=row)
        # One small matrix product both adds the terms up and lays them out by rows.
        np.matmul(used.T, _TERMS, out=entries[rows])
    return entries.reshape(*q.shape[:-1], 3, 3)


def from_matrix(m: ArrayLike) -> FloatArray:
    """Return the rotation nearest to each matrix, shape (..., 3, 3). Scale is ignored; a mirror raises."""
    m = as_floats(m, "matrices", 3, 3)
    with np.errstate(all="ignore"):
        q = by_rows(_quaternion_of, 4, m.reshape(-1, 9)).reshape(*m.shape[:-2], 4)
        if (refused := np.isnan(q[..., 3])).any():
            kind = "a mirror" if np.linalg.det(m[refused][0]) < 0 else "a matrix that is flat or not finite"
            raise ValueError(f"expected a rotation matrix, got {kind}: {first_of(m, refused)}")
    return q


def doubled(q: Components) -> Components:
    """Return the vector part times `2/|q|²`, which is all that the rotation formulas need of the length."""
    x, y, z, w = q
    square = x * x + y * y + z * z + w * w
    scale = 2 / (square + (square == 0))
    return x * scale, y * scale, z * scale


def _quaternion_of(m: FloatArray) -> FloatArray:
    a, b, c, d, e, f, g, h, i = _orthonormal(m)
    xy, xz, yz, wx, wy, wz = b + d, c + g, f + h, h - f, c - g, d - b
    # This is 4·q·qᵀ. Each row is a multiple of q, and the one with the largest diagonal has the most digits.
    outer = np.array(
        [
            [1 + a - e - i, xy, xz, wx],
            [xy, 1 - a + e - i, yz, wy],
            [xz, yz, 1 - a - e + i, wz],
            [wx, wy, wz, 1 + a + e + i],
        ]
    )
    q = outer[outer.diagonal().argmax(axis=1), :, np.arange(len(a))].T
    return q / np.sqrt((q * q).sum(axis=0))


def _orthonormal(m: FloatArray) -> FloatArray:
    """Return the rotation in the polar decomposition of `m`, shape (9, n), by Newton's method; NaN if it has none."""
    for _ in range(40):
        a, b, c, d, e, f, g, h, i = m
        cofactors = np.array([
            e * i - f * h, f * g - d * i, d * h - e * g,
            c * h - b * i, a * i - c * g, b * g - a * h,
            b * f - c * e, c * d - a * f, a * e - b * d,
        ])  # fmt: skip
        determinant = a * cofactors[0] + b * cofactors[1] + c * cofactors[2]
        # Only a rotation has determinant one and is its own matrix of cofactors.
        if not ((np.abs(cofactors - m) > 1e-14).any() or (np.abs(determinant - 1) > 1e-14).any()):
            return m + 0 * determinant  # NaN anywhere in a matrix spreads over all of it
        size = np.cbrt(np.where(determinant > 0, determinant, np.nan))
        m = (m + cofactors / size) / (2 * size)
    return m
