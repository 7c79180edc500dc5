"""Reading a whole log file into keys."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import numpy as np

from quat.arrays import FloatArray, IndexArray
from viewer.document.document import unique_name
from viewer.document.keys import Keys
from viewer.formats import limits
from viewer.formats.logs import samples, vocabulary
from viewer.formats.logs.clock import count, in_order
from viewer.formats.logs.columns import Batch
from viewer.formats.logs.containers import Text, as_text
from viewer.formats.logs.families import Family
from viewer.formats.logs.layout import Layout, find_layout
from viewer.formats.logs.options import LogError, LogOptions, describe_assumptions
from viewer.formats.text import read_bytes
from viewer.report import FileError, Report

_HEAD_LINES, _LATER_LINES = 400, 40
_PIECE = 1 << 18  # characters parsed at a time: one odd line slows only its own piece


@dataclass(frozen=True)
class Log:
    tracks: dict[str, Keys]  # by the sensor's name, or for a lone one the file's
    family: Family
    epoch: Decimal | None  # the seconds since 1970 of its time zero, if it is on that clock
    settings: samples.Settings
    preview: list[list[str]]  # the names of the columns that were used, and their first rows

    @property
    def has_assumptions(self) -> bool:
        return any(setting.assumption for setting in self.settings.values())


def read_log(path: Path, options: LogOptions, report: Report) -> Log:
    try:
        return _Reader(path, as_text(read_bytes(path)), report).read(options)
    except LogError as error:
        raise FileError(path, str(error)) from None


class _Reader:
    def __init__(self, path: Path, source: Text, report: Report) -> None:
        self._path, self._source, self._report = path, source, report

    def read(self, options: LogOptions) -> Log:
        text = self._source.text
        if len(text) > 8 * limits.LOG_ROWS and (rows := text.count("\n")) > limits.LOG_ROWS:
            raise LogError(f"has {rows:,} lines; the limit is {limits.LOG_ROWS:,}")
        head, later = _sample(text)
        layout = find_layout(head, later, options)
        batch = self._rows(layout, sum(len(line) + 1 for line in head[: layout.columns.first_row]))
        if not len(batch.lines):
            raise LogError("found no whole rows of numbers")

        settings = {"columns": layout.choice}
        orientations = samples.orientations(layout, batch, options, settings)
        times = samples.times(layout, batch, orientations[0], options, settings)
        tracks = dict(self._tracks(layout, batch, orientations, times or samples.rate_of(layout, options, settings)))
        if not tracks:
            raise LogError(
                f"no row holds an orientation and a time: all {len(batch.lines):,} are empty, zero or not numbers"
            )

        start = min(float(seconds[0]) for seconds, _ in tracks.values())
        if times and times.is_kept:
            start = 0.0
        if max(seconds[-1] for seconds, _ in tracks.values()) - start > limits.SECONDS:
            raise LogError(f"lasts over {limits.SECONDS:g} seconds; check its time column, or give --time-unit")
        keys = {name: Keys.of(seconds, xyzw).delayed(-start) for name, (seconds, xyzw) in tracks.items()}
        advice = "" if options.invert else layout.family.advice
        for note in filter(None, (describe_assumptions(settings), *self._source.notes, advice)):
            self._report.warn(self._path, note)
        epoch = times.origin + Decimal(start) if times and times.is_epoch else None
        return Log(keys, layout.family, epoch, settings, preview(layout))

    def _rows(self, layout: Layout, offset: int) -> Batch:
        text, line, pieces = self._source.text, layout.columns.first_row + 1, []
        while offset < len(text):
            self._report.progress(offset / len(text))
            # Cut after a line of dashes if there is one near, since such records span lines.
            end = text.find("\n---\n", offset + _PIECE, offset + _PIECE + 4000) + 5
            end = end if end > 4 else text.find("\n", offset + _PIECE) + 1 or len(text)
            pieces.append(layout.columns.read(piece := text[offset:end], line, layout.numbers, layout.texts))
            offset, line = end, line + piece.count("\n")
        if not pieces:
            raise LogError("found no rows of numbers")
        numbers, texts, lines = (np.concatenate([piece[field] for piece in pieces]) for field in range(3))
        unread = [line for piece in pieces for line in piece.unread]
        if len(lines) > 1 and lines[-1] == line and _ends_mid_number(text, layout):
            numbers, texts, lines, unread = numbers[:-1], texts[:-1], lines[:-1], [*unread, line]
        self._say(
            f"skipped {count(len(unread), self._source.place)} that {'is' if len(unread) == 1 else 'are'} cut short or not data",
            np.array(unread),
            bool(unread),
        )
        return Batch(numbers, texts, lines, unread)

    def _tracks(
        self, layout: Layout, batch: Batch, orientations: list[FloatArray], clock: samples.Times | float
    ) -> Iterator[tuple[str, tuple[FloatArray, FloatArray]]]:
        sensors, names = _sensors(layout, batch), _orientation_names(layout)
        is_lone, taken = len(sensors) * len(names) == 1, set[str]()
        for sensor, own in sensors.items():
            for label, xyzw in zip(names, orientations, strict=True):
                name = unique_name(" ".join(filter(None, (sensor, label))) or self._path.stem, taken)
                taken.add(name)

                def say(what: str, rows: IndexArray, whose: str = "" if is_lone else f"{name}: ") -> None:
                    self._say(whose + what, batch.lines[rows])

                is_empty = np.isnan(xyzw[:, 3][own])
                if is_empty.any():
                    say(
                        f"skipped {count(is_empty.sum(), 'row')} with no {layout.orientations[0].form.replace('euler', 'angles')}",
                        own[is_empty],
                    )
                if isinstance(clock, samples.Times):
                    is_untimed = np.isnan(clock.seconds[own]) & ~is_empty
                    if is_untimed.any():
                        say(f"skipped {count(is_untimed.sum(), 'row')} with no time", own[is_untimed])
                    seconds, rows = in_order(clock, own[~(is_empty | is_untimed)], say)
                else:
                    seconds, rows = np.flatnonzero(~is_empty) / clock, own[~is_empty]
                if len(rows):
                    yield name, (seconds, xyzw.take(rows, axis=0))

    def _say(self, what: str, lines: np.ndarray, is_due: bool = True) -> None:
        places = [str(line + self._source.first_place - 1) for line in lines[:5].tolist()] + ["…"] * (len(lines) > 5)
        if is_due:
            where = f" ({self._source.place}{'s' * (len(lines) > 1)} {', '.join(places)})" if places else ""
            self._report.warn(self._path, what + where)


def _sample(text: str) -> tuple[list[str], list[str]]:
    """Return the first lines, and some from the middle if the file goes on."""
    head = text[: 1 << 20].split("\n", _HEAD_LINES)
    if len(head) <= _HEAD_LINES and len(text) <= 1 << 20:
        later = []
    else:
        middle = max(len(text) // 2, sum(len(line) + 1 for line in head[:-1]))
        head, later = head[:-1], text[middle : middle + (1 << 18)].split("\n", _LATER_LINES)[1:-1]
    if not head or max(map(len, head)) > limits.LOG_LINE:
        raise LogError(f"has a line of over {limits.LOG_LINE:,} characters, which is the limit")
    return head, later


def _ends_mid_number(text: str, layout: Layout) -> bool:
    """Whether a last line with no line end lost digits that matter, going by the decimals of the lines before it."""
    *earlier, last = (
        re.search(r"(?:[.,](\d*))?$", line[-40:].rstrip())[1] or "" for line in text[-4000:].split("\n")[1:]
    )  # type: ignore[index]
    is_used = len(layout.columns.names) - 1 in layout.numbers + layout.texts
    return is_used and len(earlier) > 2 and len(last) < min(map(len, earlier)) and len(set(map(len, earlier))) == 1


def _sensors(layout: Layout, batch: Batch) -> dict[str, IndexArray]:
    """Return each sensor's rows, in the order in which the file first mentions them."""
    if layout.sensor is not None:
        names, firsts, codes = np.unique(batch.texts[:, -1], return_index=True, return_inverse=True)
        if len(names) > limits.LOG_SENSORS:
            raise LogError(f"names {len(names):,} sensors; the limit is {limits.LOG_SENSORS:,}")
        if len(names) > 1:
            return {str(names[code]): np.flatnonzero(codes == code) for code in firsts.argsort()}
    return {"": np.arange(len(batch.lines))}


def _orientation_names(layout: Layout) -> list[str]:
    """Name each of several orientations by what its columns' names have in common and the others' don't."""
    if len(layout.orientations) == 1:
        return [""]
    labels = []
    for found in layout.orientations:
        first, second = (layout.columns.names[column] for column in found.columns[:2])
        common = os.path.commonprefix([first, second])  # noqa: RUF071
        ending = os.path.commonprefix([first[len(common) :][::-1], second[len(common) :][::-1]])[::-1]  # noqa: RUF071
        labels.append(vocabulary.without_orientation_words(f"{common} {ending}").split(vocabulary.PART.strip()))
    telling = [parts for parts in zip(*labels, strict=False) if len(set(parts)) > 1]
    return [" ".join(parts[n].strip(" _./-:") for parts in telling) or f"sensor {n + 1}" for n in range(len(labels))]


def preview(layout: Layout) -> list[list[str]]:
    used = sorted({*layout.orientations[0].columns, *layout.numbers[-1:], *layout.texts})[:12]
    names = [
        layout.columns.names[column].replace(vocabulary.PART + "#", " ") or f"column {column + 1}" for column in used
    ]
    return [names, *([row[column] for column in used] for row in layout.columns.sample[:4])]
