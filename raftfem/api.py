"""Solving and checking a model."""

from __future__ import annotations

from collections.abc import Callable

from raftfem.analysis.memo import clear_cache
from raftfem.errors import InputError
from raftfem.fem.cholesky.blas import single_threaded
from raftfem.mesh.build import check_size
from raftfem.mesh.refine import on_finer_mesh
from raftfem.model import Model
from raftfem.results import Results
from raftfem.text import Text, zh
from raftfem.threads import one_at_a_time
from raftfem.verdict import findings_of, solution_of

__all__ = ["analyze", "clear_cache"]


@one_at_a_time
def analyze(
    model: Model,
    *,
    mesh_check: bool = False,
    water_limits: bool = False,
    progress: Callable[[str], None] | None = None,
) -> Results:
    """Solve every case of a model and make every check.

    The mesh and ordering of the last model are reused where they still hold, so varying a model is cheap.

    Args:
        mesh_check: solve again at half the mesh size, and add the table `mesh_check` of how far results moved.
        water_limits: search by solving for the water levels at which the raft first lifts and a check first fails.
        progress: called with a few words at each stage.
    """
    if not isinstance(model, Model):
        raise InputError(
            Text(
                f"analyze needs a Model, not {type(model).__name__}; for a file use raftfem.load(path)",
                f"analyze 需要 Model，而不是 {type(model).__name__}；读取文件请用 raftfem.load(path)",
            )
        )
    progress = progress or (lambda stage: None)
    finer = _for_mesh_check(model) if mesh_check else None
    with single_threaded():
        solution = solution_of(model, progress)
        progress(Text("Checking", "验算"))
        findings = findings_of(solution)
    if water_limits:
        from raftfem.water_limits import water_limits as search

        findings.extend(search(model, progress=progress))
    if finer is not None:
        from raftfem.checks.convergence import compare_meshes

        fine = analyze(finer, progress=lambda stage: progress(Text("Finer mesh: ", "加密网格：") + stage))
        findings.extend(compare_meshes(solution, findings, fine.solution, fine.findings))
    return Results(solution, findings)


def _for_mesh_check(model: Model) -> Model:
    if model.mesh.file is not None:
        raise InputError(
            Text(
                "mesh.file: the mesh check cannot refine a mesh file; run a finer file, or mesh from `outline`",
                "mesh.file: 网格检验不能加密网格文件；请改用更细的网格文件计算，或由 `outline` 自动划分",
            )
        )
    finer = on_finer_mesh(model)
    try:
        check_size(finer)
    except InputError as error:
        raise InputError(
            Text(
                f"the mesh check halves the mesh size, and then: {error}", f"网格检验将网格尺寸减半，此时：{zh(error)}"
            )
        ) from None
    return finer
