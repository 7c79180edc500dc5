"""The three rings about the selected body: their shape, for drawing and for the mouse alike."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

import quat
from quat.arrays import FloatArray
from viewer.document.placement import Placement
from viewer.scene.frame import Frame, line
from viewer.scene.lens import Lens
from viewer.scene.palette import AXIS_COLORS

_ANGLES = np.linspace(0, 2 * np.pi, 61)[:, None]


@dataclass(frozen=True, eq=False)
class Rings:
    """They lie about the axes that the body's keys are measured in: the world's, or its parent's."""

    lens: Lens
    centre: FloatArray
    radius: float
    axes: FloatArray  # a row a ring

    @staticmethod
    def about(placed: Placement, lens: Lens) -> "Rings":
        """Rings that hold the body, but stay on the screen and large enough to take hold of."""
        scale = float(lens.pixels_per_unit(placed.pivot))
        pixels = min(max(1.02 * placed.reach * scale, 0.12 * min(lens.size)), 0.45 * min(lens.size))
        return Rings(lens, placed.pivot, pixels / scale, quat.to_matrix(placed.carrier).T)

    @cached_property
    def points(self) -> FloatArray:
        """Shape (3, n, 3), each ring counter-clockwise about its axis."""
        first, second = self.axes[[1, 2, 0], None], self.axes[[2, 0, 1], None]
        return self.centre + self.radius * (first * np.cos(_ANGLES) + second * np.sin(_ANGLES))

    @cached_property
    def nearness(self) -> FloatArray:
        """From −1 at the back of the ball to 1 at its front, for each point."""
        return (self.points - self.centre) @ self.lens.axes[2] / self.radius

    def under(self, pixel: FloatArray, within: float) -> tuple[int, FloatArray] | None:
        """Return the ring whose visible part passes within that many pixels, and its nearest point."""
        seen = self.lens.project(self.points)
        start, step = seen[:, :-1], np.diff(seen, axis=1)
        along = (((pixel - start) * step).sum(axis=-1) / ((step**2).sum(axis=-1) + 1e-12)).clip(0, 1)
        miss = np.linalg.norm(start + along[..., None] * step - pixel, axis=-1)
        miss = np.where((miss <= within) & (self.nearness[:, :-1] > -0.35), miss - 3 * self.nearness[:, :-1], np.inf)
        ring, index = np.unravel_index(miss.argmin(), miss.shape)
        return (int(ring), self.points[ring, index]) if np.isfinite(miss[ring, index]) else None

    def draw(self, frame: Frame) -> None:
        for points, nearness, color in zip(self.points, self.nearness, AXIS_COLORS, strict=True):
            frame.strokes.append(line(points, color, 1.6, np.interp(nearness, (-0.5, 0.1), (0.06, 0.5))))
