/* First the layers are thinned out, and then the simplices around them. */
#include "mesh/coarsen/layers.h"

#include <stdlib.h>

#include "mesh/raw/builder.h"

/* In 2D the next level then mends the interface by merges and flips. A loose quadrilateral is convex, and is cut by its
 * shorter diagonal. */
static void AddAsTriangles(RdMeshBuilder *builder, const RdMeshData *mesh, const int *quad) {
  const int from = RdPointSquare(RdPointFromTo(2, mesh->coords, quad[1], quad[3])) <
                   RdPointSquare(RdPointFromTo(2, mesh->coords, quad[0], quad[2]));
  for (int k = from + 1; k < from + 3; k++) {
    const int nodes[3] = {quad[from], quad[k], quad[(k + 1) % 4]};
    if (nodes[0] != nodes[1] && nodes[1] != nodes[2] && nodes[2] != nodes[0])
      RdMeshBuilderAddCell(builder, RD_TRIANGLE, nodes);
  }
}

static bool Extract(const RdLayers *layers, RdMeshData *thinned) {
  const RdMeshData *fine = layers->nodes.fine;
  RdError error;
  RdMeshBuilder builder = RdMeshBuilderBegin(fine, fine->dim, "the coarse mesh", &error);
  for (int node = 0; node < fine->numNodes; node++)
    RdMeshBuilderAddNode(&builder, fine->coords + (size_t)fine->dim * node);
  for (const RdLayerCell *cell = layers->cells; cell < layers->cells + layers->numCells; cell++) {
    if (cell->gone) continue;
    if (cell->face < 0 && cell->loose && cell->shape == RD_QUAD)
      AddAsTriangles(&builder, fine, cell->nodes);
    else if (cell->face < 0)
      RdMeshBuilderAddCell(&builder, cell->shape, cell->nodes);
    else
      RdMeshBuilderAddFace(&builder, rdShapes[cell->shape].numCorners, cell->nodes, fine->facePatch[cell->face]);
  }
  return RdMeshBuilderEnd(&builder, thinned) && thinned->numNodes == fine->numNodes - layers->numRemovals;
}

bool RdCoarsenLayers(const RdMeshData *fine, RdLayerChoice choice, RdMeshData *coarse, RdTransfer *prolongation) {
  RdLayers layers = {0};
  RdMeshData thinned = {0};
  RdTransfer remaining = {0};
  const bool done = RdCoarseningBegin(fine, &layers.nodes) && RdLayersListCells(&layers, choice) &&
                    RdLayersCollapse(&layers) && Extract(&layers, &thinned) &&
                    RdCoarsenSimplices(&thinned, true, coarse, &remaining) &&
                    RdLayersProlong(&layers, &remaining, prolongation);
  RdTransferDestroy(&remaining);
  RdMeshDataDestroy(&thinned);
  RdCoarseningDestroy(&layers.nodes);
  free(layers.cells);
  free(layers.head);
  free(layers.next);
  free(layers.target);
  free(layers.removals);
  free(layers.frozen);
  return done;
}
