/* PETSc's standard options: each one acts, or draws a warning that it cannot. */
#pragma once

#include "solver/solver.h"

/* SNESSetFromOptions, with settings for the preconditioners whose own defaults fail on these matrices. */
PetscErrorCode RdTuningSetFromOptions(RdSolver *solver);

/* The kernels assemble blocks, which GAMG and many external packages cannot read. They get an AIJ copy. */
typedef enum { RD_MATRIX_COMPACT, RD_MATRIX_BAIJ, RD_MATRIX_AIJ } RdMatrixKind;

/* The leanest kind that suits a SNES which has read its options. */
PetscErrorCode RdTuningChooseMatrix(SNES snes, RdMatrixKind *kind);

/* Counts a linear solve that failed, and warns if a preconditioner of the user's choice keeps failing. */
PetscErrorCode RdTuningCountLinearFailure(RdSolver *solver);

/* Sets `progress.outcome` by the limits that are off unless the user sets them: -snes_stol, -snes_max_funcs,
   -snes_divergence_tolerance and -snes_max_linear_solve_fail. */
PetscErrorCode RdTuningJudge(RdSolver *solver);
