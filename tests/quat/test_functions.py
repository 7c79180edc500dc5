import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.transform import Rotation, Slerp

import quat
from tests.orientations import IDENTITY, H, about, about_z, assert_same_orientation, random_quaternions, rotation

A, B = random_quaternions(9000, 1), random_quaternions(9000, 2)  # more rows than one block
POINTS = np.random.default_rng(3).normal(size=(9000, 3))
SEQUENCES = ["".join(s) for axes in ("xyz", "XYZ") for s in itertools.product(axes, repeat=3) if s[0] != s[1] != s[2]]


def test_hamiltons_rules():
    i, j, k, one = np.eye(4)
    assert_array_equal(quat.multiply(i, j), k)
    assert_array_equal(quat.multiply(j, i), -k)
    assert_array_equal(quat.multiply(quat.multiply(i, j), k), -one)
    assert_array_equal(quat.identity(), one)


def test_algebra_holds_off_the_unit_sphere():
    assert_array_equal(quat.multiply((2, 3, 4, 1), (6, 7, 8, 5)), (12, 30, 24, -60))
    assert_allclose(quat.divide((12, 30, 24, -60), (6, 7, 8, 5)), (2, 3, 4, 1))
    assert_allclose(quat.inverse((2, 3, 4, 1)), np.array((-2, -3, -4, 1)) / 30)
    assert_allclose(quat.power((2, 3, 4, 1), 2), (4, 6, 8, -28))
    assert quat.norm((1, 2, 2, 4)) == 5


def test_exp_and_log_are_the_complex_ones_about_one_axis():
    z = 0.3 - 1.2j
    for ours, theirs in ((quat.exp, np.exp(z)), (quat.log, np.log(z))):
        assert_allclose(ours((0, 0, z.imag, z.real)), (0, 0, theirs.imag, theirs.real))
    assert_allclose(quat.exp(quat.log((0, 0, 0, -2))), (0, 0, 0, -2), atol=1e-15)


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_lengths_whose_squares_leave_float64(size):
    assert_allclose(quat.normalize((0, 0, size, size)), (0, 0, H, H))


def test_agrees_with_scipy_on_random_input():
    a, b = rotation(A), rotation(B)
    assert_same_orientation(quat.multiply(A, B), (a * b).as_quat())
    assert_same_orientation(quat.divide(A, B), (a * b.inv()).as_quat())
    assert_same_orientation(quat.from_matrix(a.as_matrix()), A)
    assert_same_orientation(quat.from_rotvec(POINTS), Rotation.from_rotvec(POINTS).as_quat())
    assert_allclose(quat.to_matrix(3 * A), a.as_matrix(), rtol=0, atol=1e-12)
    assert_allclose(quat.to_rotvec(A), a.as_rotvec(), rtol=0, atol=1e-12)
    assert_allclose(quat.rotate(3 * A, POINTS), a.apply(POINTS), rtol=0, atol=1e-12)
    assert_allclose(quat.angle_between(A, B), (b * a.inv()).magnitude(), rtol=0, atol=1e-12)


def test_slerp_agrees_with_scipy():
    t = np.linspace(0, 1, 7)
    for a, b in zip(A[:40], B[:40], strict=True):
        assert_same_orientation(quat.slerp(a, b, t), Slerp([0, 1], rotation([a, b]))(t).as_quat())


@pytest.mark.parametrize("seq", SEQUENCES)
def test_euler_angles_agree_with_scipy_and_survive_gimbal_lock(seq):
    assert_same_orientation(quat.from_euler(seq, POINTS[:200]), Rotation.from_euler(seq, POINTS[:200]).as_quat())
    assert_allclose(quat.to_euler(seq, A[:200]), rotation(A[:200]).as_euler(seq), rtol=0, atol=1e-12)
    for lock in (0, np.pi) if seq[0] == seq[2] else (-np.pi / 2, np.pi / 2):
        for nearness in (0, 1e-15, 1e-12, 1e-8, -1e-8):
            q = Rotation.from_euler(seq, [0.9, lock + nearness, 0.3]).as_quat()
            angles = quat.to_euler(seq, q)
            assert_same_orientation(Rotation.from_euler(seq, angles).as_quat(), q)
            assert nearness or angles[2] == 0


@pytest.mark.parametrize("blend", [quat.slerp, quat.lerp])
def test_blends_take_the_short_way_whatever_the_signs(blend):
    assert_same_orientation(blend(about_z(0), -about_z(90), 0.5), about_z(45))
    q = np.full(4, 0.5)
    assert_allclose(blend(q, -q, [0, 0.3, 0.5, 1]), [q] * 4)
    for sign in (1, -1):
        assert_allclose(blend(IDENTITY, (0, sign, 0, 0), 0.5), (0, H, 0, H))


def test_slerp_keeps_one_direction_through_half_a_turn():
    t = np.linspace(0, 1, 9)
    assert_same_orientation(quat.slerp(IDENTITY, (0, 1, 0, 0), t), about("y", 180 * t))


def test_tiny_angles_keep_their_digits():
    q = np.array([1, 1, 1, 0]) / 3**0.5
    assert quat.angle_between(q, q) == 0
    assert quat.to_axis_angle((0, 5e-11, 0, 1))[1] == pytest.approx(1e-10, rel=1e-9, abs=0)
    axis, angle = quat.to_axis_angle(IDENTITY)
    assert (np.linalg.norm(axis), angle) == (1, 0)


def test_lengths_do_not_count_in_a_rotation():
    assert_allclose(quat.from_axis_angle([0, 0, 2], np.pi / 2), (0, 0, H, H))
    assert_allclose(quat.to_matrix((0, 0, 2, 2)), [[0, -1, 0], [1, 0, 0], [0, 0, 1]], atol=1e-15)
    assert_array_equal(quat.to_matrix((0, 0, 0, 0)), np.eye(3))
    assert_allclose(quat.rotate((0, 0, 2, 2), [1, 0, 0]), [0, 1, 0], atol=1e-15)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([[0, 1, 0], [1, 0, 0], [0, 0, -1]], (H, H, 0, 0)),
        (np.diag([-1, -1, 1]), (0, 0, 1, 0)),
        ([[-1, 0, 0], [0, -0.28, -0.96], [0, -0.96, 0.28]], (0, 0.6, -0.8, 0)),
        ([[5, 0, 0], [0, 0, -0.5], [0, 2, 0]], (H, 0, 0, H)),
    ],
)
def test_matrices_at_half_turns_and_with_scale(rows, expected):
    assert_same_orientation(quat.from_matrix(rows), expected)


def test_a_noisy_matrix_gives_the_nearest_rotation():
    noisy = rotation(A[:50]).as_matrix() + np.random.default_rng(4).normal(0, 0.05, (50, 3, 3))
    u, _, vt = np.linalg.svd(noisy)
    assert_same_orientation(quat.from_matrix(noisy), Rotation.from_matrix(u @ vt).as_quat())


@pytest.mark.parametrize("miss", [0, 1e-16, 1e-13, 1e-9, 1e-4, 1])
def test_between_holds_up_to_opposite_vectors(miss):
    u = POINTS[:500] / np.linalg.norm(POINTS[:500], axis=1, keepdims=True)
    v = -3 * u + miss * POINTS[500:1000]
    assert_allclose(rotation(quat.between(u, v)).apply(u), v / np.linalg.norm(v, axis=1, keepdims=True), atol=1e-12)


def test_between_is_the_smallest_turn():
    assert_allclose(quat.between([2, 0, 0], [0, 5, 0]), (0, 0, H, H))


def test_rotation_about_a_pivot():
    assert_allclose(quat.rotate(about_z(45), (0, 0, 0), (0.5, 0.5, 0.5)), (0.5, 0.5 - H, 0), atol=1e-15)


def test_shapes_broadcast_and_input_is_left_alone():
    a, b = A[:6].reshape(2, 3, 1, 4).copy(), B[:5].copy()
    a.flags.writeable = b.flags.writeable = False
    assert quat.multiply(a, b).shape == quat.slerp(a, b, 0.5).shape == quat.lerp(a, b, np.ones(5)).shape == (2, 3, 5, 4)
    assert quat.from_matrix(quat.to_matrix(a)).shape == quat.from_euler("zxz", quat.to_euler("zxz", a)).shape == a.shape
    assert quat.rotate(np.empty((0, 4)), [1, 0, 0]).shape == (0, 3)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: quat.normalize((0, 0, 0, 0)), "not zero"),
        (lambda: quat.inverse([IDENTITY, (0, 0, 0, 0)]), "at index 1"),
        (lambda: quat.from_axis_angle((0, 0, 0), 1), "axis"),
        (lambda: quat.from_matrix([[0, -1, 0], [-1, 0, 0], [0, 0, 1]]), "mirror"),
        (lambda: quat.from_matrix(np.zeros((3, 3))), "flat"),
        (lambda: quat.from_matrix(np.diag([1, 1, np.nan])), "not finite"),
        (lambda: quat.multiply((1, 2, 3), IDENTITY), r"\(\.\.\., 4\), got shape \(3,\)"),
        (lambda: quat.multiply(A[:2], A[:3]), "broadcast"),
        (lambda: quat.norm("abcd"), "numbers"),
        (lambda: quat.to_euler("ZyX", IDENTITY), "'ZyX'"),
        (lambda: quat.from_euler("xxy", (0, 0, 0)), "'xxy'"),
    ],
)
def test_bad_input_says_what_was_expected(call, words):
    with pytest.raises(ValueError, match=words):
        call()
