"""Analyses a layout, resizes every site by its own ratios, and goes round until nothing is left to gain."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

import numpy as np
import shapely

from raftfem.codes.catalogue import STATICS
from raftfem.design.bench import Bench
from raftfem.design.costs import pile_price, quantities
from raftfem.design.layout.advice import Blocks
from raftfem.design.layout.building import Builder, Built
from raftfem.design.layout.concrete import Concrete
from raftfem.design.layout.offer import Offer
from raftfem.design.layout.pier_choice import PierChoice
from raftfem.design.layout.piling import Piling
from raftfem.design.layout.proposal import first_layout
from raftfem.design.layout.ranges import Approach, Ranges
from raftfem.design.layout.reading import Reader, Want, excess
from raftfem.design.layout.sites import Sites
from raftfem.design.layout.sizes import Layout
from raftfem.design.layout.weighing import Weighing
from raftfem.design.levels import RAFT
from raftfem.design.proof import fresh_run, run_of
from raftfem.errors import RaftfemError
from raftfem.foundation import Foundation
from raftfem.mesh.refine import on_finer_mesh
from raftfem.model import Model
from raftfem.results import Results
from raftfem.text import Text

_MOST_ROUNDS, _PATIENCE = 24, 6
FREE_ROUNDS = 4
"""In so many first rounds, what has slack shrinks while what fails grows."""
_LAST_TRIM = 10
_ALL_CASES_IN = 2
"""The round that solves every case, to learn which of those with wind, earthquake or blast govern."""
_MOST_NODES = 40_000
"""Of a mesh that is tried at half its size."""
_GOVERNS = 0.85
_WORTH = 0.01
"""The part of the cost that another round must promise to save."""
_CLOSE_WORTH, _CLOSE_ROUNDS, _CLOSE_MARGIN = 0.001, 8, 0.001
_NEARLY = 1.02
TO_PROVE = 2
"""Analyses kept back: for the fresh run, and for the finer mesh."""

Stop = Callable[[int, "Round", "Round", Layout], bool]
"""From a round's number, that round, the best so far and the next layout: whether to go no further."""


@dataclass(frozen=True, eq=False)
class Round:
    built: Built
    results: Results
    wants: list[Want]
    cost: float
    excess: float
    is_whole: bool
    """Whether it was a fresh run of every case."""
    blocks: Blocks
    holds: bool | None = None
    """On a mesh half the size; `None` where that was not tried."""

    @property
    def is_sound(self) -> bool:
        """Whether it passes with every margin."""
        return self.results.passed and not any(want.is_unmet for want in self.wants)

    @property
    def rank(self) -> tuple[int, float]:
        return (0, self.cost) if self.is_sound else (1 if self.results.passed else 2, self.excess)


class Rounds:
    """Along one approach."""

    def __init__(self, bench: Bench, sites: Sites, approach: Approach) -> None:
        self.bench, self.sites, self.ranges, self.offer = bench, sites, Ranges(sites, approach), Offer(sites)
        self._weighing = Weighing(self.ranges, self.offer)
        self.piling = Piling(self.ranges, self.offer, self._weighing)
        self._concrete = Concrete(self.ranges, self._weighing.least_slabs)
        self._piers = PierChoice(self.ranges, self.offer)
        self._margins: dict[str, float] = {}
        self.is_halved = False
        """Whether layouts are made with cells half the given size."""
        self.failures = np.zeros(len(sites), int)
        """By site, for how many rounds running a check has failed there."""
        self.anchored = np.zeros(len(sites), bool)
        """By site, whether it has had anchors."""
        self._lean: Round | None = None
        """The cheapest that passed, or nearly."""
        self._last: Results | None = None
        """Layouts that differ only in what has no room make the same model."""
        self._built: Built | None = None

    def built(self, layout: Layout) -> Built:
        """A layout is built to forecast its cost, and then again to analyse it."""
        if self._built is None or self._built.layout != layout:
            self._built = Builder(self.ranges, self.offer, layout).build()
        return self._built

    def first_layout(self) -> Layout:
        return first_layout(self.ranges, self.offer)

    def from_statics(self, stop: Stop | None = None) -> Round | None:
        return self.settled(self.first_layout(), free=FREE_ROUNDS, trims=range(len(self.sites)), stop=stop)

    def settled(
        self, layout: Layout, *, free: int = 0, trims: Collection[int] = (), stop: Stop | None = None
    ) -> Round | None:
        """The best round from one layout on; `None` if none could be analysed.

        What has slack at the sites in `trims` shrinks after a sound round, and in the `free` first ones.
        """
        bench, seen, idle = self.bench, list[Layout](), 0
        best: Round | None = None
        for number in range(_MOST_ROUNDS):
            if bench.left <= TO_PROVE:
                break
            seen.append(layout)
            whole = number == _ALL_CASES_IN and bool(bench.events) and not bench.has_run_all
            if (now := self._analyse(layout, whole=whole)) is None:
                if len(seen) > 1:
                    break
                layout = _with_more_piles(layout, self.ranges)
                continue
            best, idle = (now, 0) if best is None or whole or now.rank < best.rank else (best, idle + 1)
            layout = self.resized(now, trim=bool(trims) and (number < free or (now.is_sound and number < _LAST_TRIM)))
            if now.is_sound and trims:
                pairs = enumerate(zip(layout.sizes, now.built.layout.sizes, strict=True))
                layout = replace(layout, sizes=tuple(new if i in trims else old for i, (new, old) in pairs))
            if (stop and stop(number, now, best, layout)) or layout in seen or idle >= _PATIENCE:
                break
            if best.is_sound and self.forecast(now, layout) > (1 - _WORTH) * best.cost:
                break
        return best

    def proved(self, found: Round | None, *, is_hasty: bool = False) -> Round | None:
        """By a fresh run of every case. What only that run finds is mended; in haste, only what fails."""
        proofs = []
        while found is not None:
            proof = found if found.is_whole else self._analyse(found.built.layout, whole=True, blocks=found.blocks)
            proofs += [proof] if proof else []
            if proof is None or proof is found or not (found.results.passed and self.bench.events):
                break
            if proof.is_sound or (is_hasty and proof.results.passed):
                break
            proofs[-1] = proof = replace(proof, blocks=Blocks())
            layout = self.resized(proof, trim=False)
            found = self.settled(layout) if layout not in [one.built.layout for one in proofs] else None
        return min(proofs, key=lambda one: one.rank, default=None)

    def holds(self, model: Model, results: Results) -> bool | None:
        """Whether a model that passes does so on a finer mesh too."""
        self.bench.governing |= {check.case for check in results.governing.values()}
        return None if (finer := self.finer(model, results)) is None else finer.passed

    def failing_on(self, found: Round, finer: Results) -> Round:
        """The round as the finer mesh has it, with only what fails there."""
        wants = [want for want in self._wants(found.built, finer) if want.fails]
        return replace(found, results=finer, wants=wants, blocks=Blocks(), holds=False)

    def closed_in(self, found: Round, finer: Results) -> Round:
        """The piers once more, with no more in hand than the finer mesh has shown to be needed."""
        if not self._piers.close_in():
            return found
        self.bench.stage = Text("Economising", "优化柱墩")
        for name, check in found.results.governing.items():
            if check.ratio > 0 and name in finer.governing:
                self._margins[name] = max(1 - check.ratio / max(finer.governing[name].ratio, 1e-9), 0) + _CLOSE_MARGIN
        start = self._lean if self._lean and self._lean.cost < (1 - _CLOSE_WORTH) * found.cost else found
        now: Round | None = replace(start, wants=self._wants(start.built, start.results))
        seen, best = [start.built.layout], now if now and now.is_sound and start is not found else found
        while now and len(seen) <= _CLOSE_ROUNDS and self.bench.left > TO_PROVE:
            layout = self.resized(now, trim=False)
            if layout in seen or self.forecast(now, layout) > (1 - _CLOSE_WORTH) * best.cost:
                break
            seen.append(layout)
            if (now := self._analyse(layout, whole=False)) and now.is_sound and now.cost < best.cost:
                best = now
        proof = None if best is found else self._analyse(best.built.layout, whole=True)
        if proof and proof.results.passed and proof.cost < found.cost and self.holds(proof.built.model, proof.results):
            return replace(proof, holds=True)
        return found

    def finer(self, model: Model, results: Results) -> Results | None:
        """The governing cases on cells half the size."""
        if model.mesh.file is not None or len(results.solution.mesh.xy) > _MOST_NODES or self.bench.left < 1:
            return None
        self.bench.spend()
        try:
            return run_of(on_finer_mesh(model), self.bench.is_solved)
        except RaftfemError:
            return None

    def _wants(self, built: Built, results: Results) -> list[Want]:
        return Reader(self.sites, built, results, self._margins).wants()

    def _analyse(self, layout: Layout, *, whole: bool, blocks: Blocks | None = None) -> Round | None:
        bench = self.bench
        try:
            built = self.built(layout)
            built = replace(built, model=on_finer_mesh(built.model)) if self.is_halved else built
            if whole or (results := self._last) is None or results.model != built.model:
                bench.spend()
                results = fresh_run(built.model) if whole else run_of(built.model, bench.is_solved, self.sites.mesh)
            self._last = results
        except RaftfemError as error:
            bench.error = error
            return None
        wants, blocks = self._wants(built, results), blocks or Blocks()
        bench.has_run_all |= whole
        bench.governing |= {want.check.case for want in wants if want.strain > _GOVERNS}
        bench.governing |= {check.case for check in results.governing.values() if not check.passed}
        is_anchored = self.offer.are_anchors(layout.sizes)
        self.anchored |= is_anchored & (built.piles > 0)
        if self.ranges.approach.lets_sink:
            sinking = [want for want in wants if want.check.cure_at and is_anchored[want.site]]
            wants = [want for want in wants if not (want.check.cure_at and is_anchored[want.site])]
            for want in (want for want in sinking if want.fails):
                blocks.held(want, "design.hold_down", self.sites.all[want.site].name)
        self.failures = (self.failures + 1) * np.isin(np.arange(len(self.sites)), [w.site for w in wants if w.fails])
        cost = quantities(results).cost
        now = Round(built, results, wants, cost, excess(results.governing, wants), whole, blocks)
        if all(want.ratio < _NEARLY for want in wants) and (self._lean is None or cost < self._lean.cost):
            self._lean = now
        return now

    def rate(self, built: Built) -> None:
        """The piles on offer, with their heads where this layout has them."""
        slab = np.array([built.layout.slabs[key] for key in self.sites.slab.tolist()])
        self.offer.rate(np.maximum(built.depth, slab) + built.layout.ballast)

    def resized(self, now: Round, *, trim: bool) -> Layout:
        built, governing = now.built, now.results.governing
        is_wild = any(not governing[row.name].passed for row in STATICS if row.name in governing)
        trim = trim and not is_wild
        self.rate(built)
        left = self._piers.read(built, now.results, now.wants, now.blocks)
        sizes, least = self.piling.resized(built, left, now.blocks, trim=trim), self._weighing.least_slabs
        least[RAFT] = max(least.get(RAFT, 0.0), self._piers.least_slab())
        sizes = self._piers.resized(sizes, self.piling.fewest, now.wants, least[RAFT], trim=trim)
        ballast = self._weighing.ballast(built, sizes, now.wants, now.blocks)
        if is_wild and tuple(sizes) != built.layout.sizes:  # the forces on its sections mean nothing yet
            return Layout(tuple(sizes), built.layout.slabs, ballast)
        sizes, slabs = self._concrete.resized(built, sizes, now.wants, now.blocks, trim=trim)
        return Layout(tuple(sizes), slabs, ballast)

    def forecast(self, now: Round, layout: Layout) -> float:
        """The cost of a layout, from that of one that was analysed."""
        try:
            built = self.built(layout)
        except RaftfemError:
            return np.inf
        return now.cost + _bare_cost(built, self.ranges) - _bare_cost(now.built, self.ranges)


def _with_more_piles(layout: Layout, ranges: Ranges) -> Layout:
    """For a first layout that cannot be solved."""
    sizes = [
        replace(size, piles=min(size.piles + 1, ranges.piles(i)[1])) if size.piles and not size.plan else size
        for i, size in enumerate(layout.sizes)
    ]
    return replace(layout, sizes=tuple(sizes))


def _bare_cost(built: Built, ranges: Ranges) -> float:
    slabs, model = Foundation(built.model, ranges.sites.mesh).slabs, built.model
    concrete = float(shapely.area(slabs.shape) @ slabs.thickness) * ranges.concrete_price
    return concrete + sum(pile_price(model, pile.type) for pile in model.all_piles)
