"""Finding the segments of many times at once."""

import numpy as np

from quat.arrays import FloatArray, IndexArray

_BUCKETS_A_KEY = 4


class Lookup:
    """A table from equal stretches of time to keys. A binary search guesses wrong at every other step; this reads."""

    def __init__(self, times: FloatArray) -> None:
        count = _BUCKETS_A_KEY * len(times)
        self._times, self._next = times, np.append(times[1:], np.inf)
        self._scale = count / max(times[-1] - times[0], 1e-290)
        # Keys go into buckets by the same sum as times will, so rounding can't put the two out of order.
        self._before = (self._bucket(times).searchsorted(np.arange(count + 2)) - 1).clip(0)

    def _bucket(self, times: FloatArray) -> IndexArray:
        return ((times - self._times[0]) * self._scale).astype(np.intp)

    def segments(self, times: FloatArray) -> IndexArray:
        """Return the last key at or before each time. The times must lie within the keys."""
        segment = self._before.take(self._bucket(times))
        segment += times >= self._next.take(segment)
        if (crowded := np.flatnonzero(times >= self._next.take(segment))).size:
            segment[crowded] = self._times.searchsorted(times[crowded], "right") - 1
        return segment
