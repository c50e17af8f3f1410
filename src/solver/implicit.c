#include "solver/implicit.h"

#include "base/petsc_compat.h"
#include "solver/best.h"
#include "solver/continuation.h"
#include "solver/damping.h"
#include "solver/guess.h"
#include "solver/linear_solver.h"
#include "solver/step_matrix.h"
#include "solver/tuning.h"
#include "solver/verdict.h"

/* Below this CFL number a step may be short for its time step alone, and says nothing of the distance left. */
static const double leastNewtonCfl = 1e4;
/* Once the homotopy has ended, the time steps are kept until the state has changed by this much. */
static const double largestDrift = 0.3;
/* A local solve that leaves less of the whole residual than this has mended what the step had to damp. */
static const double mendedShare = 0.5;

struct RdImplicit {
  RdStepMatrix *matrix;
  Vec previous, saved, work; /* the state before this step, and the one to retreat to */
  double *unitPaces, *paces; /* per owned node: |C_i| / dt_i at CFL 1, and for this step */
  double drift;              /* at most so far has any node moved since the rates and paces were found */
  RdContinuation continuation;
  RdStepReport step;
  RdLinearSolver linear;
  RdDamping damping;
};

/* The residual of a backward Euler step. It is the steady residual at the state that the step starts from. */
static PetscErrorCode StepResidual(SNES snes, Vec state, Vec residual, void *context) {
  RdSolver *solver = context;
  const RdImplicit *im = solver->implicit;
  const size_t size = solver->op->numVariables;
  const double *q, *previous;
  double *r;
  PetscFunctionBeginUser;
  (void)snes;
  solver->progress.evaluations++;
  PetscCall(RdOperatorResidual(solver->op, state, residual));
  PetscCall(VecGetArrayRead(state, &q));
  PetscCall(VecGetArrayRead(im->previous, &previous));
  PetscCall(VecGetArray(residual, &r));
  for (int first = 0; first < solver->op->mesh->numOwned; first += RD_INERTIA_RUN) {
    RdInertiaRun shift;
    const size_t count = RdOperatorInertia(solver->op, previous, im->paces, first, shift), base = first * size;
    for (size_t i = 0; i < count; i++)
      for (size_t e = i * size; e < (i + 1) * size; e++)
        for (size_t m = 0; m < size; m++)
          r[base + i * size + m] += shift[e * size + m] * (q[base + e] - previous[base + e]);
  }
  PetscCall(VecRestoreArray(residual, &r));
  PetscCall(VecRestoreArrayRead(im->previous, &previous));
  PetscCall(VecRestoreArrayRead(state, &q));
  PetscFunctionReturn(0);
}

static PetscErrorCode StepJacobian(SNES snes, Vec state, Mat action, Mat matrix, void *context) {
  const RdImplicit *im = ((RdSolver *)context)->implicit;
  PetscFunctionBeginUser;
  (void)snes;
  const RdStepNeeds needs = {im->paces, RdContinuationIsSteady(&im->continuation), im->continuation.staleness};
  PetscCall(RdStepMatrixUpdate(im->matrix, state, &needs));
  if (action != matrix) {
    PetscCall(MatAssemblyBegin(action, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(action, MAT_FINAL_ASSEMBLY));
  }
  PetscFunctionReturn(0);
}

/* The root mean square of the change that a unit CFL number would make. Unlike the plain norm it sees small cells. */
static PetscErrorCode WeightedNorm(const RdSolver *solver, double *norm) {
  const RdLocalMesh *mesh = solver->op->mesh;
  const size_t size = solver->op->numVariables;
  const double *r;
  double sum = 0;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(solver->residual, &r));
  for (size_t i = 0; i < (size_t)mesh->numOwned; i++) {
    double own = 0;
    for (size_t e = i * size; e < (i + 1) * size; e++) own += r[e] * r[e];
    sum += own / PetscSqr(solver->rates[i]);
  }
  PetscCall(VecRestoreArrayRead(solver->residual, &r));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, mesh->comm));
  *norm = sqrt(sum / mesh->wholeNodes);
  PetscFunctionReturn(0);
}

static PetscErrorCode SteadyResidual(RdSolver *solver, Vec state, double homotopy, Vec residual) {
  solver->op->scheme.homotopy = homotopy;
  solver->progress.evaluations++;
  return RdOperatorResidual(solver->op, state, residual);
}

/* Makes `state` the start of the next step. `evaluated` says that the solver's residual is already that of it. */
static PetscErrorCode BeginStep(RdSolver *solver, Vec state, bool evaluated) {
  RdImplicit *im = solver->implicit;
  RdProgress *progress = &solver->progress;
  const RdContinuation *c = &im->continuation;
  PetscFunctionBeginUser;
  if (solver->options.couple) PetscCall(solver->options.couple(solver->options.context, state));
  if (c->homotopy > 0) PetscCall(SteadyResidual(solver, state, 0, im->work));
  if (!evaluated || solver->options.couple) PetscCall(SteadyResidual(solver, state, c->homotopy, solver->residual));
  solver->op->scheme.homotopy = c->homotopy;
  PetscCall(VecNorm(c->homotopy > 0 ? im->work : solver->residual, NORM_2, &progress->norm));
  PetscCall(VecCopy(state, im->previous));
  if (!(im->drift < largestDrift) || c->homotopy > 0) {
    PetscCall(RdOperatorRates(solver->op, state, solver->rates));
    PetscCall(RdOperatorPaces(solver->op, state, im->unitPaces));
    im->drift = 0;
  }
  PetscCall(WeightedNorm(solver, &im->step.before));
  for (int i = 0; i < solver->op->mesh->numOwned; i++)
    im->paces[i] = im->unitPaces[i] / (c->cfl * solver->cflFactor[i]);
  progress->cfl = c->cfl, progress->homotopy = c->homotopy;

  PetscCall(RdLinearSolverPrepare(&im->linear, solver, state, c->linearFailures));
  PetscFunctionReturn(0);
}

static PetscErrorCode Report(RdSolver *solver, Vec state) {
  RdProgress *progress = &solver->progress;
  PetscFunctionBeginUser;
  const RdOutcome verdict = progress->outcome;
  PetscCall(RdSolverJudge(solver));
  if (verdict && progress->outcome != RD_CONVERGED) progress->outcome = verdict;
  if (solver->options.rough && solver->implicit->continuation.settled) progress->outcome = RD_CONVERGED;
  if (solver->options.monitor) PetscCall(solver->options.monitor(solver->options.context, state, progress));
  PetscCall(RdBestOffer(solver, state));
  PetscFunctionReturn(0);
}

/* For -snes_stol. Only a whole step of the requested scheme, near Newton's limit, measures the error. */
static PetscErrorCode MeasureStep(RdSolver *solver, Vec state) {
  const RdImplicit *im = solver->implicit;
  const RdProgress *progress = &solver->progress;
  PetscReal stol, stateNorm, stepNorm;
  PetscFunctionBeginUser;
  solver->progress.newtonStep = 0;
  PetscCall(SNESGetTolerances(solver->snes, NULL, NULL, &stol, NULL, NULL));
  if (stol <= 0 || progress->rejected || progress->homotopy > 0 || progress->cfl < leastNewtonCfl ||
      !im->step.linearConverged || im->step.length < 1 || im->step.layerCut > 0 || im->step.dampedShare > 0)
    PetscFunctionReturn(0);
  PetscCall(VecWAXPY(im->work, -1, im->previous, state));
  PetscCall(VecNorm(im->work, NORM_2, &stepNorm));
  PetscCall(VecNorm(state, NORM_2, &stateNorm));
  solver->progress.newtonStep = stepNorm / stateNorm;
  PetscFunctionReturn(0);
}

/* Undone unless the whole residual falls, which the rim of the part may prevent. That and its norm are kept true. */
static PetscErrorCode SolveLocally(RdSolver *solver, Vec state) {
  RdImplicit *im = solver->implicit;
  const double before = im->step.after;
  bool changed;
  PetscFunctionBeginUser;
  if (!solver->solveLocally) PetscFunctionReturn(0);
  PetscCall(VecCopy(state, im->work));
  PetscCall(solver->solveLocally(solver, state, &changed));
  if (!changed) PetscFunctionReturn(0);
  PetscCall(SteadyResidual(solver, state, im->continuation.homotopy, solver->residual));
  PetscCall(WeightedNorm(solver, &im->step.after));
  if (im->step.after < mendedShare * before) im->step.dampedShare = 0;
  if (im->step.after < before) PetscFunctionReturn(0);
  PetscCall(VecCopy(im->work, state));
  PetscCall(SteadyResidual(solver, state, im->continuation.homotopy, solver->residual));
  im->step.after = before;
  PetscFunctionReturn(0);
}

/* Keeps the step or goes back, and prepares the next one. */
static PetscErrorCode EndStep(RdSolver *solver, Vec state) {
  RdImplicit *im = solver->implicit;
  const double homotopy = im->continuation.homotopy;
  PetscFunctionBeginUser;
  solver->progress.steps++;
  PetscCall(RdLinearSolverReport(&im->linear, solver, &im->step));
  PetscCall(RdDampingRespond(&im->damping, solver, im->continuation.cfl, state, &im->step));
  for (int halvings = 0;; halvings++) {
    im->step.length = ldexp(1, -halvings);
    PetscCall(SteadyResidual(solver, state, homotopy, solver->residual));
    PetscCall(WeightedNorm(solver, &im->step.after));
    if (!halvings && RdContinuationWantsLocalSolve(&im->continuation, &im->step))
      PetscCall(SolveLocally(solver, state));
    if (im->step.length <= RD_SHORTEST_STEP || RdContinuationTolerates(&im->continuation, &im->step)) break;
    PetscCall(VecAXPBY(state, 0.5, 0.5, im->previous));
  }
  const RdVerdict verdict = RdContinuationAdvance(&im->continuation, &im->step);
  solver->progress.rejected = verdict != RD_STEP_KEEP && verdict != RD_STEP_SAVE;
  PetscCall(MeasureStep(solver, state));
  if (verdict == RD_STEP_SAVE) PetscCall(VecCopy(state, im->saved));
  if (verdict == RD_STEP_START_COLD) PetscCall(RdGuessCold(solver->op, im->saved));
  solver->progress.startedOver |= verdict == RD_STEP_START_COLD;
  const bool retreats = verdict == RD_STEP_RETREAT || verdict == RD_STEP_START_COLD;
  if (solver->progress.rejected) PetscCall(VecCopy(retreats ? im->saved : im->previous, state));
  for (int i = 0; retreats && i < solver->op->mesh->numOwned; i++) solver->cflFactor[i] = 1;
  im->drift += retreats ? INFINITY : im->step.largestChange;
  if (verdict == RD_STEP_GIVE_UP || (retreats && solver->options.local)) solver->progress.outcome = RD_STOPPED_STALLED;
  PetscCall(BeginStep(solver, state, !solver->progress.rejected && homotopy == im->continuation.homotopy));
  PetscCall(Report(solver, state));
  PetscFunctionReturn(0);
}

static PetscErrorCode Search(SNESLineSearch search, void *context) {
  RdSolver *solver = context;
  RdImplicit *im = solver->implicit;
  Vec state, step;
  PetscReal stateNorm, stepNorm;
  PetscFunctionBeginUser;
  PetscCall(SNESLineSearchGetVecs(search, &state, NULL, &step, NULL, NULL));
  PetscCall(RdDampingStep(&im->damping, solver, im->previous, step, state, &im->step));
  PetscCall(EndStep(solver, state));
  PetscCall(VecNorm(state, NORM_2, &stateNorm));
  PetscCall(VecNorm(step, NORM_2, &stepNorm));
  PetscCall(SNESLineSearchSetNorms(search, stateNorm, solver->progress.norm, stepNorm));
  PetscFunctionReturn(0);
}

static PetscErrorCode Converged(SNES snes, PetscInt iteration, PetscReal stateNorm, PetscReal stepNorm, PetscReal norm,
                                SNESConvergedReason *reason, void *context) {
  static const SNESConvergedReason reasons[] = {
      [RD_RUNNING] = SNES_CONVERGED_ITERATING,         [RD_CONVERGED] = SNES_CONVERGED_FNORM_RELATIVE,
      [RD_STOPPED_STEP_LIMIT] = SNES_DIVERGED_MAX_IT,  [RD_STOPPED_STALLED] = SNES_DIVERGED_LOCAL_MIN,
      [RD_STOPPED_ROUNDING] = SNES_DIVERGED_LOCAL_MIN, [RD_STOPPED_DIVERGED] = SNES_DIVERGED_FUNCTION_NANORINF,
      [RD_STOPPED_INTERRUPTED] = SNES_DIVERGED_MAX_IT, [RD_STOPPED_LIMIT] = SNES_DIVERGED_FUNCTION_COUNT};
  RdSolver *solver = context;
  SNESLineSearch search;
  PetscBool ours;
  Vec state;
  PetscFunctionBeginUser;
  (void)stateNorm, (void)stepNorm, (void)norm;
  PetscCall(SNESGetLineSearch(snes, &search));
  PetscCall(PetscObjectTypeCompare((PetscObject)search, SNESLINESEARCHSHELL, &ours));
  PetscCall(SNESGetSolution(snes, &state));
  if (iteration > 0 && !ours) PetscCall(EndStep(solver, state));
  *reason = reasons[solver->progress.outcome];
  PetscFunctionReturn(0);
}

PetscErrorCode RdImplicitCreate(RdSolver *solver) {
  RdImplicit *im;
  const int numOwned = solver->op->mesh->numOwned;
  SNES snes = solver->snes;
  SNESLineSearch search;
  PetscFunctionBeginUser;
  PetscCall(PetscNew(&im));
  solver->implicit = im;
  PetscCall(PetscCalloc2(numOwned, &im->unitPaces, numOwned, &im->paces));
  PetscCall(RdDampingCreate(numOwned, &im->damping));
  PetscCall(VecDuplicate(solver->residual, &im->previous));
  PetscCall(VecDuplicate(solver->residual, &im->saved));
  PetscCall(VecDuplicate(solver->residual, &im->work));

  PetscCall(SNESSetType(snes, SNESNEWTONLS));
  PetscCall(SNESSetFunction(snes, solver->residual, StepResidual, solver));
  PetscCall(SNESSetJacobian(snes, NULL, NULL, StepJacobian, solver));
  PetscCall(SNESSetMaxLinearSolveFailures(snes, PETSC_MAX_INT));
  PetscCall(SNESGetLineSearch(snes, &search));
  PetscCall(SNESLineSearchSetType(search, SNESLINESEARCHSHELL));
  PetscCall(SNESLineSearchShellSetApply(search, Search, solver));
  PetscCall(RdLinearSolverSetDefaults(solver));
  PetscCall(RdTuningSetFromOptions(solver));
  PetscCall(SNESSetConvergenceTest(snes, Converged, solver, NULL));
  PetscCall(RdStepMatrixCreate(solver->op, snes, solver->options.coloring, &im->matrix));
  PetscCall(RdLinearSolverWatch(&im->linear, solver));
  PetscFunctionReturn(0);
}

PetscErrorCode RdImplicitDestroy(RdSolver *solver) {
  RdImplicit *im = solver->implicit;
  PetscFunctionBeginUser;
  if (!im) PetscFunctionReturn(0);
  PetscCall(RdStepMatrixDestroy(&im->matrix));
  PetscCall(VecDestroy(&im->previous));
  PetscCall(VecDestroy(&im->saved));
  PetscCall(VecDestroy(&im->work));
  PetscCall(PetscFree2(im->unitPaces, im->paces));
  PetscCall(RdDampingDestroy(&im->damping));
  PetscCall(PetscFree(solver->implicit));
  PetscFunctionReturn(0);
}

PetscErrorCode RdImplicitOpen(RdSolver *solver) {
  return solver->implicit ? RdStepMatrixOpen(solver->implicit->matrix) : 0;
}

PetscErrorCode RdImplicitLendMatrix(RdSolver *solver, Mat *matrix) {
  KSP ksp;
  PetscFunctionBeginUser;
  *matrix = solver->implicit ? RdStepMatrixBaij(solver->implicit->matrix) : NULL;
  if (!solver->implicit) PetscFunctionReturn(0);
  PetscCall(SNESGetKSP(solver->snes, &ksp));
  PetscCall(KSPReset(ksp));
  PetscFunctionReturn(0);
}

PetscErrorCode RdImplicitSolve(RdSolver *solver, RdStart start, Vec state) {
  RdImplicit *im = solver->implicit;
  RdContinuation *c = &im->continuation;
  RdProgress *progress = &solver->progress;
  PetscFunctionBeginUser;
  RdContinuationStart(c, RdSchemeIsSecondOrder(&solver->op->scheme), solver->options.rough, start == RD_START_COLD,
                      RdLocalMeshCellsAcross(solver->op->mesh));
  if (start == RD_START_RESUME) c->cfl = progress->cfl, c->homotopy = c->hasHomotopy ? progress->homotopy : 0;
  for (int i = 0; start != RD_START_RESUME && i < solver->op->mesh->numOwned; i++) solver->cflFactor[i] = 1;
  if (solver->options.cfl > 0) c->cfl = solver->options.cfl;
  RdStepMatrixForget(im->matrix);
  im->drift = INFINITY;
  PetscCall(RdOperatorEnforce(solver->op, state));
  PetscCall(VecCopy(state, im->saved));
  PetscCall(BeginStep(solver, state, false));
  if (!isfinite(progress->norm)) progress->outcome = RD_STOPPED_DIVERGED;
  PetscCall(Report(solver, state));
  /* SNES returns early when a linear solve or its own line search breaks down: one more step to take back. */
  while (!progress->outcome) {
    PetscCall(SNESSolve(solver->snes, NULL, state));
    if (progress->outcome) break;
    PetscCall(VecSet(state, NAN));
    PetscCall(EndStep(solver, state));
  }
  if (c->homotopy > 0) PetscCall(SteadyResidual(solver, state, 0, solver->residual));
  PetscFunctionReturn(0);
}
