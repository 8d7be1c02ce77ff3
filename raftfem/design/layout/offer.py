"""The pile types on offer, each at the lengths that it may have, and what one of each carries at every site."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import shapely

from raftfem.checks.ground.embedment import entries
from raftfem.checks.ground.pile_soil import PileSoil
from raftfem.checks.ground.single_pile import SinglePiles
from raftfem.checks.ground.spacing import spacing_of
from raftfem.design.costs import metre_price, pile_length
from raftfem.design.layout.sites import Sites
from raftfem.design.layout.sizes import NO_KIND, Size
from raftfem.errors import InputError
from raftfem.geometry.labels import least_by
from raftfem.geometry.points import as_complex, as_xy
from raftfem.geometry.shapes import inner_points
from raftfem.model import Model, PileType

_STEP = 2.0
"""Between lengths, in m."""
_SLENDER = 80
"""No pile is lengthened past this many diameters, unless `design.pile_length` says so."""
_BELOW_TIPS = 5.0
"""The layers must be known this far below a lengthened pile, in m."""
_ANCHOR_GAP = 1.5
_LARGE_GROUP = 9


@dataclass(frozen=True)
class Kind:
    name: str
    base: str
    """The model's pile type that it is a length of."""
    type: PileType
    length: float
    price: float
    code_spacing: float
    """In diameters, for a large group."""
    gap: float
    """The least spacing that the search gives it, in m."""
    small_group_spacing: float = 0.0

    def spacing_for(self, count: int) -> float:
        """Of a group on its own, in diameters."""
        return self.code_spacing if count >= _LARGE_GROUP else self.small_group_spacing


def _lengths(model: Model, name: str) -> Iterator[tuple[str, PileType]]:
    """A given Ra, Rt or k holds for a longer pile too, but only the layers can rate a shorter one."""
    kind, given = model.pile_types[name], model.design.pile_length
    if kind.length is None:
        yield name, kind
        return
    longest = 2 * kind.length if kind.anchor else min(2 * kind.length, _SLENDER * kind.width)
    least, most = given or (kind.length, max(kind.length, longest))
    varies = bool(model.layers or model.boreholes) and "pile_type" not in model.design.keep
    for length in sorted({kind.length, *np.arange(np.ceil(least / _STEP) * _STEP, most + 1e-9, _STEP).tolist(), most}):
        if length == kind.length and least <= length <= most:
            yield name, kind
        elif varies and least <= length <= most and (length > kind.length or (kind.Ra, kind.Rt) == (None, None)):
            own = f"{name}-{length:g}m"
            with suppress(InputError):  # its tendons or bell may not suit that length
                if own not in model.pile_types:
                    yield own, kind.updated(length=float(length))


def _kinds(model: Model) -> Iterator[Kind]:
    settings = model.design
    for base in settings.pile_types or model.pile_types:
        for name, kind in _lengths(model, base):
            clay = model.soil.saturated_clay is not False
            way = kind.installation or "displacement"
            small, code = (spacing_of(kind, way, saturated_clay=clay, large_group=large) for large in (False, True))
            ratio = max(code, settings.spacing[0] * ("spacing" in settings.model_fields_set))
            gap = max(float(np.ceil(20 * ratio * kind.width - 1e-6) / 20), _ANCHOR_GAP * kind.anchor)
            length = kind.length or pile_length(model, base)
            yield Kind(name, base, kind, length, metre_price(model, base) * length, code, gap, small)


class Offer:
    """Arrays are (kinds, sites). A kind whose capacity is not known at a site does not suit it."""

    def __init__(self, sites: Sites) -> None:
        self._sites, self.kinds = sites, list(_kinds(sites.model))
        self.is_anchor = np.array([kind.type.anchor for kind in self.kinds], bool)
        self.price, self.gap = (np.array([getattr(kind, key) for kind in self.kinds]) for key in ("price", "gap"))
        # Only the ground and the types are read from this copy, which may hold more types than a file may.
        types = {**sites.bare.pile_types, **{kind.name: kind.type for kind in self.kinds}}
        self._model = sites.bare.__copy__()
        self._model.__dict__["pile_types"] = types
        slabs, points = sites.foundation.slabs, []
        for site in sites.all:
            own = [site.centre, *(end for run in site.runs[:1] for end in run)]
            if site.form == "tower":
                parts = shapely.intersection(slabs.shape, site.body)
                own += inner_points(parts[shapely.area(parts) > 1]).tolist()
                own += as_complex(shapely.get_coordinates(site.body.buffer(-0.1, join_style="mitre"))).tolist()
            points.append(own)
        self._z, self._site = np.concatenate(points), np.repeat(np.arange(len(sites)), list(map(len, points)))
        self._top = slabs.top[slabs.at(self._z)]
        self.Ra = self.Rt = np.zeros((0, len(sites)))
        self.suits = np.zeros((0, len(sites)), bool)

    def rate(self, depth: np.ndarray) -> None:
        """For piles whose heads are at some depth below the floor at each site."""
        sites, rows = self._sites, []
        xy, head = as_xy(self._z) + sites.foundation.origin, self._top - depth[self._site]
        for kind in self.kinds:
            single = SinglePiles(PileSoil(self._model, xy, head, [kind.name] * len(head)))
            (Ra, Rt), soil = single.in_use(), single.soil
            known = (np.isfinite(Rt) | (not sites.model.water_levels)) & ((Rt if kind.type.anchor else Ra) > 0)
            if not kind.type.anchor:
                known &= ~(soil.is_reached & np.greater(*entries(single)))
            if kind.name != kind.base:
                known &= soil.is_reached & (soil.ground.explored <= soil.tip - _BELOW_TIPS)
            rows.append([least_by(self._site, np.nan_to_num(1.0 * v), len(sites)) for v in (Ra, Rt, known)])
        if rows:
            self.Ra, self.Rt, suits = np.array(rows).swapaxes(0, 1)
            self.suits = suits > 0
        for site, kept in enumerate(sites.kept):
            if (own := self.own_kind(site)) is not None and kept & {"piles", "pile_type", "unproven"}:
                self.suits[:, site] = np.arange(len(self.kinds)) == own

    def are_anchors(self, sizes: Sequence[Size]) -> np.ndarray:
        """By site, whether its kind is an anchor."""
        return np.array([size.kind != NO_KIND and self.is_anchor[size.kind] for size in sizes], bool)

    def own_kind(self, site: int) -> int | None:
        """That of the piles in a single column's pier, as given, if it is on offer."""
        pier = self._sites.own_pier(site)
        name = pier.pile_type if pier and pier.piles else None
        return next((i for i, kind in enumerate(self.kinds) if kind.name == name), None)

    def suited(self, kind: int, site: int) -> int:
        """The nearest length of the same type that suits, a longer one first."""
        base = self.kinds[kind].base
        lengths = [i for i, one in enumerate(self.kinds) if one.base == base and self.suits[i, site]]
        return min(lengths, key=lambda i: (i < kind, abs(i - kind)), default=kind)

    def longer(self, kind: int, site: int, length: float) -> int:
        """The shortest that suits, of the same type and at least some length; else the longest that does."""
        own = self.kinds[kind]
        lengths = [i for i, one in enumerate(self.kinds) if one.base == own.base and i >= kind and self.suits[i, site]]
        return next((i for i in lengths if self.kinds[i].length >= length - 1e-9), lengths[-1] if lengths else kind)
