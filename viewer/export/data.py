"""Exports that hold the motion as numbers."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from quat.arrays import FloatArray, blocks
from viewer.document.baking import BAKE_TOLERANCE, baked
from viewer.document.document import Document
from viewer.document.keys import Keys
from viewer.export.options import ExportOptions
from viewer.formats.saved.write import write_saved
from viewer.formats.table import write_table
from viewer.report import FileError, Report

MOST_ROWS = 20_000_000


def saved(document: Document, path: Path, options: ExportOptions, report: Report) -> None:
    write_saved(options.trim(document), path, report)


def gltf(document: Document, path: Path, options: ExportOptions, report: Report) -> None:
    from viewer.formats.gltf.write import write_gltf

    write_gltf(options.trim(document), path, options.tolerance, report)


def table(document: Document, path: Path, options: ExportOptions, report: Report) -> None:
    body = document[options.body] if options.body else document.lead
    if not len(body.keys):
        raise FileError(path, f"there is nothing to write: {body.name!r} has no keys")
    if options.fps:
        if (count := options.count(document, options.fps)) > MOST_ROWS:
            raise FileError(path, f"would have {count:,} rows; the limit is {MOST_ROWS:,}. Lower --fps or add --speed")
        write_table(path, _sampled(body.keys, document, options, options.fps, report), options.form)
    else:
        keys = options.trim(document)[body.name].keys
        write_table(path, _keyed(baked(keys, keys.spinning, options.tolerance or BAKE_TOLERANCE), report), options.form)


def _sampled(
    keys: Keys, document: Document, options: ExportOptions, fps: float, report: Report
) -> Iterator[tuple[FloatArray, FloatArray]]:
    count = options.count(document, fps)
    for rows in blocks(count):
        report.progress(rows.start / count)
        times = np.arange(*rows.indices(count)) / fps
        yield times, keys.track.sample(options.source_times(document, times))


def _keyed(keys: Keys, report: Report) -> Iterator[tuple[FloatArray, FloatArray]]:
    for rows in blocks(len(keys)):
        report.progress(rows.start / len(keys))
        yield keys.times[rows], keys.xyzw[rows]
