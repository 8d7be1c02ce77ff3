"""Tries the changes of settings that a nearest miss asks for, with the analyses that are left."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

from raftfem.design.bench import Bench
from raftfem.design.layout.advice import Way
from raftfem.design.layout.course import Course
from raftfem.design.layout.rounds import Round
from raftfem.design.layout.sites import Sites
from raftfem.errors import InputError
from raftfem.model import Model
from raftfem.text import Text, joined, worded

_FEWEST, _MOST_TRIES = 3, 3
"""The analyses that a try needs, and how often an estimate is raised."""
_MOST = 16


def confirmed(bench: Bench, miss: Round) -> Iterator[tuple[list[Way], Text]]:
    """Each set of changes with which a design passed: the first that each blocking check asks for, and the last."""
    bench.stage = Text("Trying what would clear the miss", "验证放宽后的设置")
    bench.budget = min(bench.budget, bench.count + _MOST)
    sets = [_asked(miss, 0), _asked(miss, -1)]
    for ways in sets[: 1 + (sets[0] != sets[1])]:
        for _ in range(_MOST_TRIES):
            if not ways or bench.left < _FEWEST or (found := _tried(bench, ways)) is None:
                break
            if found.results.passed:
                ways = list(_as_used(ways, found, bench.given.model))
                changes = joined([way.wording for way in ways], ", and ", "，并")
                figures = changes, len(found.built.pile_sites), found.cost
                yield (
                    ways,
                    worded(
                        "confirmed by analysis: {}, and a design passes, with {} piles at a cost of {:,.0f}",
                        "已经分析验证：{}后有可行方案，共 {} 根桩，造价 {:,.0f}",
                        *figures,
                    ),
                )
                break
            if (more := _merged([*ways, *_asked(found, -1)])) == ways:
                break
            ways = more


def _asked(miss: Round, which: int) -> list[Way]:
    failing = [name for name, check in miss.results.governing.items() if not check.passed]
    each = [[way for way in miss.blocks.ways(name) if way.is_a_setting] for name in failing]
    return _merged([ways[which] for ways in each if ways])


def _merged(ways: list[Way]) -> list[Way]:
    found = []
    for key in dict.fromkeys(way.key for way in ways):
        own = [way for way in ways if way.key == key]
        names = tuple(dict.fromkeys(name for way in own for name in way.names))
        found.append(Way(key, max((way.value for way in own if way.value), default=None), names))
    return found


def _as_used(ways: list[Way], found: Round, given: Model) -> Iterator[Way]:
    """A limit need reach no further than the design that passed, and one that it kept within need not change."""
    built, is_pier = found.built, len(found.built.piers) == len(given.columns) and not given.walls
    used = {"design.ballast": built.model.design.ballast_laid, "design.raft_thickness": built.model.raft.thickness}
    if not built.named and not built.piers:
        ways = [way for way in ways if way.key != "design.pier_thickness"] or ways
    used |= {"design.piles": float(built.piles.max())} if is_pier else {}
    for way in ways:
        limits = getattr(given.design, way.key.removeprefix("design."))
        if way.key not in used:
            yield way
        elif not limits or used[way.key] > limits[1] or len(ways) == 1:
            yield replace(way, value=used[way.key])


def _tried(bench: Bench, ways: list[Way]) -> Round | None:
    try:
        model = reduce(lambda model, way: way.applied(model), ways, bench.given.model)
    except InputError:  # beyond what the key may be
        return None
    return Course(bench, Sites(model, bench.given.solution)).first_that_passes()
