"""A number of piles below which the checks cannot pass, by statics alone."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from raftfem.analysis.solution import Solution
from raftfem.checks.ground.solved_ground import SolvedGround
from raftfem.design.layout.offer import Offer
from raftfem.design.layout.sites import Sites, lack_of
from raftfem.geometry.labels import most_by
from raftfem.text import Text

_LOCAL = Text("local anti-floating", "局部抗浮")
_WITH_TOWERS = Text("local anti-floating and the towers' bearing", "局部抗浮及主楼竖向承载")
_BEARING = Text("bearing, with all the soil at fak", "地基土全部达到 fak 时的竖向承载")


@dataclass(frozen=True)
class Bound:
    piles: int
    reason: Text
    of_chosen: int
    """The same sum with the piles that each site has, in place of the strongest on offer."""


def least_piles(solution: Solution, sites: Sites) -> Bound:
    """For this weight of raft and piers. Piles under a single column come in whole numbers."""
    model, offer, placed = solution.model, Offer(sites), SolvedGround(solution).capacities
    offer.rate(sites.foundation.slabs.thickness[sites.foundation.slabs.at(sites.footings)])
    own = np.nan_to_num([placed.Ra, placed.Rt])
    names = {kind.name for kind in offer.kinds}
    offered = np.array([offer.Ra, offer.Rt])[
        :, [kind.name == kind.base or kind.base not in names for kind in offer.kinds]
    ]
    strongest = np.maximum(own.max(axis=1, initial=0.0), offered.max(axis=(1, 2), initial=0.0))
    at = sites.at(sites.foundation.local([pile.at for pile in model.all_piles])) if own.size else np.zeros(0, int)
    chosen = np.array([most_by(at, values, len(sites), 0.0) for values in own])
    foundation = solution.foundation
    of_bay = sites.at(foundation.bays.centre + complex(*(foundation.origin - sites.foundation.origin)))
    lack = np.bincount(of_bay, lack_of(model, foundation.by_bay), len(sites))
    beyond_soil = np.nan_to_num(sites.load - sites.fak * sites.area)
    is_column = np.array([site.column is not None for site in sites.all])

    def whole(force: np.ndarray, capacity: np.ndarray, alone: np.ndarray) -> int:
        counts = np.divide(force, capacity, out=np.zeros(len(sites)), where=capacity > 0)
        return int(np.ceil(np.r_[counts[alone], counts[~alone].sum()] - 1e-9).clip(0).sum())

    def bound(Ra: np.ndarray, Rt: np.ndarray) -> tuple[int, Text]:
        towers = whole(beyond_soil * sites.is_tower, Ra, sites.is_tower)
        found = [(whole(lack * ~sites.is_tower, Rt, is_column) + towers, _WITH_TOWERS if towers else _LOCAL)]
        if model.soil.rule == "peak" and not model.supports and np.isfinite(sites.fak).all():
            found.append((whole(beyond_soil, np.full(len(sites), Ra.max()), np.zeros(len(sites), bool)), _BEARING))
        return max(found, key=lambda one: one[0])

    everywhere = np.repeat(strongest[:, None], len(sites), axis=1)
    return Bound(*bound(*everywhere), bound(*np.where(chosen > 0, chosen, everywhere))[0])
