"""The stiffness matrix, stored as 3 x 3 blocks, a block row to a node."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from raftfem.cores import in_ranges
from raftfem.fem.element import GAUSS, GAUSS_WEIGHTS, describe_edges, inverse_jacobian, rigidities, strains
from raftfem.kernels import inner, kernel, uint
from raftfem.mesh.mesh import Mesh

_CACHED_ROWS = 128
"""So many rows of the matrix stay in the processor's cache while each vector of a block passes."""


@dataclass(frozen=True, eq=False)
class Pattern:
    """Which nodes are coupled, as sorted compressed rows with both triangles."""

    indptr: np.ndarray
    indices: np.ndarray

    @property
    def nodes(self) -> int:
        return len(self.indptr) - 1

    @property
    def diagonal_slots(self) -> np.ndarray:
        return np.flatnonzero(self.indices == np.repeat(np.arange(self.nodes), np.diff(self.indptr)))

    def matrix(self, blocks: np.ndarray) -> sparse.bsr_array:
        return sparse.bsr_array((blocks, self.indices, self.indptr), shape=(3 * self.nodes, 3 * self.nodes))

    def multiply(self, blocks: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        """One vector, or each row of a block, for which the matrix is read only once."""
        rows = np.ascontiguousarray(vectors.reshape(-1, 3 * self.nodes))
        products = np.empty_like(rows)
        in_ranges(_multiply, self.nodes, self.indptr, self.indices, blocks.ravel(), rows, products)
        return products.reshape(vectors.shape)

    def add_springs(self, blocks: np.ndarray, rows: sparse.csr_array, stiffness: np.ndarray) -> None:
        """Add `k c cᵀ` for each row `c`."""
        in_ranges(_add_springs, self.nodes, self.indptr, self.indices, blocks, *_arrays(rows), stiffness)

    def add_matrix(self, blocks: np.ndarray, matrix: sparse.bsr_array) -> None:
        """Add a matrix of 3 x 3 blocks, none of them twice, whose couplings are in the pattern."""
        own, added = (
            np.repeat(np.arange(self.nodes) * self.nodes, np.diff(one.indptr)) + one.indices for one in (self, matrix)
        )
        blocks[np.searchsorted(own, added)] += matrix.data


def _arrays(rows: sparse.csr_array) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return rows.indptr.astype(np.int32, copy=False), rows.indices.astype(np.int32, copy=False), rows.data


def find_pattern(mesh: Mesh, rows: sparse.csr_array, extra: sparse.bsr_array | None) -> Pattern:
    """The couplings of the cells, of springs on `rows`, and of an extra matrix."""
    nodes = rows.shape[1] // 3
    starts = np.r_[np.arange(0, mesh.cells.size, 4), mesh.cells.size + rows.indptr].astype(np.int32)
    members = np.r_[mesh.cells.ravel(), rows.indices // 3].astype(np.int32)
    incidence = sparse.csr_array((np.ones(len(members), bool), members, starts), shape=(len(starts) - 1, nodes))
    graph = incidence.T.tocsr() @ incidence
    if extra is not None:
        links = sparse.csr_array((np.ones(len(extra.indices), bool), extra.indices, extra.indptr), shape=graph.shape)
        graph = graph + links + links.T
    graph.sort_indices()
    return Pattern(*_arrays(graph)[:2])


def plate_blocks(
    mesh: Mesh, pattern: Pattern, thickness: np.ndarray, modulus: np.ndarray | float, nu: float
) -> np.ndarray:
    """The plate's own stiffness, with `modulus` in kPa, for all cells or for each."""
    blocks = np.zeros((len(pattern.indices), 3, 3))
    section = (np.array(thickness, float), np.full(len(thickness), modulus, float), float(nu))
    in_ranges(_assemble, len(mesh.xy), mesh.xy, mesh.cells, *section, pattern.indptr, pattern.indices, blocks)
    return blocks


def gauss_points(mesh: Mesh) -> tuple[sparse.csr_array, np.ndarray]:
    """Four points to a cell: the rows that interpolate a nodal field there, and the (cells, 4) areas they stand for."""
    count = len(mesh.cells)
    areas = np.empty((count, 4))
    in_ranges(_point_areas, count, mesh.xy, mesh.cells, areas)
    weights = GAUSS[:, :, 0][np.where(mesh.is_triangle, 0, 1)]
    parts = weights.ravel(), np.repeat(mesh.cells, 4, axis=0).ravel(), np.arange(0, 16 * count + 1, 4, dtype=np.int32)
    return sparse.csr_array(parts, shape=(4 * count, len(mesh.xy))), areas


@inner
def _slot(indptr: np.ndarray, indices: np.ndarray, row: int, column: int) -> int:
    low, high = indptr[row], indptr[row + 1] - 1
    while high - low > 12:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if indices[middle] < column else (low, middle)
    while indices[uint(low)] < column:
        low += 1
    return low


@kernel
def _assemble(
    start: int,
    stop: int,
    xy: np.ndarray,
    cells: np.ndarray,
    thickness: np.ndarray,
    modulus: np.ndarray,
    nu: float,
    indptr: np.ndarray,
    indices: np.ndarray,
    blocks: np.ndarray,
) -> None:
    """Fill the rows of the nodes from `start` to `stop`, so that no two threads write the same block."""
    edges, b, stress, local = np.empty((4, 6)), np.empty((5, 12)), np.empty((5, 12)), np.empty((12, 12))
    for cell in range(len(cells)):
        wanted = False
        for i in range(4):
            wanted |= start <= cells[cell, i] < stop
        if not wanted:
            continue
        count = describe_edges(xy, cells, cell, thickness[cell], nu, edges)
        bending, shear = rigidities(modulus[cell], nu, thickness[cell])
        local.fill(0.0)
        for point in range(count):
            area = strains(GAUSS, point, edges, count, b) * GAUSS_WEIGHTS[count - 3, point]
            for j in range(12):
                stress[0, j] = area * bending * (b[0, j] + nu * b[1, j])
                stress[1, j] = area * bending * (nu * b[0, j] + b[1, j])
                stress[2, j] = area * bending * (1 - nu) / 2 * b[2, j]
                stress[3, j] = area * shear * b[3, j]
                stress[4, j] = area * shear * b[4, j]
            for i in range(12):
                b0, b1, b2, b3, b4 = b[0, i], b[1, i], b[2, i], b[3, i], b[4, i]
                for j in range(12):
                    local[i, j] += (
                        b0 * stress[0, j]
                        + b1 * stress[1, j]
                        + b2 * stress[2, j]
                        + b3 * stress[3, j]
                        + b4 * stress[4, j]
                    )
        for i in range(count):
            if start <= cells[cell, i] < stop:
                for j in range(count):
                    slot = _slot(indptr, indices, cells[cell, i], cells[cell, j])
                    for p in range(3):
                        for q in range(3):
                            blocks[slot, p, q] += local[3 * i + p, 3 * j + q]


@kernel
def _point_areas(start: int, stop: int, xy: np.ndarray, cells: np.ndarray, areas: np.ndarray) -> None:
    edges = np.empty((4, 6))
    for cell in range(start, stop):
        count = describe_edges(xy, cells, cell, 1.0, 0.0, edges)
        for point in range(4):
            areas[cell, point] = inverse_jacobian(GAUSS, point, edges, count)[4] * GAUSS_WEIGHTS[count - 3, point]


@kernel
def _add_springs(
    start: int,
    stop: int,
    indptr: np.ndarray,
    indices: np.ndarray,
    blocks: np.ndarray,
    row_starts: np.ndarray,
    dofs: np.ndarray,
    weights: np.ndarray,
    stiffness: np.ndarray,
) -> None:
    """Neighbouring rows on the same unknowns, such as the four of a cell, are added together."""
    row = 0
    while row < len(stiffness):
        begin, width, end = row_starts[row], row_starts[row + 1] - row_starts[row], row + 1
        active = stiffness[row] != 0
        while end < len(stiffness) and row_starts[end + 1] - row_starts[end] == width:
            differs = 0
            for i in range(width):
                differs |= dofs[uint(begin + i)] ^ dofs[uint(row_starts[end] + i)]
            if differs:
                break
            active |= stiffness[end] != 0
            end += 1
        for i in range(width if active else 0):
            dof = uint(dofs[uint(begin + i)])
            if 3 * start <= dofs[uint(begin + i)] < 3 * stop:
                for j in range(width):
                    other, total = uint(dofs[uint(begin + j)]), 0.0
                    for same in range(end - row):
                        at = begin + same * width
                        total += stiffness[uint(row + same)] * weights[uint(at + i)] * weights[uint(at + j)]
                    slot = _slot(indptr, indices, dofs[begin + i] // 3, dofs[begin + j] // 3)
                    blocks[uint(slot), dof % uint(3), other % uint(3)] += total
        row = end


@kernel
def _multiply(
    start: int, stop: int, indptr: np.ndarray, indices: np.ndarray, flat: np.ndarray, x: np.ndarray, out: np.ndarray
) -> None:
    for low in range(start, stop, _CACHED_ROWS):
        for side in range(len(x)):
            for row in range(low, low + _CACHED_ROWS if low + _CACHED_ROWS < stop else stop):
                first = second = third = 0.0
                for slot in range(uint(indptr[row]), uint(indptr[row + 1])):
                    at, of = uint(9) * slot, uint(3) * uint(indices[slot])
                    u, v, w = x[side, of], x[side, of + uint(1)], x[side, of + uint(2)]
                    first += flat[at] * u + flat[at + uint(1)] * v + flat[at + uint(2)] * w
                    second += flat[at + uint(3)] * u + flat[at + uint(4)] * v + flat[at + uint(5)] * w
                    third += flat[at + uint(6)] * u + flat[at + uint(7)] * v + flat[at + uint(8)] * w
                out[side, 3 * row], out[side, 3 * row + 1], out[side, 3 * row + 2] = first, second, third
