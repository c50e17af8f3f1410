#include "mesh/coarsen.h"

#include "mesh/coarsen/layers.h"

/* Aspect ratios. Below the first, a coarse wall cuts through no more than one layer. Above the second it cuts through
   so many that no coarse mesh is better than one without layers. */
static const double layerAspect = 8.3, fragileAspect = 103;
/* Layers that keep more than these shares of their nodes have no regular lines. The second is what a solve needs of a
   coarse mesh; the first is well above a quarter, and is worth another try in 2D. */
static const double regularShare = 0.45, usefulShare = 0.7;

static bool TryLayers(const RdMeshData *fine, RdLayerChoice choice, double share, RdMeshData *coarse,
                      RdTransfer *prolongation) {
  if (RdCoarsenLayers(fine, choice, coarse, prolongation) && coarse->numNodes < share * fine->numNodes) return true;
  RdMeshDataDestroy(coarse);
  RdTransferDestroy(prolongation);
  return false;
}

RdLayering RdMeshLayering(const RdMeshData *mesh) {
  if (!RdMeshHasLayers(mesh, layerAspect)) return RD_NO_LAYERS;
  return RdMeshHasLayers(mesh, fragileAspect) ? RD_FRAGILE_LAYERS : RD_THIN_LAYERS;
}

/* `lastShare` of the nodes is the most that may stay. */
static bool CoarsenLayers(const RdMeshData *fine, double lastShare, RdMeshData *coarse, RdTransfer *prolongation) {
  if (fine->dim == 2 && (TryLayers(fine, RD_LAYERS_ALL, regularShare, coarse, prolongation) ||
                         TryLayers(fine, RD_LAYERS_THIN, regularShare, coarse, prolongation)))
    return true;
  return TryLayers(fine, RD_LAYERS_ALL, lastShare, coarse, prolongation);
}

static bool Coarsen(const RdMeshData *fine, RdLayering layering, RdMeshData *coarse, RdTransfer *prolongation) {
  const double lastShare = layering == RD_FRAGILE_LAYERS ? INFINITY : usefulShare;
  *coarse = (RdMeshData){0};
  *prolongation = (RdTransfer){0};
  return (layering != RD_NO_LAYERS && CoarsenLayers(fine, lastShare, coarse, prolongation)) ||
         RdCoarsenSimplices(fine, false, coarse, prolongation);
}

bool RdMeshDataCoarsen(const RdMeshData *fine, RdMeshData *coarse, RdTransfer *prolongation, RdError *error) {
  return Coarsen(fine, RdMeshLayering(fine), coarse, prolongation) ||
         RdFail(error, "out of memory while coarsening a mesh of %d nodes", fine->numNodes);
}

/* The quadrilateral sides of solids stay matched only if all portions keep theirs, or none does. */
bool RdPortionCoarsen(const RdMeshData *fine, RdLayering layering, RdMeshData *coarse, RdTransfer *prolongation) {
  *coarse = (RdMeshData){0};
  *prolongation = (RdTransfer){0};
  if (fine->dim == 3 && layering != RD_NO_LAYERS) return CoarsenLayers(fine, INFINITY, coarse, prolongation);
  return Coarsen(fine, layering, coarse, prolongation);
}
