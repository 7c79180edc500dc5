"""glTF files built straight from the specification."""

import base64
import json
import struct

import numpy as np

from tests.formats.models.shapes import FACES, POINTS

_COMPONENTS = {"int8": 5120, "uint8": 5121, "int16": 5122, "uint16": 5123, "uint32": 5125, "float32": 5126}


class Builder:
    def __init__(self) -> None:
        self.json: dict = {"asset": {"version": "2.0"}}
        self.data = b""

    def add(self, collection: str, **fields) -> int:
        self.json.setdefault(collection, []).append(fields)
        return len(self.json[collection]) - 1

    def view(self, data: bytes, **fields) -> int:
        index = self.add("bufferViews", buffer=0, byteOffset=len(self.data), byteLength=len(data), **fields)
        self.data += data + bytes(-len(data) % 4)
        return index

    def accessor(self, values, dtype="float32", **fields) -> int:
        array = np.array(values, dtype)
        kind = "SCALAR" if array.ndim == 1 else f"VEC{array.shape[1]}"
        layout = {"componentType": _COMPONENTS[dtype], "type": kind, "count": len(array)}
        return self.add("accessors", **{"bufferView": self.view(array.tobytes()), **layout, **fields})

    def mesh(self, points=POINTS, faces=FACES, attributes=None, **fields) -> int:
        primitive = {"attributes": {"POSITION": self.accessor(points), **(attributes or {})}, **fields}
        if faces is not None:
            primitive["indices"] = self.accessor(np.ravel(faces), "uint16")
        return self.add("meshes", primitives=[primitive])

    def gltf(self, uri: str | None = None) -> bytes:
        uri = uri or "data:application/octet-stream;base64," + base64.b64encode(self.data).decode()
        return json.dumps({**self.json, "buffers": [{"byteLength": len(self.data), "uri": uri}]}).encode()

    def glb(self) -> bytes:
        text = json.dumps({**self.json, "buffers": [{"byteLength": len(self.data)}]}).encode()
        text += b" " * (-len(text) % 4)
        chunks = (
            struct.pack("<I", len(text)) + b"JSON" + text + struct.pack("<I", len(self.data)) + b"BIN\0" + self.data
        )
        return b"glTF" + struct.pack("<II", 2, 12 + len(chunks)) + chunks


def single(points=POINTS, faces=FACES, **fields) -> Builder:
    """Return a file with one node and its mesh."""
    file = Builder()
    file.add("nodes", mesh=file.mesh(points, faces, **fields))
    return file
