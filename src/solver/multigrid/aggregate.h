/* A coarser level from a finer one. */
#pragma once

#include "solver/multigrid/level.h"

/* Collective. Groups the rows of an ordered level, and creates `level->coarse` with its pattern. `shape` is then that
   of the coarse level. */
PetscErrorCode RdLevelAggregate(RdLevel *level, RdLevelShape *shape);
