"""The steps and Krylov iterations that a solve takes, which unlike its time are the same on every machine."""

import pytest
from results import assert_converged, forces

AIRFOIL = ["-options_file", "naca.opts", "-rd_scheme", "blend"]


@pytest.mark.parametrize("mach", [0.2, 0.85])
def test_krylov_iterations_barely_grow_with_the_mesh(rdsnes, mach):
    coarse, fine = (rdsnes(*AIRFOIL, "-rd_mach", mach, "-rd_mesh_scale", scale).summary for scale in (2, 0.5))
    assert fine["nodes"] > 13 * coarse["nodes"]
    assert fine["krylov_iterations"] <= 2 * coarse["krylov_iterations"]


def test_slow_flow_bears_several_ranks(rdsnes):
    """Without overlap its smoother diverges at the edges of the parts."""
    one, four = (rdsnes(*AIRFOIL, "-rd_mach", 0.1, ranks=ranks) for ranks in (1, 4))
    assert four.summary["krylov_iterations"] <= 8 * four.summary["steps"]
    assert forces(four) == pytest.approx(forces(one), abs=1e-7)


def test_slow_turbulent_flow_needs_the_coarse_levels(rdsnes):
    options = ["-options_file", "naca_rans.opts", "-rd_mesh_scale", 1.5]
    multigrid, alone = (rdsnes(*options, *more).summary for more in ([], ["-pc_rdmg_levels", 1]))
    assert 2 * multigrid["krylov_iterations"] < alone["krylov_iterations"]


@pytest.mark.parametrize("ranks", [1, 3])
def test_local_steps_save_whole_ones_and_keep_the_answer(rdsnes, ranks):
    options = ["-options_file", "wing.opts", "-rd_mesh_scale", 2]
    local, plain = (rdsnes(*options, *more, ranks=ranks) for more in ([], ["-local_snes_max_it", 0]))
    assert local.summary["local_steps"] > 0 and plain.summary["local_steps"] == 0
    assert_converged(local, plain.summary["steps"])
    assert forces(local) == pytest.approx(forces(plain), abs=1e-7)


@pytest.mark.parametrize("option", ["-mat_view", "-ksp_view_mat"])
def test_the_matrix_can_be_viewed_with_the_default_preconditioner(rdsnes, small_airfoil, option):
    options, plain = small_airfoil
    run = rdsnes(*options, option, "::ascii_info")
    assert "type: seqbaij" in run.stdout and forces(run) == pytest.approx(forces(plain), abs=1e-7)
