"""Where columns and walls are so heavy and so close that they need one raft between them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import affinity

from raftfem.design.levels import RAFT
from raftfem.foundation import Foundation
from raftfem.geometry.labels import items_of
from raftfem.geometry.shapes import closed, clusters, directions, shapes_of, spots
from raftfem.model import plan

_HEAVY = 100.0
"""The load of a bay's members over its area, in kPa."""
_VERY_HEAVY, _SMALL_BAY, _LEAST_AREA = 300.0, 40.0, 50.0
_AT_THE_EDGE, _BESIDE_WALLS = 1.5, 2.0
_MOST_OF, _RIM = 0.85, 3.0
"""A tower's ledge and its slope leave no slab worth thinning within this of its members, in m."""
_SQUARE, _SLOT = 0.85, 5.0
"""A building that fills less of its box is no rectangle; its raft still fills slots up to this wide, in m."""
_SPAN = 10.0
"""A tower's raft bridges gaps up to this between its members, in m."""
_MIDDLE = 0.25
"""A tower's middle lies this part of its width from its edge."""


@dataclass(frozen=True, eq=False)
class Tower:
    name: str
    shape: shapely.Geometry
    """Around its members, or else that of its zone."""
    turn: complex
    zone: int | None
    """The model's own zone that is its raft, or `RAFT` where it takes the whole slab."""
    is_shared: bool = False


def middle_of(shape: shapely.Geometry) -> shapely.Geometry:
    width = 2 * shapely.maximum_inscribed_circle(shape, 0.05).length
    return shape.buffer(-_MIDDLE * width, join_style="mitre")


def box_around(shape: shapely.Geometry, turn: complex) -> shapely.Geometry:
    """The least rectangle in a direction."""
    return turned(turned(shape, 1 / turn).envelope, turn)


def turned(shape: shapely.Geometry, turn: complex) -> shapely.Geometry:
    return affinity.affine_transform(shape, [turn.real, -turn.imag, turn.imag, turn.real, 0, 0])


def find_towers(foundation: Foundation, bodies: np.ndarray, areas: np.ndarray, loads: np.ndarray) -> list[Tower]:
    """From each bay's members in plan, its area in plan, and the load of those members."""
    model, bays, area = foundation.model, foundation.bays, shapely.area(areas)
    # The bays at a tower's edge reach far into the garage, which says nothing of how heavy its walls are.
    inland = bays.has_wall & (shapely.distance(foundation.shape.boundary, bodies) > _AT_THE_EDGE)
    area[inland] = shapely.area(shapely.intersection(areas[inland], shapely.buffer(bodies[inland], _BESIDE_WALLS)))
    is_heavy, named = loads > _HEAVY * area, np.full(len(area), "", object)
    outlines = {building.id: plan.polygon(building.polygon, foundation.origin) for building in model.buildings}
    for name, outline in outlines.items():
        inside = shapely.dwithin(outline, spots(bays.centre), 0.3)
        is_heavy[inside] |= loads[inside].sum() > 0.7 * _HEAVY * area[inside].sum()
        named[inside] = name
    heavy, found = np.flatnonzero(is_heavy), list[Tower]()
    for part in items_of(clusters(areas[heavy], 0.1, foundation.raft_of(bays.centre[heavy]))) if len(heavy) else ():
        own = heavy[part]
        total, load = area[own].sum(), loads[own].sum()
        is_dense = total < _SMALL_BAY * len(own) or loads[own] @ bays.has_wall[own] > load / 3
        if total < _LEAST_AREA or not (is_dense or load > _VERY_HEAVY * total):
            continue
        members = shapely.union_all(bodies[own])
        turn = complex(directions(shapes_of([members]))[0])
        zone = _own_zone(foundation, bays.centre[own], loads[own], total)
        shape = _plan_of(members, turn, outlines.get(max(named[own])))
        if zone is None and _takes_whole_raft(foundation, shape):
            return [Tower(max(named[own]) or "tower-1", foundation.shape, turn, RAFT)]
        if zone is None:
            found.append(Tower(max(named[own]) or f"tower-{len(found) + 1}", shape, turn, None))
        elif zone not in [tower.zone for tower in found]:
            shape = foundation.zone_shape(model.zones[zone])
            found.append(Tower(model.zones[zone].id, shape, complex(directions(shapes_of([shape]))[0]), zone))
    return found


def shared_raft(foundation: Foundation, name: str, bodies: np.ndarray, *, is_whole: bool) -> Tower:
    """Under members that are too close for caps of their own; with `is_whole`, they are all that there are."""
    members = shapely.union_all(bodies)
    turn = complex(directions(shapes_of([members]))[0])
    if is_whole and _takes_whole_raft(foundation, foundation.shape):
        return Tower(name, foundation.shape, turn, RAFT, True)
    return Tower(name, _plan_of(members, turn), turn, None, True)


def _takes_whole_raft(foundation: Foundation, shape: shapely.Geometry) -> bool:
    """Whether a thickening under it would leave only a thin rim, of a raft that is plain but for pits."""
    model, raft = foundation.model, foundation.shape
    zoned = sum(
        foundation.zone_shape(zone).area for zone in model.zones if (zone.thickness, zone.level) != (None, None)
    )
    if zoned > (1 - _MOST_OF) * raft.area or model.design.zone_thickness or len(foundation.rafts) > 1:
        return False
    return bool(shape.buffer(_RIM, join_style="mitre").intersection(raft).area > _MOST_OF * raft.area)


def _own_zone(foundation: Foundation, z: np.ndarray, loads: np.ndarray, area: float) -> int | None:
    """A thicker zone that carries most of the load, and little else."""
    model = foundation.model
    for index, zone in enumerate(model.zones):
        shape = foundation.zone_shape(zone)
        carries = loads @ shapely.contains_xy(shape, z.real, z.imag) > 0.8 * loads.sum()
        if carries and (zone.thickness or 0.0) > model.raft.thickness and shape.area < 2.5 * area:
            return index
    return None


def _plan_of(members: shapely.Geometry, turn: complex, building: shapely.Geometry | None = None) -> shapely.Geometry:
    """A rectangle, unless that would take in much that an L or a stepped plan leaves out.

    Such a building's raft follows its outline, since a rectangle's centre would lie off the centre of its load.
    """
    if building is not None and building.area < _SQUARE * box_around(building, turn).area:
        shape = closed(shapes_of([building.intersection(box_around(members, turn)).union(members)]), _SLOT)[0]
        if shape.geom_type == "Polygon":
            return shapely.Polygon(shape.exterior)
    boxes = shapely.union_all(shapely.envelope(shapely.get_parts(turned(members, 1 / turn))))
    shape = closed(shapes_of([boxes]), _SPAN)[0]
    if shape.geom_type != "Polygon" or shape.area > 0.75 * boxes.envelope.area:
        return turned(boxes.envelope, turn)
    whole = shapely.Polygon(shape.exterior)
    return turned(whole if whole.area > 0.6 * boxes.convex_hull.area else boxes.envelope, turn)
