"""Where the piles of each site go: a pattern under a column, rows under a wall, a grid under a tower."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cache

import numpy as np
import shapely

from raftfem.design.layout import patterns
from raftfem.design.layout.dividing import Site
from raftfem.design.layout.offer import Kind
from raftfem.design.layout.sites import Sites
from raftfem.design.layout.towers import turned
from raftfem.foundation.pile_groups import GROUP_SPACING
from raftfem.foundation.slabs import LEVEL, Slabs
from raftfem.geometry.points import as_complex, as_xy
from raftfem.geometry.shapes import spots

_MOST_ROWS = 3
_ROUNDING = 1.2e-3
_NO_PILES = np.zeros(0, complex)


@cache
def _around(step: float, reach: float) -> np.ndarray:
    """Moves on a square lattice, the shortest first."""
    line = np.arange(-round(reach / step), round(reach / step) + 1) * step
    z = (line[:, None] + 1j * line).ravel()
    return z[np.argsort(np.abs(z).round(9) + 0.3 * np.minimum(abs(z.real), abs(z.imag)), kind="stable")]


def inside_edge(raft: shapely.Geometry, width: float) -> shapely.Geometry:
    """Where a pile's centre may lie."""
    return raft.buffer(_ROUNDING / 3 - patterns.edge_distance(width), join_style="mitre")


def clearance_of(kind: Kind, piles: patterns.Offsets) -> float:
    """From other piles, in diameters. A pattern too close for a large group must not become part of one."""
    is_ample = patterns.least_gap(piles) >= kind.code_spacing * kind.type.width - _ROUNDING
    return kind.code_spacing if is_ample else GROUP_SPACING + 0.01


def _patterns(count: int, gap: float) -> list[np.ndarray]:
    """Both ways round, the one in the smallest and squarest box first."""
    found = [np.array(piles) @ [1, 1j] for piles in patterns.layouts(count, 1.0, (gap, gap))]
    found += [1j * z for z in found]
    return sorted(
        found, key=lambda z: round((abs(z.real).max() + gap / 2) ** 2 + (abs(z.imag).max() + gap / 2) ** 2, 3)
    )


class Placer:
    """Keeps every pile clear of edges, of steps, and of those placed before it."""

    def __init__(self, sites: Sites, slabs: Slabs) -> None:
        self._raft, self._slabs, steps = sites.foundation.shape, slabs, slabs.steps
        lines = shapely.linestrings(as_xy(np.c_[steps.start, steps.end])) if len(steps.own) else np.zeros(0, object)
        is_edge = slabs.thickness[steps.own] > 1.25 * slabs.thickness[steps.other]
        held = shapely.union_all(sites.bays[[own is not None for own in sites.held]])
        held = held.boundary.intersection(self._raft.buffer(-0.01)) if held.area else shapely.LineString()
        self._steps = shapely.union_all([held, *lines[is_edge | slabs.is_fold]])
        self._marks, self._folds = sites.marks, shapely.union_all([shapely.LineString(), *lines[slabs.is_fold]])
        self._ground: dict[float, shapely.Geometry] = {}
        self._z, self._rules = _NO_PILES, np.zeros((0, 3))

    def take(self, z: np.ndarray, width: float, code_spacing: float, gap: float) -> np.ndarray:
        self._z = np.r_[self._z, z]
        self._rules = np.r_[self._rules, np.tile([width, code_spacing, gap], (len(z), 1))]
        return z

    def _allowed(self, kind: Kind) -> shapely.Geometry:
        if (width := kind.type.width) not in self._ground:
            edge = patterns.edge_distance(width) - _ROUNDING / 3
            inside = inside_edge(self._raft, width)
            self._ground[width] = inside.difference(self._steps.buffer(edge, cap_style="square", join_style="mitre"))
            shapely.prepare(self._ground[width])
        return self._ground[width]

    def _is_clear(self, z: np.ndarray, kind: Kind, gap: float) -> np.ndarray:
        near = np.abs(self._z - z.mean()) < np.abs(z - z.mean()).max() + 12.0
        width, code, theirs = self._rules[near].T
        least = np.maximum(code, kind.code_spacing) * np.maximum(width, kind.type.width)
        least = np.maximum(least, np.minimum(theirs, gap))
        return (np.abs(z[..., None] - self._z[near]) >= least - _ROUNDING / 3).all(axis=-1)  # type: ignore[no-any-return]

    def _is_free(self, z: np.ndarray, site: Site, kind: Kind, gap: float) -> np.ndarray:
        shapely.prepare(site.bay)
        on = shapely.intersects_xy(self._allowed(kind), z.real, z.imag) & shapely.intersects_xy(
            site.bay, z.real, z.imag
        )
        if on.any():
            on[on] = self._is_clear(z[on], kind, gap)
        return on  # type: ignore[no-any-return]

    def _taken(self, z: np.ndarray, kind: Kind, gap: float) -> np.ndarray:
        return self.take(z, kind.type.width, kind.code_spacing, gap)

    def _set_out(self, z: np.ndarray, turn: complex, *, across: bool = False) -> np.ndarray:
        """Moved along a direction to whole 50 mm from the nearest column, or end or middle of a wall."""
        marks = self._marks[np.abs(z[:, None] - self._marks).round(6).argmin(axis=1)]
        off = (z - marks) / turn
        whole = (off / patterns.STEP).round(6).round() * patterns.STEP
        return marks + turn * (whole if across else whole.real + 1j * off.imag)  # type: ignore[no-any-return]

    def _nearest_free(
        self, targets: np.ndarray, site: Site, kind: Kind, gap: float, turn: complex, *, reach: float | None = None
    ) -> np.ndarray:
        """Each pile at its target or as near as there is room; one that finds none is left out.

        With a `reach` from the site's members, it moves only along its row.
        """
        found, near = [], (_around(0.05, 0.0), _around(0.05, 0.6))
        along = _around(0.05, _rounded(gap))
        for target in targets:
            for moves in (*near, _around(0.2, _rounded(2 * gap))) if reach is None else (along[along.imag == 0],):
                z = target + turn * moves
                z = z if reach is None else z[shapely.dwithin(site.body, spots(z), reach)]
                if (free := self._is_free(z, site, kind, gap)).any():
                    found += self._taken(z[free][:1], kind, gap).tolist()
                    break
        return np.array(found, complex)

    def pinned(self, site: Site, kind: Kind, pins: tuple[complex, ...], gap: float) -> np.ndarray:
        return self._nearest_free(
            self._set_out(np.array(pins, complex), site.turn, across=True), site, kind, gap, site.turn
        )

    def pattern(self, site: Site, kind: Kind, piles: patterns.Offsets) -> np.ndarray | None:
        """`None` if it has no room."""
        z, kind = (
            site.centre + site.turn * (np.array(piles) @ [1, 1j]),
            replace(kind, code_spacing=clearance_of(kind, piles)),
        )
        return self._taken(z, kind, kind.gap) if self._is_free(z, site, kind, kind.gap).all() else None

    def group(
        self, site: Site, kind: Kind, count: int, gap: float, most: int, side: float = np.inf
    ) -> tuple[np.ndarray, bool]:
        """The piles, and whether they are a pattern centred on the site. They fit a pier of the given `side`."""
        if len(site.seats) > 1:
            targets = self._set_out(_spread_over(site.seats, count), site.turn, across=True)
            return self._nearest_free(targets, site, kind, gap, site.turn), False

        def within(n: int) -> list[np.ndarray]:
            return [z for z in _patterns(n, gap) if max(patterns.pier_size(as_xy(z), kind.type.width)) <= side]

        counts = [n for n in range(count, max(min(count + 3, most), count) + 1) if within(n)][:2]
        if not counts and np.isfinite(side):
            counts = [count := next((n for n in range(count, 0, -1) if within(n)), 1)]
        options = [site.centre + site.turn * z for n in counts for z in within(n)]
        shared = site.bay.boundary.difference(self._raft.boundary.buffer(0.01))
        fitting = [z for z in options if self._is_free(z, site, kind, gap).all()]
        if fitting:
            crowds = [bool(shapely.dwithin(shared, shapely.multipoints(as_xy(z)), gap / 2 - 0.01)) for z in fitting]
            best = min(range(len(fitting)), key=lambda i: (self._strays(fitting[i], site), len(fitting[i]), crowds[i]))
            return self._taken(fitting[best], kind, gap), True
        moves = site.turn * _around(0.1, _rounded(0.7 * gap))
        fits = [self._is_free(z + moves[:, None], site, kind, gap).all(axis=1) for z in options]
        if moved := [
            (len(z), int(ok.argmax()), i) for i, (z, ok) in enumerate(zip(options, fits, strict=True)) if ok.any()
        ]:
            _, move, option = min(moved)
            return self._taken(options[option] + moves[move], kind, gap), False
        targets = site.centre + site.turn * gap * _around(1.0, 6.0)[:count]
        return self._nearest_free(targets, site, kind, gap, site.turn), False

    def _strays(self, z: np.ndarray, site: Site) -> bool:
        """Whether some stand under another floor than the site's, as in a pit."""
        return bool(np.ptp(self._slabs.top[self._slabs.at(np.r_[z, site.centre])]) > LEVEL)

    def rows(self, site: Site, kind: Kind, count: int, gap: float, reach: float) -> np.ndarray:
        """Evenly along its walls, in as few rows as hold them. Rows at the raft's edge move inward together.

        A pile beyond `reach` of the walls would hold the slab alone and draw far more, so it is left out.
        """
        start, end = np.array(site.runs).T
        lengths = np.abs(end - start)
        rows = min(math.ceil(count / max(int(lengths.sum() / gap + 1e-6), 1)), _MOST_ROWS)
        across = math.ceil(count / rows)
        run = np.searchsorted(np.cumsum(lengths), (np.arange(across) + 0.5) / across * lengths.sum())
        ways, stations, found = ((end - start) / lengths)[run], [], []
        for one, many in zip(*np.unique(run, return_counts=True), strict=True):
            way = (end[one] - start[one]) / lengths[one]
            pitch = _pitch(lengths[one] / many, many, gap)
            middle = self._set_out(np.array([start[one] + end[one]]) / 2, way)[0]
            stations += (middle + way * patterns.centred(many, pitch)).tolist()
        shifts = np.outer(np.arange(0, rows * gap / 2 + 1, patterns.STEP), [1, -1]).ravel()
        for number, (station, way) in enumerate(zip(stations, ways, strict=True)):
            own = count * (number + 1) // across - count * number // across
            z = station + 1j * way * (patterns.centred(own, _even(gap, own)) + shifts[:, None])
            inside = shapely.intersects_xy(self._allowed(kind), z.real, z.imag).all(axis=1)
            z = z[inside.argmax()]
            most = max(reach, shapely.distance(site.body, spots(z)).min() + 1e-6) if inside.any() else None
            found += self._nearest_free(z, site, kind, gap, way, reach=most).tolist()
        return np.array(found, complex)

    def is_open(self, z: np.ndarray, kind: Kind) -> np.ndarray:
        """Whether there is room at each point."""
        on = shapely.intersects_xy(self._allowed(kind), z.real, z.imag)
        if on.any():
            on[on] = self._is_clear(z[on], kind, kind.gap)
        return on  # type: ignore[no-any-return]

    def field(
        self,
        site: Site,
        shape: shapely.Geometry,
        kind: Kind,
        count: int,
        gap: float,
        centre: complex,
        core: shapely.Geometry | None,
    ) -> np.ndarray:
        """The coarsest grid over a tower's raft that gives enough, drawn in from the side that has less load."""
        inner = shape.intersection(self._raft).buffer(
            -patterns.edge_distance(kind.type.width) - 0.01, join_style="mitre"
        )
        if inner.is_empty:
            return _NO_PILES
        left, low, right, high = turned(inner, 1 / site.turn).bounds
        inner, best, off = inner.buffer(_ROUNDING), _NO_PILES, 0j
        for _ in range(2):
            whole, best, most = best, _NO_PILES, 0.2 * (high - low)
            dx, dy = np.clip([2 * off.real, 2 * off.imag], -most, most).round(1)
            box = left + max(dx, 0), right + min(dx, 0), low + max(dy, 0), high + min(dy, 0)
            grids = _grids(box[1] - box[0], box[3] - box[2], gap)
            for nx, ny in grids:
                if nx * ny * (1 if core is None else 2) >= count or (nx, ny) == grids[-1]:
                    z = site.turn * (_evenly(*box[:2], nx, gap) + 1j * _evenly(*box[2:], ny, gap)[:, None])
                    z = np.r_[z.ravel(), _between(z, core, gap)]
                    z = self._off_folds(z[shapely.intersects_xy(inner, z.real, z.imag)], inner, kind, gap)
                    z = z[self._is_clear(z, kind, gap)] if len(z) else z
                    if len(best := max(best, z, key=len)) >= count:
                        break
            if not len(best) or abs(off := (centre - best.mean()) / site.turn) < 0.05:
                break
        return self._taken(whole if site.is_shared and len(best) < min(count, len(whole)) else best, kind, gap)

    def _off_folds(self, z: np.ndarray, inner: shapely.Geometry, kind: Kind, gap: float) -> np.ndarray:
        """A pile whose head would lie on a step in level moves to one side of it, if its neighbours leave room."""
        reach = kind.type.width / 2 + patterns.STEP
        if not (on := shapely.dwithin(self._folds, spots(z), reach - _ROUNDING)).any():
            return z
        clear = inner.difference(self._folds.buffer(reach, cap_style="square", join_style="mitre"))
        moved, z = as_complex(shapely.get_coordinates(shapely.shortest_line(clear, spots(z[on])))[::2]), z[~on]
        for one in moved.tolist():
            z = np.r_[z, one] if (np.abs(z - one) >= gap - _ROUNDING / 3).all() else z
        return z


def _between(grid: np.ndarray, core: shapely.Geometry | None, gap: float) -> np.ndarray:
    """The middles of a grid's cells within the core, if they have room."""
    if core is None or min(grid.shape) < 2 or abs(grid[1, 1] - grid[0, 0]) / 2 < gap - _ROUNDING / 3:
        return _NO_PILES
    z = ((grid[1:, 1:] + grid[:-1, :-1]) / 2).ravel()
    return z[shapely.intersects_xy(core, z.real, z.imag)]  # type: ignore[no-any-return]


def _spread_over(seats: tuple[complex, ...], count: int) -> np.ndarray:
    """The middles of `count` like shares of some points, by halving them across their longer side."""
    z = np.array(seats)
    if count == 1 or len(z) == 1:
        return np.full(count, z.mean())
    z = z[np.argsort((z.real if np.ptp(z.real) >= np.ptp(z.imag) else z.imag).round(3), kind="stable")]
    cut = min(max(round(len(z) * (count // 2) / count), 1), len(z) - 1)
    return np.r_[_spread_over(tuple(z[:cut]), count // 2), _spread_over(tuple(z[cut:]), count - count // 2)]


def _rounded(length: float) -> float:
    return math.ceil(length * 5) / 5


def _pitch(most: float, count: int, gap: float) -> float:
    """Rounded down so that each of a row stands whole 50 mm from its middle, unless that would crowd them."""
    fine, coarse = (math.floor(most / step + 1e-6) * step for step in (patterns.STEP, 2 * patterns.STEP))
    return coarse if count % 2 == 0 and coarse > gap - 1e-6 else fine


def _even(gap: float, count: int) -> float:
    """The same, rounded up."""
    return gap if count % 2 else math.ceil(gap / (2 * patterns.STEP) - 1e-6) * 2 * patterns.STEP


def _evenly(start: float, end: float, count: int, gap: float) -> np.ndarray:
    return (start + end) / 2 + patterns.centred(count, _pitch((end - start) / max(count - 1, 1), count, gap))


def _grids(x: float, y: float, gap: float) -> list[tuple[int, int]]:
    """The numbers of points from edge to edge of a box, fewest first, at like spacings of at least `gap`."""
    most_x, most_y = (max(int(side / gap + 1e-6) + 1, 1) for side in (x, y))
    found = {(most_x, most_y)}
    for nx in range(2, most_x + 1):
        even = y / (x / (nx - 1))
        found |= {
            (nx, ny + 1) for ny in range(max(math.floor(0.8 * even), 1), math.ceil(1.2 * even) + 1) if ny + 1 <= most_y
        }
    return sorted(found, key=lambda grid: (grid[0] * grid[1], grid))
