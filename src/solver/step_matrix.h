/* The matrix of an implicit step: the Jacobian, and on its diagonal the blocks that backward Euler adds. A row is
   computed again only once the state has moved at one of its nodes, which after the first steps is seldom. */
#pragma once

#include <petscsnes.h>

#include "residual/operator.h"

typedef struct RdStepMatrix RdStepMatrix;

/* All are collective. The operator and the SNES are borrowed. */

/* Gives the SNES its matrices, once it has read its options: compact if rdmg alone reads them, and otherwise BAIJ.
   With `coloring`, MatFDColoring takes differences of the SNES's function. */
PetscErrorCode RdStepMatrixCreate(RdOperator *op, SNES snes, bool coloring, RdStepMatrix **matrix);
PetscErrorCode RdStepMatrixDestroy(RdStepMatrix **matrix);

/* Changes to BAIJ, for a caller that may do anything with the SNES. */
PetscErrorCode RdStepMatrixOpen(RdStepMatrix *matrix);

/* The BAIJ matrix, or NULL if it is compact. */
Mat RdStepMatrixBaij(const RdStepMatrix *matrix);

/* No row holds any longer: the problem has changed, or the matrix was lent. */
void RdStepMatrixForget(RdStepMatrix *matrix);

typedef struct {
  const double *paces; /* per owned node: |C_i| / dt_i */
  bool steady;         /* those are too small to matter, so any others that are will do */
  double staleness;    /* the relative change of a node that its rows can bear */
} RdStepNeeds;

/* Leaves the matrix, and so its preconditioner, untouched if it meets the needs. */
PetscErrorCode RdStepMatrixUpdate(RdStepMatrix *matrix, Vec state, const RdStepNeeds *needs);
