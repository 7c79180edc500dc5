"""Choosing few keys that SLERP can join without straying from the rest."""

import numpy as np
from numpy.typing import NDArray

from quat.arrays import FloatArray, IndexArray, dot

# A long track is cut into stretches of this many keys, all searched in step, so Python's share doesn't grow with it.
_STRETCH = 2048


def keys_to_keep(times: FloatArray, quaternions: FloatArray, tolerance: float, pinned: IndexArray) -> IndexArray:
    """Return the indices of the keys to keep, the first, the last and `pinned` among them."""
    # Two unit quaternions that are `tolerance` apart as rotations are this far apart as points.
    chord = 2 * np.sin(min(tolerance, np.pi) / 4) + 1e-15
    kept = np.arange(len(times))
    while True:
        cuts = np.arange(0, len(kept), _STRETCH)
        posts = np.unique(np.concatenate([cuts, np.searchsorted(kept, pinned), [len(kept) - 1]]))
        kept, before = kept[_grow(times, quaternions, chord, kept, posts)], len(kept)
        # Go again over the survivors while the cuts are a noticeable share of them.
        if len(cuts) == 1 or len(kept) > 100 * len(cuts) or len(kept) == before:
            return kept


def _grow(
    times: FloatArray, quaternions: FloatArray, chord: float, candidates: IndexArray, posts: IndexArray
) -> NDArray[np.bool_]:
    """From each post to the next, make every segment as long as fits: double it until it fails, then bisect."""
    keep = np.zeros(len(candidates), bool)
    keep[posts] = True
    start, stop = posts[:-1], posts[1:]
    good, bad = start + 1, stop + 1  # the farthest end known to fit, and the nearest known not to
    while (going := good < stop).any():
        start, stop, good, bad = start[going], stop[going], good[going], bad[going]
        trial = np.where(bad > stop, np.minimum(2 * good - start, stop), (good + bad) // 2)
        fits = _fits(times, quaternions, chord, candidates[start], candidates[trial])
        good, bad = np.where(fits, trial, good), np.where(fits, bad, trial)
        found = bad == good + 1
        keep[good[found]] = True
        start, good, bad = np.where(found, good, start), good + found, np.where(found, stop + 1, bad)
    return keep


def _fits(
    times: FloatArray, quaternions: FloatArray, chord: float, first: IndexArray, last: IndexArray
) -> NDArray[np.bool_]:
    """Whether SLERP from each `first` key to its `last` passes near enough to every key between them."""
    a, b = quaternions[first], quaternions[last]
    cosine = dot(a, b)
    across = (b - a * cosine[:, None]) * np.sign(cosine)[:, None]
    sine = np.sqrt(dot(across, across))
    across /= (sine + (sine == 0))[:, None]
    rate = np.arctan2(sine, np.abs(cosine)) / (times[last] - times[first])

    counts = last - first
    offsets = np.cumsum(counts) - counts
    inner = np.arange(counts.sum()) + np.repeat(first - offsets, counts)
    swept = ((times[inner] - np.repeat(times[first], counts)) * np.repeat(rate, counts))[:, None]
    on_arc = np.repeat(a, counts, axis=0) * np.cos(swept) + np.repeat(across, counts, axis=0) * np.sin(swept)
    keys = quaternions.take(inner, axis=0)
    miss = keys - on_arc * np.copysign(1, dot(keys, on_arc))[:, None]
    # Close to half a turn, rounding would decide which way a player goes.
    return (np.maximum.reduceat(dot(miss, miss), offsets) <= chord**2) & (np.abs(cosine) > 0.01)
