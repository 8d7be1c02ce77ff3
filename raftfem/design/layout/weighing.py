"""Holding the raft down by weight: a thicker bay, a thicker slab, or ballast."""

from __future__ import annotations

from dataclasses import replace

from raftfem.checks.ground.floating import stages
from raftfem.design.layout.advice import Blocks
from raftfem.design.layout.building import Built
from raftfem.design.layout.offer import Offer
from raftfem.design.layout.ranges import Ranges
from raftfem.design.layout.reading import Want
from raftfem.design.layout.sizes import MOST_WEIGHT, NO_KIND, Size, rounded_up
from raftfem.design.levels import FILL_FACTOR


class Weighing:
    def __init__(self, ranges: Ranges, offer: Offer) -> None:
        self.ranges, self.offer, self.sites = ranges, offer, ranges.sites
        self.least_slabs = dict(ranges.approach.least_slabs)
        """The thicknesses that hold the raft down without piles."""

    def by_concrete(self, built: Built, want: Want, size: Size, haste: float) -> Size | None:
        """The site that floats, with the concrete that holds it; `None` if that takes piles."""
        site, sites = want.site, self.sites
        if want.remedies[0].power or not self.ranges.by_weight or built.piles[site]:
            return None
        slab, more = built.layout.slabs[int(sites.slab[site])], want.lack / sites.gain / sites.area[site]
        if want.remedies[0].only_failing:
            return size if self._by_slab(built, site, size, slab + more) else None
        weight = rounded_up(max(built.layout.sizes[site].weight, slab) + haste * more)
        return replace(size, weight=max(weight, size.weight)) if weight <= slab + 1.5 * MOST_WEIGHT else None

    def _by_slab(self, built: Built, site: int, size: Size, thickness: float) -> bool:
        """A thicker bay would draw more of the slab's pull, so the whole slab grows, if that is cheaper than piles."""
        key, sites = int(self.sites.slab[site]), self.sites
        more = (thickness - built.layout.slabs[key]) * sites.slab_shapes[key].area * self.ranges.concrete_price
        is_dearer = size.kind != NO_KIND and more > 1.5 * len(sites) * self.offer.price[size.kind]
        return not (built.piles.any() or is_dearer) and self._thicken(key, thickness)

    def _thicken(self, key: int, thickness: float) -> bool:
        if fits := thickness <= self.ranges.slab(key)[1] + 1e-9:
            self.least_slabs[key] = max(self.least_slabs.get(key, 0.0), rounded_up(thickness, 0.05))
        return fits

    def ballast(self, built: Built, sizes: list[Size], wants: list[Want], blocks: Blocks) -> float:
        """For the bays that float and get no more piles in `sizes`. Each metre of it lowers the base by a metre."""
        sites, (service, _), more = self.sites, stages(self.sites.model), 0.0
        gain = service.factors.get("fill", FILL_FACTOR) * self.ranges.settings.ballast_unit_weight
        gain -= service.Kw * sites.balance.gamma_w
        had, most = built.layout.ballast, self.ranges.ballast[1]
        for want in wants:
            new, old = sizes[want.site], built.layout.sizes[want.site]
            if (
                not want.is_unmet
                or want.remedies[0].power
                or new.piles > old.piles
                or new.kind != old.kind
                or gain <= 0
            ):
                continue
            more = max(more, own := want.lack / gain / sites.area[want.site])
            if had + own > most:
                blocks.beyond(want, "design.ballast", rounded_up(self.ranges.settings.ballast_laid + had + own, 0.05))
                if self.ranges.settings.ballast[1] and sites.gain > 0:  # the slab makes up what the thickest leaves
                    key = int(sites.slab[want.site])
                    self._thicken(
                        key, rounded_up(built.layout.slabs[key] + (had + own - most) * gain / sites.gain, 0.05)
                    )
        return min(rounded_up(had + more, 0.05), most) if more else had
