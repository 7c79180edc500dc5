"""The `smooth` curve: in each segment, a cubic in the rotation vector that turns its first key.

Every key gets one angular velocity, in rad/s, which both of its segments honour. That is what keeps the motion
smooth when keys are unevenly spaced. About a single axis the inner keys' velocities are those of PCHIP, the
monotone cubic of Fritsch and Butland, so the curve doesn't overshoot.
"""

import numpy as np
from numpy.typing import NDArray

from quat.arrays import FloatArray, dot, length


def key_velocities(
    spans: FloatArray, leaving: FloatArray, arriving: FloatArray, smooth: NDArray[np.bool_]
) -> FloatArray:
    """Return each key's angular velocity, given each segment's at its two ends (its mean, where it is smooth)."""
    before, after = arriving[:-1], leaving[1:]
    inner = _harmonic_mean(before, after, spans[:-1, None], spans[1:, None])
    inner = np.where(smooth[:-1, None], inner, _followed(before, after))
    inner = np.where(smooth[1:, None], inner, _followed(after, before))
    if not len(inner):
        return np.concatenate([leaving, arriving])
    # The two ends have no angular acceleration, as in a natural spline.
    return np.concatenate([(3 * leaving[:1] - inner[:1]) / 2, inner, (3 * arriving[-1:] - inner[-1:]) / 2])


def _harmonic_mean(
    before: FloatArray, after: FloatArray, span_before: FloatArray, span_after: FloatArray
) -> FloatArray:
    """The weighted harmonic mean of the speeds times the mean of the directions: zero at a hold or a reversal."""
    speed_before, speed_after = length(before)[:, None], length(after)[:, None]
    weight_before, weight_after = 2 * span_after + span_before, span_after + 2 * span_before
    divisor = 2 * (weight_before * speed_after + weight_after * speed_before)
    return (weight_before + weight_after) * (before * speed_after + after * speed_before) / (divisor + (divisor == 0))


def _followed(fixed: FloatArray, own: FloatArray) -> FloatArray:
    """The velocity of a neighbour that isn't smooth, as far as it can be taken up without overshoot."""
    speed = length(fixed)
    share = np.minimum(speed, 3 * length(own)) / (speed + (speed == 0))
    return fixed * (share * (dot(fixed, own) >= 0))[:, None]


def cubics(steps: FloatArray, leaving: FloatArray, arriving: FloatArray) -> FloatArray:
    """Return the coefficients of u, u² and u³, shape (n, 3, 3), of Hermite curves from zero to `steps`.

    `leaving` and `arriving` are angular velocities per unit of u.
    """
    end = np.linalg.solve(_jacobian(steps), arriving[..., None])[..., 0]
    return np.stack([leaving, 3 * steps - 2 * leaving - end, leaving + end - 2 * steps], axis=1)


def rotvec_at(cubic: FloatArray, u: FloatArray) -> FloatArray:
    u = u[:, None]
    return u * (cubic[:, 0] + u * (cubic[:, 1] + u * cubic[:, 2]))


def velocity_at(cubic: FloatArray, u: FloatArray) -> FloatArray:
    """Return the angular velocity per unit of u."""
    slope = cubic[:, 0] + u[:, None] * (2 * cubic[:, 1] + 3 * u[:, None] * cubic[:, 2])
    return np.einsum("nij,nj->ni", _jacobian(rotvec_at(cubic, u)), slope)


def _jacobian(v: FloatArray) -> FloatArray:
    """The matrices that turn a rotation vector's rate of change into an angular velocity about world axes."""
    angle = length(v)[:, None, None]
    cross = np.cross(np.eye(3), v[:, None, :])
    safe = np.maximum(angle, 1e-3)  # below it (θ − sin θ)/θ³ is 1/6 to more digits than the formula keeps
    bend, twist = np.sinc(angle / (2 * np.pi)) ** 2 / 2, (safe - np.sin(safe)) / safe**3
    return np.eye(3) + bend * cross + twist * (cross @ cross)
