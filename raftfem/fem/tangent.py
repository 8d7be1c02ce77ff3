"""Solves with the stiffness of a structure on springs that change.

A factorisation costs about ten solves, so while the springs have changed little the last factor preconditions conjugate
gradients instead.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from raftfem.cores import for_each
from raftfem.errors import SolverError
from raftfem.fem.cholesky import new_cholesky
from raftfem.fem.gradients import Gradients
from raftfem.fem.system import Body, System
from raftfem.text import Text

_WORN = 12
"""The extra solves after which a new factor would have paid for itself."""


class Tangent:
    """Keeps its last factor."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._cholesky = new_cholesky(system.tree)
        self._block = np.empty((0, 0))
        """Kept between passes, since fresh memory is slow to touch."""
        self._factored: np.ndarray | None = None
        self._stale, self._extra = False, 0

    def is_neutral(self, stiffness: np.ndarray) -> bool:
        """Whether some body could move rigidly at no cost."""
        return self._steadied(stiffness) is not stiffness

    def solve(
        self, stiffness: np.ndarray, right: np.ndarray, share: float | None, *, wear: int | None = None
    ) -> np.ndarray:
        """Until `share` of the residual is left; None asks for an exact factor.

        Give `wear` when many more solves are to come: a factor that has cost enough extra ones is then replaced. It is
        1 for a solve that a new factor might have spared altogether, and otherwise 0.
        """
        if self._factored is not None:
            search = self._search(stiffness, right, share or 0.0)
            if search.is_exact:
                return self._solved(right)
            if share is not None and not self._stale and (wear is None or self._extra < _WORN):
                while not search.has_ended:
                    self.advance([search])
                self._stale, self._extra = search.is_slow, self._extra + (wear or 0) + search.steps - 1
                if search.total.any():
                    return search.total
        self.factor(stiffness)
        return self._solved(right)

    def searches(self, problems: Iterable[tuple[np.ndarray, np.ndarray, float]]) -> list[Gradients]:
        """A solve on the present factor for each stiffness, right side and share. `advance` carries them out."""
        return for_each(self._search, self._system.pattern.nodes, *zip(*problems, strict=True))

    def advance(self, searches: list[Gradients]) -> None:
        """One step of each, in one pass through the factor."""
        if len(self._block) < len(searches):
            self._block = np.empty((len(searches), 3 * self._system.pattern.nodes))
        block = np.stack([search.residual for search in searches], out=self._block[: len(searches)])
        self._cholesky.solve_in_place(block)
        for_each(Gradients.step, self._system.pattern.nodes, searches, block)

    def factor(self, stiffness: np.ndarray) -> None:
        """Make the factor that of these springs."""
        stiffness, self._stale = self._steadied(stiffness), False
        if self._factored is not None and np.array_equal(stiffness, self._factored):
            return
        self._factor(stiffness)

    def _search(self, stiffness: np.ndarray, right: np.ndarray, share: float) -> Gradients:
        assert self._factored is not None
        stiffness = self._steadied(stiffness)
        changed = np.flatnonzero(stiffness != self._factored)
        if 4 * len(changed) > len(stiffness):  # too many to be worth copying their rows
            return Gradients(self._system.rows, stiffness - self._factored, right, share)
        return Gradients(self._system.rows[changed], stiffness[changed] - self._factored[changed], right, share)

    def _solved(self, right: np.ndarray) -> np.ndarray:
        solution = right.copy()
        self._cholesky.solve_in_place(solution[None])
        return solution

    def _steadied(self, stiffness: np.ndarray) -> np.ndarray:
        """Put a trace of soil under any body that its springs do not hold. This shapes the step, never the solution."""
        system = self._system
        for body in system.bodies:
            trace = 1e-11 * system.diagonal[3 * body.nodes].sum()
            split = np.searchsorted(body.springs, len(system.soil_areas))
            # Piles alone usually hold it, and are far fewer than the soil's springs.
            if not any(_holds(body, stiffness, part, 0.01 * trace) for part in (slice(split, None), slice(None))):
                soil = body.springs[:split]
                stiffness = stiffness.copy()
                stiffness[soil] += trace * system.soil_areas[soil] / system.soil_areas[soil].sum()
        return stiffness

    def _factor(self, stiffness: np.ndarray) -> None:
        self._block = np.empty((0, 0))  # memory is at its peak now
        blocks = self._system.tangent(stiffness)
        # Rounding can make a hair-thin part seem indefinite. A heavier diagonal only slows the iteration.
        for shift in (1e-15, 1e-14, 1e-13, 1e-12):
            if self._cholesky.factor(blocks):
                self._factored, self._extra = stiffness, 0
                return
            blocks[self._system.pattern.diagonal_slots] *= 1 + shift * np.eye(3)
        raise SolverError(
            Text(
                "the stiffness matrix is singular: part of the structure can move freely, or its stiffnesses differ "
                "too widely; check the supports and the units of E, k and the thicknesses",
                "刚度矩阵奇异：部分结构可自由移动，或刚度相差过大；请检查支承条件以及 E、k 和板厚的单位",
            )
        )


def _holds(body: Body, stiffness: np.ndarray, part: slice, least: float) -> bool:
    """Whether some of a body's springs resist each of its rigid motions."""
    modes = body.spring_modes[:, part]
    values = np.linalg.eigvalsh((modes * stiffness[body.springs[part]]) @ modes.T)
    return bool(values[0] >= max(least, 1e-14 * values[-1]))
