#include "mesh/store/check.h"

#include "mesh/composite.h"
#include "mesh/portion.h"
#include "mesh/raw/raw.h"
#include "mesh/simplex.h"

static bool AreBelow(size_t count, const int *numbers, PetscInt limit) {
  for (size_t e = 0; e < count; e++)
    if (numbers[e] < 0 || numbers[e] >= limit) return false;
  return true;
}

/* `end` is that of the simplices of the composite cells before it. */
static bool IsComposite(const RdMeshShare *share, const RdComposite *cell, int64_t end) {
  static const int mostSimplices[RD_NUM_SHAPES] = {[RD_QUAD] = 2, [RD_PYRAMID] = 2, [RD_PRISM] = 3, [RD_HEX] = 6};
  if ((unsigned)cell->shape >= RD_NUM_SHAPES || rdShapes[cell->shape].dim != share->rows.dim) return false;
  return cell->count > 0 && cell->count <= mostSimplices[cell->shape] && cell->first >= end &&
         cell->first <= share->cells->N - cell->count &&
         AreBelow(1, &cell->fixedSides, 1 << rdShapes[cell->shape].numSides) &&
         AreBelow(rdShapes[cell->shape].numCorners, cell->nodes, share->nodes->N);
}

static const char *FaultOfNames(const RdMeshShare *share) {
  const RdMeshData *rows = &share->rows;
  for (const RdPatch *patch = rows->patches; patch < rows->patches + rows->numPatches; patch++)
    if (patch->numMarkers < 1 || patch->numMarkers > RD_MAX_PATCH_MARKERS ||
        !AreBelow(patch->numMarkers, patch->markers, rows->numMarkers))
      return "a patch has a marker that the mesh lacks";
  for (int f = 0; f < rows->numInnerFaces; f++)
    if (!AreBelow(rows->dim, rows->innerFaces[f].nodes, share->nodes->N) ||
        !AreBelow(1, &rows->innerFaces[f].marker, rows->numInnerMarkers))
      return "an inner face has a node or marker that the mesh lacks";
  return NULL;
}

static const char *FaultOfNumbers(const RdMeshShare *share, int64_t end) {
  const RdMeshData *rows = &share->rows;
  for (size_t e = 0; e < (size_t)rows->numNodes * rows->dim; e++)
    if (!(fabs(rows->coords[e]) <= RD_MAX_COORDINATE)) return "a coordinate is not finite, or too large";
  if (!AreBelow((size_t)rows->numCells * (rows->dim + 1), rows->cells, share->nodes->N))
    return "a cell has a node that the mesh lacks";
  if (!AreBelow((size_t)rows->numFaces * rows->dim, rows->faces, share->nodes->N) ||
      !AreBelow(rows->numFaces, rows->faceCell, share->cells->N) ||
      !AreBelow(rows->numFaces, rows->facePatch, share->numPatches))
    return "a face has a node, cell or patch that the mesh lacks";
  for (int c = 0; c < rows->numComposites; c++) {
    if (!IsComposite(share, &rows->composites[c], end)) return "a composite cell has a number that is out of range";
    end = rows->composites[c].first + rows->composites[c].count;
  }
  return FaultOfNames(share);
}

PetscErrorCode RdStoredCheckNumbers(const RdMeshShare *share, const char **fault) {
  const RdMeshData *rows = &share->rows;
  const RdComposite *last = rows->numComposites ? &rows->composites[rows->numComposites - 1] : NULL;
  const int64_t end = last ? PetscMax(0, (int64_t)last->first + last->count) : 0;
  int64_t endBefore = 0;
  PetscMPIInt rank;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(share->comm, &rank));
  PetscCallMPI(MPI_Exscan(&end, &endBefore, 1, MPI_INT64_T, MPI_MAX, share->comm));
  *fault = FaultOfNumbers(share, rank ? endBefore : 0);
  PetscFunctionReturn(0);
}

static bool HasAll(int count, const int *nodes, int numWanted, const int *wanted) {
  for (int k = 0; k < numWanted; k++)
    if (RdSimplexFind(count, nodes, wanted[k]) < 0) return false;
  return true;
}

static bool IsOutwardSide(const RdMeshData *mesh, int face) {
  const size_t dim = mesh->dim;
  const int *nodes = mesh->faces + face * dim, *cell = mesh->cells + mesh->faceCell[face] * (dim + 1);
  const RdComposite *composite = RdCompositeOf(mesh, mesh->faceCell[face]);
  if (!HasAll(mesh->dim + 1, cell, mesh->dim, nodes)) return false;
  if (composite && RdCompositeSideWith(composite, mesh->dim, nodes) < 0) return false;
  const RdPoint inward = RdPointFromTo(mesh->dim, mesh->coords, nodes[0], cell[RdMeshDataOppositeNode(mesh, face)]);
  return dim == 1 || RdPointDot(RdSimplexNormal(mesh->dim, mesh->coords, nodes), inward) < 0;
}

static const char *FaultOfCells(const RdMeshData *mesh) {
  const size_t width = mesh->dim + 1;
  for (size_t c = 0; c < (size_t)mesh->numCells; c++)
    if (!(RdSimplexDeterminant(mesh->dim, mesh->coords, mesh->cells + c * width) > 0))
      return "a cell is flat or turned over";
  for (const RdComposite *cell = mesh->composites; cell < mesh->composites + mesh->numComposites; cell++)
    if (!HasAll(rdShapes[cell->shape].numCorners, cell->nodes, cell->count * (int)width,
                mesh->cells + cell->first * width))
      return "a composite cell lacks a node of its simplices";
  for (int f = 0; f < mesh->numFaces; f++)
    if (!IsOutwardSide(mesh, f)) return "a face is no outward side of its cell";
  return NULL;
}

PetscErrorCode RdStoredCheckCells(const RdMeshShare *share, const char **fault) {
  RdPortion own;
  int *usedHere, *used;
  PetscFunctionBeginUser;
  PetscCall(RdPortionOfOwnCells(share, &own));
  *fault = FaultOfCells(&own.mesh);
  PetscCall(PetscCalloc2(own.mesh.numNodes, &usedHere, share->rows.numNodes, &used));
  for (size_t e = 0; e < (size_t)own.mesh.numCells * (own.mesh.dim + 1); e++) usedHere[own.mesh.cells[e]] = 1;
  PetscCall(RdPortionCombine(&own, 1, MPI_INT, MPI_MAX, usedHere, used));
  for (int row = 0; !*fault && row < share->rows.numNodes; row++)
    if (!used[row]) *fault = "a node is in no cell";
  PetscCall(PetscFree2(usedHere, used));
  PetscCall(RdPortionDestroy(&own));
  PetscFunctionReturn(0);
}
