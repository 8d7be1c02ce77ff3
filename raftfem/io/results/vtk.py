"""VTU files for each case, their envelope, the piles and the frame, and the multiblock file that opens them all."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal
from xml.etree import ElementTree

import numpy as np

from raftfem.analysis.solution import FrameResult, SolvedCase
from raftfem.cores import for_each
from raftfem.io.files import safe_name, xml_text
from raftfem.io.results.vtu import Grid, encoded
from raftfem.mesh.footprints import locator
from raftfem.model import plan
from raftfem.model.loading import STRENGTH
from raftfem.results import Results

Keep = Literal["all", "governing"]
_Fields = dict[str, np.ndarray]
_DRAWN_LENGTH = 5.0
"""The length, in m, at which a pile is drawn when its type gives none."""


def vtk_files(results: Results, keep: Keep = "all") -> dict[str, Any]:
    """The names of the files: `cases` and `frames` by case, `piles`, `envelope` and `multiblock`.

    Under `enveloped` are the cases that the envelope spans. The piles and the envelope cover cases that are not kept.
    """
    solved, stems = results.solution.solved(), _stems(results)
    kept, taken = solved if keep == "all" else _governing(results), {stem.casefold() for stem in stems.values()}
    framed = [result.name for result in kept if result.frame is not None and len(result.frame.points)]
    return {
        "cases": {result.name: f"{stems[result.name]}.vtu" for result in kept},
        "frames": {name: safe_name(f"{stems[name]}_frame", taken) + ".vtu" for name in framed},
        "piles": "piles.vtu" if results.model.all_piles else None,
        "envelope": safe_name("envelope", taken) + ".vtu" if solved else None,
        "enveloped": _enveloped(solved) if solved else {},
        "multiblock": "results.vtm",
    }


def write_vtk(results: Results, folder: Path, keep: Keep = "all") -> dict[str, Any]:
    """Returns `vtk_files`. It reads no shape, so it may run beside work that does."""
    files, raft = vtk_files(results, keep), _Raft(results)
    solved = {result.name: result for result in results.solution.solved()}
    paths = [folder / file for file in files["cases"].values()]
    for_each(raft.write_case, raft.nodes, paths, [solved[name] for name in files["cases"]])
    for name, result in solved.items():
        if result.frame is not None and name in files["frames"]:
            _write_frame(folder / files["frames"][name], result.frame)
    if files["piles"]:
        _write_piles(folder / files["piles"], results, _stems(results))
    if files["envelope"]:
        spans = {span: [solved[name] for name in names] for span, names in files["enveloped"].items()}
        raft.write_envelope(folder / files["envelope"], **spans)
    _write_multiblock(folder, files)
    return files


def _stems(results: Results) -> dict[str, str]:
    taken = {"piles"}
    return {result.name: safe_name(result.name, taken) for result in results.solution.solved()}


def _enveloped(solved: list[SolvedCase]) -> dict[str, list[str]]:
    """Deflection and pressure in service, and moments and shears for strength."""
    elastic = [result for result in solved if result.case.method == "elastic"] or solved
    ground = [result for result in elastic if result.case.kind not in STRENGTH] or elastic
    forces = [result for result in solved if result.case.kind in STRENGTH] or solved
    return {"ground": [result.name for result in ground], "forces": [result.name for result in forces]}


def _governing(results: Results) -> list[SolvedCase]:
    """The cases of each check's worst record; failing those, the first."""
    solved, named = results.solution.solved(), {check.case for check in results.governing.values()}
    return [result for result in solved if result.name in named] or solved[:1]


class _Raft:
    """The raft's cells, quads first, with what all cases share."""

    def __init__(self, results: Results) -> None:
        mesh, cells = results.solution.mesh, results.solution.cells
        self.nodes, self._corners = len(mesh.xy), mesh.cells
        self._order = np.argsort(mesh.is_triangle, kind="stable")
        points = np.c_[mesh.xy + mesh.origin, np.full(self.nodes, results.model.raft.level)]
        self._grid = Grid(points, [mesh.cells[~mesh.is_triangle], mesh.cells[mesh.is_triangle, :3]])
        shared = {"k": cells.k, "thickness": cells.thickness, "level": cells.level}
        shared |= {"concrete_grade": cells.grade} if cells.grade.any() else {}
        self._shared = self._by_cell(shared | {field.name: field.values for field in results.findings.fields})

    def _by_cell(self, fields: _Fields) -> list[bytes]:
        return encoded({name: values[self._order] for name, values in fields.items()})

    def _forces(self, result: SolvedCase) -> _Fields:
        forces = [*result.moments[: self.nodes].T, *result.shears[: self.nodes].T]
        return dict(zip(("mx", "my", "mxy", "qx", "qy"), forces, strict=True))

    def write_case(self, path: Path, result: SolvedCase) -> None:
        by_node = {"w_mm": 1000 * result.w} | self._forces(result)
        if result.ground is not None:
            by_node["p_averaged_kPa"] = averaged = np.full(self.nodes, -np.inf)
            np.maximum.at(averaged, self._corners, result.ground.pressure)
        pressures = self._by_cell({"p_kPa": result.pressure, "water_kPa": result.water_pressure})
        self._grid.write(path, encoded(by_node), pressures + self._shared)

    def write_envelope(self, path: Path, ground: list[SolvedCase], forces: list[SolvedCase]) -> None:
        by_node = _extremes(ground, lambda result: {"w_mm": 1000 * result.w}) | _extremes(forces, self._forces)
        by_cell = self._by_cell(_extremes(ground, lambda result: {"p_kPa": result.pressure}))
        self._grid.write(path, encoded(by_node), by_cell + self._shared)


def _extremes(cases: list[SolvedCase], fields_of: Callable[[SolvedCase], _Fields]) -> _Fields:
    """The greatest and the least of each field, and the first of the cases that gives each."""
    found: _Fields = {}
    for number, case in enumerate(cases):
        for name, field in fields_of(case).items():
            values = np.ascontiguousarray(field)
            for key, beats in ((f"{name}_max", np.greater), (f"{name}_min", np.less)):
                if not number:
                    found[key], found[f"{key}_case"] = values.copy(), np.zeros(len(values), np.int32)
                beaten = np.flatnonzero(beats(values, found[key]))
                found[key][beaten], found[f"{key}_case"][beaten] = values[beaten], number
    return found


def _write_piles(path: Path, results: Results, stems: dict[str, str]) -> None:
    """A line for each pile, from head to toe."""
    model, solution = results.model, results.solution
    centres = plan.points([pile.at for pile in model.all_piles])
    types = [model.pile_types[pile.type] for pile in model.all_piles]
    head = solution.cells.level[locator(solution.mesh).points(centres - solution.mesh.origin)[0]]
    toe = head - [kind.length or _DRAWN_LENGTH for kind in types]
    points = np.r_[np.c_[centres, head], np.c_[centres, toe]]
    data = {"diameter": np.array([kind.width for kind in types])}
    data |= {f"{field.name}_{field.unit}": field.values for field in results.findings.by_pile}
    if any(kind.anchor for kind in types):
        data["anchor"] = np.array([kind.anchor for kind in types], float)
    data |= {f"{stems[result.name]}_kN": result.pile_forces for result in solution.solved()}
    Grid(points, [np.arange(len(points)).reshape(2, -1).T]).write(path, [], encoded(data))


def _write_frame(path: Path, frame: FrameResult) -> None:
    moved = {"displacement_mm": 1000 * frame.displacements, "w_mm": -1000 * frame.displacements[:, 2]}
    forces = {"N_kN": np.r_[frame.bar_forces, np.zeros(len(frame.panels))]}
    Grid(frame.points, [frame.bars, frame.panels]).write(path, encoded(moved), encoded(forces))


def _write_multiblock(folder: Path, files: dict[str, Any]) -> None:
    blocks = list(files["cases"].items()) + [(f"{name} (frame)", file) for name, file in files["frames"].items()]
    blocks += [(name, files[name]) for name in ("piles", "envelope") if files[name]]
    root = ElementTree.Element("VTKFile", type="vtkMultiBlockDataSet", version="1.0", byte_order="LittleEndian")
    parent = ElementTree.SubElement(root, "vtkMultiBlockDataSet")
    for index, (name, file) in enumerate(blocks):
        ElementTree.SubElement(parent, "DataSet", index=str(index), name=xml_text(name), file=file)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(folder / files["multiblock"], encoding="utf-8", xml_declaration=True)
