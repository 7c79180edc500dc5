"""The window: panels, the table of commands and mouse gestures. The only ImGui code."""
