#include "solver/lifetime.h"

#include "solver/best.h"
#include "solver/implicit.h"
#include "solver/tuning.h"

/* The prefix of PETSc's options, and the defaults of -snes_rtol and -snes_max_it. */
typedef struct {
  const char *prefix;
  double drop;
  PetscInt steps;
} Purpose;

static const Purpose usual = {NULL, RD_DEFAULT_DROP, RD_DEFAULT_IMPLICIT_STEPS},
                     marching = {NULL, RD_DEFAULT_DROP, 1000000}, rough = {"coarse_", 0, 200},
                     local = {"local_", 0.1, 10};

PetscErrorCode RdSolverCreate(RdOperator *op, const RdSolverOptions *options, RdSolver *solver) {
  const Purpose *purpose = options->local           ? &local
                           : options->rough         ? &rough
                           : options->explicitSteps ? &marching
                                                    : &usual;
  PetscFunctionBeginUser;
  *solver = (RdSolver){.op = op, .options = *options};
  PetscCall(RdOperatorCreateVector(op, &solver->residual));
  PetscCall(PetscMalloc2(op->mesh->numOwned, &solver->rates, op->mesh->numOwned, &solver->cflFactor));
  for (int i = 0; i < op->mesh->numOwned; i++) solver->cflFactor[i] = 1;
  PetscCall(SNESCreate(op->mesh->comm, &solver->snes));
  PetscCall(SNESSetOptionsPrefix(solver->snes, purpose->prefix));
  PetscCall(SNESSetTolerances(solver->snes, 0, purpose->drop, 0, purpose->steps, PETSC_MAX_INT));
  PetscCall(SNESSetDivergenceTolerance(solver->snes, PETSC_MAX_REAL));
  if (options->explicitSteps)
    PetscCall(RdTuningSetFromOptions(solver));
  else
    PetscCall(RdImplicitCreate(solver));
  PetscFunctionReturn(0);
}

PetscErrorCode RdSolverDestroy(RdSolver *solver) {
  PetscFunctionBeginUser;
  PetscCall(RdImplicitDestroy(solver));
  PetscCall(RdBestDestroy(solver));
  PetscCall(SNESDestroy(&solver->snes));
  PetscCall(VecDestroy(&solver->residual));
  PetscCall(PetscFree2(solver->rates, solver->cflFactor));
  PetscFunctionReturn(0);
}
