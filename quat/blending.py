"""Orientations between two others. Both blends follow the same arc, the short one; they differ in pace."""

import numpy as np
from numpy.typing import ArrayLike

from quat.algebra import conjugate, multiply, normalize
from quat.arrays import FloatArray, as_floats, direction, join
from quat.axis_angle import short_way


def slerp(a: ArrayLike, b: ArrayLike, t: ArrayLike) -> FloatArray:
    """Return the orientation a fraction `t`, shape (...), of the way from `a` to `b`, at a steady speed."""
    a = normalize(a)
    axis, half_angle, _ = arc(a, normalize(b))
    swept = half_angle * as_floats(t, "t")
    return multiply(join(axis * np.sin(swept)[..., None], np.cos(swept)), a)


def lerp(a: ArrayLike, b: ArrayLike, t: ArrayLike) -> FloatArray:
    """Return the normalised straight-line blend from `a` to `b`, which is fastest in the middle."""
    a, b, t = normalize(a), normalize(b), as_floats(t, "t")[..., None]
    sign = short_way(multiply(b, conjugate(a)))[..., None]
    return normalize((1 - t) * a + t * sign * b)


def arc(a: FloatArray, b: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return the short turn between unit quaternions: its world axis, half its angle, and the sign `b` arrives with."""
    step = multiply(b, conjugate(a))
    sign = short_way(step)
    axis, sine = direction(step[..., :3] * sign[..., None])
    return axis, np.arctan2(sine, np.abs(step[..., 3])), sign
