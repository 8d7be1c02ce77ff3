"""The loads of each building, and of the garage around them."""

from __future__ import annotations

import cmath
import math

import numpy as np
import shapely

from raftfem.analysis.combinations import load_kinds
from raftfem.foundation import Foundation
from raftfem.foundation.building_plans import footprints
from raftfem.foundation.statics import balance_over
from raftfem.geometry.labels import membership
from raftfem.geometry.shapes import NO_AREA, centres, spots
from raftfem.model import Column, Wall
from raftfem.model.loading import GRAVITY_LOADS
from raftfem.records import Table
from raftfem.report.book.builder import Figures, table_of
from raftfem.report.plans.solved_plan import SolvedPlan
from raftfem.report.wording import fixed, load_name
from raftfem.text import Text, sentences, worded

_OWN = 1.5
"""A base larger than this many times its building also carries a podium."""
_TITLE = Text("Characteristic loads by building, kN", "各楼及地库荷载标准值（kN）")
_ON_BASE = Text(
    "A building counts over its own thickening or raft, if that is under 1.5 times its plan; else over its outline.",
    "主楼自有的加厚区或筏板小于其平面的 1.5 倍时按该范围统计，否则按主楼轮廓统计。",
)
_UNDECLARED = Text(
    "The model names no building, so the totals are by raft and by large thickening, with the piers that join it.",
    "模型未定义主楼，故按筏板及大面积加厚区（含与其相连的柱墩）统计。",
)
_LEFT_OUT = Text(
    "A column or wall counts where its centre is. Loads that act in combinations of their own are left out.",
    "柱、墙按其中心所在位置计入；不含风、地震、人防等单独组合的工况。",
)
_MOMENTS = Text("Vertical force and overturning moments by building", "各楼及地库竖向力与倾覆力矩标准值")
_ABOUT = Text(
    "Of the columns and walls, about the centre of each part and the model's axes: +My presses the +x side down, and "
    "+Mx lifts the +y side. Base shears add nothing here.",
    "为柱、墙底内力对各部位形心的合力，x、y 为模型坐标轴："
    "My 以 +x 侧下压为正，Mx 以 +y 侧上抬为正；未计基底剪力的力矩。",
)


def totals_by_building(site: SolvedPlan) -> Table:
    model, foundation = site.model, site.solution.foundation
    names, regions, (members, piles) = _parts(foundation)
    count, kinds = len(names), load_kinds(model)
    balance = balance_over(
        foundation, foundation.slabs, regions, membership(np.arange(count), count), membership(members, count)
    )
    loads = {name: load for name, load in balance.weights.items() if kinds[name] in GRAVITY_LOADS}
    columns = {"part": Text("Part", "部位"), "area": Text("Area, m²", "面积（m²）")}
    columns |= {f"loads.{name}": load_name(name) + Text("", "") for name in loads}
    columns |= {"total": Text("Total", "合计"), "mean": Text("Mean, kPa", "平均（kPa）")}
    columns |= {"buoyancy": Text("Buoyancy at the design level", "设防水位浮力"), "piles": Text("Piles", "桩数")}
    level = model.water_levels.get("design")
    buoyancy = np.zeros(count) if level is None else balance.buoyancy(level)
    figures = np.c_[balance.area, *loads.values(), sum(loads.values()), buoyancy, np.bincount(piles, minlength=count)]
    rows = [
        (
            *(name, round(area, 1), *map(round, forces), Figures(fixed(forces[-1] / area, 1))),
            *(None if level is None else round(lift), round(held) if model.all_piles else None),
        )
        for name, (area, *forces, lift, held) in zip(
            [*names, Text("All", "合计")], [*figures.tolist(), figures.sum(axis=0).tolist()], strict=True
        )
    ]
    note = sentences(_ON_BASE if model.buildings else _UNDECLARED, _LEFT_OUT)
    return Table("building_loads", _TITLE, columns, rows if count > 1 or model.buildings else [], note)


def moments_by_building(site: SolvedPlan) -> Table:
    """Of wind, earthquake and the like, whose vertical totals are mostly nil."""
    model, foundation = site.model, site.solution.foundation
    names, regions, (owner, _) = _parts(foundation)
    arms, rows = foundation.member_centres - centres(regions)[owner], []
    for load in (name for name, kind in load_kinds(model).items() if kind not in GRAVITY_LOADS):
        forces = [column.loads.get(load, 0.0) for column in model.columns]
        forces += [wall.loads.get(load, 0.0) * wall.length for wall in model.walls]
        own = np.array([_pressing(member, load) for member in model.columns + model.walls], complex)
        for part in np.unique(owner[np.not_equal(forces, 0) | (own != 0)]).tolist():
            force, moment = np.dot(forces, owner == part), (forces * arms + own) @ (owner == part)
            figures = map(round, (force, -moment.imag, moment.real, abs(moment)))
            rows.append((part, (names[part], load_name(load), *figures)))
    en, zh = "Part|Load case|N, kN|Mx, kN·m|My, kN·m|Resultant, kN·m", "部位|荷载工况|N（kN）|Mx（kN·m）|My（kN·m）"
    ordered = (row for _, row in sorted(rows, key=lambda row: row[0]))
    return table_of("building_moments", _MOMENTS, en, f"{zh}|合力矩（kN·m）", ordered, _ABOUT)


def _pressing(member: Column | Wall, load: str) -> complex:
    """A member's own moment, as a vector toward the side that it presses down."""
    if isinstance(member, Wall):
        along = (complex(*member.end) - complex(*member.start)) / member.length
        return along * complex(member.moments.get(load, 0.0), member.line_moments.get(load, 0.0) * member.length)
    Mx, My = member.moments.get(load, (0.0, 0.0))
    return complex(My, -Mx) * cmath.rect(1, math.radians(member.angle))


def _parts(foundation: Foundation) -> tuple[list[str], np.ndarray, list[np.ndarray]]:
    """Their names, their shapes, which cover the rafts once, and the part of each member and of each pile."""
    caps, towers, rafts = foundation.caps, footprints(foundation), foundation.rafts
    large = np.flatnonzero(~caps.is_compact & ~caps.is_raft & caps.is_raft[caps.parent])
    wanted: list[tuple[str, shapely.Geometry]] = [
        (tower.name, tower.base if tower.base.area < _OWN * tower.shape.area else tower.shape) for tower in towers
    ]
    wanted = wanted or [(caps.names[index], caps.shape[index]) for index in large]
    rest = Text("Garage and podium", "地库及裙房") if towers else Text("The rest", "其余部分")
    for name, raft in zip(foundation.raft_names, rafts, strict=True):
        shared = any(raft.intersection(shape).area > NO_AREA for _, shape in wanted)
        wanted.append(
            (name if not shared else worded("{}, {}", "{}（{}）", rest, name) if len(rafts) > 1 else rest, raft)
        )
    names, shapes, taken = [], [], shapely.Polygon()
    for name, shape in wanted:
        if (own := shape.difference(taken)).area > 0.01:
            names.append(name)
            shapes.append(own)
            taken = taken.union(shape)
    regions, owners = np.array(shapes, object), []
    for z in (foundation.member_centres, foundation.pile_centres):
        owner = shapely.distance(regions[:, None], spots(z)).round(3).argmin(axis=0)
        for tower in (tower for tower in reversed(towers) if tower.name in names):
            owner[tower.holds(z)] = names.index(tower.name)
        owners.append(owner)
    return names, regions, owners
