/* Nonlinear elimination. A shock moves about a cell per Newton step, and a sharp edge may need many, while the rest of
   the flow is nearly linear. Where the residual is gathered in few nodes, those take their steps alone. */
#pragma once

#include "solver/solver.h"

/* Collective. The solver's residual and rates must be those of `state`. `changed` says whether that is so no longer. */
PetscErrorCode RdSolveLocally(RdSolver *solver, Vec state, bool *changed);
