/* The weighted, overlapping simplices on which a mesh is solved: its composite cells as the means of their cuts. */
#pragma once

#include "mesh/description.h"

typedef struct {
  int cell, opposite; /* the face of `cell` that lacks its node number `opposite` */
  int patch;
} RdLocalFace;

typedef struct {
  int numCells, numFaces;
  int *cells;         /* [numCells][dim + 1]; the mesh's own array if `weights` is NULL */
  double *weights;    /* [numCells], or NULL where the mesh has only simplices */
  RdLocalFace *faces; /* every side of a piece that lies on the boundary */
} RdPieces;

/* Sets `sidesAreSettled`, as a whole mesh needs before its cells are spread over the ranks. */
bool RdMeshDataSettleSides(RdMeshData *mesh, RdError *error);

/* The pieces can be destroyed whether or not this succeeds. */
bool RdPiecesCreate(const RdMeshData *mesh, RdPieces *pieces, RdError *error);

void RdPiecesDestroy(RdPieces *pieces);
