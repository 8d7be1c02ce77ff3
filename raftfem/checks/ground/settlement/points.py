"""Where settlement is reported, which of those points are adjacent, and the points of its map."""

from __future__ import annotations

import numpy as np
import shapely

from raftfem.checks.ground.solved_ground import SolvedGround
from raftfem.foundation import Foundation
from raftfem.foundation.bearers import BAY, DOOR, Bearers
from raftfem.foundation.building_plans import footprints
from raftfem.foundation.caps import COMPACT
from raftfem.foundation.limbs import TOUCHING
from raftfem.geometry.interpolation import weights_between
from raftfem.geometry.labels import items_of, least_by
from raftfem.geometry.points import as_complex, as_xy
from raftfem.geometry.shapes import common, directions, extent, hulls, inner_points, near_pairs, shapes_of, spots
from raftfem.model import plan
from raftfem.model.neighbours import neighbour_pairs

_AS_NEAR = 1.07
_MAP_POINTS = 700
_MAP_STEP = 2.5
"""The least, in m."""


def named_points(foundation: Foundation, more: dict[str, shapely.Geometry]) -> tuple[list[str], np.ndarray]:
    """Each column and each bay's length of wall; the probes; and the centres of the rafts, their wide thickenings,
    the buildings, the area loads and `more`."""
    model, bearers, caps = foundation.model, foundation.bearers, foundation.caps
    areas = {caps.names[i]: caps.shape[i] for i in np.flatnonzero(caps.is_raft | ~caps.is_compact)[::-1]}
    areas = dict(reversed(areas.items())) | {one.name: one.shape for one in footprints(foundation)}
    areas |= {
        f"area_loads[{i}]": common(plan.polygon(load.polygon, foundation.origin), foundation.shape)[0]
        for i, load in enumerate(model.area_loads)
        if load.polygon
    }
    taken = {*bearers.length_names, *areas}
    areas |= {name: shape for name, shape in more.items() if name not in taken}
    areas = {name: shape for name, shape in areas.items() if shape.area}
    probes, centres = foundation.local(list(model.probes.values())), inner_points(shapes_of(list(areas.values())))
    return [*bearers.length_names, *model.probes, *areas], np.r_[
        bearers.limbs.middles(bearers.lengths), probes, centres
    ]


def map_points(foundation: Foundation) -> np.ndarray:
    """A grid over each raft, and points round its edge."""
    step, found = max(np.sqrt(foundation.shape.area / _MAP_POINTS), _MAP_STEP), []
    for raft, turn in zip(foundation.rafts, directions(foundation.rafts), strict=True):
        edge = as_complex(shapely.get_coordinates(shapely.segmentize(shapely.simplify(raft, step / 10), step)))
        x, y = (np.arange(part.min() + step / 2, part.max(), step) for part in as_xy(edge / turn).T)
        grid = (x[:, None] + 1j * y).ravel() * turn
        found += [edge, grid[shapely.contains_xy(raft, grid.real, grid.imag)]]
    return np.concatenate(found)


def on_cells(ground: SolvedGround, z: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Linear between the points of each raft."""
    cells, count = as_complex(ground.solution.mesh.centroid), len(ground.foundation.rafts)
    found, distinct = np.full(len(cells), np.nan), np.unique(z.round(1), return_index=True)[1]
    on_raft = items_of(ground.foundation.raft_of(z[distinct]), count)
    for own, points in zip(items_of(ground.cell_raft, count), on_raft, strict=True):
        if len(own) and len(points):
            found[own] = weights_between(z[distinct[points]], cells[own])[0] @ values[distinct[points]]
    return found


def _as_one(bearers: Bearers, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Whether two limbs are the same, touch, or belong to one small cluster such as a core."""
    limbs, cluster = bearers.limbs, bearers.cluster[bearers.label]
    small = (extent(hulls(limbs.shapes, cluster)) <= COMPACT)[cluster]
    touching = near_pairs(limbs.shapes, TOUCHING).T @ [len(limbs), 1]
    return (
        (first == second)
        | np.isin(first * len(limbs) + second, touching)
        | ((cluster[first] == cluster[second]) & small[first])
    )


def _facing(bearers: Bearers, limb: np.ndarray, z: np.ndarray) -> np.ndarray:
    """(pairs, 2) each length of wall with the nearest other wall in front of it, and behind it."""
    own, other = near_pairs(spots(z), 2 * BAY)
    step = (z[other] - z[own]) / bearers.limbs.boxes.turn[limb[own]]
    ahead = np.flatnonzero((np.abs(step.imag) > 1.01 * np.abs(step.real)) & ~_as_one(bearers, limb[own], limb[other]))
    side, distance = 2 * own[ahead] + (step[ahead].imag > 0), np.abs(step[ahead])
    nearest = ahead[distance <= _AS_NEAR * least_by(side, distance, 2 * len(z))[side]]
    return np.c_[own[nearest], other[nearest]]


def adjacent_pairs(foundation: Foundation, points: np.ndarray) -> np.ndarray:
    """(pairs, 2) adjacent columns, adjacent walls, and each column or wall with the nearest of the other kind."""
    bearers, under = foundation.bearers, foundation.bearers.lengths
    z = points[: len(under)]
    is_wall, raft, found = bearers.limbs.is_wall[under.limb], bearers.raft[under.limb], [np.zeros((0, 2), int)]
    for index in np.unique(raft):
        columns, walls = (np.flatnonzero((raft == index) & (is_wall == kind)) for kind in (False, True))
        walls = walls[np.unique(z[walls].round(2), return_index=True)[1]]
        found += [own[neighbour_pairs(as_xy(z[own]))] for own in (columns, walls)]
        found.append(walls[_facing(bearers, under.limb[walls], z[walls])])
        if len(columns) and len(walls):
            distance = np.abs(z[columns, None] - z[walls])
            free = ~_as_one(bearers, under.limb[columns, None], under.limb[walls])
            distance = np.where(free & (distance > DOOR), distance, np.inf)
            nearest = np.maximum(distance.min(axis=0), distance.min(axis=1, keepdims=True))
            column, wall = np.nonzero(np.isfinite(distance) & (distance <= _AS_NEAR * nearest) & (distance <= 2 * BAY))
            found.append(np.c_[columns[column], walls[wall]])
    pairs = np.unique(np.sort(np.concatenate(found), axis=1), axis=0)
    # Walls that act as one, and points too close for the ground's slope between them to mean anything, are no pair.
    as_one = is_wall[pairs].all(axis=1) & _as_one(bearers, *under.limb[pairs].T)
    return pairs[~as_one & (np.abs(np.diff(z[pairs]))[:, 0] > DOOR)]
