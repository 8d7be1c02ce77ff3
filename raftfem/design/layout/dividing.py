"""The parts of a foundation that are sized one by one: each column, each bay of a wall, and each tower."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from raftfem.analysis.combinations import load_kinds
from raftfem.design.layout.towers import Tower, box_around, find_towers, shared_raft
from raftfem.foundation import Foundation
from raftfem.geometry.labels import greatest_by, items_in_rows, items_of
from raftfem.geometry.points import as_xy
from raftfem.geometry.shapes import (
    centres,
    common,
    extent,
    inner_points,
    joined,
    shapes_of,
    spots,
)
from raftfem.model import Model
from raftfem.model.loading import GRAVITY_LOADS

_SCATTERED = 4.5
_SHORT_WALL = 2.6
"""A wall no longer than this, in m, stands on a group of piles and not on a row."""


@dataclass(frozen=True, eq=False)
class Site:
    """Points are complex numbers, less the foundation's origin."""

    name: str
    form: Literal["pad", "strip", "tower"]
    members: list[int]
    body: shapely.Geometry
    """What stands there, in plan."""
    bay: shapely.Geometry
    centre: complex
    """Of its load."""
    turn: complex
    runs: tuple[tuple[complex, complex], ...] = ()
    """The ends of its lengths of wall."""
    column: int | None = None
    """Where it is a single column."""
    seats: tuple[complex, ...] = ()
    """Points of its members, where they are too scattered for one pattern of piles."""
    zone: int | None = None
    """Where it is a tower on a zone of the model's."""
    is_shared: bool = False
    """Whether it is no tower, but a cap that is sized as one."""


def divide(foundation: Foundation, shared: Sequence[Sequence[int]]) -> tuple[list[Site], np.ndarray]:
    """The sites, and the site of each bay."""
    bays, limbs, model = foundation.bays, foundation.bearers.limbs, foundation.model
    shares, in_area = bays.shares.tocoo(), bays.area_shares.tocoo()
    bay = shares.row[greatest_by(shares.col, shares.data, len(bays.at))]
    pieces = limbs.shapes_of(bays.stations)
    bodies = shapely.simplify(
        shapely.buffer(
            joined(shapely.buffer(pieces, 0.002, join_style="mitre"), bay, len(bays)), -0.002, join_style="mitre"
        ),
        0.002,
    )
    bodies = np.where(shapely.is_empty(bodies), shapely.buffer(spots(bays.centre), 0.1, cap_style="square"), bodies)
    areas = joined(bays.areas, in_area.row[greatest_by(in_area.col, in_area.data, len(bays.areas))], len(bays))
    lengths = [1.0] * len(model.columns) + [wall.length for wall in model.walls]
    lasting = _weights(model)
    weights = [sum(member.loads.get(name, 0.0) for name in lasting) for member in model.columns + model.walls]
    on_stations = bays.member_shares @ np.multiply(weights, lengths).clip(1e-3)
    members, stations = items_in_rows(bays.of_members), items_of(bay, len(bays))
    label, sites = np.full(len(bays), -1), list[Site]()

    def middle(own: np.ndarray) -> complex:
        return complex(np.average(bays.at[own], weights=on_stations[own]))

    towers = find_towers(foundation, bodies, areas, bays.shares @ on_stations)
    for group in shared:
        own = np.flatnonzero([np.isin(standing, group).any() for standing in members])
        towers.append(shared_raft(foundation, bays.names[own[0]], bodies[own], is_whole=len(own) == len(bays)))
    for tower in towers:
        own = np.flatnonzero(shapely.dwithin(tower.shape, spots(bays.centre), 0.8 * (tower.zone is None)) & (label < 0))
        if len(own):
            label[own] = len(sites)
            standing = np.unique(np.concatenate([members[i] for i in own])).tolist()
            sites.append(_tower(tower, standing, shapely.union_all(areas[own]), middle(np.isin(bay, own))))
    for i in np.flatnonzero(label < 0).tolist():
        label[i], own = len(sites), stations[i]
        limb, runs = bays.stations.limb[own], []
        for one in np.unique(limb[limbs.is_wall[limb]]).tolist():
            along, boxes = own[limb == one], limbs.boxes
            ends = bays.stations.begin[along].min(), bays.stations.end[along].max()
            start, end = (boxes.centre[one] + boxes.turn[one] * np.array(ends)).tolist()
            runs.append((start, end))
        runs.sort(key=lambda run: -round(abs(run[1] - run[0]), 3))
        is_strip = sum(abs(b - a) for a, b in runs) > _SHORT_WALL and abs(runs[0][1] - runs[0][0]) > 0.7 * _SHORT_WALL
        centre = middle(own) if len(own) else complex(bays.centre[i])
        turn = complex(limbs.boxes.turn[limb[limbs.length[limb].argmax()]]) if len(own) else 1 + 0j
        column = int(members[i][0]) if len(members[i]) == 1 and members[i][0] < len(model.columns) else None
        if column is not None:
            centre, turn = foundation.member_centres[column], np.exp(1j * np.radians(model.columns[column].angle))
        body = bodies[i] if is_strip else box_around(bodies[i], turn)
        if column is None and not is_strip:
            centre = complex(centres(shapes_of([body]))[0])
        seats = tuple(bays.at[own].tolist()) if extent(shapes_of([body]))[0] > _SCATTERED and not is_strip else ()
        form: Literal["strip", "pad"] = "strip" if is_strip else "pad"
        area = areas[i] if not areas[i].is_empty else shapely.points(as_xy(np.array([centre])))[0].buffer(0.5)
        sites.append(
            Site(bays.names[i], form, members[i].tolist(), body, area, centre, turn, tuple(runs), column, seats)
        )  # type: ignore[arg-type]
    return sites, label


def footing(foundation: Foundation, site: Site) -> complex:
    """A tower's centre may lie in its lift pit, or outside an L."""
    if site.form != "tower":
        return site.centre
    parts = common(foundation.slabs.shape, site.body)
    return complex(inner_points(parts[[shapely.area(parts).argmax()]])[0])


def _tower(tower: Tower, members: list[int], bay: shapely.Geometry, centre: complex) -> Site:
    return Site(
        tower.name, "tower", members, tower.shape, bay, centre, tower.turn, zone=tower.zone, is_shared=tower.is_shared
    )


def _weights(model: Model) -> list[str]:
    return [name for name, kind in load_kinds(model).items() if kind in GRAVITY_LOADS]
