/* Interpolation between two spread meshes of one domain, as mesh/transfer.h has it for whole ones. Each rank takes a
   box of the target, and the source's cells in and around it. All are collective. */
#pragma once

#include "mesh/portion.h"
#include "mesh/transfer.h"

typedef struct {
  RdPortion source, target;
  RdTransfer transfer;
} RdInterpolation;

/* Of the source only the nodes and cells are read. Destroy the result after a failure too. */
PetscErrorCode RdInterpolationCreate(const RdMeshShare *source, const RdMeshShare *target, RdInterpolation *result);
PetscErrorCode RdInterpolationDestroy(RdInterpolation *interpolation);

/* From `width` numbers at each node of the source's share to as many at those of the target's. */
PetscErrorCode RdInterpolationApply(const RdInterpolation *interpolation, int width, const double *from, double *to);
