#include "mesh/coarsen/interface.h"

#include <stdlib.h>
#include <string.h>

#include "mesh/face_table.h"

static bool Grow(void *pointer, size_t count, size_t size) {
  void **array = pointer, *grown = realloc(*array, (count + 1) * size);
  if (grown) *array = grown;
  return grown;
}

/* Flags the sides that are neither boundary faces nor shared by two cells, and returns their number. */
static int FlagOpenSides(const RdMeshData *mesh, const RdFaceTable *table, bool *isOpen) {
  int count = 0;
  for (int node = 0; node < mesh->numNodes; node++)
    for (int k = table->start[node], end = table->start[node + 1]; k < end; k++) {
      isOpen[k] = k + 1 == end || !RdSideSameFace(&table->sides[k], &table->sides[k + 1]);
      count += isOpen[k];
      k += !isOpen[k];
    }
  for (size_t f = 0; f < (size_t)mesh->numFaces; f++) {
    const int side = RdFaceTableFind(table, mesh->dim, mesh->faces + f * mesh->dim);
    if (side < 0 || !isOpen[side]) continue;
    isOpen[side] = false;
    count--;
  }
  return count;
}

bool RdMeshDataAddInterface(RdMeshData *mesh, int numPatches) {
  const size_t dim = mesh->dim, numSides = (size_t)mesh->numCells * (dim + 1);
  RdFaceTable table;
  bool *isOpen = calloc(numSides + 1, sizeof(bool));
  bool ok = RdFaceTableCreate(mesh, &table) && isOpen;
  const size_t numFaces = mesh->numFaces + (ok ? FlagOpenSides(mesh, &table, isOpen) : 0);
  ok = ok && Grow(&mesh->faces, numFaces, sizeof(int) * dim) && Grow(&mesh->faceCell, numFaces, sizeof(int)) &&
       Grow(&mesh->facePatch, numFaces, sizeof(int)) && Grow(&mesh->patches, numPatches + 1, sizeof(RdPatch));
  for (size_t k = 0; ok && k < numSides; k++) {
    if (!isOpen[k]) continue;
    RdSideNodes(mesh, &table.sides[k], mesh->faces + dim * mesh->numFaces);
    mesh->faceCell[mesh->numFaces] = RdSideCell(&table.sides[k]);
    mesh->facePatch[mesh->numFaces++] = numPatches;
  }
  while (ok && mesh->numPatches <= numPatches) mesh->patches[mesh->numPatches++] = (RdPatch){0};
  mesh->hasInterface = ok;
  RdFaceTableDestroy(&table);
  free(isOpen);
  return ok;
}
