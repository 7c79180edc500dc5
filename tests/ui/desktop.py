"""The real program in real windows, worked with xdotool."""

import os
import re
import subprocess
import time
from pathlib import Path

import numpy as np
from PIL import ImageGrab


def eventually(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return result


class Desktop:
    def __init__(self, display, quatview):
        self.display, self._quatview, self._processes = display, quatview, []

    def tool(self, *words):
        environment = {**os.environ, "DISPLAY": self.display}
        return subprocess.run(list(map(str, words)), env=environment, capture_output=True, text=True).stdout.strip()

    def open(self, *words, **options):
        """Start Quatview, and wait until it has drawn and has the keyboard."""
        options["env"] = {"DISPLAY": self.display, **options.get("env", {})}
        self.process = self._quatview.process(*words, "--size", "900x600", **options)
        self._processes.append(self.process)
        search = ("xdotool", "search", "--all", "--pid", self.process.pid, "--name", " - Quatview")
        self.window = eventually(lambda: self.tool(*search))
        self.tool("xdotool", "windowactivate", "--sync", self.window)

    @property
    def title(self):
        return self.tool("xdotool", "getwindowname", self.window)

    def keys(self, keys):
        self.tool("xdotool", "key", *keys.split())

    def drag(self, *places):
        moves = [("mousemove", "--window", self.window, round(x), round(y), "sleep", 0.08) for x, y in places]
        self.tool("xdotool", *moves[0], "mousedown", 1, "sleep", 0.08, *(w for m in moves[1:] for w in m), "mouseup", 1)

    def save(self):
        eventually(lambda: "*" in self.title)
        self.keys("ctrl+s")
        eventually(lambda: "*" not in self.title)

    def picture(self):
        facts = self.tool("xwininfo", "-id", self.window)
        x, y, width, height = map(int, re.findall(r"(?:Absolute upper-left [XY]|Width|Height): +(-?\d+)", facts))
        return np.asarray(ImageGrab.grab((x, y, x + width, y + height), xdisplay=self.display))

    def still_picture(self):
        """Wait until the window has stopped changing, and return it."""

        def unchanged():
            before = self.picture()
            time.sleep(0.4)
            return (before == self.picture()).all()

        eventually(unchanged)
        return self.picture()

    def close(self):
        for process in self._processes:
            process.kill()
            process.communicate()
        # The window survives its own faults, so only its log shows them.
        assert [log.read_text() for log in Path().rglob("errors.log")] == []
