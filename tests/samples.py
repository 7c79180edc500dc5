"""One small file of each kind that is read: `python tests/samples.py FOLDER`."""

import base64
import json
import struct
import sys
import zipfile
from pathlib import Path

import DracoPy
import numpy as np
import openpyxl
import trimesh


def write_samples(folder):
    folder.mkdir(parents=True, exist_ok=True)
    box = trimesh.creation.box((1, 2, 3))
    for suffix in ("stl", "ply", "off", "glb"):
        box.export(folder / f"part.{suffix}")
    (folder / "notch.obj").write_text("v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\nf 1 2 3 4 5 6\n")
    _threemf(folder / "part.3mf")
    _draco(folder / "packed.gltf", box)

    rows = [[t / 10, 0.0, 0.0, float(np.sin(t / 20)), float(np.cos(t / 20))] for t in range(4)]
    table = "time,qx,qy,qz,qw\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
    (folder / "log.csv").write_text(table)
    (folder / "cyrillic.txt").write_bytes(("Запись датчика ориентации\n" + table).encode("cp1251"))
    book = openpyxl.Workbook()
    for row in (["time", "qx", "qy", "qz", "qw"], *rows):
        book.active.append(row)
    book.save(folder / "sheet.xlsx")
    _ulog(folder / "flight.ulg", rows)
    return sorted(folder.iterdir())


def _threemf(path):
    corners = "".join(f'<vertex x="{x}" y="{y}" z="0"/>' for x, y in ((0, 0), (1, 0), (0, 1)))
    mesh = f'<mesh><vertices>{corners}</vertices><triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh>'
    model = f'<resources><object id="1">{mesh}</object></resources><build><item objectid="1"/></build>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(
            "3D/3dmodel.model",
            f'<model xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">{model}</model>',
        )


def _draco(path, mesh):
    data = DracoPy.encode(mesh.vertices, mesh.faces)
    packed = {"KHR_draco_mesh_compression": {"bufferView": 0, "attributes": {"POSITION": 0}}}
    root = {
        "asset": {"version": "2.0"},
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1, "extensions": packed}]}],
        "accessors": [
            {"componentType": 5126, "count": 8, "type": "VEC3"},
            {"componentType": 5125, "count": 36, "type": "SCALAR"},
        ],
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "buffers": [{"byteLength": len(data), "uri": "data:;base64," + base64.b64encode(data).decode()}],
    }
    path.write_text(json.dumps(root))


def _ulog(path, rows):
    messages = [(b"F", b"vehicle_attitude:uint64_t timestamp;float[4] q;"), (b"A", b"\0\0\0vehicle_attitude")]
    messages += [(b"D", struct.pack("<HQ4f", 0, round(t * 1e6) + 1, w, x, y, z)) for t, x, y, z, w in rows]
    path.write_bytes(
        b"ULog\x01\x12\x35\x01" + bytes(8) + b"".join(struct.pack("<H", len(m)) + kind + m for kind, m in messages)
    )


if __name__ == "__main__":
    write_samples(Path(sys.argv[1]))
