"""Longer or stronger piles, where more of them would not do."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import shapely

from raftfem.design.layout.advice import Blocks
from raftfem.design.layout.building import Built
from raftfem.design.layout.offer import Offer
from raftfem.design.layout.proposal import pile_counts
from raftfem.design.layout.ranges import Ranges
from raftfem.design.layout.reading import Want
from raftfem.design.layout.sizes import NO_KIND, Size, rounded_up
from raftfem.design.layout.towers import middle_of

_GARAGE_LENGTHS = 1.4
"""Outside towers, piles are lengthened by this factor at a time, so that types stay few."""
_ANCHOR_GROWTH = 1.6


class Lengths:
    """For one round. It changes the `sizes` that it is given."""

    def __init__(self, offer: Offer, ranges: Ranges, built: Built, sizes: list[Size], blocks: Blocks) -> None:
        self.offer, self.sites, self._built, self._sizes, self._blocks = offer, ranges.sites, built, sizes, blocks
        self.changed: dict[int, Size] = {}
        """The towers that start again on another type."""

    def longer(self, want: Want, factor: float, *, is_slow: bool) -> bool:
        """Under the middle of a tower only the piles there grow, which levels its settlement."""
        site, offer, size, old = want.site, self.offer, self._sizes[want.site], self._built.layout.sizes[want.site]
        if offer.is_anchor[old.kind]:
            return want.remedies[0].lever != "length" and self.longer_anchors(want, factor)
        is_tower, pair = self.sites.is_tower[site], want.check.cure_at is not None
        is_inner = (
            is_tower
            and pair
            and not is_slow
            and middle_of(self.sites.bodies[site]).contains(shapely.Point(want.z.real, want.z.imag))
        )
        kind = max(old.kind, old.inner_kind) if is_inner else old.kind
        length = max(offer.kinds[kind].length * min(factor, 1.4), offer.kinds[kind].length + 0.1)
        if not is_tower and want.remedies[0].power < 10:
            length = _GARAGE_LENGTHS * offer.kinds[kind].length
        if is_tower and not is_inner and self._of_another_type(site, length):
            return True
        if (longer := offer.longer(kind, site, length)) == kind:
            self._blocks.beyond(want, "design.pile_length", rounded_up(length, 1.0))
            return False
        if is_inner:
            self._sizes[site] = replace(size, inner_kind=max(size.inner_kind, longer))
        else:
            inner = (
                offer.longer(
                    old.inner_kind,
                    site,
                    offer.kinds[old.inner_kind].length + offer.kinds[longer].length - offer.kinds[kind].length,
                )
                if old.inner_kind > kind
                else NO_KIND
            )
            self._sizes[site] = replace(size, kind=max(size.kind, longer), inner_kind=max(size.inner_kind, inner))
        return True

    def longer_anchors(self, want: Want, factor: float) -> bool:
        """All of that type grow together, so that they stay one type."""
        offer, kind = self.offer, self._built.layout.sizes[want.site].kind
        length = offer.kinds[kind].length * min(factor, _ANCHOR_GROWTH)
        if offer.longer(kind, want.site, length) == kind:
            self._blocks.beyond(want, "design.pile_length", rounded_up(length, 1.0))
            return False
        for site, size in enumerate(self._sizes):
            if size.kind != NO_KIND and offer.kinds[size.kind].base == offer.kinds[kind].base:
                self._sizes[site] = replace(size, kind=offer.longer(size.kind, site, length))
        return True

    def _of_another_type(self, site: int, length: float) -> bool:
        """Change a tower's piles, if another type is cheaper at some length or more."""
        offer, size = self.offer, self._built.layout.sizes[site]
        able = offer.suits[:, site] & ~offer.is_anchor & [kind.length >= length for kind in offer.kinds]
        best = int(np.where(able, offer.price / offer.Ra[:, site].clip(1e-9), np.inf).argmin())
        if not able[best] or offer.kinds[best].base == offer.kinds[size.kind].base:
            return False
        count = math.ceil(self._built.piles[site] * offer.Ra[size.kind, site] / offer.Ra[best, site])
        self.changed[site] = replace(size, kind=best, inner_kind=NO_KIND, piles=count)
        return True


def stronger_kind(
    ranges: Ranges, offer: Offer, want: Want, site: int, kind: int, *, is_full: bool
) -> tuple[int, float] | None:
    """For a site with no room for more: the cheapest kind that gives enough on the same plan, and its gain."""
    lever = want.remedies[0].lever
    each = {"holding": offer.Rt[:, site], "bearing": offer.Ra[:, site]}.get(lever)
    each = np.array([one.type.compression_stiffness for one in offer.kinds]) if each is None else each
    gain = each / max(each[kind], 1e-9)
    dense = gain * np.minimum(offer.gap[kind] / offer.gap, 1.0) ** (2 if is_full else 0)
    stays_anchored = offer.is_anchor[kind] and ranges.settings.hold_down == "anchors"
    able = np.isfinite(pile_counts(ranges, offer)[:, site]) & (offer.is_anchor == stays_anchored)
    able &= dense > 1.05
    if not able.any():
        return None
    enough = able & (dense >= min(want.strain, dense[able].max()))
    best = int(np.where(enough, offer.price / gain.clip(1e-9), np.inf).argmin())
    return best, float(gain[best])
