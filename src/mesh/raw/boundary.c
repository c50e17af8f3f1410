/* The boundary faces, and the markers that the file's groups put on them. */
#include "mesh/face_table.h"
#include "mesh/raw/finish.h"

#include <stdlib.h>

typedef struct {
  int onBoundary, elsewhere; /* faces of the group */
  int marker;
  int innerMarker; /* counted from 1; 0 while it has no inner face */
} GroupUse;

typedef struct {
  RdFinish *finish;
  RdFaceTable table;
  int *faceSide; /* [numFaces], ascending indices into the table */
  size_t faceCapacity, innerFaceCapacity, innerMarkerCapacity;
  RdPatch *faceGroups; /* [numFaces], indices of raw groups */
  GroupUse *uses;      /* [raw->numGroups] */
} Boundary;

static int CompareInts(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

/* With every volume positive, two cells see their common face opposite ways up, unless one is folded over the other. */
static bool FindFaces(Boundary *boundary) {
  const RdFinish *finish = boundary->finish;
  RdMeshData *mesh = finish->mesh;
  const RdSide *sides = boundary->table.sides;
  for (int node = 0; node < mesh->numNodes; node++)
    for (int k = boundary->table.start[node], end = boundary->table.start[node + 1]; k < end; k++) {
      if (k + 1 < end && RdSideSameFace(&sides[k], &sides[k + 1])) {
        k++;
        if (k + 1 < end && RdSideSameFace(&sides[k], &sides[k + 1]))
          return RdFinishFailCell(finish, RdSideCell(&sides[k + 1]), "overlaps others: three cells share a face");
        if (RdSideSameWayUp(&sides[k - 1], &sides[k]))
          return RdFinishFailCell(finish, RdSideCell(&sides[k]), "is folded over its neighbour, or listed twice");
        continue;
      }
      if (!RdRawReserve(finish->raw, &boundary->faceSide, &boundary->faceCapacity, (size_t)mesh->numFaces + 1,
                        sizeof(int)))
        return false;
      boundary->faceSide[mesh->numFaces++] = k;
    }
  return true;
}

static bool StoreFaces(Boundary *boundary) {
  RdMeshData *mesh = boundary->finish->mesh;
  const size_t count = (size_t)mesh->numFaces;
  if (!count) return RdFinishFailCell(boundary->finish, 0, "is in a mesh with no boundary");
  mesh->faces = malloc(count * mesh->dim * sizeof(int));
  mesh->faceCell = malloc(count * sizeof(int));
  mesh->facePatch = malloc(count * sizeof(int));
  boundary->faceGroups = calloc(count, sizeof(RdPatch));
  boundary->uses = calloc((size_t)boundary->finish->raw->numGroups + 1, sizeof(GroupUse));
  if (!mesh->faces || !mesh->faceCell || !mesh->facePatch || !boundary->faceGroups || !boundary->uses)
    return RdRawOutOfMemory(boundary->finish->raw);
  for (size_t face = 0; face < count; face++) {
    const RdSide *side = &boundary->table.sides[boundary->faceSide[face]];
    RdSideNodes(mesh, side, mesh->faces + face * mesh->dim);
    mesh->faceCell[face] = RdSideCell(side);
  }
  return true;
}

static RdPlace FacePlace(const RdMeshData *mesh, int face) {
  return RdPlaceOf(mesh, mesh->faces + (size_t)face * mesh->dim, mesh->dim);
}

static bool MarkFace(Boundary *boundary, int face, int group) {
  RdPatch *groups = &boundary->faceGroups[face];
  for (int k = 0; k < groups->numMarkers; k++)
    if (groups->markers[k] == group) return true;
  if (groups->numMarkers == RD_MAX_PATCH_MARKERS)
    return RdRawFail(boundary->finish->raw, 0, "the face at %s is in more markers than the limit of %d; remove some",
                     FacePlace(boundary->finish->mesh, face).text, RD_MAX_PATCH_MARKERS);
  groups->markers[groups->numMarkers++] = group;
  return true;
}

static bool KeepInnerFace(Boundary *boundary, const int *nodes, int group) {
  const RdRawMesh *raw = boundary->finish->raw;
  RdMeshData *mesh = boundary->finish->mesh;
  GroupUse *use = &boundary->uses[group];
  if (!RdRawReserve(raw, &mesh->innerFaces, &boundary->innerFaceCapacity, (size_t)mesh->numInnerFaces + 1,
                    sizeof(RdInnerFace)) ||
      !RdRawReserve(raw, &mesh->innerMarkers, &boundary->innerMarkerCapacity, (size_t)mesh->numInnerMarkers + 1,
                    sizeof(RdMarker)))
    return false;
  if (!use->innerMarker) {
    mesh->innerMarkers[mesh->numInnerMarkers] = raw->groups[group].marker;
    use->innerMarker = ++mesh->numInnerMarkers;
  }
  mesh->innerFaces[mesh->numInnerFaces++] = (RdInnerFace){{nodes[0], nodes[1], nodes[2]}, use->innerMarker - 1};
  return true;
}

static bool MarkNodes(Boundary *boundary, const int *nodes, int group) {
  const RdMeshData *mesh = boundary->finish->mesh;
  const int side = RdFaceTableFind(&boundary->table, mesh->dim, nodes);
  const int *found = bsearch(&side, boundary->faceSide, (size_t)mesh->numFaces, sizeof side, CompareInts);
  if (found) return MarkFace(boundary, (int)(found - boundary->faceSide), group);
  boundary->uses[group].elsewhere++;
  return side < 0 || KeepInnerFace(boundary, nodes, group);
}

static bool MarkElement(Boundary *boundary, const RdRawElement *element) {
  const RdFinish *finish = boundary->finish;
  int nodes[4] = {-1, -1, -1, -1}, triangles[2][3];
  for (int k = 0; k < rdShapes[element->shape].numCorners; k++)
    if ((nodes[k] = finish->newNode[finish->raw->corners[element->first + k]]) < 0) {
      boundary->uses[element->group].elsewhere++;
      return true;
    }
  if (element->shape != RD_QUAD) return MarkNodes(boundary, nodes, element->group);
  for (int k = RdSplitFace(finish, nodes, triangles); k-- > 0;)
    if (!MarkNodes(boundary, triangles[k], element->group)) return false;
  return true;
}

/* A node set marks the boundary faces whose nodes it all holds. The points of a set are consecutive elements. */
static bool MarkNodeSets(Boundary *boundary) {
  const RdRawMesh *raw = boundary->finish->raw;
  const RdMeshData *mesh = boundary->finish->mesh;
  int *lastSet = calloc((size_t)mesh->numNodes, sizeof(int));
  bool ok = lastSet || RdRawOutOfMemory(raw);
  for (int e = 0; ok && e < raw->numElements; e++) {
    const RdRawElement *point = &raw->elements[e];
    if (point->shape != RD_POINT || point->group < 0) continue;
    const int node = boundary->finish->newNode[raw->corners[point->first]];
    if (node >= 0) lastSet[node] = point->group + 1;
    if (e + 1 < raw->numElements && point[1].group == point->group) continue;
    for (int face = 0; ok && face < mesh->numFaces; face++) {
      int held = 0;
      for (int k = 0; k < mesh->dim; k++)
        held += lastSet[mesh->faces[(size_t)face * mesh->dim + k]] == point->group + 1;
      if (held == mesh->dim) ok = MarkFace(boundary, face, point->group);
    }
  }
  free(lastSet);
  return ok && RdFinishResolveCorners(boundary->finish, boundary->faceGroups);
}

static bool MarkFaces(Boundary *boundary) {
  RdRawMesh *raw = boundary->finish->raw;
  if (raw->nodeSets && !MarkNodeSets(boundary)) return false;
  for (int e = 0; e < raw->numElements; e++) {
    const RdRawElement *element = &raw->elements[e];
    if (raw->nodeSets && element->shape == RD_POINT) continue;
    if (element->group >= 0 && rdShapes[element->shape].dim == boundary->finish->mesh->dim - 1 &&
        !MarkElement(boundary, element))
      return false;
  }
  for (int face = 0; raw->isPortion && face < boundary->finish->mesh->numFaces; face++)
    if (!boundary->faceGroups[face].numMarkers) boundary->faceGroups[face] = (RdPatch){1, {raw->numGroups - 1}};
  for (int group = 0; group < raw->numGroups; group++)
    if (boundary->uses[group].elsewhere &&
        !RdRawNote(raw, "%d faces of '%s' are not on the boundary and are ignored%s", boundary->uses[group].elsewhere,
                   raw->groups[group].marker.name, boundary->uses[group].innerMarker ? ", unless it is a wall" : ""))
      return false;
  return true;
}

/* The groups that reach the boundary, in the order of their numbers. */
static bool MakeMarkers(Boundary *boundary) {
  const RdRawMesh *raw = boundary->finish->raw;
  RdMeshData *mesh = boundary->finish->mesh;
  GroupUse *uses = boundary->uses;
  for (int face = 0; face < mesh->numFaces; face++)
    for (int k = 0; k < boundary->faceGroups[face].numMarkers; k++)
      uses[boundary->faceGroups[face].markers[k]].onBoundary++;
  for (int group = 0; group < raw->numGroups; group++) mesh->numMarkers += uses[group].onBoundary > 0;
  if (!mesh->numMarkers) return true;
  if (!(mesh->markers = calloc((size_t)mesh->numMarkers, sizeof(RdMarker)))) return RdRawOutOfMemory(raw);
  for (int group = 0; group < raw->numGroups; group++) {
    if (!uses[group].onBoundary) continue;
    for (int other = 0; other < raw->numGroups; other++) {
      const int a = raw->groups[other].marker.number, b = raw->groups[group].marker.number;
      uses[group].marker += uses[other].onBoundary && (a < b || (a == b && other < group));
    }
    mesh->markers[uses[group].marker] = raw->groups[group].marker;
  }
  return true;
}

static int ComparePatches(const void *left, const void *right) {
  const RdPatch *a = left, *b = right;
  if (a->numMarkers != b->numMarkers) return a->numMarkers - b->numMarkers;
  for (int k = 0; k < a->numMarkers; k++)
    if (a->markers[k] != b->markers[k]) return a->markers[k] - b->markers[k];
  return 0;
}

static bool CheckAllMarked(const Boundary *boundary) {
  const RdMeshData *mesh = boundary->finish->mesh;
  int count = 0, example = 0;
  for (int face = mesh->numFaces; face-- > 0;)
    if (!boundary->faceGroups[face].numMarkers) {
      count++;
      example = face;
    }
  if (!count) return true;
  const RdRawMesh *raw = boundary->finish->raw;
  return RdRawFail(raw, 0,
                   "%d of the %d boundary faces %s in no marker, the first at %s; %s, or merge duplicate nodes if that "
                   "place is inside the domain",
                   count, mesh->numFaces, count == 1 ? "is" : "are", FacePlace(mesh, example).text, raw->markerRemedy);
}

static bool MakePatches(Boundary *boundary) {
  const RdRawMesh *raw = boundary->finish->raw;
  RdMeshData *mesh = boundary->finish->mesh;
  size_t capacity = 0;
  for (int face = 0; face < mesh->numFaces; face++) {
    RdPatch *patch = &boundary->faceGroups[face];
    for (int k = 0; k < patch->numMarkers; k++) patch->markers[k] = boundary->uses[patch->markers[k]].marker;
    qsort(patch->markers, (size_t)patch->numMarkers, sizeof(int), CompareInts);
    if (mesh->patches && bsearch(patch, mesh->patches, (size_t)mesh->numPatches, sizeof *patch, ComparePatches))
      continue;
    if (mesh->numPatches == 2 * RD_MAX_GROUPS)
      return RdRawFail(raw, 0, "the markers overlap in more than %d ways; remove some", 2 * RD_MAX_GROUPS);
    if (!RdRawReserve(raw, &mesh->patches, &capacity, (size_t)mesh->numPatches + 1, sizeof *patch)) return false;
    int to = mesh->numPatches++;
    for (; to > 0 && ComparePatches(&mesh->patches[to - 1], patch) > 0; to--) mesh->patches[to] = mesh->patches[to - 1];
    mesh->patches[to] = *patch;
  }
  for (int face = 0; face < mesh->numFaces; face++) {
    const RdPatch *patch =
        bsearch(&boundary->faceGroups[face], mesh->patches, (size_t)mesh->numPatches, sizeof *patch, ComparePatches);
    mesh->facePatch[face] = (int)(patch - mesh->patches);
  }
  return true;
}

bool RdFinishBoundary(RdFinish *finish) {
  Boundary boundary = {.finish = finish};
  const bool ok =
      (RdFaceTableCreate(finish->mesh, &boundary.table) || RdRawOutOfMemory(finish->raw)) && FindFaces(&boundary) &&
      StoreFaces(&boundary) && MarkFaces(&boundary) && MakeMarkers(&boundary) &&
      (finish->mesh->numMarkers ? CheckAllMarked(&boundary) && MakePatches(&boundary) : RdFinishMarkComponents(finish));
  RdFaceTableDestroy(&boundary.table);
  free(boundary.faceSide);
  free(boundary.faceGroups);
  free(boundary.uses);
  return ok;
}
