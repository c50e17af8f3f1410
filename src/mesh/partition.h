/* Which rank solves for each node of a mesh. */
#pragma once

#include "mesh/portion.h"

/* Collective. Fills `owner` for the share's nodes; `own` is its RdPortionOfOwnCells.

   Level 0 is a mesh that is solved in earnest, and heeds -petscpartitioner_type and -dm_view. Those of the coarse
   start count from 1, and are bisected in directions of their own. */
PetscErrorCode RdPartition(const RdMeshShare *share, const RdPortion *own, int level, int *owner);
