"""Writing a document out. The command line and the window share this, so both write the same file."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from viewer.document.document import Document
from viewer.export.options import ExportOptions
from viewer.report import FileError, Report


class Format(NamedTuple):
    title: str
    writer: str  # `module:function` in this package, imported on use since some bring GL or a codec with them


FORMATS = {
    ".png": Format("Picture", "pictures:still"),
    ".csv": Format("Table of orientations", "data:table"),
    ".json": Format("Saved animation", "data:saved"),
}


def export(document: Document, path: Path, options: ExportOptions, report: Report) -> None:
    """Write `path` in the format that its extension names: whole, or not at all."""
    if (suffix := path.suffix.lower()) not in FORMATS:
        raise FileError(path, f"unknown kind of output; the kinds are {', '.join(FORMATS)}")
    module, name = FORMATS[suffix].writer.split(":")
    write: Callable[..., None] = getattr(import_module(f"{__name__}.{module}"), name)
    write(document, path, options, report)
