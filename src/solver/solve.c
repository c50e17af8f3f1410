#include "solver/solve.h"

#include <float.h>

#include "solver/best.h"
#include "solver/explicit.h"
#include "solver/guess.h"
#include "solver/implicit.h"
#include "solver/local_solve.h"

/* A residual is a sum of fluxes, and can carry this many of their rounding errors. */
static const double roundingErrors = 16;

static PetscErrorCode ResidualNorm(RdSolver *solver, Vec state, double *norm) {
  PetscFunctionBeginUser;
  if (solver->options.couple) PetscCall(solver->options.couple(solver->options.context, state));
  PetscCall(RdOperatorResidual(solver->op, state, solver->residual));
  PetscCall(VecNorm(solver->residual, NORM_2, norm));
  PetscFunctionReturn(0);
}

static PetscErrorCode RoundingNorm(RdSolver *solver, Vec state, double *norm) {
  RdOperator *op = solver->op;
  const double *q;
  double flux2 = 0;
  PetscFunctionBeginUser;
  PetscCall(RdOperatorRates(op, state, solver->rates));
  PetscCall(VecGetArrayRead(state, &q));
  for (size_t i = 0; i < (size_t)op->mesh->numOwned; i++)
    for (int v = 0; v < op->numVariables; v++)
      flux2 += PetscSqr(solver->rates[i] * (q[i * op->numVariables + v] + op->problem->physics.datum[v]));
  PetscCall(VecRestoreArrayRead(state, &q));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &flux2, 1, MPI_DOUBLE, MPI_SUM, op->mesh->comm));
  *norm = roundingErrors * DBL_EPSILON * sqrt(flux2);
  PetscFunctionReturn(0);
}

static PetscErrorCode ImposedState(const RdSolver *solver, Vec state) {
  RdProblem problem = *solver->op->problem;
  RdOperator op = *solver->op;
  if (solver->options.imposedState) problem.coldState = solver->options.imposedState;
  op.problem = &problem;
  return RdOperatorColdState(&op, state);
}

/* Sets the scales of the verdict from the imposed flow, so that no start makes it easier or harder. */
static PetscErrorCode MeasureImposedFlow(RdSolver *solver) {
  RdProgress *progress = &solver->progress;
  Vec imposed;
  PetscFunctionBeginUser;
  PetscCall(VecDuplicate(solver->residual, &imposed));
  PetscCall(ImposedState(solver, imposed));
  PetscCall(ResidualNorm(solver, imposed, &progress->coldNorm));
  PetscCall(RoundingNorm(solver, imposed, &progress->roundingNorm));
  progress->imposedSolves = progress->coldNorm <= progress->roundingNorm;
  if (progress->imposedSolves && progress->roundingNorm == 0) { /* all data are zero, and give no scale */
    PetscCall(VecSet(imposed, solver->op->problem->physics.range));
    PetscCall(RoundingNorm(solver, imposed, &progress->roundingNorm));
  }
  PetscCall(VecDestroy(&imposed));
  PetscFunctionReturn(0);
}

/* A cold start that solves the problem beats any guess. A state that the user chose may lead to another solution. */
static PetscErrorCode TryColdStart(RdSolver *solver, Vec state, bool *solved) {
  const bool isImposed =
      !solver->options.imposedState || solver->options.imposedState == solver->op->problem->coldState;
  double norm = solver->progress.coldNorm;
  Vec cold;
  PetscFunctionBeginUser;
  *solved = false;
  if (solver->startIsChosen || (isImposed && !solver->progress.imposedSolves)) PetscFunctionReturn(0);
  PetscCall(VecDuplicate(state, &cold));
  PetscCall(RdOperatorColdState(solver->op, cold));
  if (!isImposed) PetscCall(ResidualNorm(solver, cold, &norm));
  *solved = norm <= solver->progress.roundingNorm;
  if (solver->progress.imposedSolves) solver->progress.coldNorm = norm;
  if (*solved) PetscCall(VecCopy(cold, state));
  PetscCall(VecDestroy(&cold));
  PetscFunctionReturn(0);
}

PetscErrorCode RdSolverSolve(RdSolver *solver, RdStart start, Vec state) {
  RdProgress *progress = &solver->progress;
  bool solved;
  PetscFunctionBeginUser;
  *progress = (RdProgress){.cfl = progress->cfl, .homotopy = progress->homotopy, .leastNorm = INFINITY};
  solver->op->scheme = solver->op->problem->scheme;
  solver->solveLocally = RdSolveLocally;
  PetscCall(RdBestDestroy(solver));
  if (start == RD_START_COLD) PetscCall(RdGuessCold(solver->op, state));
  PetscCall(MeasureImposedFlow(solver));
  PetscCall(TryColdStart(solver, state, &solved));
  if (!solved && progress->imposedSolves) {
    double first;
    PetscCall(ResidualNorm(solver, state, &first));
    progress->coldNorm = fmax(progress->coldNorm, first);
    solved = first <= progress->roundingNorm;
  }
  if (solved) {
    *progress = (RdProgress){.outcome = RD_CONVERGED};
    if (solver->options.monitor) PetscCall(solver->options.monitor(solver->options.context, state, progress));
  } else {
    PetscCall(solver->options.explicitSteps ? RdExplicitSolve(solver, state) : RdImplicitSolve(solver, start, state));
    PetscCall(RdBestRestore(solver, state));
  }
  PetscFunctionReturn(0);
}
