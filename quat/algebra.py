"""Quaternions as numbers. Nothing here assumes unit length."""

import numpy as np
from numpy.typing import ArrayLike

from quat.arrays import Components, FloatArray, as_floats, as_quaternions, by_rows, direction, join, length, unit


def identity() -> FloatArray:
    """Return `(0, 0, 0, 1)`: no rotation."""
    return np.array([0.0, 0.0, 0.0, 1.0])


def multiply(a: ArrayLike, b: ArrayLike) -> FloatArray:
    """Return the Hamilton product `a·b`: as rotations, first `b`, then `a`."""
    return by_rows(hamilton, 4, as_quaternions(a), as_quaternions(b))


def hamilton(a: Components, b: Components) -> Components:
    (ax, ay, az, aw), (bx, by, bz, bw) = a, b
    # Paired so that the vector part of a quaternion times its conjugate is exactly zero.
    return (
        (aw * bx + ax * bw) + (ay * bz - az * by),
        (aw * by + ay * bw) + (az * bx - ax * bz),
        (aw * bz + az * bw) + (ax * by - ay * bx),
        aw * bw - ax * bx - ay * by - az * bz,
    )


def divide(a: ArrayLike, b: ArrayLike) -> FloatArray:
    """Return `a·b⁻¹`: as rotations, the turn about world axes that takes `b` to `a`."""
    return multiply(a, inverse(b))


def conjugate(q: ArrayLike) -> FloatArray:
    """Return `(-x, -y, -z, w)`, which for a unit quaternion is its inverse."""
    return as_quaternions(q) * (-1.0, -1.0, -1.0, 1.0)


def norm(q: ArrayLike) -> FloatArray:
    """Return the length of each quaternion, shape (...)."""
    return length(as_quaternions(q))


def normalize(q: ArrayLike) -> FloatArray:
    """Return `q` at length one, with its sign kept. Zero raises `ValueError`."""
    return unit(as_quaternions(q), "quaternion")


def inverse(q: ArrayLike) -> FloatArray:
    """Return `q⁻¹`, the conjugate over the squared norm. Zero raises `ValueError`."""
    return conjugate(normalize(q)) / norm(q)[..., None]


def exp(q: ArrayLike) -> FloatArray:
    """Return `eʷ·(sin|v|·v̂, cos|v|)`. A pure quaternion `v` gives a turn of `2|v|`, not `|v|`."""
    q = as_quaternions(q)
    axis, angle = direction(q[..., :3])
    return np.exp(q[..., 3:]) * join(axis * np.sin(angle)[..., None], np.cos(angle))


def log(q: ArrayLike) -> FloatArray:
    """Return the principal logarithm, which `exp` undoes. A negative real number takes the X axis."""
    on_sphere = normalize(q)
    axis, sine = direction(on_sphere[..., :3])
    return join(axis * np.arctan2(sine, on_sphere[..., 3])[..., None], np.log(norm(q)))


def power(q: ArrayLike, t: ArrayLike) -> FloatArray:
    """Return `qᵗ`: `t` times the turn. The sign counts, so a `q` with negative `w` goes the long way."""
    return exp(log(q) * as_floats(t, "t")[..., None])
