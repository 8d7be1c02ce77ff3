import pytest

from tests.checks.concrete.rafts import GIVEN, STIFF, column, failed, findings, raft, record, wall
from tests.support import rectangle

BEAM = STIFF | GIVEN | {"raft.nu": 0}


@pytest.mark.parametrize("size", [0.25, 0.5, 1.0])
def test_shear_beside_a_wall_is_the_soil_beyond_it(size):
    model = raft(6, 8, BEAM | {"mesh.size": size}, walls=[wall([3, 0], [3, 8], 600)])
    found = record(findings(model), "shear", "h0 from the wall")
    assert (found.demand, found.capacity) == pytest.approx((100 * (3 - 0.15 - 0.33), 1001 * 0.33), rel=0.01)
    assert abs(found.at[0] - 3) == pytest.approx(0.48, abs=0.01)


def test_a_heavy_wall_fails_in_shear():
    assert "shear" in failed(findings(raft(6, 8, BEAM, walls=[wall([3, 0], [3, 8], 800)])))


def test_shear_at_a_step_is_checked_on_its_thin_side():
    zones = [{"id": "thick", "polygon": rectangle(2, 8, 3), "thickness": 1.0}]
    bars = BEAM | {"reinforcement.bars.thick": GIVEN["reinforcement.bars.raft"]}
    found = record(findings(raft(8, 8, bars, walls=[wall([4, 0], [4, 8], 960)], zones=zones)), "shear", "step", "thick")
    assert (found.demand, found.capacity) == pytest.approx((120 * 3, 1001 * 0.33), rel=0.01)
    assert not found.passed


def test_a_column_on_a_strip_shears_its_whole_width():
    found = record(findings(raft(8, 1, BEAM, columns=[column(4, 0.5, 800)])), "shear", "h0 from the column")
    assert found.demand == pytest.approx(100 * (4 - 0.63), rel=0.005)


def test_shear_beside_a_line_support():
    supports = [{"path": [[x, 0], [x, 4]], "kind": "pinned"} for x in (0, 6)]
    model = raft(
        6,
        4,
        GIVEN | {"soil.k": 0, "raft.nu": 0, "mesh.size": 0.25},
        supports=supports,
        area_loads=[{"loads": {"dead": 50}}],
    )
    found = findings(model)
    assert record(found, "shear", "h0 from a line support").demand == pytest.approx(50 * (3 - 0.33), rel=0.01)
    assert record(found, "flexure", "slab, bottom").demand == pytest.approx(50 * 6**2 / 8, rel=0.01)


def test_a_cap_shears_between_the_column_and_each_row_of_piles():
    offsets = [[x, y] for x in (-2.2, -0.9, 0.9, 2.2) for y in (-0.5, 0.5)]
    pier = {"size": [5.4, 2], "thickness": 0.87, "pile_type": "P", "piles": offsets}
    bars = {"reinforcement.bars.A": {"bottom": [20, 100], "top": [20, 100], "extra": False}}
    model = raft(5.4, 2, STIFF | bars | {"soil.k": 0}, columns=[column(2.7, 1, 6000, pier="A")], pier_types={"A": pier})
    found = record(findings(model), "shear", "across the pier")
    # The outer row, 1500 kN at a = 1.7 m, is nearer its limit than both rows, 3000 kN at a = 0.4 m.
    assert (found.demand, found.capacity) == pytest.approx((1500, 1.75 / (1.7 / 0.8 + 1) * 1430 * 2 * 0.8), rel=0.002)
    assert not found.passed


def test_an_arm_of_a_cap_is_sheared_by_what_hangs_on_it_alone():
    """A fork under 50 kPa. One prong is slab, which pulls on the inner cap's face; the other is an arm of the cap."""
    outline = [[0, 0], [7, 0], [7, 2], [3, 2], [3, 3], [7, 3], [7, 4], [0, 4]]
    zones = [
        {"id": "outer", "polygon": [[0, 0], [3, 0], [3, 3], [6.4, 3], [6.4, 4], [0, 4]], "thickness": 0.8},
        {"id": "inner", "polygon": rectangle(1.5, 4, 1.5), "thickness": 1.2},
    ]
    piles = [{"id": f"P{x}_{y}", "at": [x, y], "type": "P"} for x in (0.6, 2.3) for y in (0.6, 3.4)]
    changes = STIFF | {"soil.k": 0, "raft.outline": outline, "mesh.size": 0.25}
    uplift = [{"loads": {"dead": -50}}]
    model = raft(7, 4, changes, columns=[column(2.2, 2, 1e-3)], piles=piles, zones=zones, area_loads=uplift)
    found = record(findings(model), "shear", "across the pier", "inner")
    assert found.demand == pytest.approx(50 * 4 * 1, rel=0.02)


def _on_piles(outline, piles, columns):
    piles = [{"id": f"P{i}", "at": at, "type": "P"} for i, at in enumerate(piles)]
    bars = {"reinforcement.bars.raft": {"bottom": [20, 100], "top": [20, 100], "extra": False}}
    changes = STIFF | bars | {"soil.k": 0, "raft.thickness": 0.87, "raft.outline": outline}
    return findings(raft(7, 7, changes, columns=columns, piles=piles))


def test_the_arms_of_a_cap_do_not_share_their_shear():
    """Three piles hold a U, so by moments the one on the loaded arm takes 1,200 × 2.9/5.8 = 600 kN."""
    outline = [[0, 0], [4, 0], [4, 7], [2.8, 7], [2.8, 1.2], [1.2, 1.2], [1.2, 7], [0, 7]]
    found = _on_piles(outline, [[0.6, 0.6], [3.4, 0.6], [0.6, 6.4]], [column(0.6, 3.5, 1200)])
    found = record(found, "shear", "across the pier")
    assert (found.demand, found.capacity) == pytest.approx((600, 1.75 / (2.4 / 0.8 + 1) * 1430 * 1.2 * 0.8), rel=0.01)


def test_an_arm_is_sheared_at_its_root_though_the_column_stands_on_the_wide_part():
    """By moments about the two piles of the T's head, the one in its stem takes 3,000 × 0.8/2.4 = 1,000 kN."""
    outline = [[0, 0], [4, 0], [4, 2.2], [2.5, 2.2], [2.5, 3.6], [1.5, 3.6], [1.5, 2.2], [0, 2.2]]
    found = _on_piles(outline, [[0.6, 0.6], [3.4, 0.6], [2, 3.0]], [column(2, 1.4, 3000)])
    found = record(found, "shear", "across the pier")
    assert (found.demand, found.capacity) == pytest.approx((1000, 1.75 / (1.1 / 0.8 + 1) * 1430 * 1.0 * 0.8), rel=0.01)


def test_a_long_cap_is_sheared_by_what_one_crack_can_reach():
    """Piles at 2 m hold down 100 kN/m, so no section carries the 1,150 kN that lies beyond the column."""
    piles = [{"id": f"P{x}", "at": [x, 0.75], "type": "P"} for x in range(1, 12, 2)]
    changes = STIFF | GIVEN | {"soil.k": 0, "raft.thickness": 1.0, "raft.E": 3e10}
    uplift = [{"loads": {"dead": -100 / 1.5}}]
    model = raft(12, 1.5, changes, columns=[column(0.2, 0.75, 1e-3)], piles=piles, area_loads=uplift)
    found = record(findings(model), "shear", "across the pier")
    # One starts at x = 1.5 and passes over the piles at 3 and 5. Those further on hold all that is beyond x = 6.
    assert found.demand == pytest.approx(100 * (6 - 1.5), rel=0.01)
