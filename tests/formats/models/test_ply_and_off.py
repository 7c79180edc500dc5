import struct

import pytest

from tests.formats.models.shapes import BLUE, GREEN, RED, area, area_vectors, load, off, ply, png, refusal, volume

XYZ = "property float x\nproperty float y\nproperty float z\n"
SQUARE = "0 0 0\n1 0 0\n0 1 0\n1 1 0\n"
INDICES = "property list uchar int vertex_indices\n"


def text_ply(header, body):
    return f"ply\nformat ascii 1.0\n{header}end_header\n{body}"


def rgb(kind):
    return "".join(f"property {kind} {name}\n" for name in ("red", "green", "blue"))


@pytest.mark.parametrize(("kind", "full"), [("uchar", 255), ("float", 1), ("float", 255), ("ushort", 65535)])
def test_a_coloured_cloud(tmp_path, kind, full):
    text = text_ply(f"element vertex 2\n{XYZ}{rgb(kind)}", f"0 0 0 {full} 0 0\n1 2 3 0 0 {full}\n")
    mesh, _ = load(tmp_path / "a.ply", text)
    assert mesh.triangle_count == 0
    assert mesh.surfaces[0].colors.tolist() == [RED, BLUE]


def test_face_colours_after_lists_of_different_lengths(tmp_path):
    header = f"element vertex 4\n{XYZ}element face 2\n{INDICES}{rgb('uchar')}element edge 1\nproperty int a\n"
    mesh, warnings = load(tmp_path / "a.ply", text_ply(header, f"{SQUARE}3 0 1 2 255 0 0\n4 0 1 3 2 0 255 0\n7\n"))
    assert mesh.surfaces[0].colors.tolist() == [RED] * 3 + [GREEN] * 6
    assert "'edge'" in warnings


def test_a_texture_mapped_by_corner(tmp_path):
    (tmp_path / "t.png").write_bytes(png())
    header = f"comment TextureFile t.png\nelement vertex 4\n{XYZ}element face 1\n{INDICES}"
    text = text_ply(header + "property list uchar float texcoord\n", f"{SQUARE}3 0 1 2 6 0 0 1 0 0 0.75\n")
    (surface,) = load(tmp_path / "a.ply", text)[0].surfaces
    assert surface.material.texture is not None
    assert surface.uvs.tolist() == [[0, 1], [1, 1], [0, 0.25]]


def test_strips_restart_and_keep_their_winding(tmp_path):
    header = f"element vertex 4\n{XYZ}element tristrips 1\nproperty list int int vertex_indices\n"
    mesh, _ = load(tmp_path / "a.ply", text_ply(header, f"{SQUARE}8 0 1 2 3 -1 0 1 2\n"))
    assert area_vectors(mesh).tolist() == [[0, 0, 0.5]] * 3


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_binary_data_may_begin_with_a_line_feed(tmp_path, line_end):
    header = f"ply\nformat binary_little_endian 1.0\nelement vertex 1\nproperty uchar id\n{XYZ}end_header\n"
    mesh, _ = load(tmp_path / "a.ply", header.replace("\n", line_end).encode() + struct.pack("<B3f", 10, 1, 2, 3))
    assert mesh.centre.tolist() == [1, 2, 3]


def test_headers_that_claim_more_than_there_is_are_refused(tmp_path):
    assert "claims 4,000,000,000" in refusal(tmp_path / "a.ply", ply(order="<").replace(b"face 4", b"face 4000000000"))
    assert "claims 4,000,000,000" in refusal(tmp_path / "a.off", "OFF\n4000000000 1 0\n0 0 0\n")


@pytest.mark.parametrize("keyword", [b"OFF", b"# made by hand\nOFF # keyword\n\n", b""])
def test_off_headers(tmp_path, keyword):
    assert volume(load(tmp_path / "a.off", off().replace(b"OFF\n", keyword))[0]) == pytest.approx(1)


def test_off_colours_of_vertices_and_of_faces(tmp_path):
    mesh, _ = load(tmp_path / "a.off", "COFF 3 1 0\n0 0 0 255 0 0 255\n1 0 0 0 255 0 255\n0 1 0 0 0 255 255\n3 0 1 2")
    assert mesh.surfaces[0].colors.tolist() == [RED, GREEN, BLUE]
    mesh, _ = load(tmp_path / "a.off", f"OFF 4 1 0\n{SQUARE}4 0 1 3 2 0.0 0.0 1.0\n")
    assert mesh.surfaces[0].colors.tolist() == [BLUE] * 6
    assert area(mesh) == 1
