"""Which of a log's columns hold the orientations, the time and the sensor's name."""

import re
from dataclasses import dataclass

import numpy as np

from viewer.formats.logs import stamps, vocabulary
from viewer.formats.logs.columns import Columns, sample_numbers, to_float
from viewer.formats.logs.delimited import Delimited
from viewer.formats.logs.families import UNKNOWN, Family, family_of, stated_rate
from viewer.formats.logs.guessing import guess
from viewer.formats.logs.labelled import Labelled
from viewer.formats.logs.options import COLUMN_SETS, LogError, LogOptions, Setting
from viewer.formats.logs.vocabulary import PART, Found

_FORMS = ("quaternion", "matrix", "axis-angle", "rotvec", "euler")  # the least ambiguous first


@dataclass(frozen=True)
class Time:
    """A time column, and perhaps a second that completes it: its nanoseconds, or its date."""

    columns: tuple[int, ...]
    tick: float | None  # the nanoseconds in one unit, if the file or its family says
    is_text: bool  # a date, a clock, or a number with more digits than a float holds


@dataclass(frozen=True)
class Layout:
    columns: Columns
    family: Family
    orientations: list[Found]
    time: Time | None
    sensor: int | None
    choice: Setting  # the columns, as `--columns` would name them

    @property
    def numbers(self) -> list[int]:
        """The columns to read as numbers: each orientation's in turn, then the time."""
        timing = self.time.columns if self.time and not self.time.is_text else ()
        return [*(column for found in self.orientations for column in found.columns), *timing]

    @property
    def texts(self) -> list[int]:
        """The columns to read as text: the time, then the sensor's name."""
        timing = self.time.columns if self.time and self.time.is_text else ()
        return [*timing, *([] if self.sensor is None else [self.sensor])]


def find_layout(head: list[str], later: list[str], options: LogOptions) -> Layout:
    """Work a log out from its first lines and some from further on."""
    table: Columns = Delimited(head, later)
    if not vocabulary.find_orientations(table.names):
        labelled = Labelled(head, later)
        is_mostly_labelled = len(labelled.sample) > len(table.sample) and len(labelled.names) > 2
        if (
            is_mostly_labelled
            or (vocabulary.find_orientations(labelled.names) and 2 * len(labelled.sample) >= len(table.sample))
            or head[0].startswith("{")
        ):
            table = labelled
    if not table.sample:
        raise LogError("found no rows of numbers")

    family, chosen, assumption = family_of(table.preamble, table.names), options.columns or {}, ""
    if roles := next((roles for roles in COLUMN_SETS if roles[0] in chosen), None):
        columns = tuple(_column(table, chosen[role]) for role in roles)
        orientations = [Found("quaternion", columns, "xyzw") if len(roles) == 4 else Found("euler", columns, "roles")]
    elif not (orientations := _named(table, family)):
        if not (guessed := guess(table.names, sample_numbers(table))):
            listing = ", ".join(name or str(n) for n, name in enumerate(table.names[:40], 1)) + "…" * (
                len(table.names) > 40
            )
            raise LogError(f"no orientation among the columns {listing}; name them with --columns")
        orientations, family = [guessed.found], guessed.family if family is UNKNOWN else family
        what = {"quaternion": "a quaternion", "matrix": "a matrix, by rows", "euler": "roll, pitch and yaw"}
        first, *_, last = guessed.found.columns
        assumption = "" if guessed.is_sure else f"columns {first + 1} to {last + 1} are {what[guessed.found.form]}"
    elif orientations[0][::2] == ("euler", "listed"):
        assumption = "the angles come as " + (
            "roll, pitch, yaw" if orientations[0].columns[0] < orientations[0].columns[2] else "yaw, pitch, roll"
        )

    taken = {column for found in orientations for column in found.columns}
    if "time" in chosen:
        time: Time | None = _time_at(table, _column(table, chosen["time"]), family)
    else:
        time = _find_time(table, family, taken)
    time = None if options.rate else time
    sensor = next((c for c in range(len(table.names)) if c not in taken and _names_sensors(table, c)), None)
    return Layout(table, family, orientations, time, sensor, Setting(_spelled(orientations[0], time), assumption))


def _named(table: Columns, family: Family) -> list[Found]:
    """Of the orientations that the header names, return all of the best form."""
    found = vocabulary.find_orientations(table.names)
    if family.order and not found:  # a family that puts a whole quaternion in each cell, under any name
        lists = [c for c, name in enumerate(table.names) if name.endswith(PART + "#3")]
        found = [Found("quaternion", tuple(range(last - 3, last + 1)), "listed") for last in lists]
    values = sample_numbers(table)
    filled = [each for each in found if np.nan_to_num(values[:, each.columns]).any()] or found
    for form in (family.prefers, *_FORMS):
        if any(each.form == form for each in filled):
            return [each for each in found if each.form == form]
    return []


def _column(table: Columns, wanted: str) -> int:
    for spelling in (str, str.lower, vocabulary.words):
        if spelling(wanted) in (names := [spelling(name) for name in table.names]) and not wanted.isdecimal():
            return names.index(spelling(wanted))
    if wanted.isdecimal() and 1 <= int(wanted) <= len(table.names):
        return int(wanted) - 1
    known = ", ".join(filter(None, table.names[:40])) or f"numbered from 1 to {len(table.names)}"
    raise LogError(f"there is no column {wanted!r}; the columns are {known}")


def _find_time(table: Columns, family: Family, taken: set[int]) -> Time | None:
    names, rate = table.names, stated_rate(table.preamble)
    counters = [c for c, name in enumerate(names) if vocabulary.is_counter(name) and _runs(table, c)]
    by_counter = Time((counters[0],), 1e9 / rate, False) if counters and rate else None
    if by_counter and family.prefers_counter:
        return by_counter

    ranks = {c: vocabulary.time_rank(name) for c, name in enumerate(names) if c not in taken}
    ranks |= {c: -1 for c in ranks if re.fullmatch(family.time, names[c].lower() or str(c + 1))}
    if not any(rank is not None for rank in ranks.values()) and 0 not in taken:
        # With no name to go by, a first column that only rises, or that holds dates, is the time.
        is_unnamed = not names[0].strip(PART + "#0") and not (any(names[1:]) and PART not in names[1])
        if (is_unnamed and _rises(table, 0)) or stamps.is_date_or_clock(table.sample[0][0]):
            ranks[0] = 0
    candidates = sorted((rank, column) for column, rank in ranks.items() if rank is not None)
    for _, column in candidates:
        time = _time_at(table, column, family)
        if any(_runs(table, each) for each in time.columns):
            return time
    if candidates and stamps.is_time(table.sample[0][candidates[0][1]]) and len(table.sample) == 1:
        return _time_at(table, candidates[0][1], family)
    return by_counter


def _time_at(table: Columns, column: int, family: Family) -> Time:
    name, cells = table.names[column], [row[column] for row in table.sample if row[column]] or [""]
    if column + 1 < len(table.names):
        after, following = table.names[column + 1], [row[column + 1] for row in table.sample]
        is_pair = vocabulary.time_unit(name) == 10**9 and vocabulary.time_unit(after) == 1
        is_bare_pair = (
            not name
            and 1e9 < to_float(cells[0]) < 4e9
            and all(cell.isdigit() for cell in following)
            and max(map(len, following)) in (8, 9)
        )
        if (is_pair or is_bare_pair) and cells[0].isdigit():
            return Time((column, column + 1), 1, True)
    if stamps.is_date_or_clock(cells[0]):
        partners = [
            c
            for c in (column - 1, column + 1)
            if 0 <= c < len(table.names) and stamps.completes(cells[0], table.sample[0][c])
        ]
        return Time(tuple(sorted([column, *partners[:1]], key=lambda c: ":" in table.sample[0][c])), 1, True)
    is_familys = re.fullmatch(family.time, name.lower() or str(column + 1))
    tick = vocabulary.time_unit(name) or (family.tick if is_familys else None)
    is_long = any(len(re.sub(r"\D|[eE].*", "", cell).strip("0")) > 15 or to_float(cell) > 2**53 for cell in cells)
    return Time((column,), tick, is_long and to_float(cells[0]) > 1e8)


def _runs(table: Columns, column: int) -> bool:
    """Whether a column holds times, and not always the same one."""
    return len({row[column] for row in table.sample if stamps.is_time(row[column])}) > 1


def _rises(table: Columns, column: int) -> bool:
    steps = np.diff(sample_numbers(table)[:, column])
    return len(steps) > 0 and (steps >= 0).mean() > 0.65


def _names_sensors(table: Columns, column: int) -> bool:
    """A sensor's name comes round again, which tells it from a row's own number."""
    cells = [row[column] for row in table.sample]
    repeats = len(set(cells)) <= len(cells) / 2 or np.isnan(to_float(cells[0]))
    return vocabulary.names_a_sensor(table.names[column]) and any(cells) and len(set(cells)) <= 64 and repeats


def _spelled(found: Found, time: Time | None) -> str:
    roles = next((roles for roles in COLUMN_SETS if len(roles) == len(found.columns)), ())
    named = dict(zip(roles, found.columns, strict=True)) if roles and found.form in ("quaternion", "euler") else {}
    return ",".join(
        f"{role}={column + 1}" for role, column in (({"time": time.columns[0]} if time else {}) | named).items()
    )
