#include "solver/linear_solver.h"

#include "solver/multigrid/describe.h"
#include "solver/multigrid/pc.h"
#include "solver/tuning.h"
#include "solver/verdict.h"

/* The last step is solved only as far as the target asks, but at least to the second. */
static const double usualTolerance = 0.05, loosestTolerance = 0.3;
/* FGMRES keeps two vectors an iteration. On a large mesh it restarts before they outweigh the matrices. There
   inviscid flow takes GMRES, which keeps one and so costs a cycle more. The thin cells of viscous flow would magnify
   the rounding of that cycle. */
enum { MOST_ITERATIONS = 60, LARGE_MESH_NODES = 100000, LARGE_MESH_RESTART = 20 };
enum { MOST_EXTRA_FILL = 3 };

/* The side is set only if the user leaves the type alone, since other methods may not have it. */
static PetscErrorCode TakeGmres(KSP ksp) {
  const char *prefix;
  PetscBool given;
  PetscFunctionBeginUser;
  PetscCall(KSPGetOptionsPrefix(ksp, &prefix));
  PetscCall(PetscOptionsHasName(NULL, prefix, "-ksp_type", &given));
  if (given) PetscFunctionReturn(0);
  PetscCall(KSPSetType(ksp, KSPGMRES));
  PetscCall(KSPSetPCSide(ksp, PC_RIGHT));
  PetscFunctionReturn(0);
}

PetscErrorCode RdLinearSolverSetDefaults(const RdSolver *solver) {
  const bool large = solver->op->mesh->wholeNodes >= LARGE_MESH_NODES;
  KSP ksp;
  PetscFunctionBeginUser;
  PetscCall(SNESGetKSP(solver->snes, &ksp));
  PetscCall(RdMultigridSetDefaults(ksp));
  if (solver->options.local) PetscCall(RdMultigridUseOneLevel(ksp));
  if (large && !RdLawIsViscous(solver->op->problem->law)) PetscCall(TakeGmres(ksp));
  PetscCall(KSPGMRESSetRestart(ksp, large ? LARGE_MESH_RESTART : MOST_ITERATIONS));
  PetscCall(KSPSetTolerances(ksp, usualTolerance, 0, PETSC_DEFAULT, MOST_ITERATIONS));
  PetscFunctionReturn(0);
}

static PetscErrorCode RecordNorm(KSP ksp, PetscInt iteration, PetscReal norm, void *linear) {
  (void)ksp;
  ((RdLinearSolver *)linear)->norms[iteration > 0] = norm;
  return 0;
}

PetscErrorCode RdLinearSolverWatch(RdLinearSolver *linear, const RdSolver *solver) {
  PetscBool given, adaptive;
  const char *prefix;
  KSP ksp;
  PetscFunctionBeginUser;
  PetscCall(SNESGetKSP(solver->snes, &ksp));
  PetscCall(KSPMonitorSet(ksp, RecordNorm, linear, NULL));
  PetscCall(SNESGetOptionsPrefix(solver->snes, &prefix));
  PetscCall(PetscOptionsHasName(NULL, prefix, "-ksp_rtol", &given));
  PetscCall(SNESKSPGetUseEW(solver->snes, &adaptive));
  linear->fixedTolerance = given || adaptive;
  PetscFunctionReturn(0);
}

PetscErrorCode RdLinearSolverPrepare(const RdLinearSolver *linear, const RdSolver *solver, Vec state, int failures) {
  double target;
  KSP ksp;
  PC pc;
  PetscFunctionBeginUser;
  PetscCall(SNESGetKSP(solver->snes, &ksp));
  PetscCall(KSPGetPC(ksp, &pc));
  if (solver->progress.steps == 0) PetscCall(RdMultigridDescribe(pc, solver->op, state));
  /* Slow flow needs the coarse levels and hypersonic flow suffers from them, so each failure tries the other way. */
  PetscCall(RdMultigridSkipCoarseLevels(pc, failures % 2));
  PetscCall(RdMultigridStrengthen(pc, PetscMin((failures + 1) / 2, MOST_EXTRA_FILL)));
  PetscCall(RdMultigridKeepFactors(pc, solver->progress.homotopy == 0));
  PetscCall(RdSolverTarget(solver, &target));
  const double tolerance = fmax(usualTolerance, fmin(loosestTolerance, 0.5 * target / solver->progress.norm));
  if (!linear->fixedTolerance) PetscCall(KSPSetTolerances(ksp, tolerance, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
  PetscFunctionReturn(0);
}

PetscErrorCode RdLinearSolverReport(const RdLinearSolver *linear, RdSolver *solver, RdStepReport *step) {
  KSP ksp;
  KSPConvergedReason reason;
  PetscInt iterations;
  PetscFunctionBeginUser;
  PetscCall(SNESGetKSP(solver->snes, &ksp));
  PetscCall(KSPGetConvergedReason(ksp, &reason));
  PetscCall(KSPGetIterationNumber(ksp, &iterations));
  solver->progress.krylovIterations += solver->progress.lastKrylovIterations = (int)iterations;
  step->linearIterations = (int)iterations;
  step->linearConverged = reason > 0;
  if (reason < 0) PetscCall(RdTuningCountLinearFailure(solver));
  step->linearReduction = reason > 0 ? 0 : reason == KSP_DIVERGED_ITS ? linear->norms[1] / linear->norms[0] : 1;
  PetscFunctionReturn(0);
}
