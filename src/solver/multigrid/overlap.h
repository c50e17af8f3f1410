/* The ghosts' rows of a level, which their owners send. */
#pragma once

#include "solver/multigrid/level.h"

/* Both are collective. The first finds the pattern, and the second fetches the present values. */
PetscErrorCode RdLevelPlanOverlap(RdLevel *level);
PetscErrorCode RdLevelFetchOverlap(RdLevel *level);
