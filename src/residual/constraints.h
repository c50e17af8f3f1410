/* Conditions that boundary nodes meet exactly, such as no slip. Each takes the place of one of the node's equations.
   What that equation is then left with is the reaction: the flux that the boundary must supply, such as its friction.
 */
#pragma once

#include "residual/block_rows.h"
#include "residual/problem.h"

/* At each such node, R becomes keep R + hold q. */
typedef struct {
  int size, count;
  const double *datum; /* the problem's */
  int *nodes;          /* [count], owned, in rising order */
  double *keep, *hold; /* [count][size][size], row-major. `keep` projects on the equations that remain */
  double *scale;       /* [count], by which `hold` is multiplied so that it weighs like the other equations */
} RdConstraints;

/* Makes them anew for the mesh's coordinates and the problem's data. Starts from a zeroed or a used `constraints`. */
PetscErrorCode RdConstraintsRefresh(const RdLocalMesh *mesh, const RdProblem *problem, RdConstraints *constraints);
PetscErrorCode RdConstraintsDestroy(RdConstraints *constraints);

/* The arrays are [owned node][variable]. */
void RdConstraintsApply(const RdConstraints *constraints, const double *state, double *residual);

/* To the `wanted` rows, or to all if that is NULL. */
void RdConstraintsApplyToRows(const RdConstraints *constraints, const bool *wanted, const RdMatrixParts *jacobian);

/* Takes the replaced equations out of a column-major block for each of `count` owned nodes from `first` on. */
void RdConstraintsProjectBlocks(const RdConstraints *constraints, int first, int count, double *blocks);

/* Turns a residual without constraints into the reactions at the constrained nodes, and leaves the others. */
void RdConstraintsTakeReactions(const RdConstraints *constraints, double *residual);

/* The constraints as they act in time: a node's other equations then keep them met, and a violation decays at that
   node's entry of `rates`, on its own. Overwrites them, so refresh them afterwards. */
void RdConstraintsMakeInvariant(RdConstraints *constraints, const double *rates);

/* Makes a state meet them, at its own density and pressure as far as they allow. */
void RdConstraintsEnforce(const RdConstraints *constraints, const RdProblem *problem, double *state);
