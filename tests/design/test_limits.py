"""A design that passes keeps to its ranges and locks, holds on a finer mesh, and can be set out."""

import numpy as np
import pytest
import shapely

import raftfem
from raftfem.design import find_design
from raftfem.design.layout.offer import Kind
from raftfem.design.layout.pier_types import eta_c_for
from raftfem.design.layout.rounds import Rounds
from raftfem.design.layout.thickenings import Thickening, merged
from raftfem.design.schemes import _scheme
from raftfem.design.settings import broken_ranges
from raftfem.model import PileType
from tests.design.test_layout import ANCHOR, PILE, shed
from tests.support import rectangle


def bay(changes=None):
    """One column on 8 x 8 m. Under 6 m of water it lacks 1.1 × 60 × 64 − 10 × 64 − 1,500 = 2,084 kN."""
    return raftfem.Model(
        raft={"outline": rectangle(8, 8), "thickness": 0.4, "concrete": "C35"},
        mesh={"size": 1.0},
        soil={"k": 10000, "fak": 200},
        water={"design": 6.0},
        columns=[{"id": "C", "at": [4, 4], "size": [0.6, 0.6], "loads": {"dead": 1500}}],
        pile_types={"P": PILE},
        design={"max_analyses": 10},
    ).updated(changes)


def test_anchors_stand_on_one_grid_and_grow_until_their_ground_outweighs_the_water():
    """The water leaves 50 − 12.5 = 37.5 kPa on the slab, and each metre of ground gives (18 − 10)/2 = 4 kPa."""
    ground = [{"name": "clay", "thickness": 40, "kind": "clay", "unit_weight": 18, "Es": 30, "fak": 150, "qsik": 50}]
    walls = [
        {"id": name, "start": [x, 0.5], "end": [x, 13.5], "thickness": 0.3, "loads": {"dead": 40}}
        for name, x in (("A", 1.0), ("B", 13.0))
    ]
    wide = {"raft.outline": rectangle(14, 14), "walls": walls, "mesh.size": 1.4, "design.max_analyses": 10}
    found = _scheme("anchors", shed(wide | {"layers": ground, "pile_types.M": ANCHOR}), lambda stage: None)
    model = found.design.model
    (kind,) = {model.pile_types[pile.type] for pile in model.all_piles}
    assert found.passed and kind.anchor and 37.5 / 4 < kind.length <= 16
    x, y = (np.unique(own) for own in np.transpose([pile.at for pile in model.all_piles]))
    (pitch,) = set(np.r_[np.diff(x), np.diff(y)].round(6))
    assert len(model.all_piles) == len(x) * len(y) and 20 * pitch == pytest.approx(round(20 * pitch))


def test_anchors_that_no_grid_can_serve_gather_at_a_column_or_give_way_to_piles():
    """The closest grid leaves (60 − 12.5) × 1.5² = 107 kN on an anchor of 100 kN.

    Each bay lacks 1.1 × 60 × 64 − 12.5 × 64 kN less its column: 624 kN at A, and 2,924 kN, or 30 anchors, at B.
    """
    columns = [
        {"id": name, "at": [x, 4], "size": [0.6, 0.6], "loads": {"dead": dead}}
        for name, x, dead in (("A", 4, 2800), ("B", 12, 500))
    ]
    changes = {"raft.outline": rectangle(16, 8), "walls": None, "columns": columns, "water.design": 6.0}
    types = {"pile_types.M": ANCHOR | {"Rt": 100}, "pile_types.P.Rt": 900}
    found = _scheme("anchors", shed(changes | types), lambda stage: None)
    at = {name: np.array([p.at for p in found.design.model.all_piles if p.type == name]) for name in "MP"}
    assert found.passed and len(at["M"]) >= 624 / 100 and len(at["P"]) >= 2924 / 900
    assert np.abs(at["M"] - 4).max() <= 3 and (at["P"][:, 0] > 8).all()
    assert any(note.startswith("these bays have piles") and note.endswith(": B") for note in found.design.notes)


def test_piles_keep_to_the_largest_pier_and_the_advice_names_it():
    # 2,084 kN take six piles of 400 kN, and a pier of 2.5 m holds four at 3 d.
    design = find_design(bay({"design.pier_size": [1, 2.5]}))
    assert not design.passed and design.after.piles == 4
    assert all(max(pier.size) <= 2.5 for pier in design.model.pier_types.values())
    floating = [text for text in design.advice if text.startswith("anti_floating")]
    assert len(floating) == 2 and all("`design.pier_size` reach" in text for text in floating)


def test_a_new_pier_beyond_a_given_range_is_a_breach():
    given = bay({"design.pier_thickness": [0.5, 1.0]})
    made = given.updated({"pier_types.A": {"size": [9, 9], "thickness": 1.2}})
    assert list(broken_ranges(given, made)) == [("design.pier_thickness", 1.2)] and not list(broken_ranges(made, made))


def test_where_the_finer_mesh_keeps_failing_the_design_is_made_and_judged_on_it(monkeypatch):
    """The finer mesh is made to find the piles far weaker, so that no layout for the given mesh holds on it."""
    finer = Rounds.finer
    monkeypatch.setattr(
        Rounds, "finer", lambda self, model, found: finer(self, model.updated({"pile_types.P.Rt": 20}), found)
    )
    design = find_design(shed({"design.max_analyses": 10}))
    assert design.model.mesh.size == 0.5 and design.passed == raftfem.analyze(design.model).passed
    assert any("`mesh.size` is now 0.5 m" in note for note in design.notes)


def test_the_slab_makes_up_what_ballast_leaves_and_a_second_search_lays_no_more():
    # 6.25 kPa is lacking. 0.6 m of ballast gives 5.28 kPa, and 0.1 m of slab 1.4 kPa.
    design = find_design(shed({"water.design": 2.5, "design": {"piles": [0, 0], "ballast": [0.2, 0.6]}}))
    assert design.passed and (design.ballast_m, design.model.raft.thickness) == (0.6, 0.6)
    again = find_design(design.model)
    assert again.passed and again.ballast_m == 0.6 and again.model.area_loads == design.model.area_loads
    assert again.before.ballast_m3 == pytest.approx(0.6 * 64)


def test_ballast_that_the_soil_cannot_bear_says_so():
    # 6.25 kPa is lacking and a metre gives 8.8 kPa. Dry, the ballast and the slab alone press with 29 kPa.
    found = _scheme(
        "ballast", shed({"water.design": 2.5, "water.construction": -0.1, "soil.fak": 20}), lambda stage: None
    )
    assert not found.passed and "cannot bear the 0.75 m of ballast" in found.reason and "0.75 m" in found.reason.zh
    assert "deeper dewatering" in found.reason


def test_no_pier_or_slope_runs_into_a_locked_pit():
    pit = {"id": "pit", "polygon": rectangle(1.5, 2, 5.2, 3), "thickness": 0.6, "level": -0.7}
    model = find_design(bay({"water.design": 3.5, "zones": [pit], "design.locked": ["pit"]})).model
    caps, locked = [zone for zone in model.zones if zone.id != "pit"], shapely.Polygon(pit["polygon"])
    assert caps and not model.columns[0].pier and {zone.sides for zone in caps} == {"upright"}
    assert all(shapely.Polygon(zone.polygon).intersection(locked).area < 1e-6 for zone in caps)


def test_a_pier_of_a_kept_size_takes_the_piles_on_offer():
    pier = {"size": [3.4, 3.4], "thickness": 0.8, "pile_type": "BIG", "piles": [[0, 0]]}
    given = {"water.design": 4.5, "pile_types.BIG": PILE | {"diameter": 0.8}, "pier_types.A": pier}
    design = find_design(bay(given | {"columns.C.pier": "A", "design.pile_types": ["P"], "design.keep": ["size"]}))
    (made,) = design.model.pier_types.values()
    assert design.passed and (made.size, made.pile_type) == ((3.4, 3.4), "P")


def test_three_piles_in_a_row_take_the_eta_c_of_a_strip():
    # JGJ 94 table 5.2.5, a single row at 4 d: 0.25 to 0.30.
    kind = Kind("P", "P", PileType(**PILE), 12.0, 0.0, 3.0, 1.5)
    assert eta_c_for(0.35, ((0.0, -2.0), (0.0, 0.0), (0.0, 2.0)), (3.0, 5.0), 0.5, kind) == 0.3


def test_a_levelled_patchwork_is_one_rectangle_at_its_greatest_depth():
    parts = [((0, 0, 10, 10), 1.4), ((10, 8, 11, 10), 0.8), ((11, 0, 30, 9), 1.1)]
    wanted = [Thickening(shapely.box(*box), h, (i,), is_level=True) for i, (box, h) in enumerate(parts)]
    (one,) = merged(wanted, shapely.box(-9, -9, 40, 40), np.zeros(0, complex), np.zeros(0))
    assert one.thickness == 1.4 and one.shape.area == pytest.approx(300, abs=0.01)
