"""The model as given, and the count of one search's analyses."""

from __future__ import annotations

from collections.abc import Callable

from raftfem.analysis.combinations import combined_kinds
from raftfem.api import analyze
from raftfem.design.proof import run_of
from raftfem.errors import RaftfemError
from raftfem.model import Case, Model
from raftfem.model.loading import GRAVITY_LOADS
from raftfem.text import Text, worded

_SMALL_MESH, _FEW, _MANY = 25_000, 34, 70


class Bench:
    def __init__(self, model: Model, progress: Callable[[str], None]) -> None:
        self._progress, self.count, self.stage = progress, 1, Text("Laying out", "布置方案")
        progress(Text("Analysing the model as given", "分析原模型"))
        self.events = {name for name, kind in combined_kinds(model).items() if kind not in GRAVITY_LOADS}
        """The loads of wind, earthquake and blast."""
        # A raft that lifts for want of piles is slow to solve, and statics has failed it already.
        is_bare = bool(self.events) and not model.all_piles and model.mesh.file is None
        self.is_brief = is_bare and not run_of(model, lambda case: False).passed
        self.given = run_of(model, self._is_quick) if self.is_brief else analyze(model)
        self.budget = model.design.max_analyses or (_MANY if len(self.given.solution.mesh.xy) < _SMALL_MESH else _FEW)
        self.governing: set[str] = set()
        """The cases that have come near a limit."""
        self.has_run_all = False
        """Whether a layout was solved in every case, so that `governing` is known."""
        self.error: RaftfemError | None = None
        """Why the last layout that could not be analysed was refused."""

    def is_solved(self, case: Case) -> bool:
        """In a round."""
        return case.name in self.governing or self.is_calm(case)

    def is_calm(self, case: Case) -> bool:
        return not any(case.factors.get(name) for name in self.events)

    def _is_quick(self, case: Case) -> bool:
        return self.is_calm(case) and case.water != "design"

    @property
    def left(self) -> int:
        return self.budget - self.count

    def spend(self) -> None:
        self.count += 1
        self._progress(
            worded(
                "{}: analysis {} of at most {}", "{}：第 {} 次分析（至多 {} 次）", self.stage, self.count, self.budget
            )
        )
