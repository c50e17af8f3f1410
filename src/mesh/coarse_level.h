/* The next coarser mesh of a spread one. Each rank that takes part coarsens a portion, and leaves the nodes that it has
   in common with others as they are. The next level is divided elsewhere, and so thins those out. */
#pragma once

#include "mesh/local.h"
#include "mesh/portion.h"
#include "mesh/transfer.h"

typedef struct {
  RdMeshShare share; /* the coarse mesh, which may be spread anew */
  RdPortion fine;    /* this rank's portion of the fine one, with nothing left of its mesh but `numNodes` */
  RdTransfer prolongation;
  int numCoarse, *coarseNode; /* the nodes of this rank's coarse portion, by their numbers in `share` */
} RdCoarseLevel;

/* All are collective. */

/* `part` is this rank's part of `fine`. There is at most one portion for each rank, and only one of a mesh with seams,
 * whose twins must merge together. If coarsening fails, the coarse mesh has no nodes. */
PetscErrorCode RdCoarseLevelCreate(const RdMeshShare *fine, const RdLocalMesh *part, int numPortions,
                                   RdCoarseLevel *level);

/* From `width` numbers at each node of the coarse share to as many at those of the fine one. */
PetscErrorCode RdCoarseLevelProlong(const RdCoarseLevel *level, int width, const double *coarse, double *fine);

PetscErrorCode RdCoarseLevelDestroy(RdCoarseLevel *level);
