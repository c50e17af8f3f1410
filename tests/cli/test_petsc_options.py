"""Each of PETSc's standard options acts or says that it cannot, and a run that they stop writes its best state."""

import re
from pathlib import Path

import pytest
from results import assert_converged, forces, table

MANUAL = (Path(__file__).parents[2] / "docs" / "performance.md").read_text()
LINES = re.findall(r"^\| `(-pc_type [^`]*)`", MANUAL.split("## Other preconditioners")[1].split("\n## ")[0], re.M)
EXPLICIT = ["-rd_method", "explicit"]


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("line", LINES)
def test_the_preconditioners_of_the_manual_converge(rdsnes, small_airfoil, line, ranks):
    options, plain = small_airfoil
    run = rdsnes(*options, *line.split(), ranks=ranks)
    assert_converged(run, 2 * plain.summary["steps"])
    assert run.stderr == "" and forces(run) == pytest.approx(forces(plain), abs=1e-7)


def test_the_manual_has_a_line_for_each_that_suits():
    assert {line.split()[1] for line in LINES} >= {"asm", "gamg", "hypre"}


@pytest.mark.parametrize("line", ["-pc_type fieldsplit", "-pc_type hypre -pc_hypre_type boomeramg"])
def test_a_preconditioner_that_does_not_suit_says_so(rdsnes, small_airfoil, line):
    run = rdsnes(*small_airfoil[0], *line.split(), "-ksp_max_it", 3, "-snes_max_it", 5, expect=2)
    assert run.stderr.count("keep failing") == 1


@pytest.mark.parametrize("option, value, reason", [("-snes_stol", 1e-4, "stol"), ("-snes_atol", 1e-5, "residual")])
def test_a_looser_tolerance_ends_sooner_near_the_solution(rdsnes, small_airfoil, option, value, reason):
    options, plain = small_airfoil
    run = rdsnes(*options, option, value)
    assert run.summary["steps"] < plain.summary["steps"] and reason in run.summary["reason"]
    assert forces(run) == pytest.approx(forces(plain), abs=1e-3)


def test_a_step_that_is_short_for_its_cfl_number_is_no_convergence(rdsnes, small_airfoil):
    rdsnes(*small_airfoil[0], "-snes_stol", 1e-2, "-rd_cfl", 0.1, "-snes_max_it", 3, expect=2)


@pytest.mark.parametrize("limit", [
    ["-snes_max_funcs", 4], ["-snes_max_funcs", 4, *EXPLICIT], ["-snes_max_linear_solve_fail", 2, "-ksp_max_it", 1],
    ["-snes_divergence_tolerance", 1.01, "-rd_cfl", 3, *EXPLICIT]])
def test_a_limit_stops_the_run_and_is_named(rdsnes, small_airfoil, limit):
    summary = rdsnes(*small_airfoil[0], *limit, expect=2).summary
    assert limit[0] in summary["reason"] and 0 < summary["steps"] < 20


@pytest.mark.parametrize("line", [
    "-snes_type newtontr", "-snes_linesearch_type bt", "-snes_linesearch_type basic -snes_linesearch_damping 0.8",
    "-snes_lag_jacobian 3", "-snes_lag_preconditioner 3", "-snes_ksp_ew", "-ksp_type bcgs"])
def test_another_way_to_step_changes_the_path_and_not_the_answer(rdsnes, small_airfoil, line):
    options, plain = small_airfoil
    run = rdsnes(*options, *line.split())
    assert run.stderr == "" and forces(run) == pytest.approx(forces(plain), abs=1e-7)
    assert run.summary["residual_drop"] != plain.summary["residual_drop"]


@pytest.mark.parametrize("line", ["", "-pc_type ilu", "-pc_type ilu -mat_type aij"])
def test_petsc_may_scale_the_matrix_in_place(rdsnes, small_airfoil, line):
    options, plain = small_airfoil
    run = rdsnes(*options, "-ksp_diagonal_scale", *line.split())
    assert_converged(run, 3 * plain.summary["steps"])
    assert forces(run) == pytest.approx(forces(plain), abs=1e-7)


def test_a_krylov_method_may_multiply_by_the_transpose(rdsnes, small_airfoil):
    assert rdsnes(*small_airfoil[0], "-ksp_type", "lsqr", "-snes_max_it", 2, expect=2).summary["steps"] == 2


def test_a_step_can_be_forced(rdsnes, small_airfoil):
    options, plain = small_airfoil
    assert rdsnes(*options, "-rd_restart", plain.output / "restart.h5", "-snes_force_iteration").summary["steps"] == 1


@pytest.mark.parametrize("method, line", [
    ([], "-snes_convergence_test skip -snes_norm_schedule none -snes_max_fail 3 -snes_grid_sequence 1 "
         "-snes_linesearch_damping 0.5"),
    ([*EXPLICIT, "-snes_rtol", 0.5], "-snes_stol 0.1 -ksp_rtol 0.1 -pc_type ilu -snes_lag_jacobian 2")])
def test_an_option_that_cannot_act_says_so_once(rdsnes, small_airfoil, method, line):
    run, plain = rdsnes(*small_airfoil[0], *method, *line.split()), rdsnes(*small_airfoil[0], *method)
    assert sorted(re.findall(r"(\S+) has no effect", run.stderr)) == sorted(line.split()[::2])
    assert len(run.stderr.splitlines()) == len(line.split()[::2]) and forces(run) == forces(plain)


@pytest.mark.parametrize("name", ["ngmres", "ksponly", "qn"])
def test_a_method_without_newton_steps_is_refused(rdsnes, small_airfoil, name):
    assert f"-snes_type {name}" in rdsnes(*small_airfoil[0], "-snes_type", name, expect=1).error


@pytest.mark.parametrize("ranks", [1, 2])
def test_an_unconverged_run_writes_its_best_state(rdsnes, small_airfoil, ranks):
    """Explicit steps just past their limit gain on the smooth errors before the rough ones grow."""
    options, plain = small_airfoil
    unstable = [*options, *EXPLICIT, "-rd_cfl", 3, "-snes_max_it", 200]
    run = rdsnes(*unstable, ranks=ranks, expect=2)
    history, summary = table(run, "history.csv"), run.summary
    best = history["residual"].argmin()
    assert summary["written_step"] == best < summary["steps"] and f"of step {best}," in run.stdout
    assert summary["residual_drop"] == pytest.approx(history["residual"][best], rel=1e-10)
    assert summary["cl"] == pytest.approx(history["cl"][best], abs=1e-10)

    resumed = rdsnes(*options, "-rd_restart", run.output / "restart.h5")
    assert table(resumed, "history.csv")["cl"][0] == pytest.approx(summary["cl"], abs=1e-10)
    assert forces(resumed) == pytest.approx(forces(plain), abs=1e-7)
    assert rdsnes(*unstable, "-rd_keep_last", expect=2).summary["written_step"] == summary["steps"]


def test_the_best_implicit_step_is_written_too(rdsnes, small_airfoil):
    """At rounding the residual wanders, so that some step is worse than an earlier one."""
    options = [*small_airfoil[0], "-rd_coarse_start", "false", "-snes_rtol", 0]
    residuals = table(rdsnes(*options, expect=2), "history.csv")["residual"]
    worse = next(step for step in range(2, len(residuals)) if residuals[step] > residuals[:step].min())
    summary = rdsnes(*options, "-snes_max_it", worse, expect=2).summary
    assert summary["written_step"] == residuals[:worse].argmin()
    assert summary["residual_drop"] == pytest.approx(residuals[:worse].min(), rel=1e-10, abs=0)
