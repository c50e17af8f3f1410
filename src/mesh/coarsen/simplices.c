/* Coarsening of simplices, by merging nodes one at a time. */
#include <stdlib.h>
#include <string.h>

#include "mesh/coarsen/steps.h"
#include "mesh/derived.h"
#include "mesh/simplex.h"

static bool CopyIntoStars(int numNodes, int count, int width, const int *nodes, RdStars *stars) {
  const size_t size = sizeof(int) * width * count;
  int *copy = malloc(size);
  return copy && RdStarsCreate(numNodes, count, width, memcpy(copy, nodes, size), stars);
}

bool RdCoarseningBegin(const RdMeshData *fine, RdCoarsening *work) {
  *work = (RdCoarsening){.fine = fine,
                         .kind = calloc(fine->numNodes, 1),
                         .ridge = calloc(fine->numNodes, sizeof *work->ridge),
                         .mergedInto = malloc(sizeof(int) * fine->numNodes)};
  if (!work->kind || !work->ridge || !work->mergedInto) return false;
  memset(work->mergedInto, -1, sizeof(int) * fine->numNodes);
  return CopyIntoStars(fine->numNodes, fine->numFaces, fine->dim, fine->faces, &work->faces) &&
         RdTwinsCreate(fine, &work->twins) && RdCoarseningClassify(work);
}

static void DestroyCopy(RdStars *stars) {
  free(stars->nodes);
  RdStarsDestroy(stars);
}

void RdCoarseningDestroy(RdCoarsening *work) {
  DestroyCopy(&work->cells);
  DestroyCopy(&work->faces);
  free(work->kind);
  free(work->ridge);
  free(work->mergedInto);
  free(work->twins);
}

static int CountRemaining(const RdStars *stars, int count) {
  int remaining = 0;
  for (int s = 0; s < count; s++) remaining += RdStarsNodes(stars, 4 * s)[0] >= 0;
  return remaining;
}

static void CopyRemaining(const RdStars *stars, int count, const int *number, int *to) {
  for (int s = 0; s < count; s++) {
    const int *nodes = RdStarsNodes(stars, 4 * s);
    for (int k = 0; nodes[0] >= 0 && k < stars->width; k++) *to++ = number[nodes[k]];
  }
}

/* Fills all of the coarse mesh but faceCell, and the coarse node that each fine one is or was merged into. */
static bool Extract(const RdCoarsening *work, RdMeshData *coarse, int *near) {
  const RdMeshData *fine = work->fine;
  const size_t dim = fine->dim;
  int numNodes = 0;
  for (int node = 0; node < fine->numNodes; node++) {
    near[node] = numNodes;
    numNodes += work->mergedInto[node] < 0;
  }
  if (!RdMeshDataDerive(fine, numNodes, CountRemaining(&work->cells, fine->numCells),
                        CountRemaining(&work->faces, fine->numFaces), coarse))
    return false;
  for (int node = 0; node < fine->numNodes; node++) {
    int kept = node;
    while (work->mergedInto[kept] >= 0) kept = work->mergedInto[kept];
    near[node] = near[kept];
    for (size_t a = 0; a < dim; a++) coarse->coords[dim * near[node] + a] = fine->coords[dim * kept + a];
  }
  CopyRemaining(&work->cells, fine->numCells, near, coarse->cells);
  CopyRemaining(&work->faces, fine->numFaces, near, coarse->faces);
  for (int f = 0, count = 0; f < fine->numFaces; f++)
    if (work->faces.nodes[dim * f] >= 0) coarse->facePatch[count++] = fine->facePatch[f];
  return true;
}

/* No node of a composite cell was merged, so its simplices have only moved up the list. */
static bool CopyComposites(const RdCoarsening *work, const int *near, RdMeshData *coarse) {
  const RdMeshData *fine = work->fine;
  coarse->composites = malloc(sizeof(RdComposite) * ((size_t)fine->numComposites + 1));
  for (int cell = 0, remaining = 0; coarse->composites && coarse->numComposites < fine->numComposites; cell++) {
    RdComposite composite = fine->composites[coarse->numComposites];
    if (composite.first == cell) {
      composite.first = remaining;
      for (int k = 0; k < rdShapes[composite.shape].numCorners; k++) composite.nodes[k] = near[composite.nodes[k]];
      coarse->composites[coarse->numComposites++] = composite;
    }
    remaining += RdStarsNodes(&work->cells, 4 * cell)[0] >= 0;
  }
  return coarse->composites;
}

static bool Finish(const RdCoarsening *work, const int *near, RdMeshData *coarse, RdTransfer *prolongation) {
  const int dim = coarse->dim;
  RdStars stars = {0};
  int *across = malloc(sizeof(int) * (dim + 1) * coarse->numCells);
  bool done = across && RdMeshDataFindNeighbors(coarse, across) && (dim != 2 || RdCoarseningFlip(coarse, across)) &&
              RdStarsCreate(coarse->numNodes, coarse->numCells, dim + 1, coarse->cells, &stars);
  for (int f = 0; done && f < coarse->numFaces; f++)
    coarse->faceCell[f] = RdStarsFind(&stars, dim, coarse->faces + (size_t)dim * f, -1);
  done = done && RdCoarseningProlong(work, coarse, &stars, across, near, prolongation);
  RdStarsDestroy(&stars);
  free(across);
  return done;
}

bool RdCoarsenSimplices(const RdMeshData *fine, bool keepComposites, RdMeshData *coarse, RdTransfer *prolongation) {
  RdCoarsening work;
  int *near = malloc(sizeof(int) * fine->numNodes);
  bool done = RdCoarseningBegin(fine, &work) && near &&
              CopyIntoStars(fine->numNodes, fine->numCells, fine->dim + 1, fine->cells, &work.cells);
  for (int c = 0; done && keepComposites && c < fine->numComposites; c++)
    for (int k = 0; k < rdShapes[fine->composites[c].shape].numCorners; k++)
      work.kind[fine->composites[c].nodes[k]] = RD_NODE_CORNER;
  done = done && RdCoarseningCollapse(&work) && Extract(&work, coarse, near) &&
         (!keepComposites || CopyComposites(&work, near, coarse));
  DestroyCopy(&work.cells);
  done = done && Finish(&work, near, coarse, prolongation);
  RdCoarseningDestroy(&work);
  free(near);
  if (done) return true;
  RdMeshDataDestroy(coarse);
  RdTransferDestroy(prolongation);
  return false;
}
