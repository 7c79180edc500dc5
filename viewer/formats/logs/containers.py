"""Logs that aren't lines of a table to begin with. Each is turned into tab-separated text, and read like any other."""

import io
import json
import re
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import redirect_stdout
from typing import Any, NamedTuple

import numpy as np

import quat
from viewer.formats import limits
from viewer.formats.logs.columns import to_float
from viewer.formats.logs.labelled import flattened, parse_json
from viewer.formats.logs.options import LogError
from viewer.formats.logs.vocabulary import PART, find_orientations
from viewer.formats.text import decode


class Text(NamedTuple):
    text: str
    place: str = "line"  # what the user would call a line of it
    first_place: int = 1
    notes: tuple[str, ...] = ()


def as_text(data: bytes) -> Text:
    if data.startswith(b"ULog\x01\x12\x35"):
        return _ulog(data)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(data)
    text = decode(data)
    if len(re.findall("[\x00-\x08\x0e-\x1a]", head := text[:20_000])) > len(head) / 20:
        raise LogError("this is no text, and no model or log of a known kind")
    if re.match(r"\s*CCSDS_AEM_VERS", head):
        return _attitude_ephemeris(text)
    if re.match(r'\s*(\[\s*[\[{]|\{\s*")', head):
        return _json(text)
    return Text(text)


def _table(rows: Iterable[Iterable[Any]]) -> str:
    return "".join("\t".join(" ".join(str(cell).replace('"', "").split()) for cell in row) + "\n" for row in rows)


def _ulog(data: bytes) -> Text:
    from pyulog import ULog

    try:
        with redirect_stdout(io.StringIO()):  # it prints its complaints
            log = ULog(io.BytesIO(data), ["vehicle_attitude"])
        topic = log.get_dataset("vehicle_attitude").data
        names = ["timestamp", "q[0]", "q[1]", "q[2]", "q[3]"]
        rows = zip(*(topic[name].tolist() for name in names), strict=True)
    except IndexError:
        raise LogError("this PX4 log has no vehicle_attitude topic") from None
    except Exception as error:  # pyulog raises whatever its parsing trips over
        raise LogError(f"this PX4 log is damaged ({type(error).__name__})") from None
    return Text(
        _table([names, *rows]), "sample", 0, ("parts of the log are damaged, and were skipped",) * log.file_corruption
    )


def _workbook(data: bytes) -> Text:
    from python_calamine import CalamineWorkbook

    try:
        if data.startswith(b"PK") and sum(
            part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()
        ) > min(limits.FILE_BYTES, max(limits.COMPRESSION_RATIO * len(data), 1 << 20)):
            raise LogError("this workbook unpacks to more than the limit")
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
    except LogError:
        raise
    except Exception as error:  # zipfile's and calamine's have no common base
        raise LogError(f"this is no workbook that can be read ({error})") from None

    def promise(name: str) -> tuple[bool, int]:
        return any(find_orientations(list(map(str, row))) for row in sheets[name][:30]), len(sheets[name])

    if not sheets:
        raise LogError("this workbook has no sheets")
    name = max(sheets, key=promise)
    rows = (
        [int(cell) if isinstance(cell, float) and cell.is_integer() else cell for cell in row] for row in sheets[name]
    )
    return Text(_table(rows), "row", 1, (f"read only the sheet {name!r}",) * (sum(map(bool, sheets.values())) > 1))


def _json(text: str) -> Text:
    """A list of records, or lists of equal length, anywhere in a document. JSON Lines is read as labelled lines."""
    try:
        document = parse_json(text)
        lists = list(_lists(document, "", 0))
    except json.JSONDecodeError as error:
        if error.msg == "Extra data" or (
            all(line.lstrip().startswith(("{", "[{")) for line in text.strip().split("\n")[:2]) and "\n" in text.strip()
        ):
            return Text(re.sub(r"^\[|\],?$", "", text, flags=re.MULTILINE) if text.lstrip().startswith("[") else text)
        raise LogError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg.lower()}") from None
    except RecursionError:
        raise LogError("its JSON is nested too deeply") from None
    longest = max((len(items) for _, items in lists), default=0)
    lists = [(name, items) for name, items in lists if len(items) == longest or isinstance(items[0], dict)]
    if not lists or (
        find_orientations(list(flattened(document)))
        and not any(isinstance(items[0], dict | list) for _, items in lists)
        and longest <= 9
        and len(lists) < 3
    ):
        records = [flattened(document)]
    elif of_records := [(name, items) for name, items in lists if isinstance(items[0], dict)]:
        # Lists of records side by side are sensors side by side.
        holding = [
            (n, items)
            for n, items in of_records
            if any(find_orientations(list(flattened(item))) for item in items[:50])
        ]
        chosen = holding or [max(of_records, key=lambda pair: len(pair[1]))]
        records = [
            flattened(item) | ({"sensor": name} if len(chosen) > 1 else {}) for name, items in chosen for item in items
        ]
    else:
        records = [
            {k: v for name, items in lists for k, v in flattened(items[row], name).items()} for row in range(longest)
        ]
    names = list(dict.fromkeys(name for record in records for name in record))[:2000]
    header = [names] if any(not name.startswith(PART) for name in names) else []
    return Text(
        _table([*header, *([record.get(name, "") for name in names] for record in records)]), "record", 1 - len(header)
    )


def _lists(value: Any, name: str, depth: int) -> Iterator[tuple[str, list[Any]]]:
    if isinstance(value, list) and value:
        yield name, value
    elif isinstance(value, dict) and depth < 8:
        for key, inner in value.items():
            yield from _lists(inner, f"{name}.{key}" if name else key, depth + 1)


def _attitude_ephemeris(text: str) -> Text:
    """CCSDS 504.0-B, in its keyword form. Each segment has its own order and direction. Lines keep their numbers."""
    meta: dict[str, str] = {}
    rows: list[list[Any]] = []
    for place, line in enumerate(text.split("\n"), 1):
        key, has_value, value = line.partition("=")
        cells = line.split()
        if cells[:1] == ["META_START"]:
            meta = {}
        elif has_value:
            meta[key.strip()] = value.strip()
        is_data = bool(cells) and cells[0][0].isdigit()
        rows.append([cells[0], meta.get("OBJECT_NAME", ""), *_attitude(cells[1:], meta, place)] if is_data else [])
    rows[0] = ["epoch", "body", "qx", "qy", "qz", "qw"]
    return Text(_table(rows))


def _attitude(cells: list[str], meta: dict[str, str], place: int) -> list[float]:
    kind, values = meta.get("ATTITUDE_TYPE", "").upper(), [to_float(cell) for cell in cells] + [np.nan] * 4
    if kind.startswith("QUATERNION"):
        q = np.roll(values[:4], -(meta.get("QUATERNION_TYPE", "").upper() == "FIRST"))
    elif kind.startswith("EULER"):
        seq = meta.get("EULER_ROT_SEQ", "").upper().translate(str.maketrans("123", "XYZ"))
        if not re.fullmatch(r"([XYZ])(?!\1)([XYZ])(?!\2)[XYZ]", seq):
            raise LogError(f"line {place}: its segment has no usable EULER_ROT_SEQ")
        q = quat.from_euler(seq, np.radians(values[:3])) if np.isfinite(values[:3]).all() else np.full(4, np.nan)
    else:
        raise LogError(f"line {place}: ATTITUDE_TYPE is {kind or 'missing'}; quaternions and Euler angles can be read")
    # The body's orientation is the turn from the outside frame to its own, whichever of A and B that is.
    body_first = re.match("SC_BODY|INSTRUMENT|STARTRACKER|GYRO|ACTUATOR|[CD]SS", meta.get("REF_FRAME_A", "").upper())
    is_inverse = (meta.get("ATTITUDE_DIR", "").upper() == "B2A") != bool(body_first)
    return (quat.conjugate(q) if is_inverse else q).tolist()
