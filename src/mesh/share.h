/* A mesh spread over the ranks as a file lists it. Each rank has a run of the rows of every table of an RdMeshData, and
   the numbers in those rows stay the whole mesh's. Files are read into shares and written from them.

   The runs may have any length. Where rank 0's are the whole tables, its rows are an ordinary RdMeshData. */
#pragma once

#include <petscsf.h>

#include "mesh/description.h"

typedef struct {
  MPI_Comm comm;
  RdMeshData rows;          /* markers, patches and inner faces are on rank 0 alone */
  PetscLayout nodes, cells; /* whose rows are where. No composite cell has its simplices on two ranks */
  int numPatches;
  bool isWhole; /* rank 0 has all the rows */
} RdMeshShare;

/* All are collective. */

/* Takes over the rows, and zeroes them. The dimension and the seams are rank 0's. */
PetscErrorCode RdMeshShareCreate(MPI_Comm comm, RdMeshData *rows, RdMeshShare *share);

/* Follows a change of the rows. */
PetscErrorCode RdMeshShareRecount(RdMeshShare *share);

/* Both are harmless on a zeroed share. The second hands the rows back. */
PetscErrorCode RdMeshShareDestroy(RdMeshShare *share);
PetscErrorCode RdMeshShareRelease(RdMeshShare *share, RdMeshData *rows);

/* Deals the rows evenly to the first `numRanks` ranks: with 1, it gathers the whole mesh. */
PetscErrorCode RdMeshShareSpread(RdMeshShare *share, int numRanks);

/* From a number at each of this rank's nodes to one at each corner of its cells. Free those with PetscFree. */
PetscErrorCode RdMeshShareFetchAtCorners(const RdMeshShare *share, const int *atNodes, int **atCorners);
