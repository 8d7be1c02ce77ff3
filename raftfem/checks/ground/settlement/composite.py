"""JGJ 94 5.6.2: the settlement at the centre of a settlement-reducing foundation, and which rafts are one."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from raftfem.analysis.solution import SolvedCase
from raftfem.checks.ground.capacities import known
from raftfem.checks.ground.profile import SoilColumns, level_of_ratio, middles
from raftfem.checks.ground.settlement import wording
from raftfem.checks.ground.sizing import PiledRaft, load_on, piled_rafts
from raftfem.checks.ground.solved_ground import SolvedGround
from raftfem.codes.gb50007.settlement import centre_stress_areas
from raftfem.codes.jgj94 import composite
from raftfem.foundation.building_plans import TALL, footprints
from raftfem.foundation.close_piles import CloseGroup, pile_lengths
from raftfem.geometry.points import as_complex
from raftfem.geometry.shapes import inner_points, plan_size
from raftfem.records import Check, Findings, NotChecked

_STRESS_RATIO = 0.1
_SPARSE = 4.99
"""The least sa/d, after the commentary to 5.6.1."""
_SOFT = 5.0
"""Soil whose Es is at most this, in MPa, is soft unless the model says otherwise."""


def reducing_rafts(ground: SolvedGround, groups: Sequence[CloseGroup]) -> list[PiledRaft]:
    """5.6.1: a low building on soft soil, which nearly carries it, with sparse friction piles that alone do not."""
    solution, model, found = ground.solution, ground.model, []
    barred = {group.raft for group in groups if group.sa_d < _SPARSE}
    barred |= {raft for one in footprints(ground.foundation) if one.height > TALL for raft in one.rafts}
    cases = solution.solved(("standard", "quasi_permanent"), "elastic")
    for raft in piled_rafts(ground):
        if raft.index in barred or raft.sa_d < _SPARSE or ground.capacities.bears_on_tip[raft.piles].any():
            continue
        load = max((load_on(ground, raft, result) for result in cases), default=0.0)
        fak = float(np.average(ground.fak[raft.cells], weights=solution.mesh.area[raft.cells]))
        if not load > raft.Ra or raft.Ac < composite.cap_area(load, fak):
            continue
        if not any(model.pile_types[model.all_piles[i].type].end_bearing for i in raft.piles):
            found += [raft] * _is_soft(ground, raft)
    return found


def _is_soft(ground: SolvedGround, raft: PiledRaft) -> bool:
    """Judged at most of its piles."""
    if ground.model.soil.soft is not None:
        return ground.model.soil.soft
    soil, head = _under(ground, ground.foundation.pile_centres[raft.piles]), ground.capacities.head[raft.piles]
    soft = (soil.Es <= _SOFT) | [layer.kind == "mud" for layer in soil.profiles.layers]
    return bool(np.c_[soft, np.zeros(len(head))][np.arange(len(head)), soil.profiles.layer_under(head)].mean() >= 0.5)


def _under(ground: SolvedGround, z: np.ndarray) -> SoilColumns:
    return SoilColumns(ground.model, ground.foundation.origin, z)


def check(
    ground: SolvedGround, rafts: Sequence[PiledRaft], cases: Sequence[SolvedCase], levels: np.ndarray
) -> Findings:
    """`levels` are the boundaries of the slices."""
    found, rows = Findings(), []
    for raft in rafts:
        rows += _settle(ground, raft, cases, levels, found)
    if rows:
        found.tables.append(wording.composite_table(rows))
        found.figures["composite_settlement_mm"] = max(record.demand for record in found.checks)
    return found


def _settle(
    ground: SolvedGround, raft: PiledRaft, cases: Sequence[SolvedCase], levels: np.ndarray, found: Findings
) -> list[tuple]:
    model, foundation, mesh = ground.model, ground.foundation, ground.solution.mesh
    area, undersides = mesh.area[raft.cells], ground.solution.cells.level[raft.cells]
    base, centre = np.array([area @ undersides / area.sum()]), inner_points(foundation.rafts[raft.index, None])
    (ssp, eta_p), soil = _of_piles(ground, raft), _under(ground, centre)
    floor, on_rock = soil.floor(base)
    if math.isnan(ssp) or not (on_rock | (floor < base))[0]:
        found.not_checked.append(NotChecked("settlement", wording.composite_lacks(raft.name)))
        return []
    Bc, psi, rows = (
        composite.equivalent_width(raft.Ac, *plan_size(foundation.rafts[raft.index])),
        model.settlement.psi,
        [],
    )
    levels = np.r_[base, levels[levels < base - 1e-3]]
    areas = np.array([centre_stress_areas(raft.Ac / Bc, Bc, (base - levels[1:]).tolist())])
    under_cells = _under(ground, as_complex(mesh.centroid[raft.cells]))
    for result in cases:
        water = model.water_levels.get(result.case.water or "")
        F = load_on(ground, raft, result) - float(area @ under_cells.overburden(undersides[:, None], water)[:, 0])
        p0 = composite.soil_pressure(F, raft.Ra, raft.Ac, eta_p)
        limit = _STRESS_RATIO * soil.overburden(middles(levels), water)
        bottom = np.maximum(level_of_ratio(levels, p0 * areas, limit, base), floor)
        summed = centre_stress_areas(raft.Ac / Bc, Bc, (base - np.maximum(levels[1:], bottom)).tolist())
        ss = p0 * float(soil.sliced(soil.compliance, levels)[0] @ summed)
        depth = known((base - bottom)[0])
        rows.append((raft.name, result.name, F, raft.Ra, eta_p, p0, Bc, depth, raft.sa_d, ss, ssp, psi * (ss + ssp)))
    row = max(rows, key=lambda row: (row[-1], row[2]))
    most, (ss, _, s) = model.settlement.limit, row[-3:]
    formula = f"s = ψ·(ss + ssp) = {psi:g} × ({ss:.1f} + {ssp:.1f}) = {s:.1f} ≤ {most:g}"
    figures = s, most, "mm", "JGJ 94-2008 5.6.2", formula, foundation.place(centre[0])
    found.checks.append(Check("settlement", row[1], raft.name, *figures, wording.COMPOSITE))
    found.assumptions += wording.composite_remarks(raft.name, row[2] <= raft.Ra)
    return [row]


def _of_piles(ground: SolvedGround, raft: PiledRaft) -> tuple[float, float]:
    """The mean ssp, or NaN, and the greatest ηp."""
    model, head = ground.model, ground.capacities.head[raft.piles]
    soil, tip = (
        _under(ground, ground.foundation.pile_centres[raft.piles]),
        head - pile_lengths(ground.foundation)[raft.piles],
    )
    along = soil.profiles.thickness(head, tip)
    if not (tip >= soil.profiles.levels[:, -1] - 1e-6).all() or not along.any(axis=1).all():
        return math.nan, math.nan
    qsu, Es = (
        np.where(along > 0, along * soil.profiles.value(key), 0).sum(axis=1) / along.sum(axis=1)
        for key in ("qsik", "Es")
    )
    kinds = [model.pile_types[model.all_piles[i].type] for i in raft.piles]
    ssp = [
        composite.interaction_settlement(q, E, kind.width, raft.sa_d, square=kind.side is not None)
        for q, E, kind in zip(qsu, Es, kinds, strict=True)
    ]
    return float(np.mean(ssp)), max(map(composite.punch_in_factor, set(soil.kind_under(tip + 1e-3))))
