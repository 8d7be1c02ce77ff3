"""Other layouts to try once one has settled. Rounds only grow and trim each site, so they would never reach these."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely

from raftfem.analysis.solution import SolvedCase
from raftfem.codes.catalogue import remedies_of
from raftfem.design.costs import quantities
from raftfem.design.layout.proposal import first_layout
from raftfem.design.layout.ranges import Approach, Ranges
from raftfem.design.layout.rounds import Round, Rounds
from raftfem.design.layout.sizes import LEAST_STEP, NO_KIND, Layout, Size, rounded_up
from raftfem.design.layout.towers import box_around
from raftfem.geometry.points import as_xy

_PER_ZONE, _PER_TYPE = 0.002, 0.004
"""The part of the cost that it is worth to be rid of a zone or a type of pier, and of a type of pile."""
_WORTH = 1.02
"""Other piles are tried under a tower if their capacity costs less than this many times the present ones'."""
_FEWER = 0.87
"""A coarser grid is tried under a tower whose piles and soil work at less than this."""
_UNEVEN, _HEAVY, _CORE = 1.15, 0.4, 0.6
"""A tower's worst pile over its mean; a heavy one's part of that excess; the most of its raft that a core covers."""
_PLAIN = 0.02
"""The part of the cost that may go into a thicker slab beyond what its strips cost, since it needs less steel."""
_WIDE = 0.1
"""Of the raft, for a zone whose steel matters."""
_STEEL = 0.8
"""More concrete is tried where the steel costs more than this part of what the concrete does."""


@dataclass(frozen=True)
class Start:
    approach: Approach
    layout: Layout
    saves_steel: bool = False
    """Whether it adds concrete to save steel. A forecast sees only the concrete, and trimming would take it away."""


Starts = Iterator[Start]


def trouble(found: Round) -> float:
    model = found.built.model
    shapes, types = len(model.zones) + len(model.pier_types), len({pile.type for pile in model.all_piles})
    return _PER_ZONE * shapes + _PER_TYPE * types


def _with(found: Round, sizes: Mapping[int, Size]) -> Layout:
    layout = found.built.layout
    return replace(layout, sizes=tuple(sizes.get(i, size) for i, size in enumerate(layout.sizes)))


def _on_thicker_slab(ranges: Ranges, layout: Layout, key: int) -> Layout:
    """By 50 mm, if its range lets it."""
    if (thicker := rounded_up(layout.slabs[key] + 0.01, 0.05)) > ranges.slab(key)[1] + 1e-9:
        return layout
    sizes = [
        replace(size, depth=max(size.depth, min(rounded_up(thicker + LEAST_STEP), ranges.depth(i)[1])))
        if size.depth and ranges.sites.slab[i] == key
        else size
        for i, size in enumerate(layout.sizes)
    ]
    sizes = [replace(size, apron=0.0, apron_reach=0.0) if size.apron < thicker + 0.09 else size for size in sizes]
    return Layout(tuple(sizes), {**layout.slabs, key: thicker}, layout.ballast)


def _piles_for_weight(rounds: Rounds, found: Round) -> Starts:
    """Concrete was to hold a few bays down, but the garage may have needed piles after all."""
    sizes, approach = found.built.layout.sizes, replace(rounds.ranges.approach, weighs=False)
    if any(size.weight for size in sizes):
        first = first_layout(Ranges(rounds.sites, approach), rounds.offer).sizes
        garage = np.flatnonzero(~rounds.sites.is_tower).tolist()
        piled = {i: replace(max(sizes[i], first[i], key=lambda size: size.piles), weight=0.0) for i in garage}
        yield Start(approach, _with(found, piled))


def _plain_slab(rounds: Rounds, found: Round) -> Starts:
    """Strips and aprons draw force to themselves, and then ask for more piles and depth than a thicker slab would."""
    sites, first, sizes = rounds.sites, rounds.first_layout().sizes, dict[int, Size]()
    for i, size in enumerate(found.built.layout.sizes):
        if not sites.is_tower[i] and size.apron:
            sizes[i] = replace(size, apron=0.0, apron_reach=0.0)
        if sites.all[i].form == "strip" and size.depth:
            is_alike = not rounds.offer.are_anchors([size, first[i]]).any()
            piles = max(first[i].piles, len(size.pins), min(size.piles, 1))
            own = replace(first[i], piles=piles, pins=size.pins) if is_alike else size
            sizes[i] = replace(own, depth=first[i].depth, apron=0.0, apron_reach=0.0, reach=0.0, weight=size.weight)
    if sizes and np.isfinite(bare := rounds.forecast(found, layout := _with(found, sizes))):
        worth = (found.cost * (1 + _PLAIN) - bare) / rounds.ranges.concrete_price if found.results.passed else 1e6
        for key in {int(sites.slab[i]) for i in sizes}:
            layout = _on_thicker_slab(rounds.ranges, layout, key)
        yield Start(replace(rounds.ranges.approach, plainness=worth), layout)


def _other_tower_piles(rounds: Rounds, found: Round) -> Starts:
    """Of each type the length whose capacity is cheapest, with as much capacity in all."""
    offer, built = rounds.offer, found.built
    rounds.rate(built)
    bases, lengths = (np.array([getattr(kind, key) for kind in offer.kinds]) for key in ("base", "length"))
    settling = [
        check.ratio
        for check in found.results.governing.values()
        if [remedy.lever for remedy in remedies_of(check.check, check.unit, None)[:1]] == ["length"]
        and check.unit != "m"
    ]
    for site in _piled_towers(rounds, found):
        size, Ra = built.layout.sizes[site], offer.Ra[:, site].clip(1e-9)
        # Shorter piles settle more, and a length that is nearly the same is not worth an analysis.
        least = lengths[size.kind] * min(max(settling, default=0.0) / _FEWER, 1.0)
        is_other = (bases != bases[size.kind]) | (np.abs(lengths / lengths[size.kind] - 1) > 0.19)
        able = offer.suits[:, site] & ~offer.is_anchor & is_other & (lengths >= least)
        price = np.where(able, offer.price / Ra, np.inf)
        for best in [int(np.where(bases == base, price, np.inf).argmin()) for base in dict.fromkeys(bases[able])]:
            if price[best] < _WORTH * offer.price[size.kind] / Ra[size.kind]:
                count = math.ceil(built.piles[site] * Ra[size.kind] / Ra[best])
                own = replace(size, kind=best, inner_kind=NO_KIND, piles=count)
                yield Start(rounds.ranges.approach, _with(found, {site: own}))


def _fewer_tower_piles(rounds: Rounds, found: Round) -> Starts:
    """A grid has whole rows, so rounds never leave it for a few piles fewer. Those that are left may be longer."""
    built, offer = found.built, rounds.offer
    rounds.rate(built)
    for site in _piled_towers(rounds, found):
        size, Ra = built.layout.sizes[site], offer.Ra[:, site]
        own = [want for want in found.wants if want.site == site and not want.tier]
        push = max((want.strain for want in own if want.remedies[0].lever == "bearing"), default=0.0)
        lengths = [
            i for i, kind in enumerate(offer.kinds) if kind.base == offer.kinds[size.kind].base and i >= size.kind
        ]
        kind = next((i for i in lengths if offer.suits[i, site] and _FEWER * Ra[i] > push * Ra[size.kind]), NO_KIND)
        if kind > size.kind or (kind == size.kind and all(want.strain < _FEWER for want in own)):
            fewer = replace(size, kind=kind, piles=int(_FEWER**2 * built.piles[site]))
            yield Start(rounds.ranges.approach, _with(found, {site: fewer}))


def _denser_core(rounds: Rounds, found: Round) -> Starts:
    """Where a few piles of an even grid carry most, a coarser grid with more piles among those may do."""
    built, sites = found.built, rounds.sites
    for site in _piled_towers(rounds, found):
        size, own = built.layout.sizes[site], built.pile_sites == site
        case = next((w.check.case for w in found.wants if (w.site, w.check.check) == (site, "pile_compression")), "")
        if size.core is not None or not isinstance(result := found.results.cases.get(case), SolvedCase):
            continue
        forces, z = result.pile_forces[own], sites.foundation.local([pile.at for pile in built.model.all_piles])[own]
        if forces.max() > _UNEVEN * forces.mean() > 0:
            heavy = shapely.multipoints(as_xy(z[forces > forces.mean() + _HEAVY * (forces.max() - forces.mean())]))
            pitch = math.sqrt(built.caps[site].area / len(z))
            core = box_around(heavy.buffer(pitch / 3), sites.all[site].turn)
            if core.area < _CORE * built.caps[site].area:
                count = math.ceil(len(z) * math.sqrt(forces.mean() / forces.max()))
                yield Start(rounds.ranges.approach, _with(found, {site: replace(size, core=core, piles=count)}))


def _piled_towers(rounds: Rounds, found: Round) -> list[int]:
    return np.flatnonzero(rounds.sites.is_tower & (found.built.piles > 0)).tolist()  # type: ignore[no-any-return]


def _one_garage_type(rounds: Rounds, found: Round) -> Starts:
    """A length or type was chosen before a cap lowered the pile's head, or before the neighbours had theirs."""
    offer, built, sizes = rounds.offer, found.built, found.built.layout.sizes
    piled = np.flatnonzero(~rounds.sites.is_tower & (built.piles > 0) & ~offer.are_anchors(sizes)).tolist()
    counts = Counter(sizes[i].kind for i in piled)
    rounds.rate(built)
    for usual in sorted(counts, key=lambda kind: (-counts[kind], offer.price[kind]))[: len(counts) > 1]:
        changed = {}
        for i in (i for i in piled if sizes[i].kind != usual and offer.suits[usual, i] and not rounds.sites.kept[i]):
            each = offer.Rt if rounds.ranges.lack[i] > 0 else offer.Ra
            count = math.ceil(built.piles[i] * each[sizes[i].kind, i] / max(each[usual, i], 1.0) - 0.1)
            if count <= rounds.ranges.piles(i)[1]:
                changed[i] = replace(sizes[i], kind=usual, piles=count, plan=None)
        yield Start(rounds.ranges.approach, _with(found, changed))


def _natural_soil(rounds: Rounds, found: Round) -> Starts:
    """The soil under a tower was softened before it had all its piles."""
    sizes, towers = found.built.layout.sizes, np.flatnonzero(rounds.sites.is_tower).tolist()
    natural = {i: replace(sizes[i], k=None, soft_reach=0.0) for i in towers}
    yield Start(rounds.ranges.approach, _with(found, natural))


def _is_heavily_reinforced(rounds: Rounds, found: Round) -> bool:
    """Rounds size concrete for strength alone, which leaves a thin slab with much steel."""
    own, prices = quantities(found.results), rounds.ranges.model.prices
    return (own.steel_t or 0.0) * prices.steel > _STEEL * own.concrete_m3 * (prices.concrete + prices.excavation)


def _thicker_slab(rounds: Rounds, found: Round) -> Starts:
    sites, approach = rounds.sites, rounds.ranges.approach
    for key, shape in list(sites.slab_shapes.items())[::-1] if _is_heavily_reinforced(rounds, found) else ():
        if shape.area > _WIDE * sites.foundation.shape.area and all(site.zone != key for site in sites.all):
            layout = _on_thicker_slab(rounds.ranges, found.built.layout, key)
            least = {**dict(approach.least_slabs), key: layout.slabs[key]}
            yield Start(replace(approach, least_slabs=tuple(least.items())), layout, saves_steel=True)


def _larger_caps(rounds: Rounds, found: Round) -> Starts:
    sites, built, wider, deeper = rounds.sites, found.built, {}, {}
    for i, size in enumerate(built.layout.sizes) if _is_heavily_reinforced(rounds, found) else ():
        if size.depth and sites.all[i].form == "pad" and not built.caps[i].is_empty:
            deeper[i] = replace(size, depth=min(rounded_up(size.depth + 0.1), rounds.ranges.depth(i)[1]))
            reach = rounded_up(built.caps[i].boundary.distance(sites.bodies[i]) + 0.25)
            if reach < sites.room[i].min() and not sites.kept[i] and not size.plan:
                wider[i] = replace(size, reach=reach)
    yield from (Start(rounds.ranges.approach, _with(found, own), saves_steel=True) for own in (wider, deeper))


Thought = Callable[[Rounds, Round], Starts]

THOUGHTS: tuple[Thought, ...] = (
    _piles_for_weight,
    _plain_slab,
    _other_tower_piles,
    _fewer_tower_piles,
    _denser_core,
    _one_garage_type,
    _natural_soil,
    _thicker_slab,
    _larger_caps,
)
"""Those that gain most come first."""
CURES = 2
"""So many of the first may also clear a miss; the others only save."""
