"""Where each building stands on the rafts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from raftfem.foundation import Foundation
from raftfem.geometry.shapes import NO_AREA, common, spots
from raftfem.model import plan

TALL = 24.0
"""A building higher than this, in m, is a tall one."""
_ON_THE_LINE = 0.52
"""A column or wall this near a building's outline, in m, is part of it."""
_OWN_BASE = 2.0
"""A raft or thickening up to this many times a building's plan is that building's own base."""
_UNDER = 0.9


@dataclass(frozen=True, eq=False)
class Footprint:
    name: str
    height: float
    outline: shapely.Geometry
    shape: shapely.Geometry
    """The part of `outline` that has raft under it."""
    rafts: list[int]
    base: shapely.Geometry
    """Its own raft, or else its own thickening, or else `shape`."""

    def holds(self, z: np.ndarray, within: float = _ON_THE_LINE) -> np.ndarray:
        return shapely.dwithin(self.outline, spots(z), within)


def footprints(foundation: Foundation) -> list[Footprint]:
    """Of the buildings that stand on a raft."""
    buildings, found = foundation.model.buildings, []
    outlines = [plan.polygon(building.polygon, foundation.origin) for building in buildings]
    for building, outline in zip(buildings, outlines, strict=True):
        parts, caps = common(outline, foundation.rafts), foundation.caps
        if not (rafts := np.flatnonzero(shapely.area(parts) > NO_AREA).tolist()):
            continue
        shape = common(outline, foundation.shape)[0]
        others = shapely.union_all([other for other in outlines if other is not outline])
        bases = [
            cap
            for cap in caps.shape[(caps.area <= _OWN_BASE * shape.area) & (caps.area >= _UNDER * shape.area)]
            if common(cap, shape)[0].area >= _UNDER * shape.area and common(cap, others)[0].area <= NO_AREA
        ]
        found.append(Footprint(building.id, building.height, outline, shape, rafts, (*bases, shape)[0]))
    return found
