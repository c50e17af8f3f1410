/* One rank's part of a mesh, in flat arrays ordered for the cache and for incomplete factorisation.
   A rank has every cell that touches a node it owns, so its residuals and matrix rows need no sums across ranks.
   The cells are weighted simplices, which overlap where the file has other shapes (mesh/pieces.h).
   Across a periodic pair those cells are copies, and their ghosts are images, on one rank too (mesh/unroll.h). */
#pragma once

#include <petscsf.h>

#include "mesh/description.h"
#include "mesh/graph.h"
#include "mesh/node_map.h"
#include "mesh/pieces.h"

typedef struct {
  MPI_Comm comm;
  int dim, numOwned, numNodes, numCells, numFaces; /* owned nodes come first, then ghosts */
  int wholeNodes, wholeCells, numPatches;          /* of the whole mesh */
  double *coords;                                  /* [numNodes][dim] */
  int *cells;                                      /* [numCells][dim + 1] */
  double *weights;                                 /* [numCells], or NULL if all are 1 */
  RdLocalFace *faces;
  int *wholeNode;       /* [numNodes], the number in the whole mesh; for an image, of the node with its unknowns */
  PetscInt *globalNode; /* [numNodes], the number in PETSc's vectors */
  PetscSF halo;         /* from owned nodes to ghosts */
  PetscSF share;        /* from the nodes of the RdMeshShare to owned nodes */
  RdSeams seams;
  RdImage *images;      /* [numNodes], or NULL without seams */
  RdImage *wholeImages; /* on rank 0, the same for the whole mesh's nodes */
} RdLocalMesh;

PetscErrorCode RdLocalMeshDestroy(RdLocalMesh *mesh);

/* Collective. Move `count` numbers a node between the nodes of the share and the owned nodes. */
PetscErrorCode RdLocalMeshScatter(const RdLocalMesh *mesh, int count, const double *atShare, double *owned);
PetscErrorCode RdLocalMeshGather(const RdLocalMesh *mesh, int count, const double *owned, double *atShare);

/* Collective. Fills in the ghosts' part of an array with `count` numbers for each of numNodes. */
PetscErrorCode RdLocalMeshUpdateGhosts(const RdLocalMesh *mesh, int count, double *values);

/* An image gets its node's numbers as they are from those two. These then turn the vectors among them to its side. */
void RdLocalMeshTurnWhole(const RdLocalMesh *mesh, RdVectorPlaces places, double *whole);
void RdLocalMeshTurnGhosts(const RdLocalMesh *mesh, RdVectorPlaces places, double *values);

/* The direction of the axis of a periodic rotation on which a node lies, or NULL. */
static inline const double *RdLocalMeshAxisAt(const RdLocalMesh *mesh, int node) {
  return mesh->images && mesh->images[node].axisOf >= 0 ? mesh->seams.motions[mesh->images[node].axisOf].axis : NULL;
}

/* Turns the derivatives by the nodes' places, `count` for each, from RdLocalMeshGather into shares for their twins. */
PetscErrorCode RdLocalMeshShareGradients(const RdLocalMesh *mesh, int count, double *whole);

/* Where the file has the cell of which this is a copy. */
RdPassage RdLocalMeshCellPassage(const RdLocalMesh *mesh, int cell);

/* A node's position, padded with zeros. */
void RdLocalMeshPosition(const RdLocalMesh *mesh, int node, double x[3]);

/* How many cells a wave must cross, roughly, to pass through the whole mesh. */
static inline double RdLocalMeshCellsAcross(const RdLocalMesh *mesh) { return pow(mesh->wholeNodes, 1.0 / mesh->dim); }

static inline double RdLocalMeshCellWeight(const RdLocalMesh *mesh, int cell) {
  return mesh->weights ? mesh->weights[cell] : 1;
}

/* The volume of a cell, and for each of its nodes the inward normal of the opposite face, as long as area / dim.
   Both are multiplied by the cell's weight, so a length is a volume over a normal, and never a root of either. */
double RdLocalMeshCellGeometry(const RdLocalMesh *mesh, int cell, double normals[4][3]);

/* A face's nodes, and its outward normal, as long as area / dim times the weight of its cell. */
void RdLocalMeshFaceGeometry(const RdLocalMesh *mesh, const RdLocalFace *face, int nodes[3], double normal[3]);
