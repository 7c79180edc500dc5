"""Turns of more than 180°: measuring them along an axis, and storing them as a segment's whole turns."""

from dataclasses import dataclass, field

import numpy as np

import quat
from quat.arrays import FloatArray
from viewer.document.keys import Keys

TURN = 2 * np.pi
# Enough for hours of a propeller, and few enough that baking a segment stays quick.
MOST_TURNS = 100_000


@dataclass(frozen=True, eq=False)
class Pose:
    """An orientation that isn't keyed yet.

    `winding` is what a quaternion forgets: the rotation vector, of any length, that the user turned it by.
    """

    xyzw: FloatArray
    winding: FloatArray = field(default_factory=lambda: np.zeros(3))

    @property
    def is_wound(self) -> bool:
        return bool(np.linalg.norm(self.winding) > np.pi + 1e-9)

    def turned(self, rotvec: FloatArray) -> "Pose":
        """Return this pose turned further about one axis. Turns about the same axis add up."""
        if is_along(self.winding, rotvec):
            winding = self.winding + rotvec
        else:
            winding = self.winding if self.is_wound and np.linalg.norm(rotvec) <= np.pi else rotvec
        return Pose(self.rolled(quat.from_rotvec(rotvec)).xyzw, winding)

    def rolled(self, step: FloatArray) -> "Pose":
        """Return this pose turned freely. Normalising each time is what keeps it on the unit sphere."""
        return Pose(quat.normalize(quat.multiply(step, self.xyzw)), self.winding)


def is_along(a: FloatArray, b: FloatArray) -> bool:
    """Whether two rotation vectors share an axis. Nothing, or rounding noise, lies along every axis."""
    lengths = np.linalg.norm(a), np.linalg.norm(b)
    return bool(min(lengths) < 1e-9 or np.linalg.norm(np.cross(a, b)) <= 1e-6 * lengths[0] * lengths[1])


def short_turn(a: FloatArray, b: FloatArray) -> FloatArray:
    return quat.to_rotvec(quat.multiply(quat.normalize(b), quat.conjugate(quat.normalize(a))))


def whole_turns(keys: Keys, segment: int) -> FloatArray:
    """Return a segment's spin as a rotation vector."""
    axis, turns = keys.spin[segment, :3], keys.spin[segment, 3]
    return axis / np.linalg.norm(axis) * TURN * turns if turns else np.zeros(3)


def travel(keys: Keys, segment: int) -> FloatArray:
    """Return how far a segment turns, spin included, as a rotation vector. It is exact about a single axis."""
    return short_turn(keys.xyzw[segment], keys.xyzw[segment + 1]) + whole_turns(keys, segment)


def wound(keys: Keys, segment: int, axis: FloatArray, wanted: FloatArray) -> Keys:
    """Give a segment the spin about `axis` that brings its travel nearest to the rotation vector `wanted`."""
    axis = axis / np.linalg.norm(axis)
    axis = np.round(axis * np.sign(axis[np.abs(axis).argmax()]), 15) + 0.0  # one tidy spelling for each axis
    turns = round(float(axis @ (wanted - short_turn(keys.xyzw[segment], keys.xyzw[segment + 1]))) / TURN)
    return keys.changed(segment, spin=(*axis, np.clip(turns, -MOST_TURNS, MOST_TURNS)) if turns else 0)
