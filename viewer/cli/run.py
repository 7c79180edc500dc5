"""Carrying out a parsed command line."""

import json
import math
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from quat.segments import INTERPOLATIONS
from viewer.cli.progress import ProgressBar
from viewer.document.baking import reduced
from viewer.document.document import Document
from viewer.export import export
from viewer.export.options import ExportOptions
from viewer.formats.catalogue import in_frame, is_gltf
from viewer.formats.examples import DEFAULT_EXAMPLE
from viewer.formats.logs.options import LogOptions
from viewer.formats.opening import Opened, OpenOptions, open_files
from viewer.report import Report


def run(args: Namespace) -> None:
    if not (args.output or args.info):
        _window(args)
        return
    with _reporting() as report:
        opened = _open(args, args.files or [DEFAULT_EXAMPLE] * (not args.live), report, records=bool(args.live))
        if args.output:
            export(opened.document, args.output, replace(_export_options(args), inputs=opened.inputs), report)
    if args.info:
        print(json.dumps(_info(opened.document, report), indent=2))


def _window(args: Namespace) -> None:
    from viewer.formats.live.sources import open_source
    from viewer.ui.window import open_window

    # The one file that may be missing is an animation that is yet to be made.
    new = next((f for f in args.files if f.lower().endswith(".json") and not Path(f).exists()), None)
    sources = [f for f in args.files if f != new] if args.files or args.live else [DEFAULT_EXAMPLE]
    with _reporting() as report:
        opened = _open(args, sources, report)
    opened = replace(opened, path=Path(new).absolute()) if new else opened
    if args.benchmark:
        from viewer.ui.benchmark import run_benchmark

        print(json.dumps(run_benchmark(opened, args.benchmark, args.size, full=args.detail == "full"), indent=2))
        return
    if args.live and not opened.path:
        view = opened.document.view
        opened = replace(
            opened, document=replace(opened.document, view=replace(view.toggled("plot"), plot="components"))
        )
    source = open_source(args.live, args.baud) if args.live else None
    with open_window(opened, args.size, paced=args.detail == "auto") as (window, workspace):
        workspace.status.warn(report.warnings)
        if source:
            workspace.live.connect(source, opened.options.log, args.body)
        window.run(workspace)


def _open(args: Namespace, sources: list[str], report: Report, *, records: bool = False) -> Opened:
    log = LogOptions(**{option.name: getattr(args, option.name) for option in fields(LogOptions)})
    opened = open_files(
        sources, OpenOptions(args.frame, args.model_up, args.model_nose, args.body, args.animation, log), report
    )
    if args.live and not (args.frame or opened.path or opened.imports or opened.is_example):
        opened = replace(opened, document=in_frame(opened.document, "z-up"))  # as nearly every sensor has it
    if records:
        from viewer.cli.record import record
        from viewer.formats.live.sources import open_source

        recorded = record(open_source(args.live, args.baud), args.output, log, args.body, report)
        opened = replace(opened, document=opened.document.with_keys({opened.document.bodies[0].name: recorded}))
    elif args.body and not args.live:
        opened.document[args.body]  # refuses a name that no body has
    keys = {body.name: body.keys for body in opened.document.animated}
    # A glTF export spends the tolerance itself, on the true curves rather than on keys that were thinned already.
    if args.tolerance is not None and not is_gltf(str(args.output)):
        keys = {name: reduced(each, math.radians(args.tolerance)) for name, each in keys.items()}
    if args.interpolation:
        kind = INTERPOLATIONS.index(args.interpolation)
        keys = {name: each.changed(slice(None), interpolation=kind) for name, each in keys.items()}
    return replace(opened, document=opened.document.with_keys(keys))


def _export_options(args: Namespace) -> ExportOptions:
    return ExportOptions(
        size=args.size or ExportOptions.size,
        background=args.background,
        guides=args.guides,
        time=args.time,
        fps=args.fps,
        start=args.start,
        end=args.end,
        speed=args.speed,
        body=None if args.live else args.body,
        form=args.form,
        tolerance=args.tolerance and math.radians(args.tolerance),
    )


def _info(document: Document, report: Report) -> dict[str, Any]:
    bodies = [
        {
            "name": body.name,
            "triangles": 0 if body.missing else body.mesh.triangle_count,
            "size": [0.0 if body.missing else float(f"{side:.7g}") for side in body.mesh.size],
            "keys": len(body.keys),
            "parent": body.parent,
        }
        for body in document.bodies
    ]
    duration = document.end - document.start
    return {"frame": document.frame, "duration": duration, "warnings": report.warnings, "bodies": bodies}


@contextmanager
def _reporting() -> Iterator[Report]:
    """Print the warnings of work that succeeds. A failure gets its one line alone."""
    with closing(ProgressBar()) as bar:
        yield (report := Report(on_progress=bar.show if sys.stderr.isatty() else None))
    for warning in report.warnings:
        print("quatview:", warning, file=sys.stderr)
