"""Draws a frame: the shadow, the solids, the strokes, what is see-through, and the labels."""

import moderngl
import numpy as np

from quat.arrays import FloatArray
from viewer.render.canvas import Canvas
from viewer.render.meshes import GpuSurface, Meshes, placing
from viewer.render.programs import Programs, set_uniforms
from viewer.render.shadow import ShadowPass
from viewer.render.stamps import WHOLE_PICTURE, Labels, Quad
from viewer.scene.frame import Frame, Solid

SAMPLES = 4

Box = tuple[int, int, int, int]  # left, bottom, width, height


class Renderer:
    """The context's `gc_mode` must be `context_gc`: GL objects are freed here, once nothing refers to them."""

    def __init__(self, context: moderngl.Context) -> None:
        self._context = context
        programs = self._programs = Programs(context)
        self._meshes = Meshes(context, programs)
        self._shadow = ShadowPass(context, programs, self._meshes)
        self._labels = Labels(context, programs)
        self._copy = Quad(context, programs, "copy.frag")
        self._stroke_program = programs.get("stroke.vert", "stroke.geom", "stroke.frag")
        self._stroke_buffer = context.buffer(reserve=32, dynamic=True)
        layout = (self._stroke_buffer, "3f 4f 1f", "in_position", "in_color", "in_width")
        self._strokes = context.vertex_array(self._stroke_program, [layout])
        self._canvas: Canvas | None = None

    def draw(self, frame: Frame, samples: int = SAMPLES) -> Canvas:
        """Return the canvas that holds the picture until the next call."""
        canvas = self._canvas
        if not canvas or (canvas.size, canvas.samples) != (frame.lens.size, samples):
            canvas = self._canvas = Canvas(self._context, frame.lens.size, samples)
        self.draw_into(frame, canvas.target, (0, 0, *canvas.size))
        canvas.resolve()
        return canvas

    def show(self, canvas: Canvas, target: moderngl.Framebuffer, box: Box) -> None:
        """Copy a finished picture into part of `target`."""
        self._use(target, box, write_depth=False)
        self._context.enable_only(moderngl.NOTHING)
        self._copy.draw(canvas.texture, uv_to_clip=WHOLE_PICTURE)

    def draw_into(self, frame: Frame, target: moderngl.Framebuffer, box: Box) -> None:
        """Draw straight into part of `target`, which for software GL saves a third of a frame."""
        context = self._context
        context.gc()
        if frame.shadow:
            self._shadow.prepare(frame, frame.shadow)

        red, green, blue, alpha = frame.background
        self._use(target, box, write_depth=True)
        target.clear(red * alpha, green * alpha, blue * alpha, alpha, viewport=box)
        context.blend_func = moderngl.ONE, moderngl.ONE_MINUS_SRC_ALPHA
        if frame.shadow:
            context.enable_only(moderngl.BLEND)
            self._shadow.draw(frame, frame.shadow)

        context.enable_only(moderngl.DEPTH_TEST)
        see_through = []
        for solid in frame.solids:
            for surface in [] if solid.ghost else self._meshes.of(solid.mesh):
                if surface.material.alpha == "blend":
                    see_through.append((solid, surface))
                else:
                    self._surface(frame, solid, surface)

        context.enable_only(moderngl.DEPTH_TEST | moderngl.BLEND)
        self._use(target, box, write_depth=False)
        self._stroke(frame, frame.strokes)
        for solid, surface in sorted(see_through, key=lambda pair: -frame.lens.depth_of(pair[0].translation)):
            self._surface(frame, solid, surface)
        self._ghosts(frame)

        context.enable_only(moderngl.BLEND)
        self._stroke(frame, frame.overlay)
        self._labels.draw(frame)

    @staticmethod
    def _use(target: moderngl.Framebuffer, box: Box, write_depth: bool) -> None:
        target.viewport = target.scissor = box
        target.depth_mask = write_depth
        target.use()

    def _surface(self, frame: Frame, solid: Solid, surface: GpuSurface) -> None:
        if not surface.triangle_count:
            self._context.point_size = frame.point * min(max(400 / surface.vertex_count**0.5, 1.5), 6)
        defines = surface.defines
        if solid.ghost:
            defines = (*(define for define in defines if define in ("NORMALS", "POINTS")), "GHOST")
        can_light_vertices = "NORMALS" in defines and "TEXTURE" not in defines and "MASK" not in defines
        self._meshes.draw(
            surface,
            "lit.frag" if can_light_vertices and (frame.is_draft or solid.ghost) else "body.frag",
            defines,
            # From inside a closed shell, its backs are all that there is to see.
            cull=frame.lens.is_outside(solid.translation, solid.scale * solid.mesh.reach(solid.pivot)),
            stage_to_clip=frame.lens.stage_to_clip,
            camera=frame.lens.axes,
            base_color=solid.ghost or surface.material.color,
            cutoff=surface.material.cutoff,
            **placing(solid, frame.lens),
        )

    def _ghosts(self, frame: Frame) -> None:
        # Pushed back a little, so that a ghost that agrees with its body vanishes into it instead of flickering.
        self._context.polygon_offset = 2.0, 64.0
        for solid in frame.solids:
            for surface in self._meshes.of(solid.mesh) if solid.ghost else []:
                self._surface(frame, solid, surface)
        self._context.polygon_offset = 0.0, 0.0

    def _stroke(self, frame: Frame, strokes: list[FloatArray]) -> None:
        if not strokes or not len(ends := np.concatenate(strokes).reshape(-1, 8)):
            return
        ends[:, :3] = frame.lens.to_stage(ends[:, :3])
        ends[:, 7] *= frame.point
        self._stroke_buffer.orphan(ends.size * 4)
        self._stroke_buffer.write(ends.astype(np.float32))
        half_size = np.divide(frame.lens.size, 2)
        set_uniforms(self._stroke_program, stage_to_clip=frame.lens.stage_to_clip, half_size=half_size)
        self._strokes.render(moderngl.LINES, vertices=len(ends))
