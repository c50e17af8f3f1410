"""Any number of ranks gives the same files, from a mesh that rank 0 reads or from a converted one, read in shares."""

import os
import re
import resource
import subprocess

import meshio
import numpy as np
import pytest
from conftest import MPI_ENVIRONMENT
from results import fields, forces, table
from shaped_grids import o_grid

FLOW = ["-rd_mach", 0.5, "-rd_alpha", 2]


@pytest.fixture(scope="module")
def convert(rdsnes, tmp_path_factory):
    def run(*options, **keywords):
        path = tmp_path_factory.mktemp("converted") / "a.h5"
        conversion = rdsnes(*options, "-rd_convert", path, **keywords)
        assert "converted" in conversion.stdout and not conversion.output.exists()
        assert [file.name for file in path.parent.iterdir()] == ["a.h5"]
        return path

    return run


@pytest.fixture(scope="module")
def converted(convert, small_airfoil):
    return convert(*small_airfoil[0])


def figures(run):
    return re.findall(r"<figcaption>(.*?)</figcaption>", (run.output / "report.html").read_text())


def assert_same_files(run, expected, tolerance=1e-6):
    assert sorted(path.name for path in run.output.iterdir()) == sorted(path.name for path in expected.output.iterdir())
    own, other = (meshio.read(each.output / "solution.vtu") for each in (run, expected))
    assert np.array_equal(own.points, other.points) and np.array_equal(own.cells[0].data, other.cells[0].data)
    tables = [(fields(run), fields(expected))]
    tables += [(table(run, name), table(expected, name)) for name in ("surface.csv", "probes.csv", "sections.csv")
               if (run.output / name).exists()]
    for found, wanted in tables:
        assert list(found) == list(wanted)
        for key, values in wanted.items():
            assert (np.array_equal(found[key], values) if key == "marker" else
                    np.allclose(found[key], values, rtol=tolerance, atol=tolerance)), key
    assert figures(run) == figures(expected) and run.summary["warnings"] == expected.summary["warnings"]


CASES = {
    "quadrilaterals": (lambda: o_grid().renumbered(1), [*FLOW, "-rd_probe", "0.5,0.3,-1,0,2,-2"]),
    "laminar": (lambda: o_grid(32, 16, grading=4).renumbered(2), [*FLOW, "-rd_reynolds", 200]),
    "hexahedra": (lambda: o_grid(20, 6).extruded(1, 3).renumbered(3),
                  [*FLOW, "-rd_sections", 0.4, "-rd_probe", "2,1,0.5"]),
    "a cut": (lambda: o_grid(cut=True).renumbered(4), FLOW),
    "a slab": (lambda: o_grid(24, 8).extruded(1, 1).renumbered(5), FLOW),
}


@pytest.mark.parametrize("case", CASES)
def test_three_ranks_on_a_converted_mesh_write_what_one_does(rdsnes, convert, tmp_path, case):
    grid, options = CASES[case]
    mesh = grid().write(tmp_path / "a.su2")
    alone = rdsnes("-rd_mesh", mesh, *options)
    shared = rdsnes("-rd_mesh", convert("-rd_mesh", mesh), *options, ranks=3)
    assert_same_files(shared, alone)
    notes = [re.findall("^note: .*", run.stdout, re.MULTILINE) for run in (alone, shared)]
    assert notes[0] and notes[0] == notes[1]
    assert rdsnes("-rd_mesh", mesh, *options, "-rd_restart", shared.output / "restart.h5").summary["steps"] == 0


@pytest.mark.parametrize("case", [["bump", "-rd_mesh_scale", 3], ["cascade", "-rd_mesh_scale", 3], ["nozzle"]])
def test_ducts_and_lines_convert_too(rdsnes, convert, case):
    options = ["-options_file", case[0], "-rd_scheme", "n"]
    shared = rdsnes(*options, "-rd_mesh", convert(*options, *case[1:]), "-rd_mesh_scale", 1, ranks=3)
    assert_same_files(shared, rdsnes(*options, *case[1:]))


def test_a_wall_inside_a_converted_mesh_gets_two_sides(rdsnes, convert, tmp_path):
    grid = o_grid()
    grid.markers["plate"] = [(32 * j, 32 * (j + 1)) for j in range(2, 6)]
    mesh = grid.write(tmp_path / "a.su2")
    options = [*FLOW, "-rd_wall", "plate", "-rd_scheme", "n"]
    shared = rdsnes("-rd_mesh", convert("-rd_mesh", mesh), *options, ranks=2)
    assert "two sides" in shared.stdout
    assert_same_files(shared, rdsnes("-rd_mesh", mesh, *options))


def test_the_same_state_gives_the_same_bytes(rdsnes, small_airfoil, converted):
    options, run = small_airfoil
    again = rdsnes(*options, "-rd_mesh", converted, "-rd_restart", run.output / "restart.h5", ranks=3)
    assert again.summary["steps"] == 0 and "interpolated" not in again.stdout
    alone = rdsnes(*options, "-rd_restart", run.output / "restart.h5")
    for name in ("solution.vtu", "surface.csv"):
        assert (again.output / name).read_bytes() == (alone.output / name).read_bytes()


@pytest.mark.parametrize("task", [["-rd_adjoint"], ["-rd_format", "exodus"], ["-rd_compare", "n,blend"],
                                  ["-rd_sweep_alpha", "1,2"]])
def test_tasks_take_a_converted_mesh(rdsnes, small_airfoil, converted, task):
    options = [*small_airfoil[0], "-rd_mach", 0.5, "-rd_scheme", "n", *task]
    assert_same_files(rdsnes(*options, "-rd_mesh", converted, ranks=2), rdsnes(*options), 1e-4)


def test_a_rank_with_other_disks_leaves_the_files_to_rank_0(rdsnes, small_airfoil, converted, tmp_path):
    """Each rank works in a directory of its own, and all paths are relative."""
    options, expected = small_airfoil
    for name in "ab":
        (tmp_path / name).mkdir()
    (tmp_path / "a/mesh.h5").write_bytes(converted.read_bytes())
    (tmp_path / "a/old.h5").write_bytes((expected.output / "restart.h5").read_bytes())
    for more in ([], ["-rd_restart", "old.h5"]):
        words = [rdsnes.path, *options, "-rd_mesh", "mesh.h5", *more]
        command = [rdsnes.launcher, "-n", 1, "-wdir", tmp_path / "a", *words, ":",
                   "-n", 2, "-wdir", tmp_path / "b", *words]
        subprocess.run([str(word) for word in command], env={**os.environ, **MPI_ENVIRONMENT}, check=True, timeout=120,
                       stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
        mach = meshio.read(tmp_path / "a/rdsnes_out/solution.vtu").point_data["mach"]
        assert mach == pytest.approx(fields(expected)["mach"], abs=1e-6) and not any((tmp_path / "b").iterdir())
        assert rdsnes(*options, "-rd_restart", tmp_path / "a/rdsnes_out/restart.h5").summary["steps"] == 0


@pytest.mark.parametrize("partitioner", ["simple", "shell"])
def test_petsc_chooses_the_partition_and_shows_it(rdsnes, small_airfoil, partitioner):
    options, expected = small_airfoil
    run = rdsnes(*options, "-petscpartitioner_type", partitioner, "-dm_view", ranks=3)
    cells = [int(count) for count in re.search(r"2-cells per rank: (.*)", run.stdout)[1].split()]
    assert len(cells) == 3 and sum(cells) == expected.summary["elements"] and min(cells) > max(cells) / 1.3
    assert forces(run) == pytest.approx(forces(expected), abs=1e-7)


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("damage, message", [(lambda data: data[:len(data) // 2], "cut short"),
                                             (lambda data: data[:-9000] + bytes(64) + data[64 - 9000:], "its cells")])
def test_a_damaged_mesh_is_refused(rdsnes, converted, tmp_path, ranks, damage, message):
    (tmp_path / "bad.h5").write_bytes(damage(converted.read_bytes()))
    error = rdsnes("-rd_mesh", tmp_path / "bad.h5", ranks=ranks, expect=1).error
    assert "bad.h5" in error and message in error and "-rd_convert" in error


@pytest.mark.parametrize("options, message", [
    (["-rd_convert", "a.msh"], "ends in .h5"), (["-rd_convert", "absent/a.h5"], "No such file"),
    (["-rd_convert", "a.h5", "-rd_study", 2], "do not go together"),
    (["-rd_convert", "a.h5", "-rd_adjoint"], "do not go together"),
    (["-rd_convert", "a.h5", "-rd_restart", "restart.h5"], "remove -rd_restart")])
def test_a_bad_conversion_is_refused(rdsnes, small_airfoil, options, message):
    assert message in rdsnes(*small_airfoil[0], *options, expect=1).error


def test_a_conversion_spares_other_files(rdsnes, small_airfoil, converted, tmp_path):
    options, run = small_airfoil
    assert "no converted mesh" in rdsnes(*options, "-rd_convert", run.output / "restart.h5", expect=1).error
    assert "rdsnes" in rdsnes("-rd_mesh", run.output / "restart.h5", expect=1).error
    earlier = tmp_path / "a.h5"
    earlier.write_bytes(converted.read_bytes())
    full = rdsnes(*options, "-rd_convert", earlier, expect=1,
                  preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000)))
    assert "cannot write" in full.error and list(tmp_path.iterdir()) == [earlier]
    assert earlier.read_bytes() == converted.read_bytes()
