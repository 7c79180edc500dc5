import moderngl
import numpy as np
import pytest
from numpy.testing import assert_allclose

import quat
from tests.animations import WEDGE, WEDGE_FACES, key, save, write_obj
from tests.orientations import random_quaternions, rotation
from viewer.render.context import headless
from viewer.render.programs import Program, source

CLEAR = ("--background", "transparent")


def outline(picture):
    return picture[..., 3] > 127


def test_the_real_vertex_shader_agrees_with_quat_rotate():
    points = np.random.default_rng(0).normal(size=(500, 6)).astype("f4")
    pivot, translation = np.array([0.3, -1, 2]), np.array([5, 6, -7])
    with headless() as context:
        context.simple_framebuffer((1, 1)).use()
        program = context.program(vertex_shader=source("body.vert", ("NORMALS",)), varyings=["position", "normal"])
        array = context.vertex_array(program, [(context.buffer(points), "3f 3f", "in_position", "in_normal")])
        result = context.buffer(reserve=points.nbytes)
        for q in random_quaternions(20):
            Program(program).set(rotation=q, pivot=pivot, translation=translation, scale=1)
            array.transform(result, moderngl.POINTS)
            turned = np.frombuffer(result.read(), "f4").reshape(-1, 6)
            assert_allclose(turned[:, :3], quat.rotate(q, points[:, :3], pivot) - pivot + translation, atol=1e-5)
            assert_allclose(turned[:, 3:], quat.rotate(q, points[:, 3:]), atol=1e-5)


@pytest.mark.parametrize("q", random_quaternions(2))
def test_a_keyed_mesh_has_the_outline_of_that_mesh_turned_on_the_cpu(quatview, q):
    pivot = [0.4, 0.1, -0.2]
    write_obj("rest.obj", WEDGE, WEDGE_FACES)
    write_obj("turned.obj", rotation(q).apply(WEDGE - pivot) + pivot, WEDGE_FACES)
    on_gpu = outline(
        quatview.picture(save("a.json", {"model": "rest.obj", "pivot": pivot, "keys": [key(0, q)]}), *CLEAR)
    )
    on_cpu = outline(quatview.picture(save("b.json", {"model": "turned.obj", "pivot": pivot}), *CLEAR))
    assert on_cpu.sum() > 500
    assert (on_gpu ^ on_cpu).sum() <= 3


@pytest.mark.parametrize(("scale", "offset"), [(1e-12, 0), (1e12, 0), (0.1, 5e6)])
def test_a_part_of_any_size_and_place_looks_the_same(quatview, scale, offset):
    usual = quatview.picture(write_obj("a.obj", WEDGE, WEDGE_FACES)).astype(int)
    other = quatview.picture(write_obj("b.obj", WEDGE * scale + offset, WEDGE_FACES))
    assert (np.abs(usual - other).max(axis=2) > 2).sum() <= 3


@pytest.mark.parametrize("size", ["90x240", "241x91"])
def test_nothing_leaves_the_picture_as_it_turns(quatview, size):
    keys = [key(time, q) for time, q in enumerate(random_quaternions(3))]
    save("a.json", {"model": "builtin:unit-cube", "pivot": [0, 0, 0], "keys": keys})
    for time in range(3):
        drawn = quatview.picture("a.json", "--time", time, *CLEAR, size=size)[..., 3] > 0
        assert 0 < drawn.sum() == drawn[1:-1, 1:-1].sum()


def test_edges_are_smooth_and_keep_their_colour_on_a_transparent_background(quatview):
    picture = quatview.picture(write_obj("a.obj", WEDGE, WEDGE_FACES[:1]), *CLEAR)
    edge, inside = picture[(picture[..., 3] > 0) & (picture[..., 3] < 255)], picture[picture[..., 3] == 255]
    assert len(edge) > 50
    assert np.abs(edge[:, :3] - np.median(inside[:, :3], axis=0)).max() <= 5


def test_guides_are_drawn_only_when_asked_for(quatview):
    plain, guided = (quatview.picture("builtin:cube", "--background", "#102030", *more) for more in ([], ["--guides"]))
    assert (plain[:, :20] == (16, 32, 48, 255)).all()
    assert not (guided[:, :20] == (16, 32, 48, 255)).all()


@pytest.mark.parametrize("frame", ["z-up", "ned", "y-down"])
def test_models_stand_the_same_in_every_frame(quatview, frame):
    write_obj("y.obj", WEDGE, WEDGE_FACES)
    write_obj("z.obj", WEDGE[:, [2, 0, 1]] * (-1, -1, 1), WEDGE_FACES)
    for usual, other in (
        ("builtin:plane", []),
        ("y.obj", []),
        ("y.obj", ["z.obj", "--model-up", "+z", "--model-nose", "-x"]),
    ):
        turned = quatview.picture(*other or [usual], "--frame", frame, *CLEAR)
        assert (outline(quatview.picture(usual, *CLEAR)) ^ outline(turned)).sum() <= 5
