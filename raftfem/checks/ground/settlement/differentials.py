"""The difference in settlement between adjacent columns and walls."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from raftfem.checks.ground.settlement import wording
from raftfem.foundation import Foundation
from raftfem.foundation.building_plans import TALL, footprints
from raftfem.records import Check, Findings, Things


def check(
    foundation: Foundation,
    names: Sequence[str],
    z: np.ndarray,
    pairs: np.ndarray,
    cases: Sequence[str],
    settled: np.ndarray,
    is_parted: np.ndarray,
) -> Findings:
    """`settled` is (cases, pairs, 2); for a pair that a pour strip parts, only what follows its closing."""
    found, given, tower = Findings(), foundation.model.settlement, np.full(len(z), -1)
    for number, footprint in enumerate(footprints(foundation)):
        tower[footprint.holds(z) & (footprint.height > TALL)] = number
    at_tower, everyone = np.ptp(tower[pairs], axis=1) > 0, Things("members", range(len(foundation.member_names)))
    for pair in np.flatnonzero(np.isfinite(settled).all(axis=(0, 2))).tolist():
        (i, j), case = pairs[pair], int(np.ptp(settled[:, pair], axis=1).argmax())
        (first, second), span = settled[case, pair].tolist(), 1000 * float(abs(z[i] - z[j]))
        share, clause = given.differential, "GB 50007-2011 5.3.4; JGJ 94-2008 5.5.4"
        if at_tower[pair] and given.tower_differential < share:
            share, clause = given.tower_differential, "GB 50007-2011 8.4.22"
        step, limit = abs(first - second), share * span
        formula = f"Δs = |{first:.1f} − {second:.1f}| = {step:.1f} ≤ {share:g} × {span:.0f} = {limit:.1f}"
        figures = step, limit, "mm", clause, formula, foundation.place((z[i] + z[j]) / 2)
        part = wording.PAIRS[bool(at_tower[pair]), bool(is_parted[pair])]
        item = f"{names[i]}/{names[j]}"
        deeper = foundation.place(z[i if first > second else j])
        found.checks.append(Check("differential_settlement", cases[case], item, *figures, part, everyone, deeper))
    found.assumptions += [wording.tower_limit(given)] * bool(at_tower.any())
    return found
