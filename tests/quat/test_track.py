import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import PchipInterpolator
from scipy.spatial.transform import Rotation, Slerp

from quat import Track
from tests.orientations import (
    IDENTITY,
    H,
    about,
    about_z,
    assert_same_orientation,
    radians_apart,
    random_quaternions,
    rotation,
)

TIMES = np.cumsum(np.random.default_rng(0).uniform(0.05, 2, 12))
KEYS = random_quaternions(12)
DENSE = np.linspace(TIMES[0], TIMES[-1], 997)


def measured_velocity(track, times, step=1e-6):
    turned = rotation(track.sample(times + step)) * rotation(track.sample(times - step)).inv()
    return turned.as_rotvec() / (2 * step)


def test_slerp_agrees_with_scipy_in_any_order_and_one_at_a_time():
    times = np.random.default_rng(1).uniform(TIMES[0], TIMES[-1], 9000)
    track, expected = Track(TIMES, 2 * KEYS), Slerp(TIMES, rotation(KEYS))(times).as_quat()
    assert_same_orientation(track.sample(times), expected)
    assert_same_orientation([track.sample(time) for time in times[:50].tolist()], expected[:50])


def test_many_times_find_their_segments_among_crowded_keys():
    times = np.concatenate([np.arange(50) * 1e-9, 1 + np.arange(50) / 7])
    keys, rows = random_quaternions(100), np.random.default_rng(0).integers(100, size=9000)
    track = Track(times, keys, "step")
    assert_same_orientation(track.sample(times[rows]), keys[rows])
    assert_same_orientation(track.sample(np.nextafter(times[rows], -1)), keys[(rows - 1).clip(0)])


def test_lerp_is_the_normalised_chord():
    u = np.linspace(0, 1, 9)[:, None]
    track = Track([0, 2], [IDENTITY, -about_z(90)], "lerp")
    assert_same_orientation(track.sample(2 * u[:, 0]), (1 - u) * IDENTITY + u * about_z(90))


@pytest.mark.parametrize("interpolation", ["slerp", "lerp", "smooth", "step"])
def test_passes_through_its_keys_and_holds_outside_them(interpolation):
    track = Track(TIMES, KEYS, interpolation)
    assert_same_orientation(track.sample(TIMES), KEYS)
    assert_same_orientation(track.sample([-np.inf, -5, 99, np.inf]), KEYS[[0, 0, -1, -1]])
    assert_same_orientation([track.sample(-5), track.sample(99.0)], KEYS[[0, -1]])
    assert not track.angular_velocity([-5, 99]).any()


@pytest.mark.parametrize("interpolation", ["slerp", "smooth"])
def test_one_key_is_that_orientation_for_ever(interpolation):
    track = Track([0.5], [about_z(30)], interpolation)
    assert_same_orientation(track.sample([0, 0.5, 9]), about_z(30))
    assert not track.angular_velocity([0, 0.5, 9]).any()
    assert len(track.reduce(0.1).times) == 1


@pytest.mark.parametrize(
    ("times", "more", "words"),
    [
        ([], {}, "at least one key"),
        ([0, 1, 1], {}, "index 2"),
        ([0, 2, 1], {}, "index 2"),
        ([0, np.nan, 1], {}, "index 1"),
        ([0, 1], {"interpolation": "cubic"}, "'cubic'"),
        ([0, 1], {"easing": ["in", "out"]}, "each of the 1 segments"),
        ([0, 1], {"spin": ((0, 0, 1), 0.5)}, "whole turns"),
        ([0, 1], {"spin": ((0, 0, 0), 1)}, "axis"),
    ],
)
def test_bad_keys_are_named(times, more, words):
    with pytest.raises(ValueError, match=words):
        Track(times, KEYS[: len(times)], **more)


def test_is_immutable():
    times = TIMES.copy()
    track = Track(times, KEYS)
    times[0] = -9
    assert track.times[0] == TIMES[0]
    with pytest.raises(ValueError, match="read-only"):
        track.quaternions[0] = 0


def test_step_jumps_at_the_key():
    assert_same_orientation(Track([0, 1], about_z([0, 90]), "step").sample([0.999, 1]), about_z([0, 90]))


@pytest.mark.parametrize(("easing", "degrees"), [("none", 16), ("in", 4), ("out", 28), ("in-out", 10)])
def test_easing_a_quarter_of_the_way(easing, degrees):
    assert_same_orientation(Track([0, 4], about_z([0, 64]), easing=easing).sample(1), about_z(degrees))


def test_a_spin_adds_whole_turns_and_the_sign_follows():
    track = Track([0, 4], [IDENTITY] * 2, "step", spin=([2, 0, 0], 1))
    assert_allclose(track.sample([1, 2, 4]), [(H, 0, 0, H), (1, 0, 0, 0), (0, 0, 0, -1)], atol=1e-15)
    long_way = Track([0, 3], about("y", [0, 270]), spin=[((0, 1, 0), 1)])
    assert_same_orientation(long_way.sample([1, 2]), about("y", [90, 180]))


@pytest.mark.parametrize("easing", ["none", "in", "out", "in-out"])
@pytest.mark.parametrize(
    "interpolation", ["slerp", "lerp", "smooth", "step", ["smooth", "lerp", "step"] * 3 + ["smooth"] * 2]
)
def test_angular_velocity_is_the_derivative(interpolation, easing):
    track = Track(TIMES, KEYS, interpolation, easing=easing, spin=[None] * 4 + [((1, 2, 3), -2)] + [None] * 6)
    assert_allclose(track.angular_velocity(DENSE[1:-1]), measured_velocity(track, DENSE[1:-1]), atol=1e-6)


def test_one_time_gives_what_many_times_give():
    kinds, spins = ["smooth", "lerp", "step", "slerp"] * 2 + ["smooth"] * 3, [None] * 4 + [((1, 2, 3), -2)] + [None] * 6
    track = Track(TIMES, KEYS, kinds, easing=["none", "in", "out", "in-out"] * 2 + ["none"] * 3, spin=spins)
    assert_allclose([track.sample(time) for time in DENSE.tolist()], track.sample(DENSE), atol=1e-14)


def test_smooth_has_continuous_velocity_at_uneven_keys():
    track, inner = Track(TIMES, KEYS, "smooth"), TIMES[1:-1]
    before, after = (measured_velocity(track, inner + side * 2e-8, 1e-8) for side in (-1, 1))
    assert_allclose(before, after, atol=1e-3)
    assert np.linalg.norm(after, axis=1).min() > 0.05


def test_smooth_takes_up_the_speed_of_a_slerp_beside_it():
    track = Track([0, 1, 2], about_z([0, 30, 90]), ["slerp", "smooth"])
    assert_allclose(np.degrees(track.angular_velocity(1.0)), (0, 0, 30))


@pytest.mark.parametrize("moved", range(12))
def test_smooth_is_local(moved):
    keys = KEYS.copy()
    keys[moved] = IDENTITY
    far = DENSE[(TIMES[max(moved - 2, 0)] > DENSE) | (TIMES[min(moved + 2, 11)] < DENSE)]
    assert_same_orientation(Track(TIMES, keys, "smooth").sample(far), Track(TIMES, KEYS, "smooth").sample(far))


def test_smooth_holds_still_between_equal_keys():
    assert_same_orientation(Track([0, 1, 2], about_z([0, 0, 90]), "smooth").sample(np.linspace(0, 1, 21)), IDENTITY)


@pytest.mark.parametrize("seed", range(10))
def test_smooth_about_one_axis_is_pchip_and_never_overshoots(seed):
    degrees = np.cumsum(np.random.default_rng(seed).uniform(0, 5.5, 12) ** 3)
    track = Track(TIMES, about_z(degrees), "smooth")
    assert track.angular_velocity(DENSE)[:, 2].min() >= -1e-12
    inner = np.linspace(TIMES[1], TIMES[-2], 200)
    assert_same_orientation(track.sample(inner), about_z(PchipInterpolator(TIMES, degrees)(inner)))


def test_smooth_keeps_a_steady_rotation_steady():
    start, times = rotation(KEYS[0]), np.linspace(0, 2.5, 26)
    track = Track([0, 0.1, 2, 2.5], (rotation(about_z([0, 4, 80, 100])) * start).as_quat(), "smooth")
    assert_same_orientation(track.sample(times), (rotation(about_z(40 * times)) * start).as_quat())


def test_smooth_ignores_signs_even_at_half_a_turn():
    keys = np.concatenate([KEYS[:10], [IDENTITY, (0, 1, 0, 0)]])
    flipped = keys * np.resize([1, -1, -1, 1, -1], 12)[:, None]
    assert_same_orientation(Track(TIMES, flipped, "smooth").sample(DENSE), Track(TIMES, keys, "smooth").sample(DENSE))


@pytest.mark.parametrize("count", [300, 30_000])
def test_reduce_keeps_a_handful_of_three_steady_turns(count):
    times = np.linspace(0, 3, count + 1)
    reduced = Track(times, about_z(360 * times)).reduce(np.radians(0.1))
    assert len(reduced.times) <= 10
    assert_same_orientation(reduced.sample(times), about_z(360 * times), 1e-9)


@pytest.mark.parametrize("degrees", [0.05, 0.5, 5, 400])
def test_reduce_keeps_a_subset_within_the_tolerance(degrees):
    random = np.random.default_rng(5)
    times = np.cumsum(random.uniform(0.005, 0.02, 2500))
    keys = Rotation.from_rotvec(np.sin(times[:, None] * (1, 1.7, 0.4)) + random.normal(0, 2e-4, (2500, 3))).as_quat()
    reduced = Track(times, keys * random.choice([-1, 1], (2500, 1))).reduce(np.radians(degrees))
    assert np.isin(reduced.times, times).all()
    assert_array_equal(reduced.times[[0, -1]], times[[0, -1]])
    assert len(reduced.times) < 60 + 100 / degrees
    replayed = Slerp(reduced.times, rotation(reduced.quaternions))(times).as_quat()
    assert np.degrees(radians_apart(replayed, keys).max()) <= degrees


def test_reduce_keeps_a_spin():
    track = Track(range(6), [IDENTITY] * 6, easing="in", spin=[None, None, ((0, 0, 1), 2), None, None])
    reduced, times = track.reduce(0.01), np.linspace(0, 5, 101)
    assert_array_equal(reduced.times, [0, 2, 3, 5])
    assert_same_orientation(reduced.sample(times), about_z(720 * np.clip(times - 2, 0, 1) ** 2))
