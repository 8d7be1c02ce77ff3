"""The model that a layout makes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
import shapely

from raftfem.design.layout import patterns
from raftfem.design.layout.offer import Kind, Offer
from raftfem.design.layout.pier_types import Asked, eta_c_for, hundredths
from raftfem.design.layout.ranges import Ranges
from raftfem.design.layout.setting_out import SettingOut
from raftfem.design.layout.sites import SLIVER
from raftfem.design.layout.sizes import NO_KIND, Layout, Plan
from raftfem.design.layout.thickenings import Thickening, merged, pieces
from raftfem.design.layout.towers import box_around, middle_of
from raftfem.design.levels import with_ballast, with_thicknesses
from raftfem.design.moduli import rounded
from raftfem.design.piers import with_piers
from raftfem.geometry.points import as_xy
from raftfem.geometry.shapes import near_pairs, offset, shapes_of
from raftfem.model import Model, PierType, plan


@dataclass(frozen=True, eq=False)
class Built:
    """Arrays are by site, and say what it got, which may be more than it asked for or, for want of room, less."""

    layout: Layout
    model: Model
    piles: np.ndarray
    depth: np.ndarray
    k: np.ndarray
    """The modulus under its pier over the pier's ηc; NaN where it has none."""
    eta_c: np.ndarray
    piers: dict[int, Plan]
    """Of the single columns that have one."""
    caps: np.ndarray
    """In plan; empty for none."""
    aprons: np.ndarray
    pile_sites: np.ndarray
    """By pile of the model."""
    named: dict[str, Thickening]
    """The new zones, by id."""


class Builder:
    def __init__(self, ranges: Ranges, offer: Offer, layout: Layout) -> None:
        self.ranges, self.offer, self.layout, self.sites = ranges, offer, layout, ranges.sites
        self.base, self.out = with_thicknesses(ranges.model, layout.slabs), SettingOut(ranges, offer, layout)
        self._ids = {*(zone.id for zone in self.base.zones), *(pile.id for pile in self.base.all_piles)}
        self._ids |= set(self.base.pier_types)

    def build(self) -> Built:
        sites, out, sizes, nothing = self.sites, self.out, self.layout.sizes, shapely.Polygon()
        caps = shapes_of(
            [
                out.cap(i) if out.depth[i] > out.slab[i] + 1e-6 or s.zone is not None else nothing
                for i, s in enumerate(sites.all)
            ]
        )
        aprons = shapes_of([out.apron(i) if size.apron else nothing for i, size in enumerate(sizes)])
        crowded = set(near_pairs(np.r_[caps, self._staying_piers()], SLIVER).ravel().tolist())
        crowded |= {i for i in out.asked if self._trespasses(caps[i], out.depth[i] - out.slab[i])}
        piers = {i for i in out.asked if out.centred[i] and i not in crowded and not caps[i].is_empty}
        piers |= (fixed := {i for i, asked in out.asked.items() if asked.is_fixed})
        wanted = [
            Thickening(caps[i], float(out.depth[i]), (i,), is_level=sizes[i].is_level, most=self.ranges.depth(i)[1])
            for i, site in enumerate(sites.all)
            if i not in piers and site.zone is None and not caps[i].is_empty
        ]
        wanted += [Thickening(aprons[i], size.apron, (i,), True) for i, size in enumerate(sizes) if size.apron]
        wanted += [
            Thickening(box_around(site.bay, site.turn), size.weight, (i,), True)
            for i, (site, size) in enumerate(zip(sites.all, sizes, strict=True))
            if size.weight
        ]
        bearing = [i for i in range(len(sites)) if len(out.z[i]) and not out.kind_of(i).type.anchor]
        loose = [i for i in bearing if i not in piers]
        z = np.concatenate([np.zeros(0, complex), *(out.z[i] for i in loose)])
        clearance = np.repeat([out.edge(i) for i in loose], [len(out.z[i]) for i in loose])
        thick = merged(wanted, sites.foundation.shape, z, clearance, sites.marks)
        for one in thick:
            for i in np.flatnonzero(shapely.intersects(one.shape, caps)).tolist():
                if i in piers - fixed or (i in one.sites and not one.is_apron):
                    out.depth[i] = max(out.depth[i], one.thickness)
        for one in thick:
            if not one.is_apron:
                own = [i for i in one.sites if out.depth[i] == one.thickness]
                caps[own] = shapely.intersection(one.shape, shapely.union(caps[own], sites.bays[own]))
        out.clear_anchors([*(one.shape for one in thick), *caps[list(piers)]])

        data, named = self.base.to_dict(), dict[str, Thickening]()
        data["zones"] = [*self._soft_zones(), *data.get("zones", []), *self._zones(thick, named)]
        if not data["zones"]:
            del data["zones"]
        owners = self._write_piles(data, piers & set(bearing))
        # The new piles come last, since they may stand where the old piers' do.
        listed = data.pop("piles", [])
        data["piles"] = [pile for pile in listed if pile["id"] not in owners]
        model, k, eta_c = self._write_piers(data, piers)
        model = model.updated({"piles": listed or None})
        model = with_ballast(model, self.layout.ballast)
        given = dict(zip((pile.id for pile in sites.model.all_piles), sites.of_given_piles.tolist(), strict=True))
        columns = {sites.model.columns[sites.all[i].column or 0].id: i for i in piers}
        pile_sites = [columns.get(p.column or "", owners.get(p.id, given.get(p.id, 0))) for p in model.all_piles]
        counts = np.array([len(z) for z in out.z])
        return Built(
            self.layout,
            model,
            counts,
            out.depth * ~shapely.is_empty(caps),
            k,
            eta_c,
            {i: Plan(out.kind[i] if out.offsets(i) else NO_KIND, out.offsets(i), out.pier_size(i)) for i in piers},
            caps,
            aprons,
            np.array(pile_sites, int),
            named,
        )

    def _trespasses(self, cap: shapely.Geometry, drop: float) -> bool:
        """Whether a cap or its slope would cross the edge of a locked zone that has its own thickness or level."""
        return any(shape.dwithin(cap, drop) and not shape.covers(cap) for shape in self.sites.locked_zones)

    def _staying_piers(self) -> np.ndarray:
        owners, corners = plan.piers(self.sites.model, self.sites.foundation.origin)
        return shapely.polygons(corners)[np.isin(owners, self._held_members())]  # type: ignore[no-any-return]

    def _held_members(self) -> list[int]:
        return [i for site, held in zip(self.sites.all, self.sites.held, strict=True) if held for i in site.members]

    def _names(self, stem: str) -> Iterator[str]:
        for name in (f"{stem}{number}" for number in count(1)):
            if name not in self._ids:
                self._ids.add(name)
                yield name

    def _corners(self, shape: shapely.Geometry) -> list[list[float]]:
        return (np.array(shape.exterior.coords[:-1]) + self.sites.foundation.origin).round(4).tolist()  # type: ignore[no-any-return]

    def _zones(self, thick: list[Thickening], named: dict[str, Thickening]) -> Iterator[dict[str, Any]]:
        foundation, model = self.sites.foundation, self.sites.model
        locked = [foundation.zone_shape(zone) for zone in model.zones if zone.id in model.design.locked]
        bays = self.sites.bays[[held is not None for held in self.sites.held]]
        locked += list(shapely.simplify(offset(bays, patterns.STEP), patterns.STEP))  # a wall's bay has a ragged edge
        locked_shape = shapely.union_all([shapely.Polygon(), *locked])
        for number, one in enumerate(thick):
            later = shapely.union_all([shapely.Polygon(), *(other.shape for other in thick[number + 1 :])]).buffer(0.02)
            is_tower = any(self.sites.is_tower[i] and not self.sites.all[i].is_shared for i in one.sites)
            names = self._names("Apron" if one.is_apron else "TowerRaft" if is_tower else "Cap")
            for shape, top in pieces(one, self.out.slabs, locked_shape):
                if later.covers(shape):
                    continue
                named[name := next(names)] = one
                sides = "upright" if self._trespasses(shape, one.thickness - self.out.slab.min()) else "sloped"
                keys = {"thickness": one.thickness, "level": round(top - one.thickness, 6), "sides": sides}
                yield {"id": name, "polygon": self._corners(shape), **keys}

    def _soft_zones(self) -> Iterator[dict[str, Any]]:
        """They come first, so that a modulus which the user gave to a zone stays."""
        for i in np.flatnonzero(self.sites.is_tower).tolist():
            if (size := self.layout.sizes[i]).k is not None:
                shape = offset(shapes_of([self.out.cap(i)]), size.soft_reach)[0]
                shape = shape if shape.geom_type == "Polygon" else shape.convex_hull
                yield {
                    "id": next(self._names("CapSoil" if self.sites.all[i].is_shared else "TowerSoil")),
                    "polygon": self._corners(shape),
                    "k": size.k,
                }

    def _write_piles(self, data: dict[str, Any], in_piers: set[int]) -> dict[str, int]:
        """Returns the site of each new pile that is listed."""
        sites, model, owners, used = self.sites, self.sites.model, {}, dict[str, Kind]()
        stays = {pile.id for pile, kept in zip(model.all_piles, sites.staying, strict=True) if kept}
        piles = [pile for pile in data.pop("piles", []) if pile["id"] in stays]
        if fields := [grid for grid in data.pop("pile_fields", []) if f"{grid['id']}-1" in stays]:
            data["pile_fields"] = fields
        names = {False: self._names("P"), True: self._names("MG")}
        for i, z in enumerate(self.out.z):
            inner, kinds = self.layout.sizes[i].inner_kind, np.full(len(z), self.out.kind[i])
            if inner > self.out.kind[i]:
                kinds[shapely.contains_xy(middle_of(sites.bodies[i]), z.real, z.imag)] = inner
            for at, kind in zip(
                (as_xy(z) + sites.foundation.origin).round(3).tolist(),
                (self.offer.kinds[k] for k in kinds),
                strict=True,
            ):
                used[kind.name] = kind
                if i not in in_piers:
                    piles.append({"id": next(names[kind.type.anchor]), "at": at, "type": kind.name})
                    owners[piles[-1]["id"]] = i
        if piles:
            data["piles"] = piles
        for name, kind in used.items():
            if name != kind.base:
                data["pile_types"][name] = kind.type.to_dict()
                for table in (
                    data.get("prices", {}).get("piles", {}),
                    data.get("horizontal", {}).get("pile_types", {}),
                ):
                    table |= {name: table[kind.base]} if kind.base in table else {}
        return owners

    def _write_piers(self, data: dict[str, Any], piers: set[int]) -> tuple[Model, np.ndarray, np.ndarray]:
        sites, groups, (k, eta_c) = self.sites, defaultdict(list), np.full((2, len(self.sites)), np.nan)
        for i in sorted(piers):
            groups[self.out.asked[i], float(self.out.depth[i]), self.out.pier_size(i), self.out.offsets(i)].append(i)
        with_pier = {*self._held_members(), *(sites.all[i].column for i in piers)}
        columns = data.get("columns", [])
        had = {column.pop("pier", None) for i, column in enumerate(columns) if i not in with_pier}
        for name in had - {column.get("pier") for column in columns} - {None, *sites.model.design.locked}:
            del data["pier_types"][name]
            data.get("reinforcement", {}).get("bars", {}).pop(name, None)
        types = []
        for (asked, depth, size, piles), own in groups.items():
            kind = self._pier_type(asked, depth, size, piles, own)
            if kind.eta_c:
                k[own], eta_c[own] = (kind.k or 0.0) / kind.eta_c, kind.eta_c
            types.append((kind, asked.family.bars, [sites.all[i].column or 0 for i in own]))
        return with_piers(Model.from_dict(data), types), k, eta_c

    def _pier_type(
        self, asked: Asked, depth: float, size: tuple[float, float], piles: patterns.Offsets, own: list[int]
    ) -> PierType:
        family = asked.family
        keys: dict[str, Any] = {"size": size, "thickness": depth, "upstand": family.upstand or None, "k": family.k}
        keys |= {"sides": None if family.sides == "upright" else family.sides, "margin": family.margin or None}
        if piles:
            keys |= {"pile_type": self.out.kind_of(own[0]).name, "piles": piles}
            if family.eta_c is not None:
                share = min(self.layout.sizes[i].eta_c_share for i in own)
                allowed = hundredths(share * eta_c_for(1.0, piles, size, family.margin, self.out.kind_of(own[0])))
                keys["eta_c"] = eta_c = min(family.eta_c, 1.0 if "piles" in self.sites.kept[own[0]] else allowed)
                natural = float(self.sites.k[own].min())
                asked_k = eta_c * min(self.layout.sizes[i].k or natural for i in own)
                keys["k"] = rounded(asked_k * (1 + 1e-9), round(natural)) if family.k is None else family.k
        return PierType.from_dict({key: value for key, value in keys.items() if value is not None})
