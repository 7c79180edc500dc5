"""Drawing a solid: choosing its form and its shader, and sending its quaternion."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import moderngl
import numpy as np

import quat
from quat.arrays import FloatArray
from viewer.render.meshes import Meshes
from viewer.render.programs import Programs
from viewer.render.surfaces import GpuSurface
from viewer.scene.frame import Frame, Solid

# The triangles that stand-ins share out: in the picture, and in the much smaller picture that becomes the shadow.
_BUDGET, _SHADOW_BUDGET, _FEWEST = 9_000, 1_200, 60


def stand_in_budget(frame: Frame, *, for_shadow: bool = False) -> int:
    """Each solid's share. It goes in powers of two, so that one more body doesn't call for new stand-ins of all."""
    return max((_SHADOW_BUDGET if for_shadow else _BUDGET) >> int(math.log2(len(frame.solids) or 1)), _FEWEST)


class Piece(NamedTuple):
    """One surface of one solid, ready to draw."""

    solid: Solid
    surface: GpuSurface
    placing: dict[str, Any]  # all that a body sends in a frame
    eye: FloatArray | None  # in the mesh's coordinates, unless it may be inside
    is_fine: bool
    is_stand_in: bool


class Solids:
    def __init__(self, context: moderngl.Context, programs: Programs, meshes: Meshes) -> None:
        self._context, self._programs, self._meshes = context, programs, meshes

    def pieces(self, frame: Frame, *, for_shadow: bool = False) -> Iterator[Piece]:
        lens = frame.lens
        budget = stand_in_budget(frame, for_shadow=for_shadow)
        solids = [solid for solid in frame.solids if not (for_shadow and solid.ghost)]
        if not solids:
            return
        # For all the bodies at once, since with a hundred of them NumPy's overhead is most of the cost.
        rotations, places = np.array([s.rotation for s in solids]), np.array([s.translation for s in solids])
        pivots, scales = np.array([s.pivot - s.mesh.origin for s in solids]), np.array([s.scale for s in solids])
        nearest = lens.depth_of(places) - scales * [solid.mesh.reach(solid.pivot) for solid in solids]
        towards_eye = -1e4 * lens.distance * frame.shadow.basis[1] if for_shadow and frame.shadow else lens.eye - places
        eyes = pivots + quat.rotate(quat.conjugate(rotations), towards_eye) / scales[:, None]
        placings = np.column_stack([rotations, pivots, lens.to_stage(places), scales / lens.distance]).astype(
            np.float32
        )
        may_stand_in = frame.has_stand_ins or (for_shadow and frame.is_draft)

        for solid, placing, eye, depth in zip(solids, placings, eyes, nearest.tolist(), strict=True):
            # From inside a closed shell, its backs are all that there is to see.
            is_outside = depth > lens.near * lens.distance
            is_fine = is_outside and self._meshes.is_fine(solid.mesh, solid.scale * lens.focal / depth)
            stand_in = self._meshes.stand_in(solid.mesh, budget) if may_stand_in else None
            if for_shadow and frame.has_stand_ins:  # until its own is ready, the shadow makes do with the picture's
                stand_in = stand_in or self._meshes.stand_in(solid.mesh, stand_in_budget(frame))
            uniforms = {
                "rotation": placing[:4],
                "pivot": placing[4:7],
                "translation": placing[7:10],
                "scale": placing[10:],
            }
            for surface in stand_in or self._meshes.full(solid.mesh, is_fine):
                yield Piece(
                    solid, surface, uniforms, eye if is_outside else None, is_fine and not stand_in, bool(stand_in)
                )

    def draw(self, piece: Piece, frame: Frame) -> int:
        """Return the triangles sent."""
        surface, ghost = piece.surface, piece.solid.ghost
        defines = surface.defines - {"NORMALS"} if piece.is_fine else surface.defines
        if ghost:
            defines = defines & {"NORMALS", "POINTS"} | {"GHOST"}
        lights_vertices = (frame.is_draft or ghost) and "NORMALS" in defines and not defines & {"TEXTURE", "MASK"}
        program = self._programs.get("body.vert", "lit.frag" if lights_vertices else "body.frag", defines=defines)
        looks = {"base_color": ghost} if ghost else surface.uniforms
        program.set(stage_to_clip=frame.lens.stage_to_clip, camera=frame.lens.axes, **looks, **piece.placing)
        if not surface.triangle_count:
            self._context.point_size = frame.point * min(max(400 / surface.vertex_count**0.5, 1.5), 6)
        return surface.draw(program, piece.eye)

    def draw_silhouette(self, piece: Piece, stage_to_clip: FloatArray) -> None:
        program = self._programs.get("body.vert", "silhouette.frag")
        program.set(stage_to_clip=stage_to_clip, **piece.placing)
        piece.surface.draw(program, piece.eye)
