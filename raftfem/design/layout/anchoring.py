"""Anchors on one square grid over every bay that has them, or gathered at each column and wall."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import shapely
from scipy.spatial import KDTree

from raftfem.design.layout import patterns
from raftfem.design.layout.offer import Kind
from raftfem.design.layout.placing import Placer
from raftfem.design.layout.sites import Sites
from raftfem.design.layout.towers import turned
from raftfem.geometry.points import as_xy
from raftfem.geometry.shapes import directions, nearest, shapes_of, spots

_WIDEST, _SHIFT = 6.0, 0.15
"""The widest spacing, and the step in which the grid moves off centre, in m."""
_WORTH = 0.1
"""It stays centred unless moving gains this part."""


def anchor_grid(
    sites: Sites, placer: Placer, kind: Kind, counts: Mapping[int, int], towers: shapely.Geometry
) -> dict[int, np.ndarray]:
    """By site, from the coarsest grid that gives each its count, or as many as the finest would.

    An inverted floor hangs on its anchors, so one beside a gap in the grid would take the water on that gap. There the
    scheme of anchors runs on over the whole garage, up to the `towers`' rafts, and the nearest site answers for it.
    """
    own, asked = np.array(list(counts)), np.array(list(counts.values()))
    covered = np.isin(np.arange(len(sites)), own)
    if sites.model.design.hold_down == "anchors":
        raft = sites.foundation.raft_of(sites.centres)
        covered |= (sites.on_slab > 0) & np.isin(raft, raft[own]) & [held is None for held in sites.held]
    shape = shapely.union_all(sites.bays[covered]).buffer(1e-3, join_style="mitre").difference(towers)
    shapely.prepare(shape)
    turn = complex(directions(shapes_of([sites.foundation.shape]))[0])
    left, low, right, high = turned(sites.foundation.shape, 1 / turn).bounds
    edge = patterns.edge_distance(kind.type.width) + patterns.STEP

    def grid(pitch: float, shift: complex = 0j) -> np.ndarray:
        x, y = (_along(start + edge, end - edge, pitch) for start, end in ((left, right), (low, high)))
        z = turn * (shift + x + 1j * y[:, None]).ravel()
        z = z[shapely.intersects_xy(shape, z.real, z.imag)]
        return z[placer.is_open(z, kind)]  # type: ignore[no-any-return]

    def shares(z: np.ndarray) -> np.ndarray:
        return np.bincount(nearest(sites.bays[own], z), minlength=len(own))

    enough = np.minimum(asked, shares(grid(kind.gap)))
    if not enough.any():
        return {}
    widest = min(1.2 * np.sqrt(shape.area / enough.sum()), _WIDEST)
    pitches = np.arange(kind.gap, widest, patterns.STEP)[::-1].tolist()
    pitch = next((one for one in pitches if (shares(grid(one)) >= enough).all()), kind.gap)
    # On a small raft the same rows may draw in, until those at the edge have as much slab as the others.
    even = max(round(np.sqrt(shape.area / len(grid(pitch))) / patterns.STEP) * patterns.STEP, kind.gap)
    if even < pitch and len(grid(even)) == len(grid(pitch)) and (shares(grid(even)) >= enough).all():
        pitch = even

    # The slab beyond the last row is a cantilever, so the grid moves to where it comes closest to edges and openings.
    rim = shapely.get_coordinates(sites.foundation.shape.boundary.segmentize(0.5))
    rim = rim[shapely.intersects_xy(shape, *rim.T)]
    steps = _SHIFT * np.array([0, 1, -1, 2, -2])
    grids = [grid(pitch, shift) for shift in (steps + 1j * steps[:, None]).ravel().tolist()]
    overhangs = [np.sum(KDTree(as_xy(z)).query(rim)[0] ** 4) * (1 + _WORTH * bool(i)) for i, z in enumerate(grids)]
    ranked = (grids[i] for i in np.argsort(np.round(overhangs, 6), kind="stable"))
    is_full = (asked > enough).any()  # then no grid gives each site its count, and only the whole matters
    z = next(one for one in ranked if (len(one) >= len(grids[0]) if is_full else (shares(one) >= enough).all()))
    site = own[nearest(sites.bays[own], z)]
    return {i: z[site == i] for i in counts}


def gathered(sites: Sites, placer: Placer, index: int, kind: Kind, count: int, reach: float) -> np.ndarray:
    """The whole rings or rows nearest to a site's members that give `count`, or else all within `reach` of a face."""
    site, found = sites.all[index], []
    limbs = sites.foundation.bearers.limbs.shapes
    members = shapely.union_all(limbs[shapely.intersects(limbs, site.body)]).intersection(site.body.buffer(0.01))
    ground = site.bay
    if site.form == "pad":  # the cap over them must stay clear of its neighbours'
        room = np.minimum(sites.room[index] - patterns.edge_distance(kind.type.width) - 0.01, reach)
        box = shapely.box(*(turned(site.body, 1 / site.turn).bounds + np.r_[-room, room]))
        ground = ground.intersection(turned(box, site.turn))
    half = int((shapely.hausdorff_distance(site.body, spots(np.array([site.centre]))[0]) + reach) / kind.gap) + 2
    line = np.arange(-half, half + 1)
    for shift in (0, 0.5, 0.5j, 0.5 + 0.5j):
        z = site.centre + site.turn * kind.gap * (shift + line + 1j * line[:, None]).ravel()
        z = z[shapely.intersects_xy(ground, z.real, z.imag)]
        away = shapely.distance(members, spots(z)).round(2)
        is_free = (away <= reach) & placer.is_open(z, kind)
        z, away = z[is_free], away[is_free]
        found.append(z[away <= np.sort(away)[count - 1]] if len(z) > count else z)
    return min(found, key=lambda z: (-min(len(z), count), len(z)))


def _along(start: float, end: float, pitch: float) -> np.ndarray:
    """Centred, with a place to spare at each end."""
    return (start + end) / 2 + patterns.centred(max(int((end - start) / pitch + 1e-6), 0) + 3, pitch)
