"""Primitives compressed by KHR_draco_mesh_compression."""

import numpy as np
from numpy.typing import NDArray

from viewer.formats.gltf.accessors import WIDTHS, normalized
from viewer.formats.gltf.container import Gltf
from viewer.formats.gltf.items import Item

EXTENSION = "KHR_draco_mesh_compression"


class Decompressed:
    """The triangles of one primitive, and those of its attributes that were compressed with them."""

    def __init__(self, gltf: Gltf, extension: Item) -> None:
        import DracoPy

        data = bytes(gltf.view(gltf.follow(extension, "bufferView", "bufferViews")))
        try:
            self._mesh = DracoPy.decode(data)
        except Exception:  # the decoder's errors have no common class
            raise extension.error("the compressed data is damaged") from None
        self.attributes = extension.child("attributes")
        self.triangles = np.asarray(self._mesh.faces).reshape(-1, 3) if hasattr(self._mesh, "faces") else None

    def attribute(self, name: str, accessor: Item, *types: str) -> NDArray:
        """Return what `read_accessor` would, had the attribute not been compressed."""
        found = self._mesh.get_attribute_by_unique_id(self.attributes.integer(name))
        values = np.asarray(found["data"] if found else None)
        if values.ndim != 2 or values.shape[1] not in (WIDTHS[kind] for kind in types):
            raise self.attributes.error(f"the compressed data has no {name} of the type {' or '.join(types)}")
        return normalized(values) if accessor.flag("normalized") else values
