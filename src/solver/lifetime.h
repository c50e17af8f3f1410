/* A solver's storage and PETSc objects. */
#pragma once

#include "solver/solver.h"

/* Both are collective. The solver must not move in memory. */
PetscErrorCode RdSolverCreate(RdOperator *op, const RdSolverOptions *options, RdSolver *solver);
PetscErrorCode RdSolverDestroy(RdSolver *solver);
