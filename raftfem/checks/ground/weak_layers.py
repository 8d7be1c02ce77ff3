"""Weak layers further down: under what bears on the soil (GB 50007 5.2.7), and under close piles (JGJ 94 5.4.1)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely

from raftfem.checks.ground import weak_layer_wording as wording
from raftfem.checks.ground.profile import USUAL_WEIGHT, SoilColumns
from raftfem.checks.ground.solved_ground import SolvedGround
from raftfem.codes import weak_layer as clauses
from raftfem.foundation.building_plans import footprints
from raftfem.foundation.close_piles import close_groups, pile_lengths
from raftfem.geometry.labels import items_of, linked
from raftfem.geometry.points import as_complex, as_xy, in_one_line
from raftfem.geometry.shapes import GRID, NO_AREA, common, inner_points, like_rectangle, offset, shapes_of, without
from raftfem.mesh.footprints import locator
from raftfem.model import plan
from raftfem.records import Check, Findings, NotApplicable, NotChecked, Things
from raftfem.text import some

_THINNEST = 0.05
"""Of a layer that counts, in m."""
_HEAVIER = 1.22
"""Bays are looked at apart from their raft when one presses this many times as hard as the mean."""


@dataclass(frozen=True, eq=False)
class _Base:
    """An area that bears on the soil, or the outline of some piles."""

    name: str
    shape: shapely.Geometry
    level: float
    """Of the underside."""
    loads: np.ndarray
    """By case."""
    fak: float = np.nan
    """That which the raft is held to."""
    piles: np.ndarray | None = None
    beside: tuple[float, np.ndarray | float] = (0.0, 0.0)
    """The part of the ground around it that is under a raft, and by case that raft's pressure times this part."""


def check(ground: SolvedGround) -> Findings:
    found, subsoil = Findings(not_applicable=[NotApplicable("weak_layer", wording.NONE_WEAKER)]), ground.model.subsoil
    if not ground.solution.solved("standard", "elastic"):
        return Findings()
    bears, on_soil = ~ground.foundation.is_anchor, ground.solution.cells.k > 0
    if not (bears.any() or on_soil.any()):
        return found
    if not (subsoil.levels[:, -1] < ground.solution.cells.level.max()).any():
        found.not_checked.append(NotChecked("weak_layer", wording.NO_LAYERS))
        return found
    tips = (ground.capacities.head - pile_lengths(ground.foundation))[bears]
    if np.isnan(tips).any():
        found.not_checked.append(NotChecked("weak_layer", wording.NO_LENGTH))
    lowest = np.fmin.reduce(tips, initial=ground.solution.cells.level.min())
    if _grows_stronger(ground) and (subsoil.levels[:, -1] < lowest - _THINNEST).all():
        return found
    unknown: dict[str, None] = {}
    bases = [*_on_soil(ground), *_on_piles(ground)]
    places = [_places(ground, base) for base in bases]
    soils = SoilColumns.under_each(ground.model, ground.foundation.origin, [z for z, _ in places])
    for base, (z, piles), soil in zip(bases, places, soils, strict=True):
        found.checks += _records(ground, base, z, piles, soil, unknown, found)
    if unknown:
        found.not_checked.append(NotChecked("weak_layer", wording.no_fak(some(list(unknown)))))
    found.assumptions += [wording.METHOD] * bool(found.checks)
    return found


def _grows_stronger(ground: SolvedGround) -> bool:
    """Whether each layer is known to be no weaker than any above it, so that there is nothing to look for."""
    subsoil, given = ground.model.subsoil, np.fmax.reduce(ground.solution.cells.fak, initial=0.0)
    fak = subsoil.given("fak")
    fak[np.isnan(fak) & [layer.kind == "rock" for layer in subsoil.layers]] = np.inf
    if (fak[:, 0] < given).any() and (subsoil.layers[0].kind == "mud" or not subsoil.is_uniform):
        return False
    return bool((np.maximum.accumulate(fak.max(axis=0)[:-1]).clip(given) <= fak.min(axis=0)[1:]).all())


def _on_soil(ground: SolvedGround) -> Iterator[_Base]:
    """Each raft, thickening, building and area load, and the bays that press hardest."""
    foundation, solution, cells = ground.foundation, ground.solution, ground.solution.cells
    if not cells.k.any():
        return
    finder = locator(solution.mesh)
    pressures = np.column_stack([result.pressure for result in solution.solved("standard", "elastic")])
    areas = list(zip(foundation.caps.names, foundation.caps.shape, strict=True))
    areas += [(one.name, one.shape) for one in footprints(foundation)]
    areas += [
        (f"area_loads[{i}]", common(plan.polygon(load.polygon, foundation.origin), foundation.shape)[0])
        for i, load in enumerate(ground.model.area_loads)
        if load.polygon
    ]
    areas += _heavy_bays(ground, pressures[:, (solution.mesh.area @ pressures).argmax()])
    shares = finder.within(shapes_of([shape for _, shape in areas]))[0]
    area, bearing, loads = shares.sum(axis=1), shares @ (1.0 * (cells.k > 0)), shares @ pressures
    level, fak = (shares @ values / np.maximum(area, NO_AREA) for values in (cells.level, cells.fak))
    bears = np.flatnonzero(bearing > 1e-3 * area + NO_AREA)
    shapes = shapes_of([areas[i][1] for i in bears])
    rings = without(offset(shapes, like_rectangle(shapes)[0]), shapes)
    around, size = finder.within(rings)[0], shapely.area(rings)
    for i, part, pressed in zip(bears, around.sum(axis=1) / size, around @ pressures / size[:, None], strict=True):
        yield _Base(*areas[i], level[i], loads[i], fak[i], beside=(part, pressed))


def _heavy_bays(ground: SolvedGround, pressure: np.ndarray) -> list[tuple[str, shapely.Geometry]]:
    """Each connected area whose pressure is nearer to the greatest bay's than to the mean."""
    bays, mesh = ground.foundation.bays, ground.solution.mesh
    if not len(bays):
        return []
    shares, mean = locator(mesh).within(bays.areas)[0], mesh.area @ pressure / mesh.area.sum()
    by_bay = bays.area_shares @ (shares @ pressure) / np.maximum(bays.area_shares @ shares.sum(axis=1), NO_AREA)
    if by_bay.max() <= _HEAVIER * mean:
        return []
    heavy = (by_bay > (mean + by_bay.max()) / 2) @ bays.area_shares > 0.499
    parts = shapely.get_parts(offset(shapes_of([shapely.union_all(bays.areas[heavy], grid_size=GRID)]), 1e-3))
    bearers = ground.foundation.bearers
    return [
        (bearers.name([i]), part) for i, part in zip(bearers.nearest_member(inner_points(parts)), parts, strict=True)
    ]


def _on_piles(ground: SolvedGround) -> Iterator[_Base]:
    """Each close group, and each row of close piles, straight or bent."""
    foundation, solution = ground.foundation, ground.solution
    z, length = foundation.pile_centres, pile_lengths(foundation)
    groups = [(one.name, one.piles, one.shape) for one in close_groups(foundation, np.full(len(foundation.rafts), 3))]
    is_left, links = np.isfinite(length) & ~foundation.is_anchor, np.column_stack(foundation.pile_groups.links)
    for _, piles, _ in groups:
        is_left[piles] = False
    links = links[is_left[links].all(axis=1)]
    rows = [piles for piles in items_of(linked(len(z), *links.T)) if len(piles) > 1]
    groups += [(foundation.pile_groups.name(piles), piles, None) for piles in rows]
    if not groups:
        return
    cases, caps = (
        solution.solved("standard", "elastic"),
        shapes_of([shape or shapely.Polygon() for *_, shape in groups]),
    )
    on_soil = locator(solution.mesh).within(caps)[0] @ np.column_stack([result.pressure for result in cases])
    forces, head = np.column_stack([result.pile_forces for result in cases]), ground.capacities.head
    for (name, piles, cap), soil in zip(groups, on_soil, strict=True):
        hull, radius = shapely.multipoints(as_xy(z[piles])).convex_hull, foundation.pile_widths[piles].mean() / 2
        if cap is None and not in_one_line(z[piles], 0.1 * np.sqrt(len(piles))):
            own = links[np.isin(links[:, 0], piles) & (links[:, 0] < links[:, 1])]
            hull = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(as_xy(z[own]))))
        outline = shapely.buffer(hull.simplify(0.01), radius, cap_style="square", join_style="mitre")
        outline = outline if cap is None else common(outline, cap)[0]
        yield _Base(name, outline, head[piles].mean(), forces[piles].sum(axis=0) + soil, piles=piles)


def _places(ground: SolvedGround, base: _Base) -> tuple[np.ndarray, np.ndarray | None]:
    """Where a base is looked at, and the pile that stands for each place if it has piles."""
    z = _spots(ground, base.shape)
    return (z, None) if base.piles is None else _over_tips(ground, base.piles, z)


def _spots(ground: SolvedGround, shape: shapely.Geometry) -> np.ndarray:
    """The middle of a shape and, if the ground varies, its corners and the boreholes in it."""
    subsoil, middle = ground.model.subsoil, inner_points(shapes_of([shape]))
    if subsoil.is_uniform:
        return middle
    holes = subsoil.places - complex(*ground.foundation.origin)
    corners = as_complex(shapely.get_coordinates(shapely.segmentize(shape.simplify(0.5), 10.0)))
    return np.r_[middle, corners, holes[shapely.contains_xy(shape, holes.real, holes.imag)]]


def _over_tips(ground: SolvedGround, piles: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Some places, and one more for each other level of the tips; and the pile that stands for each place."""
    centres, tip = ground.foundation.pile_centres, ground.capacities.soil.tip.round(3)
    near = piles[np.abs(z[:, None] - centres[piles]).argmin(axis=1)]
    more = piles[np.unique(tip[piles], return_index=True)[1]]
    more = more[~np.isin(tip[more], tip[near])]
    return np.r_[z, centres[more]], np.r_[near, more]


def _dug_beside(ground: SolvedGround, base: _Base, case: int, pc: np.ndarray, depth: np.ndarray) -> np.ndarray:
    """The part of the soil's weight above the underside that no longer holds down the ground around a base."""
    (part, pressed), embedment = base.beside, ground.model.soil.embedment
    if embedment is not None:
        return np.clip(1 - embedment / np.maximum(depth, 1e-9), 0, 1)
    return np.clip(part - np.broadcast_to(pressed, base.loads.shape)[case] / np.maximum(pc, 1e-9), 0, 1)


def _records(
    ground: SolvedGround,
    base: _Base,
    z: np.ndarray,
    piles: np.ndarray | None,
    soil: SoilColumns,
    unknown: dict[str, None],
    found: Findings,
) -> Iterator[Check]:
    """For each weak layer under a base, its worst place and case. Layers that lack a fak are added to `unknown`."""
    model, foundation = ground.model, ground.foundation
    start = neutral = np.full(len(z), base.level)
    if piles is not None:
        single = ground.capacities.single
        start, neutral = single.soil.tip[piles], base.level - single.neutral_depth[piles]
    profiles, places = soil.profiles, np.arange(len(z))
    thickness, fak = profiles.thickness(start), profiles.value("fak")
    fak, present = np.where(soil.is_rock & np.isnan(fak), np.inf, fak), thickness >= _THINNEST
    if not present.any(axis=1).all():
        found.not_checked.append(NotChecked("weak_layer", wording.NO_LAYERS))
    below, first = present & (present.cumsum(axis=1) > 1), present.argmax(axis=1)
    if base.piles is None:
        above = np.fmax(np.fmax.accumulate(np.where(present, fak, np.nan), axis=1), base.fak)
        # A given fak stands for the layer under the raft, but not for mud, or for a lens beside a stronger layer.
        is_lens = fak[places, first] < np.fmax.reduce(np.where(first == first[:, None], np.nan, fak[places, first]), 1)
        below[places, first] = present[places, first] & (is_lens | model.subsoil.where("kind", "mud")[first])
    else:
        bearing = np.maximum(profiles.layer_under(start + _THINNEST), 0)
        below = present & (np.arange(len(profiles.layers)) > bearing[:, None])
        above, first = clauses.WEAK_UNDER_TIPS * fak[places, bearing, None], bearing
    # Under a bearing layer of unknown strength, any soil may be weak.
    deeper = below & ~soil.is_rock & (np.arange(len(profiles.layers)) > first[:, None])
    unsure = deeper & np.isnan(fak)
    unsure[places, first] |= np.isnan(np.fmax(fak[places, first], base.fak)) & deeper.any(axis=1)
    unknown |= dict.fromkeys(profiles.layers[i].name for i in np.flatnonzero(unsure.any(axis=0)))
    weak = below & (fak < above * (1 - 1e-9))
    if not weak.any():
        return

    (B,), (A,) = like_rectangle(shapes_of([base.shape]))
    tops, Es = np.minimum(profiles.levels[:, :-1], start[:, None]), profiles.value("Es")
    cover = start[:, None] - tops
    moduli = np.where(present, thickness * Es, 0)
    with np.errstate(invalid="ignore", divide="ignore"):
        ratio = (moduli.cumsum(axis=1) - moduli) / ((thickness * present).cumsum(axis=1) - thickness * present) / Es
    theta = clauses.spread_angle(np.nan_to_num(ratio, nan=1.0), cover / B)
    sound = np.array([layer.hazard is None for layer in profiles.layers])
    friction = (profiles.thickness(neutral, start) * np.nan_to_num(profiles.value("qsik")) * sound).sum(axis=1)
    cases, stresses = ground.solution.solved("standard", "elastic"), []
    underside = np.full((len(z), 1), base.level)
    buried, top_depth = soil.depth(underside.T).T, soil.depth(tops.T).T

    @cache
    def overburdens(name: str | None) -> list[np.ndarray]:
        """At one water level, which many cases share."""
        water, asked = (
            model.water_levels.get(name or ""),
            ((tops, USUAL_WEIGHT), (underside, USUAL_WEIGHT), (underside, 0.0)),
        )
        return [soil.overburden(levels, water, otherwise) for levels, otherwise in asked]

    for number, (result, load) in enumerate(zip(cases, base.loads, strict=True)):
        own, dug, pc = overburdens(result.case.water)
        if base.piles is None:
            gone = _dug_beside(ground, base, number, pc, buried)
            net, depth = load - A * B * (1 - gone) * pc, top_depth - gone * np.maximum(buried, 0)
            own = own - gone * dug
        else:
            net, depth = clauses.load_at_tips(load, A, B, friction[:, None]), base.level - tops
            own = own - dug
        faz = clauses.depth_corrected(fak, own / np.maximum(depth, 1e-9), depth)
        stresses.append((clauses.spread_stress(net, A, B, cover, theta), own, faz, net + 0 * own, depth))
    added, own, faz, net, depth = np.moveaxis(np.array(stresses), 1, 0)
    for layer in np.flatnonzero(weak.any(axis=0)).tolist():
        use = np.where(weak[:, layer], ((added + own) / faz)[..., layer], -np.inf)
        case, place = np.unravel_index(use.argmax(), use.shape)
        at, here = (case, place, layer), (place, layer)
        stress = wording.Stress(
            net[at], A, B, cover[here], theta[here], added[at], own[at], fak[here], depth[at], faz[at]
        )
        clause, formula, part = wording.stated(stress, profiles.layers[layer].name, under_piles=base.piles is not None)
        figures = float(added[at] + own[at]), float(faz[at]), "kPa", clause, formula, foundation.place(z[place])
        covers = Things("rafts", foundation.raft_of(z[:1]).tolist())
        yield Check("weak_layer", cases[case].name, base.name, *figures, part, covers)
