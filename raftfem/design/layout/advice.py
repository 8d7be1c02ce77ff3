"""For each check that still fails, the least change of a limit or a lock that its ratio asks for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from raftfem.codes.catalogue import remedies_of
from raftfem.design.layout.reading import Want
from raftfem.model import Model
from raftfem.records import Check
from raftfem.text import Text, joined, some, worded

_LOCKS = ("design.locked", "design.keep")
_CONFIRMED, _ESTIMATED = Text(" (confirmed)", "（已验证）"), Text(" (an estimate)", "（估算）")
_TOGETHER = Text(" (confirmed only with other changes)", "（与其他调整同时采用时已验证）")


@dataclass(frozen=True)
class Way:
    """A limit to raise to `value`, or else what stood in the way at `names`."""

    key: str
    value: float | None = None
    names: tuple[str, ...] = ()

    @property
    def is_a_setting(self) -> bool:
        return self.value is not None or self.key in _LOCKS

    def applied(self, model: Model) -> Model:
        own = getattr(model.design, self.key.removeprefix("design."))
        if self.value is None:
            return model.updated({self.key: [name for name in own if name not in self.names]})
        value = round(self.value) if self.key == "design.piles" else self.value
        least = own[0] if own else min(_sizes(model, self.key), default=value)
        return model.updated({self.key: [min(least, value), max(value, own[1] if own else value)]})

    @property
    def wording(self) -> Text:
        key, names = self.key, some(self.names)
        if self.value is not None:
            amount = f"{self.value:g}{'' if key == 'design.piles' else ' m'}"
            return Text(f"let `{key}` reach {amount}", f"将 `{key}` 的上限放宽至 {amount}")
        if key == "design.pile_types":
            return Text("offer a pile type whose Ra and Rt are known there", "提供在该处 Ra、Rt 已知的桩型")
        if key == "mesh.file":
            return Text(
                f"mesh from `raft.outline`, so that {names} may change",
                f"改由 `raft.outline` 划分网格，以便修改 {names}",
            )
        if key == "stiffness":
            return Text(
                f"offer a pile type with a higher `k`, since there is no room for more at {names}",
                f"{names} 处已无法增加桩数，请提供刚度 `k` 更大的桩型",
            )
        if key == "room":
            return Text(
                f"offer a stronger pile type, since there is no room for more at {names}",
                f"{names} 处已无法增加桩数，请提供承载力更高的桩型",
            )
        if key == "design.hold_down":
            return Text(
                f"use piles, or a pour strip, since anchors do not keep {names} from settling",
                f"锚杆不能减小 {names} 的沉降，请改用桩或设沉降后浇带",
            )
        if key == "unproven":
            return Text(f"give Ra, Rt and fak at {names}", f"给出 {names} 处的 Ra、Rt 及 fak")
        return Text(f"take {names} out of `{key}`", f"从 `{key}` 中去掉 {names}")


def _sizes(model: Model, key: str) -> list[float]:
    """The model's own values of a range that it does not give."""
    if key == "design.pile_length":
        return [kind.length for kind in model.pile_types.values() if kind.length]
    zones = [zone.thickness for zone in model.zones if zone.thickness and key == "design.zone_thickness"]
    return zones or [model.raft.thickness]


def _lever(check: Check) -> str:
    """Its first remedy. A check of the whole raft that has none is cured bay by bay, by its local twin's."""
    kind = check.covers and check.covers.kind
    own = remedies_of(check.check, check.unit, kind) or remedies_of(f"{check.check}_local", check.unit, kind)
    return own[0].lever if own else check.check


class Blocks:
    """What stood in the way of the remedies after one analysis, by check."""

    def __init__(self) -> None:
        self._ways: dict[str, dict[str, Way]] = defaultdict(dict)

    def beyond(self, want: Want, key: str, value: float) -> None:
        own = self._ways[want.check.check]
        own[key] = Way(key, max(own.get(key, Way(key)).value or 0.0, value))

    def held(self, want: Want, key: str, *names: str) -> None:
        own = self._ways[want.check.check]
        own[key] = Way(key, names=tuple(dict.fromkeys([*own.get(key, Way(key)).names, *names])))

    def no_piles(self, want: Want) -> None:
        self.held(want, "design.pile_types")

    def ways(self, check: str) -> list[Way]:
        """Locks first."""
        return sorted(self._ways[check].values(), key=lambda way: way.value is not None)

    def advice(self, blocking: Collection[Check], confirmed: Collection[list[Way]] = ()) -> Iterator[Text]:
        """`confirmed` are sets of changes with which a design passed. Their values stand in place of the estimates."""
        tried = {way.key: way.wording + (_TOGETHER if own[1:] else _CONFIRMED) for own in confirmed for way in own}
        for check in blocking:
            # What keeps a remedy from one check keeps it from the others that ask for it.
            alike = (self.ways(other.check) for other in blocking if _lever(other) == _lever(check))
            own = self.ways(check.check) or next(filter(None, alike), [])
            ways = [tried.get(way.key) or way.wording + _ESTIMATED for way in own]
            if not ways:
                amount = f"{check.demand:{',.0f' if check.demand >= 1000 else '.4g'}} {check.unit}".strip()
                ways.append(
                    Text(
                        f"no setting stood in the way; its capacity or limit would have to be {amount}",
                        f"并非受设置所限；其承载力或限值需达到 {amount}",
                    )
                )
            parts = check.check, check.item, check.ratio, joined(ways, "; or ", "；或")
            yield worded("{} at {}, {:.3f}: {}", "{}（{}，{:.3f}）：{}", *parts)
