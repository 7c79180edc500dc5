"""A document, placed at one instant, becomes a frame. The window and every export come through here."""

from collections.abc import Mapping

from viewer.document.document import Document
from viewer.document.placement import Placement
from viewer.document.view import View
from viewer.scene import axes, ground
from viewer.scene.frame import Color, Frame, Solid
from viewer.scene.lens import Lens, aim
from viewer.scene.palette import BACKGROUND

_ROOM_FOR_GUIDES = 1.28


def lens_for(document: Document, view: View, size: tuple[int, int]) -> Lens:
    return aim(document, view.camera, size, _ROOM_FOR_GUIDES if view.aids else 1.0)


def compose(
    document: Document,
    placements: Mapping[str, Placement],
    view: View,
    lens: Lens,
    *,
    selected: str,
    background: Color = BACKGROUND,
    point: float = 1.0,
) -> Frame:
    frame = Frame(lens, background, point)
    visible = [placed for placed in placements.values() if not placed.body.hidden]
    frame.solids += [Solid(p.body.mesh, p.rotation, p.body.pivot_point, p.pivot, p.scale) for p in visible]
    if "shadow" in view.aids:
        frame.shadow = ground.patch(document)
    if "grid" in view.aids:
        frame.strokes.append(ground.grid(ground.patch(document), frame.ink))
    if "world-axes" in view.aids:
        axes.world_axes(frame)
    if not document[selected].hidden:
        if "body-axes" in view.aids:
            axes.body_axes(frame, placements[selected])
        if "rotation-axis" in view.aids:
            axes.rotation_axis(frame, placements[selected])
    return frame
