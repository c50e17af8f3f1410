"""Viscous flow against exact solutions and published values, on small meshes. scripts/verify_viscous has the rest."""

import re
import sys

import numpy as np
import pytest

from conftest import SOURCE
from results import assert_converged, fields, forces, table
from shaped_grids import Grid

sys.path.insert(0, str(SOURCE / "scripts" / "benchmarks"))
import viscous_flows  # noqa: E402

COARSE_CYLINDER = ["-options_file", "cylinder_laminar.opts", "-rd_mesh_scale", 2]


def plate_grid(first, top, along=28, across=28):
    """A wall from x = 0 to 2 behind a line of symmetry, under layers that grow from the height `first`."""
    x = np.r_[-np.geomspace(0.5, 0.01, 8), 0, np.geomspace(0.01, 2, along)]
    y = np.r_[0, np.cumsum(np.geomspace(first, top, across))]
    nodes = np.arange(len(x) * len(y)).reshape(len(y), len(x))
    cells = np.stack([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]], axis=-1).reshape(-1, 4)
    lines = {"symmetry": nodes[0, :9], "wall": nodes[0, 8:], "inlet": nodes[:, 0], "outlet": nodes[:, -1],
             "farfield": nodes[-1]}
    points = np.column_stack([part.ravel() for part in np.meshgrid(x, y)])
    return Grid(points, cells, {name: list(zip(line, line[1:])) for name, line in lines.items()})


@pytest.fixture(scope="module")
def turbulent_plate(rdsnes, tmp_path_factory):
    path = plate_grid(2e-6, 0.2, across=48).write(tmp_path_factory.mktemp("plate") / "plate.su2")
    options = ["-rd_mesh", path, "-rd_mach", 0.2, "-rd_reynolds", 5e6, "-rd_turbulence", "sa", "-rd_ref_area", 2]
    return options, rdsnes(*options)


@pytest.fixture(scope="module")
def laminar_plate(rdsnes, tmp_path_factory):
    path = plate_grid(1e-4, 0.15).write(tmp_path_factory.mktemp("plate") / "plate.su2")
    options = ["-rd_mesh", path, "-rd_mach", 0.2, "-rd_reynolds", 1e5, "-rd_ref_area", 2]
    return options, rdsnes(*options)


@pytest.fixture(scope="module")
def box(tmp_path_factory):
    folder = tmp_path_factory.mktemp("box")
    return lambda dim, count: viscous_flows.write_box(folder / f"box{dim}_{count}.su2", dim, count)


def couette_options(mesh, flow):
    return ["-rd_mesh", mesh, "-rd_wall", "floor", "-rd_dirichlet", "rest", "-rd_wall_temperature", 1, *flow.options()]


def at(wall, name, x):
    order = np.argsort(wall["x"])
    return np.interp(x, wall["x"][order], wall[name][order])


@pytest.mark.parametrize("dim, count, ranks", [(2, 24, 1), (3, 8, 2)])
def test_couette_friction_and_heat_flux(rdsnes, box, dim, count, ranks):
    """Between walls of one temperature, each takes half of the heat that the shear makes."""
    flow = viscous_flows.couette(dim, 10)
    stress = viscous_flows.couette_shear(flow.mach, flow.reynolds)(flow.mach)
    wall = table(rdsnes(*couette_options(box(dim, count), flow), ranks=ranks), "surface.csv")
    inner = np.all([abs(wall[axis] - 0.5) < 0.4 for axis in "xz" if axis in wall], axis=0)
    assert wall["cf_x"][inner].mean() == pytest.approx(stress / (0.7 * flow.mach ** 2), rel=2e-3)
    assert wall["heat_flux"][inner].mean() == pytest.approx(stress * flow.mach / 2, rel=1e-2)
    viscosity = 1.4 * flow.mach / flow.reynolds
    assert wall["y_plus"][inner].mean() == pytest.approx(np.sqrt(1.4 * stress) / viscosity / count, rel=0.1)
    assert abs(wall["cf_y"]).max() < 1e-12 and ("cf_z" in wall) == (dim == 3)


@pytest.mark.parametrize("make, reynolds", [(viscous_flows.couette, 32), (viscous_flows.manufactured, 3200)])
def test_the_velocity_is_second_order(rdsnes, box, make, reynolds):
    flow = make(2, reynolds)
    runs = [rdsnes("-rd_mesh", box(2, count), "-rd_dirichlet", "floor,rest", *flow.options()) for count in (16, 64)]
    coarse, fine = (viscous_flows.errors(flow, run.output / "solution.vtu")["velocity"] for run in runs)
    assert np.log2(coarse / fine) / 2 > 1.9


@pytest.mark.parametrize("make, peclet, names", [(viscous_flows.couette, 0.1, ["density", "pressure", "velocity"]),
                                                 (viscous_flows.manufactured, 1, ["density", "velocity"])])
def test_second_order_where_viscosity_rules_the_cell(rdsnes, box, make, peclet, names):
    flow = make(2, 64 * peclet)
    runs = [rdsnes("-rd_mesh", box(2, count), "-rd_dirichlet", "floor,rest", *flow.options()) for count in (64, 128)]
    coarse, fine = (viscous_flows.errors(flow, run.output / "solution.vtu") for run in runs)
    assert min(np.log2(coarse[name] / fine[name]) for name in names) > 1.9
    assert np.log2(runs[0].summary["error_l2"] / runs[1].summary["error_l2"]) > 1.9
    assert_converged(runs[1], 12)


@pytest.mark.parametrize("mach, reynolds", [(0.1, 10), (0.3, 400)])
def test_a_driven_cavity_converges_in_its_still_corners(rdsnes, box, mach, reynolds):
    assert_converged(rdsnes("-rd_mesh", box(2, 32), "-rd_wall", "rest", "-rd_dirichlet", "floor", "-rd_mach", mach,
                            "-rd_reynolds", reynolds, "-rd_wall_temperature", 1), 15)


def test_friction_on_a_wall_with_a_wake(rdsnes, shared_mesh):
    """The bump of NASA's Turbulence Modeling Resource, against CFL3D on 1409 x 641 points."""
    summary = rdsnes("-rd_mesh", shared_mesh("tmr/bump_3levelsdown_177x81.p2dfmt"), "-rd_mach", 0.2,
                     "-rd_reynolds", 3e6, "-rd_ref_area", 1.5, "-rd_turbulence", "sa", "-rd_temperature", 300,
                     "-snes_rtol", 1e-6).summary
    assert summary["cd_friction"] == pytest.approx(0.003191, rel=0.015)
    assert summary["cd"] == pytest.approx(0.003572, rel=0.05) and summary["cl"] == pytest.approx(0.0249, rel=0.02)


def test_blasius(laminar_plate):
    run = laminar_plate[1]
    assert_converged(run, 100)
    assert at(table(run, "surface.csv"), "cf_x", 1) * np.sqrt(1e5) == pytest.approx(0.6641, rel=0.03)
    assert run.summary["equation"] == "navier_stokes" and run.summary["warnings"] == []


def test_turbulent_plate(turbulent_plate):
    """NASA's Turbulence Modeling Resource has these for fine grids."""
    run = turbulent_plate[1]
    summary, wall = run.summary, table(run, "surface.csv")
    assert_converged(run, 100)
    assert at(wall, "cf_x", 0.97) == pytest.approx(0.002705, rel=0.03)
    assert summary["cd_friction"] == pytest.approx(0.00286, rel=0.03) and abs(summary["cd_pressure"]) < 1e-15
    assert at(wall, "y_plus", 0.97) == pytest.approx(2e-6 * 5e6 * np.sqrt(0.002705 / 2), rel=0.03)
    assert summary["y_plus_max"] == pytest.approx(wall["y_plus"].max()) and not wall["heat_flux"].any()
    assert (summary["equation"], summary["turbulence"], summary["reynolds"]) == ("spalart_allmaras", "sa", 5e6)
    assert "Reynolds 5e+06" in run.stdout and summary["warnings"] == []


def test_cylinder_at_reynolds_40(rdsnes):
    """Dennis and Chang have a pressure drag of 0.998, and separation 53.8 degrees from the rear."""
    run = rdsnes(*COARSE_CYLINDER)
    assert 1.49 < run.summary["cd"] < 1.55
    assert run.summary["cd_pressure"] == pytest.approx(0.998, rel=0.03)
    places = re.search(r"separates at x = ([\d.]+), ([\d.]+)\.<", (run.output / "report.html").read_text())
    assert [float(x) for x in places.groups()] == pytest.approx([0.5 * np.cos(np.radians(53.8))] * 2, rel=0.05)


def test_polar_from_coordinates(rdsnes):
    run = rdsnes("-options_file", "naca_rans.opts", "-rd_mesh_scale", 3, "-rd_sweep_alpha", "0,4")
    polar = table(run, "polar.csv")
    assert polar["cd"][0] == pytest.approx(0.0082, rel=0.15) and polar["cl"][1] == pytest.approx(0.44, rel=0.05)
    assert polar["cd"] == pytest.approx(polar["cd_pressure"] + polar["cd_friction"])
    assert (polar["y_plus_max"] < 10).all()


def test_other_units_give_the_same_flow(rdsnes, turbulent_plate):
    """Air at sea level in SI units, with no nu_tilde in the formula."""
    options = [*turbulent_plate[0], "-rd_wall_temperature", 1.5]
    sound = (1.4 * 101325 / 1.225) ** 0.5
    state = f"1.225,{0.2 * sound},0,101325"
    plain, scaled = rdsnes(*options), rdsnes(*options, "-rd_boundary_state", state)
    assert forces(scaled) == pytest.approx(forces(plain), rel=1e-5)
    assert fields(scaled)["eddy_viscosity"] == pytest.approx(fields(plain)["eddy_viscosity"], rel=1e-3, abs=1e-6)
    heat = table(plain, "surface.csv")["heat_flux"]
    assert (heat < 0).all()
    assert table(scaled, "surface.csv")["heat_flux"] == pytest.approx(heat * 101325 * sound, rel=1e-4)


def test_a_sweep_over_mach_keeps_the_reynolds_number(rdsnes, laminar_plate):
    options, run = laminar_plate
    polar = table(rdsnes(*options[:2], *options[4:], "-rd_sweep_mach", "0.1,0.2"), "polar.csv")
    assert polar["cd"][1] == pytest.approx(run.summary["cd"], rel=1e-6)
    assert polar["cd"][0] == pytest.approx(polar["cd"][1], rel=0.01)


@pytest.mark.parametrize("more, ranks", [([], 3), (["-rd_jacobian", "coloring"], 1)], ids=["ranks", "coloring"])
def test_other_paths_give_the_same(rdsnes, turbulent_plate, more, ranks):
    options, plain = turbulent_plate
    run = rdsnes(*options, *more, ranks=ranks)
    assert forces(run) == pytest.approx(forces(plain), rel=1e-6)
    for name, values in table(plain, "surface.csv").items():
        assert name == "marker" or table(run, "surface.csv")[name] == pytest.approx(values, rel=1e-5, abs=1e-9)


def test_a_slab_shows_its_friction_along_three_axes(rdsnes, laminar_plate, tmp_path):
    options, plane = laminar_plate
    grid = plate_grid(1e-4, 0.15)
    grid.markers["ahead"] = grid.markers.pop("symmetry")
    grid = grid.extruded(0.5, 1)
    grid.points = grid.points[:, [0, 2, 1]] * [1, -1, 1]
    run = rdsnes(*options[2:], "-rd_mesh", grid.write(tmp_path / "slab.su2"), "-rd_symmetry", "symmetry,ahead",
                 "-rd_up", "z", "-rd_ref_area", 1)
    wall = table(run, "surface.csv")
    assert run.summary["cd_friction"] == pytest.approx(plane.summary["cd_friction"], rel=1e-6)
    assert at(wall, "cf_x", 1) == pytest.approx(at(table(plane, "surface.csv"), "cf_x", 1), rel=1e-5)
    assert not wall["cf_y"].any()


def test_the_explicit_method_and_its_limit(rdsnes, box):
    options = couette_options(box(2, 6), viscous_flows.couette(2, 20))
    implicit = rdsnes(*options, "-rd_spectrum", 4, may_lack=True, expect=None)
    if "SLEPc" in implicit.stderr:
        pytest.skip("this build has no SLEPc")
    limit = implicit.summary["explicit_cfl_limit"]
    for cfl in (0, 0.95 * limit):
        run = rdsnes(*options, "-rd_method", "explicit", "-rd_cfl", cfl)
        assert forces(run) == pytest.approx(forces(implicit), abs=1e-8)
    rdsnes(*options, "-rd_method", "explicit", "-rd_cfl", 1.1 * limit, "-snes_max_it", 20000, expect=2)


def test_the_least_stable_modes_of_a_still_gas(rdsnes, box):
    """In a unit square: Stokes's eddy at 52.34 nu, and heat at 5 pi^2 nu / Pr. Modes 0 and 2 swell the whole gas."""
    run = rdsnes("-rd_mesh", box(2, 24), "-rd_dirichlet", "floor,rest", "-rd_mach", 0.1, "-rd_reynolds", 10,
                 "-rd_boundary_state", "1.4,0,0,1", "-rd_spectrum", 5, expect=None)
    if "SLEPc" in run.stderr:
        pytest.skip("this build has no SLEPc")
    heat = 5 * np.pi ** 2 / 0.72
    assert [-100 * run.summary["spectrum"][k][0] for k in (1, 3, 4)] == pytest.approx([52.34, heat, heat], rel=0.05)


def test_restart_across_laws(rdsnes, laminar_plate):
    options, laminar = laminar_plate
    turbulent = rdsnes(*options, "-rd_turbulence", "sa")
    inviscid = rdsnes(*options[:4], "-rd_alpha", 0, "-rd_outflow_pressure", 0.999)
    for source, more, expected in [(inviscid, [], laminar), (turbulent, [], laminar),
                                   (laminar, ["-rd_turbulence", "sa"], turbulent),
                                   (inviscid, ["-rd_turbulence", "sa"], turbulent)]:
        run = rdsnes(*options, *more, "-rd_restart", source.output / "restart.h5")
        assert "is converted" in run.stdout and run.summary["warnings"] == []
        assert forces(run) == pytest.approx(forces(expected), rel=1e-5)
    run = rdsnes(*options[:4], "-rd_restart", turbulent.output / "restart.h5", "-snes_max_it", 0, expect=2, ranks=2)
    assert fields(run)["pressure"] == pytest.approx(fields(turbulent)["pressure"], rel=1e-12)


def test_only_the_same_reynolds_number_resumes(rdsnes, laminar_plate):
    options, first = laminar_plate
    restart = ["-rd_restart", first.output / "restart.h5"]
    assert rdsnes(*options, *restart).summary["steps"] == 0
    other = rdsnes(*options, *restart, "-rd_reynolds", 9e4)
    assert table(other, "history.csv")["cfl"][0] < table(first, "history.csv")["cfl"][-1]


@pytest.mark.parametrize("more, words", [
    (["-rd_reynolds", 1.1e5], "-rd_turbulence"),
    (["-rd_reynolds", 1e8, "-rd_turbulence", "laminar"], "cannot hold the boundary layer"),
    (["-rd_reynolds", 1e7, "-rd_turbulence", "sa"], "cannot hold the boundary layer"),
    (["-rd_slip_wall", "wall"], "sticks to no boundary")])
def test_warnings_before_the_solve(rdsnes, laminar_plate, more, words):
    run = rdsnes(*laminar_plate[0], *more, "-snes_max_it", 0, "-rd_coarse_start", 0, expect=None)
    assert [words in text for text in run.summary["warnings"]] == [True]


def test_warning_of_y_plus(rdsnes, laminar_plate):
    run = rdsnes(*laminar_plate[0], "-rd_reynolds", 1e6, "-rd_turbulence", "sa")
    assert run.summary["y_plus_max"] > 5 and any("y+" in text for text in run.summary["warnings"])


@pytest.mark.parametrize("option", ["-rd_reynolds", "-rd_temperature", "-rd_wall_temperature", "-rd_prandtl"])
def test_bad_numbers_are_refused(rdsnes, laminar_plate, option):
    for value in ("0", "-1", "inf", "nan"):
        assert option in rdsnes(*laminar_plate[0], option, value, expect=1).error


@pytest.mark.parametrize("more", [["-rd_turbulence", "sa"], ["-rd_prandtl", 1], ["-rd_wall_temperature", 1]])
def test_viscous_options_need_a_reynolds_number(rdsnes, laminar_plate, more):
    assert "without -rd_reynolds" in rdsnes(*laminar_plate[0][:2], *more, expect=1).error


def test_one_dimension_is_refused(rdsnes):
    assert "-rd_reynolds" in rdsnes("-options_file", "nozzle.opts", "-rd_reynolds", 100, expect=1).error


def test_separation_is_blamed_where_there_is_no_steady_state(rdsnes, source_dir):
    run = rdsnes("-rd_mesh", source_dir / "meshes" / "naca0012.dat", "-rd_mesh_scale", 8, "-rd_mach", 0.8,
                 "-rd_reynolds", 3e6, "-rd_sweep_alpha", 50, expect=2)
    assert "no steady state" in run.summary["reason"] and "separated" in run.summary["reason"]


@pytest.mark.parametrize("alpha", [0, 0.5])
def test_a_wake_along_the_thin_cells_of_a_c_grid(rdsnes, shared_mesh, alpha):
    """The lift's slope is that of the codes in NASA's Turbulence Modeling Resource, 0.11 a degree."""
    summary = rdsnes("-rd_mesh", shared_mesh("su2/n0012_113-33.su2"), "-rd_mach", 0.15, "-rd_alpha", alpha,
                     "-rd_reynolds", 6e6, "-rd_turbulence", "sa", "-snes_max_it", 40).summary
    assert summary["cl"] == pytest.approx(0.11 * alpha, rel=0.05, abs=1e-4)
