"""Finer cells around columns and walls, by halving sides until they are short enough."""

from __future__ import annotations

import numpy as np
import shapely

from raftfem.foundation.bearers import Bearers
from raftfem.foundation.outline import Outline
from raftfem.geometry.points import around, as_complex
from raftfem.mesh import topology
from raftfem.mesh.limits import check_count
from raftfem.model import plan
from raftfem.model.model import Model
from raftfem.text import Text

_SLACK = 1.05
_FINE_ENOUGH, _BESIDE_A_WALL = 0.3, 1.2
"""In m: the longest side that is left beside a wall, and how far from its face that holds."""
_GRADING = 1.1
"""Each ring of cells is at least this many of the next coarser cells wide."""

# The cells that replace one, by its halved sides. Corners are 0-3, the middles of the sides after them 4-7, and the
# centre 8. A triangle has the sides 0, 1 and 3.
_QUADS = {
    (0, 0, 0, 0): [[0, 1, 2, 3]],
    (1, 0, 0, 0): [[0, 4, 3, 3], [4, 1, 2, 2], [4, 2, 3, 3]],
    (1, 0, 1, 0): [[0, 4, 6, 3], [4, 1, 2, 6]],
    (1, 1, 0, 0): [[4, 1, 5, 8], [0, 4, 8, 3], [8, 5, 2, 3]],
    (1, 1, 0, 1): [[0, 4, 8, 7], [4, 1, 5, 8], [8, 5, 2, 2], [7, 8, 3, 3], [8, 2, 3, 3]],
    (1, 1, 1, 1): [[0, 4, 8, 7], [4, 1, 5, 8], [8, 5, 2, 6], [7, 8, 6, 3]],
}
_TRIANGLES = {
    (0, 0, 0): [[0, 1, 2, 2]],
    (1, 0, 0): [[0, 3, 2, 2], [3, 1, 2, 2]],
    (1, 1, 0): [[3, 1, 4, 4], [0, 3, 4, 2]],
    (1, 1, 1): [[0, 3, 5, 5], [3, 1, 4, 4], [5, 4, 2, 2], [3, 4, 5, 5]],
}


def is_asked(model: Model) -> bool:
    return bool(model.columns) and (model.mesh.column_size or model.mesh.size) < model.mesh.size


def has_finer_walls(model: Model) -> bool:
    """Cheap, and true wherever `at_walls` may change the mesh."""
    slender = any(max(column.widths) > 1.5 * min(column.widths) for column in model.columns)
    wanted = model.mesh.finer_at_walls and model.mesh.size > _FINE_ENOUGH
    return wanted and bool(model.walls or slender or (model.columns and model.raft.openings))


def at_walls(model: Model, origin: np.ndarray, z: np.ndarray, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Halved once beside walls, and round the columns that stand in a wall or by an opening.

    Statics gives the force in a free column's sections, but there it comes from the plate.
    """
    if not has_finer_walls(model):
        return z, cells
    outline = Outline(model)
    bearers = Bearers(outline)
    limbs = bearers.limbs
    openings = [plan.polygon(corners, outline.origin) for corners in model.raft.openings]
    chosen = np.isin(bearers.label, bearers.label[limbs.is_wall])
    chosen[shapely.STRtree(openings).query(limbs.shapes, "dwithin", distance=_BESIDE_A_WALL)[0]] = True
    if not chosen.any():
        return z, cells
    boxes = limbs.boxes[chosen]
    centres = boxes.centre + as_complex(outline.origin - origin)
    near = _touching(z[cells], centres, as_complex(boxes.reach[:, :2] + _BESIDE_A_WALL), boxes.turn)
    length = abs(z[np.roll(cells, -1, axis=1)] - z[cells])
    z, cells = _split(z, cells, near[:, None] & (length > max(_FINE_ENOUGH, model.mesh.size / 2 * _SLACK)))
    check_count(
        len(z),
        "mesh.size",
        Text("raise it, or set `finer_at_walls = false`", "请加大该值，或设置 `finer_at_walls = false`"),
    )
    return z, cells


def at_columns(model: Model, origin: np.ndarray, z: np.ndarray, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    if not is_asked(model):
        return z, cells
    fine, reach = model.mesh.column_size or model.mesh.size, model.mesh.column_reach
    centres = as_complex(plan.points([column.at for column in model.columns], origin))
    half = as_complex(plan.points([column.widths for column in model.columns])) / 2 + reach * (1 + 1j)
    turns = np.exp(1j * np.radians([column.angle for column in model.columns]))
    levels = int(np.ceil(np.log2(1.5 * model.mesh.size / fine)))
    for longest in fine * 2.0 ** np.arange(levels)[::-1]:
        ring = _GRADING * 2 * (longest - fine) * (1 + 1j)
        near = _touching(z[cells], centres, half + ring, turns)
        length = abs(z[np.roll(cells, -1, axis=1)] - z[cells])
        z, cells = _split(z, cells, near[:, None] & (length > _SLACK * longest))
        check_count(
            len(z), "mesh.column_size", Text("raise it, or lower `column_reach`", "请加大该值，或减小 `column_reach`")
        )
    return z, cells


def _touching(corners: np.ndarray, centres: np.ndarray, half: np.ndarray, turns: np.ndarray) -> np.ndarray:
    """The cells that reach into any of some turned rectangles."""
    middle = corners.mean(1)
    reach = abs(half) + abs(corners - middle[:, None]).max()
    box, cell = around(middle, centres[:, None] + reach[:, None] * np.array([-1 - 1j, 1 + 1j]))
    local = (corners[cell] - centres[box, None]) / turns[box, None]
    inside = np.ones(len(cell), bool)
    for part in (np.real, np.imag):
        limit = part(half)[box] - 1e-5
        inside &= (part(local).min(1) < limit) & (part(local).max(1) > -limit)
    return np.bincount(cell[inside], minlength=len(corners)) > 0


def _split(z: np.ndarray, cells: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    keys = topology.side_keys(cells, len(z))
    halved = _closed(z, cells, keys, np.unique(keys[wanted]))
    if not len(halved):
        return z, cells
    place = np.minimum(np.searchsorted(halved, keys), len(halved) - 1)
    middles = np.where(halved[place] == keys, len(z) + place, -1)
    centre = len(z) + len(halved) + np.arange(len(cells))
    z = np.r_[z, (z[halved // len(z)] + z[halved % len(z)]) / 2, z[cells].mean(1)]
    quad = cells[:, 2] != cells[:, 3]
    pieces = _by_pattern(cells[quad], middles[quad], centre[quad], _QUADS)
    pieces += _by_pattern(cells[~quad, :3], middles[~quad][:, [0, 1, 3]], centre[~quad], _TRIANGLES)
    return topology.compact(z, np.concatenate(pieces))


def _closed(z: np.ndarray, cells: np.ndarray, keys: np.ndarray, halved: np.ndarray) -> np.ndarray:
    """With every long side of each thin cell that has one halved: halving only one would leave a flat triangle."""
    length = abs(z[np.roll(cells, -1, axis=1)] - z[cells])
    longest = length.max(1)
    thin = topology.twice_area(z, cells) < np.where(cells[:, 2] == cells[:, 3], 0.4, 0.8) * longest**2
    keys, long = keys[thin], length[thin] > 0.45 * longest[thin, None]
    while True:
        marked = np.isin(keys, halved)
        if not len(more := keys[np.any(marked, axis=1, keepdims=True) & long & ~marked]):
            return halved
        halved = np.union1d(halved, more)


def _by_pattern(corners: np.ndarray, middles: np.ndarray, centre: np.ndarray, patterns: dict) -> list[np.ndarray]:
    pieces, count = [], corners.shape[1]
    bits = 1 << np.arange(count)
    code = (middles >= 0) @ bits
    for pattern, children in patterns.items():
        for turned, shift in {int(np.roll(pattern, shift) @ bits): shift for shift in range(count)}.items():
            chosen = code == turned
            nodes = [np.roll(part[chosen], -shift, axis=1) for part in (corners, middles)]
            pieces.append(np.c_[*nodes, centre[chosen]][:, children].reshape(-1, 4))
    return pieces


def on_finer_mesh(model: Model) -> Model:
    """With every cell half the size."""
    mesh = model.mesh
    return model.updated({"mesh.size": mesh.size / 2, "mesh.column_size": mesh.column_size and mesh.column_size / 2})
