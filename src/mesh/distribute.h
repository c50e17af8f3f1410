/* From the shares of a mesh to the parts that the ranks solve on. All are collective. */
#pragma once

#include "mesh/local.h"
#include "mesh/share.h"

/* A mesh with seams must be whole. `level` is that of mesh/partition.h. */
PetscErrorCode RdLocalMeshCreateFromShare(const RdMeshShare *share, int level, RdLocalMesh *mesh);

/* The same for rank 0's `whole`. */
PetscErrorCode RdLocalMeshCreate(MPI_Comm comm, const RdMeshData *whole, RdLocalMesh *mesh);

/* Follows the share's nodes to other ranks. */
PetscErrorCode RdLocalMeshReconnect(RdLocalMesh *mesh, const RdMeshShare *share);
