"""The piles and the soil of each site after an analysis: as many as its checks ask for, and no more."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import shapely

from raftfem.codes.remedies import Remedy
from raftfem.design.layout.advice import Blocks
from raftfem.design.layout.building import Built
from raftfem.design.layout.lengths import Lengths, stronger_kind
from raftfem.design.layout.offer import Offer
from raftfem.design.layout.patterns import least_side
from raftfem.design.layout.proposal import choose_kinds
from raftfem.design.layout.ranges import Ranges
from raftfem.design.layout.reading import Want
from raftfem.design.layout.sizes import NO_KIND, Size, rounded_up
from raftfem.design.layout.weighing import Weighing
from raftfem.design.moduli import rounded

_COUNTS = ("holding", "bearing", "stiffness")
_SOIL_AT_WORK = 30.0
"""Of a column's or a wall's bay, the area whose soil sinks with its piles, in m²."""
_AIM = 1.01
"""A change aims this far inside its limit, since each near miss costs an analysis."""
_SLOW = 0.6
"""A remedy that leaves this part of the excess has done little, and the next one joins it."""
_TOWER_SHARE = 0.45
"""The least part of its load that a piled tower's piles can carry."""
_MANY = 5
_UNDER = 1.0
_SOFTEST = 0.02


class Piling:
    """Remembers what has failed, so that no site goes back to it."""

    def __init__(self, ranges: Ranges, offer: Offer, weighing: Weighing) -> None:
        self.ranges, self.offer, self.sites, self._weighing = ranges, offer, ranges.sites, weighing
        self.fewest = np.zeros(len(self.sites), int)
        """By site, the piles that it is known to need."""
        self._last: dict[tuple[object, ...], float] = {}
        self._slow = Counter[tuple[object, ...]]()
        self._sinking = 0
        self.is_spreading = False
        """Whether piling the sites that sank has only left as many of their neighbours to sink past them."""

    def resized(self, built: Built, wants: list[Want], blocks: Blocks, *, trim: bool) -> list[Size]:
        self._built, self._blocks, self._sizes = built, blocks, list(built.layout.sizes)
        self._counts = np.zeros(len(self.sites))
        self._lengths = Lengths(self.offer, self.ranges, built, self._sizes, blocks)
        self._asker: dict[int, Want] = {}
        self._slow = Counter(
            {
                w.key: self._slow[w.key] + (w.strain - 1 > _SLOW * self._last.get(w.key, np.inf))
                for w in wants
                if w.is_unmet
            }
        )
        self._last = {want.key: want.strain - 1 for want in wants if want.is_unmet}
        for want in sorted(wants, key=lambda want: want.remedies[0].lever != "bearing"):
            if want.tier:
                continue
            if held := self.sites.held[want.site]:
                if want.is_unmet:
                    blocks.held(want, *held)
                    self._by_neighbours(want)
                continue
            if want.is_unmet and (self._weighed(want) or self._pinned(want)):
                continue
            is_lengthened = self.sites.is_tower[want.site] and want.remedies[0].lever == "length"
            left = 1 + self._slow[want.key] // (3 if is_lengthened else 1)
            # In the garage, one more pile is less trouble than one more type. More anchors only share the same ground.
            order = sorted(
                want.remedies, key=lambda remedy: remedy.lever == "length" and not self.sites.is_tower[want.site]
            )
            if self._has_anchors(want.site) and want.remedies[0].only_failing and want.check.passed:
                continue  # a margin at one bay is not worth a closer grid in all
            is_crowding = self._has_anchors(want.site) and any(remedy.lever == "spacing" for remedy in order)
            if is_crowding and (not want.is_unmet or self._lengths.longer_anchors(want, want.strain * _AIM)):
                continue
            for remedy in order if want.is_unmet else want.remedies[:1]:
                left -= self._apply(want, remedy)
                if not left:
                    break
            if want.is_unmet and (left > 1 or self._is_full(want.site)):
                self._by_neighbours(want)
        self._all_or_none(wants)
        weighed = {want.site for want in wants if want.remedies[0].power == 0 and not want.remedies[0].only_failing}
        lack, own = self.ranges.lack, self.sites.lack
        may_lose = (lack <= own) & (np.isin(np.arange(len(lack)), list(weighed)) | (lack == 0))
        return [self._settled(i, trim and bool(may_lose[i])) for i in range(len(self.sites))]

    def _all_or_none(self, wants: list[Want]) -> None:
        """Where piling some sites only leaves more of their neighbours to sink past them, every site gets a pile."""
        on_soil = (self._built.piles == 0) | self.offer.are_anchors(self._built.layout.sizes)
        sinking = len({w.site for w in wants if w.is_unmet and w.check.cure_at and on_soil[w.site]})
        if sinking >= max(self._sinking, _MANY) and self._sinking:
            self.is_spreading = True
            for site in np.flatnonzero(on_soil).tolist():
                if not self.sites.held[site] and self._to_piles(site):
                    self.fewest[site] = max(self.fewest[site], 1)
        self._sinking = sinking
        # Once piles hold the raft, its factored uplift is solved too, and a few of them would draw all of it.
        Rt = np.array([self.offer.Rt[s.kind, i] if s.kind != NO_KIND else 0.0 for i, s in enumerate(self._sizes)])
        lack = self.sites.factored_lack
        if 0 < 1.5 * np.maximum(self.fewest, self._built.piles) @ Rt < lack.sum():
            self.fewest = np.maximum(self.fewest, np.ceil(lack / np.where(Rt > 0, Rt, np.inf)).astype(int))

    def _weighed(self, want: Want) -> bool:
        size = self._weighing.by_concrete(self._built, want, self._sizes[want.site], 1 + self._slow[want.key])
        self._sizes[want.site] = size or self._sizes[want.site]
        return size is not None

    def _pinned(self, want: Want) -> bool:
        """A wall, or one of several members, that settles with no pile under it gets one there."""
        site, size, own = want.site, self._sizes[want.site], self.sites.all[want.site]
        if want.check.cure_at is None or not (own.seats or own.form == "strip") or want.z in size.pins:
            return False
        piles = np.array([pile.at for pile in self._built.model.all_piles]).reshape(-1, 2)
        if (
            (np.hypot(*(piles - want.check.cure_at).T) < _UNDER).any()
            or not self.ranges.piles(site)[1]
            or not self._to_piles(site)
        ):
            return False
        self._sizes[site] = replace(self._sizes[site], pins=(*size.pins, want.z))
        self.fewest[site] = max(self.fewest[site], self._now(site) + 1)
        return True

    def _is_full(self, site: int) -> bool:
        return bool(self._built.piles[site] < self._built.layout.sizes[site].piles)

    def _ask(self, want: Want, site: int, count: float) -> None:
        if count > self._counts[site]:
            self._counts[site], self._asker[site] = count, want

    def _by_neighbours(self, want: Want) -> None:
        """Where a site's own piles do too little, those next to it take some of its load."""
        if want.remedies[0].power and any(remedy.lever in _COUNTS for remedy in want.remedies):
            others = [i for i in self.sites.neighbours[want.site] if not self.sites.held[i] and not self._is_full(i)]
            others.sort(key=lambda i: round(self.sites.bodies[i].distance(shapely.Point(want.z.real, want.z.imag)), 2))
            for i in others[: 1 + self._slow[want.key] // 2]:
                if want.remedies[0].lever == "holding" or not self._has_anchors(i):
                    self._ask(want, i, 1.05 * self._now(i) + 0.5)
                    self.fewest[i] = max(self.fewest[i], self._now(i) + 1)

    def _has_anchors(self, site: int) -> bool:
        return (kind := self._sizes[site].kind) != NO_KIND and bool(self.offer.is_anchor[kind])

    def _now(self, site: int) -> int:
        """How many it has, in piles of the kind that it is about to have."""
        old, new, count = self._built.layout.sizes[site].kind, self._sizes[site].kind, int(self._built.piles[site])
        if old == new or not count or not self.offer.is_anchor[old] or self.offer.is_anchor[new]:
            return count
        return math.ceil(count * self.offer.Rt[old, site] / max(self.offer.Rt[new, site], 1.0))

    def _to_piles(self, site: int) -> bool:
        """Anchors bear nothing, so a site that must bear changes to piles. Returns whether it can have any."""
        kind = self._sizes[site].kind
        if self._has_anchors(site):
            kind = int(choose_kinds(self.ranges, self.offer, anchors=False)[site])
            if kind != NO_KIND:
                self._sizes[site], self.fewest[site] = replace(self._sizes[site], kind=kind), 0
                self._counts[site] = self._now(site)
        return kind != NO_KIND

    def _apply(self, want: Want, remedy: Remedy) -> bool:
        """Whether the remedy could be given."""
        site, size = want.site, self._sizes[want.site]
        factor = min(want.strain * _AIM, 3.0) ** (1 / remedy.power) if remedy.power else 1.0
        if not want.is_unmet:
            factor = min(max(factor, want.strain * _AIM), 1.0)
        if remedy.lever in _COUNTS:
            return self._more_piles(want, remedy, factor)
        if remedy.lever == "modulus":
            return self._softer(want)
        if not want.is_unmet or not self._built.piles[site]:
            return False
        if remedy.lever == "length":
            return self._lengths.longer(want, factor, is_slow=bool(self._slow[want.key]))
        if remedy.lever == "spacing" and remedy is not want.remedies[0] and self._is_full(site):
            return False  # it would then have fewer piles than it has now
        if remedy.lever == "spacing":
            self._sizes[site] = replace(size, spread=min(self._built.layout.sizes[site].spread + 0.5, 3.0))
        elif remedy.lever == "balance":
            self._sizes[site] = replace(
                size, centre=want.z if size.centre is None else size.centre + want.z - self._middle(site)
            )
        return remedy.lever == "spacing" or bool(self.sites.is_tower[site])

    def _middle(self, site: int) -> complex:
        piles = zip(self._built.model.all_piles, self._built.pile_sites, strict=True)
        return complex(self.sites.foundation.local([pile.at for pile, own in piles if own == site]).mean())

    def _more_piles(self, want: Want, remedy: Remedy, factor: float) -> bool:
        site, sites, offer = want.site, self.sites, self.offer
        kind = self._sizes[site].kind
        if remedy.lever != "holding" and self._has_anchors(site) and not want.is_unmet:
            return True
        if kind == NO_KIND or (remedy.lever != "holding" and not self._to_piles(site)):
            if want.is_unmet:
                self._blocks.no_piles(want)
            return False
        if remedy.everywhere and self._built.piles.any():
            self._everywhere(want, factor)
            return True
        kind, now = self._sizes[site].kind, self._now(site)
        staying = int((sites.of_given_piles[sites.staying] == site).sum())
        if not remedy.power:
            count = now + want.lack / max(offer.Rt[kind, site], 1.0) * (1.0 if want.lack > 0 else 0.97)
        elif remedy.lever == "stiffness":
            area = sites.area[site] if sites.is_tower[site] else min(sites.area[site], _SOIL_AT_WORK)
            count = now + (factor - 1) * (now + staying + sites.k[site] * area / offer.kinds[kind].type.k)
        else:
            count = (now + staying) * factor - staying
        if want.is_unmet:
            most = 1.4 * now + 1 if remedy.only_failing and remedy.lever == "stiffness" else 1.6 * now + 3
            most = max(most, sites.load[site] / max(offer.Ra[kind, site], 1.0) * 0.6 * sites.is_tower[site])
            count = max(min(count, most) if remedy.power else count, now + 0.5)
            self.fewest[site] = max(self.fewest[site], math.ceil(count) if remedy.only_failing else now + 1)
        self._ask(want, site, count)
        return not self._is_full(site)

    def _everywhere(self, want: Want, factor: float) -> None:
        """Towers take the further piles; without one, the sites that have most already."""
        counts = self._built.piles * np.array([held is None for held in self.sites.held])
        weights = counts * self.sites.is_tower if (counts * self.sites.is_tower).any() else counts
        order = np.argsort(-weights, kind="stable")
        shares = (
            np.cumsum(weights[order]) / max(weights.sum(), 1) * (min(factor, 2.0) - 1) * len(self._built.pile_sites)
        )
        for site, more in zip(order.tolist(), np.diff(np.ceil(shares), prepend=0).tolist(), strict=True):
            self.fewest[site] = max(self.fewest[site], counts[site] + more)
            self._ask(want, site, counts[site] + more)

    def _softer(self, want: Want) -> bool:
        site, size, sites = want.site, self._sizes[want.site], self.sites
        if "k" in self.ranges.settings.keep:
            if want.is_unmet:
                self._blocks.held(want, "design.keep", "k")
            return False
        natural = float(sites.k[site])
        if not (sites.is_tower[site] and self._built.piles[site] and want.is_unmet and self.ranges.can_thicken):
            return False
        # The piles of a tower can carry it alone, so its soil, and that which it drags down, may count for less.
        beyond = self._built.caps[site].union(sites.bodies[site]).distance(shapely.Point(want.z.real, want.z.imag))
        k = size.k or natural
        if size.k is None or beyond <= size.soft_reach:
            k = max(k / (1.15 * want.strain) ** 1.5, _SOFTEST * natural)
        reach = rounded_up(beyond + 1.0, 0.5) if beyond > size.soft_reach else size.soft_reach
        self._sizes[site] = replace(size, k=rounded(k, natural), soft_reach=reach)
        return True

    def _settled(self, site: int, trim: bool) -> Size:
        size, offer, old = self._sizes[site], self.offer, self._built.layout.sizes[site]
        if site in self._lengths.changed:
            self.fewest[site] = 0
            return self._lengths.changed[site]
        if size.kind == NO_KIND:
            return size
        now, want = self._now(site), self._asker.get(site)
        count = max(math.ceil(self._counts[site] - 1e-6), int(self.fewest[site]), int(0.6 * now))
        if not trim and count <= now:
            count = max(count, min(old.piles, now) if size.kind != old.kind else old.piles)
        if count and self.sites.is_tower[site]:  # a few piles under a tower would only draw load that they cannot carry
            staying = (self.sites.of_given_piles[self.sites.staying] == site).sum()
            count = max(
                count, int(_TOWER_SHARE * self.sites.load[site] / max(offer.Ra[size.kind, site], 1.0) - staying)
            )
        if count and not offer.suits[size.kind, site]:
            size = replace(size, kind=offer.suited(size.kind, site))
        least, most = (0, 1000) if offer.is_anchor[size.kind] else self.ranges.piles(site)
        is_short = want is not None and want.is_unmet and (count > most or self._is_full(site))
        if want is not None and is_short and not (offer.is_anchor[size.kind] and want.ratio <= 1):
            stronger = stronger_kind(self.ranges, offer, want, site, size.kind, is_full=self._is_full(site))
            if stronger is not None and most:
                self.fewest[site], (kind, gain) = 0, stronger
                most = most if offer.is_anchor[kind] else self.ranges.piles(site)[1]
                return replace(size, kind=kind, inner_kind=NO_KIND, piles=min(math.ceil(count / gain), most))
            if "piles" in self.sites.kept[site]:
                self._blocks.held(want, "design.keep", "piles")
            elif count > most:
                self._blocks.beyond(want, "design.piles", count)
            elif side := self._pier_for(site, size.kind, count):
                self._blocks.beyond(want, "design.pier_size", side)
            else:
                self._blocks.held(
                    want, "stiffness" if want.remedies[0].lever == "stiffness" else "room", self.sites.all[site].name
                )
            if self.sites.is_tower[site] and self.sites.all[site].zone is None:
                size = replace(size, reach=min(max(size.reach, size.depth, 1.0) + offer.gap[size.kind] / 2, 5.0))
            if self._is_full(site):
                count = min(count, max(old.piles, math.ceil(1.3 * now) + 1))
        return replace(size, piles=min(max(count, least), most))

    def _pier_for(self, site: int, kind: int, count: int) -> float:
        """The side of a pier that holds so many piles, if it is more than the settings allow; else 0."""
        own = self.offer.kinds[kind]
        side = 0.0 if own.type.anchor else least_side(count, own.gap, own.type.width)
        return side * (side > self.ranges.longest_side(site))
