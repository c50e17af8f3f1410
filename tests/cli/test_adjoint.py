"""-rd_adjoint against central differences of converged solves."""

import csv
import itertools
from collections import Counter

import meshio
import numpy as np
import pytest
from scipy.spatial import cKDTree

FORCES = ("cl", "cd", "cm")
TOLERANCE = 1e-4
# About the quarter chord a subsonic moment cancels to nothing, and has no relative error to speak of.
SUBSONIC = {"-rd_mach": 0.5, "-rd_alpha": 2, "-rd_moment_center": "0,0"}
TRANSONIC = {"-rd_mach": 0.8, "-rd_alpha": 1.25}
# Long enough to rise above rounding, and short enough for a shock to respond linearly.
SMOOTH_STEPS = {"alpha": 1e-3, "mach": 5e-5, "shape": 3e-5}
SHOCK_STEPS = {"alpha": 3e-4, "mach": 1e-6, "shape": 3e-6}


class Case:
    """Flow conditions on a mesh whose nodes can be moved."""

    def __init__(self, rdsnes, folder, mesh, options):
        self.rdsnes, self.folder, self.mesh, self.options = rdsnes, folder, mesh, options
        self.names = (folder / f"mesh{number}.su2" for number in itertools.count())
        self.steps = SMOOTH_STEPS if options["-rd_mach"] <= SUBSONIC["-rd_mach"] else SHOCK_STEPS
        self.path = self.write(0)

    def write(self, displacement):
        points, cells, markers = self.mesh
        codes = {2: 3, 3: 5, 4: 10}

        def elements(rows):
            return [" ".join(map(str, [codes[len(row)], *row])) for row in rows]

        lines = [f"NDIME= {points.shape[1]}", f"NELEM= {len(cells)}", *elements(cells), f"NPOIN= {len(points)}",
                 *(" ".join(map(repr, point)) for point in (points + displacement).tolist()), f"NMARK= {len(markers)}"]
        for name, faces in markers.items():
            lines += [f"MARKER_TAG= {name}", f"MARKER_ELEMS= {len(faces)}", *elements(faces)]
        path = next(self.names)
        path.write_text("\n".join(lines) + "\n")
        return path

    def arguments(self, changes={}):
        return list(itertools.chain(*{"-rd_mesh": self.path, "-snes_rtol": 4e-12, **self.options, **changes}.items()))

    def adjoint(self, *more, **keywords):
        return self.rdsnes(*self.arguments(), "-rd_adjoint", *more, **keywords)

    def difference(self, base, changes, step):
        """`changes(step)` gives the options that differ."""
        ahead, behind = (self.rdsnes(*self.arguments(changes(side)), "-rd_restart", base.output / "restart.h5").summary
                         for side in (step, -step))
        return [(ahead[force] - behind[force]) / (2 * step) for force in FORCES]

    def by_condition(self, base, name):
        option = f"-rd_{name}"
        return self.difference(base, lambda step: {option: self.options[option] + step}, self.steps[name])

    def by_shape(self, base, displacement):
        return self.difference(base, lambda step: {"-rd_mesh": self.write(step * displacement)}, self.steps["shape"])


def read_wall(run):
    with open(run.output / "surface.csv") as file:
        rows = list(csv.DictReader(file))
    return {name: np.array([float(row[name]) for row in rows]) for name in rows[0] if name != "marker"}


def wall_vectors(wall, prefix=""):
    return np.column_stack([wall[prefix + axis] for axis in "xyz" if axis in wall])


def read_mesh(run):
    """The points, cells and boundary faces of an external flow, with a plane of symmetry at z = 0 in 3D."""
    grid, wall = meshio.read(run.output / "solution.vtu"), wall_vectors(read_wall(run))
    cells = grid.cells[0].data.tolist()
    points = grid.points[:, :wall.shape[1]].astype(float)
    on_wall = cKDTree(wall).query(points)[0] < 1e-6
    markers = {}
    counts = Counter(face for cell in cells for face in itertools.combinations(sorted(cell), len(cell) - 1))
    for face, count in counts.items():
        if count == 1:
            flat = len(face) == 3 and abs(points[list(face), 2]).max() < 1e-9
            name = "symmetry" if flat else "wall" if on_wall[list(face)].all() else "farfield"
            markers.setdefault(name, []).append(face)
    return points, cells, markers


@pytest.fixture(scope="module")
def make_case(rdsnes, source_dir, tmp_path_factory):
    meshes = {}

    def make(options, geometry="naca0012.geo", scale=3):
        if geometry not in meshes:
            meshes[geometry] = read_mesh(rdsnes("-rd_mesh", source_dir / "meshes" / geometry, "-rd_mesh_scale", scale,
                                                "-rd_method", "explicit", "-snes_max_it", 1, expect=2))
        return Case(rdsnes, tmp_path_factory.mktemp("case"), meshes[geometry], options)

    return make


def check(name, found, expected):
    print(f"{name}: largest relative difference {max(abs(np.divide(found, expected) - 1)):.1e}")
    assert found == pytest.approx(expected, rel=TOLERANCE), name


def check_conditions(case, runs):
    for name in ("alpha", "mach"):
        expected = case.by_condition(runs[0], name)
        for run in runs:
            check(name, [run.summary["adjoint"][f"d{force}_d{name}"] for force in FORCES], expected)


def bump(wall):
    return np.exp(-((wall["x"] - 0.4) / 0.15) ** 2) * (wall["y"] > 0)


def check_bump(case, runs):
    wall, points = read_wall(runs[0]), case.mesh[0]
    displacement = np.zeros_like(points)
    displacement[cKDTree(points).query(wall_vectors(wall))[1]] = bump(wall)[:, None] * wall_vectors(wall, "normal_")
    expected = case.by_shape(runs[0], displacement)
    for wall in map(read_wall, runs):
        check("bump", [wall[f"d{force}_dn"] @ bump(wall) for force in FORCES], expected)


@pytest.mark.parametrize("options", [
    {**SUBSONIC, "-rd_scheme": "blend"},
    {**TRANSONIC, "-rd_scheme": "blend"},
    {**SUBSONIC, "-rd_scheme": "rxn_lc"},
    {**TRANSONIC, "-rd_scheme": "rxn_lc"},
    {**TRANSONIC, "-rd_point_vortex": "true", "-rd_ref_area": 2, "-rd_ref_length": 0.5},
], ids=["subsonic", "transonic", "subsonic_rxn_lc", "transonic_rxn_lc", "point_vortex"])
def test_airfoil_on_one_and_two_ranks(make_case, options):
    case = make_case(options)
    runs = [case.adjoint(ranks=ranks) for ranks in (1, 2)]
    check_conditions(case, runs)
    check_bump(case, runs)
    assert runs[1].summary["error_estimate"] == pytest.approx(runs[0].summary["error_estimate"], rel=TOLERANCE)


def test_wing_on_one_and_two_ranks(make_case):
    case = make_case({"-rd_mach": 0.7, "-rd_alpha": 3}, "wing.geo", 4)
    runs = [case.adjoint(ranks=ranks) for ranks in (1, 2)]
    check_conditions(case, runs)
    check_bump(case, runs)


@pytest.mark.parametrize("scheme", ["n", "rxn", "rxn_full", "n_lc", "lda"])
def test_other_schemes(make_case, scheme):
    case = make_case({**SUBSONIC, "-rd_scheme": scheme})
    run = case.adjoint()
    check("mach", [run.summary["adjoint"][f"d{force}_dmach"] for force in FORCES], case.by_condition(run, "mach"))


@pytest.mark.parametrize("ranks", [1, 2])
def test_gradient_for_all_coordinates(make_case, program, ranks):
    case = make_case({**TRANSONIC, "-rd_point_vortex": "true"})
    run = program("tests/adjoint/gradient_driver")(*case.arguments(), "-rd_adjoint", ranks=ranks)
    table = np.array([line.split()[1:] for line in run.stdout.splitlines() if line.startswith("node ")], dtype=float)
    x, y = table[:, :2].T
    assert np.array_equal(table[:, :2], case.mesh[0])
    displacement = np.column_stack([np.sin(3 * y + x), np.cos(2 * x) + y])
    found = np.einsum("nfd,nd->f", table[:, 2:].reshape(-1, 3, 2), displacement)
    check("coordinates", list(found), case.by_shape(run, displacement))


def test_gradient_needs_the_option(make_case, program):
    run = program("tests/adjoint/gradient_driver")(*make_case(SUBSONIC).arguments(), expect=1)
    assert "-rd_adjoint" in run.error


def test_after_the_explicit_method_and_with_other_linear_solvers(make_case):
    case = make_case({**TRANSONIC, "-rd_scheme": "n", "-snes_rtol": 1e-8})
    expected = case.adjoint("-adjoint_ksp_type", "preonly", "-adjoint_pc_type", "lu")
    explicit = case.adjoint("-rd_method", "explicit")
    stalling = case.adjoint("-adjoint_ksp_max_it", 8, "-adjoint_pc_rdmg_fill", 0)
    for run in (explicit, stalling):
        for key in ("dcl_dalpha", "dcd_dmach"):
            assert run.summary["adjoint"][key] == pytest.approx(expected.summary["adjoint"][key], rel=TOLERANCE)
    assert not expected.stderr


def test_normals_areas_and_fields(rdsnes, source_dir):
    run = rdsnes("-rd_mesh", source_dir / "meshes/diamond.geo", "-rd_mesh_scale", 3, "-rd_mach", 2, "-rd_adjoint")
    wall, grid = read_wall(run), meshio.read(run.output / "solution.vtu")
    side = np.hypot(0.5, 0.05)
    front = (wall["x"] > 0) & (wall["x"] < 0.5) & (wall["y"] > 0)
    assert wall["area"].sum() == pytest.approx(4 * side)
    assert front.any() and abs(wall_vectors(wall, "normal_")[front] - np.array([-0.05, 0.5]) / side).max() < 1e-9
    # Nothing behind a supersonic body can change its forces.
    for force, equation in itertools.product(FORCES, ("mass", "momentum", "energy")):
        size = abs(grid.point_data[f"adjoint_{force}_{equation}"])
        assert size[grid.points[:, 0] > 2].max() < 1e-3 * size.max()


@pytest.mark.parametrize("arguments, words", [
    (["-options_file", "naca.opts", "-rd_paper"], "smooth scheme"),
    (["-options_file", "rotation.opts"], "needs forces"),
    (["-options_file", "nozzle.opts"], "wall"),
    (["-options_file", "naca.opts", "-rd_goal", "lift"], "-rd_goal"),
])
def test_refusals(rdsnes, arguments, words):
    assert words in rdsnes(*arguments, "-rd_adjoint", expect=1).error


@pytest.mark.parametrize("arguments, words", [
    (["-snes_max_it", 1], "needs a converged flow"),
    (["-adjoint_ksp_max_it", 1, "-adjoint_pc_type", "none"], "-adjoint_ksp_max_it"),
])
def test_no_derivatives_without_convergence(make_case, arguments, words):
    run = make_case(TRANSONIC).adjoint(*arguments, expect=2)
    assert words in run.stdout and "adjoint" not in run.summary and not run.summary["converged"]
