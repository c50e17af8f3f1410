/* A sheet that reached the interface of a portion could not collapse, and one layer may run through all portions. So
   the cells at the interface are loose: a sheet ends in them, and leaves them with some of their edges collapsed. Their
   sides still match their neighbours'. On the next level the interface is elsewhere, and a healing sheet collapses the
   edges that were left along the old one. */
#include <string.h>

#include "mesh/coarsen/layers.h"
#include "mesh/cuts.h"

/* Lists each of the nodes once, in their order, and returns their number. */
static int ListDistinct(int count, const int *nodes, int *distinct) {
  int found = 0;
  for (int k = 0; k < count; k++)
    if (RdSimplexFind(found, distinct, nodes[k]) < 0) distinct[found++] = nodes[k];
  return found;
}

bool RdLayersIsLoose(const RdLayers *layers, const RdLayerCell *cell) {
  const RdShapeInfo *shape = &rdShapes[cell->shape];
  int distinct[RD_MAX_CORNERS];
  if (!layers->nodes.fine->hasInterface || shape->numCorners == shape->dim + 1) return false;
  for (int k = 0; k < shape->numCorners; k++)
    if (layers->frozen[cell->nodes[k]]) return true;
  return ListDistinct(shape->numCorners, cell->nodes, distinct) < shape->numCorners;
}

/* It is flat once one of its sides has all its nodes. */
bool RdLooseVanishes(const RdLayerCell *cell, const int *nodes) {
  const RdShapeInfo *shape = &rdShapes[cell->shape];
  int distinct[RD_MAX_CORNERS], corners[4], onSide[4];
  const int count = ListDistinct(shape->numCorners, nodes, distinct);
  for (int side = 0; count > shape->dim && side < shape->numSides; side++)
    if (ListDistinct(RdShapeSide(cell->shape, nodes, side, corners), corners, onSide) == count) return true;
  return count <= shape->dim;
}

/* Whether opposite corners have met, and the other two have not. */
static bool IsPinched(const int *quad) {
  int distinct[4];
  return ListDistinct(4, quad, distinct) == 3 && (quad[0] == quad[2] || quad[1] == quad[3]);
}

static bool IsSoundSolid(const RdMeshData *mesh, RdShape shape, const int *nodes) {
  RdComposite moved = {.shape = shape};
  RdCut cut;
  for (int side = 0, corners[4]; side < rdShapes[shape].numSides; side++)
    if (RdShapeSide(shape, nodes, side, corners) == 4 && IsPinched(corners)) return false;
  memcpy(moved.nodes, nodes, sizeof moved.nodes);
  return RdCutSymmetric(mesh, &moved, &cut) || RdCutAtLowestIsSound(mesh, &moved);
}

bool RdLooseStaysSound(const RdMeshData *mesh, const RdLayerCell *cell, const int *nodes) {
  int ring[4] = {0};
  if (cell->shape != RD_QUAD) return IsSoundSolid(mesh, cell->shape, nodes);
  if (IsPinched(nodes)) return false;
  const int count = ListDistinct(4, nodes, ring);
  for (int k = 0; k < count; k++) {
    const int corner[3] = {ring[k], ring[(k + 1) % count], ring[(k + 2) % count]};
    if (cell->face < 0 && !(RdSimplexDeterminant(2, mesh->coords, corner) > 0)) return false;
    if (cell->face < 0) continue;
    const RdPoint before = RdSimplexNormal(3, mesh->coords, mesh->faces + 3 * (size_t)cell->face);
    const RdPoint after = RdSimplexNormal(3, mesh->coords, corner);
    if (RdPointDot(before, after) <= RD_COARSEN_NORMAL_COSINE * sqrt(RdPointSquare(before) * RdPointSquare(after)))
      return false;
  }
  return true;
}
