/* Pseudo-transient continuation on SNES. Each Newton step is one backward Euler step with local time steps. */
#pragma once

#include "solver/solver.h"

PetscErrorCode RdImplicitCreate(RdSolver *solver);
PetscErrorCode RdImplicitDestroy(RdSolver *solver);
PetscErrorCode RdImplicitSolve(RdSolver *solver, RdStart start, Vec state);

/* Readies the SNES for a caller, who may read its matrix or give it another preconditioner. */
PetscErrorCode RdImplicitOpen(RdSolver *solver);

/* The solver's BAIJ matrix, for others to overwrite between solves; NULL if it has none. The factors and
   Krylov vectors, which the next solve would compute anew, are freed for the borrower's own. */
PetscErrorCode RdImplicitLendMatrix(RdSolver *solver, Mat *matrix);
