#include "mesh/local.h"

#include "base/ranks/exchange.h"

PetscErrorCode RdLocalMeshDestroy(RdLocalMesh *mesh) {
  PetscFunctionBeginUser;
  PetscCall(PetscFree(mesh->coords));
  PetscCall(PetscFree(mesh->cells));
  PetscCall(PetscFree(mesh->weights));
  PetscCall(PetscFree(mesh->faces));
  PetscCall(PetscFree(mesh->wholeNode));
  PetscCall(PetscFree(mesh->globalNode));
  PetscCall(PetscFree(mesh->images));
  PetscCall(PetscFree(mesh->wholeImages));
  PetscCall(PetscSFDestroy(&mesh->halo));
  PetscCall(PetscSFDestroy(&mesh->share));
  PetscFunctionReturn(0);
}

PetscErrorCode RdLocalMeshScatter(const RdLocalMesh *mesh, int count, const double *atShare, double *owned) {
  return RdForestFetch(mesh->share, count, MPI_DOUBLE, atShare, owned);
}

PetscErrorCode RdLocalMeshGather(const RdLocalMesh *mesh, int count, const double *owned, double *atShare) {
  PetscFunctionBeginUser;
  PetscCall(RdForestCombine(mesh->share, count, MPI_DOUBLE, MPI_REPLACE, owned, atShare));
  for (size_t node = 0; mesh->wholeImages && node < (size_t)mesh->wholeNodes; node++)
    memmove(atShare + node * count, atShare + (size_t)mesh->wholeImages[node].node * count, sizeof(double) * count);
  PetscFunctionReturn(0);
}

PetscErrorCode RdLocalMeshUpdateGhosts(const RdLocalMesh *mesh, int count, double *values) {
  return mesh->halo ? RdForestFetch(mesh->halo, count, MPI_DOUBLE, values, values + (size_t)mesh->numOwned * count) : 0;
}

static void Turn(const RdLocalMesh *mesh, const RdImage *images, int first, int end, RdVectorPlaces places,
                 double *values) {
  for (size_t node = first; images && node < (size_t)end; node++)
    for (int k = 0; k < places.count && RdSeamsTurns(&mesh->seams, images[node].passage); k++)
      RdSeamsTurn(&mesh->seams, images[node].passage, mesh->dim, values + node * places.width + places.first[k]);
}

void RdLocalMeshTurnWhole(const RdLocalMesh *mesh, RdVectorPlaces places, double *whole) {
  Turn(mesh, mesh->wholeImages, 0, mesh->wholeNodes, places, whole);
}

void RdLocalMeshTurnGhosts(const RdLocalMesh *mesh, RdVectorPlaces places, double *values) {
  Turn(mesh, mesh->images, mesh->numOwned, mesh->numNodes, places, values);
}

PetscErrorCode RdLocalMeshShareGradients(const RdLocalMesh *mesh, int count, double *whole) {
  const RdImage *images = mesh->wholeImages;
  int *sharers;
  PetscFunctionBeginUser;
  if (!images) PetscFunctionReturn(0);
  PetscCall(PetscCalloc1(mesh->wholeNodes, &sharers));
  for (int node = 0; node < mesh->wholeNodes; node++) sharers[images[node].node]++;
  for (size_t k = 0; k < (size_t)mesh->wholeNodes * count; k++) {
    const RdImage *image = &images[k / count];
    RdSeamsTurn(&mesh->seams, image->passage, mesh->dim, whole + k * mesh->dim);
    for (int d = 0; d < mesh->dim; d++) whole[k * mesh->dim + d] /= sharers[image->node];
  }
  PetscCall(PetscFree(sharers));
  PetscFunctionReturn(0);
}

/* In the file no corner lies behind the first side of a pair. */
RdPassage RdLocalMeshCellPassage(const RdLocalMesh *mesh, int cell) {
  RdPassage passage = {0};
  for (int i = 0; mesh->images && i <= mesh->dim; i++) {
    const RdImage *image = &mesh->images[mesh->cells[(size_t)cell * (mesh->dim + 1) + i]];
    for (int m = 0; m < RD_MAX_MOTIONS; m++) passage.steps[m] = PetscMax(passage.steps[m], -image->passage.steps[m]);
  }
  return passage;
}

void RdLocalMeshPosition(const RdLocalMesh *mesh, int node, double x[3]) {
  for (int d = 0; d < 3; d++) x[d] = d < mesh->dim ? mesh->coords[(size_t)node * mesh->dim + d] : 0;
}

/* n_i / d = |T| grad(phi_i): the cofactors of the edges from node 0, over d!. */
static inline __attribute__((always_inline)) double CellGeometry(int dim, const RdLocalMesh *mesh, int cell,
                                                                 double normals[restrict 4][3]) {
  const int *nodes = mesh->cells + (size_t)cell * (dim + 1);
  const double share = RdLocalMeshCellWeight(mesh, cell) * (dim == 3 ? 1.0 / 6 : 1.0 / dim);
  double edges[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, volume = 0;
#pragma GCC unroll 3
  for (int i = 0; i < dim; i++)
#pragma GCC unroll 3
    for (int d = 0; d < dim; d++)
      edges[i][d] = mesh->coords[(size_t)nodes[1 + i] * dim + d] - mesh->coords[(size_t)nodes[0] * dim + d];
  normals[0][0] = normals[0][1] = normals[0][2] = 0;
#pragma GCC unroll 3
  for (int i = 0; i < dim; i++) {
    const double *a = edges[(i + 1) % 3], *b = edges[(i + 2) % 3];
    const double cross[3] = {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
#pragma GCC unroll 3
    for (int d = 0; d < 3; d++) normals[0][d] -= normals[1 + i][d] = share * cross[d];
    for (int d = 0; i == 0 && d < 3; d++) volume += normals[1][d] * edges[0][d];
  }
  return volume;
}

/* A constant dimension lets the loops unroll. */
double RdLocalMeshCellGeometry(const RdLocalMesh *mesh, int cell, double normals[4][3]) {
  if (mesh->dim == 3) return CellGeometry(3, mesh, cell, normals);
  return mesh->dim == 2 ? CellGeometry(2, mesh, cell, normals) : CellGeometry(1, mesh, cell, normals);
}

void RdLocalMeshFaceGeometry(const RdLocalMesh *mesh, const RdLocalFace *face, int nodes[3], double normal[3]) {
  double normals[4][3];
  RdLocalMeshCellGeometry(mesh, face->cell, normals);
  for (int d = 0; d < 3; d++) normal[d] = -normals[face->opposite][d];
  for (int i = 0; i < mesh->dim; i++)
    nodes[i] = mesh->cells[(size_t)face->cell * (mesh->dim + 1) + i + (i >= face->opposite)];
}
