"""A layout in plan: the piles of each site, and the outline of its cap."""

from __future__ import annotations

from copy import copy
from dataclasses import replace

import numpy as np
import shapely
from shapely import affinity

from raftfem.checks.ground.spacing import spacing_of
from raftfem.design.layout import patterns
from raftfem.design.layout.anchoring import anchor_grid, gathered
from raftfem.design.layout.offer import Kind, Offer
from raftfem.design.layout.pier_types import LEDGE, shared_piers
from raftfem.design.layout.placing import Placer
from raftfem.design.layout.ranges import Ranges
from raftfem.design.layout.sizes import LEAST_STEP, NO_KIND, Layout, rounded_up
from raftfem.design.layout.towers import box_around, turned
from raftfem.design.levels import with_thicknesses
from raftfem.foundation import Foundation
from raftfem.foundation.slabs import LEVEL
from raftfem.foundation.supports import reach_beside
from raftfem.geometry.points import as_xy
from raftfem.geometry.shapes import inner_points, offset, shapes_of, spots

_TOWER_LEDGE = 1.2
_CENTRAL = 0.012
"""A load within this part of a tower's side from its middle counts as central. GB 50007 8.4.2 allows a sixtieth."""
_REACH = 3.0
"""Gathered anchors stand within so many thicknesses of a face, where they hold the member and not the slab."""
_ANCHOR_CAP = 0.6
"""The most that a cap is made thicker than the slab to reach more anchors, in m."""


class SettingOut:
    """Lists and arrays are by site."""

    def __init__(self, ranges: Ranges, offer: Offer, layout: Layout) -> None:
        self.ranges, self.offer, self.layout, self.sites = ranges, offer, layout, ranges.sites
        self.slabs = Foundation(with_thicknesses(self.sites.bare, layout.slabs), self.sites.mesh).slabs
        self.slab = self.slabs.thickness[self.slabs.at(self.sites.footings)]
        self.asked = shared_piers(ranges, offer, layout)
        self.z = [np.zeros(0, complex)] * len(self.sites)
        self.kind = [
            self.asked[i].kind if i in self.asked and self.asked[i].piles else s.kind
            for i, s in enumerate(layout.sizes)
        ]
        self.centred = [True] * len(self.sites)
        self.depth = np.array([self.asked[i].depth if i in self.asked else s.depth for i, s in enumerate(layout.sizes)])
        self._place()

    def kind_of(self, index: int) -> Kind:
        return self.offer.kinds[self.kind[index]]

    def edge(self, index: int) -> float:
        return patterns.edge_distance(self.kind_of(index).type.width)

    def _place(self) -> None:
        """Towers first, then walls, then the columns that have least room, and anchors last."""
        sites, model, settings = self.sites, self.sites.model, self.ranges.settings
        placer = Placer(sites, self.slabs)
        for name, own in model.pile_types.items():
            at = [
                pile.at
                for pile, stays in zip(model.all_piles, sites.staying, strict=True)
                if stays and pile.type == name
            ]
            code = spacing_of(own, own.installation or "displacement", saturated_clay=True, large_group=True)
            placer.take(sites.foundation.local(at) if at else np.zeros(0, complex), own.width, code, code * own.width)
        piled = [i for i, kind in enumerate(self.kind) if kind != NO_KIND]
        forms, anchors = ["tower", "strip", "pad"], dict[int, int]()
        for i in sorted(piled, key=lambda i: (forms.index(sites.all[i].form), round(sites.area[i], 2))):
            site, size, kind, asked = sites.all[i], self.layout.sizes[i], self.kind_of(i), self.asked.get(i)
            number, spread = (asked.piles, asked.spread) if asked and asked.piles else (size.piles, size.spread)
            d, gap = kind.type.width, kind.gap
            if asked and asked.family.eta_c is not None:
                gap = max(gap, settings.spacing[0] * d)
            gap = max(gap, rounded_up(min(gap + spread * d, settings.spacing[1] * d), 0.05))
            reach = self._reach(i, gap)
            if not number:
                continue
            if asked and asked.pattern and (z := placer.pattern(site, kind, asked.pattern)) is not None:
                self.z[i] = z
            elif asked and asked.is_fixed:  # the user's own piles stay, wherever they stand
                self.z[i] = site.centre + site.turn * (
                    np.array(getattr(sites.own_pier(i), "piles", ())).reshape(-1, 2) @ [1, 1j]
                )
            elif kind.type.anchor:
                anchors[i] = number
            elif site.form == "tower":
                self.z[i] = placer.field(site, self._field_plan(i), kind, number, gap, self._centre(i), size.core)
            elif size.pins:
                self.z[i] = placer.pinned(site, kind, size.pins, gap)
                if (left := number - len(self.z[i])) > 0:
                    more = (
                        placer.rows(site, kind, left, gap, reach)
                        if site.form == "strip"
                        else placer.group(site, kind, left, gap, left)[0]
                    )
                    self.z[i] = np.r_[self.z[i], more]
            elif site.form == "strip":
                self.z[i] = self._along_walls(placer, i, number, gap, reach)
            else:
                most, side = self.ranges.piles(i)[1], self.ranges.longest_side(i)
                self.z[i], self.centred[i] = placer.group(site, kind, number, gap, most, side)
        if self.ranges.gathers_anchors:
            for i, number in anchors.items():
                self._gather(placer, i, number)
        elif anchors:
            towers = shapely.union_all([shapely.Polygon(), *map(self.cap, np.flatnonzero(sites.is_tower).tolist())])
            widest = max(map(self.kind_of, anchors), key=lambda kind: kind.type.width)
            for i, z in anchor_grid(sites, placer, widest, anchors, towers).items():
                self.z[i] = z

    def _reach(self, index: int, gap: float) -> float:
        """From a wall's face to its piles. Only an inverted floor overloads a second row that stands further off."""
        cases, width = self.sites.model.cases, self.kind_of(index).type.width
        beside = float(reach_beside(max(self.slab[index], self.depth[index]), width)) - patterns.STEP
        hangs = any(case.method == "inverted_floor" for case in cases) if cases else self.sites.on_slab[index] > 0
        return beside if hangs else max(beside, gap + width)

    def _along_walls(self, placer: Placer, index: int, number: int, gap: float, reach: float) -> np.ndarray:
        """In rows, unless those get in each other's way at a corner, and one grid around the walls holds more."""
        kind = self.kind_of(index)
        rows = copy(placer).rows(self.sites.all[index], kind, number, gap, reach)
        grid = (
            gathered(self.sites, placer, index, replace(kind, gap=gap), number, reach) if len(rows) < number else rows
        )
        return placer.take(max(rows, grid, key=len), kind.type.width, kind.code_spacing, gap)

    def _field_plan(self, index: int) -> shapely.Geometry:
        """A tower's raft, but for pits in it that stay too thin for its piles."""
        raft, thickness = self.cap(index), self.slabs.thickness
        for zone in [*self.sites.locked_zones, *(self.sites.slab_shapes[key] for key in self.sites.pits)]:
            is_thinner = thickness[self.slabs.at(inner_points(shapes_of([zone])))[0]] < self.depth[index] - LEVEL
            raft = raft.difference(zone) if is_thinner and zone.intersection(raft).area < raft.area / 2 else raft
        return raft

    def _gather(self, placer: Placer, index: int, number: int) -> None:
        """A column whose slab reaches too few anchors gets a cap over them, as thick as it takes."""
        site, kind, slab = self.sites.all[index], self.kind_of(index), float(self.slab[index])
        z = gathered(self.sites, placer, index, kind, number, _REACH * slab)
        if site.form == "pad" and self.ranges.can_thicken and not (index in self.asked and self.asked[index].is_fixed):
            self.centred[index] = False
            most = min(self.ranges.depth(index)[1], slab + _ANCHOR_CAP)
            for depth in np.arange(slab + LEAST_STEP, most + 1e-6, 0.1).round(6).tolist():
                if len(z) < number and len(
                    more := gathered(self.sites, placer, index, kind, number, _REACH * depth)
                ) > len(z):
                    z, self.depth[index] = more, max(self.depth[index], depth)
        self.z[index] = placer.take(z, kind.type.width, kind.code_spacing, kind.gap)

    def _centre(self, index: int) -> complex:
        """Of a tower's raft and piles. They stay symmetric under a load that is nearly so, until a check objects."""
        site, asked = self.sites.all[index], self.layout.sizes[index].centre
        middle, bounds = complex(*site.body.centroid.coords[0]), np.array(turned(site.body, 1 / site.turn).bounds)
        off = as_xy(np.array([site.centre - middle]) / site.turn)[0]
        return asked or middle + site.turn * complex(*(off * (np.abs(off) > _CENTRAL * (bounds[2:] - bounds[:2]))))

    def offsets(self, index: int) -> patterns.Offsets:
        site = self.sites.all[index]
        if not len(self.z[index]) or self.kind_of(index).type.anchor:
            return ()
        return tuple((x, y) for x, y in (as_xy((self.z[index] - site.centre) / site.turn).round(3) + 0.0).tolist())

    def pier_size(self, index: int) -> tuple[float, float]:
        size, piles = self.asked[index].size, self.offsets(index)
        if not piles or not self.centred[index] or "size" in self.sites.kept[index]:
            return size
        x, y = patterns.pier_size(piles, self.kind_of(index).type.width)
        return max(size[0], x), max(size[1], y)

    def cap(self, index: int) -> shapely.Geometry:
        site, size = self.sites.all[index], self.layout.sizes[index]
        if site.zone is not None:
            return site.body
        ledge = rounded_up(
            max(size.reach, LEDGE * self.depth[index], _TOWER_LEDGE * (site.form == "tower" or bool(site.seats)))
        )
        shape = offset(shapes_of([site.body]), ledge)[0]
        if site.form == "tower":
            # The raft reaches further on the side that has more load, so that its centre comes under the load's.
            off = 2 * (self._centre(index) - complex(*shape.centroid.coords[0])) / site.turn
            for move in (round(off.real, 1), 1j * round(off.imag, 1)):
                step = site.turn * min(abs(move), 3.0) * np.sign(move)
                shape = shape.union(affinity.translate(shape, step.real, step.imag)).simplify(1e-3)
            return shape
        if site.form == "pad":
            left, low, right, high = turned(site.body, 1 / site.turn).bounds
            x, y = np.array([right - left, high - low]) / 2 + np.minimum(ledge, self.sites.room[index])
            x, y = np.divide(self.pier_size(index), 2) if index in self.asked else (x, y)
            shape = affinity.translate(turned(shapely.box(-x, -y, x, y), site.turn), site.centre.real, site.centre.imag)
        is_gathered = self.ranges.gathers_anchors and len(self.z[index])
        if (self.offsets(index) or is_gathered) and not (index in self.asked and self.centred[index]):
            piles = box_around(shapely.multipoints(as_xy(self.z[index])).buffer(1e-3), site.turn)
            around = piles.buffer(self.edge(index), join_style="mitre")
            if site.form == "pad" or len(site.runs) == 1:
                shape = box_around(shape.union(around), site.turn)
            elif (more := shapely.distance(site.body, spots(self.z[index])).max() + self.edge(index)) > ledge:
                shape = offset(shapes_of([site.body]), rounded_up(more, patterns.STEP))[0]
        return shape

    def apron(self, index: int) -> shapely.Geometry:
        site = self.sites.all[index]
        return offset(shapes_of([site.body]), self.layout.sizes[index].apron_reach)[0]

    def clear_anchors(self, shapes: list[shapely.Geometry]) -> None:
        """An anchor on the edge of a thickening moves just outside it."""
        tree = shapely.STRtree(shapes)
        for i, z in enumerate(self.z):
            if len(z) and self.kind_of(i).type.anchor:
                points, edge = shapely.points(as_xy(z)), self.edge(i)
                for anchor, shape in tree.query(points, "dwithin", distance=edge).T.tolist():
                    if shapes[shape].boundary.distance(points[anchor]) < edge + 0.01:
                        clear = self.sites.foundation.shape.buffer(-edge - 0.01).difference(
                            shapes[shape].boundary.buffer(edge + 0.02)
                        )
                        z[anchor] = complex(*shapely.shortest_line(clear, points[anchor]).coords[0])
