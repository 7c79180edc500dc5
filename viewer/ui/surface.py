"""ImGui on a GL context: what the window shares with anything else that shows a workspace."""

from collections.abc import Callable

import moderngl
from imgui_bundle import imgui

from viewer.ui import theme


class Surface:
    def __init__(self, context: moderngl.Context) -> None:
        context.gc_mode = "context_gc"
        self._imgui = imgui.create_context()
        self._scale = 0.0
        io = imgui.get_io()
        io.set_ini_filename(None)
        io.config_input_text_cursor_blink = False  # a window in which nothing changes draws nothing
        io.config_error_recovery_enable_assert = io.config_error_recovery_enable_tooltip = False
        theme.load_fonts()
        imgui.backends.opengl3_init("#version 330")

    @property
    def has_input(self) -> bool:
        """Whether events are still waiting. ImGui deals them out over frames, so that none is missed."""
        return len(self._imgui.input_events_queue) > 0

    def lay_out(self, draw: Callable[[], None], scale: float) -> None:
        """Run one frame of the UI, in which a point is `scale` window units."""
        if scale != self._scale:
            theme.apply(scale)
            self._scale = scale
        imgui.backends.opengl3_new_frame()
        imgui.new_frame()
        draw()
        imgui.render()

    def paint(self, target: moderngl.Framebuffer) -> None:
        target.use()
        target.clear(*theme.PANEL)
        imgui.backends.opengl3_render_draw_data(imgui.get_draw_data())

    def stop_drawing(self) -> None:
        imgui.backends.opengl3_shutdown()

    def close(self) -> None:
        imgui.destroy_context(self._imgui)
