"""How much of a base leaves the soil in an earthquake (GB 50011 4.2.4)."""

from __future__ import annotations

import numpy as np

from raftfem.analysis.solution import Solution, SolvedCase
from raftfem.codes.gb50011 import lift_off_limit
from raftfem.foundation.building_plans import footprints
from raftfem.geometry.shapes import inner_points, shapes_of, widths
from raftfem.mesh.footprints import locator
from raftfem.mesh.regions import cells_in
from raftfem.records import Check, Field, Findings, NotChecked, Things
from raftfem.text import Text, some

_PART = Text("base that leaves the soil", "基底零应力区")
_NO_AREA = 1e-6


def check(solution: Solution) -> Findings:
    """For each building, and each raft that carries none. Where a pile can pull, its own uplift is checked instead."""
    model, foundation, mesh, found = solution.model, solution.foundation, solution.mesh, Findings()
    cases, settings = solution.solved("seismic_standard", "elastic"), model.combinations.seismic
    soil = solution.cells.k > 0
    loose = soil.copy()
    if foundation.pile_pulls.any():
        loose &= cells_in(mesh, foundation.pile_areas.held_down) < 0
    if not cases or not loose.any():
        return found

    towers = footprints(foundation)
    bare = sorted(set(range(len(foundation.rafts))).difference(*(tower.rafts for tower in towers)))
    bases = shapes_of([*(tower.shape for tower in towers), *foundation.rafts[bare]])
    names = [tower.name for tower in towers] + [foundation.raft_names[i] for i in bare]
    rafts = [tower.rafts for tower in towers] + [[i] for i in bare]
    heights, width = [tower.height for tower in towers] + [0.0] * len(bare), widths(bases)
    share, places = locator(mesh).within(bases)[0], inner_points(bases)
    lifted = np.column_stack([_lifted(solution, result) * loose for result in cases])
    A, A0 = share @ (1.0 * soil), (share @ lifted).round(6)

    for i in np.flatnonzero(share @ (1.0 * loose) > _NO_AREA).tolist():
        limit = 100 * lift_off_limit(heights[i], width[i], share=settings.lift_off, slender=settings.slender)
        ratio = f"H/B = {heights[i]:g}/{width[i]:.2f} = {heights[i] / width[i]:.2f}; " if heights[i] else ""
        for result, area in zip(cases, A0[i].tolist(), strict=True):
            part = 100 * area / float(A[i])
            formula = f"{ratio}A0/A = {area:.2f}/{A[i]:.2f} = {part:.1f} % ≤ {limit:g} %"
            figures = part, limit, "%", "GB 50011-2010 4.2.4", formula, foundation.place(places[i]), _PART
            found.checks.append(Check("seismic", result.name, names[i], *figures, Things("rafts", rafts[i])))
    if not model.buildings and A0.any():
        reason = Text(
            f"the base leaves the soil, which a building over {settings.slender:g} widths tall must not; "
            "give the `polygon` and `height` of each in [[buildings]]",
            f"基底出现零应力区，而高宽比大于 {settings.slender:g} 的建筑不应出现；请在 [[buildings]] 中给出范围与高度",
        )
        found.not_checked.append(NotChecked("seismic", reason))
    if astray := some([one.id for one in model.buildings if one.id not in names[: len(towers)]]):
        reason = Text(
            f"the buildings {astray} stand on no raft; correct their `polygon`", f"建筑 {astray} 不在筏板范围内"
        )
        found.not_checked.append(NotChecked("seismic", reason))
    title = Text("Part that leaves the soil in an earthquake", "地震作用下的基底零应力区")
    found.fields.append(Field("seismic_lift_off", title, "", lifted.max(axis=1)))
    return found


def _lifted(solution: Solution, result: SolvedCase) -> np.ndarray:
    """By cell, the part that has risen; exact where the edge of contact runs along a side of the cell."""
    w = result.pressed(solution.mesh)
    return np.maximum(-w, 0.0).sum(axis=1) / np.maximum(np.abs(w).sum(axis=1), 1e-12)
