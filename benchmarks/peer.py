"""A peer's side of a comparison, in a process of its own: `peer.py f3d|pyvista MESH FRAMES|OUT.png`.

Each draws at 1280×720 with no anti-aliasing, from as far away as Quatview does, and the mesh turns between frames.
"""

import json
import statistics
import sys
import time
from collections.abc import Callable

SIZE = 1280, 720
DISTANCE = 1.08 * 1.04 / 0.2588  # the ball's radius, our margin, and the sine of half of a 30° view
EYE = tuple(DISTANCE * part for part in (0.5785, 0.342, 0.7405))

Steps = tuple[Callable[[], None], Callable[[str], None]]  # draw the next frame; write a picture


def with_f3d(path: str) -> Steps:
    import f3d

    f3d.Engine.autoload_plugins()
    engine = f3d.Engine.create_egl()
    engine.window.size = SIZE
    engine.scene.add(path)
    camera = engine.window.camera
    camera.focal_point, camera.position, camera.view_angle = (0, 0, 0), EYE, 30

    def frame() -> None:
        camera.azimuth(3)
        engine.window.render()
        finish()

    return frame, lambda name: engine.window.render_to_image().save(name)


def with_pyvista(path: str) -> Steps:
    import pyvista

    plotter = pyvista.Plotter(off_screen=True, window_size=list(SIZE))
    plotter.disable_anti_aliasing()
    actor = plotter.add_mesh(pyvista.read(path))
    plotter.camera_position = [EYE, (0, 0, 0), (0, 1, 0)]
    plotter.show(auto_close=False)

    def frame() -> None:
        actor.rotate_y(3)
        plotter.render_window.Render()
        plotter.render_window.WaitForCompletion()

    return frame, plotter.screenshot


def finish() -> None:
    import ctypes

    ctypes.CDLL("libGL.so.1").glFinish()


if __name__ == "__main__":
    peer, mesh, task = sys.argv[1:]
    next_frame, write_picture = {"f3d": with_f3d, "pyvista": with_pyvista}[peer](mesh)
    if task.endswith(".png"):
        write_picture(task)
    else:
        times = []
        for _ in range(int(task) + 3):
            began = time.perf_counter()
            next_frame()
            times.append(1000 * (time.perf_counter() - began))
        print(json.dumps({"median_ms": statistics.median(times[3:])}))
