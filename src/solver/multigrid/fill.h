/* The pattern of a level's incomplete factors. */
#pragma once

#include "solver/multigrid/level.h"

/* Finds the pattern of ILU(fill) in the level's order, and makes room for the values. */
PetscErrorCode RdLevelPlanFactors(RdLevel *level, int fill);
