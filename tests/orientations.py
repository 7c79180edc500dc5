"""Expected orientations and comparisons for tests, on SciPy and closed forms rather than on `quat`."""

import numpy as np
from scipy.spatial.transform import Rotation

H = 0.5**0.5
IDENTITY = np.array([0.0, 0.0, 0.0, 1.0])


def about(axis, degrees):
    axis = np.eye(3)["xyz".index(axis)] if isinstance(axis, str) else np.divide(axis, np.linalg.norm(axis))
    half = np.radians(np.asarray(degrees, float))[..., None] / 2
    return np.concatenate([axis * np.sin(half), np.cos(half)], axis=-1)


def about_z(degrees):
    return about("z", degrees)


def random_quaternions(count, seed=0):
    q = np.random.default_rng(seed).normal(size=(count, 4))
    return q / np.linalg.norm(q, axis=1, keepdims=True)


def rotation(q):
    return Rotation.from_quat(np.array(q, float))


def radians_apart(a, b):
    return (rotation(a) * rotation(b).inv()).magnitude()


def assert_same_orientation(actual, expected, radians=1e-12):
    assert np.max(radians_apart(actual, expected)) <= radians
