/* Where a portion of a mesh meets the others. */
#pragma once

#include "mesh/description.h"

/* Closes a portion of a mesh that has `numPatches` patches: its open sides become the faces of one more, after those
   that it has. Sets `hasInterface`. Returns false if memory runs out. */
bool RdMeshDataAddInterface(RdMeshData *portion, int numPatches);

static inline bool RdFaceIsInterface(const RdMeshData *mesh, int face) {
  return mesh->hasInterface && mesh->facePatch[face] == mesh->numPatches - 1;
}
