"""Turns caps and aprons into zones: close ones shared, with no slivers and no pile on an edge."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from raftfem.design.layout.patterns import stepped
from raftfem.design.layout.sites import SLIVER
from raftfem.design.layout.towers import box_around
from raftfem.foundation.slabs import LEVEL, Slabs
from raftfem.geometry.labels import linked, most_by
from raftfem.geometry.points import as_complex, as_xy
from raftfem.geometry.shapes import (
    centres,
    closed,
    common,
    directions,
    near_pairs,
    offset,
    shapes_of,
    spots,
    straightened,
    wider_than,
    without,
)

_ALIKE = 0.21
"""Thickenings that touch and differ by less than this, in m, take the greater thickness."""
_JOG, _ASKEW, _SPIKE = 0.45, 0.002, 0.04
"""In m: a step in an outline that is not worth forming, what rounding leaves, and a part that is too narrow to cast."""
_NECK = 0.9
"""The least width of a thickening, in m."""
_FILL = 12.0
"""The area that is added to make a rectangle, in m²."""
_ORIGIN = np.zeros(1, complex)


@dataclass(frozen=True, eq=False)
class Thickening:
    shape: shapely.Geometry
    thickness: float
    sites: tuple[int, ...]
    is_apron: bool = False
    is_level: bool = False
    """Whether it takes one thickness with others of its sort that it touches, whatever theirs is."""
    most: float = np.inf
    """The thickness that its range allows."""


def merged(
    wanted: Sequence[Thickening],
    raft: shapely.Geometry,
    piles: np.ndarray,
    clearance: np.ndarray,
    marks: np.ndarray = _ORIGIN,
) -> list[Thickening]:
    """The thinnest first, each holding the thicker ones that it touches.

    `clearance` is by pile, from any edge. `marks` are the points from which sides are set out.
    """
    if not wanted:
        return []
    shapes, thickness = shapes_of([one.shape for one in wanted]), np.array([one.thickness for one in wanted])
    first, second = near_pairs(shapes, SLIVER)
    is_level = np.array([one.is_level for one in wanted])
    alike = (np.abs(thickness[first] - thickness[second]) < _ALIKE) | (is_level[first] & is_level[second])
    label = linked(len(shapes), first[alike], second[alike])
    thickness = np.minimum(
        most_by(label, thickness, label.max() + 1)[label], [max(one.most, one.thickness) for one in wanted]
    )
    outside, found = raft.envelope.buffer(2 * SLIVER, join_style="mitre").difference(raft), list[Thickening]()
    for level in np.unique(thickness)[::-1].tolist():
        own = np.flatnonzero(thickness == level)
        whole = shapely.union_all(np.r_[shapes[own], shapes_of([one.shape for one in found])])
        for part in shapely.get_parts(closed(shapes_of([whole]), SLIVER)[0]):
            if len(inside := own[shapely.intersects(part, shapely.point_on_surface(shapes[own]))]):
                shape = _squared(_without_necks(part), is_level=is_level[inside].any())
                shape = _off_piles(shape, piles, clearance, raft, marks)
                near = outside.intersection(shape.buffer(2 * SLIVER, join_style="mitre"))
                filled = shapely.get_parts(common(closed(shapes_of([shape.union(near)]), SLIVER), raft))
                shape = shapely.union_all(filled[shapely.area(shapely.intersection(filled, shape)) > 1e-3])
                sites = tuple(sorted({site for i in inside for site in wanted[i].sites}))
                found.append(Thickening(shape, level, sites, all(wanted[i].is_apron for i in inside)))
    return [one for one in found[::-1] if not one.shape.is_empty]


def _without_necks(shape: shapely.Geometry) -> shapely.Geometry:
    """Thickenings that meet only at a corner are joined by a width that can hold bars."""
    cores = shapely.get_parts(offset(shapes_of([shape]), -_NECK / 2))
    if len(cores) < 2:
        return shape
    one, other = near_pairs(cores, 3 * _NECK)
    turn = complex(directions(shapes_of([shape]))[0])
    joints = [box_around(line.buffer(0.6 * _NECK), turn) for line in shapely.shortest_line(cores[one], cores[other])]
    return closed(shapes_of([shapely.union_all([shape, *joints])]), SLIVER)[0]


def _squared(shape: shapely.Geometry, *, is_level: bool = False) -> shapely.Geometry:
    box = box_around(shape, complex(directions(shapes_of([shape]))[0]))
    return box if box.area - shape.area < (0.7 * shape.area if is_level else min(0.25 * shape.area, _FILL)) else shape


def _set_out(shape: shapely.Geometry, turn: complex, mark: complex) -> shapely.Geometry:
    """With each side moved out to whole 50 mm from a mark, and on to the next side where it would leave a jog."""
    if shape.geom_type != "Polygon":
        return shape
    z = (as_complex(shapely.get_coordinates(shapely.orient_polygons(shape).exterior)[:-1]) - mark) / turn
    side = np.roll(z, -1) - z
    normal = np.round(-1j * side / np.abs(side))
    if (np.minimum(abs(side.real), abs(side.imag)) > _ASKEW).any() or (normal == np.roll(normal, 1)).any():
        return shape
    out = stepped((z / normal).real - _ASKEW)
    for _ in range(3):
        before, after = np.roll(out, 1), np.roll(out, -1)
        is_jog = (np.roll(normal, 1) == np.roll(normal, -1)) & (np.abs(before - after) < _JOG)
        further = np.where(is_jog, np.maximum(before, after), -np.inf)
        out = np.maximum.reduce([out, np.roll(further, 1), np.roll(further, -1)])
    corners = as_xy(mark + turn * (out * normal + np.roll(out * normal, 1)))
    found = straightened(shapes_of([shapely.Polygon(corners, shape.interiors)]))[0]
    return found if found.is_valid else shape


def _off_piles(
    shape: shapely.Geometry, piles: np.ndarray, clearance: np.ndarray, raft: shapely.Geometry, marks: np.ndarray
) -> shapely.Geometry:
    """Set out, and grown round any pile that stands on its edge."""
    turn, middle = complex(directions(shapes_of([shape]))[0]), centres(shapes_of([shape]))[0]
    mark = complex(marks[np.abs(marks - middle).round(6).argmin()])
    shape = _set_out(shape, turn, mark)
    for _ in range(4):
        edge = shape.boundary.intersection(raft.buffer(-0.01))
        inside = shapely.contains_xy(shape, piles.real, piles.imag)
        near = shapely.distance(edge, spots(piles)) < np.where(inside, clearance, clearance / 2) - 1e-3
        if not near.any():
            break
        corners = piles[near, None] + turn * clearance[near, None] * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
        boxes = shapely.polygons(np.stack([corners.real, corners.imag], axis=-1))
        shape = _set_out(_squared(closed(shapes_of([shapely.union_all([shape, *boxes])]), 3 * SLIVER)[0]), turn, mark)
    return shape


def pieces(one: Thickening, slabs: Slabs, locked: shapely.Geometry) -> Iterator[tuple[shapely.Geometry, float]]:
    """Plain polygons, each with the level of the floor over it. Slab that is as thick already is left out."""
    tops = slabs.top.round(6)
    thinner = (slabs.thickness < one.thickness - LEVEL) & shapely.intersects(slabs.shape, one.shape)
    for top in np.unique(tops[thinner]).tolist():
        shape = without(common(shapes_of([shapely.union_all(slabs.shape[thinner & (tops == top)])]), one.shape), locked)
        parts = shapely.get_parts(offset(offset(shape, -_SPIKE / 2), _SPIKE / 2))
        for part in parts[wider_than(parts, _SPIKE / 2)]:
            yield from ((plain, top) for plain in _without_holes(part.simplify(1e-3)))


def _without_holes(shape: shapely.Polygon) -> Iterator[shapely.Polygon]:
    """A zone has no holes, so a ring is cut across."""
    if not shape.interiors:
        yield shape
        return
    (left, low, right, high), x = shape.bounds, round(shapely.Polygon(shape.interiors[0]).point_on_surface().x, 2)
    for half in (shapely.box(left - 1, low - 1, x, high + 1), shapely.box(x, low - 1, right + 1, high + 1)):
        for part in shapely.get_parts(shape.intersection(half)):
            if part.geom_type == "Polygon" and part.area > 1e-4:
                holes = [ring for ring in part.interiors if shapely.Polygon(ring).area > 0.05]
                yield from _without_holes(shapely.Polygon(part.exterior, holes))
