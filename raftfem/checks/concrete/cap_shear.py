"""Shear across a cap from each face on it: to each row of piles (JGJ 94 5.9.10), or in a footing (GB 50007 8.2.9)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely

from raftfem.checks.concrete.critical_section import Section, Surroundings
from raftfem.checks.concrete.free_body import FreeBodies
from raftfem.checks.concrete.solved_slab import SolvedSlab
from raftfem.codes.gb50010.shear import shear_depth_factor, slab_shear_capacity
from raftfem.codes.jgj94.cap import cap_shear_capacity, shear_factor
from raftfem.foundation.slabs import HAIR
from raftfem.geometry.boxes import NORMALS, Boxes, are_skew
from raftfem.geometry.labels import greatest_of_each, most_by, sum_by
from raftfem.geometry.points import ranges
from raftfem.geometry.shapes import common, edges, offset, spots, widths
from raftfem.records import Check, Things
from raftfem.text import Text

_OF_CAP, _OF_FOOTING = Text("across the pier", "柱墩斜截面"), Text("at the face, in a footing", "柱墙与基础交接处")
_MOST_FACES, _STRIP = 8, 8.1
"""A cap with more columns and walls than this, and more thicknesses wide, is a raft: see `shear`."""
_FOOTING = 3.03
"""A slab that reaches further than this many thicknesses past a face is a raft, and no footing."""
_BLOCK = 0.8
"""A cap that fills less of its hull has arms, and one arm does not share the slab's pull on another."""
_LONGEST_CRACK = 4
"""In thicknesses; more than the 3 h0 at which the clause's span ends. No section passes over a pile further off."""


def _footings(slab: SolvedSlab) -> np.ndarray:
    """By cap, whether it has no piles and stands on the soil alone: as a whole raft, or in a slab that has no soil."""
    caps, steps = slab.foundation.caps, slab.foundation.slabs.steps
    own, other = caps.of_region[steps.own], caps.of_region[steps.other]
    beside = slab.cell_near(steps.beside)
    in_raft = np.isin(np.arange(len(caps)), own[(caps.parent[own] == other) & (slab.cells.k[beside] > 0)])
    piled = np.isin(np.arange(len(caps)), np.r_[caps.of_pile, caps.parent[caps.of_pile]])
    return ~in_raft & ~piled


def _on(cap: shapely.Geometry, z: complex) -> complex:
    """The middle of a section across an L or a ring may lie off the cap."""
    point = shapely.Point(z.real, z.imag)
    if cap.intersects(point) or (inner := cap.buffer(-0.05)).is_empty:
        return z
    return complex(*shapely.shortest_line(inner, point).coords[0])


class CapShear:
    """A wing is the part of a cap beyond one face of a column, a wall or a step that stands on it."""

    def __init__(self, forces: FreeBodies, depth: np.ndarray) -> None:
        self.forces, self.slab, self.depth = forces, forces.slab, depth
        foundation, caps, limbs = self.slab.foundation, self.slab.foundation.caps, self.slab.limbs
        (cap, limb, share), inner = caps.limbs_on, np.flatnonzero(~caps.is_raft)
        on_inner = (caps.parent[cap] * len(limbs) + limb)[~caps.is_raft[cap] & (share > 0.99)]
        cap, limb = (values[~np.isin(cap * len(limbs) + limb, on_inner)] for values in (cap, limb))
        faces = Boxes.joined([self.slab.faces[limb], Boxes.around(caps.shape[inner], caps.turn[inner])])
        self.names = [foundation.bearers.name(limbs.members_of[i]) for i in limb] + [caps.names[i] for i in inner]
        self.covers = [Things("members", limbs.members_of[i].tolist()) for i in limb]
        self.covers += [Things("caps", (i - len(foundation.rafts),)) for i in inner.tolist()]
        shapes, cap = np.r_[limbs.shapes[limb], caps.shape[inner]], np.r_[cap, caps.parent[inner]]
        few = np.bincount(cap, minlength=len(caps)) <= _MOST_FACES
        few[~few] = widths(caps.shape[~few]) <= _STRIP * caps.thickness[~few]
        kept = np.flatnonzero(((caps.is_pile_cap | _footings(self.slab)) & few)[cap])

        # What is turned on its cap is also taken square to the cap, as a box of its own area.
        skew = kept[are_skew(faces.turn[kept], caps.turn[cap[kept]])]
        squared = Boxes.around(faces.polygons[skew], caps.turn[cap[skew]])
        squared.reach[:] *= np.sqrt(shapely.area(faces.polygons[skew]) / shapely.area(squared.polygons))[:, None]
        box, side = np.divmod(np.arange(4 * (len(kept) + len(skew))), 4)
        face, faces = np.r_[kept, skew][box], Boxes.joined([faces[kept], squared])[box]
        normal, every = faces.turn * NORMALS[side], np.arange(len(side))
        start = faces.centre + normal * faces.reach[every, side]
        whole, own = Boxes.around(caps.shape[cap[face]], normal), Boxes.around(shapes[face], normal)
        middle = (whole.centre - start) / normal
        overhang, half = middle.real + whole.reach[:, 0], whole.reach[:, 1] + 1
        real = (overhang > 4 * HAIR) & (
            caps.is_pile_cap[cap[face]] | (overhang <= _FOOTING * caps.thickness[cap[face]])
        )
        self.face, self.cap, self.overhang = face[real], cap[face[real]], overhang[real]
        self.wings = Boxes(start + 1j * normal * middle.imag, normal, np.c_[overhang + 1, half, 0 * half, half])[real]
        self.width = faces.side_lengths[every, side][real]
        self.sticks_out = np.maximum(((own.centre - start) / normal).real + own.reach[:, 0], 0.0)[real]
        """How far a round or turned column reaches past the face that stands for it."""
        self.behind = np.zeros(len(self.wings))
        """How far the face lies behind a section at the root of an arm."""
        self._add_root_wings()
        self._add_far_wings()
        self._part_arms()

    def _take(self, own: np.ndarray, shift: np.ndarray) -> None:
        """These wings in place of all, each starting so much further out."""
        wings = self.wings[own]
        self.wings = Boxes(wings.centre + shift * wings.turn, wings.turn, wings.reach - np.outer(shift, [1, 0, 0, 0]))
        self.face, self.cap, self.width, self.behind = self.face[own], self.cap[own], self.width[own], self.behind[own]
        self.overhang, self.sticks_out = self.overhang[own] - shift, (self.sticks_out[own] - shift).clip(0)

    def _add(self, wing: np.ndarray, shift: np.ndarray) -> None:
        self._take(np.r_[np.arange(len(self.wings)), wing], np.r_[np.zeros(len(self.wings)), shift])

    def _add_root_wings(self) -> None:
        """Where a pile cap narrows at an inner corner, a section starts there too."""
        caps = self.slab.foundation.caps
        cap, ring, start, end = edges(caps.shape)
        before = (
            np.where(np.diff(ring, prepend=-1) == 0, np.arange(len(ring)), np.searchsorted(ring, ring, "right")) - 1
        )
        is_inner = (np.angle((end - start) / (end - start)[before]) < -np.pi / 6) & caps.is_pile_cap[cap]
        cap, corners = cap[is_inner], start[is_inner]
        wing, corner = ranges(np.searchsorted(cap, self.cap), np.searchsorted(cap, self.cap, "right"))
        shift = np.ceil(self.wings.local(wing, corners[corner]).real * 1000) / 1000
        real = (shift > 2 * HAIR) & (shift < self.overhang[wing] - 4 * HAIR)
        wing, shift = np.unique(np.c_[wing, shift][real], axis=0).T
        self._add(wing.astype(int), shift)
        self.behind[len(self.wings) - len(shift) :] = shift

    def _add_far_wings(self) -> None:
        """On a long cap, sections that pass over far piles start further out, with only what lies beyond them."""
        wing, gap, _ = self._piles(common(self.wings.polygons, self.slab.foundation.caps.shape[self.cap]))
        thickness = self.slab.foundation.caps.thickness[self.cap]
        steps = np.ceil(gap / thickness[wing] - _LONGEST_CRACK).astype(int)
        wing, steps = np.unique(np.c_[wing, steps][(steps > 0) & (self.behind[wing] == 0)], axis=0).T
        self._add(wing, steps * thickness[wing])

    def _part_arms(self) -> None:
        """Arms that a section cuts off apart from each other do not share their shear, so each is a wing."""
        caps = self.slab.foundation.caps.shape[self.cap]
        parts, own = shapely.get_parts(common(self._beyond(np.full(len(caps), HAIR)), caps), return_index=True)
        parts, own = parts[real := shapely.area(parts) > HAIR**2], own[real]
        self._take(own, np.zeros(len(own)))
        self.arms, parted = caps[own], np.flatnonzero(np.bincount(own)[own] > 1)
        """Of each wing, its cap; or else its own arm, with a little more behind the section."""
        self.arms[parted] = common(offset(parts[parted], 3 * HAIR), self.arms[parted])
        ends = Boxes.around(parts[parted], self.wings.turn[parted])
        self.overhang[parted] = self.wings.local(parted, ends.centre).real + ends.reach[:, 0]
        shapely.prepare(self.arms)

    def _piles(self, bodies: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each pile on each wing, the farthest first: the wing, the clear span from the face, and its force."""
        piles, held = self.slab.piles, self.forces.pile_shares(bodies)[0].tocoo()
        gap = self.wings.local(held.row, piles.centre[held.col]).real - piles.reach[held.col, 0]
        order = np.lexsort((-gap, held.row))
        return held.row[order], gap[order], (held.data[:, None] * self.forces.carried.piles[held.col])[order]

    def _beyond(self, distance: np.ndarray) -> np.ndarray:
        return self.wings.grown(np.outer(-distance, [0, 0, 1, 0])).polygons

    def _slab_pull(self, edge: Section | None, shear: np.ndarray) -> np.ndarray:
        """(2, wings, cases) the slab's upward force on each wing's edges: as the plate has it, and spread evenly."""
        if edge is None:
            return np.zeros((2, len(self.wings), len(self.slab.cases)))
        own = self.cap - len(self.slab.foundation.rafts)
        wing, piece = ranges(np.searchsorted(edge.item, own), np.searchsorted(edge.item, own, "right"))
        # The edge's line lies a hair outside the cap. Where it is flush with the face, it pulls behind the section.
        inward = 2 * HAIR * edge.normal[piece]
        start, end = (self.wings.local(wing, z[piece] - inward).real for z in (edge.start, edge.end))
        beyond = np.clip((start + end) / 2 / np.maximum(np.abs(end - start), 1e-9) + 0.5, 0.0, 1.0)
        inside = edge.middle[piece] - inward
        beyond *= shapely.dwithin(self.arms[wing], spots(inside), 4 * HAIR)
        per_metre = edge.total(shear) / np.maximum(edge.total(edge.length), 1e-12)[:, None]
        shapes = self.slab.foundation.caps.shape[len(self.slab.foundation.rafts) :]
        is_block = shapely.area(shapes) >= _BLOCK * shapely.area(shapely.convex_hull(shapes))
        even = np.where(is_block[edge.item, None], per_metre[edge.item] * edge.length[:, None], shear)
        return np.array([sum_by(wing, beyond[:, None] * pull[piece], len(self.wings)) for pull in (shear, even)])

    def _rows(self, bodies: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each section: its wing, its clear span from the face, and the force of the piles at or beyond it."""
        wing, gap, carried = self._piles(bodies)
        total, first = np.cumsum(carried, axis=0), np.searchsorted(wing, wing)
        last_of_row = np.r_[(np.diff(wing) != 0) | (np.diff(gap) < -HAIR), True][: len(wing)]
        is_far = gap > _LONGEST_CRACK * self.slab.foundation.caps.thickness[self.cap[wing]] + HAIR
        rows = last_of_row & ~np.r_[is_far[1:] & (np.diff(wing) == 0), False][: len(wing)]
        edges = np.setdiff1d(np.arange(len(bodies)), wing[is_far])
        return (
            np.r_[wing[rows], edges],
            np.r_[gap[rows].clip(0), self.overhang[edges]],
            np.r_[(total - total[first] + carried[first])[rows], np.zeros((len(edges), total.shape[1]))],
        )

    def checks(self, edge: Section | None, shear: np.ndarray) -> Iterator[Check]:
        """`shear` is the slab's upward force on each piece of the thickenings' `edge`."""
        if not len(self.wings):
            return
        slab, forces = self.slab, self.forces
        caps = self.arms
        bodies, line = common(self.wings.polygons, caps), self._beyond(np.full(len(caps), HAIR))
        section = Section(slab, self.depth, line, Surroundings(caps), np.full(len(caps), np.inf), longest=np.inf)
        deepest = most_by(section.item, section.depth, len(caps), 1e-9)
        wing, gap, V = self._rows(bodies)
        h0, b0 = deepest[wing], (section.total(section.area) / deepest)[wing]
        V -= forces.pressures(bodies).force[wing]
        pulls = self._slab_pull(edge, shear)[:, wing]
        pull = np.where(np.abs(V + pulls[0]) >= np.abs(V + pulls[1]), *pulls)
        V += pull
        # Other columns and walls on a wing can only ease it. Where they outweigh its piles, their own faces govern.
        others = forces.members(common(self._beyond(self.sticks_out), caps)).force[wing]
        V = np.clip(V - others, np.minimum(V, 0.0), np.maximum(V, 0.0))
        # The slab's pull acts at the cap's edge, so it lengthens the shear span by its share of the force.
        a = gap[:, None] + (self.overhang[wing] - gap)[:, None] * np.clip(pull / np.where(V == 0, 1, V), 0, 1)
        a += self.behind[wing, None]
        piled, size = (
            slab.foundation.caps.is_pile_cap[self.cap[wing]],
            (1000 * b0[:, None], 1000 * h0[:, None], section.ft[wing, None]),
        )
        capacity = np.where(piled[:, None], cap_shear_capacity(1000 * a, *size), slab_shear_capacity(*size)) / 1000
        ratio = np.abs(V) / np.maximum(capacity, 1e-9)
        real = np.flatnonzero((b0 > 4 * HAIR) & (piled | (b0 <= self.width[wing] + 2 * h0 + HAIR)))
        for i in real[greatest_of_each(self.face[wing[real]], ratio[real].max(axis=1).round(9))].tolist():
            k, face, beta_hs = ratio[i].argmax(), self.face[wing[i]], shear_depth_factor(1000 * h0[i])
            if piled[i]:
                factors = f"a = {a[i, k]:.3f} m; βhs·α·ft·b0·h0 = {beta_hs:.3f}×{shear_factor(a[i, k], h0[i]):.3f}"
                clause, part = "JGJ 94-2008 5.9.10", _OF_CAP
            else:
                factors, clause, part = f"0.7·βhs·ft·b0·h0 = 0.7×{beta_hs:.3f}", "GB 50007-2011 8.2.9", _OF_FOOTING
            formula = (
                f"γ0·V = {abs(V[i, k]):.1f} kN; {factors}×{1000 * section.ft[wing[i]]:.0f}×{b0[i]:.3f}×{h0[i]:.3f} = "
                f"{capacity[i, k]:.1f} kN"
            )
            figures = abs(float(V[i, k])), float(capacity[i, k]), "kN", clause, formula
            place = slab.at(_on(caps[wing[i]], self.wings.centre[wing[i]])), part, self.covers[face]
            yield Check("shear", slab.cases[k].name, self.names[face], *figures, *place)
