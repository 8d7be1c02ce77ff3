"""The pier of each single column that has an ηc, or had a pier: the cheapest plan that is forecast to pass."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from raftfem.design.layout.advice import Blocks
from raftfem.design.layout.building import Built
from raftfem.design.layout.offer import Offer
from raftfem.design.layout.pier_forecast import Forecast, Forecaster
from raftfem.design.layout.pier_plans import PierPlans, Plans
from raftfem.design.layout.pier_types import least_size
from raftfem.design.layout.ranges import Ranges
from raftfem.design.layout.reading import ETA_C, Want
from raftfem.design.layout.sizes import NO_KIND, Plan, Size
from raftfem.design.levels import RAFT
from raftfem.results import Results

_LEVERS = {"holding", "bearing", "stiffness", "modulus"}
"""The remedies whose effect is forecast."""
_AIM, _CLOSE_AIM = 0.98, 0.998
"""The strain of the soil under a pier: while the layout is open, and in closing."""
_DOUBT = 0.01
"""A new plan must be forecast this far inside its limits; in closing, one this far outside is worth a try."""
_NEARLY = 1.015
_WORTH_A_TYPE = 0.005
"""Of the cost of these piers."""


@dataclass(frozen=True, eq=False)
class _Options:
    """Of one site. Arrays are by plan."""

    plans: Plans
    forecast: Forecast
    strain: np.ndarray
    """Infinite where there is no room, and beyond 1 where it has failed."""
    cost: np.ndarray
    rim: dict[int, float]
    is_met: bool

    def costs(self, strain: np.ndarray, more_weight: float = 0.0) -> np.ndarray:
        """Infinite but for the plans that pass, or else those that come nearest."""
        lack = (self.forecast.shortfall - more_weight).clip(0)
        strain = np.maximum(strain, np.where(lack > 1e-6, 1.01 + lack / 1000, 0.0))
        return np.where(strain <= (1.0 if strain.min() <= 1 else _NEARLY * strain.min()), self.cost, np.inf)


class PierChoice:
    """Remembers what has failed, so that no site goes back to it."""

    def __init__(self, ranges: Ranges, offer: Offer) -> None:
        self.ranges, self.offer, self.sites = ranges, offer, ranges.sites
        self._plans = PierPlans(ranges, offer)
        self._failed: dict[int, set[Plan]] = defaultdict(set)
        self._shared: set[int] = set()
        """Sites whose pier had to become part of a zone."""
        self._options: dict[int, _Options] = {}
        self._closing = False

    def close_in(self) -> bool:
        """From now on, aim at the limits themselves. Returns whether there is any pier to choose."""
        self._closing = True
        self._failed.clear()
        return bool(self._options)

    def read(self, built: Built, results: Results, wants: list[Want], blocks: Blocks) -> list[Want]:
        """Forecast every plan. Returns the wants that no plan answers."""
        self._built, self._options, by_site, left = built, {}, defaultdict(list), list[Want]()
        for want in wants:
            by_site[want.site].append(want)
        sizes, forecaster = built.layout.sizes, None
        self._shared |= {i for i, size in enumerate(sizes) if size.plan and built.depth[i] and i not in built.piers}
        for site in np.flatnonzero(built.depth).tolist():
            if self._is_chosen(site, sizes[site]):
                forecaster = forecaster or Forecaster(self.ranges, self.offer, built, results)
                if options := self._forecast(site, forecaster, by_site[site]):
                    self._options[site] = options
        for want in wants:
            own = self._options.get(want.site)
            if want.check.check == ETA_C:
                continue
            if own is None or not _is_answered(want):
                left.append(want)
            elif want.is_unmet and not ((own.strain <= 1) & (own.forecast.shortfall <= 1e-6)).any():
                left.append(want)
                if kept := sorted(self.sites.kept[want.site] & set(self.ranges.settings.keep)):
                    blocks.held(want, "design.keep", *kept)
        return left

    def _is_chosen(self, site: int, size: Size) -> bool:
        if self.sites.held[site] or site in self._shared or (size.kind != NO_KIND and self.offer.is_anchor[size.kind]):
            return False
        return self.sites.own_pier(site) is not None or self.ranges.cap_effect(site)[0] is not None

    def _forecast(self, site: int, forecaster: Forecaster, wants: list[Want]) -> _Options | None:
        built, size, offer = self._built, self._built.layout.sizes[site], self.offer
        plans, fits = self._plans.at(site, size.kind)
        fits = fits & (plans.size >= least_size(self.ranges, site, size) - 1e-6).all(axis=1)
        if not fits.any() or (site not in built.piers and plans.count[fits].max() < built.piles[site]):
            return None  # at an edge or beside a neighbour, piles off centre do what no plan can
        side = float(np.sqrt(built.caps[site].area))
        plan = built.piers.get(site) or Plan(size.kind, ((0.0, 0.0),) * built.piles[site], (side, side))
        now = self._plans.rated(site, [plan]) if site in built.piers else Plans([plan], np.array([np.nan]))
        wants = [w for w in wants if not w.remedies[0].only_failing]
        aim = _CLOSE_AIM if self._closing else _AIM
        forecast, own = (forecaster.of(site, one, now, wants, aim) for one in (plans, now))
        is_met = not any(want.is_unmet for want in wants if _is_answered(want))
        if own.strain[0] > 1 and not is_met:
            self._failed[site] |= {plan, size.plan or plan}
        strain = forecast.strain + _DOUBT * (-1 if self._closing else 1)
        if plan in plans.index:
            strain[plans.index[plan]] = min(own.strain[0], 1.0 if is_met else np.inf)
        failed = [plans.index[one] for one in self._failed[site] if one in plans.index and not (is_met and one == plan)]
        strain[failed] = strain[failed].clip(1 + _DOUBT)
        strain[~fits] = np.inf
        if self.ranges.lack[site] > 0 and (fits & (plans.count > 0)).any():
            strain[plans.count == 0] = np.inf
        depth = max(built.depth[site] - built.layout.slabs[int(self.sites.slab[site])], 0.0)
        cost = np.r_[offer.price, 0.0][plans.kind] * plans.count
        cost += plans.size.prod(axis=1) * depth * self.ranges.concrete_price
        margin = max((want.remedies[0].margin for want in wants if want.remedies[0].lever == "stiffness"), default=0.0)
        rim = {other: ratio / (1 - margin) for other, ratio in forecaster.rim(site).items()}
        return _Options(plans, forecast, strain, cost.round(4), rim, is_met)

    def least_slab(self) -> float:
        """Within a range that the user gave, the thickness of the raft whose weight saves most in piles."""
        sites, now = self.sites, self._built.layout.slabs.get(RAFT)
        on_it = {site: own for site, own in self._options.items() if sites.slab[site] == RAFT}
        if now is None or not on_it or self.ranges.settings.raft_thickness is None or sites.gain <= 0:
            return 0.0

        def cost(thickness: float) -> float:
            total = (thickness - now) * sites.slab_shapes[RAFT].area
            total -= (thickness - now) * sum(self._built.caps[site].area for site in on_it)
            weights = {
                site: (thickness - now) * sites.gain * (sites.area[site] - self._built.caps[site].area)
                for site in on_it
            }
            floats = sum(
                (own.forecast.shortfall[own.strain < np.inf] > weights[site]).all() for site, own in on_it.items()
            )
            piers = sum(own.costs(own.strain, weights[site]).min() for site, own in on_it.items())
            return float(total * self.ranges.concrete_price + piers + 1e9 * floats)

        best = min([now, *np.arange(now + 0.05, self.ranges.slab(RAFT)[1] + 1e-6, 0.05).round(2).tolist()], key=cost)
        return best if best > now else 0.0

    def resized(
        self, sizes: list[Size], fewest: np.ndarray, wants: list[Want], slab: float, *, trim: bool
    ) -> list[Size]:
        """`sizes` and `fewest` are what the other remedies ask for, and `slab` is the raft's least thickness."""
        built, options, strains, weights = self._built, self._options, {}, {}
        for site, own in list(options.items()):
            size, old, plans = sizes[site], built.layout.sizes[site], own.plans
            if size.kind != old.kind:
                del options[site]
                continue
            allowed = np.isfinite(own.strain)
            gap = self.offer.gap[size.kind] + size.spread * self.offer.kinds[size.kind].type.width if size.spread else 0
            for value, least in ((plans.count, fewest[site]), (plans.gap, gap - 1e-3)):
                allowed &= value >= min(least, value[allowed].max())
            now = plans.index.get(built.piers.get(site, old.plan))  # type: ignore[arg-type]
            if not (trim or self._closing) and own.is_met and now is not None and allowed[now]:
                allowed &= np.arange(len(allowed)) == now
            strains[site] = np.where(allowed, own.strain, np.inf)
            more = max(slab - built.layout.slabs.get(RAFT, slab), 0.0) * (self.sites.slab[site] == RAFT)
            weights[site] = more * self.sites.gain * (self.sites.area[site] - built.caps[site].area)
        costs = self._with_neighbours(strains, weights)
        found = [replace(size, plan=None) for size in sizes]
        for site, index in self._few_types(costs).items():
            own, plan, size = options[site], options[site].plans.all[index], sizes[site]
            stays = own.is_met and plan == built.piers.get(site) and np.isfinite(built.k[site])
            k = built.k[site] if stays else own.forecast.k[index]
            kind = plan.kind if plan.piles else size.kind
            found[site] = replace(size, kind=kind, piles=len(plan.piles), plan=plan, k=float(k) or None)
        for want in wants:
            if want.check.check == ETA_C:
                found[want.site] = replace(found[want.site], eta_c_share=self._share(want))
        return found

    def _share(self, want: Want) -> float:
        forecast = self._plans.rated(want.site, [self._built.piers[want.site]]).eta_c[0]
        return float(want.check.capacity / max(forecast, 1e-9))

    def _with_neighbours(self, strains: dict[int, np.ndarray], weights: dict[int, float]) -> dict[int, np.ndarray]:
        """A column that sinks drags the soil of the next bays down, unless their piers cover it. So either those
        that would cover it anyway do, or all do."""
        options = self._options

        def costs(site: int, covered: set[int], must_cover: bool) -> np.ndarray:
            own = options[site]
            rim = max((ratio for other, ratio in own.rim.items() if other not in covered), default=0.0)
            # Only part of a change reaches the edge of the bay, and the neighbour answers for what is there now.
            dragged = min(rim, 1.0) * (own.forecast.sinking * (own.forecast.sinking > 1 + 1e-6)) ** 0.7
            strain = np.maximum(strains[site], dragged)
            return own.costs(np.maximum(strain, 2.0 * (must_cover & ~own.forecast.covers)), weights[site])

        covered = set(options)
        every = {site: costs(site, covered, True) for site in options}
        for _ in range(3):
            found = {site: costs(site, covered, False) for site in options}
            covered = {site for site in covered if options[site].forecast.covers[found[site].argmin()]}

        def rank(choice: dict[int, np.ndarray]) -> tuple[int, float]:
            fails = sum(strains[site][cost.argmin()] > 1 for site, cost in choice.items())
            return fails, sum(cost.min() for cost in choice.values())

        is_possible = all(options[site].forecast.covers[cost.argmin()] for site, cost in every.items())
        return min(found, every, key=rank) if is_possible else found

    def _few_types(self, costs: dict[int, np.ndarray]) -> dict[int, int]:
        """Drop, again and again, the plan whose columns can most cheaply take another that is in use."""
        plans = {site: self._options[site].plans for site in costs}
        used = list(dict.fromkeys(plans[site].all[int(cost.argmin())] for site, cost in costs.items()))
        table = np.array(
            [[costs[site][plans[site].index[p]] if p in plans[site].index else np.inf for p in used] for site in costs]
        )
        while len(used) > 1:
            whole = table.min(axis=1).sum()
            extra = [np.delete(table, i, axis=1).min(axis=1).sum() - whole for i in range(len(used))]
            if min(extra) >= (np.inf if len(used) > self.ranges.settings.max_pier_types else _WORTH_A_TYPE * whole):
                break
            table = np.delete(table, dropped := int(np.argmin(extra)), axis=1)
            del used[dropped]
        return {site: plans[site].index[used[int(row.argmin())]] for site, row in zip(costs, table, strict=True)}


def _is_answered(want: Want) -> bool:
    return not want.remedies[0].only_failing and all(remedy.lever in _LEVERS for remedy in want.remedies)
