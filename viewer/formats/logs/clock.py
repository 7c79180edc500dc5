"""Making a log's times increase: wraps, restarts, strays, disorder and repeats."""

from collections.abc import Callable

import numpy as np

from quat.arrays import FloatArray, IndexArray
from viewer.formats.logs.samples import Times

Say = Callable[[str, IndexArray], None]  # what happened, and to which rows


def in_order(times: Times, rows: IndexArray, say: Say) -> tuple[FloatArray, IndexArray]:
    """Return increasing seconds from the origin, and which of `rows` each belongs to."""
    seconds = times.seconds[rows]
    steps = np.diff(seconds)
    if not (steps > 0).all():
        if (steps < 0).mean() > 0.8 and len(steps) > 1:
            say("read the rows from last to first, since time runs backwards", rows[:0])
            seconds, rows = seconds[::-1], rows[::-1]
        seconds, rows = _without_strays(seconds, rows, say)
        seconds = _continued(seconds, times, rows, say)
        if (back := np.flatnonzero(np.diff(seconds) < 0) + 1).size:
            say(f"sorted {count(back.size, 'row')} that came out of order", rows[back])
            order = seconds.argsort(kind="stable")
            seconds, rows = seconds[order], rows[order]
        seconds, rows = _without_repeats(seconds, rows, say)
        steps = np.diff(seconds)
    if len(steps) > 4 and (gaps := np.flatnonzero(steps > max(10 * _usual(steps), 0.1))).size:
        say(f"found {count(gaps.size, 'gap')} of up to {steps.max():.4g} s", rows[gaps + 1])
    return seconds, rows


def count(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'s' * (number != 1)}"


def _usual(steps: FloatArray) -> float:
    some = steps[:: len(steps) // 10_000 + 1]
    return float(np.median(some[some > 0])) if (some > 0).any() else 0.0


def _without_strays(seconds: FloatArray, rows: IndexArray, say: Say) -> tuple[FloatArray, IndexArray]:
    """Drop a lone time that lies far outside the whole log, as a garbled one does."""
    if len(seconds) < 5:
        return seconds, rows
    before, own, after = seconds[:-2], seconds[1:-1], seconds[2:]
    far = max(_usual(np.diff(seconds)) * len(seconds), 1.0)
    is_stray = (np.abs(own - before) > far) & (np.abs(own - after) > far) & (np.abs(after - before) < far / 2)
    is_stray = np.concatenate(
        [[seconds[0] - seconds[1:].max() > far], is_stray, [seconds[:-1].min() - seconds[-1] > far]]
    )
    if is_stray.any():
        say(f"skipped {count(is_stray.sum(), 'row')} with a stray time", rows[is_stray])
    return seconds[~is_stray], rows[~is_stray]


def _continued(seconds: FloatArray, times: Times, rows: IndexArray, say: Say) -> FloatArray:
    """Carry time on where a counter wrapped or a device started again."""
    steps, shift = np.diff(seconds), np.zeros(len(seconds))
    back, usual, origin = np.flatnonzero(steps < 0), _usual(steps), float(times.origin)
    if len(back) > max(len(seconds) / 4, 2):  # shuffled, not restarted
        return seconds
    before, after = seconds[back] + origin, seconds[back + 1] + origin
    wrap = np.zeros(len(back))
    for size in sorted(times.wraps, reverse=True):
        wrap[
            (np.abs(before) < size) & (size + after - before > 0) & (size + after - before < min(20 * usual, size / 4))
        ] = size
    stays_back = seconds[np.minimum(back + 2, len(seconds) - 1)] <= seconds[back]
    is_far = before - after > 60 + 100 * usual
    is_from_the_start = (after <= seconds[0] + origin + usual / 2) | (
        (after < before / 2) & (before - after > 5 * usual)
    )
    restarts = (wrap == 0) & stays_back & (is_far | (is_from_the_start & (not times.is_epoch)))
    shift[back + 1] = np.where(restarts, usual - steps[back], wrap)
    for what, where in (("wrapped round", wrap > 0), ("started again", restarts)):
        if where.any():
            say(f"carried time on where it {what}", rows[back[where] + 1])
    return seconds + shift.cumsum()


def _without_repeats(seconds: FloatArray, rows: IndexArray, say: Say) -> tuple[FloatArray, IndexArray]:
    is_new = np.diff(seconds, prepend=-np.inf) > 0
    if is_new.all():
        return seconds, rows
    firsts = np.flatnonzero(is_new)
    if len(firsts) < 0.6 * len(seconds) and len(firsts) > 2 and len(seconds) > 10:
        # A clock that is coarser than the samples: the rows are real, so they share out the time to the next tick.
        say(f"spread out {count((~is_new).sum(), 'row')} that repeat a time", rows[~is_new])
        seconds, rows = np.interp(np.arange(firsts[-1] + 1), firsts, seconds[firsts]), rows[: firsts[-1] + 1]
        is_new = np.diff(seconds, prepend=-np.inf) > 0
    else:
        say(f"skipped {count((~is_new).sum(), 'row')} with a repeated time", rows[~is_new])
    return seconds[is_new], rows[is_new]
