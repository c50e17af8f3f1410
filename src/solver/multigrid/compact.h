/* The compact matrix: blocks in single precision, as a PETSc Mat that can only multiply. Differences give a Jacobian no
   more digits than that, and rdmg uses these very arrays, so it takes a third of the memory of BAIJ and rdmg's copy. */
#pragma once

#include "mesh/local.h"
#include "residual/block_rows.h"
#include "solver/multigrid/level.h"

/* Collective. With the pattern of the mesh. Assemble it after its entries change. */
PetscErrorCode RdCompactCreate(const RdLocalMesh *mesh, int blockSize, Mat *matrix);

/* NULL for a matrix of another kind. */
PetscErrorCode RdCompactGetRows(Mat matrix, const RdCompactRows **rows);

/* RdMatrixGetParts, for a compact matrix too. */
PetscErrorCode RdCompactGetParts(Mat matrix, RdMatrixParts *parts);

/* Collective. Rows with the pattern of a BAIJ matrix; then, not collective, its values. */
PetscErrorCode RdCompactRowsFromBaij(MPI_Comm comm, const RdMatrixParts *parts, RdCompactRows *compact);
void RdCompactRowsCopyBaij(const RdMatrixParts *parts, const RdCompactRows *rows);
