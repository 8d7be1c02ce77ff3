"""Which members to put on one grid of piles, where caps of their own have not passed."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from raftfem.design.layout.rounds import Round
from raftfem.design.layout.sites import Sites
from raftfem.geometry.labels import linked
from raftfem.geometry.shapes import near_pairs

_CLOSE = 4.5
"""Members this close to one that fails, in m, leave it too little room."""
_OF_PIERS = {"piles", "pier_size", "pier_thickness", "keep"}
"""A shared grid would get round these settings."""


def shared_grids(sites: Sites, miss: Round) -> Iterator[list[list[int]]]:
    """Groups of members: first each that fails with those close to it, and then the whole garage."""
    settings = sites.model.design
    if sites.mesh or settings.model_fields_set & _OF_PIERS or settings.hold_down == "anchors":
        return
    is_free = ~sites.is_tower & [not held and not kept for held, kept in zip(sites.held, sites.kept, strict=True)]
    fails = np.isin(np.arange(len(sites)), [want.site for want in miss.wants if want.fails])
    if not (fails.any() and is_free[fails].all() and miss.built.piles.any()):
        return
    one, other = near_pairs(sites.bodies, _CLOSE)
    joins = is_free[one] & is_free[other] & (fails[one] | fails[other])
    label = linked(len(sites), one[joins], other[joins])
    groups = [np.flatnonzero(label == own).tolist() for own in np.unique(label[one[joins]])]
    whole = [list(range(len(sites)))]
    for choice in filter(None, [groups, whole * bool(is_free.all() and len(sites) > 1 and groups != whole)]):
        yield [[member for site in group for member in sites.all[site].members] for group in choice]
