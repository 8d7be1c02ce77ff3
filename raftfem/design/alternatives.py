"""The starting models of the schemes that are set against the composite foundation."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Literal

import numpy as np

from raftfem.analysis.combinations import cases_of
from raftfem.checks.ground.floating import stages
from raftfem.design.layout.patterns import STEP, stepped
from raftfem.design.levels import FILL_FACTOR, with_ballast
from raftfem.design.outcome import Design
from raftfem.foundation import Foundation
from raftfem.mesh.build import build_mesh
from raftfem.model import Model
from raftfem.model.loading import BEARING
from raftfem.text import Text

_MOST_BALLAST = 10.0
_MOST_ROUNDS = 3
_LIFTING = ("anti_floating", "anti_floating_local", "support_uplift")


class Impossible(Exception):
    """A scheme cannot be built for this model; the argument is a `Text` that says why."""


def with_strength_cases(model: Model, *, piled: bool) -> Model:
    """A model that lists no basic combination gets the generated ones, with the quasi-permanent ones if it has none."""
    kinds = {case.kind for case in model.cases}
    if not model.cases or "basic" in kinds or model.raft.concrete is None:
        return model
    # Soil that can pull makes the generator count on the raft being held down, as it will be once it has its piles.
    generated = cases_of(model.updated({"cases": None, "soil.tension": piled or model.soil.tension}))
    names = {case.name for case in model.cases}
    added = [case for case in generated if case.kind not in {*BEARING, *kinds}]
    added = [case.updated(name=f"{case.name}_generated") if case.name in names else case for case in added]
    return model.updated(cases=[case.to_dict() for case in (*model.cases, *added)])


def on_piles(model: Model) -> Model:
    """No soil anywhere: the piers are pile caps, and the slab between them carries the water and what lies on it."""
    if not model.pile_types:
        raise Impossible(Text("the model defines no pile type", "模型中未定义桩型"))
    data = _without_cap_effect(model.to_dict())
    for table in (data["soil"], *(zone for zone in data.get("zones", []) if "k" in zone)):
        table["k"] = 0.0
    return Model.from_dict(data)


def held_by(model: Model, means: Literal["piles", "anchors"]) -> Model:
    offered = [model.pile_types[name] for name in model.design.pile_types or model.pile_types]
    has_anchors = any(kind.anchor for kind in offered)
    if means == "piles":
        return model.updated({"design.hold_down": means}) if has_anchors else model
    if not has_anchors:
        raise Impossible(Text("no pile type with `anchor = true` is on offer", "可选桩型中没有锚杆（`anchor = true`）"))
    data = _without_cap_effect(model.to_dict())
    data["design"]["hold_down"] = means
    return Model.from_dict(data)


def ballasted(model: Model, search: Callable[[Model], Design]) -> Design:
    """The design with no piles."""
    bare = without_piles(model)
    thickness = float(stepped(ballast_needed(bare)))
    for left in range(_MOST_ROUNDS)[::-1]:
        if thickness > _MOST_BALLAST:
            raise Impossible(Text(f"it needs {thickness:.0f} m of ballast", f"所需配重厚度达 {thickness:.0f} m"))
        design = search(with_strength_cases(with_ballast(bare, thickness), piled=False))
        lifting = max((check.ratio for check in design.blocking if check.check in _LIFTING), default=0.0)
        if not lifting or is_too_heavy(design) or not left:
            break
        thickness = float(stepped(thickness + max(STEP, (lifting - 1) * thickness)))
    return design


def is_too_heavy(design: Design) -> bool:
    return any(check.check.startswith("soil_pressure") for check in design.blocking)


def without_piles(model: Model) -> Model:
    """Piers hang below the slab, so that they displace no ballast, and stand on natural soil."""
    data = _without_cap_effect(model.to_dict())
    data.pop("piles", None)
    data.pop("pile_fields", None)
    for pier in data.get("pier_types", {}).values():
        for key in ("piles", "pile_type", "upstand"):
            pier.pop(key, None)
    listed = {pile.id for pile in model.piles + model.pile_fields}
    data["design"] |= {"piles": [0, 0], "locked": [name for name in model.design.locked if name not in listed]}
    return Model.from_dict(data)


def ballast_needed(model: Model, *, deeper_base: bool = True) -> float:
    """The thickness with which every tributary area passes in service. Each metre of it lowers the base by a metre."""
    level, (service, _) = model.water_levels.get("design"), stages(model)
    if level is None:
        return 0.0
    balance = Foundation(model, build_mesh(model) if model.mesh.file else None).by_bay
    lack = (service.Kw * balance.buoyancy(level) - balance.weight(service.factors)) / balance.area.clip(1e-9)
    gain = service.factors.get("fill", FILL_FACTOR) * model.design.ballast_unit_weight
    gain -= service.Kw * balance.gamma_w * deeper_base
    if lack.max() <= 0:
        return 0.0
    if gain <= 0:
        raise Impossible(
            Text("the ballast is too light to outweigh the deeper base", "配重过轻，不足以抵消基底加深的浮力")
        )
    return float(np.max(lack) / gain)


def _without_cap_effect(data: dict[str, Any]) -> dict[str, Any]:
    """ηc, and the lower moduli that go with it, belong to the composite foundation alone."""
    data.setdefault("design", {})
    for table in (*data.get("pier_types", {}).values(), data["design"]):
        for key in ("k", "eta_c", "margin"):
            table.pop(key, None)
    for zone in data.get("zones", []):
        if zone.pop("eta_c", None) is not None:
            zone.pop("k", None)
    return data
