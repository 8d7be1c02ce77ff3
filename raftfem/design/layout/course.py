"""The course of a search: a first run of rounds, fresh starts for anchors, second thoughts, and the finer mesh."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from raftfem.design.bench import Bench
from raftfem.design.layout.anchor_trouble import giving_way, outgrows_grid, short_of_room, with_those_beside
from raftfem.design.layout.ranges import Approach
from raftfem.design.layout.rounds import FREE_ROUNDS, TO_PROVE, Round, Rounds
from raftfem.design.layout.second_thoughts import CURES, THOUGHTS, Start, trouble
from raftfem.design.layout.sharing import shared_grids
from raftfem.design.layout.sites import Sites
from raftfem.design.layout.sizes import Layout
from raftfem.text import Text

_REFINEMENTS = 3
"""How often a layout is tried on a finer mesh."""
_TO_RESTART = 6
"""Analyses that it takes to start again."""
_ANCHOR_ROUNDS = 5
"""Gathered anchors that fail for so many rounds give way to piles."""
_THOUGHT_ROUNDS, _TO_FINISH = 6, 10
"""The most analyses of one second thought, and those that all of them leave for the end of the search."""
_LARGE, _FOR_LARGE = 8_000, 6
"""On a mesh of more nodes, second thoughts get only so many analyses in all, and each at most half."""
_RUNNER_UP = 0.99
"""Another layout is proved too if it costs less than this part of what the best came to once mended."""
_GAIN = 0.998
"""A second thought is taken up if it costs less than this part."""
_HOPE = 1.02
"""A second thought is dropped once it costs this much more than the layout that it is to beat."""

Found = tuple[Rounds, Round]


class Course:
    def __init__(self, bench: Bench, sites: Sites) -> None:
        self.bench, self.sites = bench, sites
        self.rounds = Rounds(bench, sites, Approach())
        """Those that gave the result."""

    def first_that_passes(self) -> Round | None:
        found = self.rounds.from_statics(lambda _, now, *__: now.results.passed)
        return self.rounds.proved(found, is_hasty=True)

    def run(self) -> Round | None:
        """The cheapest layout that passes, or else the nearest; `None` if none could be analysed."""
        rounds, restarts = self.rounds, list[Approach]()

        def stop(number: int, now: Round, best: Round, layout: Layout) -> bool:
            restarts.extend(filter(None, [None if best.results.passed else self._restart(now, number)]))
            return bool(restarts)

        found = rounds.from_statics(stop)
        if found is not None and not restarts and not found.results.passed:
            restarts.extend(filter(None, [self._restart(found, FREE_ROUNDS, is_over=True)]))
        if found is not None and not restarts:
            found = self._finished(self._with_second_thoughts(self._with_shared_grids(rounds, found)))
            if found is not None and not (found.results.passed and found.holds is not False):
                restarts.extend(filter(None, [self._restart(found, FREE_ROUNDS, is_over=True)]))
        if not restarts:
            return found
        self.rounds = Rounds(self.bench, self.sites, restarts[0])
        self.bench.stage = Text("Laying out again", "重新布置")
        return self.run()

    def _restart(self, now: Round, number: int, *, is_over: bool = False) -> Approach | None:
        """Another way with anchors, where this one leads nowhere."""
        rounds, approach = self.rounds, self.rounds.ranges.approach
        if self.sites.model.design.hold_down != "anchors" or self.bench.left <= _TO_RESTART:
            return None
        if rounds.piling.is_spreading and rounds.anchored.any() and not approach.lets_sink:
            return replace(approach, lets_sink=True)
        if number < FREE_ROUNDS - 1:
            return None
        if approach.without_anchors is None:
            if not outgrows_grid(rounds, now):
                return None
            more = short_of_room(Rounds(self.bench, self.sites, replace(approach, without_anchors=frozenset())))
        else:
            more = giving_way(rounds, 1 if is_over else _ANCHOR_ROUNDS)
        more[list(approach.without_anchors or ())] = True
        piled = frozenset(np.flatnonzero(with_those_beside(self.sites, more)).tolist())
        return None if piled == approach.without_anchors else replace(approach, without_anchors=piled)

    def _with_shared_grids(self, rounds: Rounds, found: Round) -> Found:
        """In place of a miss, if they pass."""
        for groups in () if found.results.passed else shared_grids(self.sites, found):
            if self.bench.left > _TO_RESTART + _TO_FINISH:
                other = Rounds(self.bench, Sites(self.sites.model, self.sites.given, groups), Approach())
                one = other.from_statics()
                if one and one.results.passed:
                    return other, one
        return rounds, found

    def _with_second_thoughts(self, first: Found) -> list[Found]:
        """It and the others that pass, the best first. A thought that gains is followed further."""
        bench, found = self.bench, [first]
        is_large = len(first[1].results.solution.mesh.xy) > _LARGE
        least_left = max(_TO_FINISH, bench.left - _FOR_LARGE if is_large else 0)
        each = _FOR_LARGE // 2 if is_large else _THOUGHT_ROUNDS
        bench.stage = Text("Trying other layouts", "比选其他布置")
        for number, thought in enumerate(THOUGHTS):
            if not found[0][1].results.passed and (number >= CURES or not any(w.fails for w in found[0][1].wants)):
                break
            starts = thought(*found[0])
            while (most := min(bench.left - least_left, each)) > 0 and (start := next(starts, None)):
                other = self._tried(*found[0], start, most)
                if other and _merit(other[1]) < _merit(found[0][1], _GAIN):
                    found.insert(0, other)
                    starts = thought(*other)
                elif other:
                    found.append(other)
        return [found[0], *sorted(found[1:], key=lambda one: _merit(one[1]))]

    def _tried(self, before: Rounds, rival: Round, start: Start, most: int) -> Found | None:
        if start.layout == rival.built.layout:
            return None
        rounds = Rounds(self.bench, before.sites, start.approach)
        hope = _HOPE * rival.cost if rival.results.passed else np.inf
        if (cost := rounds.forecast(rival, start.layout)) == np.inf:
            return None
        if (cost > hope and not start.saves_steel) or rounds.built(start.layout).model == rival.built.model:
            return None

        def stop(number: int, now: Round, best: Round, layout: Layout) -> bool:
            return number + 1 >= most or layout == rival.built.layout or rounds.forecast(now, layout) > hope

        old, new = rival.built.layout, start.layout
        trims = {i for i, key in enumerate(before.sites.slab.tolist()) if new.slabs[key] != old.slabs[key]}
        trims |= {i for i, size in enumerate(new.sizes) if size != old.sizes[i] and not start.saves_steel}
        found = rounds.settled(start.layout, trims=trims, stop=stop)
        return (rounds, found) if found and found.results.passed else None

    def _finished(self, candidates: list[Found]) -> Round | None:
        """The best once proved and mended. The next is finished too while it may still be better."""
        done = list[Found]()
        for rounds, found in candidates:
            best = min((_merit(one, _RUNNER_UP) for _, one in done), default=None)
            if best is not None and (best <= _merit(found) or self.bench.left <= _TO_RESTART + TO_PROVE):
                break
            if finished := self._refined(rounds, rounds.proved(found)):
                done.append((rounds, finished))
        self.rounds, result = min(done, key=lambda one: _merit(one[1]), default=(self.rounds, None))
        return result

    def _refined(self, rounds: Rounds, found: Round | None) -> Round | None:
        self.bench.stage = Text("Refining", "加密网格复核")
        for left in range(_REFINEMENTS)[::-1]:
            if not (found and found.results.passed and (finer := rounds.finer(found.built.model, found.results))):
                break
            if finer.passed:
                return rounds.closed_in(replace(found, holds=True), finer)
            miss = rounds.failing_on(found, finer)
            if self.bench.left > _TO_RESTART and outgrows_grid(rounds, miss):
                return miss
            layout = rounds.resized(miss, trim=False)
            mended = rounds.proved(rounds.settled(layout)) if left and layout != found.built.layout else None
            if mended is None or not mended.results.passed or self.bench.left < 1:
                # The given mesh hides what fails, so the search goes on, and its result is written, with the finer.
                rounds.is_halved = True
                return rounds.proved(rounds.settled(layout)) or miss
            found = mended
        return found


def _merit(found: Round, part: float = 1.0) -> tuple[int, float]:
    """The less, the better. One that passes without its margins must save a little more."""
    if not found.results.passed:
        return 1, found.excess
    return 0, part * found.cost * (1 + trouble(found) + 0.01 * (not found.is_sound and not found.holds))
