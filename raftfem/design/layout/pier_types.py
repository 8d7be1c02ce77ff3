"""Few types of pier: single columns that ask for nearly the same get the same."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import combinations

import numpy as np

from raftfem.codes.jgj94.composite import cap_effect_range, spacing_ratio
from raftfem.design.layout.offer import Kind, Offer
from raftfem.design.layout.patterns import Offsets, least_gap
from raftfem.design.layout.ranges import Ranges
from raftfem.design.layout.sizes import NO_KIND, Layout, Size, rounded_up
from raftfem.model.raft import Sides
from raftfem.model.reinforcement import Bars

LEDGE = 0.8
"""A cap reaches at least this many thicknesses beyond its members."""
_WORTH_A_TYPE = 0.03
"""Unless the user limits the types, two stay apart if making them one adds this part of the piers' cost."""


@dataclass(frozen=True)
class Family:
    """What the search never changes in a pier. Only piers of one family can become one type."""

    upstand: bool = False
    margin: float = 0.0
    eta_c: float | None = None
    k: float | None = None
    bars: Bars | None = None
    sides: Sides = "upright"


@dataclass(frozen=True)
class Asked:
    family: Family
    kind: int
    piles: int
    depth: float
    size: tuple[float, float]
    spread: float
    pattern: Offsets = ()
    """Where its plan was chosen."""
    is_fixed: bool = False
    """Whether something in it must stay as given."""


def family_of(ranges: Ranges, index: int, *, piled: bool) -> Family:
    own, (eta_c, margin) = ranges.sites.own_pier(index), ranges.cap_effect(index) if piled else (None, 0.0)
    if own is None:
        return Family(margin=margin * bool(eta_c), eta_c=eta_c, sides="sloped" if ranges.proven else "upright")
    column = ranges.model.columns[ranges.sites.all[index].column or 0]
    bars, keeps_k = ranges.model.reinforcement.bars.get(column.pier or ""), "k" in ranges.settings.keep
    k = own.k if keeps_k or own.eta_c is None or np.isnan(ranges.sites.fak[index]) else None
    return Family(own.upstand, margin if eta_c is not None else own.margin * (k is not None), eta_c, k, bars, own.sides)


def eta_c_for(given: float, piles: Offsets, size: tuple[float, float], margin: float, kind: Kind) -> float:
    """No more than JGJ 94 table 5.2.5 allows at the pier's own spacing."""
    d, area = kind.type.width, (size[0] + 2 * margin) * (size[1] + 2 * margin)
    is_row = len(piles) > 1 and bool(np.linalg.matrix_rank(np.subtract(piles, piles[0]), tol=0.01) == 1)
    own = least_gap(piles) / d * (0.886 if kind.type.side else 1.0) if is_row or len(piles) > 3 else np.inf
    sa_d = min(spacing_ratio(area, len(piles), d, square=kind.type.side is not None), own)
    Bc_l = np.ceil(10 * min(size) / kind.length) / 10
    return min(given, _allowed(int(100 * max(sa_d, 3.0) + 0.1) / 100, float(Bc_l), is_row, kind.type.post_grouted))


@lru_cache(4096)
def _allowed(sa_d: float, Bc_l: float, is_row: bool, post_grouted: bool) -> float:
    return hundredths(cap_effect_range(sa_d, Bc_l, strip=is_row, post_grouted=post_grouted)[1])


def hundredths(eta_c: float) -> float:
    return int(100 * eta_c + 1e-6) / 100


def least_size(ranges: Ranges, index: int, size: Size) -> np.ndarray:
    """Of a single column's pier, for its concrete."""
    sites, own = ranges.sites, ranges.sites.own_pier(index)
    if own is not None and "size" in sites.kept[index]:
        return np.array(own.size)
    ledge, widths = max(size.reach, LEDGE * size.depth), ranges.model.columns[sites.all[index].column or 0].widths
    sides = np.minimum([rounded_up(width + 2 * ledge, 0.2) for width in widths], _room(ranges, index))
    least = own.size if own and not ranges.proven else (0.0, 0.0)
    return np.maximum(np.maximum(sides, ranges.settings.pier_size[0]), least)  # type: ignore[no-any-return]


def _room(ranges: Ranges, index: int) -> np.ndarray:
    sides = np.add(ranges.model.columns[ranges.sites.all[index].column or 0].widths, 2 * ranges.sites.room[index])
    return np.floor(10 * sides.clip(0, ranges.settings.pier_size[1]) + 1e-6) / 10  # type: ignore[no-any-return]


def shared_piers(ranges: Ranges, offer: Offer, layout: Layout) -> dict[int, Asked]:
    """By the site of each single column that has a cap."""
    sites, settings, groups = ranges.sites, ranges.settings, defaultdict(list)
    rooms: dict[int, np.ndarray] = {}
    for index, (site, size) in enumerate(zip(sites.all, layout.sizes, strict=True)):
        if site.column is not None and size.depth:
            piles = size.piles * (size.kind != NO_KIND and not offer.is_anchor[size.kind])
            x, y = np.maximum(least_size(ranges, index, size), size.plan.size if size.plan else 0.0).tolist()
            rooms[index] = np.maximum(_room(ranges, index), (x, y))
            family, kind = family_of(ranges, index, piled=piles > 0), size.kind if piles else NO_KIND
            pattern, is_fixed = size.plan.piles if size.plan else (), bool(sites.kept[index] - {"k", "pile_type"})
            groups[Asked(family, kind, piles, size.depth, (x, y), size.spread, pattern, is_fixed)].append(index)
    slab = min(layout.slabs.values())

    @cache
    def cost(one: Asked) -> float:
        gap, price = (offer.gap[one.kind], offer.price[one.kind]) if one.piles else (0.0, 0.0)
        area = max(one.size[0] * one.size[1], 0.7 * one.piles * gap**2)
        return float(one.piles * price + area * max(one.depth - slab, 0.1) * ranges.concrete_price)

    def extra(pair: tuple[Asked, Asked]) -> float:
        both = _both(*pair)
        if both is None or (np.min([rooms[i] for one in pair for i in groups[one]], axis=0) < both.size).any():
            return np.inf
        return sum(len(groups[one]) * (cost(both) - cost(one)) for one in pair)

    whole = sum(len(own) * cost(one) for one, own in groups.items())
    worth = 1e300 if "max_pier_types" in settings.model_fields_set else _WORTH_A_TYPE * whole
    while len(groups) > settings.max_pier_types and extra(pair := min(combinations(groups, 2), key=extra)) < worth:
        members = [index for one in pair for index in groups.pop(one)]
        groups[_both(*pair) or pair[0]] += members
    return {index: one for one, own in groups.items() for index in own}


def _both(one: Asked, other: Asked) -> Asked | None:
    """A pier that serves for two; `None` if they differ in what the search may not change."""
    if one.piles < other.piles:
        one, other = other, one
    family = other.family if other.piles else replace(other.family, eta_c=one.family.eta_c, margin=one.family.margin)
    if one.is_fixed or other.is_fixed or family != one.family or (other.piles and one.kind != other.kind):
        return None
    size = max(one.size[0], other.size[0]), max(one.size[1], other.size[1])
    return replace(one, size=size, depth=max(one.depth, other.depth), spread=max(one.spread, other.spread))
