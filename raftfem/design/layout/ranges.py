"""The ranges that the search keeps to."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from raftfem.design.layout.sites import Sites
from raftfem.design.layout.sizes import MOST_WEIGHT
from raftfem.design.levels import RAFT
from raftfem.design.settings import concrete_is_checked

_FEW = 0.25
_MOST_THICKENING, _THICKEST_TOWER = 0.8, 4.0


@dataclass(frozen=True)
class Approach:
    """What one run of rounds holds to, beyond the settings."""

    without_anchors: frozenset[int] | None = None
    """Where anchors are gathered at columns and walls and not on one grid: the sites that have piles instead."""
    lets_sink: bool = False
    """Whether an anchored bay that settles past its neighbour is left to fail, and not given piles."""
    weighs: bool = True
    """Whether concrete may hold a bay down."""
    plainness: float = 0.0
    """The m³ of slab that it is worth for the garage to have no strip or apron."""
    least_slabs: tuple[tuple[int, float], ...] = ()
    """Thicknesses, by the keys of `Sites.slab_shapes`."""


class Ranges:
    """The settings, as they bear on each site and slab."""

    def __init__(self, sites: Sites, approach: Approach) -> None:
        self.approach, self.gathers_anchors = approach, approach.without_anchors is not None
        self.sites, self.model, self.settings = sites, sites.model, sites.model.design
        self.proven = concrete_is_checked(sites.model)
        self.can_thicken = sites.mesh is None
        prices = sites.model.prices
        self.concrete_price = prices.concrete + prices.excavation + 0.025 * prices.steel * self.proven
        """Of a cubic metre more, with some steel."""
        piled = Counter(
            kind for c in self.model.columns if c.pier and (kind := self.model.pier_types[c.pier]).piles and kind.eta_c
        )
        self._usual = max(piled, key=piled.__getitem__, default=None)

    @cached_property
    def by_weight(self) -> bool:
        """Whether so little floats that concrete should hold it down: a few piles would draw all the uplift."""
        sites, floats = self.sites, self.sites.lack > 0
        if not self.can_thicken or sites.gain <= 0 or "thickness" in self.settings.keep or self.settings.piles[0]:
            return False
        is_free = not any(held for held, own in zip(sites.held, floats, strict=True) if own) and not sites.staying.any()
        is_little = (
            sites.lack <= MOST_WEIGHT * sites.gain * sites.area
        ).all() and sites.area @ floats < _FEW * sites.area.sum()
        return bool(is_free and is_little and self.settings.hold_down == "cheapest" and self.approach.weighs)

    @cached_property
    def lack(self) -> np.ndarray:
        """What piles must hold down. Once there are any, they take all the factored uplift that weight leaves."""
        sites = self.sites
        if self.by_weight or not sites.lack.any():
            return 0 * sites.lack
        return np.maximum(sites.lack, sites.factored_lack * (sites.factored_lack.sum() > 1.5 * sites.lack.sum()))

    def slab(self, key: int) -> tuple[float, float]:
        model, settings = self.model, self.settings
        own = (model.raft if key == RAFT else model.zones[key]).thickness or 0.0
        given = settings.raft_thickness if key == RAFT else settings.zone_thickness
        if key != RAFT and model.zones[key].id in settings.locked:
            return own, own
        if given is not None:
            return (given[0], given[1]) if self.proven else (max(given[0], own), max(given[1], own))
        is_tower = key in self.sites.pits or any(site.zone == key for site in self.sites.all)
        return own, own if "thickness" in settings.keep else max(own + _MOST_THICKENING, _THICKEST_TOWER * is_tower)

    def depth(self, index: int) -> tuple[float, float]:
        """Of a site's cap, where it has one."""
        site = self.sites.all[index]
        if site.zone is not None:
            return self.slab(site.zone)
        if site.form == "tower" and not site.is_shared:
            return self.settings.zone_thickness or (0.0, _THICKEST_TOWER)
        least, most = self.settings.pier_thickness
        own = self.sites.own_pier(index)
        if own is not None and "thickness" in self.sites.kept[index]:
            return own.thickness, own.thickness
        return (least, most) if self.proven or own is None else (max(least, own.thickness), max(most, own.thickness))

    def piles(self, index: int) -> tuple[int, int]:
        site, (least, most) = self.sites.all[index], self.settings.piles
        if site.form == "tower" or (site.column is None and most):
            return 0, 100_000
        own, kept = self.sites.own_pier(index), self.sites.kept[index]
        if own is not None and kept & {"piles", "unproven"}:
            given = len(own.piles)
            return (given, given) if "piles" in kept else (max(least, given), max(most, given))
        return least, most

    def longest_side(self, index: int) -> float:
        """Of the pier that a site's piles must fit. The default range bounds only the concrete."""
        is_bound = self.sites.all[index].column is not None and "pier_size" in self.settings.model_fields_set
        return self.settings.pier_size[1] + 1e-9 if is_bound else np.inf

    @property
    def ballast(self) -> tuple[float, float]:
        """What may be added to that which the model has already."""
        least, most = (max(round(one - self.settings.ballast_laid, 6), 0.0) for one in self.settings.ballast)
        return least, most

    def cap_effect(self, index: int) -> tuple[float | None, float]:
        """The ηc and the margin of a single column's pier, once it has piles."""
        own, settings, usual = self.sites.own_pier(index), self.settings, self._usual
        if own is not None and own.eta_c is not None and self.sites.fak[index] != 0:
            return own.eta_c, own.margin
        if self.sites.all[index].column is None or not self.sites.fak[index] > 0:
            return None, 0.0
        eta_c, margin = (usual.eta_c, usual.margin) if usual else (None, 0.0)
        return (
            eta_c if settings.eta_c is None else settings.eta_c,
            margin if settings.margin is None else settings.margin,
        )
