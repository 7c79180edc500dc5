"""One body's motion as CSV."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from quat.arrays import FloatArray
from viewer.formats.atomic import replacing


def write_table(path: Path, rows: Iterable[tuple[FloatArray, FloatArray]]) -> None:
    """Write batches of times and quaternions, with as many digits as it takes to read the same floats back."""
    with replacing(path) as scratch, scratch.open("w", encoding="ascii", newline="\n") as file:
        file.write("time,qx,qy,qz,qw\n")
        for times, xyzw in rows:
            file.writelines(",".join(map(repr, row)) + "\n" for row in (np.column_stack([times, xyzw]) + 0.0).tolist())
