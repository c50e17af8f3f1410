/* Drives an operator's residual to zero, implicitly or explicitly. */
#pragma once

#include "solver/lifetime.h"

/* Collective. Leaves the solution, or else the best state, in `state`, its residual in `residual` and the outcome in
   `progress`. */
PetscErrorCode RdSolverSolve(RdSolver *solver, RdStart start, Vec state);
