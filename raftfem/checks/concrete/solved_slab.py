"""What every section check needs: materials, members as rectangles, and fields averaged along lines."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
import shapely
from scipy import sparse

from raftfem.analysis.solution import Solution, SolvedCase
from raftfem.checks.situations import Situations
from raftfem.codes.gb50010 import materials
from raftfem.codes.gb50010.seismic import Action
from raftfem.codes.jgj94.cap import ROUND_TO_SQUARE
from raftfem.cores import in_ranges
from raftfem.foundation.slabs import HAIR
from raftfem.geometry.boxes import Boxes
from raftfem.geometry.points import as_complex, as_xy, ranges
from raftfem.geometry.shapes import edges, shapes_of
from raftfem.kernels import kernel
from raftfem.mesh.footprints import locator
from raftfem.model import plan
from raftfem.records import Things

_HALVED = 0.62
"""A cell with no side longer than this part of the mesh's size counts as half that size."""


@kernel
def _nearest(start: int, stop: int, points: np.ndarray, ends: np.ndarray, found: np.ndarray) -> None:
    """`ends` holds each member's middle, direction and half length."""
    for i in range(start, stop):
        least = np.inf
        for j in range(len(ends)):
            x, y = points[i, 0] - ends[j, 0], points[i, 1] - ends[j, 1]
            if ends[j, 4] > 0.0:
                along = min(max(x * ends[j, 2] + y * ends[j, 3], -ends[j, 4]), ends[j, 4])
                x, y = x - along * ends[j, 2], y - along * ends[j, 3]
            if x * x + y * y < least - 1e-7:
                least, found[i] = x * x + y * y, j


@dataclass(frozen=True, eq=False)
class Steps:
    """The cell edges at which the thickness changes."""

    at: np.ndarray
    """Each edge's middle, just on its thin side."""
    normal: np.ndarray
    """Toward the thick side."""
    thin: np.ndarray
    thick: np.ndarray
    """The cells on either side."""


class Borders(NamedTuple):
    """The free edges, and the steps in thickness or level from either side."""

    ends: np.ndarray
    beyond: np.ndarray
    """The region on the right; −1 past a free edge."""
    tree: shapely.STRtree


class SolvedSlab:
    """One solved raft and the cases that try its strength. Points are complex numbers in the mesh's coordinates."""

    def __init__(self, solution: Solution, cases: list[SolvedCase]) -> None:
        self.cases = cases
        self.model, self.mesh, self.cells, self.sides = solution.model, solution.mesh, solution.cells, solution.sides
        self.settings = self.model.reinforcement
        self.concretes = {grade: materials.concrete(f"C{grade}") for grade in np.unique(self.cells.grade).tolist()}
        self.steel = materials.steel(self.settings.grade)
        self.gamma_0 = self.model.combinations.gamma_0
        self.situations = Situations(self.model, max(self.concretes), self.steel.grade)
        """The highest grade gains least in a blast."""
        self.locator = locator(self.mesh)
        self.centroids = as_complex(self.mesh.centroid)
        self.foundation, self.patches = solution.foundation, solution.patches
        self.limbs, self.at = self.foundation.bearers.limbs, self.foundation.place
        self.every_raft = Things("rafts", range(len(self.foundation.rafts)))
        self.names = self.foundation.bearers.length_names or ["raft"]
        """Of the columns and the bays' lengths of wall, around which the extra bars are gathered."""

    def factors(self, action: Action) -> np.ndarray:
        """By case, what multiplies its effects: γ0, or what stands for it in an earthquake or a blast."""
        return np.array([self.situations.effect_factor(result.case.kind, action) for result in self.cases])

    def least_ratio(self, concrete: materials.Concrete) -> float:
        """The steel that a blast calls for; 0 with no accidental case."""
        ratio = Situations(self.model, concrete.fcu_k, self.steel.grade).least_ratio
        return ratio * any(result.case.kind == "accidental" for result in self.cases)

    def strength_at(self, key: Literal["ft", "fc"], z: np.ndarray) -> np.ndarray:
        """Of the concrete at some points, in MPa."""
        values = np.array([getattr(concrete, key) for concrete in self.concretes.values()])
        if len(values) == 1:
            return np.full(len(z), values[0])
        return values[np.searchsorted(list(self.concretes), self.cells.grade[self.cell_near(z)])]

    def cell_at(self, z: np.ndarray) -> np.ndarray:
        """The cell under each point, or -1."""
        return self.locator.points(as_xy(z.ravel()))[0].reshape(z.shape)

    def cell_near(self, z: np.ndarray) -> np.ndarray:
        """As `cell_at`, for points that are on the raft or only just off it."""
        cell = self.cell_at(z)
        for i in np.flatnonzero(cell < 0):
            cell[i] = np.argmin(np.abs(self.centroids - z[i]))
        return cell

    def size_at(self, z: np.ndarray) -> np.ndarray:
        """The mesh's size at some points: half of it where the cell is that fine, however it came to be."""
        size, cell = self.mesh.size, self.cell_at(z)
        corners = as_complex(self.mesh.xy[self.mesh.cells[cell]])
        longest = np.abs(corners - np.roll(corners, 1, axis=-1)).max(axis=-1)
        return np.where((cell >= 0) & (longest < _HALVED * size), size / 2, size)

    def overlaps(self, boxes: Boxes) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each pair of a box and a cell that overlap, and their common area."""
        pairs = self.locator.overlaps(as_xy(boxes.placed(boxes.corners))).tocoo()
        return pairs.row.astype(int), pairs.col.astype(int), pairs.data

    def line_means(
        self, points: np.ndarray, thickness: np.ndarray, allowed: np.ndarray | bool = True
    ) -> tuple[sparse.csr_array, np.ndarray]:
        """The operator from values at sides to their mean over each row of `points`, and the part of each row used.

        Points off the raft, or where the thickness is not the row's, are left out.
        """
        rows, count = points.shape
        cell, weights = self.locator.points(as_xy(points.ravel()))
        used = ((cell >= 0) & (self.cells.thickness[cell] == np.repeat(thickness, count))).reshape(rows, count)
        used &= allowed
        found = used.sum(axis=1)
        weights = weights * (used / np.maximum(found, 1)[:, None]).reshape(-1, 1)
        columns = np.take(self.sides.of_corner, cell, axis=0)
        starts = np.arange(rows + 1, dtype=columns.dtype) * 4 * count
        shape = (rows, len(self.sides.node))
        return sparse.csr_array((weights.ravel(), columns.ravel(), starts), shape=shape), found / count

    def nearest_member(self, z: np.ndarray) -> np.ndarray:
        """An index into `names`: the column whose centre, or the wall whose axis, is nearest."""
        parts, found = self.foundation.bearers.lengths, np.zeros(len(z), np.int64)
        half_length = (parts.end - parts.begin) / 2 * self.limbs.is_wall[parts.limb]
        ends = np.c_[as_xy(self.limbs.middles(parts)), as_xy(self.limbs.boxes.turn[parts.limb]), half_length]
        in_ranges(_nearest, len(z), as_xy(z), np.ascontiguousarray(ends), found)
        return found

    @cached_property
    def angle(self) -> float:
        """The direction of the x bars."""
        if self.settings.angle is not None:
            return self.settings.angle
        square = ~self.limbs.is_round
        limbs = (
            np.flatnonzero(square & ~self.limbs.is_wall)
            if (square & ~self.limbs.is_wall).any()
            else np.flatnonzero(square)
        )
        turns = self.limbs.boxes.turn[limbs] if len(limbs) else self.foundation.caps.turn[:1]
        grids, weight = turns**4, self.limbs.length[limbs] ** self.limbs.is_wall[limbs] if len(limbs) else np.ones(1)
        distinct = np.unique(grids.round(3))
        alike = np.abs(distinct[:, None] - grids) < 0.03
        most = alike[(alike @ weight).round(6).argmax()]
        return round(45 - (45 - float(np.angle(grids[most] @ weight[most], deg=True)) / 4) % 90, 2) + 0.0

    @cached_property
    def columns(self) -> Boxes:
        """The limbs that are columns. A round one is its equivalent square."""
        return self.faces[~self.limbs.is_wall]

    @cached_property
    def walls(self) -> Boxes:
        return self.faces[self.limbs.is_wall]

    @cached_property
    def faces(self) -> Boxes:
        """Every limb. A round one is its equivalent square, turned like its cap or else like the bars."""
        boxes, is_round, caps = self.limbs.boxes, self.limbs.is_round, self.foundation.caps
        cap = caps.at(boxes.centre)
        turn = np.where(caps.is_stiff[cap], caps.turn[cap], np.exp(1j * np.radians(self.angle)))
        return Boxes(
            boxes.centre,
            np.where(is_round, turn, boxes.turn),
            boxes.reach * np.where(is_round, ROUND_TO_SQUARE, 1.0)[:, None],
        )

    @cached_property
    def piles(self) -> Boxes:
        """A round pile is its equivalent square."""
        types, foundation = self.model.pile_types, self.foundation
        half = np.array([types[p.type].side or ROUND_TO_SQUARE * types[p.type].width for p in self.model.all_piles]) / 2
        return Boxes(foundation.pile_centres, foundation.pile_turns, np.repeat(half[:, None], 4, axis=1))

    @cached_property
    def feet(self) -> sparse.csr_array:
        """For each of `columns` and then each pile, the nodes' shares of its force."""
        columns = self.limbs.corners(self.limbs.whole[~self.limbs.is_wall])
        return self.locator.means(np.concatenate([columns, plan.pile_footprints(self.model, self.mesh.origin)]))

    @cached_property
    def borders(self) -> Borders:
        steps, (_, _, start, end) = self.foundation.slabs.steps, edges(shapes_of([self.mesh.shape]))
        ends = np.c_[np.r_[start, steps.start], np.r_[end, steps.end]]
        return Borders(
            ends, np.r_[np.full(len(start), -1), steps.other], shapely.STRtree(shapely.linestrings(as_xy(ends)))
        )

    def support_lines(self, *kinds: str) -> Boxes:
        """The straight runs of the line supports of some kinds, as walls with next to no thickness."""
        paths = [plan.points(s.path, self.mesh.origin) for s in self.model.supports if s.kind in kinds]
        runs = np.array([(a, b) for path in paths for a, b in pairwise(as_complex(path)) if a != b], complex)
        start, end = runs.reshape(-1, 2).T
        sizes = np.c_[np.abs(end - start), np.full(len(start), 2 * HAIR)]
        return Boxes.centred(as_xy((start + end) / 2), sizes, np.angle(end - start, deg=True))

    @cached_property
    def steps(self) -> Steps:
        mesh = self.mesh
        stepped = np.zeros(len(mesh.xy), bool)
        stepped[self.sides.node[len(mesh.xy) :]] = True
        following = np.roll(mesh.cells, -1, axis=1)
        thin, corner = np.nonzero(stepped[mesh.cells] & stepped[following] & (mesh.cells != following))
        start, end = (as_complex(mesh.xy[nodes[thin, corner]]) for nodes in (mesh.cells, following))
        middle, normal = (start + end) / 2, -1j * (end - start) / np.abs(end - start)
        thick = self.cell_at(middle + HAIR * normal)
        rises = (thick >= 0) & (self.cells.thickness[thick] > self.cells.thickness[thin])
        return Steps((middle - HAIR * normal)[rises], normal[rises], thin[rises], thick[rises])


def spread(count: int) -> np.ndarray:
    """The middles of `count` equal parts of -1/2 to 1/2."""
    return (np.arange(count) + 0.5) / count - 0.5


def face_stations(lines: Boxes, spacing: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Places along both long faces of walls: the wall, the distance from its middle, and the side as 1j or -1j."""
    lengths = 2 * lines.reach[:, 0]
    counts = np.ceil(lengths / spacing - 1e-6).astype(int).clip(1)
    line, number = ranges(0 * counts, counts)
    along = ((number + 0.5) / counts[line] - 0.5) * lengths[line]
    return np.tile(line, 2), np.tile(along, 2), np.repeat([1j, -1j], len(line))
