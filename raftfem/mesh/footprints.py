"""Points and convex polygons on a mesh, as weights on its nodes. All coordinates are the mesh's local ones."""

from __future__ import annotations

from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy import sparse

from raftfem.cores import in_ranges, in_threads, thread_count
from raftfem.geometry.points import as_complex, as_xy
from raftfem.geometry.shapes import edges, is_convex
from raftfem.kernels import inner, kernel
from raftfem.mesh.mesh import Mesh

_WORTH_SHARING = 20_000
"""Overlaps of a polygon and a cell."""


class Locator:
    """Finds cells through square bins."""

    def __init__(self, mesh: Mesh) -> None:
        self._xy, self._cells = mesh.xy, mesh.cells

    @cached_property
    def _bins(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        low = np.array([self._xy[:, 0].min(), self._xy[:, 1].min()])
        span = np.array([self._xy[:, 0].max(), self._xy[:, 1].max()]) - low
        step = 2 * np.sqrt(span.prod() / len(self._cells))
        grid = np.array([*low, step, *(span // step + 1)])
        return grid, *_fill_bins(self._xy, self._cells, grid)

    def points(self, xy: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The cell at each point, and the (n, 4) weights of its corners. The cell is -1 beyond 2 mm off the mesh."""
        points, plan = np.array(xy, float, order="C").reshape(-1, 2), (self._xy, self._cells, *self._bins)
        cell, weights = np.empty(len(points), np.int64), np.zeros((len(points), 4))
        in_ranges(_find, len(points), points, *plan, cell, weights)
        return cell, weights

    def overlaps(self, polygons: np.ndarray) -> sparse.csr_array:
        """(polygons, cells): the area that they share. `polygons` is (n, corners, 2), convex and anticlockwise."""
        owner, cell, integrals = self._clip(polygons)
        return sparse.csr_array((integrals.sum(axis=1), (owner, cell)), shape=(len(polygons), len(self._cells)))

    def within(self, shapes: np.ndarray) -> tuple[sparse.csr_array, sparse.csr_array]:
        """(shapes, cells) for any shapely polygons: the area that they share, and its first moment as x + iy."""
        shape, _, start, _ = edges(shapes)
        plain = (np.bincount(shape, minlength=len(shapes)) == 4) & is_convex(shapes)
        others = np.flatnonzero(~plain)
        triangles, of = shapely.get_parts(shapely.constrained_delaunay_triangles(shapes[others]), return_index=True)
        corners = as_complex(shapely.get_coordinates(shapely.orient_polygons(triangles))).reshape(-1, 4)
        owner, cell, integrals = self._clip(as_xy(np.r_[start[plain[shape]].reshape(-1, 4), corners]))
        where = np.r_[np.flatnonzero(plain), others[of]][owner], cell
        moments = (integrals * as_complex(self._xy)[self._cells[cell]]).sum(axis=1)
        size = len(shapes), len(self._cells)
        return sparse.csr_array((integrals.sum(axis=1), where), shape=size), sparse.csr_array(
            (moments, where), shape=size
        )

    def means(self, polygons: np.ndarray, piece: np.ndarray | None = None) -> sparse.csr_array:
        """(polygons, nodes): rows that give the mean of a nodal field over the part of each polygon on the mesh.

        A polygon that misses the mesh has an empty row. With `piece`, each node's separate raft, a polygon keeps only
        the raft that holds most of it.
        """
        owner, cell, integrals = self._clip(polygons)
        if piece is not None and piece.any() and len(owner):
            on = piece[self._cells[cell, 0]]
            most = np.ravel(sparse.csr_array((integrals.sum(axis=1), (owner, on))).argmax(axis=1))
            owner, cell, integrals = (values[on == most[owner]] for values in (owner, cell, integrals))
        area = np.bincount(owner, integrals.sum(axis=1), len(polygons))
        entries = (integrals / area[owner, None]).ravel(), (np.repeat(owner, 4), self._cells[cell].ravel())
        return sparse.csr_array(entries, shape=(len(polygons), len(self._xy)))

    def _clip(self, polygons: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        polygons = np.array(polygons, float, order="C")
        if not len(polygons):
            return np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros((0, 4))
        z, bin_side = as_complex(polygons), self._bins[0][2]
        z = z - z[:, :1]
        bins = np.abs((z[:, :-1].conj() * z[:, 1:]).imag.sum(axis=1)) / 2 / bin_side**2
        # With too little room every polygon is cut twice. A bin holds about four cells.
        room = 32 + np.fmin(6 * bins, len(self._cells)).astype(np.int64)
        count = thread_count() if room.sum() > _WORTH_SHARING else 1
        ends = np.searchsorted(np.cumsum(room), room.sum() * np.arange(1, count) / count)
        parts = zip(np.r_[0, ends], np.split(polygons, ends), map(np.sum, np.split(room, ends)), strict=True)
        owner, cell, integrals = map(np.concatenate, zip(*in_threads(self._clip_some, parts), strict=True))
        return owner, cell, integrals

    def _clip_some(self, first: int, polygons: np.ndarray, room: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        while True:
            owner, cell, integrals = np.empty(room, np.int64), np.empty(room, np.int64), np.zeros((room, 4))
            count = _integrate(polygons, self._xy, self._cells, *self._bins, owner, cell, integrals)
            if count <= room:
                return first + owner[:count], cell[:count], integrals[:count]
            room = count


_locators: WeakKeyDictionary[Mesh, Locator] = WeakKeyDictionary()


def locator(mesh: Mesh) -> Locator:
    """The one locator of a mesh."""
    if mesh not in _locators:
        _locators[mesh] = Locator(mesh)
    return _locators[mesh]


@inner
def _bin_range(points: np.ndarray, count: int, grid: np.ndarray, pad: float) -> tuple[int, int, int, int]:
    x0 = x1 = points[0, 0]
    y0 = y1 = points[0, 1]
    for i in range(1, count):
        x0, x1 = min(x0, points[i, 0]), max(x1, points[i, 0])
        y0, y1 = min(y0, points[i, 1]), max(y1, points[i, 1])
    return (
        int(max((x0 - pad - grid[0]) / grid[2], 0.0)),
        int(min((x1 + pad - grid[0]) / grid[2] + 1, grid[3])),
        int(max((y0 - pad - grid[1]) / grid[2], 0.0)),
        int(min((y1 + pad - grid[1]) / grid[2] + 1, grid[4])),
    )


@inner
def _gather(xy: np.ndarray, cells: np.ndarray, cell: int, corners: np.ndarray) -> int:
    for i in range(4):
        corners[i, 0], corners[i, 1] = xy[cells[cell, i], 0], xy[cells[cell, i], 1]
    return 3 if cells[cell, 2] == cells[cell, 3] else 4


@kernel
def _fill_bins(xy: np.ndarray, cells: np.ndarray, grid: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    rows = int(grid[4])
    start = np.zeros(int(grid[3]) * rows + 2, np.int64)
    members = np.zeros(0, np.int64)
    corners = np.empty((4, 2))
    for filling in range(2):
        for cell in range(len(cells)):
            i0, i1, j0, j1 = _bin_range(corners, _gather(xy, cells, cell, corners), grid, 0.0)
            for i in range(i0, i1):
                for at in range(i * rows + j0, i * rows + j1):
                    if filling:
                        members[start[at + 1]] = cell
                    start[at + 2 - filling] += 1
        if not filling:
            for at in range(1, len(start)):
                start[at] += start[at - 1]
            members = np.zeros(start[-1], np.int64)
    return start, members


@inner
def _shape_at(c: np.ndarray, count: int, x: float, y: float, out: np.ndarray) -> None:
    """The shape functions of the cell with corners `c`, at a point in it."""
    ex, ey, hx, hy = c[1, 0] - c[0, 0], c[1, 1] - c[0, 1], x - c[0, 0], y - c[0, 1]
    fx, fy = c[3, 0] - c[0, 0], c[3, 1] - c[0, 1]
    gx = c[2, 0] - c[1, 0] - fx if count == 4 else 0.0
    gy = c[2, 1] - c[1, 1] - fy if count == 4 else 0.0
    s = t = 0.5
    for _ in range(30):
        rx, ry = hx - s * ex - t * fx - s * t * gx, hy - s * ey - t * fy - s * t * gy
        ax, ay, bx, by = ex + t * gx, ey + t * gy, fx + s * gx, fy + s * gy
        det = ax * by - ay * bx
        if det <= 0:
            break
        ds, dt = (rx * by - ry * bx) / det, (ax * ry - ay * rx) / det
        s, t = min(max(s + ds, 0.0), 1.0), min(max(t + dt, 0.0), 1.0)
        if abs(ds) + abs(dt) < 1e-9:
            break
    if count == 4:
        out[0], out[1], out[2], out[3] = (1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t
    else:
        total = max(s + t, 1.0)
        out[0], out[1], out[2], out[3] = 1 - (s + t) / total, s / total, t / total, 0.0


@kernel
def _find(
    low: int,
    high: int,
    points: np.ndarray,
    xy: np.ndarray,
    cells: np.ndarray,
    grid: np.ndarray,
    start: np.ndarray,
    members: np.ndarray,
    found: np.ndarray,
    weights: np.ndarray,
) -> None:
    corners, rows = np.empty((4, 2)), int(grid[4])
    for p in range(low, high):
        x, y, nearest = points[p, 0], points[p, 1], 2e-3
        found[p] = -1
        i0, i1, j0, j1 = _bin_range(points[p : p + 1], len(points[p : p + 1]), grid, nearest)
        for i in range(i0, i1 if j0 < j1 else i0):
            for member in range(start[i * rows + j0], start[i * rows + j1]):
                count, outside = _gather(xy, cells, members[member], corners), -1e300
                for a in range(count):
                    b = a + 1 if a + 1 < count else 0
                    ex, ey = corners[b, 0] - corners[a, 0], corners[b, 1] - corners[a, 1]
                    side = ey * (x - corners[a, 0]) - ex * (y - corners[a, 1])
                    outside = max(outside, side / np.sqrt(ex * ex + ey * ey))
                if outside < nearest - 1e-7:
                    found[p], nearest = members[member], outside
        if found[p] >= 0:
            _shape_at(corners, _gather(xy, cells, found[p], corners), x, y, weights[p])


@inner
def _cut(polygon: np.ndarray, count: int, a: np.ndarray, b: np.ndarray, out: np.ndarray) -> int:
    """Write the part of a polygon that is left of the line from `a` to `b`, and return its number of corners."""
    ex, ey, kept = b[0] - a[0], b[1] - a[1], 0
    for i in range(count):
        j = i + 1 if i + 1 < count else 0
        here = ex * (polygon[i, 1] - a[1]) - ey * (polygon[i, 0] - a[0])
        there = ex * (polygon[j, 1] - a[1]) - ey * (polygon[j, 0] - a[0])
        if here >= 0:
            out[kept, 0], out[kept, 1] = polygon[i, 0], polygon[i, 1]
            kept += 1
        if here * there < 0:
            for axis in range(2):
                out[kept, axis] = polygon[i, axis] + here / (here - there) * (polygon[j, axis] - polygon[i, axis])
            kept += 1
    return kept


@kernel
def _integrate(
    polygons: np.ndarray,
    xy: np.ndarray,
    cells: np.ndarray,
    grid: np.ndarray,
    start: np.ndarray,
    members: np.ndarray,
    owner: np.ndarray,
    found: np.ndarray,
    integrals: np.ndarray,
) -> int:
    """Integrate each cell's shape functions over its overlap with each polygon; returns the room that this needs."""
    seen, rows, total = np.zeros(len(cells), np.int64), int(grid[4]), 0
    corners, shape = np.empty((4, 2)), np.empty(4)
    first, second = np.empty((16 * polygons.shape[1], 2)), np.empty((16 * polygons.shape[1], 2))
    for p in range(len(polygons)):
        i0, i1, j0, j1 = _bin_range(polygons[p], polygons.shape[1], grid, 0.0)
        for i in range(i0, i1 if j0 < j1 else i0):
            for member in range(start[i * rows + j0], start[i * rows + j1]):
                cell = members[member]
                if seen[cell] == p + 1:
                    continue
                seen[cell] = p + 1
                sides, part, count = _gather(xy, cells, cell, corners), polygons[p], polygons.shape[1]
                for a in range(sides):
                    out = second if a % 2 else first
                    count, part = _cut(part, count, corners[a], corners[(a + 1) % sides], out), out
                area, x, y = 0.0, part[0, 0], part[0, 1]
                for a in range(1, count - 1):
                    ux, uy, vx, vy = part[a, 0] - x, part[a, 1] - y, part[a + 1, 0] - x, part[a + 1, 1] - y
                    third = (ux * vy - uy * vx) / 6
                    if third < 1e-13:
                        continue
                    area += third
                    for point in range(3 if total < len(owner) else 0):
                        s, t = (4 if point == 1 else 1) / 6, (4 if point == 2 else 1) / 6
                        _shape_at(corners, sides, x + s * ux + t * vx, y + s * uy + t * vy, shape)
                        for corner in range(4):
                            integrals[total, corner] += third * shape[corner]
                if area > 0:
                    if total < len(owner):
                        owner[total], found[total] = p, cell
                    total += 1
    return total
