"""The animations that ship with the program."""

from viewer.document.document import Document
from viewer.formats.saved.read import read_saved
from viewer.report import FileError, Report
from viewer.resources import ASSETS

EXAMPLE = "example:"
DEFAULT_EXAMPLE = EXAMPLE + "flight"

# Each one's name, and its title in the menu.
EXAMPLES = {
    "flight": "Flight",
    "pan-tilt": "A pan-tilt head: jointed bodies",
}


def load_example(source: str, report: Report) -> Document:
    name = source.removeprefix(EXAMPLE)
    if name not in EXAMPLES:
        raise FileError(source, f"no such example; there are {', '.join(EXAMPLES)}")
    return read_saved(ASSETS / "examples" / f"{name}.json", report)
