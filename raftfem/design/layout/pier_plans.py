"""Every plan that the settings allow for the pier of a single column: its piles, their pattern, and its size."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from raftfem.design.layout import patterns
from raftfem.design.layout.offer import Kind, Offer
from raftfem.design.layout.pier_types import eta_c_for, family_of
from raftfem.design.layout.placing import clearance_of, inside_edge
from raftfem.design.layout.ranges import Ranges
from raftfem.design.layout.sizes import NO_KIND, Plan

_SIZE_STEP = 0.25


@dataclass(frozen=True, eq=False)
class Plans:
    """Arrays are by plan. The smallest come first."""

    all: list[Plan]
    eta_c: np.ndarray
    """The most that table 5.2.5 allows; NaN for a pier that has none."""

    @cached_property
    def index(self) -> dict[Plan, int]:
        return {plan: i for i, plan in enumerate(self.all)}

    @cached_property
    def kind(self) -> np.ndarray:
        return np.array([plan.kind for plan in self.all], int)

    @cached_property
    def count(self) -> np.ndarray:
        return np.array([len(plan.piles) for plan in self.all], int)

    @cached_property
    def size(self) -> np.ndarray:
        return np.reshape([plan.size for plan in self.all], (-1, 2))

    @cached_property
    def gap(self) -> np.ndarray:
        return np.array([patterns.least_gap(plan.piles) for plan in self.all])


class PierPlans:
    def __init__(self, ranges: Ranges, offer: Offer) -> None:
        self.ranges, self.offer, self.sites = ranges, offer, ranges.sites
        self._plans: dict[tuple[object, ...], Plans] = {}
        self._fits: dict[tuple[int, Plans], np.ndarray] = {}

    def at(self, site: int, kind: int) -> tuple[Plans, np.ndarray]:
        """The plans, and which of them have room there. A site whose piles were lengthened keeps to that kind."""
        offer, ranges = self.offer, self.ranges
        kinds = [i for i, one in enumerate(offer.kinds) if one.name == one.base and not one.type.anchor]
        kinds = [i for i in kinds if offer.suits[i, site]] if kind in kinds else [kind] * (kind != NO_KIND)
        family, own = family_of(ranges, site, piled=True), self.sites.own_pier(site)
        key = (*kinds, family.eta_c, family.margin, own, ranges.piles(site), self.sites.kept[site])
        if key not in self._plans:
            self._plans[key] = self.rated(site, sorted(dict.fromkeys(self._each(site, kinds)), key=_order))
        if (site, plans := self._plans[key]) not in self._fits:
            self._fits[site, plans] = self._room(site, plans)
        return plans, self._fits[site, plans]

    def rated(self, site: int, plans: list[Plan]) -> Plans:
        family, kinds = family_of(self.ranges, site, piled=True), self.offer.kinds
        eta_c = [
            eta_c_for(1.0, plan.piles, plan.size, family.margin, kinds[plan.kind])
            if plan.piles and family.eta_c is not None
            else np.nan
            for plan in plans
        ]
        return Plans(plans, np.array(eta_c))

    def _each(self, site: int, kinds: list[int]) -> list[Plan]:
        """Each pattern in the least pier that holds it, and in each larger square."""
        ranges, kept, own = self.ranges, self.sites.kept[site], self.sites.own_pier(site)
        (fewest, most), (least, largest) = ranges.piles(site), ranges.settings.pier_size
        layouts: list[tuple[int, patterns.Offsets]] = [(NO_KIND, ())] * (not fewest)
        for kind in kinds:
            for count in range(max(fewest, 1), most + 1):
                layouts += [(kind, piles) for piles in self._layouts(site, self.offer.kinds[kind], count)]
        if own is not None and own.piles and (is_fixed := "piles" in kept) | ("unproven" in kept):
            layouts = [(kind, own.piles) for kind in kinds] + layouts * (not is_fixed)
        if own is not None and "size" in kept:
            return [
                Plan(kind, piles, own.size)
                for kind, piles in layouts
                if piles == own.piles or np.less_equal(self._holding(kind, piles), own.size).all()
            ]
        x0, y0 = np.maximum(own.size if own and not ranges.proven else (0.0, 0.0), least).tolist()
        sides = [0.0, *(np.arange(np.ceil(least / _SIZE_STEP), largest / _SIZE_STEP + 1e-9) * _SIZE_STEP).tolist()]
        found = []
        for kind, piles in layouts:
            x, y = np.maximum(self._holding(kind, piles), (x0, y0)).tolist()
            if max(x, y) <= max(largest, x0, y0) + 1e-9:
                found += [Plan(kind, piles, (max(x, side), max(y, side))) for side in sides]
        return found

    def _holding(self, kind: int, piles: patterns.Offsets) -> tuple[float, float]:
        return patterns.pier_size(piles, self.offer.kinds[kind].type.width) if piles else (0.0, 0.0)

    def _layouts(self, site: int, kind: Kind, count: int) -> list[patterns.Offsets]:
        settings = self.ranges.settings
        is_ranged = "spacing" in settings.model_fields_set or self.ranges.cap_effect(site)[0] is not None
        least = max(kind.spacing_for(count), settings.spacing[0] * is_ranged)
        return patterns.layouts(count, kind.type.width, (least, max(least, settings.spacing[1])))

    def _room(self, index: int, plans: Plans) -> np.ndarray:
        """Piles keep their distance from the raft's edge, and half of their distance from the next bay."""
        site, raft, kinds = self.sites.all[index], self.sites.foundation.shape, self.offer.kinds
        shared = site.bay.boundary.difference(raft.boundary.buffer(0.01))
        grounds: dict[tuple[float, float], shapely.Geometry] = {}
        fits: dict[tuple[int, patterns.Offsets], bool] = {(NO_KIND, ()): True}
        for kind, piles in {(plan.kind, plan.piles) for plan in plans.all} - fits.keys():
            width, clearance = kinds[kind].type.width, clearance_of(kinds[kind], piles) * kinds[kind].type.width
            if (width, clearance) not in grounds:
                ground = site.bay.intersection(inside_edge(raft, width)).difference(shared.buffer(clearance / 2 - 1e-3))
                shapely.prepare(grounds.setdefault((width, clearance), ground))
            z = site.centre + site.turn * (np.array(piles) @ [1, 1j])
            fits[kind, piles] = bool(shapely.intersects_xy(grounds[width, clearance], z.real, z.imag).all())
        own = self.sites.own_pier(index)
        largest = np.add(self.sites.model.columns[site.column or 0].widths, 2 * self.sites.room[index])
        is_clear = (plans.size <= np.maximum(largest, own.size if own else 0.0) + 1e-6).all(axis=1)
        return is_clear & np.array([fits[plan.kind, plan.piles] for plan in plans.all], bool)  # type: ignore[no-any-return]


def _order(plan: Plan) -> tuple[float, float]:
    return round(plan.size[0] * plan.size[1], 6), max(plan.size)
