"""Meshes on the GPU: uploaded once, and drawn under a new quaternion every frame."""

from typing import Any
from weakref import WeakKeyDictionary

import moderngl
import numpy as np

from viewer.document.mesh import Mesh, Surface, Texture
from viewer.document.shading import smooth
from viewer.document.shells import on_closed_shells
from viewer.render.programs import Programs, set_uniforms
from viewer.scene.frame import Solid
from viewer.scene.lens import Lens

_SRGB8_ALPHA8 = 0x8C43


class GpuSurface:
    def __init__(self, context: moderngl.Context, surface: Surface, texture: moderngl.Texture | None) -> None:
        self._context, self.material, self._texture = context, surface.material, texture
        self._mirrored = (
            [wrap == "mirror" for wrap in surface.material.texture.wrap] if surface.material.texture else []
        )
        attributes = {
            "in_position": (surface.positions, "3f", None),
            "in_normal": (surface.normals, "3f", "NORMALS"),
            "in_color": (surface.colors, "4f1", "COLORS"),
            "in_uv": (surface.uvs if texture else None, "2f", "TEXTURE"),
        }
        present = {name: attribute for name, attribute in attributes.items() if attribute[0] is not None}
        self._buffers = [
            (context.buffer(np.ascontiguousarray(data)), layout, name) for name, (data, layout, _) in present.items()
        ]
        triangles, self._closed_count = surface.triangles, 0
        if len(triangles) and self.material.alpha == "opaque":
            is_closed = on_closed_shells(surface)
            triangles = np.concatenate([triangles[is_closed], triangles[~is_closed]])
            self._closed_count = int(is_closed.sum())
        self._indices = context.buffer(np.ascontiguousarray(triangles)) if len(triangles) else None
        self.triangle_count, self.vertex_count = len(surface.triangles), len(surface.positions)
        self.defines = (
            *(define for _, _, define in present.values() if define),
            *([] if self._indices else ["POINTS"]),
            self.material.alpha.upper(),
        )
        self._arrays: dict[int, moderngl.VertexArray] = {}

    def draw(self, program: moderngl.Program, cull: bool) -> None:
        if program.glo not in self._arrays:
            content = [buffer for buffer in self._buffers if program.get(buffer[2], None)]
            self._arrays[program.glo] = self._context.vertex_array(program, content, self._indices)
        if self._texture:
            self._texture.use()
            set_uniforms(program, mirrored=self._mirrored)
        array, culled = self._arrays[program.glo], self._closed_count * cull
        if not self._indices:
            array.render(moderngl.POINTS)
        if culled:
            self._context.enable(moderngl.CULL_FACE)
            array.render(vertices=3 * culled)
            self._context.disable(moderngl.CULL_FACE)
        if culled < self.triangle_count:
            array.render(vertices=3 * (self.triangle_count - culled), first=3 * culled)


class Meshes:
    """What is uploaded lives as long as its `Mesh` does."""

    def __init__(self, context: moderngl.Context, programs: Programs) -> None:
        self._context, self._programs = context, programs
        self._surfaces: WeakKeyDictionary[Mesh, list[GpuSurface]] = WeakKeyDictionary()

    def of(self, mesh: Mesh) -> list[GpuSurface]:
        if mesh not in self._surfaces:
            pictures = {s.material.texture for s in mesh.surfaces if s.uvs is not None}
            textures = {picture: self._upload(picture) for picture in pictures if picture}
            self._surfaces[mesh] = [
                GpuSurface(self._context, smooth(s), textures.get(s.material.texture) if s.material.texture else None)
                for s in mesh.surfaces
            ]
        return self._surfaces[mesh]

    def _upload(self, picture: Texture) -> moderngl.Texture:
        pixels = picture.pixels
        while max(pixels.shape[:2]) > self._context.info["GL_MAX_TEXTURE_SIZE"]:
            pixels = pixels[::2, ::2]
        size = pixels.shape[1], pixels.shape[0]
        texture = self._context.texture(size, 4, np.ascontiguousarray(pixels), internal_format=_SRGB8_ALPHA8)
        texture.build_mipmaps()
        texture.filter = moderngl.LINEAR_MIPMAP_LINEAR, moderngl.NEAREST if picture.nearest else moderngl.LINEAR
        texture.repeat_x, texture.repeat_y = (wrap == "repeat" for wrap in picture.wrap)
        return texture

    def draw(
        self, surface: GpuSurface, fragment: str, defines: tuple[str, ...], *, cull: bool, **uniforms: Any
    ) -> None:
        program = self._programs.get("body.vert", fragment, defines=defines)
        set_uniforms(program, **uniforms)
        surface.draw(program, cull)


def placing(solid: Solid, lens: Lens) -> dict[str, Any]:
    """Return the uniforms that put a solid on the stage: all that a body sends in a frame."""
    return {
        "rotation": solid.rotation,
        "pivot": solid.pivot - solid.mesh.origin,
        "translation": lens.to_stage(solid.translation),
        "scale": solid.scale / lens.distance,
    }
