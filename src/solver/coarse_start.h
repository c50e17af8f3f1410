/* A first state from rough solutions on coarser meshes. A shock moves about a cell a step, so it should be near its
   place before the cells get small. */
#pragma once

#include "mesh/share.h"
#include "solver/solver.h"

typedef struct {
  int numMeshes, steps; /* over all the coarser meshes */
} RdCoarseStart;

/* Collective. The operator has this rank's part of the mesh. If `result->numMeshes` is 0, the
   mesh is too small or no coarser one gave a solution, and `state` is untouched. */
PetscErrorCode RdStartFromCoarseMeshes(const RdMeshShare *share, const RdOperator *op, Vec state,
                                       RdCoarseStart *result);
