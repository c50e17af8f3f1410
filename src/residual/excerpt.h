/* An operator's equations at some of its nodes, with the state at the others held as it is. */
#pragma once

#include "residual/operator.h"

/* The mesh has the chosen nodes and the cells about them. The held nodes are its last ghosts: they have no unknowns, so
   their `globalNode` is -1 and no exchange touches them. An excerpt must not move in memory. */
typedef struct {
  RdLocalMesh mesh;
  RdOperator op;
  int *source; /* [mesh.numNodes], each node's number in the parent's mesh */
} RdExcerpt;

/* Collective. `chosen` has ghosts, which must agree with their owners. Destroy the excerpt after a failure too. */
PetscErrorCode RdExcerptCreate(RdOperator *parent, Vec state, const bool *chosen, RdExcerpt *excerpt);
PetscErrorCode RdExcerptDestroy(RdExcerpt *excerpt);

/* Copy the chosen nodes' values from a vector of the parent's to one of the excerpt's, and back. */
PetscErrorCode RdExcerptTake(const RdExcerpt *excerpt, Vec parent, Vec own);
PetscErrorCode RdExcerptGive(const RdExcerpt *excerpt, Vec own, Vec parent);
