"""Drawing a solid: choosing its form and its shader, and sending its quaternion."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import moderngl

import quat
from quat.arrays import FloatArray
from viewer.render.meshes import Meshes
from viewer.render.programs import Programs
from viewer.render.surfaces import GpuSurface
from viewer.scene.frame import Frame, Solid

# The triangles that stand-ins share out: in the picture, and in the much smaller picture that becomes the shadow.
_BUDGET, _SHADOW_BUDGET, _FEWEST = 12_000, 1_500, 100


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
        # In powers of two, so that one more body doesn't call for new stand-ins of all.
        budget = max((_SHADOW_BUDGET if for_shadow else _BUDGET) >> int(math.log2(len(frame.solids) or 1)), _FEWEST)
        for solid in frame.solids:
            if for_shadow and solid.ghost:
                continue
            mesh, depth = solid.mesh, float(lens.depth_of(solid.translation))
            nearest, pivot = depth - solid.scale * mesh.reach(solid.pivot), solid.pivot - mesh.origin
            is_outside = nearest > lens.near * lens.distance
            is_fine = is_outside and self._meshes.is_fine(mesh, solid.scale * lens.focal / nearest)
            may_stand_in = frame.has_stand_ins or (for_shadow and frame.is_draft)
            stand_in = self._meshes.stand_in(mesh, budget) if may_stand_in else None
            placing = {
                "rotation": solid.rotation,
                "pivot": pivot,
                "translation": lens.to_stage(solid.translation),
                "scale": solid.scale / lens.distance,
            }
            eye = None
            if is_outside and not for_shadow:  # from inside a closed shell, its backs are all that there is to see
                eye = pivot + quat.rotate(solid.rotation * (1, 1, 1, -1), lens.eye - solid.translation) / solid.scale
            for surface in stand_in or self._meshes.full(mesh, is_fine):
                yield Piece(solid, surface, placing, eye, is_fine and not stand_in, bool(stand_in))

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
        piece.surface.draw(program, None)
