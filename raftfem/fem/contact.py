"""Active-set Newton with an exact line search, for springs that differ in tension.

The energy is convex and piecewise quadratic, so this converges whenever an equilibrium exists.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from raftfem.cores import for_each
from raftfem.errors import SolverError
from raftfem.fem.gradients import Gradients
from raftfem.fem.state import TOLERANCE, Loading, State, allowed_residual, verify_balance
from raftfem.fem.system import Springs, System
from raftfem.fem.tangent import Tangent
from raftfem.text import Text, worded

MAX_ITERATIONS = 200
_BLOCK, _MOVED_AT_ONCE = 10, 4
"""More cases at a time would take more memory and hardly less time."""
_PATIENCE = 12
_NEARLY = 1e-3
"""The out-of-balance force at which a case's contact is close enough to lead others."""


_States = dict[Loading, State]


class ContactSolver:
    """Solves loads on one system and one set of springs.

    Cases with like contact share one factor, and each pass through it. Of those that it suits badly, one leads: it goes
    on alone with new factors until its contact is nearly settled, and the others start again from there.
    """

    def __init__(self, system: System, tangent: Tangent, springs: Springs, progress: Callable[[str], None]) -> None:
        self._system, self._tangent, self._springs, self._progress = system, tangent, springs, progress
        self._waiting = _States()

    def solve(self, cases: Iterable[Loading]) -> Iterator[_States]:
        """The verified equilibrium of each case, which must exist; a few at a time, as they are reached."""
        rest, led, leader, push = iter(cases), set[Loading](), None, self._springs.push
        while block := list(islice(rest, _BLOCK)):
            self._waiting |= {case: self._at_rest(case) for case in block}
            if moving := [case for case in block if not self._waiting[case].converged]:
                self._announce(moving)
                self._tangent.factor(push)  # full contact first, since every case shares that factor
                problems = ((push, self._waiting[case].residual, 0.0) for case in moving)
                self._pass(dict(zip(moving, self._tangent.searches(problems), strict=True)))
            yield self._settled()
        self._waiting = dict(sorted(self._waiting.items(), key=lambda item: np.count_nonzero(item[1].compression < 0)))
        while self._waiting:
            if slow := (yield from self._together(leader)):
                case = self._next_leader(slow)
                leader = self._lead(case, 0.0 if case in led else _NEARLY)
                led.add(case)
                yield self._settled()

    def _next_leader(self, slow: list[Loading]) -> Loading:
        """The middle one by its contact, unless another has used up many iterations in waiting for its turn."""
        longest = max(slow, key=lambda case: len(self._waiting[case].history))
        return longest if len(self._waiting[longest].history) > _PATIENCE else slow[len(slow) // 2]

    def _together(self, leader: State | None) -> Generator[_States, None, list[Loading]]:
        """Take the waiting cases as far as the present factor does. Returns those that it suits badly."""
        order, searches, slow = deque(self._waiting), dict[Loading, Gradients](), set[Loading]()
        going: list[Loading] = []
        while True:
            while order and len(searches) + len(going) < _BLOCK and len(slow) < _BLOCK // 2:
                case = order.popleft()
                self._waiting[case] = self._nearer(case, leader)
                going += [case] * (not self._waiting[case].converged)
            if going:
                self._announce(going)
                problems = ((one.stiffness, one.residual, _share(one)) for one in map(self._waiting.__getitem__, going))
                searches.update(zip(going, self._tangent.searches(problems), strict=True))
            if not searches:
                yield self._settled()
                return [case for case in self._waiting if case in slow]
            is_slow = self._pass(searches)
            yield self._settled()
            slow |= {case for case in is_slow if is_slow[case] and case in self._waiting}
            going = [case for case in is_slow if not is_slow[case] and case in self._waiting]

    def _pass(self, searches: dict[Loading, Gradients]) -> dict[Loading, bool]:
        """Once through the factor. Searches that end are taken out, and their cases move. Returns if each was slow."""
        self._tangent.advance(list(searches.values()))
        system, is_slow = self._system, {case: search.is_slow for case, search in searches.items() if search.has_ended}
        ended = iter(is_slow)
        while cases := list(islice(ended, _MOVED_AT_ONCE)):
            directions = np.array([searches.pop(case).total for case in cases])
            internal = system.pattern.multiply(system.blocks, directions)
            for_each(self._move, system.pattern.nodes, cases, directions, internal)
        return is_slow

    def _lead(self, case: Loading, enough: float) -> State:
        system, state = self._system, self._waiting[case]
        self._tangent.factor(state.stiffness)
        while True:
            self._announce([case])
            has_soil = state.stiffness[: len(system.soil_areas)].any()
            direction = self._tangent.solve(state.stiffness, state.residual, _share(state) if has_soil else None)
            self._move(case, direction, system.pattern.multiply(system.blocks, direction))
            state = self._waiting[case]
            if state.converged or state.history[-1] < enough:
                return state

    def _announce(self, cases: list[Loading]) -> None:
        """Before their next steps."""
        case = max(cases, key=lambda case: len(self._waiting[case].history))
        name, history = case.name, self._waiting[case].history
        if len(history) >= MAX_ITERATIONS:
            raise SolverError(
                Text(
                    f"case {name!r}: the contact did not settle in {MAX_ITERATIONS} iterations (out of balance by "
                    f"{history[-1]:.1e}); check the units of the stiffnesses, or change `mesh.size`",
                    f"组合“{name}”：接触迭代 {MAX_ITERATIONS} 次仍未收敛（相对不平衡力 {history[-1]:.1e}）；"
                    "请检查各刚度的单位，或调整 `mesh.size`",
                )
            )
        self._progress(worded("{}, iteration {}", "{}，第 {} 次迭代", name, len(history) + 1))

    def _settled(self) -> _States:
        """Those that are in equilibrium wait no longer."""
        settled = {case: self._waiting.pop(case) for case, state in list(self._waiting.items()) if state.converged}
        names = [case.name for case in settled]
        for_each(partial(verify_balance, self._system), self._system.pattern.nodes, names, settled.values())
        return settled

    def _at_rest(self, case: Loading) -> State:
        push, still = self._springs.push, np.zeros(len(case.load))
        rest = State(case.load, still, np.zeros(len(push)), push, case.load, (), not case.load.any())
        return rest if case.preload is None else self._state(rest, still, case.preload, case.load)

    def _nearer(self, case: Loading, other: State | None) -> State:
        """The case at another's displacement, if that has less energy than its own."""
        own = self._waiting[case]
        if other is None or other is own:
            return own
        compression = self._system.rows @ other.displacements + (0.0 if case.preload is None else case.preload)
        start = replace(other, load=case.load, history=own.history[:-1])
        near = self._state(start, other.displacements, compression, other.residual + (case.load - other.load))
        return min(own, near, key=case.energy)

    def _move(self, case: Loading, direction: np.ndarray, internal: np.ndarray) -> None:
        """To the least energy along `direction`, in which the structure itself resists with `internal`."""
        state = self._waiting[case]
        rate, curvature = self._system.rows @ direction, max(float(direction @ internal), 0.0)
        length = _line_search(self._springs, state, rate, float(state.residual @ direction), curvature)
        moved = state.displacements + length * direction, state.compression + length * rate
        self._waiting[case] = self._state(state, *moved, state.residual - length * internal)

    def _state(self, last: State, displacements: np.ndarray, compression: np.ndarray, residual: np.ndarray) -> State:
        """The state that follows `last`, from a `residual` that still has the springs' last forces."""
        stiffness = self._springs.stiffness(compression)
        residual = residual - (stiffness * compression - last.stiffness * last.compression) @ self._system.rows
        size, error = np.linalg.norm(last.load), np.linalg.norm(residual)
        done = bool(error <= allowed_residual(self._system, float(size), displacements, stiffness))
        history = (*last.history, float(error / (size or 1.0)))
        return State(last.load, displacements, compression, stiffness, residual, history, done)


def _share(state: State) -> float:
    """Solve roughly while the contact still moves, and ever more closely as it settles."""
    error = state.history[-1]
    return max(min(0.1, 3 * error), 0.5 * TOLERANCE / error)


def _line_search(springs: Springs, state: State, rate: np.ndarray, descent: float, curvature: float) -> float:
    """The step at which the energy is least. Its slope is piecewise linear, with a kink where a spring changes sign."""
    pushed = state.compression >= 0
    curvature += float((state.stiffness * rate) @ rate)
    for reach in (2.0, 1e30):  # the least nearly always lies before 2, where few kinks need sorting
        turning = np.flatnonzero(pushed != (state.compression + reach * rate >= 0))
        at = -state.compression[turning] / rate[turning]
        order = np.argsort(at)
        turning, at = turning[order], at[order]
        jump = (
            np.where(pushed[turning], -1.0, 1.0) * (springs.push[turning] - springs.pull[turning]) * rate[turning] ** 2
        )
        curvatures = curvature + np.r_[0, np.cumsum(jump)]
        descents = descent + np.r_[0, np.cumsum(jump * at)]
        rising = np.flatnonzero(curvatures * np.r_[at, reach] >= descents)
        if len(rising) and curvatures[rising[0]] > 0:
            return float(descents[rising[0]] / curvatures[rising[0]])
    return 1.0
