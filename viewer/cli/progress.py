"""A progress bar on the terminal, for work that turns out to be long."""

import time
from typing import Any

_PATIENCE = 0.5  # seconds


class ProgressBar:
    def __init__(self) -> None:
        self._began = time.monotonic()
        self._bar: Any = None

    def show(self, fraction: float) -> None:
        if self._bar is None and time.monotonic() > self._began + _PATIENCE:
            from tqdm import tqdm

            self._bar = tqdm(total=1.0, leave=False, bar_format="quatview: {percentage:3.0f}% {bar} {elapsed}")
        if self._bar is not None:
            self._bar.update(fraction - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
