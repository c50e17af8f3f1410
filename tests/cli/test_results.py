"""The result files agree with each other and open in VTK, and a failed write spares the previous ones."""

import resource
import shutil
import signal

import numpy as np
import pytest
from results import fields, forces, table
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOExodus import vtkExodusIIReader
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

FILES = {"summary.json", "history.csv", "surface.csv", "solution.vtu", "restart.h5", "report.html"}


def contents(directory):
    return {path.name: path.read_bytes() for path in directory.iterdir()}


def test_the_summary_has_the_promised_keys(small_airfoil):
    _, run = small_airfoil
    summary, seconds = run.summary, run.summary["seconds"]
    assert set(contents(run.output)) == FILES
    assert set(summary) >= set("converged reason scheme steps krylov_iterations residual_drop nodes elements ranks "
                               "simd cl cd cm entropy_min entropy_max pressure_max version options".split())
    assert summary["scheme"] == "blend" and float(summary["options"]["rd_alpha"]) == 1.25
    assert 0 < seconds["setup"] + seconds["solve"] <= seconds["total"]


def test_the_history_ends_at_the_summary(small_airfoil):
    _, run = small_airfoil
    history, summary = table(run, "history.csv"), run.summary
    assert history["step"].tolist() == list(range(summary["steps"] + 1))
    assert history["krylov_iterations"].sum() == summary["krylov_iterations"]
    assert [history[key][-1] for key in ("residual", "cl", "cd")] == pytest.approx(
        [summary[key] for key in ("residual_drop", "cl", "cd")], rel=1e-10, abs=0)


def test_the_fields_follow_from_each_other(small_airfoil):
    _, run = small_airfoil
    solution = fields(run)
    density, pressure, speed = solution["density"], solution["pressure"], np.linalg.norm(solution["velocity"], axis=1)
    ambient = np.log(1 / 1.4**1.4)
    entropy = (np.log(pressure / density**1.4) - ambient) / abs(ambient)
    np.testing.assert_allclose(solution["mach"], speed / np.sqrt(1.4 * pressure / density), atol=1e-12)
    np.testing.assert_allclose(solution["cp"], (pressure - 1) / (0.7 * 0.8**2), atol=1e-12)
    np.testing.assert_allclose(solution["entropy"], entropy, atol=1e-12)
    assert [run.summary[key] for key in ("entropy_min", "entropy_max", "pressure_max")] == pytest.approx(
        [entropy.min(), entropy.max(), pressure.max()], abs=1e-12)


def test_the_surface_pressure_integrates_to_the_forces(small_airfoil):
    """In complex numbers, with the rows as a closed polygon. The moment is positive nose up."""
    _, run = small_airfoil
    surface = table(run, "surface.csv")
    z, cp = surface["x"] + 1j * surface["y"] - 0.25, surface["cp"]
    z1, cp1 = np.roll(z, -1), np.roll(cp, -1)
    inward = 1j * (z1 - z) * np.sign((z.conj() * z1).imag.sum())
    force = ((cp + cp1) / 2 * inward).sum() * np.exp(-1j * np.radians(1.25))
    moment = -((cp * (2 * z + z1) + cp1 * (z + 2 * z1)).conj() / 6 * inward).imag.sum()
    assert set(surface["marker"]) == {"airfoil"} and np.abs(z1 - z).max() < 0.1
    assert forces(run)[:2] == pytest.approx([force.imag, force.real], abs=1e-9)
    assert forces(run)[2] == pytest.approx(moment, abs=1e-4)


def read_with_vtk(path):
    reader = vtkExodusIIReader() if path.suffix == ".exo" else vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.UpdateInformation()
    if path.suffix == ".exo":
        reader.SetAllArrayStatus(reader.NODAL, 1)
        reader.SetSqueezePoints(False)
    reader.Update()
    return reader.GetOutput().GetBlock(0).GetBlock(0) if path.suffix == ".exo" else reader.GetOutput()


@pytest.mark.parametrize("case, ranks", [("nozzle", 2), ("wedge", 3), ("vortex3d", 2)])
def test_vtk_opens_one_file_from_any_number_of_ranks(rdsnes, case, ranks):
    options = ["-options_file", f"{case}.opts", "-rd_mesh_scale", 1.5]  # coarser, the vortex's duct may choke
    wanted, run = fields(rdsnes(*options)), rdsnes(*options, "-rd_format", "exodus", ranks=ranks)
    assert set(contents(run.output)) == FILES | {"solution.exo"}
    for name in ("solution.vtu", "solution.exo"):
        grid = read_with_vtk(run.output / name)
        assert (grid.GetNumberOfPoints(), grid.GetNumberOfCells()) == (run.summary["nodes"], run.summary["elements"])
        for axis, values in zip("xyz", vtk_to_numpy(grid.GetPoints().GetData()).T):
            np.testing.assert_allclose(values, wanted[axis], atol=1e-6)
        np.testing.assert_allclose(vtk_to_numpy(grid.GetPointData().GetArray("mach")), wanted["mach"], atol=1e-6)


def test_a_case_runs_from_elsewhere_with_spaces_in_every_path(rdsnes, small_airfoil, tmp_path):
    options, plain = small_airfoil
    case = tmp_path / "my cases" / "wing é"
    case.mkdir(parents=True)
    shutil.copy(options[1], case / "the mesh.su2")
    (case / "first try.opts").write_text("-rd_mesh the mesh.su2\n-rd_mach 0.8 -rd_alpha 1.25\n")
    run = rdsnes("-options_file", case / "first try.opts", "-rd_output", "new folder/run 1", cwd=tmp_path / "work here")
    assert forces(run) == forces(plain)
    again = rdsnes("-options_file", case / "first try.opts", "-rd_restart", run.output / "restart.h5", ranks=2)
    assert again.summary["steps"] == 0


@pytest.mark.parametrize("ranks", [1, 3])
def test_an_unwritable_directory_is_found_before_the_solve(rdsnes, small_airfoil, tmp_path, ranks):
    (tmp_path / "file").touch()
    run = rdsnes(*small_airfoil[0], "-rd_output", tmp_path / "file" / "results", ranks=ranks, expect=1)
    assert "-rd_output" in run.error and run.stdout == ""


@pytest.fixture
def previous(small_airfoil, tmp_path):
    """A directory with the results of an earlier run."""
    return shutil.copytree(small_airfoil[1].output, tmp_path / "results")


@pytest.mark.parametrize("first_too_large", ["restart.h5", "solution.vtu"])
def test_a_full_disk_spares_the_previous_results(rdsnes, small_airfoil, previous, first_too_large):
    """A limit on the size of files makes writes fail as a full disk does, and needs no privilege."""
    before = contents(previous)
    limit = len(before[first_too_large]) - 1000
    run = rdsnes(*small_airfoil[0], "-rd_alpha", 2, "-rd_output", previous, expect=1,
                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    assert first_too_large in run.error
    assert contents(previous) == before


def test_a_killed_run_spares_the_previous_results(rdsnes, small_airfoil, previous):
    before = contents(previous)
    with rdsnes.start(*small_airfoil[0], "-rd_method", "explicit", "-rd_cfl", 1e-3, "-rd_output", previous) as process:
        assert any("Krylov" in line for line in process.stdout)
        process.kill()
    assert process.returncode == -signal.SIGKILL and contents(previous) == before


def test_a_signal_while_meshing_spares_the_previous_results(rdsnes, source_dir, previous, tmp_path):
    before = contents(previous)
    script = tmp_path / "signalling.geo"
    script.write_text(f'SystemCall "kill -TERM $PPID";\nInclude "{source_dir}/meshes/naca0012.geo";\n')
    run = rdsnes("-rd_mesh", script, "-rd_mesh_scale", 3, "-rd_output", previous, expect=2)
    assert "stay as they were" in run.stdout and contents(previous) == before


def test_a_table_left_by_an_earlier_run_is_pointed_out(rdsnes, small_airfoil, previous):
    assert "earlier run" not in rdsnes(*small_airfoil[0], "-rd_output", previous, "-rd_sweep_alpha", "1,2").stdout
    assert "polar.csv is from an earlier run" in rdsnes(*small_airfoil[0], "-rd_output", previous).stdout


def test_an_exodus_file_left_by_an_earlier_run_is_pointed_out(rdsnes, small_airfoil, previous):
    assert "earlier run" not in rdsnes(*small_airfoil[0], "-rd_output", previous, "-rd_format", "exodus").stdout
    assert "solution.exo is from an earlier run" in rdsnes(*small_airfoil[0], "-rd_output", previous).stdout
