"""Inviscid flow on meshes made for boundary layers, and bow shocks on meshes that were not made for them."""

import sys

import numpy as np
import pytest
from conftest import SOURCE
from duct_grids import block
from exact import pitot_pressure
from results import assert_converged, fields, table

sys.path.insert(0, str(SOURCE / "scripts" / "benchmarks"))
import sections  # noqa: E402

MOST_STEPS = 60
HIGH_LIFT = ["-rd_mach", 0.15, "-rd_alpha", 10]


def solve(rdsnes, mesh, *options):
    run = rdsnes("-rd_mesh", mesh, *options, "-snes_max_it", MOST_STEPS)
    assert_converged(run)
    return run


@pytest.mark.parametrize("write", [sections.write_o_grid, sections.write_c_grid])
def test_the_first_layer_does_not_change_the_lift(rdsnes, tmp_path, write):
    """The section's circle has the radius 1.07. Its exact lift is scaled by the rule of Prandtl and Glauert."""
    chord = 2 * 1.92 / (1 - (2.14 / 0.14) ** -1.92)
    exact = 8 * np.pi * 1.07 * np.sin(np.radians(10)) / chord / np.sqrt(1 - 0.15**2)
    for first in (1e-3, 1e-6):
        summary = solve(rdsnes, write(tmp_path / "grid.su2", first), *HIGH_LIFT).summary
        assert summary["cl"] == pytest.approx(exact, rel=0.03) and abs(summary["cd"]) < 0.005


def test_a_shock_meets_thin_layers(rdsnes, tmp_path):
    drags = [solve(rdsnes, sections.write_c_grid(tmp_path / "grid.su2", first), "-rd_mach", 0.8, "-rd_alpha", 2)
             .summary["cd"] for first in (1e-3, 1e-6)]
    assert drags[0] > 0.01 and drags[1] == pytest.approx(drags[0], rel=0.1)


def test_wing_with_prism_layers(rdsnes, source_dir):
    solve(rdsnes, source_dir / "meshes/wing_layers.geo", "-rd_mesh_scale", 3, "-rd_mach", 0.5, "-rd_alpha", 2)


@pytest.mark.parametrize("name, most", [("n0012_113-33", 0.005), ("n0012_225-65", 0.0015)])
def test_false_drag_at_high_lift(rdsnes, shared_mesh, name, most):
    assert abs(solve(rdsnes, shared_mesh(f"su2/{name}.su2"), *HIGH_LIFT).summary["cd"]) < most


def test_no_entropy_is_lost_in_the_layers(rdsnes, shared_mesh):
    run = solve(rdsnes, shared_mesh("su2/rae2822.su2"), "-rd_mach", 0.729, "-rd_alpha", 2.31)
    assert run.summary["entropy_min"] > -0.02


def assert_no_carbuncle(run, mach):
    """The wall's pressure peaks at the pitot value on the axis, and no gas runs upstream along that."""
    wall, flow = table(run, "surface.csv"), fields(run)
    radius = np.hypot(wall["x"] - wall["x"].max(), wall["y"]).max()
    assert run.summary["pressure_max"] == pytest.approx(pitot_pressure(mach), rel=0.04)
    assert abs(wall["y"][wall["cp"].argmax()]) < 0.1 * radius
    assert flow["velocity"][:, 0].min() > -0.02 * mach


def test_blunt_body_on_a_plain_grid(rdsnes, shared_mesh):
    run = rdsnes("-rd_mesh", shared_mesh("su2/blunt_body.su2"), "-rd_mach", 6, "-rd_farfield", "far")
    assert_no_carbuncle(run, 6)


@pytest.fixture(scope="module")
def layered_cylinder(tmp_path_factory):
    """The front of a cylinder, with a first layer 2,000 times longer than thick."""
    around, heights = 48, np.r_[0, np.geomspace(3e-5, 0.1, 16), np.linspace(0.1, 1, 25)[1:]]

    def place(i, j):
        angle = np.pi * (i / around - 0.5)
        return -(1 + 0.9 * heights[j]) * np.cos(angle), (1 + 2.2 * heights[j]) * np.sin(angle)

    grid = block((around, len(heights) - 1), place, lambda i, j: "wall" if j == 0 else "farfield")
    return grid.write(tmp_path_factory.mktemp("cylinder") / "cylinder.su2")


@pytest.mark.parametrize("mach", [3, 5, 8])
def test_hypersonic_cylinder_with_thin_layers(rdsnes, layered_cylinder, mach):
    assert_no_carbuncle(solve(rdsnes, layered_cylinder, "-rd_mach", mach), mach)
