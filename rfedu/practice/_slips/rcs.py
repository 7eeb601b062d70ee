"""Slips in radar cross sections."""

from typing import Any

from rfedu.models.rcs import trihedral_m2
from rfedu.practice._slips import Table


def _other_faces(faces: str, **size: Any) -> Any:
    return trihedral_m2(faces="square" if faces == "triangular" else "triangular", **size)


def _flat_plate(faces: str, **size: Any) -> Any:
    return trihedral_m2(faces="square", **size) / 3


def _dihedral(faces: str, **size: Any) -> Any:
    return trihedral_m2(faces="square", **size) * 2 / 3


SLIPS: Table = {
    trihedral_m2: {
        "The formula for the other shape of face was used. Square faces give nine times the "
        "cross section of triangular faces with the same edges.": _other_faces,
        "The formula for a flat square plate was used. Use the formula for a corner with "
        "three faces (a trihedral).": _flat_plate,
        "The formula for a corner with two faces (a dihedral) was used. Use the formula for "
        "a corner with three faces (a trihedral).": _dihedral,
    },
}
