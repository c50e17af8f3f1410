/* dR/dq by differences inside each element, added straight into a block matrix. */
#pragma once

#include <petscmat.h>

#include "residual/operator.h"

/* A BAIJ matrix with the operator's pattern. */
PetscErrorCode RdJacobianCreate(const RdOperator *op, Mat *matrix);

/* Sets a matrix from RdJacobianCreate, or a duplicate of one, to dR/dq. */
PetscErrorCode RdJacobianAssemble(RdOperator *op, Vec state, bool central, Mat matrix);

/* The same for the `wanted` rows of any matrix with that pattern. That array has ghosts, and NULL stands for all. */
PetscErrorCode RdJacobianAssembleRows(RdOperator *op, const RdKernelInput *input, bool central, const bool *wanted,
                                      const RdMatrixParts *parts);
