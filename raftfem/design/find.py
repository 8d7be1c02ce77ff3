"""Finds a design and proves it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from raftfem.design.bench import Bench
from raftfem.design.bound import least_piles
from raftfem.design.clearing import confirmed
from raftfem.design.costs import quantities
from raftfem.design.layout.advice import Way
from raftfem.design.layout.course import Course
from raftfem.design.layout.layout_wording import (
    AS_GIVEN,
    GIVEN_FAILS_FINER,
    ON_FINER_MESH,
    OUT_OF_RANGE,
    layout_notes,
    limit_notes,
)
from raftfem.design.layout.sites import Sites
from raftfem.design.moduli import classes, tune
from raftfem.design.outcome import Design
from raftfem.design.proof import fresh_run
from raftfem.design.search_wording import BRIEF, bound_note, length_note, lost_note, unchecked_note
from raftfem.design.settings import broken_ranges, within_settings
from raftfem.errors import InputError
from raftfem.model import Model
from raftfem.model.messages import listed
from raftfem.model.search import faults
from raftfem.results import Results
from raftfem.text import Text, worded
from raftfem.threads import one_at_a_time


@one_at_a_time
def find_design(
    model: Model, *, only: Literal["zones"] | None = None, progress: Callable[[str], None] | None = None
) -> Design:
    """Search for the cheapest model that passes every check, within `model.design` and at `model.prices`.

    Args:
        only: `"zones"` changes nothing but the modulus under and around each pier.
        progress: called with a few words at each analysis.
    """
    check_input(model)
    if only not in (None, "zones"):
        raise InputError(
            Text(
                f"only: {only!r} is not a part of the search; use 'zones', or leave it out",
                f"only：{only!r} 不是优化的组成部分；请用 'zones' 或省略",
            )
        )
    return searched(model, progress or (lambda stage: None), only=only)


def searched(
    model: Model, progress: Callable[[str], None], *, only: str | None = None, is_scheme: bool = False
) -> Design:
    """A scheme that fails is not tried with other settings, since its settings are what make it that scheme."""
    bench = Bench(model, progress)
    if not bench.given.checks:
        raise InputError(
            Text(
                "no check is made on this model, so no design could be proven; give `soil.fak`, the piles' `Ra` and "
                "`Rt`, or `water.design`",
                "本模型未作任何验算，无法验证方案；请给出 `soil.fak`、桩的 `Ra` 和 `Rt`，或 `water.design`",
            )
        )
    sites = Sites(model, bench.given.solution)
    return _tuned(bench, sites) if only else _laid_out(bench, sites, is_scheme)


def _laid_out(bench: Bench, sites: Sites, is_scheme: bool) -> Design:
    course, given = Course(bench, sites), bench.given
    found, rounds = course.run(), course.rounds
    lost = _lost(given, found.results) if found else []
    broken = list(broken_ranges(given.model, found.results.model)) if found else []
    passes = bool(found and found.results.passed and not lost and not broken)
    notes = list(limit_notes(rounds.ranges, rounds.offer))
    is_cheaper = found is not None and passes and found.cost < quantities(given).cost
    if given.passed and not is_cheaper and within_settings(given.solution):
        holds = rounds.holds(given.model, given)
        if holds is not False:
            return _design(bench, sites, given, True, [AS_GIVEN, *notes, ON_FINER_MESH[holds]])
        notes.append(GIVEN_FAILS_FINER)
    if found is None:
        raise bench.error or InputError(
            Text("design.max_analyses: too few to analyse a layout; raise it", "design.max_analyses：次数过少；请增大")
        )
    notes += [
        *layout_notes(rounds.ranges, found.built, found.results.model),
        *lost_note(lost),
        *[ON_FINER_MESH[found.holds or None]] * passes,
    ]
    cleared = [] if found.results.passed or is_scheme else list(confirmed(bench, found))
    design = _design(bench, sites, found.results, passes, notes + list(dict.fromkeys(note for _, note in cleared)))
    advice = found.blocks.advice(design.blocking, [ways for ways, _ in cleared])
    return replace(design, advice=(*advice, *(OUT_OF_RANGE + Way(*one).wording for one in broken)))


def _lost(given: Results, results: Results) -> list[str]:
    """Checks that were made, and now are only listed as not made. One that no longer applies is not lost."""
    answered = {*results.governing, *(item.check for item in results.findings.not_applicable), "equilibrium"}
    return sorted({item.check for item in results.not_checked} & {*given.governing} - answered)


def _tuned(bench: Bench, sites: Sites) -> Design:
    if not (groups := classes(bench.given)):
        raise InputError(
            Text(
                "there is no modulus to tune: that takes an unlocked pier with `eta_c`, soil with `k` and `fak`, and a "
                "standard case by the elastic method",
                "没有可调整的基床系数：需有未锁定且给定 `eta_c` 的柱墩、给定 `k` 和 `fak` 的地基，"
                "以及弹性地基法的标准组合",
            )
        )
    bench.stage = Text("Tuning the moduli", "调整基床系数")
    tuned, iterations = tune(bench, bench.given, groups)
    bench.stage = Text("Proving the design by a fresh run", "重新计算验证方案")
    bench.spend()
    lost = _lost(bench.given, results := fresh_run(tuned.model))
    return replace(_design(bench, sites, results, not lost, lost_note(lost)), iterations=tuple(iterations))


def _design(bench: Bench, sites: Sites, results: Results, passed: bool, notes: list[Text]) -> Design:
    given, bound = bench.given, least_piles(results.solution, sites)
    notes = [*notes, *[BRIEF] * bench.is_brief, *length_note(given.model), *unchecked_note(given, results)]
    return Design(
        results=results,
        passed=passed and results.passed,
        before=quantities(given),
        after=quantities(results),
        governing_before=given.governing,
        least_piles=bound.piles,
        analyses=bench.count,
        iterations=(),
        notes=(bound_note(bound), *notes),
        new_warnings=tuple(text for text in results.findings.warnings if text not in given.findings.warnings),
        ballast_m=results.model.design.ballast_laid,
    )


def check_input(model: Model) -> None:
    if not isinstance(model, Model):
        raise InputError(
            worded(
                "the search needs a Model, not {}; for a file use raftfem.load(path)",
                "优化需要 Model 对象，而非 {}；读取文件请用 raftfem.load(path)",
                type(model).__name__,
            )
        )
    if model.soil.is_layered:
        raise InputError(
            Text(
                "soil.model: the search works on springs, not on layered soil; write them with `raftfem springs`, "
                "design on that model, and then check the design on layered soil",
                "soil.model：优化只适用于弹簧地基，不适用于分层地基；请先用 `raftfem springs` 生成等效弹簧，"
                "在该模型上优化后再按分层地基复核",
            )
        )
    if found := faults(model):
        raise InputError(listed(found))
    if not model.columns + model.walls:
        raise InputError(
            Text(
                "columns: the search designs the piers and piles under columns and walls; add some",
                "columns：优化的对象是柱、墙下的柱墩和桩；请先添加柱或墙",
            )
        )
