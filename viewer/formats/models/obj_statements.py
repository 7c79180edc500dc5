"""The statements of an OBJ file as arrays. Lines are sorted by their keyword in bulk, and each kind is parsed at once."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from viewer.formats import limits
from viewer.formats.models import rows
from viewer.formats.models.errors import ContentError, check_limit
from viewer.formats.models.rows import NEWLINE, SPACE
from viewer.report import Report

_POSITION, _UV, _NORMAL, _FACE, _OTHER, _IDLE = range(6)
_KEYWORDS = {b"v": _POSITION, b"vt": _UV, b"vn": _NORMAL, b"f": _FACE, b"s": _IDLE}
_NAMING = ("o", "g", "usemtl", "mtllib")
_INDEXED = ("vertex", "texture coordinate", "normal")
_CONTINUED = re.compile(rb"(?m)^[ \t]*[vf](?:.*\\[ \t]*\n)++.*")
_INDENT = re.compile(rb"(?m)^[ \t]+")


@dataclass
class Statements:
    positions: NDArray[np.float64]  # (n, 3)
    colors: NDArray[np.float32] | None  # (n, 3), NaN for a vertex that has none
    uvs: NDArray[np.float32]
    normals: NDArray[np.float32]
    corners: list[NDArray[np.int32]]  # each corner's position, uv and normal, from 0; -1 where it has none
    sizes: NDArray  # how many corners each face has
    lines: NDArray  # each face's line
    names: dict[str, list[tuple[int, str]]]  # the line and the argument of each `o`, `g`, `usemtl` and `mtllib`
    unread: Counter[str] = field(default_factory=Counter)


def parse(text: bytes, report: Report) -> Statements:
    if b"\\" in text:
        # The line ends move to the end of the statement, so that later lines keep their numbers.
        text = _CONTINUED.sub(lambda m: re.sub(rb"\\[ \t]*\n", b" ", m[0]) + b"\n" * m[0].count(b"\n"), text)
    pieces: dict[str, list[NDArray]] = defaultdict(list)
    names: dict[str, list[tuple[int, str]]] = {keyword: [] for keyword in _NAMING}
    unread: Counter[str] = Counter()
    defined = np.zeros(_OTHER, np.int64)
    has_colors = False

    for block, lines in rows.blocks(text or b"\n", report):
        kinds, texts = _sort_lines(block)
        vertices, uvs, normals = (rows.parse(texts[kind], lines[kinds == kind]) for kind in (_POSITION, _UV, _NORMAL))
        vertices.require(3, "a vertex")
        normals.require(3, "a normal")
        colored = bool((vertices.sizes >= 6).any())
        has_colors |= colored
        blank = np.broadcast_to(np.float32(np.nan), (len(vertices.sizes), 3))
        pieces["positions"].append(vertices.columns(0, 3))
        pieces["colors"].append(vertices.columns(3, 3, np.nan).astype(np.float32) if colored else blank)
        pieces["uvs"].append(uvs.columns(0, 2).astype(np.float32))
        pieces["normals"].append(normals.columns(0, 3).astype(np.float32))

        is_face = kinds == _FACE
        corners, sizes = _parse_faces(texts[_FACE], lines[is_face])
        for kind, indices in enumerate(corners):
            if (indices < 0).any():
                so_far = np.repeat(defined[kind] + np.cumsum(kinds == kind)[is_face], sizes)
                indices = _from_the_end(indices, so_far, _INDEXED[kind], np.repeat(lines[is_face], sizes))
            pieces[_INDEXED[kind]].append((np.minimum(indices, 2**31) - 1).astype(np.int32))
        pieces["sizes"].append(sizes)
        pieces["lines"].append(lines[is_face])
        defined += np.bincount(kinds, minlength=_OTHER)[:_OTHER]
        check_limit(int(defined[_POSITION]), limits.VERTICES, "vertices")
        check_limit(int(defined[_FACE]), limits.TRIANGLES, "faces")

        for line, content in zip(lines[kinds == _OTHER].tolist(), texts[_OTHER].split(b"\n"), strict=False):
            keyword, argument, *_ = [*content.decode(errors="replace").split(maxsplit=1), "", ""]
            if keyword.lower() in names:
                names[keyword.lower()].append((line, argument.strip()))
            elif keyword:
                unread[keyword] += 1

    def whole(name: str) -> NDArray:
        return np.concatenate(pieces.pop(name))

    return Statements(
        whole("positions"),
        whole("colors") if has_colors else None,
        whole("uvs"),
        whole("normals"),
        [whole(name) for name in _INDEXED],
        whole("sizes"),
        whole("lines"),
        names,
        unread,
    )


def _sort_lines(block: bytes) -> tuple[NDArray[np.uint8], list[bytes]]:
    """Return the kind of each line, and for each kind its lines, with any keyword that told the kind blanked out."""
    letters = np.frombuffer(bytearray(block), np.uint8)
    ends = np.flatnonzero(letters == NEWLINE)
    starts = np.concatenate([[0], ends[:-1] + 1])
    heads = [letters[np.minimum(starts + offset, ends)] for offset in range(3)]
    if ((heads[0] == SPACE) | (heads[0] == ord("\t"))).any():
        return _sort_lines(_INDENT.sub(b"", block))

    kinds = np.where((heads[0] == NEWLINE) | (heads[0] == ord("#")), _IDLE, _OTHER).astype(np.uint8)
    for keyword, kind in _KEYWORDS.items():
        matches = heads[len(keyword)] <= SPACE
        for head, letter in zip(heads, keyword, strict=False):
            matches &= (head | 0x20) == letter  # in either case
        kinds[matches] = kind
        for offset in range(len(keyword)):
            letters[starts[matches] + offset] = SPACE
    kind_of_letter = np.repeat(kinds, ends + 1 - starts)
    return kinds, [letters[kind_of_letter == kind].tobytes() if kind in kinds else b"" for kind in range(_IDLE)]


def _parse_faces(text: bytes, lines: NDArray) -> tuple[NDArray[np.int64], NDArray]:
    """Return the corners' `v/vt/vn` as written, shape (3, n) with 0 for a gap, and how many corners each face has."""
    text = rows.without_comments(text).replace(b"//", b"/0/")
    spaced = text.replace(b"/", b" ")
    letters = np.frombuffer(text, np.uint8)
    starts, _ = rows.words(np.frombuffer(spaced, np.uint8))
    values = rows.numbers(spaced, len(starts), lines, np.int64)

    firsts = np.flatnonzero(letters[starts - 1] != ord("/"))
    sizes = np.diff(np.searchsorted(starts[firsts], np.flatnonzero(letters == NEWLINE)), prepend=0)
    widths = np.diff(firsts, append=len(values))
    corners = np.zeros((3, len(firsts)), np.int64)
    for slot in range(min(widths.max(initial=0), 3)):
        corners[slot] = values.take(firsts + slot, mode="clip") * (widths > slot)
    return corners, sizes


def _from_the_end(indices: NDArray, defined: NDArray, thing: str, lines: NDArray) -> NDArray:
    """Return `indices` counted from 1, where negative ones count back from the last that was `defined` by then."""
    if (wrong := indices < -defined).any():
        at = wrong.argmax()
        raise ContentError(f"uses {thing} {indices[at]}, but only {defined[at]:,} come before", f"line {lines[at]}")
    return np.where(indices < 0, indices + defined + 1, indices)
