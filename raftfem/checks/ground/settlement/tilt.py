"""The tilt and the sag of each building, and the tilt of a raft that carries none."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from raftfem.analysis.solution import SolvedCase
from raftfem.checks.ground.settlement import wording
from raftfem.checks.ground.solved_ground import SolvedGround
from raftfem.checks.ground.undeclared_towers import undeclared
from raftfem.codes.jgj94.settlement import tilt_limit
from raftfem.foundation import Foundation
from raftfem.foundation.building_plans import TALL, Footprint, footprints
from raftfem.geometry.points import as_complex, as_xy
from raftfem.geometry.shapes import centres, directions, shapes_of, spots
from raftfem.mesh.footprints import locator
from raftfem.records import Check, Findings, NotApplicable, NotChecked, Things

_SPREAD = 0.4
"""Columns and walls outline a building if they enclose this part of its plan."""
_OUTER = 1.03
"""Those within this distance of their outline, in m, are its outer ones."""
_AS_LONG = 0.9


@dataclass(frozen=True, eq=False)
class Gauge:
    """The points at which one building is measured."""

    footprint: Footprint
    rim: np.ndarray
    axes: np.ndarray
    """(axes, 3) one end, the middle and the other end of its long axis, or of both if it is about square."""

    @property
    def points(self) -> np.ndarray:
        return np.r_[self.rim, self.axes.ravel()]


def gauges(foundation: Foundation) -> list[Gauge]:
    """A raft that carries no building, and is more than a footing, is taken as one of no height."""
    standing, bearers, found = footprints(foundation), foundation.bearers, []
    bare = set(np.flatnonzero(~foundation.caps.is_compact[: len(foundation.rafts)]).tolist())
    for i in sorted(bare.difference(*(one.rafts for one in standing))):
        raft = foundation.rafts[i]
        standing.append(Footprint(foundation.raft_names[i], 0.0, raft, raft, [i], raft))
    members = bearers.limbs.middles(bearers.lengths)
    for footprint in standing:
        z, whole = members[footprint.holds(members)], footprint.shape.convex_hull
        hull = shapely.multipoints(as_xy(z)).convex_hull
        if hull.area >= _SPREAD * whole.area:
            rim = z[shapely.dwithin(hull.boundary, spots(z), _OUTER)]
        else:
            hull, edge = whole, shapely.segmentize(footprint.shape, whole.length / 23.3)
            rim = np.unique(as_complex(shapely.get_coordinates(edge)))
        middle, turn = centres(shapes_of([hull]))[0], directions(shapes_of([footprint.outline]))[0]
        lines = shapely.linestrings(as_xy(middle + hull.length * turn * np.array([[-1, 1], [-1j, 1j]])))
        lines = shapely.intersection(lines, hull)
        lines = lines[shapely.length(lines) >= _AS_LONG * shapely.length(lines).max()]
        ends = np.array([as_complex(shapely.get_coordinates(line))[[0, -1]] for line in lines])
        found.append(Gauge(footprint, rim, np.c_[ends[:, 0], ends.mean(axis=1), ends[:, 1]]))
    return found


def check(ground: SolvedGround, gauged: Sequence[Gauge], cases: Sequence[SolvedCase], totals: np.ndarray) -> Findings:
    """`totals` is (cases, points), with the points of each gauge in turn."""
    found, given, rows = undeclared(ground, "tilt"), ground.model.settlement, []
    found.not_applicable.append(NotApplicable("tilt", wording.A_FOOTING))
    for gauge in gauged:
        one, count = gauge.footprint, len(gauge.points)
        settled, totals, rafts = totals[:, :count], totals[:, count:], Things("rafts", one.rafts)
        if not np.isfinite(settled).all():
            found.not_checked.append(NotChecked("tilt", wording.no_modulus(one.name), rafts))
            continue
        arms = gauge.rim - gauge.rim.mean()
        slopes = as_complex(np.linalg.lstsq(as_xy(arms), settled[:, : len(arms)].T, rcond=1e-9)[0].T)
        case = int(np.abs(slopes).argmax())
        span = float(np.ptp((arms * np.exp(-1j * np.angle(slopes[case]))).real))
        tilt, limit = round(float(abs(slopes[case])), 6), given.tilt or tilt_limit(one.height)
        formula = f"Δs/l = {tilt * span:.1f}/{1000 * span:.0f} = {tilt / 1000:.5f} ≤ {limit:g}"
        clause, at = "GB 50007-2011 5.3.4; JGJ 94-2008 5.5.4", ground.foundation.place(gauge.axes[0, 1])
        found.checks.append(
            Check("tilt", cases[case].name, one.name, tilt / 1000, limit, "", clause, formula, at, "", rafts)
        )
        along = settled[:, len(arms) :].reshape(len(cases), -1, 3)
        sag = _sag(ground, gauge, cases, along, found)
        rows.append(
            (one.name, one.height or None, cases[case].name, tilt, 1000 * limit, np.angle(slopes[case], True), *sag)
        )
        found.assumptions += [wording.low_building(one.name, limit)] * (not one.height)
    found.tables += [wording.tilt_table(rows)] * bool(rows)
    return found


def _sag(
    ground: SolvedGround, gauge: Gauge, cases: Sequence[SolvedCase], settled: np.ndarray, found: Findings
) -> tuple[float, float]:
    """The length and the sag by layer summation, which are returned; for a tall building, also its check.

    The sum knows no stiffness, and so is an upper bound. The springs know no bowl, and so give a lower one.
    """
    one, mesh, share = gauge.footprint, ground.solution.mesh, ground.model.settlement.sag
    length = np.abs(gauge.axes[:, 2] - gauge.axes[:, 0])
    cell, weights = locator(mesh).points(as_xy(gauge.axes.ravel()))
    w = np.array([np.where(cell < 0, np.nan, (weights * result.w[mesh.cells[cell]]).sum(axis=1)) for result in cases])

    def record(values: np.ndarray, part: str) -> tuple[float, Check]:
        sags = np.nan_to_num(np.abs(values @ [-0.5, 1, -0.5]))
        case, axis = np.unravel_index((sags / length).argmax(), sags.shape)
        (a, b, c), sag, limit = values[case, axis], float(sags[case, axis]), float(1000 * share * length[axis])
        formula = (
            f"f = |{b:.1f} − ({a:.1f} + {c:.1f})/2| = {sag:.1f} ≤ {share:g} × {1000 * length[axis]:.0f} = {limit:.1f}"
        )
        figures = sag, limit, "mm", "GB 50007-2011 8.4.22", formula, ground.foundation.place(gauge.axes[axis, 1])
        return float(length[axis]), Check("differential_settlement", cases[case].name, one.name, *figures, part)

    (span, upper), (_, lower) = record(settled, wording.SAG), record(1000 * w.reshape(settled.shape), wording.OWN_SAG)
    upper = lower if ground.model.soil.is_layered else upper
    if one.height > TALL:
        found.assumptions.append(wording.sag_limit(share))
        if upper.passed or not lower.passed:
            found.checks.append(max(upper, lower, key=lambda check: check.ratio) if upper.passed else lower)
        else:
            name = "differential_settlement" if ground.foundation.member_names else "settlement"
            found.not_checked.append(NotChecked(name, wording.sag_unsettled(upper, lower)))
    return span, upper.demand
