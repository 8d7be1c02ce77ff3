"""GB 50007 8.4.2: how far the lasting load of each building lies from the centre of what carries it."""

from __future__ import annotations

import numpy as np
import shapely

from raftfem.analysis.solution import SolvedCase
from raftfem.checks.ground.solved_ground import SolvedGround
from raftfem.checks.ground.undeclared_towers import undeclared
from raftfem.foundation.building_plans import Footprint, footprints
from raftfem.geometry.points import as_xy, cross
from raftfem.geometry.shapes import centres, directions, edges, offset, shapes_of, spots
from raftfem.mesh.footprints import locator
from raftfem.records import Check, Findings, NotApplicable, Things
from raftfem.text import Text

_ON_THE_EDGE = 0.21
"""A column or wall this near the base, in m, stands on it."""
_NO_BUILDING = Text(
    "none of [[buildings]] has this raft as its base, and it carries no tall building's load",
    "该筏板不是 [[buildings]] 中任一建筑的整体基础，且无高层建筑荷载",
)
_FROM_BASE, _FROM_PILES = Text("from the base's centre", "相对基底形心"), Text("from the piles' centre", "相对群桩形心")


def check(ground: SolvedGround) -> Findings:
    found, foundation = undeclared(ground, "eccentricity"), ground.foundation
    found.not_applicable.append(NotApplicable("eccentricity", _NO_BUILDING))
    for footprint in footprints(foundation):
        if len(footprint.rafts) == 1 or not foundation.caps.is_compact[footprint.rafts].all():
            cases = ground.solution.solved("quasi_permanent", "elastic")
            records = [record for result in cases for record in _records(ground, footprint, result)]
            found.checks += sorted(records, key=lambda record: -record.ratio)[:1]
    if found.checks:
        share = ground.model.settlement.eccentricity
        found.assumptions.append(
            Text(
                f"a building's eccentricity is limited to {share:g}·W/A (recalled: `settlement.eccentricity`)",
                f"建筑物荷载偏心距限值取 {share:g}·W/A（未核对原文：`settlement.eccentricity`）",
            )
        )
    return found


def _records(ground: SolvedGround, footprint: Footprint, result: SolvedCase) -> list[Check]:
    """Along each of the base's two directions."""
    foundation, base, share = ground.foundation, shapes_of([footprint.base]), ground.model.settlement.eccentricity
    force, moment = _load_on(ground, base, result)
    if force <= 0:
        return []
    middle, (_, _, start, end), found = centres(base)[0], edges(base), []
    centre, part = middle, _FROM_BASE
    piles = shapely.intersects(base[0], spots(foundation.pile_centres)) & ~foundation.is_anchor
    if result.pile_forces[piles].sum() > force / 2:
        Ra = ground.capacities.Ra[piles]
        centre, part = np.average(foundation.pile_centres[piles], weights=Ra if (Ra > 0).all() else None), _FROM_PILES
    for turn in directions(base)[0] * np.array([1, 1j]):
        e, a, b = float(((moment / force - centre) / turn).real), (start - middle) / turn, (end - middle) / turn
        inertia = float(cross(a, b) @ (a.real**2 + a.real * b.real + b.real**2)) / 12
        W, A = inertia / float(a.real.max() if e > 0 else -a.real.min()), footprint.base.area
        limit = share * W / A
        formula = f"e = {abs(e):.3f} ≤ {share:g}·W/A = {share:g} × {W:.1f}/{A:.1f} = {limit:.3f}"
        figures = round(abs(e), 9), limit, "m", "GB 50007-2011 8.4.2", formula, foundation.place(moment / force)
        found.append(
            Check("eccentricity", result.name, footprint.name, *figures, part, Things("rafts", footprint.rafts))
        )
    return found


def _load_on(ground: SolvedGround, base: np.ndarray, result: SolvedCase) -> tuple[float, complex]:
    """The load on one shape as it is given, before any frame moves it, and its moment about the origin as N·z."""
    model, foundation, frame = ground.model, ground.foundation, result.frame
    area, first_moment = locator(ground.solution.mesh).within(base)
    force, moment = (area @ result.area_load)[0], (first_moment @ result.area_load)[0]
    wider, z = offset(base, _ON_THE_EDGE)[0], foundation.member_centres[: len(model.columns)]
    on = shapely.intersects(wider, spots(z))
    N = (result.column_forces - (frame.column_shift if frame else 0))[on]
    M = (result.column_moments - (frame.column_moment_shift if frame else 0))[on] @ [1, 1j]
    force, moment = force + N.sum(), moment + N @ z[on] + M.sum()
    if model.walls:
        ends = np.array([foundation.local([wall.start, wall.end]) for wall in model.walls])
        lines = shapely.linestrings(as_xy(ends))
        parts = shapely.intersection(lines, wider)
        share = shapely.length(parts) / shapely.length(lines)
        N = share * (result.wall_forces - (frame.wall_shift if frame else 0))
        M = [sum(f * wall.moments.get(name, 0.0) for name, f in result.case.factors.items()) for wall in model.walls]
        force, moment = force + N.sum(), moment + N @ centres(parts) + (share * M) @ np.sign(np.diff(ends)[:, 0])
    return float(force), complex(moment)
