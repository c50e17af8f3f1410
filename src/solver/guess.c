#include "solver/guess.h"

#include "residual/law_registry.h"

/* The outer problem's variables are the first of the whole one's. */
static void TakeOuter(const RdProblem *whole, const double *wholeState, double *state) {
  memcpy(state, wholeState, (whole->kernel->numVariables - whole->law->numModelVariables) * sizeof *state);
}

static bool OuterBoundaryState(void *context, int patch, const double x[3], const double normal[3], double *state,
                               RdError *error) {
  const RdProblem *whole = context;
  double wholeState[RD_MAX_VARIABLES];
  if (!whole->boundaryState(whole->context, patch, x, normal, wholeState, error)) return false;
  TakeOuter(whole, wholeState, state);
  return true;
}

static bool OuterColdState(void *context, const double x[3], double *state, RdError *error) {
  const RdProblem *whole = context;
  double wholeState[RD_MAX_VARIABLES];
  if (!whole->coldState(whole->context, x, wholeState, error)) return false;
  TakeOuter(whole, wholeState, state);
  return true;
}

bool RdGuessOuterProblem(const RdProblem *problem, RdProblem *outer) {
  const RdLaw *law = problem->law;
  const int dim = problem->kernel->dim;
  if (!law->guessLayer) return false;
  while (RdLawIsViscous(law)) law = RdLawFind(law->refines);
  *outer = *problem;
  outer->law = law;
  outer->kernel = RdKernelOfLaw(law, dim, RdLawNumVariables(law, dim), RdSimdBest());
  outer->context = (void *)problem;
  outer->boundaryState = OuterBoundaryState;
  outer->coldState = OuterColdState;
  return outer->kernel != NULL;
}

/* `outerState` is NULL, or replaces the first variables of each node before its layer is guessed. */
static PetscErrorCode LayLayers(const RdOperator *op, int outerSize, const double *outerState, Vec state) {
  const RdProblem *problem = op->problem;
  const int numOwned = op->mesh->numOwned;
  double *q;
  PetscFunctionBeginUser;
  PetscCall(VecGetArray(state, &q));
  problem->kernel->toPrimitive(&problem->physics, numOwned, q, q);
  for (size_t i = 0; i < (size_t)numOwned; i++) {
    if (outerState) memcpy(q + i * op->numVariables, outerState + i * outerSize, outerSize * sizeof *q);
    problem->law->guessLayer(&problem->physics, op->fields[i * problem->kernel->numFields], 1 - op->roundness[i],
                             q + i * op->numVariables);
  }
  problem->kernel->fromPrimitive(&problem->physics, numOwned, q, q);
  PetscCall(VecRestoreArray(state, &q));
  PetscCall(RdOperatorEnforce(op, state));
  PetscFunctionReturn(0);
}

PetscErrorCode RdGuessTake(const RdOperator *op, const RdProblem *source, const double *atShare, Vec state) {
  const int size = source->kernel->numVariables, numOwned = op->mesh->numOwned;
  double *q;
  PetscFunctionBeginUser;
  if (source->law == op->problem->law) {
    PetscCall(VecGetArrayWrite(state, &q));
    PetscCall(RdLocalMeshScatter(op->mesh, size, atShare, q));
    PetscCall(VecRestoreArrayWrite(state, &q));
    PetscFunctionReturn(0);
  }
  PetscCall(RdOperatorColdState(op, state));
  PetscCall(PetscMalloc1((size_t)numOwned * size, &q));
  PetscCall(RdLocalMeshScatter(op->mesh, size, atShare, q));
  source->kernel->toPrimitive(&source->physics, numOwned, q, q);
  PetscCall(LayLayers(op, size, q, state));
  PetscCall(PetscFree(q));
  PetscFunctionReturn(0);
}

PetscErrorCode RdGuessCold(const RdOperator *op, Vec state) {
  PetscFunctionBeginUser;
  PetscCall(RdOperatorColdState(op, state));
  if (op->problem->law->guessLayer) PetscCall(LayLayers(op, 0, NULL, state));
  PetscFunctionReturn(0);
}
