"""What statics and the settings say of each site before anything is solved."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely

from raftfem.analysis.combinations import cases_of
from raftfem.analysis.solution import Solution
from raftfem.checks.ground.floating import stages
from raftfem.checks.ground.solved_ground import SolvedGround
from raftfem.design.layout.dividing import Site, divide, footing
from raftfem.design.layout.towers import turned
from raftfem.design.levels import RAFT
from raftfem.foundation import Foundation
from raftfem.foundation.statics import Balance
from raftfem.geometry.labels import membership
from raftfem.geometry.shapes import (
    GRID,
    near_pairs,
    nearest,
    shapes_of,
)
from raftfem.model import Model, PierType

SLIVER = 0.6
"""The narrowest slab that is left between thickenings, in m."""
_LEAST_LEDGE = 0.7
"""Members with less room than this around them, in m, share a cap."""


def _stripped(model: Model) -> Model:
    data = model.to_dict()
    for key in ("piles", "pile_fields"):
        data.pop(key, None)
    for column in data.get("columns", []):
        column.pop("pier", None)
    return Model.from_dict(data)


def lack_of(model: Model, balance: Balance) -> np.ndarray:
    """What must hold each region down, in kN."""
    levels, found = model.water_levels, np.zeros(len(balance.area))
    for stage in stages(model):
        if stage.water in levels:
            found = np.maximum(found, stage.Kw * balance.buoyancy(levels[stage.water]) - balance.weight(stage.factors))
    return found


class Sites:
    """Arrays are by site."""

    def __init__(self, model: Model, given: Solution, shared: Sequence[Sequence[int]] = ()) -> None:
        """`given` is of the model, whose settings alone may differ. It needs no solved case.

        Each of `shared` is some members that are to stand on one grid of piles, as a tower's do.
        """
        self.given, self.model, ground = given, model, SolvedGround(given)
        self._capacities = ground.capacities
        self.mesh = given.mesh if self.model.mesh.file else None
        self.bare = _stripped(self.model)
        self.foundation = foundation = Foundation(self.bare, self.mesh)
        self.all, label = divide(foundation, shared)
        self.is_tower = np.array([site.form == "tower" for site in self.all])
        self.bodies, self.bays = (shapes_of([getattr(site, key) for site in self.all]) for key in ("body", "bay"))
        self.centres = np.array([site.centre for site in self.all])
        self.footings = np.array([footing(foundation, site) for site in self.all])
        """A point of the slab that each stands on."""
        self.balance = balance = foundation.by_bay.shared(membership(label, len(self.all)))
        self.area, levels = balance.area, self.model.water_levels
        self.load = np.zeros(len(self.all))
        """The greatest standard load, net of water, in kN."""
        for case in cases_of(self.bare, foundation):
            if case.kind == "standard" and case.method == "elastic":
                lift = balance.buoyancy(levels[case.water]) * case.factors.get("water", 1.0) if case.water else 0.0
                self.load = np.maximum(self.load, balance.weight(case.factors) - lift)
        self.lack = lack_of(self.model, balance)
        """What must hold it down, in kN."""
        service = stages(self.model)[0]
        self.dead_weight = service.factors.get("dead", 0.0) * self.model.raft.unit_weight
        self.gain = self.dead_weight - service.Kw * balance.gamma_w
        """How far a cubic metre of concrete, hung below the slab, lessens that."""
        self.on_slab = np.zeros(len(self.all))
        """The water that the slab's own weight leaves. On an inverted floor, anchors take most of it."""
        if "design" in levels and "inverted_floor" in self.model.combinations.methods:
            slab = foundation.slabs.thickness[foundation.slabs.at(self.footings)]
            self.on_slab = balance.buoyancy(levels["design"]) - self.model.raft.unit_weight * slab * self.area
        self.factored_lack = np.zeros(len(self.all))
        """The same under factored water, as a standard force. It is negative where weight is to spare."""
        if "design" in levels and not self.model.cases:
            weight = balance.weight(dict.fromkeys(service.factors, 1.0))
            self.factored_lack = balance.buoyancy(levels["design"]) - weight / self.model.combinations.gamma_w
        site, area, k = self.of_cells(given), given.mesh.area, given.cells.natural_k
        fak, whole = np.where(k > 0, ground.fak, 0.0), np.bincount(site, area, len(self)).clip(1e-9)
        self.k, self.fak = (np.bincount(site, area * values, len(self)) / whole for values in (k, fak))
        """Means; fak is 0 without soil, and NaN where it is not known."""

    def __len__(self) -> int:
        return len(self.all)

    def own_pier(self, index: int) -> PierType | None:
        column = self.all[index].column
        return None if column is None else self.model.pier_types.get(self.model.columns[column].pier or "")

    def at(self, z: np.ndarray) -> np.ndarray:
        """The site in whose bay, or under whose tower, each point lies."""
        found = nearest(self.bays, z)
        for tower in np.flatnonzero(self.is_tower).tolist():
            found[shapely.intersects_xy(self.bodies[tower], z.real, z.imag)] = tower
        return found

    def of_cells(self, solution: Solution) -> np.ndarray:
        return self.at(self.foundation.local(solution.mesh.centroid + solution.mesh.origin))

    @cached_property
    def marks(self) -> np.ndarray:
        """What piles and caps are set out from: each column, and the ends and middle of each wall."""
        ends = [at for wall in self.model.walls for at in (wall.start, wall.end, np.add(wall.start, wall.end) / 2)]
        return self.foundation.local([*ends, *(column.at for column in self.model.columns)])

    @cached_property
    def neighbours(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.all]
        for one, other in near_pairs(self.bays, 0.05).T.tolist():
            found[one].append(other)
            found[other].append(one)
        return [sorted(set(own) - {site}) for site, own in enumerate(found)]

    @cached_property
    def room(self) -> np.ndarray:
        """(sites, 2) how far a cap may reach along its own x and y, and stay clear of the like at its neighbours."""
        found = np.full((len(self), 2), np.inf)
        for index, site in enumerate(self.all):
            own = np.array(turned(site.body, 1 / site.turn).bounds)
            for other in self.neighbours[index] if site.form == "pad" else ():
                if site.seats and self.all[other].seats:
                    continue
                box = np.array(turned(self.bodies[other], 1 / site.turn).bounds)
                gaps = np.maximum(box[:2] - own[2:], own[:2] - box[2:]) - SLIVER - 0.02
                axis = int(gaps.argmax())
                found[index, axis] = min(found[index, axis], max(gaps[axis] / 2, _LEAST_LEDGE))
        return found

    @cached_property
    def slab_shapes(self) -> dict[int, shapely.Geometry]:
        """The plan of the raft's own slab, and of each zone that has a thickness."""
        found, left = {}, self.foundation.shape
        for index, zone in list(enumerate(self.model.zones))[::-1]:
            if zone.thickness is not None:
                shape = self.foundation.zone_shape(zone)
                found[index], left = left.intersection(shape, grid_size=GRID), left.difference(shape, grid_size=GRID)
        return {index: shape for index, shape in (found | {RAFT: left}).items() if shape.area > 1e-6}

    @cached_property
    def locked_zones(self) -> list[shapely.Geometry]:
        """Those with their own thickness or level."""
        zones = [zone for zone in self.model.zones if zone.id in self.model.design.locked]
        return [self.foundation.zone_shape(zone) for zone in zones if (zone.thickness, zone.level) != (None, None)]

    @cached_property
    def pits(self) -> dict[int, int]:
        """By the key of each small slab within a tower that stands on a slab of the model's, that slab's key."""
        return {
            key: site.zone
            for site in self.all
            for key, shape in self.slab_shapes.items()
            if site.zone is not None and key not in (site.zone, RAFT)
            if shape.area < site.body.area / 4 and site.body.buffer(0.01).covers(shape)
        }

    def slab_at(self, z: np.ndarray) -> np.ndarray:
        """The key into `slab_shapes` at each point."""
        return np.array(list(self.slab_shapes))[nearest(shapes_of(list(self.slab_shapes.values())), z)]

    @cached_property
    def slab(self) -> np.ndarray:
        return self.slab_at(self.footings)

    @cached_property
    def of_given_piles(self) -> np.ndarray:
        """The site of each of the model's own piles."""
        piles = self.model.all_piles
        places = {column.id: column.at for column in self.model.columns}
        at = [places[pile.column] if pile.column else pile.at for pile in piles]
        return self.at(self.foundation.local(at)) if piles else np.zeros(0, int)

    @cached_property
    def kept(self) -> list[frozenset[str]]:
        """What may not change in the piers and piles that a site was given. With `unproven`, no pile may go."""
        model, known, found = self.model, self._capacities, list[frozenset[str]]()
        unrated = np.isnan(known.Ra) | (np.isnan(known.Rt) & bool(model.water_levels))
        for index, site in enumerate(self.all):
            own, has_pier = self.of_given_piles == index, bool(self._piers(site))
            kept = {aspect for aspect in model.design.keep if has_pier or (aspect == "piles" and own.any())}
            is_unproven = own.any() and (unrated[own].any() or np.isnan(self.fak[index]) or not self.load.any())
            found.append(
                frozenset([*kept, *["size"] * (has_pier and bool(self.mesh)), *["unproven"] * bool(is_unproven)])
            )
        return found

    def _piers(self, site: Site) -> list[str]:
        columns = self.model.columns
        return [name for i in site.members if i < len(columns) and (name := columns[i].pier)]

    @cached_property
    def held(self) -> list[tuple[str, ...] | None]:
        """For a site that stays wholly as it is, the key that holds it and the names given there.

        Only a pier that holds all its site's piles, of a type on offer if they stay, can change in some respects only.
        """
        settings, found = self.model.design, list[tuple[str, ...] | None]()
        Rt = self._capacities.Rt
        for index, (site, kept) in enumerate(zip(self.all, self.kept, strict=True)):
            names, pier = (
                [*(self.foundation.member_names[i] for i in site.members), *self._piers(site)],
                self.own_pier(index),
            )
            is_whole = pier is not None and len(pier.piles) == (self.of_given_piles == index).sum()
            if is_whole and pier and pier.piles and kept & {"piles", "pile_type", "unproven"}:
                is_whole = pier.pile_type in (settings.pile_types or self.model.pile_types) and not settings.pile_length
                is_whole &= not (self.model.water_levels and np.isnan(Rt[self.of_given_piles == index]).any())
            if locked := [name for name in names if name in settings.locked]:
                found.append(("design.locked", locked[0]))
            elif is_whole or kept <= {"k", "pile_type"}:
                found.append(None)
            elif aspects := sorted(kept & set(settings.keep) - {"k", "pile_type"}):
                found.append(("design.keep", *aspects))
            else:
                found.append(("unproven" if "unproven" in kept else "mesh.file", site.name))
        return found

    @cached_property
    def staying(self) -> np.ndarray:
        """By pile of the model, whether it stays. A field stays whole or not at all."""
        model = self.model
        stays = np.array([held is not None for held in self.held])[self.of_given_piles]
        stays[: len(model.piles)] |= np.array([pile.id in model.design.locked for pile in model.piles], bool)
        end = len(stays)
        for grid in model.pile_fields[::-1]:
            start = end - len(grid.placed())
            stays[start:end], end = grid.id in model.design.locked or stays[start:end].any(), start
        return stays
