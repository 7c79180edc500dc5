"""Finding the triangles whose backs can never be seen, so that the renderer can skip them."""

import numpy as np
from numpy.typing import NDArray

from viewer.document.mesh import Surface
from viewer.document.shading import weld


def on_closed_shells(surface: Surface) -> NDArray[np.bool_]:
    """Return which triangles belong to a connected piece that has no holes and is wound outwards throughout."""
    points, firsts = weld(surface.positions)
    a, b, c = (points[corner] for corner in surface.triangles.T)
    shell = _components(len(firsts), np.concatenate([a, a]), np.concatenate([b, c]))[a]

    # In such a piece every edge is walked once each way, so a hash that changes sign with direction sums to zero.
    u, v = np.random.default_rng(0).integers(0, 2**63, (2, len(firsts)), np.uint64)
    boundary = np.zeros(len(firsts), np.uint64)
    np.add.at(boundary, shell, u[a] * (v[b] - v[c]) + u[b] * (v[c] - v[a]) + u[c] * (v[a] - v[b]))

    places = surface.positions[firsts]
    places = places / (np.abs(places).max() or 1)
    corner = places[a]
    volumes = np.einsum("ij,ij->i", corner - places[shell], np.cross(places[b] - corner, places[c] - corner))
    return ((boundary == 0) & (np.bincount(shell, volumes, len(firsts)) > 0))[shell]


def _components(count: int, a: NDArray[np.integer], b: NDArray[np.integer]) -> NDArray[np.intp]:
    """Label each of `count` points with the lowest point that the links from `a` to `b` join it to."""
    root = np.arange(count)
    while len(a):
        root[np.maximum(a, b)] = np.minimum(a, b)
        while ((higher := root[root]) != root).any():
            root = higher
        a, b = root[a], root[b]
        a, b = a[a != b], b[a != b]
    return root
