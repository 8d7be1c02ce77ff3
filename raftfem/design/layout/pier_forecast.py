"""How the ratios of a single column's site would follow another plan of its pier, from one analysis."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from raftfem.checks.ground.solved_ground import SolvedGround
from raftfem.design.layout.building import Built
from raftfem.design.layout.offer import Offer
from raftfem.design.layout.pier_plans import Plans
from raftfem.design.layout.pier_types import family_of
from raftfem.design.layout.ranges import Ranges
from raftfem.design.layout.reading import Want
from raftfem.design.layout.towers import turned
from raftfem.geometry.labels import items_of
from raftfem.geometry.points import as_xy
from raftfem.model.loading import BEARING
from raftfem.results import Results

_SOFTEST = 0.01
"""Of the natural modulus."""
_BETWEEN, _PEAK = 0.85, 1.05
"""Until an analysis shows them: how far the soil between piers sinks, and a pier's peak, over the pier's mean."""
_FLATTER = 0.3
"""A wider pier also flattens the dish, so the soil beyond it gains only this power of what the dish promises."""
_UNSEEN = 0.95
"""The ratio that soil may be forecast at, where none lay bare in the analysis."""


@dataclass(frozen=True, eq=False)
class Forecast:
    """Arrays are by plan."""

    strain: np.ndarray
    """The highest of the site's ratios, over what it may be."""
    sinking: np.ndarray
    """Over that of now."""
    k: np.ndarray
    """The modulus over ηc at which the soil under the pier is at its aim."""
    covers: np.ndarray
    """Whether the pier's lower modulus takes in all the soil of its bay."""
    shortfall: np.ndarray
    """Against floating, in kN; negative where there is weight to spare."""


class Forecaster:
    """A bay is taken as springs side by side: its piles, the soil under its pier, and the soil beyond."""

    def __init__(self, ranges: Ranges, offer: Offer, built: Built, results: Results) -> None:
        self.ranges, self.offer, self.built, self.sites = ranges, offer, built, ranges.sites
        solution, mesh, cells = results.solution, results.solution.mesh, results.solution.cells
        self._site, self._area, self._k = self.sites.of_cells(solution), mesh.area, cells.k
        self._cells = items_of(self._site, len(self.sites))
        self._corners = self.sites.foundation.local(mesh.xy + mesh.origin)[mesh.cells]
        w = np.max([np.zeros(len(mesh.xy)), *(case.w for case in solution.solved(BEARING, "elastic"))], axis=0)
        self._w, self._is_plain = w[mesh.cells].mean(axis=1), np.isnan(cells.eta_c)
        ratio = next((f.values for f in results.findings.fields if f.name == "soil_pressure_ratio"), 0 * mesh.area)
        self._ratio = np.nan_to_num(ratio) * self._is_plain
        natural = np.nan_to_num(cells.natural_k / SolvedGround(solution).fak)[:, None] * w[mesh.cells]
        known = (self._ratio > 0) & (natural.max(axis=1) > 0)
        scale = np.divide(self._ratio, natural.max(axis=1), out=np.ones(len(known)), where=known)
        scale[~self._is_plain] = np.median(scale[known]) if known.any() else 1.0
        self._natural = natural * (scale * (known | ~self._is_plain))[:, None]
        """(cells, corners) the soil's ratio, were it natural."""
        self._near = KDTree(as_xy(self._corners.mean(axis=1)))

    def rim(self, site: int) -> dict[int, float]:
        """By neighbour, the highest ratio of its natural soil along this bay, which sinks with it."""
        own = self._cells[site]
        centres, reach = as_xy(self._corners[own].mean(axis=1)), 1.2 * np.sqrt(self._area[own].max(initial=0.0))
        near = self._near.query(centres, 5, distance_upper_bound=reach)[1].ravel()
        near = near[near < len(self._site)]
        near = near[self._site[near] != site]
        return {i: float(self._ratio[near[self._site[near] == i]].max()) for i in np.unique(self._site[near]).tolist()}

    def of(self, site: int, plans: Plans, now: Plans, wants: list[Want], aim: float) -> Forecast:
        """`now` holds the one plan that was analysed. `aim` is the strain of the soil under the pier."""
        sites, family, own = self.sites, family_of(self.ranges, site, piled=True), self._cells[site]
        (stiffness, Ra, Rt), (stiffness_now, Ra_now, Rt_now) = (self._sums(site, one) for one in (plans, now))
        slab = self.built.layout.slabs[int(sites.slab[site])]
        volume = (plans.size.prod(axis=1) - now.size.prod()) * max(self.built.depth[site] - slab, 0.0)
        half, half_now = ((one.size / 2 + family.margin) * np.isfinite(one.eta_c)[:, None] for one in (plans, now))
        box = self._box(site)
        share = (np.minimum(half, box[1]) - np.maximum(-half, box[0])).prod(axis=1) / np.ptp(box, axis=0).prod()

        area, w, k, natural = self._area[own], self._w[own], self._k[own], float(sites.k[site])
        z, plain = self._corners[own].mean(axis=1), self._is_plain[own]
        under = ~plain if not plain.all() else shapely.intersects_xy(self.built.caps[site], z.real, z.imag)
        w_now = max(_mean(w, area * under, w.max(initial=0.0)), 1e-6)
        between = min(_mean(w, area * plain, _BETWEEN * w_now) / w_now, 1.3)
        load = w_now * stiffness_now + area @ (k * w) + volume * sites.model.raft.unit_weight
        soft, others = share * area.sum(), stiffness + between * natural * (1 - share) * area.sum()

        pier = next((want for want in wants if want.remedies[0].lever == "modulus"), None)
        eta_c, eta_c_now = self._eta_c(site, plans), self.built.eta_c[site]
        limit = np.nan_to_num(sites.fak[site]) / _PEAK
        if pier is not None and pier.strain > 0 and eta_c_now > 0:
            limit = self.built.k[site] * w_now / pier.strain
        if family.k is None:
            sunk = np.maximum(
                (load - aim * eta_c * limit * soft) / others.clip(1e-9), load / (others + natural * soft).clip(1e-9)
            )
            k_new = np.minimum(aim * limit / sunk.clip(1e-9), natural / eta_c.clip(1e-3))
            strain = np.where(k_new * eta_c < _SOFTEST * natural, 2.0 * (eta_c > 0), 0.0)
        else:
            sunk, k_new = load / (others + family.k * soft).clip(1e-9), np.zeros(len(soft))
            strain = family.k * sunk / (eta_c * limit).clip(1e-9) * (eta_c > 0)
        strain *= limit > 0
        sinking, shortfall = (sunk / w_now).clip(0.05, 50.0), np.full(len(soft), -np.inf)

        beyond, covers = self._beyond(site, half)
        each = stiffness / plans.count.clip(1) / (Ra / plans.count.clip(1)).clip(1e-9)
        for want in wants:
            remedy, new = want.remedies[0], np.zeros(len(soft))
            if remedy.lever == "holding" and not remedy.power:
                lack = want.check.demand / (1 - remedy.margin) - want.check.capacity
                shortfall = np.maximum(shortfall, lack - (Rt - Rt_now) - volume * self._gain(family.upstand))
            elif remedy.lever == "holding":
                new = want.strain * Rt_now / Rt.clip(1e-9) * (plans.count > 0)
            elif remedy.lever == "bearing" and Ra_now:
                new = want.strain * sinking * each / (stiffness_now / Ra_now)
            elif remedy.lever == "stiffness" and want.ratio:
                known = self._beyond(site, half_now)[0][0]
                new = want.strain * sinking * (beyond / (known or want.ratio)) ** _FLATTER
            elif remedy.lever == "surround":
                new = min(want.strain, 0.99) * (now.size.sum() + 2 * slab) / (plans.size.sum(axis=1) + 2 * slab)
            strain = np.maximum(strain, new)
        if not any(want.remedies[0].lever == "stiffness" and want.ratio for want in wants):
            strain = np.maximum(strain, beyond * sinking / _UNSEEN)
        if not Ra_now:
            strain = np.maximum(strain, sunk * each)
        return Forecast(strain, sinking, k_new, covers, shortfall)

    def _sums(self, site: int, plans: Plans) -> np.ndarray:
        """(3, plans) k, Ra and Rt of all its piles."""
        offer = self.offer
        each = np.array(
            [[kind.type.compression_stiffness for kind in offer.kinds], offer.Ra[:, site], offer.Rt[:, site]]
        )
        return np.c_[each, np.zeros(3)][:, plans.kind] * plans.count  # type: ignore[no-any-return]

    def _eta_c(self, site: int, plans: Plans) -> np.ndarray:
        allowed = np.floor(100 * plans.eta_c * self.built.layout.sizes[site].eta_c_share + 1e-6) / 100
        allowed += "piles" in self.sites.kept[site]
        return np.nan_to_num(np.minimum(allowed, self.ranges.cap_effect(site)[0] or 0.0))  # type: ignore[no-any-return]

    def _gain(self, upstand: bool) -> float:
        return self.sites.dead_weight if upstand else self.sites.gain

    def _box(self, index: int) -> np.ndarray:
        """(2, 2) the lower and upper corners of a bay, about its column and along the column's axes."""
        site = self.sites.all[index]
        return np.reshape(turned(site.bay, 1 / site.turn).bounds, (2, 2)) - as_xy(np.array([site.centre / site.turn]))

    def _beyond(self, index: int, half: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The highest ratio of natural soil outside each rectangle about the column, and whether there is none."""
        site, own, found = self.sites.all[index], self._cells[index], np.zeros(len(half))
        z, ratio = (self._corners[own] - site.centre) / site.turn, self._natural[own].ravel()
        for along, reach, edge in zip((z.real, z.imag), half.T, np.abs(self._box(index)).max(axis=0), strict=True):
            # An edge at a cell's outer corner takes in the cell; one at an inner corner does not.
            far = np.abs(along) + 0.01 * np.sign(np.abs(along.mean(axis=1, keepdims=True)) - np.abs(along))
            far = np.minimum(far, edge - 0.01).ravel()
            order = np.argsort(far)
            profile = np.r_[np.maximum.accumulate(ratio[order][::-1])[::-1], 0.0]
            found = np.maximum(found, profile[np.searchsorted(far[order], reach)])
        return found, (found == 0) & (half[:, 0] > 0)


def _mean(values: np.ndarray, weights: np.ndarray, otherwise: float) -> float:
    return float(values @ weights / weights.sum()) if weights.sum() > 0 else float(otherwise)
