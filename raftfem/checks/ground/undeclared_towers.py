"""Finds a tower's load where the model declares no building."""

from __future__ import annotations

import numpy as np

from raftfem.checks.ground.local_means import Around
from raftfem.checks.ground.solved_ground import SolvedGround
from raftfem.foundation.building_plans import footprints
from raftfem.geometry.shapes import inner_points
from raftfem.records import Findings, NotChecked, Things
from raftfem.text import Text

_HEAVY = 160.0
"""About nine storeys and their raft, in kPa."""
_LEAST_AREA = 70.0
"""In m². A load is spread over at least this much, so that a footing's pressure does not count as a tower's."""
_BESIDE = 10.0
"""A building accounts for the load this near it, in m."""


def undeclared(ground: SolvedGround, check: str) -> Findings:
    """Lists a check of buildings as not made, for each raft on which one seems to be missing."""
    foundation, bearers, found = ground.foundation, ground.foundation.bearers, Findings()
    loaded = [foundation.local(load.polygon).mean() for load in ground.model.area_loads if load.polygon]
    z = np.r_[bearers.limbs.middles(bearers.lengths), inner_points(foundation.rafts), loaded]
    for footprint in footprints(foundation):
        z = z[~footprint.holds(z, _BESIDE)]
    z = z[~foundation.caps.is_compact[foundation.raft_of(z)]]
    if not len(z):
        return found
    around, raft = Around(ground, z), foundation.raft_of(z)
    loads = [
        around.pressures(result.pressure + result.water_pressure) + around.forces(result.pile_forces)
        for result in ground.solution.solved("quasi_permanent", "elastic")
    ]
    pressure = np.max(loads, axis=0) / np.maximum(around.pressures(1.0), _LEAST_AREA)
    for index in np.unique(raft[pressure > _HEAVY]).tolist():
        most = np.where(raft == index, pressure, 0).argmax()
        (x, y), p = foundation.place(z[most]), pressure[most]
        reason = Text(
            f"the load around ({x:.0f}, {y:.0f}) is that of a tall building, {p:.0f} kPa; "
            "give its outline and height in [[buildings]]",
            f"({x:.0f}, {y:.0f}) 附近荷载达 {p:.0f} kPa，相当于高层建筑；请在 [[buildings]] 中给出其轮廓与高度",
        )
        found.not_checked.append(NotChecked(check, reason, Things("rafts", [index])))
    return found
