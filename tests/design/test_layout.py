"""The search for a whole foundation, on plans small enough to follow by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import affinity

import raftfem
from raftfem.codes import catalogue
from raftfem.design import compare_schemes, find_design
from raftfem.design.layout.offer import Kind
from raftfem.design.layout.pier_types import eta_c_for
from raftfem.design.layout.thickenings import Thickening, merged, pieces
from raftfem.design.levels import RAFT, with_thicknesses
from raftfem.foundation import Foundation
from raftfem.model import PileType
from tests.design.garages import saved
from tests.support import cli, rectangle

PILE = {"diameter": 0.5, "length": 12, "k": 50000, "Ra": 900, "Rt": 400, "installation": "bored"}
ANCHOR = {"diameter": 0.18, "length": 8, "k": 20000, "Rt": 150, "anchor": True}


def shed(changes=None):
    """Two walls 6 m apart on 8 x 8 m. Each half lacks 1.1 × 50 × 32 − 12.5 × 32 − 40 × 7 = 1,080 kN."""
    walls = [
        {"id": name, "start": [x, 0.5], "end": [x, 7.5], "thickness": 0.3, "loads": {"dead": 40}}
        for name, x in (("A", 1.0), ("B", 7.0))
    ]
    return raftfem.Model(
        raft={"outline": rectangle(8, 8), "thickness": 0.5, "concrete": "C35"},
        mesh={"size": 1.0, "finer_at_walls": False},
        soil={"k": 10000, "fak": 150},
        water={"design": 5.0},
        walls=walls,
        pile_types={"P": PILE},
    ).updated(changes)


def test_walls_get_even_rows_of_the_piles_that_statics_asks_for():
    design = find_design(shed())
    assert design.passed and design.after.piles == design.least_piles == 2 * math.ceil(1080 / 400)
    for x in (1.0, 7.0):
        # A third of the wall, rounded down to 50 mm, each way from its middle.
        assert sorted(p.at[1] for p in design.model.piles if p.at[0] == x) == [1.7, 4.0, 6.3]
    assert any("newly not checked, pile_connection" in note for note in design.notes)


def test_anchors_are_a_scheme_of_their_own():
    found = compare_schemes(shed({"pile_types.M": ANCHOR, "design.max_analyses": 10}))
    types = {name: {pile.type for pile in found[name].design.model.all_piles} for name in ("anchors", "composite")}
    assert found["anchors"].passed and types == {"anchors": {"M"}, "composite": {"P"}}
    assert found["anchors"].quantities.piles >= 2 * math.ceil(1080 / 150)


def test_the_nearest_miss_is_written_with_what_would_clear_it(tmp_path):
    wide = {
        "raft.outline": rectangle(18, 8),
        "walls.B.start": [17.0, 0.5],
        "walls.B.end": [17.0, 7.5],
        "water.design": 2.5,
    }
    source, miss = (
        saved(shed(wide | {"design": {"locked": ["B"], "raft_thickness": [0.5, 0.5]}}), tmp_path / "m.toml"),
        tmp_path / "d (nearest miss, FAILS).toml",
    )
    result = cli("design", source, "-o", tmp_path / "d.toml")
    heading = miss.read_text(encoding="utf-8").split("\n\n")[0]
    assert result.exit_code == 1 and not (tmp_path / "d.toml").exists() and "It FAILS" in heading
    # 1.1 × 25 − 12.5 − 280/72 = 11.1 kPa is lacking, and a metre of ballast gives 0.9 × 22 − 1.1 × 10 = 8.8 kPa.
    line = next(line for line in heading.splitlines() if "clear anti_floating_local at B" in line)
    assert "take B out of `design.locked`" in line and "`design.ballast` reach" in line
    assert float(line.split("reach ")[1].split()[0]) == 1.3
    assert "`design.locked` (confirmed)" in line and "confirmed by analysis" in result.output
    assert all(pile.at[0] < 9 for pile in raftfem.load(miss).all_piles)
    assert cli("design", saved(shed(), source), "-o", tmp_path / "d.toml").exit_code == 0 and not miss.exists()


def test_ballast_holds_down_what_may_have_no_piles():
    # 1.1 × 25 − 12.5 − 280/32 = 6.25 kPa is lacking, and a metre gives 8.8 kPa.
    design = find_design(shed({"water.design": 2.5, "design": {"piles": [0, 0], "ballast": [0, 2]}}))
    assert design.passed and not design.after.piles and design.ballast_m == 0.75
    assert design.model.raft.level == -0.75 and design.after.ballast_m3 == pytest.approx(48)


def test_a_remedy_in_the_catalogue_is_all_that_steers_the_search(monkeypatch):
    """A wider margin on uplift takes more piles for the same force: 50 × 32 − 680 = 920 kN a wall."""
    (pull,) = catalogue.remedies_of("pile_uplift", "kN", "piles")
    monkeypatch.setitem(catalogue._REMEDIES, "pile_uplift", (replace(pull, margin=0.4),))
    design = find_design(shed())
    assert design.results.governing["pile_uplift"].ratio <= 0.6 and design.after.piles >= 2 * 920 / (0.6 * 400)


def test_only_a_change_that_gave_a_design_is_called_confirmed():
    """Ballast would hold the shed down, but soil of 20 kPa could not carry it."""
    design = find_design(shed({"design": {"piles": [0, 0], "ballast": [0, 0.1], "max_analyses": 10}, "soil.fak": 20}))
    (advice,) = (text for text in design.advice if text.startswith("anti_floating_local"))
    piles, ballast = advice.split("; or ")
    assert not design.passed and "`design.piles` reach 3 (confirmed)" in piles and "(an estimate)" in ballast


def test_bars_too_crowded_to_fix_thicken_the_concrete():
    stages, crowded = [], shed({"reinforcement.max_ratio": 0.003, "raft.thickness": 0.4})
    design = find_design(crowded, progress=stages.append)
    assert design.passed and design.after.concrete_m3 > 1.1 * 64 * 0.4
    assert all(text.zh != text for text in (*stages, *design.notes))


def test_eta_c_follows_the_spacing():
    kind = Kind("P", "P", PileType(**PILE), 12.0, 0.0, 3.0, 1.5)
    square = [tuple((x * a, y * a) for x in (-1, 1) for y in (-1, 1)) for a in (1.0, 1.5)]
    # JGJ 94 table 5.2.5, Bc/l ≤ 0.4: at most 0.17 at 4 d and 0.38 at 6 d.
    assert [eta_c_for(0.35, piles, (4.0, 4.0), 1.0, kind) for piles in square] == [0.17, 0.35]


def test_a_pit_goes_down_with_the_zone_that_it_lies_in():
    zones = [
        {"id": "thick", "polygon": rectangle(4, 8), "thickness": 1.0, "level": -0.5},
        {"id": "pit", "polygon": rectangle(1, 1, 2, 2), "level": -2.0},
    ]
    moved = with_thicknesses(shed({"zones": zones}), {RAFT: 0.6, 0: 1.3})
    assert [moved.raft.level, *(zone.level for zone in moved.zones)] == [-0.1, -0.8, -2.3]


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(st.integers(10, 150), st.integers(10, 150), st.sampled_from([0.8, 0.9, 1.4])), min_size=1, max_size=6
    )
)
def test_shared_caps_cover_what_was_asked_and_no_pile_stands_on_an_edge(caps):
    wanted = [
        Thickening(shapely.box(x / 10, y / 10, x / 10 + 2, y / 10 + 2), h, (i,)) for i, (x, y, h) in enumerate(caps)
    ]
    pile = 8 + 8j
    found = merged(wanted, shapely.box(-9, -9, 30, 30), np.array([pile]), np.array([0.5]))
    for one in wanted:
        assert any(made.shape.buffer(1e-3).covers(one.shape) and made.thickness >= one.thickness for made in found)
    assert all(made.shape.boundary.distance(shapely.Point(8, 8)) > 0.24 for made in found)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.tuples(*[st.integers(0, 6000)] * 2, *[st.integers(1500, 4000)] * 2), min_size=1, max_size=4))
def test_a_shared_cap_is_set_out_to_whole_50_mm_and_has_no_neck(boxes):
    wanted = [
        Thickening(shapely.box(*np.divide([x, y, x + b, y + h], 1000)), 1.0, (i,))
        for i, (x, y, b, h) in enumerate(boxes)
    ]
    for made in merged(wanted, shapely.box(-9, -9, 30, 30), np.zeros(0, complex), np.zeros(0)):
        corners = 20 * shapely.get_coordinates(made.shape.exterior)
        assert corners == pytest.approx(corners.round(), abs=1e-3)
        assert made.shape.buffer(-0.4, join_style="mitre").geom_type == "Polygon"


def test_a_cap_that_ends_just_past_a_step_in_level_leaves_no_spike_there():
    ramp = {"id": "ramp", "polygon": rectangle(4, 8), "level": 1.0}
    cap = shapely.box(1, 1, 6, 3).union(shapely.box(1, 3, 4.002, 6))
    foundation = Foundation(shed({"zones": [ramp]}))
    cap = affinity.translate(cap, *-foundation.origin)
    found = {top: shape.area for shape, top in pieces(Thickening(cap, 1.0, (0,)), foundation.slabs, shapely.Polygon())}
    assert found == pytest.approx({0.5: 2 * 2, 1.5: 3 * 5}, abs=1e-4)
