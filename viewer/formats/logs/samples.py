"""From a log's columns to quaternions and times, with what had to be assumed on the way."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

import quat
from quat.arrays import FloatArray, dot
from viewer.formats.logs import stamps, vocabulary
from viewer.formats.logs.columns import Batch
from viewer.formats.logs.families import stated_rate
from viewer.formats.logs.guessing import is_rotation
from viewer.formats.logs.layout import Layout
from viewer.formats.logs.options import TIME_UNITS, LogOptions, Setting
from viewer.formats.logs.vocabulary import Found

Settings = dict[str, Setting]

_EPOCH = (6e8, 4.2e9)  # the seconds since 1970 that a real date can have: 1989 to 2103
_UNIT_NAMES = {"s": "seconds", "ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds"}
_FASTEST = np.radians(3000)  # a second: beyond any gyroscope's range


class Times(NamedTuple):
    origin: Decimal  # the first row's time, in seconds
    seconds: FloatArray  # from there; NaN where a row has none
    wraps: tuple[float, ...] = ()  # the values at which this clock could go back to zero
    is_kept: bool = False  # these are Quatview's own times, which are not shifted to start at zero

    @property
    def is_epoch(self) -> bool:
        return _EPOCH[0] < self.origin < _EPOCH[1]


def orientations(layout: Layout, batch: Batch, options: LogOptions, settings: Settings) -> list[FloatArray]:
    """Return `xyzw` for each of the layout's orientations, with NaN in the rows that hold none."""
    results, start = [], 0
    for found in layout.orientations:
        values, start = batch.numbers[:, start : start + len(found.columns)], start + len(found.columns)
        with np.errstate(over="ignore", invalid="ignore"):
            is_usable = dot(values, values) < 1e60
        if found.form == "quaternion":
            xyzw = _quaternions(
                np.where(is_usable[:, None], values, 0.0) if not is_usable.all() else values,
                found,
                layout,
                options,
                settings,
            )
        else:
            if found.form == "matrix":
                is_usable[is_usable] = is_rotation(values[is_usable].reshape(-1, 3, 3))
            xyzw = np.full((len(values), 4), np.nan)
            xyzw[is_usable] = _converted(values[is_usable], found, layout, options, settings)
        results.append(quat.conjugate(xyzw) + 0.0 if options.invert else xyzw)
    return results


def _quaternions(
    values: FloatArray, found: Found, layout: Layout, options: LogOptions, settings: Settings
) -> FloatArray:
    order = found.naming
    if order not in ("xyzw", "wxyz"):
        known = options.order or layout.family.order
        order = known or ("wxyz" if found.naming == "from 0" else "xyzw")
        settings["order"] = Setting(order, "" if known else f"the components come as {', '.join(order)}")
    xyzw = values[:, [order.index(letter) for letter in "xyzw"]] if order != "xyzw" else values.copy()

    norms = np.sqrt(dot(xyzw, xyzw))
    if (np.abs(norms - 1) > 0.03).any():
        usual = float(np.median(norms[norms > 0])) if norms.any() else 1.0
        # Where nearly all have one length, a row of another is damaged. Where they vary, each is just not unit.
        is_usual = np.abs(norms / usual - 1) <= 0.1
        is_damaged = ~is_usual & (is_usual.sum() > max(0.8 * np.count_nonzero(norms), 4)) & (not is_own_csv(layout))
        xyzw[(norms == 0) | is_damaged] = np.nan
        if usual > 100:
            xyzw /= usual
    return xyzw


def _converted(values: FloatArray, found: Found, layout: Layout, options: LogOptions, settings: Settings) -> FloatArray:
    if found.form == "matrix":
        return quat.from_matrix(values.reshape(-1, 3, 3))
    angles = values[:, 3] if found.form == "axis-angle" else values
    name = layout.columns.names[found.columns[-1]]
    known = options.angle_unit or vocabulary.angle_unit(name) or layout.family.angle_unit
    is_large = bool((np.abs(angles) > 2 * np.pi + 0.01).any())
    unit = known or ("deg" if is_large or settings.get("angle_unit", ("",))[0] == "deg" else "rad")
    settings["angle_unit"] = Setting(
        unit, "" if known else f"angles are in {'degrees' if unit == 'deg' else 'radians'}"
    )
    angles = np.radians(angles) if unit == "deg" else angles
    if found.form == "rotvec":
        return quat.from_rotvec(angles)
    if found.form == "axis-angle":
        lengths = np.linalg.norm(values[:, :3], axis=1)
        return quat.from_rotvec(values[:, :3] * (angles / np.where(lengths > 0, lengths, 1))[:, None])

    known = options.euler or vocabulary.euler_sequence(name) or layout.family.euler
    seq = known or "ZYX"
    settings["euler"] = Setting(seq, "" if known else "the turns are yaw, pitch, roll about the body's Z, Y, X")
    return quat.from_euler(seq, angles[:, _in_turn(seq, found.naming)])


def _in_turn(seq: str, naming: str) -> list[int]:
    """Return which of x, y, z, or of roll, pitch, yaw, belongs to each turn of the sequence."""
    if naming == "in turn" or (naming == "axes" and seq[0] == seq[2]):
        return [0, 1, 2]
    if naming == "axes" or (seq[1] in "Yy" and seq[0] != seq[2]):
        return ["xyz".index(letter) for letter in seq.lower()]
    # Yaw is the outermost turn: the first about the body's axes, the last about the world's.
    return [2, 1, 0] if seq.isupper() else [0, 1, 2]


def is_own_csv(layout: Layout) -> bool:
    """Whether the header is one that Quatview writes."""
    names = [name.lower() for name in layout.columns.names]
    return (
        names[0] == "time" and len(names) == 1 + len(layout.orientations[0].columns) and vocabulary.is_ours(names[1:])
    )


def times(layout: Layout, batch: Batch, xyzw: FloatArray, options: LogOptions, settings: Settings) -> Times | None:
    """Return the rows' times, or None if the log has none."""
    if not (time := layout.time):
        return None
    tick = time.tick
    if not time.is_text:
        origin, offsets = _from_floats(batch.numbers[:, -1], layout)
    elif stamps.is_date_or_clock(
        next((row[time.columns[0]] for row in layout.columns.sample if row[time.columns[0]]), "")
    ):
        cells = [" ".join(row) for row in batch.texts[:, : len(time.columns)].tolist()]
        origin, offsets, assumption = stamps.dates_and_clocks(cells)
        if assumption:
            settings["rate"] = Setting("", assumption)
        return Times(origin / 10**9, offsets / 1e9, (3600.0, 86400.0))
    else:
        origin, offsets = stamps.exact_numbers(batch.texts[:, 0])
        if len(time.columns) == 2:
            first, nanoseconds = stamps.exact_numbers(batch.texts[:, 1])
            return Times(origin + first / 10**9, (offsets * 1e9 + nanoseconds) / 1e9)

    if options.time_unit or tick is None:
        unit, is_sure = (options.time_unit, True) if options.time_unit else _unit_of(origin, offsets, xyzw, layout)
        settings["time_unit"] = Setting(unit, "" if is_sure else f"time is in {_UNIT_NAMES[unit]}")
        tick = TIME_UNITS[unit]
    elif named := next((unit for unit, size in TIME_UNITS.items() if size == tick), None):
        settings["time_unit"] = Setting(named)
    if is_own_csv(layout) and tick == TIME_UNITS["s"] and not time.is_text and abs(origin) < _EPOCH[0]:
        return Times(Decimal(0), np.where(np.isnan(offsets), np.nan, batch.numbers[:, -1]), is_kept=True)
    per_second = 1e9 / tick
    return Times(
        origin * Decimal(tick) / 10**9,
        offsets / per_second,
        tuple(2**bits / per_second for bits in (8, 16, 24, 31, 32)),
    )


def _from_floats(values: FloatArray, layout: Layout) -> tuple[Decimal, FloatArray]:
    values = np.where(np.abs(values) < 1e30, values, np.nan)
    first = float(values[np.isfinite(values).argmax()])
    offsets = values - first
    if abs(first) > 1e6 and layout.time:
        # A float near 1.7e9 is a little off its decimals. The differences are exact again once rounded to them.
        offsets = offsets.round(
            max(
                6,
                *(
                    len(row[layout.time.columns[0]].partition(".")[2]) * (abs(first) < 1e8)
                    for row in layout.columns.sample
                ),
            )
        )
    return Decimal(repr(first if np.isfinite(first) else 0.0)), offsets


def _unit_of(origin: Decimal, offsets: FloatArray, xyzw: FloatArray, layout: Layout) -> tuple[str, bool]:
    """Return the likeliest unit of bare numbers, and whether any other is out of the question."""
    steps = np.abs(np.diff(offsets[:5000]))
    step = float(np.median(steps[steps > 0])) if (steps > 0).any() else 0.0
    for unit, tick in TIME_UNITS.items():
        # A device's uptime in microseconds looks like a date in seconds, but for its steps.
        if _EPOCH[0] < float(origin) * tick / 1e9 < _EPOCH[1] and (unit != "s" or step < 500):
            return unit, unit != "s" or step < 1
    column = layout.time.columns[0] if layout.time else 0
    has_decimals = any("." in row[column] or "e" in row[column] for row in layout.columns.sample)
    if step < 1 or (is_own_csv(layout) and has_decimals):
        return "s", True
    rows = (*np.nan_to_num(xyzw[:200]), 0, 0, 0, 1e-09)
    turn = float(np.median(quat.angle_between(rows[:-1], rows[1:])))
    unit = "ms" if step < 1000 else "us" if step < 1e6 else "ns"
    if turn > _FASTEST * step * TIME_UNITS[unit] / 1e9 or (step < 2 and len(offsets) < 100):
        unit = {"ms": "s", "us": "ms", "ns": "us"}[unit]
    return unit, unit == "s" and is_own_csv(layout)


def rate_of(layout: Layout, options: LogOptions, settings: Settings) -> float:
    """Return the rows a second of a log that has no times."""
    known = options.rate or stated_rate(layout.columns.preamble)
    rate = known or layout.family.rate
    settings["rate"] = Setting(rate, "" if known else f"{rate:g} rows a second, since there is no time column")
    return rate
