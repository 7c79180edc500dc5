"""Putting logs that were stamped by the same clock back in step."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from viewer.formats.logs.read import Log

# Logs farther apart than this are separate occasions, and each starts at zero.
_SAME_OCCASION = 86_400


def in_step(logs: Sequence[Log]) -> list[Log]:
    epochs = [log.epoch for log in logs if log.epoch is not None]
    shifted = []
    for log in logs:
        delay = (
            0.0 if log.epoch is None else max(float(log.epoch - e) for e in epochs if log.epoch - e < _SAME_OCCASION)
        )
        tracks = {name: keys.delayed(delay) for name, keys in log.tracks.items()} if delay else log.tracks
        shifted.append(replace(log, tracks=tracks, epoch=log.epoch and log.epoch - Decimal(delay)))
    return shifted
