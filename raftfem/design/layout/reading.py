"""One analysis of a layout, boiled down to the worst record of each check at each site."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import shapely
from scipy.spatial import KDTree

from raftfem.analysis.solution import SolvedCase
from raftfem.codes.catalogue import remedies_of
from raftfem.codes.remedies import Remedy
from raftfem.design.layout.building import Built
from raftfem.design.layout.sites import Sites
from raftfem.geometry.labels import greatest_by
from raftfem.geometry.points import as_xy
from raftfem.geometry.shapes import spots
from raftfem.records import Check
from raftfem.results import Results

Tier = Literal["cap", "apron", "slab", ""]

_CONGESTED = (Remedy("depth", 2.0, 0.1),)
_BESIDE = 0.5
ETA_C = "eta_c"
"""Stands for a check, where a new pier's ηc is more than table 5.2.5 allows."""
_LOWER = (Remedy("modulus", only_failing=True),)
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Want:
    site: int
    check: Check
    ratio: float
    """Of the record, or of this site's share in it."""
    z: complex
    remedies: tuple[Remedy, ...]
    tier: Tier = ""
    """For a section, the concrete that it lies in."""
    thickness: float = 0.0
    """Of that concrete."""

    @property
    def strain(self) -> float:
        """The ratio over what it may be, with the margin for a finer mesh."""
        return self.ratio / (1 - self.remedies[0].margin)

    @property
    def is_unmet(self) -> bool:
        return self.strain > 1 + _ROUNDING

    @property
    def fails(self) -> bool:
        return self.ratio > 1 and not self.check.passed

    @property
    def lack(self) -> float:
        """The force to add, where the first remedy has no power."""
        return self.check.demand / (1 - self.remedies[0].margin) - self.check.capacity

    @property
    def key(self) -> tuple[int, str, str, str]:
        return self.site, self.check.check, self.remedies[0].lever, self.tier


def excess(governing: Mapping[str, Check], wants: Sequence[Want] = ()) -> float:
    """How far from passing: each check that fails counts, and so does each site at which it does."""
    failing = sum(math.log(check.ratio) + 0.5 for check in governing.values() if not check.passed)
    return failing + 0.05 * sum(min(want.strain - 1, 1.0) for want in wants if want.is_unmet)


class Reader:
    def __init__(self, sites: Sites, built: Built, results: Results, margins: Mapping[str, float]) -> None:
        """`margins` are by check, in place of the catalogue's."""
        self._margins = margins
        self.sites, self.built, self.results = sites, built, results
        self._piles = sites.foundation.local([pile.at for pile in built.model.all_piles] or np.zeros((0, 2)))
        self._piers = {sites.model.columns[sites.all[i].column or 0].id: i for i in built.piers}
        mesh = results.solution.mesh
        self._cells = sites.foundation.local(mesh.centroid + mesh.origin)
        self._cell_site = self._sites_at(self._cells)

    def wants(self) -> list[Want]:
        worst: dict[tuple[int, str, str, str], Want] = {}
        for want in self._placed([*self._of_records(), *self._of_soil(), *self._of_steel(), *self._of_eta_c()]):
            if (margin := self._margins.get(want.check.check)) is not None:
                want = replace(want, remedies=(replace(want.remedies[0], margin=margin), *want.remedies[1:]))
            if want.key not in worst or _severity(want) > _severity(worst[want.key]):
                worst[want.key] = want
        return list(worst.values())

    def _sites_at(self, z: np.ndarray) -> np.ndarray:
        """A cap's concrete, and the slab near it, belong to its site."""
        caps, found, points = self.built.caps, self.sites.at(z), spots(z)
        cap, point = shapely.STRtree(points).query(caps, "dwithin", distance=_BESIDE)
        astray = ~shapely.dwithin(caps[found[point]], points[point], _BESIDE)
        found[point[astray]] = cap[astray]
        return found

    def _of_records(self) -> Iterator[Want]:
        worst: dict[tuple[object, ...], tuple[Check, tuple[Remedy, ...]]] = {}
        for check in self.results.checks:
            remedies = remedies_of(check.check, check.unit, check.covers and check.covers.kind)
            if (
                remedies
                and check.at
                and not (remedies[0].only_failing and check.ratio <= 1 - remedies[0].margin + _ROUNDING)
            ):
                key = check.check, check.at, check.item, remedies
                if key not in worst or check.ratio > worst[key][0].ratio:
                    worst[key] = check, remedies
        if not worst:
            return
        z = self.sites.foundation.local([check.cure_at or check.at for check, _ in worst.values()])
        gap, pile = KDTree(as_xy(self._piles)).query(as_xy(z)) if len(self._piles) else (np.ones(len(z)), 0 * z.real)
        nearby, standing = self._sites_at(z), self.sites.at(z)
        for i, (check, remedies) in enumerate(worst.values()):
            want, is_section = Want(0, check, check.ratio, z[i], remedies), remedies[0].lever in ("depth", "surround")
            piles = np.asarray(check.covers.indices) if check.covers and check.covers.kind == "piles" else None
            if piles is not None and not is_section and (gap[i] > 2e-3 or len(piles) > 1):
                yield from self._shared(want, piles, int(pile[i]) if gap[i] <= 2e-3 else None)
            elif gap[i] <= 2e-3 and not is_section and (piles is not None or remedies[0].power):
                yield replace(want, site=int(self.built.pile_sites[pile[i]]))
            elif remedies[0].lever == "modulus" and check.item in self._piers:
                yield replace(want, site=self._piers[check.item])
            elif remedies[0].lever == "surround" and check.item in self.built.named:
                yield from (replace(want, site=site) for site in self.built.named[check.item].sites)
            else:
                yield replace(want, site=int((nearby if is_section else standing)[i]))

    def _shared(self, want: Want, piles: np.ndarray, worst: int | None) -> Iterator[Want]:
        """A record of many piles. If it is that of their worst, each of the others has its part by its own force."""
        sites, result = self.built.pile_sites[piles], self.results.cases.get(want.check.case)
        shares = np.ones(len(piles))
        if worst is not None:
            forces = result.pile_forces if isinstance(result, SolvedCase) else np.zeros(len(self._piles))
            shares = (forces[piles] / forces[worst]).clip(0, 1) if forces[worst] else 1.0 * (piles == worst)
        for i in (best := greatest_by(sites, shares, len(self.sites)))[best >= 0].tolist():
            own = replace(want, site=int(sites[i]), ratio=want.ratio * float(shares[i]))
            if own.is_unmet or not want.remedies[0].only_failing:
                yield own

    def _of_soil(self) -> Iterator[Want]:
        """A check that has one record for a wide area, and a field of its ratio, is read from the field."""
        cells, fields = self.results.solution.cells, {f.name: f.values for f in self.results.findings.fields}
        for name, check in self.results.governing.items():
            if (values := fields.get(f"{name}_ratio")) is None or not (
                remedies := remedies_of(name, check.unit, "rafts")
            ):
                continue
            values = np.where(np.isnan(cells.eta_c), np.nan_to_num(values), 0.0)
            best = greatest_by(self._cell_site, values, len(self.sites))
            # A failing record above every peak is a mean, which the sites that press hardest must lower.
            scale = (
                check.ratio / max(float(np.quantile(values[best[best >= 0]], 0.4)), 1e-9)
                if check.ratio > max(values.max(), 1 - remedies[0].margin) + 1e-6
                and check.item in self.sites.foundation.raft_names
                else 1.0
            )
            for site in np.flatnonzero(best >= 0).tolist():
                ratio = float(values[best[site]])
                if not self.sites.is_tower[site]:
                    ratio = max(ratio, min(ratio * scale, check.ratio))
                yield Want(site, check, ratio, self._cells[best[site]], remedies)

    def _of_steel(self) -> Iterator[Want]:
        """Bars are chosen to suit, so only their crowding tells how much thinner the concrete could be."""
        layers = [field.values for field in self.results.findings.fields if field.name.startswith("as_")]
        if layers and (check := self.results.governing.get("flexure")):
            thickness = self.results.solution.cells.thickness
            ratio = np.max(layers, axis=0) / (1e6 * self.sites.model.reinforcement.max_ratio * thickness)
            keys, label = np.unique(self._cell_site + 1j * thickness, return_inverse=True)
            for cell in greatest_by(label, ratio, len(keys)).tolist():
                own = replace(check, check="steel", case="")
                yield Want(int(self._cell_site[cell]), own, float(ratio[cell]), self._cells[cell], _CONGESTED)

    def _of_eta_c(self) -> Iterator[Want]:
        for table in (table for table in self.results.findings.tables if table.name == "cap_effect"):
            for row in (dict(zip(table.columns, row, strict=True)) for row in table.rows):
                site, allowed = self._piers.get(str(row["item"])), float(row["eta_c_high"] or 0.0)
                is_chosen = site is not None and "piles" not in self.sites.kept[site]
                if site is not None and is_chosen and self.built.eta_c[site] > allowed + 1e-9 and row["eta_c"]:
                    check = Check(ETA_C, "", str(row["item"]), float(self.built.eta_c[site]), allowed, "", "", "")
                    yield Want(site, check, check.ratio, self.sites.centres[site], _LOWER)

    def _placed(self, wants: list[Want]) -> Iterator[Want]:
        """Each section with the concrete that it lies in. One on a step lies in the thinner."""
        built, layout, foundation = self.built, self.built.layout, self.results.solution.foundation
        sections = [want for want in wants if want.remedies[0].lever in ("depth", "surround")]
        yield from (want for want in wants if want.remedies[0].lever not in ("depth", "surround"))
        if not sections:
            return
        z, site = np.array([want.z for want in sections]), np.array([want.site for want in sections])
        slabs, shift = foundation.slabs, complex(*(self.sites.foundation.origin - foundation.origin))
        thickness = np.min([slabs.thickness[slabs.at(z + shift + 0.02 * 1j**i)] for i in range(4)], axis=0)
        slab = np.array([layout.slabs[key] for key in self.sites.slab_at(z).tolist()])
        in_cap = shapely.dwithin(built.caps[site], shapely.points(as_xy(z)), 0.01) & (
            thickness > built.depth[site] - 1e-3
        )
        for i, want in enumerate(sections):
            apron = layout.sizes[want.site].apron
            if want.remedies[0].lever == "surround":
                is_outer = want.check.item in built.named and built.named[want.check.item].is_apron
                outer = self._beside(want.site)
                yield (
                    replace(want, tier="apron", thickness=apron)
                    if apron and not is_outer
                    else replace(want, tier="slab", thickness=outer)
                )
            elif in_cap[i]:
                yield replace(want, tier="cap", thickness=float(thickness[i]))
            else:
                is_thickened = thickness[i] > slab[i] + 1e-3 and self.sites.held[want.site] is None
                yield replace(want, tier="apron" if is_thickened else "slab", thickness=float(thickness[i]))

    def _beside(self, site: int) -> float:
        key, slabs = int(self.sites.slab[site]), self.built.layout.slabs
        return min(slabs.values()) if self.sites.all[site].zone == key else slabs[key]


def _severity(want: Want) -> float:
    return want.check.demand - want.check.capacity if want.remedies[0].power == 0 else want.strain
