"""The concrete after an analysis: each cap as its own sections ask, and each slab where that beats more caps."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely

from raftfem.design.layout.advice import Blocks
from raftfem.design.layout.building import Built
from raftfem.design.layout.pier_types import LEDGE
from raftfem.design.layout.ranges import Ranges
from raftfem.design.layout.reading import Want
from raftfem.design.layout.sites import SLIVER
from raftfem.design.layout.sizes import LEAST_STEP, Size, rounded_up
from raftfem.design.levels import RAFT
from raftfem.geometry.shapes import clusters, shapes_of

_COVER = 0.08
"""A thickness less this is about its h0, in m."""
_MOST_GROWTH = 1.4
_OVER_PILES = 1.2
"""A cap on piles has sections of its own, so it starts this much deeper than the slab would have to be."""
_AIM = 1.02
_WIDER_CURES = 1.5
"""A wider cap is tried for slab that needs up to this many times its thickness."""
_MOST_WIDENINGS = 3
_IMPOSSIBLE = 1e9
_TROUBLE, _APRON_TROUBLE = 1.3, 2.0
"""A cubic metre in a thickening costs this many in a plain slab, for its slopes, bars and formwork; an apron's more."""


def _needed(want: Want) -> float:
    """The thickness at which a section would just pass. Thinning is trusted less than thickening."""
    power = want.remedies[0].power
    factor = min(want.strain * _AIM, 4.0) ** (1 / (power if want.is_unmet else max(power, 1.5)))
    thickness = _COVER + (want.thickness - _COVER) * (factor if want.tier == "slab" else min(factor, _MOST_GROWTH))
    return max(thickness, want.thickness + 0.01) if want.is_unmet else min(thickness, want.thickness)


@dataclass(frozen=True)
class _Outside:
    """What a site asks of the slab beyond its cap."""

    want: Want
    thickness: float
    slab: int
    distance: float
    """From its members."""
    is_near: bool
    """Whether a cap, or a wider one, would reach it."""


class Concrete:
    """Remembers what has failed, so that no site goes back to it."""

    def __init__(self, ranges: Ranges, least_slabs: Mapping[int, float]) -> None:
        self.ranges, self.sites, self._least_slabs = ranges, ranges.sites, least_slabs
        self._least: dict[tuple[int, str], float] = defaultdict(float)
        self._widenings = Counter[int]()

    def resized(
        self, built: Built, sizes: list[Size], wants: list[Want], blocks: Blocks, *, trim: bool
    ) -> tuple[list[Size], dict[int, float]]:
        self._built, self._blocks, self._trim = built, blocks, trim and self.ranges.proven
        if levelled := {site for want in wants for site in self._patchwork(want)}:
            sizes = [replace(size, is_level=True) if i in levelled else size for i, size in enumerate(sizes)]
            wants = [want for want in wants if want.site not in levelled]
        worst: dict[tuple[int, str], Want] = {}
        outside = defaultdict(list)
        for want in sorted((want for want in wants if want.tier), key=_needed):
            worst[want.site, want.tier] = want
            if want.tier == "slab":
                outside[want.site].append(self._outside(want))
        sizes = [
            self._thicknesses(i, size, worst.get((i, "cap")), worst.get((i, "apron"))) for i, size in enumerate(sizes)
        ]
        slabs = {key: self._slab(key, sizes, outside) for key in built.layout.slabs}
        for i, site in enumerate(self.sites.all):
            if site.zone in slabs:
                slabs[site.zone or 0] = sizes[i].depth or built.layout.slabs[site.zone or 0]
        for key, around in self.sites.pits.items():  # a pit's floor is part of the tower's raft
            slabs[key] = float(np.clip(max(slabs[key], slabs[around]), *self.ranges.slab(key)))
        return [self._around(i, size, outside[i], slabs) for i, size in enumerate(sizes)], slabs

    def _patchwork(self, want: Want) -> list[int]:
        """The sites of caps that touch at several depths, where a section drawn from elsewhere is too weak.

        Such a section crosses a neck or a step. A deeper cap there would only make another, so all are levelled.
        """
        covers, sites = want.check.covers, self.sites
        if not (want.tier and want.is_unmet and covers and want.remedies[0].lever == "depth"):
            return []
        if covers.kind == "piles" or (covers.kind == "members" and {*covers.indices} & {*sites.all[want.site].members}):
            return []
        caps = [one for one in self._built.named.values() if not one.is_apron]
        if not any(want.site in one.sites for one in caps):
            return []
        label = clusters(shapes_of([one.shape for one in caps]), SLIVER, np.zeros(len(caps)))
        own = next(number for number, one in zip(label, caps, strict=True) if want.site in one.sites)
        caps = [one for number, one in zip(label, caps, strict=True) if number == own]
        found = [site for one in caps for site in one.sites]
        is_done = all(self._built.layout.sizes[site].is_level for site in found)
        return [] if is_done or len(set(found)) < 3 or sites.is_tower[found].any() else found

    def _outside(self, want: Want) -> _Outside:
        sites, built, site = self.sites, self._built, want.site
        point, slab = shapely.Point(want.z.real, want.z.imag), int(sites.slab_at(np.array([want.z]))[0])
        if slab == sites.all[site].zone or built.layout.slabs[slab] > want.thickness + 1e-3:
            slab = min(
                built.layout.slabs,
                key=lambda key: (
                    round(abs(built.layout.slabs[key] - want.thickness), 3),
                    sites.slab_shapes[key].distance(point),
                ),
            )
        distance = float(sites.bodies[site].distance(point))
        beyond = distance if built.caps[site].is_empty else float(built.caps[site].distance(point))
        return _Outside(want, _needed(want), slab, distance, beyond < 1.5 * want.thickness + 0.4)

    def _thicknesses(self, site: int, size: Size, cap: Want | None, apron: Want | None) -> Size:
        if held := self.sites.held[site]:
            for want in (cap, apron):
                if want is not None and want.is_unmet:
                    self._blocks.held(want, *held)
            return size
        least, most = self.ranges.depth(site)
        for key, want in (("depth", cap), ("apron", apron)):
            if want is not None and want.is_unmet:
                self._least[site, key] = max(self._least[site, key], want.thickness + 0.05)
                if _needed(want) > most:
                    self._too_thin(site, want)
            if want is not None and (want.is_unmet or (self._trim and getattr(size, key))):
                thickness = rounded_up(max(_needed(want), self._least[site, key], 0.75 * want.thickness))
                thickness = (
                    max(thickness, getattr(size, key))
                    if want.is_unmet
                    else min(thickness, max(getattr(size, key), want.thickness))
                )
                size = replace(size, **{key: min(max(thickness, least * (key == "depth")), most)})  # type: ignore[arg-type]
        if apron is not None and apron.is_unmet:
            distance = self.sites.bodies[site].distance(shapely.Point(apron.z.real, apron.z.imag))
            size = replace(
                size, apron_reach=max(size.apron_reach, rounded_up(max(distance, self._ledge(site)) + 1.5, 0.5))
            )
        return size

    def _too_thin(self, site: int, want: Want) -> None:
        if "thickness" in self.sites.kept[site]:
            self._blocks.held(want, "design.keep", "thickness")
        else:
            is_tower = self.sites.is_tower[site] and not self.sites.all[site].is_shared
            part = "raft" if self.sites.all[site].zone == RAFT else "zone" if is_tower else "pier"
            self._blocks.beyond(want, f"design.{part}_thickness", rounded_up(_needed(want)))

    def _ledge(self, site: int) -> float:
        """How far its cap reaches beyond its members now, on the mean."""
        cap, body = self._built.caps[site], self.sites.bodies[site]
        size = self._built.layout.sizes[site]
        if cap.is_empty or self.sites.all[site].form != "pad":
            return max(size.reach, LEDGE * self._built.depth[site]) * (self.sites.all[site].zone is None)
        return max(
            size.reach, min(float(np.sqrt(cap.area) - np.sqrt(body.area)) / 2, cap.boundary.distance(body) + 0.3)
        )

    def _cure(self, site: int, size: Size, asks: list[_Outside], slabs: dict[int, float]) -> Size | None:
        """The site with what it needs at these thicknesses of slab; `None` if it may have nothing."""
        lacking = [ask for ask in asks if ask.thickness > slabs[ask.slab] + 1e-6]
        if not lacking:
            return size
        if self.sites.held[site] or not self.ranges.can_thicken:
            return None
        ask, own = max(lacking, key=lambda ask: ask.thickness), self.sites.all[site]
        slab, (least, most), ledge = slabs[ask.slab], self.ranges.depth(site), self._ledge(site)
        factor = (ask.thickness - _COVER) / (slab - _COVER)
        thickness = min(rounded_up(max(ask.thickness, slab + 0.1)), most)
        is_bare = own.form == "pad" and ask.is_near and not self._built.depth[site]  # its cap comes first
        if (is_bare or all(one.is_near for one in lacking)) and not size.apron and own.form != "tower":
            if not self._built.depth[site]:
                thickness = rounded_up(thickness * (_OVER_PILES if size.piles > 2 and not own.seats else 1.0))
                return replace(size, depth=min(max(thickness, rounded_up(slab + LEAST_STEP), least), most))
            half = np.sqrt(own.body.area) / 2 if own.form == "pad" else 0.5
            reach = rounded_up(ledge + max((factor - 1) * (half + ledge + slab / 2), 0.1))
            fits = 2 * (half + reach) <= self.ranges.settings.pier_size[1] and reach < self.sites.room[site].max() + 0.2
            fits &= reach < 3 * self._built.depth[site] and reach < self.sites.room[site].min() + 1.0
            fits &= "size" not in self.sites.kept[site]
            if factor < _WIDER_CURES and fits and self._widenings[site] < _MOST_WIDENINGS:
                return replace(size, reach=reach)
        reach = rounded_up(max(max(one.distance for one in lacking), ledge, size.apron_reach - 0.5) + 1.5, 0.5)
        return replace(size, apron=max(size.apron, thickness), apron_reach=max(reach, size.apron_reach))

    def _volume(self, site: int, size: Size, slab: float) -> float:
        """Of its thickenings, roughly."""
        body, bay = self.sites.bodies[site], float(self.sites.area[site])

        def area(reach: float) -> float:
            return min(
                body.area + body.length * reach + 4 * reach**2, bay + body.length * reach * self.sites.is_tower[site]
            )  # type: ignore[no-any-return]

        cap = area(max(size.reach, LEDGE * size.depth, self._ledge(site)))
        apron = (area(size.apron_reach) - cap) * max(size.apron - slab, 0) if size.apron else 0.0
        return cap * max(size.depth - slab, 0) * (self.sites.all[site].zone is None) + _APRON_TROUBLE * max(apron, 0.0)

    def _is_patch(self, site: int, size: Size, slab: float) -> bool:
        """Whether it has a strip or an apron in the garage."""
        form = self.sites.all[site].form
        return form != "tower" and max(size.apron, size.depth * (form == "strip")) > slab

    def _slab(self, key: int, sizes: list[Size], outside: dict[int, list[_Outside]]) -> float:
        now, (least, most) = self._built.layout.slabs[key], self.ranges.slab(key)
        least = max(least, self._least[key, "slab"], self._least_slabs.get(key, 0.0), now - 0.15 if self._trim else now)
        options = sorted(
            {
                *[now] * (now >= least - 1e-6),
                *(t for t in np.arange(0.25, most + 1e-6, 0.05).round(2).tolist() if t >= least - 1e-6),
                most,
            }
        )
        asking = [
            i
            for i in range(len(sizes))
            if self.sites.slab[i] == key or any(ask.slab == key for ask in outside.get(i, ()))
        ]

        def cost(thickness: float) -> float:
            slabs, total = {**self._built.layout.slabs, key: thickness}, self.sites.slab_shapes[key].area * thickness
            is_patched = False
            for i in asking:
                cured = self._cure(i, sizes[i], outside.get(i, []), slabs)
                total += _IMPOSSIBLE if cured is None else _TROUBLE * self._volume(i, cured, thickness)
                is_patched |= cured is not None and self._is_patch(i, cured, thickness)
            return float(total + is_patched * self.ranges.approach.plainness)

        best = min(options, key=lambda thickness: cost(thickness) * (1 + 0.01 * (thickness != now)))
        if best > now:
            self._least[key, "slab"] = now + 0.05
        return best

    def _around(self, site: int, size: Size, asks: list[_Outside], slabs: dict[int, float]) -> Size:
        cured, slab = self._cure(site, size, asks, slabs), slabs[int(self.sites.slab[site])]
        if cured is None:
            ask = max(asks, key=lambda ask: ask.thickness)
            self._blocks.held(ask.want, *(self.sites.held[site] or ("mesh.file", self.sites.all[site].name)))
            key = "design.raft_thickness" if ask.slab == RAFT else "design.zone_thickness"
            self._blocks.beyond(ask.want, key, rounded_up(ask.thickness, 0.05))
            return size
        self._widenings[site] += cured.reach > size.reach
        if cured.depth > size.depth:
            self._least[site, "depth"] = max(self._least[site, "depth"], slab + 0.05)
        if self.sites.all[site].zone is not None:
            return cured if cured.apron > min(slabs.values()) + 1e-6 else replace(cured, apron=0.0, apron_reach=0.0)
        if cured.apron <= slab + 1e-6:
            cured = replace(cured, apron=0.0, apron_reach=0.0)
        elif cured.apron < (least := min(rounded_up(slab + 0.1), self.ranges.depth(site)[1])):
            cured = replace(cured, apron=least)
        if self.sites.kept[site] - {"k", "pile_type"}:
            return cured
        keeps_pier = bool(cured.piles) and self.ranges.cap_effect(site)[0] is not None
        if cured.depth > max(slab, cured.apron) + 1e-6 or (cured.depth and keeps_pier):
            deeper = rounded_up(max(slab + LEAST_STEP, cured.apron))
            return replace(cured, depth=min(max(cured.depth, deeper), max(self.ranges.depth(site)[1], cured.depth)))
        return replace(cured, depth=cured.apron if cured.depth else 0.0)
