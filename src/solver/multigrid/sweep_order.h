/* The order in which a level's rows are eliminated. */
#pragma once

#include "solver/multigrid/level.h"

/* Sets `order` and `place`: downstream, with the rows of each line across thin cells together. */
PetscErrorCode RdLevelOrder(RdLevel *level, const RdLevelShape *shape);
