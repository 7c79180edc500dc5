"""Shader programs, from the files in `shaders/`."""

import re
from typing import Any

import moderngl
import numpy as np

from viewer.resources import SHADERS

_STAGES = {"vert": "vertex_shader", "geom": "geometry_shader", "frag": "fragment_shader"}


def source(name: str, defines: tuple[str, ...] = ()) -> str:
    """Return a shader's text with its `#include` lines filled in, and `defines` set after the version line."""
    text = re.sub(r'#include "(.+)"', lambda match: source(match[1]), (SHADERS / name).read_text(encoding="utf-8"))
    return text.replace("\n", "\n" + "".join(f"#define {define}\n" for define in defines), 1)


class Programs:
    """Each combination is compiled once. Features are `#define`s, because software GL runs both sides of a branch."""

    def __init__(self, context: moderngl.Context) -> None:
        self._context = context
        self._compiled: dict[tuple[Any, ...], moderngl.Program] = {}

    def get(self, *files: str, defines: tuple[str, ...] = ()) -> moderngl.Program:
        if (files, defines) not in self._compiled:
            stages: dict[str, Any] = {_STAGES[name.rpartition(".")[2]]: source(name, defines) for name in files}
            self._compiled[files, defines] = self._context.program(**stages)
        return self._compiled[files, defines]


def set_uniforms(program: moderngl.Program, **values: Any) -> None:
    """Set float uniforms, passing over those that the compiler found no use for."""
    for name, value in values.items():
        if isinstance(uniform := program.get(name, None), moderngl.Uniform):
            uniform.write(np.asarray(value, np.float32).tobytes())
