import random

import pytest
from numpy.testing import assert_allclose

from tests.formats.models.fuzz import mutated, read_or_refuse
from tests.formats.models.shapes import BLUE, RED, archive, load, mesh_xml, model_xml, png, refusal, volume

PALETTE = '<m:colorgroup id="5"><m:color color="#FF0000"/><m:color color="#0000ffff"/></m:colorgroup>'


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.3mf"


def group(number, *members):
    components = "".join(f'<component objectid="{member}"/>' for member in members)
    return f'<object id="{number}"><components>{components}</components></object>'


def test_a_mirrored_component_in_another_part_is_placed_and_faces_outwards(path):
    component = '<component objectid="1" p:path="/3D/Objects/a.model" transform="-1 0 0 0 1 0 0 0 1 0 0 0"/>'
    turned = '<item objectid="1" transform="0 1 0 -1 0 0 0 0 1 10 20 30"/>'
    main = model_xml(f'<object id="1"><components>{component}</components></object>', turned)
    mesh, _ = load(path, archive(main, {"3D/Objects/a.model": model_xml(f'<object id="1">{mesh_xml()}</object>')}))
    assert_allclose(mesh.bounds, [[8, 19, 30], [10, 20, 33]])
    assert volume(mesh) == pytest.approx(1)


@pytest.mark.parametrize(("own", "colors"), [("", [BLUE] * 3), ('p1="0" p2="1" p3="0"', [RED, BLUE, RED])])
def test_colours_of_an_object_and_of_its_corners(path, own, colors):
    shape = f'<object id="1" pid="5" pindex="1">{mesh_xml(properties=own)}</object>'
    assert load(path, archive(model_xml(PALETTE + shape)))[0].surfaces[0].colors.tolist() == colors * 4


def test_a_texture(path):
    texture = '<m:texture2d id="2" path="/3D/t.png" tilestyleu="mirror"/>'
    coordinates = '<m:texture2dgroup id="3" texid="2"><m:tex2coord u="0.5" v="0.25"/></m:texture2dgroup>'
    shape = f'<object id="1" pid="3" pindex="0">{mesh_xml()}</object>'
    (surface,) = load(path, archive(model_xml(texture + coordinates + shape), {"3D/t.png": png()}))[0].surfaces
    assert surface.material.texture.wrap == ("mirror", "repeat")
    assert surface.uvs.tolist() == [[0.5, 0.75]] * 12


def test_cycles_and_bombs_are_refused(path):
    assert "cycle" in refusal(path, archive(model_xml(group(1, 2) + group(2, 1))))
    doubling = "".join(group(n, n + 1, n + 1) for n in range(1, 60)) + f'<object id="60">{mesh_xml()}</object>'
    assert "parts, or more; the limit" in refusal(path, archive(model_xml(doubling)))
    assert "bytes packed into" in refusal(path, archive(model_xml(" " * 2_000_000)))
    assert "DOCTYPE" in refusal(path, archive('<!DOCTYPE model [<!ENTITY a "b">]>' + model_xml("&a;")))


def test_mutated_xml_gives_a_mesh_or_one_line(path):
    chance = random.Random(1)
    xml = model_xml(f'{PALETTE}<object id="2" pid="5" pindex="1">{mesh_xml()}</object>{group(1, 2)}').encode()
    for _ in range(80):
        read_or_refuse(path, archive(mutated(xml, chance)))
