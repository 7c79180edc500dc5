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


# For names in scripts that Roboto lacks: the fonts that Windows, macOS and the common Linux desktops come with.
_SYSTEM_FONTS = (
    "C:/Windows/Fonts/msyh.ttc",
    "C:/Windows/Fonts/malgun.ttf",
    "C:/Windows/Fonts/segoeui.ttf",
    "/System/Library/Fonts/Supplemental/Arial Unicode.ttf",
    "/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc",
    "/usr/share/fonts/noto-cjk/NotoSansCJK-Regular.ttc",
    "/usr/share/fonts/google-noto-sans-cjk-fonts/NotoSansCJK-Regular.ttc",
    "/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf",
    "/usr/share/fonts/truetype/wqy/wqy-microhei.ttc",
    "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
    "/usr/share/fonts/TTF/DejaVuSans.ttf",
)


def fallback_fonts() -> list[Path]:
    return [path for path in map(Path, _SYSTEM_FONTS) if path.is_file()]
