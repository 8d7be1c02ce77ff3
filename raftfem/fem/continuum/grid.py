"""An even grid of nodes, to which forces go by cubic B-splines: smoothly, so that its position hardly matters."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from raftfem.cores import in_ranges
from raftfem.fem.continuum import loops


@dataclass(frozen=True, eq=False)
class Grid:
    """Fields on it are flat, with y running fastest."""

    origin: np.ndarray
    spacing: float
    shape: tuple[int, int]

    @classmethod
    def around(cls, low: np.ndarray, high: np.ndarray, spacing: float) -> Grid:
        """Centred on a box, with room for the splines of every point in it."""
        cells = np.ceil((high - low) / spacing + 0.01).astype(int) + 2
        return cls((low + high - cells * spacing) / 2, spacing, (int(cells[0]) + 1, int(cells[1]) + 1))

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    def coarser(self, spacing: float) -> tuple[Grid, tuple[sparse.csc_array, sparse.csc_array]]:
        """A grid around this one, and for each axis the matrix that spreads this one's nodes onto it."""
        coarse = Grid.around(self.origin, self.origin + self.spacing * (np.array(self.shape) - 1), spacing)

        def along(axis: int) -> sparse.csc_array:
            at = self.origin[axis] + self.spacing * np.arange(self.shape[axis])
            nodes, weights = _splines((at - coarse.origin[axis]) / spacing)
            parts = weights.ravel(), nodes.ravel(), np.arange(0, nodes.size + 1, 4)
            return sparse.csc_array(parts, shape=(coarse.shape[axis], len(at)))

        return coarse, (along(0), along(1))

    def places(self, xy: np.ndarray) -> np.ndarray:
        return np.ascontiguousarray((xy - self.origin) / self.spacing)

    def spread(self, places: np.ndarray, values: np.ndarray) -> np.ndarray:
        field = np.zeros(self.shape)
        loops.spread(places, np.ascontiguousarray(values), field)
        return field.ravel()

    def gather(self, places: np.ndarray, field: np.ndarray) -> np.ndarray:
        values = np.empty(len(places))
        in_ranges(loops.gather, len(places), places, np.ascontiguousarray(field).reshape(self.shape), values)
        return values

    def spreading(self, xy: np.ndarray, owner: np.ndarray, weights: np.ndarray) -> sparse.csr_array:
        """(nodes, owners): `spread` as a matrix, for owners that are each some weighted points."""
        (i, along), (j, across) = map(_splines, self.places(xy).T)
        nodes = i[:, :, None] * self.shape[1] + j[:, None, :]
        values = weights[:, None, None] * along[:, :, None] * across[:, None, :]
        each = sparse.csr_array(
            (values.ravel(), nodes.ravel(), np.arange(0, nodes.size + 1, 16)), shape=(len(xy), self.size)
        )
        owns = sparse.csr_array((np.ones(len(xy)), (owner, np.arange(len(xy)))), (owner.max(initial=-1) + 1, len(xy)))
        return (owns @ each).T.tocsr()

    def blur(self, kx: np.ndarray, ky: np.ndarray) -> np.ndarray:
        """(kx, ky) what is left of a wave once it is spread."""
        return np.outer(*(np.sinc(k * self.spacing / (2 * np.pi)) ** 4 for k in (kx, ky)))


def _splines(places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(places, 4) the nodes around each place along one axis, and their weights."""
    nodes = places.astype(int)[:, None] + np.arange(-1, 3)
    away = np.abs(nodes - places[:, None])
    return nodes, ((2 - away) ** 3 - 4 * np.maximum(1 - away, 0) ** 3) / 6
