import struct

import pytest

from tests.formats.models.shapes import BLUE, RED, binary_stl, load, refusal, text_stl, volume


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.stl"


@pytest.mark.parametrize("padding", [b"", b"\0\0"])
def test_a_binary_file_may_begin_with_solid(path, padding):
    mesh, warnings = load(path, binary_stl(header=b"solid part") + padding)
    assert volume(mesh) == pytest.approx(1)
    assert len(mesh.surfaces[0].positions) == 12
    assert bool(warnings) == bool(padding)


def test_a_claim_of_four_billion_triangles_is_refused(path):
    assert "header: claims 4,000,000,000 triangles" in refusal(path, bytes(80) + struct.pack("<I", 4_000_000_000))


def test_a_count_left_at_zero_is_taken_from_the_length(path):
    mesh, warnings = load(path, bytes(84) + binary_stl()[84:])
    assert mesh.triangle_count == 4
    assert "counts no triangles" in warnings


def test_several_solids_in_capitals_or_on_one_line(path):
    assert load(path, text_stl() + text_stl().upper())[0].triangle_count == 8
    assert volume(load(path, text_stl().replace(b"\n", b" "))[0]) == pytest.approx(1)


def test_a_facet_that_lacks_a_vertex_is_refused(path):
    assert "line 6: a facet needs" in refusal(path, text_stl().replace(b"  vertex 0.0 0.0 0.0\n", b"", 1))


@pytest.mark.parametrize(
    ("header", "attribute", "color"),
    [(b"", 0x801F, BLUE), (b"COLOR=\0\0\xff\xff", 0x001F, RED), (b"COLOR=\0\0\xff\xff", 0x8000, BLUE)],
)
def test_facet_colours_of_either_convention(path, header, attribute, color):
    mesh, _ = load(path, binary_stl(header=header, attribute=attribute))
    assert mesh.surfaces[0].colors.tolist() == [color] * 12
