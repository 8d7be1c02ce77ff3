"""What stands together: a cap with its column and piles; a wall with the piles under or beside it; a tower."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.spatial import KDTree

from raftfem.foundation.bays import STEP, Bays
from raftfem.foundation.bearers import Bearers
from raftfem.foundation.caps import Caps
from raftfem.foundation.outline import Outline
from raftfem.foundation.slabs import Slabs
from raftfem.geometry.labels import least_by, linked, most_by, shares
from raftfem.geometry.points import as_xy
from raftfem.geometry.shapes import extent, hulls, spots

_BESIDE_THICKNESSES, _BESIDE_DIAMETERS = 3.03, 4.04
_EQUAL_SHARES = 6.5
"""Piles that span no more than this, in m, make a compact group."""
_CARRIED = 4.3
"""A bay with no pile of its own support within this distance, in m, stands without piles."""
_NEAREST = 8


def reach_beside(thickness: ArrayLike, width: ArrayLike) -> np.ndarray:
    """A pile stands with a column or wall if its centre is within this of the face."""
    return np.maximum(np.multiply(_BESIDE_THICKNESSES, thickness), np.multiply(_BESIDE_DIAMETERS, width))


class Supports:
    """A block is the part of a support that moves as one body: a stiff cap, or a bearer with a few piles around it."""

    def __init__(self, outline: Outline, slabs: Slabs, bearers: Bearers, caps: Caps) -> None:
        self._outline, self._bearers, self._caps = outline, bearers, caps
        z, limbs = outline.pile_centres, bearers.limbs
        self.cap = caps.outermost(caps.of_pile, caps.is_stiff)
        """By pile, the stiff cap that it stands in, or −1."""
        reach = reach_beside(slabs.thickness[slabs.at(z)], outline.pile_widths)
        free, in_cap = np.flatnonzero(self.cap < 0), np.flatnonzero(self.cap >= 0)
        pile, limb = shapely.STRtree(limbs.shapes).query(spots(z[free]), "dwithin", distance=reach[free])
        beside = outline.raft_of(z[free[pile]]) == bearers.raft[limb]
        on_cap, standing, _ = caps.limbs_on
        stiff = caps.is_stiff[on_cap]
        # One graph of the piles, then the clusters of bearers, then the caps.
        cluster, first_cap = len(z) + bearers.cluster[bearers.label], len(z) + len(bearers)
        label = linked(
            first_cap + len(caps),
            np.r_[free[pile[beside]], in_cap, cluster[standing[stiff]]],
            np.r_[cluster[limb[beside]], first_cap + self.cap[in_cap], first_cap + on_cap[stiff]],
        )
        self.of_pile, self.of_limb = label[: len(z)], label[cluster]
        """The support of each."""
        self.count = len(label)
        """More than the number of any support."""
        self.is_alone = ~np.isin(self.of_pile, self.of_limb)
        """By pile, whether no column or wall stands with it."""

    @cached_property
    def block(self) -> np.ndarray:
        """By pile, its block, or −1."""
        count, shapes = len(self.of_pile), np.r_[spots(self._outline.pile_centres), self._bearers.limbs.shapes]
        support = np.unique(np.r_[self.of_pile, self.of_limb], return_inverse=True)[1]
        compact = (extent(hulls(shapes, support)) <= _EQUAL_SHARES)[support[:count]] & ~self.is_alone
        key = np.where(compact, len(self._caps) + self.of_pile, self.cap)
        return np.where(key >= 0, np.unique(np.r_[-1, key], return_inverse=True)[1][1:] - 1, -1)

    @cached_property
    def is_large(self) -> np.ndarray:
        """By block, whether its piles spread so far that the moment on it counts."""
        piles = np.flatnonzero(self.block >= 0)
        return extent(hulls(spots(self._outline.pile_centres[piles]), self.block[piles])) > _EQUAL_SHARES

    @cached_property
    def in_one_body(self) -> tuple[np.ndarray, np.ndarray]:
        """By pile and by limb, whether all of its support stands on one stiff cap."""
        (cap, limb, share), count = self._caps.limbs_on, self.count
        on = most_by(
            limb[share > 0.9], self._caps.outermost(cap[share > 0.9], self._caps.is_stiff), len(self.of_limb), -1.0
        )
        label, caps = np.r_[self.of_pile, self.of_limb], np.r_[self.cap, on]
        one = (least_by(label, caps, count) == most_by(label, caps, count)) & (most_by(label, caps, count) >= 0)
        return one[self.of_pile], one[self.of_limb]

    def nearest_piles(self, bays: Bays, among: np.ndarray) -> sparse.csr_array:
        """(piles, stations): each station shared among the nearest piles of its support that `among` marks.

        The column of a station is empty if its bay has no such pile near.
        """
        z, shape = self._outline.pile_centres, (len(among), len(bays.at))
        piles = np.flatnonzero(among & ~self.is_alone)
        if not len(piles):
            return sparse.csr_array(shape)
        apart, support = 1e5, self.of_limb[bays.stations.limb]
        tree = KDTree(np.c_[as_xy(z[piles]), apart * self.of_pile[piles]])
        distance, pile = tree.query(np.c_[as_xy(bays.at), apart * support], _NEAREST, distance_upper_bound=apart / 2)
        held = bays.shares.tocoo()
        main = held.data >= 0.5 - 1e-9
        closest = least_by(held.row[main], distance[held.col[main], 0], len(bays))
        in_block = (
            np.isfinite(distance[:, 0])
            & (self.cap[piles[pile[:, 0] % len(piles)]] >= 0)
            & self.in_one_body[1][bays.stations.limb]
        )
        carried = ((closest <= _CARRIED) @ bays.shares >= 0.5 - 1e-9) | in_block
        carried &= np.isfinite(distance[:, 0])
        with np.errstate(invalid="ignore"):
            near = np.nan_to_num(np.clip(1 - (distance - distance[:, :1]) / STEP, 0, 1)) * carried[:, None]
        station, rank = np.nonzero(near)
        return shares(piles[pile[station, rank]], station, shape, (near / (2 - near))[station, rank])
