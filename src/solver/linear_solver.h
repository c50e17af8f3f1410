/* The linear solve of an implicit step: the KSP's defaults, its tolerance, and the answer to its failures. */
#pragma once

#include "solver/continuation.h"
#include "solver/solver.h"

typedef struct {
  bool fixedTolerance; /* by the user */
  double norms[2];     /* of the last solve: first and last */
} RdLinearSolver;

/* Before the SNES reads its options, and after. `linear` must not move in memory. */
PetscErrorCode RdLinearSolverSetDefaults(const RdSolver *solver);
PetscErrorCode RdLinearSolverWatch(RdLinearSolver *linear, const RdSolver *solver);

/* Before a step from `state`, after so many solves have failed. */
PetscErrorCode RdLinearSolverPrepare(const RdLinearSolver *linear, const RdSolver *solver, Vec state, int failures);

/* After it: adds to the solver's progress, and fills in the report's part. */
PetscErrorCode RdLinearSolverReport(const RdLinearSolver *linear, RdSolver *solver, RdStepReport *step);
