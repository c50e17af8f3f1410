/* Some cells of a spread mesh, brought to one rank as an ordinary RdMeshData with their nodes and boundary faces. All
   three keep the order that they have in the whole mesh. */
#pragma once

#include "mesh/share.h"

typedef struct {
  RdMeshData mesh; /* has markers and patches on rank 0 alone, and no inner faces */
  int *wholeNode;  /* [mesh.numNodes] */
  PetscSF nodes;   /* from the share's nodes to these. Both are NULL if the portion borrows a whole mesh */
} RdPortion;

static inline int RdPortionWholeNode(const RdPortion *portion, int node) {
  return portion->nodes ? portion->wholeNode[node] : node;
}

/* The rest are collective. */

/* Each of the share's cells goes to its entry of `ranks`, or nowhere if that is negative. The simplices of a composite
   cell must have the same. */
PetscErrorCode RdPortionCreate(const RdMeshShare *share, const int *ranks, RdPortion *portion);

/* Each cell goes to the greatest of its nodes' `ranks`, which are given for the share's nodes. */
PetscErrorCode RdPortionOfNodes(const RdMeshShare *share, const int *ranks, RdPortion *portion);

/* These borrow the share's mesh if that is whole. The cells that each rank has already; all cells, on rank 0; and the
   rim, on rank 0: the cells that have a boundary face. */
PetscErrorCode RdPortionOfOwnCells(const RdMeshShare *share, RdPortion *portion);
PetscErrorCode RdPortionOfAllCells(const RdMeshShare *share, RdPortion *portion);
PetscErrorCode RdPortionOfRim(const RdMeshShare *share, RdPortion *portion);

/* Harmless on a zeroed one. */
PetscErrorCode RdPortionDestroy(RdPortion *portion);

/* Move `width` numbers a node between the share's nodes and the portions'. A node that is in several portions is
   combined with all of their values. Of a borrowed mesh, the values are just copied. */
PetscErrorCode RdPortionFetch(const RdPortion *portion, int width, MPI_Datatype type, const void *atShare, void *here);
PetscErrorCode RdPortionCombine(const RdPortion *portion, int width, MPI_Datatype type, MPI_Op how, const void *here,
                                void *atShare);
