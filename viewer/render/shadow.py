"""The soft shadow: the bodies' silhouette from below, drawn small, blurred, and laid on the ground."""

import moderngl
import numpy as np

from viewer.render.meshes import Meshes, placing
from viewer.render.programs import Programs
from viewer.render.stamps import WHOLE_PICTURE, Quad
from viewer.scene.frame import Frame, Shadow

_SIDE = 96


class ShadowPass:
    def __init__(self, context: moderngl.Context, programs: Programs, meshes: Meshes) -> None:
        self._context, self._meshes = context, meshes
        self._blur, self._stamp = Quad(context, programs, "blur.frag"), Quad(context, programs, "stamp.frag")
        self._textures = [context.texture((_SIDE, _SIDE), 1) for _ in range(2)]
        for texture in self._textures:
            texture.repeat_x = texture.repeat_y = False
        self._targets = [context.framebuffer(t, context.depth_renderbuffer(t.size)) for t in self._textures]

    def prepare(self, frame: Frame, ground: Shadow) -> None:
        """Draw the shadow's texture. This changes the framebuffer."""
        # The box above the patch becomes clip space: across and along to x and y, and height to z.
        centre, half = frame.lens.to_stage(ground.centre), ground.half_side / frame.lens.distance
        stage_to_clip = np.eye(4)
        stage_to_clip[:3, :3] = ground.basis[[0, 2, 1]].T / half
        stage_to_clip[3, :3] = -centre @ stage_to_clip[:3, :3] - (0, 0, 0.99)

        self._targets[0].use()
        self._targets[0].clear()
        self._context.enable_only(moderngl.DEPTH_TEST)
        self._context.point_size = 1
        for solid in frame.solids:
            for surface in [] if solid.ghost else self._meshes.of(solid.mesh):
                uniforms = placing(solid, frame.lens)
                self._meshes.draw(surface, "silhouette.frag", (), cull=True, stage_to_clip=stage_to_clip, **uniforms)

        self._context.enable_only(moderngl.NOTHING)
        for source, stride in enumerate(np.eye(2) * 1.2 / _SIDE):
            self._targets[1 - source].use()
            self._blur.draw(self._textures[source], uv_to_clip=WHOLE_PICTURE, stride=stride)

    def draw(self, frame: Frame, ground: Shadow) -> None:
        lens = frame.lens
        if (lens.eye - ground.centre) @ ground.basis[1] <= 0:
            return
        sides = ground.basis[[0, 2]] * 2 * ground.half_side / lens.distance
        uv_to_stage = np.eye(4)
        uv_to_stage[:2, :3], uv_to_stage[3, :3] = sides, lens.to_stage(ground.centre) - sides.sum(axis=0) / 2
        uv_to_clip = uv_to_stage @ lens.stage_to_clip
        self._stamp.draw(self._textures[0], uv_to_clip=uv_to_clip, ink=(0.01, 0.01, 0.03, 0.55), halo=(0, 0, 0, 0))
