"""What the search chooses for each site."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import shapely

from raftfem.design.layout.patterns import Offsets

NO_KIND = -1
LEAST_STEP = 0.2
"""A cap is at least this much thicker than the slab, in m."""
MOST_WEIGHT = 1.0
"""The most that a bay is thickened for its weight, in m."""


@dataclass(frozen=True)
class Plan:
    """A single column's pier, as seen from above."""

    kind: int
    piles: Offsets
    size: tuple[float, float]


@dataclass(frozen=True)
class Size:
    """Of one site. Lengths are in m."""

    kind: int = NO_KIND
    piles: int = 0
    inner_kind: int = NO_KIND
    """Longer piles under the middle of a tower."""
    spread: float = 0.0
    """Added to the least spacing, in diameters."""
    depth: float = 0.0
    """The whole thickness of its cap; 0 for none."""
    reach: float = 0.0
    """Of the cap beyond the members, at least."""
    apron: float = 0.0
    """The thickness of a wider and shallower thickening around the cap."""
    apron_reach: float = 0.0
    weight: float = 0.0
    """The thickness of its whole bay, where concrete holds it down."""
    is_level: bool = False
    """Whether its cap and those that it touches are one plain slab."""
    k: float | None = None
    """The modulus under a tower and `soft_reach` around it; or that under a pier, over its ηc."""
    soft_reach: float = 0.0
    centre: complex | None = None
    """Of a tower's piles."""
    core: shapely.Geometry | None = None
    """Where a tower's grid has a further pile in the middle of each cell."""
    pins: tuple[complex, ...] = ()
    """Places that must have a pile, since they settle too much without."""
    plan: Plan | None = None
    eta_c_share: float = 1.0
    """What the notes of table 5.2.5 leave of a pier's ηc."""


@dataclass(frozen=True)
class Layout:
    sizes: tuple[Size, ...]
    slabs: Mapping[int, float]
    """Thicknesses, by the keys of `Sites.slab_shapes`."""
    ballast: float


def rounded_up(length: float, step: float = 0.1) -> float:
    return round(float(np.ceil(length / step - 1e-6)) * step, 6)
