#include "mesh/fit/joins.h"

#include <stdlib.h>
#include <string.h>

#include "mesh/composite.h"
#include "mesh/raw/builder.h"
#include "mesh/tree.h"

/* Nodes coincide within this share of the shortest edge beside them: room for a file's rounding, and far from the
   next node even in a thin layer. */
static const double coincidence = 0.01;

typedef struct {
  const RdMeshData *mesh;
  int count, *faces, *nodes; /* those that are not walls */
  double *tolerance;         /* [nodes], on those faces */
  bool *isJoined;            /* [mesh->numFaces] */
  const RdTree *tree;
} Cuts;

static void ListOpenFaces(Cuts *cuts, const bool *isWall) {
  const RdMeshData *mesh = cuts->mesh;
  const size_t dim = mesh->dim;
  for (int node = 0; node < mesh->numNodes; node++) cuts->tolerance[node] = INFINITY;
  for (int f = 0; f < mesh->numFaces; f++) {
    if (isWall[mesh->facePatch[f]]) continue;
    const int *cell = mesh->cells + (dim + 1) * mesh->faceCell[f];
    memcpy(cuts->nodes + dim * cuts->count, mesh->faces + dim * f, sizeof(int) * dim);
    cuts->faces[cuts->count++] = f;
    double square = INFINITY;
    for (size_t i = 0; i <= dim; i++)
      for (size_t j = 0; j < i; j++)
        square = fmin(square, RdPointSquare(RdPointFromTo(mesh->dim, mesh->coords, cell[i], cell[j])));
    for (const int *node = mesh->faces + dim * f; node < mesh->faces + dim * (f + 1); node++)
      cuts->tolerance[*node] = fmin(cuts->tolerance[*node], coincidence * sqrt(square));
  }
}

/* Finds for each of `count` nodes its twin on a face, and returns whether all have one. */
static bool FindTwins(const Cuts *cuts, int count, const int *nodes, int face, int *twins) {
  const RdMeshData *mesh = cuts->mesh;
  int others[4], found = 0;
  if (RdMeshDataWholeFace(mesh, face, others) != count) return false;
  for (int i = 0; i < count; i++)
    for (int j = 0; j < count && found == i; j++) {
      const double tolerance = fmin(cuts->tolerance[nodes[i]], cuts->tolerance[others[j]]);
      if (RdPointSquare(RdPointFromTo(mesh->dim, mesh->coords, nodes[i], others[j])) <= tolerance * tolerance)
        twins[found++] = others[j];
    }
  return found == count;
}

/* The search is from the middle of a face to any that looks the other way. A warped quadrilateral may be cut
   differently on its two sides, so it reaches well beyond the tolerance, and the nodes decide. */
static void Match(const Cuts *cuts, int face, RdNodeMap *map, RdJoinCounts *counts) {
  const RdMeshData *mesh = cuts->mesh;
  const int dim = mesh->dim, *own = mesh->faces + (size_t)dim * face;
  double middle[3] = {0};
  for (int e = 0; e < dim * dim; e++) middle[e % dim] += mesh->coords[(size_t)dim * own[e / dim] + e % dim] / dim;
  const RdPoint normal = RdSimplexNormal(dim, mesh->coords, own);
  const double width = pow(RdPointSquare(normal), 0.5 / (dim - 1));
  const RdTreePlace place = RdTreeNearestFacing(cuts->tree, middle, RdPointScale(-1, normal), width);
  if (place.simplex < 0) return;
  int nodes[4], twins[4];
  const int count = RdMeshDataWholeFace(mesh, face, nodes);
  cuts->isJoined[face] = FindTwins(cuts, count, nodes, cuts->faces[place.simplex], twins);
  for (int k = 0; cuts->isJoined[face] && k < count; k++) RdNodeMapTie(map, nodes[k], twins[k]);
  counts->numJoined += cuts->isJoined[face];
  counts->numUnmatched += !cuts->isJoined[face] && place.distance <= cuts->tolerance[own[0]];
}

static bool Build(const Cuts *cuts, const RdNodeMap *map, const char *name, RdMeshData *joined, RdError *error) {
  const RdMeshData *mesh = cuts->mesh;
  RdMeshBuilder builder = RdMeshBuilderBegin(mesh, mesh->dim, name, error);
  for (int node = 0; node < mesh->numNodes; node++)
    if (map->unknown[node] == builder.raw.numNodes)
      RdMeshBuilderAddNode(&builder, mesh->coords + (size_t)mesh->dim * node);
  for (int first = 0, passed = 0; first < mesh->numCells;) {
    RdComposite cell = RdMeshDataWholeCell(mesh, first, &passed);
    for (int k = 0; k < rdShapes[cell.shape].numCorners; k++) cell.nodes[k] = map->unknown[cell.nodes[k]];
    RdMeshBuilderAddCell(&builder, cell.shape, cell.nodes);
    first += cell.count;
  }
  for (int f = 0; f < mesh->numFaces; f++) {
    int nodes[4];
    const int count = RdMeshDataWholeFace(mesh, f, nodes);
    for (int k = 0; k < count; k++) nodes[k] = map->unknown[nodes[k]];
    if (!cuts->isJoined[f]) RdMeshBuilderAddFace(&builder, count, nodes, mesh->facePatch[f]);
  }
  if (!RdMeshBuilderEnd(&builder, joined)) return false;
  RdMeshDataDropEmptyPatches(joined);
  return true;
}

bool RdMeshDataJoinCuts(const RdMeshData *mesh, const bool *isWall, const char *name, RdNodeMap *map,
                        RdMeshData *joined, RdJoinCounts *counts, RdError *error) {
  *map = (RdNodeMap){0};
  if (joined) *joined = (RdMeshData){0};
  if (mesh->dim == 1) return true;
  RdTree tree = {0};
  Cuts cuts = {.mesh = mesh,
               .tree = &tree,
               .faces = malloc(sizeof(int) * mesh->numFaces),
               .nodes = malloc(sizeof(int) * mesh->numFaces * mesh->dim),
               .tolerance = malloc(sizeof(double) * mesh->numNodes),
               .isJoined = calloc(mesh->numFaces, sizeof(bool))};
  bool ok = cuts.faces && cuts.nodes && cuts.tolerance && cuts.isJoined && RdNodeMapBegin(mesh->numNodes, map);
  if (ok) ListOpenFaces(&cuts, isWall);
  ok = (ok && RdTreeCreate(mesh->dim, mesh->coords, cuts.count, mesh->dim, cuts.nodes, &tree)) ||
       RdFail(error, "%s: not enough memory for this mesh", name);
  for (int c = 0; ok && c < cuts.count; c++) Match(&cuts, cuts.faces[c], map, &counts[mesh->facePatch[cuts.faces[c]]]);
  if (ok) RdNodeMapEnd(map);
  ok = ok && (!joined || map->numUnknowns == map->numNodes || Build(&cuts, map, name, joined, error));
  if (!joined || !joined->numNodes) RdNodeMapDestroy(map);
  RdTreeDestroy(&tree);
  free(cuts.faces);
  free(cuts.nodes);
  free(cuts.tolerance);
  free(cuts.isJoined);
  return ok;
}
