"""When a grid of anchors must be gathered, and where gathered anchors must give way to piles."""

from __future__ import annotations

import numpy as np
from scipy.spatial import KDTree

from raftfem.analysis.combinations import cases_of
from raftfem.design.layout.rounds import Round, Rounds
from raftfem.design.layout.sites import Sites
from raftfem.geometry.labels import linked
from raftfem.geometry.points import as_xy
from raftfem.geometry.shapes import near_pairs

_TOGETHER = 3.6
"""Members this close, in m, stand as one support once there are anchors between them."""


def outgrows_grid(rounds: Rounds, now: Round) -> bool:
    """Whether the inverted floor pulls too hard on an anchor of a grid that can be no closer."""
    foundation, check = now.results.solution.foundation, now.results.governing.get("pile_uplift")
    if rounds.ranges.gathers_anchors or rounds.ranges.settings.hold_down != "anchors":
        return False
    if check is None or check.passed or foundation.is_anchor.sum() < 2:
        return False
    if not any(case.name == check.case and case.method == "inverted_floor" for case in cases_of(now.built.model)):
        return False
    pile = np.abs(foundation.pile_centres - foundation.local([check.at])).argmin()
    is_laid = rounds.sites.held[now.built.pile_sites[pile]] is None
    z = as_xy(foundation.pile_centres[foundation.is_anchor])
    is_finest = np.median(KDTree(z).query(z, 2)[0][:, 1]) < rounds.offer.gap[rounds.offer.is_anchor].min() + 0.01
    return bool(is_laid and is_finest and foundation.is_anchor[pile])


def short_of_room(rounds: Rounds) -> np.ndarray:
    """By site, whether the anchors that statics asks for do not fit."""
    layout = rounds.first_layout()
    short = rounds.built(layout).piles < [size.piles for size in layout.sizes]
    return short & rounds.offer.are_anchors(layout.sizes)  # type: ignore[no-any-return]


def giving_way(rounds: Rounds, count: int) -> np.ndarray:
    """By site, whether it has anchors and has failed for `count` rounds running, or its piled neighbour has."""
    failing = rounds.failures >= count
    for site in np.flatnonzero(failing & ~rounds.anchored).tolist():
        failing[rounds.sites.neighbours[site]] = True
    return failing & rounds.anchored  # type: ignore[no-any-return]


def with_those_beside(sites: Sites, marked: np.ndarray) -> np.ndarray:
    """Piles take the whole uplift of the members that stand with them, so close members all have piles or none."""
    label = linked(len(sites), *near_pairs(sites.bodies, _TOGETHER))
    return np.isin(label, label[marked])
