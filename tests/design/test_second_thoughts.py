"""Layouts that growing and trimming each site would never reach."""

import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree

import raftfem
from raftfem.design import find_design
from raftfem.foundation import Foundation
from tests.design.test_layout import ANCHOR, PILE, shed
from tests.design.test_limits import bay
from tests.support import rectangle

STANDARD = [{"name": "load", "kind": "standard", "factors": {"dead": 1}}]


def column(name, x, y, dead):
    return {"id": name, "at": [x, y], "size": [0.6, 0.6], "loads": {"dead": dead}}


def test_a_tower_with_a_heavy_core_gets_its_piles_closer_there():
    """The core has 18,000 of the 34,000 kN, on a ninth of the plan."""
    places = [(x, y) for x in (1.5, 9, 16.5) for y in (1.5, 9, 16.5) if (x, y) != (9, 9)]
    corners = [[6.5, 6.5], [11.5, 6.5], [11.5, 11.5], [6.5, 11.5]]
    walls = [
        {"id": f"K{i}", "start": a, "end": corners[i - 1], "thickness": 0.4, "loads": {"dead": 900}}
        for i, a in enumerate(corners)
    ]
    design = find_design(
        raftfem.Model(
            raft={"outline": rectangle(18, 18), "thickness": 0.8, "concrete": "C35"},
            mesh={"size": 1.5, "finer_at_walls": False},
            soil={"k": 0},
            columns=[column(f"C{i}", *at, 2000) for i, at in enumerate(places)],
            walls=walls,
            buildings=[{"id": "T", "polygon": rectangle(18, 18), "height": 24}],
            pile_types={"P": PILE | {"Ra": 1200, "k": 200000}},
            cases=STANDARD,
        )
    )
    at = np.array([pile.at for pile in design.model.all_piles])
    gaps, off = KDTree(at).query(at, 2)[0][:, 1], np.abs(at - 9).max(axis=1)
    assert design.passed and gaps.min() >= 3 * 0.5 and gaps[off < 3].max() < 0.8 * gaps[off > 7].min()


def test_a_column_with_no_room_for_its_piles_shares_a_grid_with_its_neighbour():
    """Both columns' 4,500 kN stand over half of the raft, where the soil gives at most 1.2 × 70 × 32 = 2,688 kN."""
    columns = [column("E", 0.4, 4, 3000), column("C", 4, 4, 1500)]
    model = bay({"columns": columns, "soil.fak": 70, "water": None, "cases": STANDARD, "design": None})
    design = find_design(model)
    x, y = (np.unique(own) for own in np.transpose([pile.at for pile in design.model.all_piles]))
    assert design.passed and len(x) * len(y) == design.after.piles and design.model.raft.thickness > 0.4
    # A grid would get round a limit on the piles under one column.
    assert not find_design(model.updated({"design": {"piles": [0, 16]}})).passed


def test_a_slab_is_thickened_where_that_saves_more_steel_than_it_costs_but_only_within_its_range():
    """At these prices 50 mm more, 3.2 m³, costs as much as 4 kg of steel."""
    model = bay({"prices": {"concrete": 5, "excavation": 1}, "design.max_analyses": 18})
    assert find_design(model.updated({"design.raft_thickness": [0.4, 0.45]})).model.raft.thickness == 0.45


def test_piles_under_a_wall_stay_within_its_reach():
    """Each wall would need 1,080/100 = 11 piles. Two rows of four fit within 4 d of its face, and a third would not."""
    walls = {f"walls.{name}.{end}.0": x for name, x in (("A", 0.5), ("B", 7.5)) for end in ("start", "end")}
    design = find_design(shed(walls | {"pile_types.P.Rt": 100, "design.max_analyses": 10}))
    assert not design.passed
    assert sorted({pile.at[0] for pile in design.model.all_piles}) == [0.5, 2.0, 6.0, 7.5]


def test_the_bound_counts_a_type_that_is_on_offer_only_at_other_lengths():
    ground = [{"name": "clay", "thickness": 60, "kind": "clay", "unit_weight": 18, "Es": 30, "fak": 150, "qsik": 50}]
    model = shed({"layers": ground, "design": {"pile_length": [14, 16], "piles": [0, 0], "max_analyses": 10}})
    assert find_design(model).least_piles == pytest.approx(2 * 1080 / 400, abs=1)


def test_anchors_that_let_the_garage_sink_past_its_piled_part_stay_anchors_and_fail():
    """Piles under one row of columns would only leave the next row to sink past them."""
    clay = {"name": "clay", "kind": "clay", "thickness": 9, "Es": 2, "E_rebound": 2, "fak": 200, "qsik": 80}
    sand = {"name": "sand", "kind": "sand", "thickness": 60, "Es": 80, "E_rebound": 200, "qsik": 120, "qpk": 9000}
    columns = [
        column(f"C{i}_{j}", 2.5 + 5 * i, 2.5 + 5 * j, 6000 if i == 0 else 700) for i in range(4) for j in range(5)
    ]
    cases = [*STANDARD, {"name": "lasting", "kind": "quasi_permanent", "factors": {"dead": 1}}]
    model = bay(
        {
            "raft.outline": rectangle(20, 25),
            "mesh.size": 2.5,
            "columns": columns,
            "layers": [one | {"unit_weight": 20} for one in (clay, sand)],
            "soil.top": 0.4,
            "water.design": 4.0,
            "cases": cases,
            "pile_types": {"P": PILE | {"Ra": 2500, "k": 400000}, "M": ANCHOR},
            "design": {"hold_down": "anchors", "max_analyses": 16},
        }
    )
    design = find_design(model)
    assert {check.check for check in design.blocking} - {"tilt"} == {"differential_settlement"}
    assert all(design.model.pile_types[pile.type].anchor for pile in design.model.all_piles if pile.at[0] > 10)
    assert "anchors do not keep" in design.advice[0]


def tower(changes):
    """Nine columns of 2,000 kN at 3.6 m, with a pit between four of them."""
    columns = [column(f"C{i}{j}", 1.5 + 3.6 * i, 1.5 + 3.6 * j, 2000) for i in range(3) for j in range(3)]
    pit = {"id": "pit", "polygon": rectangle(2, 2, 4.1, 4.1), "thickness": 1.2, "level": -2}
    keys = {"raft.outline": rectangle(10.2, 10.2), "columns": columns, "zones": [pit], "water": None, "soil.k": 0}
    return bay(keys | {"cases": STANDARD} | changes)


def test_a_tower_on_a_wider_slab_gets_its_raft_though_a_deep_pit_lies_at_its_centre():
    model = find_design(tower({"raft.outline": rectangle(30, 10.2)})).model
    slabs = Foundation(model).slabs
    assert (slabs.thickness[slabs.at(Foundation(model).local([[1.5, 1.5], [8.7, 8.7]]))] > 0.4).all()


def test_a_tower_that_fills_a_raft_with_a_pit_keeps_to_its_range_and_has_no_pile_on_the_edge():
    model = find_design(tower({"design.raft_thickness": [0.4, 0.6]})).model
    (pit,) = model.zones
    edge = shapely.Polygon(pit.polygon).boundary
    assert model.raft.thickness <= 0.6 and min(edge.distance(shapely.Point(p.at)) for p in model.all_piles) > 0.25


def test_the_raft_of_an_l_shaped_tower_follows_its_outline():
    plan = [[1, 1], [13, 1], [13, 7], [7, 7], [7, 13], [1, 13]]
    places = [(x, y) for x in (1.5, 4, 6.5, 9.5, 12.5) for y in (1.5, 4, 6.5, 9.5, 12.5) if min(x, y) < 7]
    changes = {
        "raft.outline": rectangle(24, 24),
        "mesh.size": 2.0,
        "columns": [column(f"C{i}", *at, 2000) for i, at in enumerate(places)],
        "zones": None,
        "buildings": [{"id": "T", "polygon": plan, "height": 45}],
    }
    raft = shapely.union_all([shapely.Polygon(zone.polygon) for zone in find_design(tower(changes)).model.zones])
    assert raft.covers(shapely.Polygon(plan)) and not raft.covers(shapely.Point(12, 12))
