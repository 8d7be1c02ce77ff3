"""What the reader of a new layout must know about it."""

from __future__ import annotations

from collections.abc import Iterator

from raftfem.design.layout.building import Built
from raftfem.design.layout.offer import Offer
from raftfem.design.layout.ranges import Ranges
from raftfem.design.search_wording import UNPROVEN, thickness_note
from raftfem.model import Model
from raftfem.text import Text, some

AS_GIVEN = Text("the model passes as given, and no cheaper layout was found", "原模型已满足要求，未找到更经济的布置")

GIVEN_FAILS_FINER = Text("the model as given fails on a mesh half the size", "原模型在减半的网格上不满足")

OUT_OF_RANGE = Text("a pier beyond its range: ", "柱墩超出给定范围：")

_GRID_FAILS = Text(
    "the inverted floor overloads even the closest grid of anchors", "倒楼盖法下锚杆按最小间距满布仍超过承载力"
)
_GATHERED = Text(", so they are gathered at columns and walls", "，故改为在柱、墙下集中布置")

ON_FINER_MESH: dict[bool | None, Text] = {
    True: Text("its governing cases also pass on a mesh half the size", "控制组合在减半的网格上亦满足"),
    None: Text(
        "it was not tried on a finer mesh; run it with --mesh-check", "未在更细网格上复核；请用 --mesh-check 复核"
    ),
}


def limit_notes(ranges: Ranges, offer: Offer) -> Iterator[Text]:
    """What the model as given kept the search from."""
    sites = ranges.sites
    if not ranges.proven:
        yield UNPROVEN
    if names := some([site.name for site, kept in zip(sites.all, sites.kept, strict=True) if "unproven" in kept]):
        yield Text(
            f"no pile was taken away where Ra, Rt, fak or a standard case is missing: {names}",
            f"缺少 Ra、Rt、fak 或标准组合，下列部位未减桩：{names}",
        )
    suited = {kind.base for kind, suits in zip(offer.kinds, offer.suits, strict=True) if suits.any()}
    if names := some([name for name in ranges.settings.pile_types or ranges.model.pile_types if name not in suited]):
        yield Text(
            f"pile types whose Ra or Rt cannot be checked, or that suit no place, were not offered: {names}",
            f"Ra 或 Rt 无法验算、或各处均不适用的桩型未参与比选：{names}",
        )
    if sites.mesh is not None:
        yield Text("piers keep their sizes, since the mesh is a file", "网格来自文件，柱墩平面尺寸保持不变")


def layout_notes(ranges: Ranges, built: Built, model: Model) -> Iterator[Text]:
    given, sites = ranges.model, ranges.sites
    if (size := model.mesh.size) != given.mesh.size:
        yield Text(
            f"`mesh.size` is now {size:g} m, since layouts that passed on the given mesh failed on this one",
            f"`mesh.size` 已改为 {size:g} m：在原网格上满足的方案在此网格上不满足",
        )
    if model.raft.thickness != given.raft.thickness:
        yield thickness_note(given, model)
    if ballast := built.layout.ballast:
        yield Text(
            f"{ballast:g} m of ballast lies on the whole raft as a `fill` load, and the raft is lowered by as much",
            f"全板设 {ballast:g} m 厚配重（计入 `fill`），筏板相应下降",
        )
    if ranges.gathers_anchors:
        kinds = [model.pile_types[pile.type] for pile in model.all_piles]
        yield _GRID_FAILS + _GATHERED if any(kind.anchor for kind in kinds) else _GRID_FAILS
        piled = {site for site, kind in zip(built.pile_sites.tolist(), kinds, strict=True) if not kind.anchor}
        if names := some([sites.all[i].name for i in sorted(piled) if not sites.is_tower[i] and not sites.held[i]]):
            yield Text(
                f"these bays have piles, since anchors cannot hold them down or they need piles to bear: {names}",
                f"下列区格锚杆不足以抗浮或需桩承压，改用桩：{names}",
            )
    if names := some([name for name in model.pile_types if name not in given.pile_types]):
        yield Text(
            f"pile types of a new length keep the given k, and any given Ra and Rt; confirm them by test: {names}",
            f"调整桩长的桩型沿用给定的 k 及 Ra、Rt（如已给定），应由试桩确认：{names}",
        )
    if names := some(
        [
            site.name
            for site, size in zip(sites.all, built.layout.sizes, strict=True)
            if size.soft_reach or (site.form == "tower" and size.k)
        ]
    ):
        yield Text(
            "the soil under and beside these towers or shared caps has a lower modulus, so that their piles carry "
            f"more: {names}",
            f"下列主楼或联合承台及其周边的基床系数已折减，荷载更多地由桩承担：{names}",
        )
    pairs = zip(given.columns, model.columns, strict=True)
    etas = [
        (old, given.pier_types[old.pier].eta_c, model.pier_types.get(new.pier or "")) for old, new in pairs if old.pier
    ]
    if names := some([column.id for column, eta_c, new in etas if eta_c is not None and eta_c != (new and new.eta_c)]):
        yield Text(
            f"ηc follows JGJ 94 table 5.2.5 for the new spacing, and goes where no piled pier is left: {names}",
            f"ηc 已按新桩距依 JGJ 94 表 5.2.5 调整；不再设带桩柱墩处不再给定 ηc：{names}",
        )
    count, most = len({c.pier for c in model.columns if c.pier}), given.design.max_pier_types
    if count > most:
        yield Text(
            f"{count} pier types remain, more than the {most} asked for; the others do not fit or cost much more",
            f"柱墩类型共 {count} 种，多于要求的 {most} 种；进一步归并无法布置或造价增加较多",
        )
    alone = {one.sites[0] for one in built.named.values() if len(one.sites) == 1 and not one.is_apron}
    if names := some([sites.all[i].name for i in sorted(alone) if sites.all[i].column is not None]):
        yield Text(
            f"these columns have caps that are zones, and are not counted among the types of pier: {names}",
            f"下列柱的承台以分区表示，未计入柱墩类型数：{names}",
        )
