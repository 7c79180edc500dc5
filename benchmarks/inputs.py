"""The files that we and the peers are both given. They are made once, in `build/bench`."""

from pathlib import Path

import numpy as np
import trimesh
from scipy.spatial.transform import Rotation

FOLDER = Path(__file__).parent.parent / "build" / "bench"
SUBDIVISIONS = {"20k": 5, "327k": 7, "1.3M": 8, "5M": 9}


def mesh(size: str, suffix: str = ".ply", *, is_open: bool = False) -> Path:
    """A lumpy ball. The open one has a hole in it, so that its inside can be seen."""
    path = FOLDER / f"{size}{'-open' * is_open}{suffix}"
    if not path.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        ball = trimesh.creation.icosphere(SUBDIVISIONS[size])
        x, y, z = ball.vertices.T
        vertices = ball.vertices * (1 + 0.08 * np.sin(5 * x + 1) * np.sin(6 * y) * np.sin(7 * z + 2))[:, None]
        faces = ball.faces[x[ball.faces[:, 0]] < 0.97] if is_open else ball.faces
        trimesh.Trimesh(vertices, faces, process=False).export(path)
    return path


def log(rows: int) -> Path:
    path = FOLDER / f"{rows}.csv"
    if not path.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        times = np.arange(rows) / 200
        xyzw = Rotation.from_rotvec(np.sin(times[:, None] * (0.7, 0.3, 1.1))).as_quat()
        np.savetxt(path, np.column_stack([times, xyzw]), "%.6f", ",", header="time_s,qx,qy,qz,qw", comments="")
    return path
