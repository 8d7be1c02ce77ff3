"""The first layout, from statics."""

from __future__ import annotations

import numpy as np

from raftfem.codes import raft_detailing
from raftfem.design.layout.offer import Offer
from raftfem.design.layout.ranges import Ranges
from raftfem.design.layout.sizes import LEAST_STEP, NO_KIND, Layout, Plan, Size, rounded_up
from raftfem.design.levels import RAFT

_ON_ANCHORS = 0.7
_UNPROVEN_STEP = 0.5
_PRESSURE_PER_METRE = 300.0
"""A tower's raft starts a metre thick for so many kPa."""
_SOIL_ALONE, _SOIL_SHARE, _TOWER_SOIL_SHARE = 0.85, 0.5, 0.2
"""Parts of fak: up to which a site starts without piles, and which the soil is trusted with beside piles."""
_CAP_PER_PILE = 0.4
"""The depth of concrete that a pile's share of a cap is reckoned at, in m."""
_ODD_TYPE = 2.5
"""A site takes a type of its own where the garage's costs this many times as much."""


def pile_counts(ranges: Ranges, offer: Offer) -> np.ndarray:
    """(kinds, sites) how many piles statics asks for, beside those that stay; infinite where a kind cannot serve."""
    sites = ranges.sites
    soil = np.nan_to_num(sites.fak, nan=np.inf) * sites.area
    needs_piles = sites.load > _SOIL_ALONE * soil
    # A small bay sheds load to its neighbours.
    around = [[i, *(j for j in own if not sites.is_tower[j])] for i, own in enumerate(sites.neighbours)]
    needs_piles &= sites.is_tower | [
        sites.load[own].sum() > _SOIL_ALONE**2 * soil[own].sum() or not soil[own[0]] for own in around
    ]
    soil = np.where(needs_piles, soil, 0.0)
    push = needs_piles * (sites.load - np.where(sites.is_tower, _TOWER_SOIL_SHARE, _SOIL_SHARE) * soil)
    # The soil reaches fak at a deflection of fak/k, and the piles must have taken the rest by then.
    at_fak = np.outer([kind.type.k for kind in offer.kinds], np.nan_to_num(sites.fak) / sites.k.clip(1e-9))
    with np.errstate(divide="ignore", invalid="ignore"):
        strong = np.where(push > 0, push / offer.Ra.clip(1e-3), 0.0)
        stiff = np.where(needs_piles & (soil > 0), (sites.load - _SOIL_ALONE * soil) / at_fak, 0.0)
        on_grid = offer.is_anchor & (not ranges.gathers_anchors)
        pull = np.maximum(ranges.lack, np.outer(on_grid, _ON_ANCHORS * sites.on_slab))
        held = np.where(ranges.lack > 0, pull / offer.Rt.clip(1e-3), 0.0)
    counts = np.maximum.reduce([strong, np.where(sites.is_tower, np.minimum(stiff, 1.2 * strong), stiff), held])
    counts -= np.bincount(sites.of_given_piles[sites.staying], minlength=len(sites))
    return np.where(offer.suits, np.ceil(counts.clip(0) - 0.03), np.inf)


def choose_kinds(ranges: Ranges, offer: Offer, *, anchors: bool) -> np.ndarray:
    """By site: one kind for the whole garage wherever it can serve, and each tower's own cheapest."""
    sites, model = ranges.sites, ranges.model
    if not offer.kinds:
        return np.full(len(sites), NO_KIND)
    counts, is_anchor = pile_counts(ranges, offer), offer.is_anchor[:, None]
    most = np.array([ranges.piles(i)[1] for i in range(len(sites))])
    plan = np.where(sites.is_tower, [site.body.buffer(1.0).area for site in sites.all], 0.7 * sites.area)
    room = np.minimum(np.maximum(plan / offer.gap[:, None] ** 2, 1), np.where(is_anchor, np.inf, max(most.max(), 1)))
    room = np.minimum(room, np.where(is_anchor, np.inf, most.clip(1)))
    each = offer.price + ~offer.is_anchor * offer.gap**2 * _CAP_PER_PILE * ranges.concrete_price
    # A type is lengthened at the start only where that clearly pays.
    each *= [
        1 + 0.3 * abs(kind.length / (model.pile_types[kind.base].length or kind.length) - 1) for kind in offer.kinds
    ]
    some = np.maximum(counts, 0.01 * offer.Ra.max() / np.maximum(offer.Ra, offer.Rt).clip(1e-9))
    cost = some * each[:, None] * np.maximum(counts / room, 1) ** 4
    cost[is_anchor & (sites.is_tower | (not anchors) | (counts == 0))] = np.inf
    cost[is_anchor & np.isin(np.arange(len(sites)), list(ranges.approach.without_anchors or ()))] = np.inf
    if anchors and ranges.settings.hold_down == "anchors":
        cost[~is_anchor & np.isfinite(cost[offer.is_anchor]).any(axis=0)] = np.inf
    best, own = cost.min(axis=0), cost.argmin(axis=0)
    garage = ~sites.is_tower & np.isfinite(best)
    usual = int(np.minimum(cost, 2 * _ODD_TYPE * best)[:, garage].sum(axis=1).argmin())
    found = np.where(
        garage & (cost[usual] <= np.where(counts[own, range(len(own))] > 0, _ODD_TYPE * best, 1e300)), usual, own
    )
    return np.where(np.isfinite(best), found, NO_KIND)


def first_layout(ranges: Ranges, offer: Offer) -> Layout:
    """Piles from statics. Caps start from the user's own, or from none: the first analysis tells their depth."""
    sites, model, settings = ranges.sites, ranges.model, ranges.settings
    slabs = {}
    for key in sites.slab_shapes:
        own, (least, most) = (model.raft if key == RAFT else model.zones[key]).thickness or 0.0, ranges.slab(key)
        is_cap = not ranges.proven and any(site.is_shared and site.zone == key for site in sites.all)
        slabs[key] = min(max(round(own + _UNPROVEN_STEP * is_cap, 6), least), most)
    slab, depths = np.array([slabs[key] for key in sites.slab.tolist()]), np.zeros(len(sites))
    for i, site in enumerate(sites.all):
        if site.zone is not None:
            depths[i] = slab[i]
        elif site.is_shared:
            depths[i] = np.clip(rounded_up(slab[i] + _UNPROVEN_STEP), *ranges.depth(i))
        elif site.form == "tower" and ranges.can_thicken:
            depths[i] = np.clip(rounded_up(sites.load[i] / site.body.area / _PRESSURE_PER_METRE), *ranges.depth(i))
        elif own_pier := sites.own_pier(i):
            depths[i] = np.clip(own_pier.thickness, *ranges.depth(i))
    offer.rate(np.maximum(depths, slab) + ranges.ballast[0])
    kinds = choose_kinds(ranges, offer, anchors=settings.hold_down != "piles")
    counts, sizes = pile_counts(ranges, offer) if offer.kinds else np.zeros(0), []
    for i, (kind, depth) in enumerate(zip(kinds.tolist(), depths.tolist(), strict=True)):
        if sites.held[i]:
            sizes.append(Size())
            continue
        own_pier, own_kind = sites.own_pier(i), offer.own_kind(i)
        if own_pier and sites.kept[i] & {"piles", "size", "unproven"} and (own_kind is not None or not own_pier.piles):
            kind = kind if own_kind is None else own_kind
            plan = Plan(kind if own_pier.piles else NO_KIND, own_pier.piles, own_pier.size)
            sizes.append(Size(kind, len(plan.piles), depth=depth, plan=plan))
            continue
        count = 0 if kind == NO_KIND else int(counts[kind, i])
        if kind != NO_KIND and not offer.is_anchor[kind]:
            count = int(np.clip(count, *ranges.piles(i)))
            if count and sites.all[i].form == "pad" and not depth and ranges.can_thicken and not ranges.proven:
                depth = float(np.clip(slab[i] + _UNPROVEN_STEP, *ranges.depth(i)))
            if count and 1000 * max(slab[i], depth) < raft_detailing.CAP_THICKNESS and ranges.can_thicken:
                depth = slab[i] + LEAST_STEP
        weight = (
            rounded_up(slab[i] + sites.lack[i] / sites.gain / sites.area[i])
            if ranges.by_weight and sites.lack[i]
            else 0.0
        )
        sizes.append(Size(kind, count, depth=round(depth, 6), weight=weight))
    return Layout(tuple(sizes), slabs, ranges.ballast[0])
