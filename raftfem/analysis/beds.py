"""What a structure rests on while its cases are solved, and the bed of independent springs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from raftfem.analysis.balance import floating_case, neutral_warning
from raftfem.analysis.inverted import InvertedFloor
from raftfem.analysis.loads import Loads, loads_of
from raftfem.analysis.outcome import solved_case
from raftfem.analysis.solution import FloatingCase, SolvedCase
from raftfem.analysis.structure import Structure
from raftfem.cores import for_each
from raftfem.fem.contact import ContactSolver
from raftfem.fem.state import Loading, State
from raftfem.fem.tangent import Tangent
from raftfem.model import Case, Model
from raftfem.text import Text


@dataclass(frozen=True, eq=False)
class Before:
    """What the earlier stages left, on the mesh of this one."""

    soil: np.ndarray
    """(cells, 4) the compression of the soil's springs."""
    piles: np.ndarray
    """Their compression."""
    locked: np.ndarray
    """(nodes, 3) the ground's forces less the loads: what the concrete and the line supports hold."""
    is_cast: np.ndarray
    """(cells,) False for the concrete that is new."""
    far_forces: np.ndarray | None
    """Of layered soil, on the mesh of the last stage."""

    def load(self, loads: Loads) -> np.ndarray:
        vector = loads.vector
        vector[: self.locked.size] += self.locked.ravel()
        return vector

    def preload(self, structure: Structure) -> np.ndarray:
        found, parts = np.zeros(structure.system.rows.shape[0]), structure.parts
        found[parts["soil"]], found[parts["piles"]] = self.soil.ravel(), self.piles
        return found


SOLVING = Text("Solving ", "求解 ")
Outcome = tuple[SolvedCase, State, Loads] | FloatingCase


def result_in(outcome: Outcome) -> SolvedCase | FloatingCase:
    return outcome if isinstance(outcome, FloatingCase) else outcome[0]


def solving_order(model: Model, case: Case) -> tuple[object, ...]:
    """A key for sorting. On layered soil like cases follow each other, since each starts from the last one's factor.

    Among them the plain case comes first, and earthquake before wind, which then lies between cases that are solved.
    """
    if not model.soil.is_layered:
        return ()
    water, dead, *others = (case.factors.get(name, 0.0) for name in ("water", "dead", *model.load_cases))
    kinds = {model.combinations.kinds.get(name) for name, factor in case.factors.items() if factor}
    return case.water or "", water, dead, *(kind in kinds for kind in ("civil_defence", "wind", "seismic")), *others


class Bed(Protocol):
    def solve(
        self,
        cases: Sequence[Case],
        befores: Mapping[Case, Before],
        warnings: list[Text],
        progress: Callable[[str], None],
    ) -> Iterator[Outcome]:
        """Each case, in any order. The result of one in `befores` has only what the structure has moved since."""


class SpringBed:
    """Soil and piles as springs, or the holds of an inverted floor."""

    def __init__(self, structure: Structure, tangent: Tangent, floor: InvertedFloor | None = None) -> None:
        self._structure, self._tangent, self._floor = structure, tangent, floor
        self._springs = structure.elastic_springs() if floor is None else floor.springs

    def solve(
        self,
        cases: Sequence[Case],
        befores: Mapping[Case, Before],
        warnings: list[Text],
        progress: Callable[[str], None],
    ) -> Iterator[Outcome]:
        structure, springs = self._structure, self._springs
        held: dict[Loading, tuple[Case, Loads]] = {}
        floating, neutral = list[FloatingCase](), set[Case]()

        def loadings() -> Iterator[Loading]:
            for case in cases:
                loads, before = loads_of(structure, case), befores.get(case)
                if lost := floating_case(structure, springs, case, loads):
                    floating.append(lost)
                    continue
                start = (loads.vector, None) if before is None else (before.load(loads), before.preload(structure))
                held[loading := Loading(case.name, *start)] = case, loads
                yield loading

        def outcome(loading: Loading, state: State) -> Outcome:
            case, loads = held.pop(loading)
            if self._tangent.is_neutral(state.stiffness):
                neutral.add(case)
            return solved_case(structure, case, loads, state, self._floor), state, loads

        solver = ContactSolver(structure.system, self._tangent, springs, lambda stage: progress(SOLVING + stage))
        # Threads must not share shapes, so the patches are drawn first, and an inverted floor's cases take turns.
        _, size = structure.patches, len(structure.mesh.xy) * (self._floor is None)
        for states in solver.solve(loadings()):
            yield from for_each(outcome, size, states, states.values())
            states.clear()  # their memory is needed for the next
        yield from floating
        warnings += [neutral_warning(case) for case in cases if case in neutral]
