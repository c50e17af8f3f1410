/* Linear systems with the transpose of the steady residual's Jacobian. */
#pragma once

#include <petscksp.h>

#include "residual/operator.h"

typedef struct {
  KSP ksp;      /* PETSc's options for it take the prefix adjoint_ */
  int strength; /* of the preconditioner, raised whenever a solve stalls */
  int iterations;
} RdTransposed;

/* Collective, like all below. Reads the options, so that a bad one is found before the flow is solved. */
PetscErrorCode RdTransposedCheckOptions(MPI_Comm comm);

/* Overwrites `matrix`, the Jacobian of the residual without constraints, and keeps a reference to it. */
PetscErrorCode RdTransposedCreate(const RdOperator *op, Vec state, Mat matrix, double tolerance, RdTransposed *system);
PetscErrorCode RdTransposedDestroy(RdTransposed *system);

/* Starts from the values in `solution`. */
PetscErrorCode RdTransposedSolve(RdTransposed *system, Vec rhs, Vec solution, bool *converged);
