"""Four ways to found one garage: ballast alone, piles for everything, piles with the soil's help, and anchors."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from raftfem.analysis.combinations import cases_of
from raftfem.design import alternatives
from raftfem.design.costs import Quantities, price_table, quantity_rows
from raftfem.design.find import check_input, searched
from raftfem.design.outcome import Design, adding
from raftfem.errors import RaftfemError
from raftfem.model import Model
from raftfem.records import Table
from raftfem.results import Results
from raftfem.text import Text, message_of, say, worded
from raftfem.threads import one_at_a_time

TITLES = {
    "ballast": Text("Ballast", "天然地基+配重"),
    "piles": Text("Piles only", "桩基+防水板"),
    "composite": Text("Composite", "筏板+抗拔（减沉）桩"),
    "anchors": Text("Anchors", "筏板+抗浮锚杆"),
}
_NO_ANCHOR = Text(
    "it has no anchor: no bay floats, or those that do need piles anyway", "未设锚杆：各区格均无需抗浮，或本就需要设桩"
)
_TOO_HEAVY = Text(
    "; the soil cannot bear the {:g} m of ballast that holds the raft down, so it needs piles, anchors or a higher fak",
    "；抗浮所需的 {:g} m 厚配重使地基承载力不足，需改用桩、锚杆或提高 fak",
)
_LATE = Text(
    "; its deeper base also lies under `water.construction` before the ballast is laid, so it needs deeper dewatering",
    "；基底加深后低于施工期水位（`water.construction`），而此时配重尚未施工，需加大降水深度",
)
_TOO_WEAK = Text(
    "; on the inverted floor the anchors beside caps and walls draw the most, so offer a longer and stronger type",
    "；倒楼盖法中紧邻承台、墙的锚杆受力集中，请提供更长、承载力更高的锚杆",
)
_SINKS = Text(
    "; on anchors the garage settles with its soil, past what stands on piles, so it needs piles or a pour strip",
    "；锚杆不能减小车库沉降，与桩基部分的沉降差超限，需改用桩或设沉降后浇带",
)
_ADDED = Text(
    "the model has no basic combination, so generated basic and quasi-permanent ones were added to design the steel",
    "模型中无基本组合；为计算配筋，各方案均补充了自动生成的基本组合及准永久组合",
)


@dataclass(frozen=True, eq=False)
class Scheme:
    name: str
    """`ballast`, `piles`, `composite` or `anchors`."""
    design: Design | None
    """`None` if it cannot be built; `reason` says why."""
    quantities: Quantities | None
    ballast_m: float
    reason: str
    """Why it does not pass."""

    @property
    def passed(self) -> bool:
        return self.design is not None and self.design.passed


@dataclass(frozen=True, eq=False, repr=False)
class Schemes:
    """What `compare_schemes` returns: `schemes["ballast"]` is a `Scheme`."""

    model: Model
    schemes: tuple[Scheme, ...]
    notes: tuple[Text, ...]

    def __repr__(self) -> str:
        return f"<Schemes that pass, cheapest first: {', '.join(one.name for one in self.ranking) or 'none'}>"

    def __getitem__(self, name: str) -> Scheme:
        return {scheme.name: scheme for scheme in self.schemes}[name]

    @property
    def ranking(self) -> list[Scheme]:
        """Those that pass, the cheapest first."""
        costs = {scheme: scheme.quantities.cost for scheme in self.schemes if scheme.passed and scheme.quantities}
        return sorted(costs, key=costs.__getitem__)

    def tables(self) -> list[Table]:
        schemes, ranking = self.schemes, self.ranking
        verdicts = [Text("passes", "满足") if one.passed else Text("FAILS", "不满足") for one in schemes]
        rows = [
            (Text("Checks", "验算结论"), *verdicts),
            (Text("Ballast thickness, m", "配重厚度 m"), *(one.ballast_m if one.design else None for one in schemes)),
            *quantity_rows(self.model, [one.quantities for one in schemes]),
            (Text("Rank", "经济性排序"), *(ranking.index(one) + 1 if one.passed else None for one in schemes)),
        ]
        notes = [(_about(one.name, one.reason),) for one in schemes if one.reason] + [(note,) for note in self.notes]
        tables = [
            Table(
                "schemes",
                Text("Schemes compared", "基础方案比较"),
                {"quantity": Text("Quantity", "项目"), **TITLES},
                rows,
            ),
            price_table(self.model, with_ballast=True),
            Table("schemes_notes", Text("Notes on the schemes", "方案比较说明"), {"note": Text("Note", "说明")}, notes),
        ]
        return [table for table in tables if table.rows]

    def with_tables(self) -> Results:
        """The results of the cheapest scheme that passes, or else of the composite one, with the comparison added."""
        design = next(one.design for one in [*self.ranking, self["composite"], *self.schemes] if one.design)
        return adding(design.results, self.tables())


@one_at_a_time
def compare_schemes(model: Model, *, progress: Callable[[str], None] | None = None) -> Schemes:
    """Build each scheme from the model, search for its cheapest design, and prove it."""
    check_input(model)
    show, schemes, errors = progress or (lambda stage: None), [], []
    for name in TITLES:
        try:
            schemes.append(_scheme(name, model, lambda stage, name=name: show(_about(name, stage))))  # type: ignore[misc]
        except alternatives.Impossible as error:
            schemes.append(Scheme(name, None, None, 0.0, error.args[0]))
        except RaftfemError as error:
            errors.append(error)
            schemes.append(Scheme(name, None, None, 0.0, message_of(error)))
    if not (built := [one.design for one in schemes if one.design]):
        raise errors[-1]
    notes = [_ADDED] * any(model.cases and len(design.model.cases) > len(model.cases) for design in built)
    for one in schemes:
        if one.name == "anchors" and one.design and not one.design.results.solution.foundation.is_anchor.any():
            notes.append(_about(one.name, _NO_ANCHOR))
        notes += [_about(one.name, note) for note in one.design.notes[1:]] if one.design else []
    return Schemes(model, tuple(schemes), tuple(notes))


def _scheme(name: str, model: Model, progress: Callable[[str], None]) -> Scheme:
    if name == "ballast":
        design = alternatives.ballasted(model, lambda start: searched(start, progress, is_scheme=True))
    else:
        start = alternatives.on_piles(model) if name == "piles" else model
        start = alternatives.held_by(start, "anchors" if name == "anchors" else "piles")
        design = searched(alternatives.with_strength_cases(start, piled=True), progress, is_scheme=True)
    listed = ", ".join(f"{check.check} {check.ratio:.2f} ({check.item})" for check in design.blocking)
    reason = (
        "" if design.passed else Text(f"blocked by {listed or 'a lost check'}", f"不满足：{listed or '有验算未能进行'}")
    )
    if name == "ballast" and design.ballast_m and alternatives.is_too_heavy(design):
        reason = reason + worded(_TOO_HEAVY, _TOO_HEAVY.zh, design.ballast_m)
    base, level = design.model.raft.level, design.model.water_levels.get("construction", -math.inf)
    if name == "ballast" and not design.passed and base < level <= model.raft.level:
        reason = reason + _LATE
    inverted = {case.name for case in cases_of(design.model) if case.method == "inverted_floor"}
    if name == "anchors" and any(c.check.startswith("pile_uplift") and c.case in inverted for c in design.blocking):
        reason = reason + _TOO_WEAK
    if name == "anchors" and any(check.cure_at for check in design.blocking):
        reason = reason + _SINKS
    return Scheme(name, design, design.after, design.ballast_m, reason)


def _about(name: str, note: str) -> Text:
    return Text(f"{TITLES[name]}: {note}", f"{TITLES[name].zh}：{say(note, 'zh')}")
