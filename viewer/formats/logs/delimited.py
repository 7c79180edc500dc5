"""A log that is a table: a row a line, under a header or none."""

import re
import warnings
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from viewer.formats.logs.cells import COMMENT, DELIMITERS, Spelling, is_missing, is_number, listed, spelling_of
from viewer.formats.logs.columns import LONGEST_CELL, Batch, batch_of
from viewer.formats.logs.vocabulary import PART, find_orientations, is_unit

_HEADER_ROWS = 8


class Delimited:
    """Made from a file's first lines and some from further on. It has no columns if they hold no table."""

    def __init__(self, head: list[str], later: list[str]) -> None:
        lines = head + later
        self._spelling = spelling_of([line for line in lines if not COMMENT.match(line)][-60:])
        rows = [[] if COMMENT.match(line) else self._spelling.split(line) for line in lines]
        self.names: list[str] = []
        self.sample: list[list[str]] = []
        self.preamble, self.first_row = "", 0
        if not (
            shapes := Counter(shape for row in rows if (shape := _shape(row)).count("n") + 3 * shape.count("l") > 2)
        ):
            return

        # The data's shape is the commonest, or of equals the last: what is odd comes at the top of a file.
        shape = max(reversed(shapes), key=lambda shape: (shapes[shape], shape.count("n")))
        model = next(row for row in rows if _shape(row) == shape)
        self._width, self._raw_width = len(shape), len(model)
        self._lists = {column: len(listed(cell)) for column, cell in enumerate(model) if listed(cell)}
        self.first_row = next(index for index, row in enumerate(rows) if _fits(_shape(row), shape, len(row)))
        self.first_row = min(self.first_row, len(head))
        self._header = header = _header(head[: self.first_row], self._spelling, self._width)
        self._size = max(self._width, len(header))

        self.preamble = "\n".join(head[: self.first_row])
        for column, name in enumerate(header or [""] * self._size):
            self.names += [f"{name}{PART}#{n}" for n in range(self._lists[column])] if column in self._lists else [name]
        self.sample = [cells for row in rows[self.first_row :] if (cells := self._row(row, self._width))]

    def read(self, text: str, first_line: int, numbers: Sequence[int], texts: Sequence[int]) -> Batch:
        lines = text.removesuffix("\n").split("\n")
        if batch := self._read_quickly(text, lines, first_line, numbers, texts):
            return batch
        rows, places, unread = [], [], []
        needed = min(max(*numbers, *texts) + 1, self._width) if self._header and not self._lists else self._width
        for place, line in enumerate(lines, first_line):
            if not COMMENT.match(line) and any(cells := self._spelling.split(line)):
                if row := self._row(cells, needed):
                    rows.append(row)
                    places.append(place)
                else:
                    unread.append(place)
        return batch_of(rows, places, unread, numbers, texts)

    def _row(self, cells: list[str], needed: int) -> list[str] | None:
        """Return a row of full width, or None if the line is cut short, run together with another, or just words."""
        if len(cells) < needed or (any(cells[self._size :]) and not (self._header and _is_remark(cells[self._size :]))):
            return None
        cells = [self._spelling.as_python(cell) for cell in cells[: self._size]] + [""] * (self._size - len(cells))
        for column, count in reversed(self._lists.items()):
            cells[column : column + 1] = found if len(found := listed(cells[column])) == count else [""] * count
        return (
            cells if any(cell[-1:].isdigit() and is_number(cell) for cell in cells) or self._is_blank(cells) else None
        )

    @staticmethod
    def _is_blank(cells: list[str]) -> bool:
        return sum(map(is_missing, cells)) >= 3 and any(cells)

    def _read_quickly(
        self, text: str, lines: list[str], first_line: int, numbers: Sequence[int], texts: Sequence[int]
    ) -> Batch | None:
        """Hand regular lines to NumPy's parser, which is twenty times faster than the forgiving one."""
        delimiter = self._spelling.delimiter
        if self._lists or '"' in text or " -> " in lines[0] or (delimiter == " " and ":" in text):
            return None
        cells = len(text.split()) if delimiter == " " else text.count(delimiter) + len(lines)
        if cells != len(lines) * self._raw_width:
            return None
        if self._spelling.decimal_comma:
            if "." in text:
                return None
            lines = text.replace(",", ".").removesuffix("\n").split("\n")
        row = np.dtype([("numbers", float, (len(numbers),)), ("texts", f"U{LONGEST_CELL}", (len(texts),))])
        with suppress(ValueError), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            separator = None if delimiter == " " else delimiter
            table = np.loadtxt(lines, row, comments=None, delimiter=separator, usecols=[*numbers, *texts], ndmin=1)
            if len(table) == len(lines) and not any(mark in text for mark in "#%"):
                words = np.strings.strip(table["texts"])
                words = words.astype(f"U{max(np.strings.str_len(words).max(initial=1), 1)}")
                return Batch(table["numbers"].copy(), words, np.arange(len(lines)) + first_line, [])
        return None


def _shape(cells: list[str]) -> str:
    """A letter a cell: a number, a list of numbers, missing, or text. Empty cells at the end don't count."""
    kinds = (
        "n" if is_number(c) else " " if not c else "m" if is_missing(c) else "l" if listed(c) else "t" for c in cells
    )
    return "".join(kinds).rstrip().replace(" ", "m")


def _fits(shape: str, usual: str, cells: int) -> bool:
    """Whether a line is data, though perhaps with cells missing."""
    has_words_for_numbers = any(kind == "t" and other in "nl" for kind, other in zip(shape, usual, strict=False))
    return cells >= len(usual) and not has_words_for_numbers and ("n" in shape or "l" in shape or shape.count("m") > 2)


def _is_remark(cells: list[str]) -> bool:
    return not any(map(is_number, cells))


def _header(lines: list[str], spelling: Spelling, width: int) -> list[str]:
    """Find the names of the columns in the lines above the data, with their units and the headings over them."""
    rows = [(row, bool(COMMENT.match(line))) for line in lines[-40:] if any(row := _names(line, spelling, width))]
    fitting = [row for row, _ in rows[-_HEADER_ROWS:]]
    candidates = []
    for index in reversed(range(len(fitting))):
        names = fitting[index]
        if _is_units(names) and index:
            continue
        names = _under_headings(names, fitting[:index])
        for units in filter(_is_units, fitting[index + 1 : index + 2]):
            units = [unit.strip("()[]") for unit in units] + [""] * len(names)
            names = [f"{name} ({unit})" if unit else name for name, unit in zip(names, units, strict=False)]
        if find_orientations(names):
            return names
        # Of lines that name no orientation, a comment or a sentence is more likely a title than a header.
        is_comment = rows[len(rows) - len(fitting) + index][1]
        if sum(map(bool, names)) >= width - 1 and (
            len(names) == width or not (is_comment or spelling.delimiter == " ")
        ):
            candidates.append(names)
    return candidates[0] if candidates else []


def _names(line: str, spelling: Spelling, width: int) -> list[str]:
    """Split a header, which isn't always delimited as its data is. Return nothing if it doesn't reach across."""
    line = COMMENT.sub("", line, 1) if COMMENT.match(line) else line
    line = re.sub(r"^(columns?|fields?|format)\s*:\s*", "", line, flags=re.IGNORECASE)
    for delimiter in (spelling.delimiter, *DELIMITERS):
        names = Spelling(delimiter).split(re.sub(r"\s+([(\[])", r"\1", line) if delimiter == " " else line)
        if len(names) == width or (len(names) > width and delimiter == spelling.delimiter):
            while len(names) > width and not names[-1]:
                names.pop()
            return [COMMENT.sub("", name, 1) if COMMENT.match(name) else name for name in names]
    return []


def _is_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return 2 * sum(map(is_unit, filled)) > len(filled)


def _under_headings(names: list[str], above: list[list[str]]) -> list[str]:
    """Where names repeat, as X, Y, Z, X, Y, Z does, the rows above say whose and what they are."""
    if len({name.lower() for name in names if name}) == sum(map(bool, names)) and find_orientations(names):
        return names
    for headings in reversed(above):
        filled = [cell for cell in headings if cell]
        if any(map(is_number, filled[1:])) and len(set(filled)) == len(filled):  # settings, not headings
            break
        if headings[0] and len(filled) <= 2:  # a title
            break
        if all(re.fullmatch(r"[0-9A-Fa-f]{12,}|\d+|ID", cell) for cell in filled):
            continue
        heading, headed = "", []
        for cell, name in zip(headings + [""] * len(names), names, strict=False):
            heading = cell or heading  # a merged cell has its text in the first column only
            headed.append(f"{heading}{PART}{name}" if heading and not name.lower().startswith("time") else name)
        names = headed
    return names
