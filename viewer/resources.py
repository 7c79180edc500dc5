"""Where the files that ship with the program are."""

from importlib.util import find_spec
from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries these folders inside the package; a checkout has them beside it.
_ROOT = _PACKAGE if (_PACKAGE / "shaders").is_dir() else _PACKAGE.parent

SHADERS = _ROOT / "shaders"
ASSETS = _ROOT / "assets"


def font(name: str = "Roboto/Roboto-Regular.ttf") -> Path:
    """Return one of imgui-bundle's fonts, without the cost of importing it."""
    spec = find_spec("imgui_bundle")
    assert spec and spec.origin
    return Path(spec.origin).parent / "assets" / "fonts" / name
