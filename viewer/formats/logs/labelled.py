"""A log whose numbers carry their own labels: serial-monitor text, JSON Lines, or a ROS topic echo."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from viewer.formats.logs.columns import NUMBER, Batch, batch_of
from viewer.formats.logs.vocabulary import PART, find_orientations

Record = dict[str, str]

_CLOCK = re.compile(r"\[?((?:\d{4}-\d\d-\d\d[T ])?\d\d?:\d\d:\d\d(?:[.,]\d+)?)\]?\s*(?:->|>|:)?\s*")
_VALUE = rf"(?:{NUMBER}|\bnan\b)"
_TOKEN = re.compile(rf"({_VALUE})(?:°|deg\b)?|([^\W\d][\w.]*(?: [^\W\d]\w*)*(?: ?\([^()\d]{{1,12}}\))?)", re.IGNORECASE)
_MOST_COLUMNS = 2000


class Labelled:
    """A record may span lines. It ends where a label comes round again."""

    def __init__(self, head: list[str], later: list[str]) -> None:
        records = [record for _, record in _records(head, 1, [])]
        counts = Counter(name for record in records for name in record)
        # Labels that come once among many records are from boot messages.
        self.names = [name for name, count in counts.items() if count > 1 or len(records) < 4][:_MOST_COLUMNS]
        self.preamble, self.first_row = "", 0
        needed = {self.names[column] for found in find_orientations(self.names) for column in found.columns}
        self.sample = [self._row(record) for record in records if needed & record.keys() or not needed]

    def _row(self, record: Record) -> list[str]:
        return [record.get(name, "") for name in self.names]

    def read(self, text: str, first_line: int, numbers: Sequence[int], texts: Sequence[int]) -> Batch:
        rows, places, unread = [], [], []  # type: ignore[var-annotated]
        for place, record in _records(text.split("\n"), first_line, unread):
            if any((row := self._row(record))[column] for column in numbers):
                rows.append(row)
                places.append(place)
            else:
                unread.append(place)
        return batch_of(rows, places, sorted(unread), numbers, texts)


def _records(lines: list[str], first_line: int, unread: list[int]) -> Iterator[tuple[int, Record]]:
    record: Record = {}
    began = first_line
    parents: list[tuple[int, str]] = []  # the open keys of indented text, with their depths
    for place, line in enumerate(lines, first_line):
        text, depth = line.strip(), len(line) - len(line.lstrip())
        if not text or text.startswith(("#", "//", "- ")):
            continue
        clock = _CLOCK.match(text)
        text = text[clock.end() :] if clock else text
        while parents and parents[-1][0] >= depth:
            parents.pop()
        if re.fullmatch(r"\w+:", text):
            parents.append((depth, text[:-1]))
            continue
        is_whole = text.startswith("{") or text == "---"
        fields = _json_fields(text) if is_whole else _fields(text, ".".join(name for _, name in parents[:16]))
        if not fields and text != "---" and not parents:
            unread.append(place)
        if record and (is_whole or fields.keys() & record.keys()):
            yield began, record
            record = {}
        if fields:
            began = began if record else place
            record = ({"clock time": clock[1]} if clock else {}) | record | fields
    if record:
        yield began, record


def _fields(text: str, parent: str) -> Record:
    """Read `qW: 1 qX: 0 …` or `Quaternion: 1, 0, 0, 0`. A label with no number heads the labels after it."""
    groups: list[tuple[str, list[str]]] = []
    for number, label in _TOKEN.findall(text.replace("−", "-")):
        if label:
            groups.append((label, []))
        elif groups:
            groups[-1][1].append(number)
    fields, heading = {}, parent
    for label, numbers in groups:
        name = f"{heading}.{label}" if heading else label
        if not numbers:
            heading = label
        elif len(numbers) == 1:
            fields[name] = numbers[0]
        else:
            fields |= {f"{name}{PART}#{index}": number for index, number in enumerate(numbers)}
    return fields


def _json_fields(text: str) -> Record:
    with suppress(ValueError, RecursionError):
        return flattened(parse_json(text.rstrip(",")))
    return {}


def parse_json(text: str) -> Any:
    """Numbers stay as they were written, so that a time in nanoseconds keeps its digits."""
    return json.loads(text, parse_float=str, parse_int=str, parse_constant=str)


def flattened(value: Any, name: str = "") -> Record:
    if isinstance(value, dict):
        parts = [flattened(inner, f"{name}.{key}" if name else key) for key, inner in value.items()]
    elif isinstance(value, list):
        if len(value) <= 4 and all(isinstance(row, list) for row in value):  # a matrix, by rows
            value = [entry for row in value for entry in row]
        parts = [flattened(inner, f"{name}{PART}#{index}") for index, inner in enumerate(value[:64])]
    else:
        return {name: "" if value is None else str(value)}
    return {key: cell for part in parts for key, cell in part.items()}
