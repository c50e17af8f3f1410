#include "mesh/derived.h"

#include <stdlib.h>
#include <string.h>

#include "mesh/face_table.h"

/* Never of size zero, so that NULL always means failure. */
static void *Allocate(int count, size_t size) { return malloc(((size_t)count + 1) * size); }

bool RdMeshDataDerive(const RdMeshData *parent, int numNodes, int numCells, int numFaces, RdMeshData *mesh) {
  const int dim = parent->dim;
  *mesh = (RdMeshData){.dim = dim,
                       .numNodes = numNodes,
                       .numCells = numCells,
                       .numFaces = numFaces,
                       .numMarkers = parent->numMarkers,
                       .numPatches = parent->numPatches,
                       .seams = parent->seams,
                       .hasInterface = parent->hasInterface,
                       .coords = Allocate(numNodes, sizeof(double) * dim),
                       .cells = Allocate(numCells, sizeof(int) * (dim + 1)),
                       .faces = Allocate(numFaces, sizeof(int) * dim),
                       .faceCell = Allocate(numFaces, sizeof(int)),
                       .facePatch = Allocate(numFaces, sizeof(int)),
                       .markers = Allocate(parent->numMarkers, sizeof(RdMarker)),
                       .patches = Allocate(parent->numPatches, sizeof(RdPatch))};
  if (!mesh->markers || !mesh->patches) return false;
  for (int m = 0; m < parent->numMarkers; m++) mesh->markers[m] = parent->markers[m];
  for (int p = 0; p < parent->numPatches; p++) mesh->patches[p] = parent->patches[p];
  return mesh->coords && mesh->cells && mesh->faces && mesh->faceCell && mesh->facePatch;
}

bool RdMeshDataCopy(const RdMeshData *parent, RdMeshData *mesh) {
  const size_t dim = parent->dim, numFaces = parent->numFaces;
  if (!RdMeshDataDerive(parent, parent->numNodes, parent->numCells, parent->numFaces, mesh) ||
      !(mesh->composites = Allocate(parent->numComposites, sizeof(RdComposite))))
    return false;
  memcpy(mesh->coords, parent->coords, sizeof(double) * dim * parent->numNodes);
  memcpy(mesh->cells, parent->cells, sizeof(int) * (dim + 1) * parent->numCells);
  memcpy(mesh->faces, parent->faces, sizeof(int) * dim * numFaces);
  memcpy(mesh->faceCell, parent->faceCell, sizeof(int) * numFaces);
  memcpy(mesh->facePatch, parent->facePatch, sizeof(int) * numFaces);
  for (; mesh->numComposites < parent->numComposites; mesh->numComposites++)
    mesh->composites[mesh->numComposites] = parent->composites[mesh->numComposites];
  return true;
}

bool RdMeshDataFindNeighbors(const RdMeshData *mesh, int *across) {
  const size_t width = mesh->dim + 1;
  RdFaceTable table;
  const bool ok = RdFaceTableCreate(mesh, &table);
  memset(across, -1, sizeof(int) * width * mesh->numCells);
  for (int node = 0; ok && node < mesh->numNodes; node++)
    for (int k = table.start[node] + 1; k < table.start[node + 1]; k++) {
      const RdSide *side = &table.sides[k], *other = side - 1;
      if (!RdSideSameFace(side, other)) continue;
      across[width * RdSideCell(side) + RdSideCorner(side)] = RdSideCell(other);
      across[width * RdSideCell(other) + RdSideCorner(other)] = RdSideCell(side);
    }
  RdFaceTableDestroy(&table);
  return ok;
}
