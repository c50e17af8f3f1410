#include "mesh/raw/builder.h"

#include <stdlib.h>
#include <string.h>

/* Each of the parent's patches is a group, numbered by its index. */
RdMeshBuilder RdMeshBuilderBegin(const RdMeshData *parent, int dim, const char *name, RdError *error) {
  RdMeshBuilder builder = {
      parent, {.path = name, .error = error, .markerRemedy = "mesh it again", .declaredDim = dim}, true};
  /* A quadrilateral may be cut unlike the two triangles that it meets. A rough solve can bear that, if it is frozen. */
  builder.raw.isPortion = parent->hasInterface;
  for (int patch = 0, group; builder.ok && patch < parent->numPatches; patch++)
    builder.ok = RdRawGetGroup(&builder.raw, dim - 1, patch, &group);
  return builder;
}

int RdMeshBuilderAddNode(RdMeshBuilder *builder, const double *x) {
  double padded[3] = {0};
  memcpy(padded, x, sizeof(double) * builder->raw.declaredDim);
  builder->ok = builder->ok && RdRawAddNode(&builder->raw, 0, padded);
  return builder->raw.numNodes - 1;
}

void RdMeshBuilderAddCell(RdMeshBuilder *builder, RdShape shape, const int *nodes) {
  builder->ok = builder->ok && RdRawAddElement(&builder->raw, 0, shape, -1, nodes);
}

void RdMeshBuilderAddFace(RdMeshBuilder *builder, int count, const int *nodes, int patch) {
  builder->ok = builder->ok && RdRawAddElement(&builder->raw, 0, RdSideShape(count), patch, nodes);
}

static bool RestorePatches(const RdMeshData *parent, RdMeshData *mesh) {
  for (int f = 0; f < mesh->numFaces; f++)
    mesh->facePatch[f] = mesh->markers[mesh->patches[mesh->facePatch[f]].markers[0]].number;
  free(mesh->markers);
  free(mesh->patches);
  free(mesh->notes);
  mesh->notes = NULL;
  mesh->seams = parent->seams;
  mesh->hasInterface = parent->hasInterface;
  mesh->numMarkers = parent->numMarkers;
  mesh->numPatches = parent->numPatches;
  mesh->markers = calloc((size_t)parent->numMarkers + 1, sizeof(RdMarker));
  mesh->patches = calloc((size_t)parent->numPatches + 1, sizeof(RdPatch));
  if (!mesh->markers || !mesh->patches) return false;
  for (int m = 0; m < parent->numMarkers; m++) mesh->markers[m] = parent->markers[m];
  for (int p = 0; p < parent->numPatches; p++) mesh->patches[p] = parent->patches[p];
  return true;
}

bool RdMeshBuilderEnd(RdMeshBuilder *builder, RdMeshData *mesh) {
  *mesh = (RdMeshData){0};
  const bool ok = builder->ok && RdRawFinish(&builder->raw, mesh) &&
                  (RestorePatches(builder->parent, mesh) || RdRawOutOfMemory(&builder->raw));
  RdRawDestroy(&builder->raw);
  if (!ok) RdMeshDataDestroy(mesh);
  return ok;
}

void RdMeshDataDropEmptyPatches(RdMeshData *mesh) {
  int kept = 0;
  for (int p = 0; p < mesh->numPatches; p++) {
    bool used = false;
    for (int f = 0; f < mesh->numFaces; f++) {
      if (mesh->facePatch[f] != p) continue;
      mesh->facePatch[f] = kept;
      used = true;
    }
    if (used) mesh->patches[kept++] = mesh->patches[p];
  }
  mesh->numPatches = kept;
}
