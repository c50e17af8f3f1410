#include "mesh/interpolation.h"

#include "base/reporting/collective.h"
#include "mesh/anchors.h"
#include "mesh/bisect.h"

/* A cell goes to the boxes within so many of its own sizes, so that the walls near a box are all there. */
static const double margin = 2;

typedef struct {
  double low[3], high[3];
} Box;

/* Of the listed nodes, or of the first `count` if there is no list. */
static Box BoxOf(const RdMeshData *mesh, int count, const int *nodes) {
  Box box = {0};
  for (int d = 0; d < mesh->dim && d < 3; d++) {
    box.low[d] = INFINITY;
    box.high[d] = -INFINITY;
    for (int k = 0; k < count; k++) {
      const double x = mesh->coords[(size_t)(nodes ? nodes[k] : k) * mesh->dim + d];
      box.low[d] = x < box.low[d] ? x : box.low[d];
      box.high[d] = x > box.high[d] ? x : box.high[d];
    }
  }
  return box;
}

/* The widest gap along an axis, less the first box's margin; infinite if the second is empty. */
static double Gap(const Box *cell, const Box *box) {
  double gap = -INFINITY, size = 0;
  for (int d = 0; d < 3; d++) {
    gap = PetscMax(gap, PetscMax(cell->low[d] - box->high[d], box->low[d] - cell->high[d]));
    size = PetscMax(size, cell->high[d] - cell->low[d]);
  }
  return gap - margin * size;
}

static PetscErrorCode DivideIntoBoxes(const RdMeshShare *share, RdPortion *portion) {
  RdPortion own;
  RdAnchors anchors;
  int *ranks;
  PetscFunctionBeginUser;
  PetscCall(RdPortionOfOwnCells(share, &own));
  PetscCall(RdAnchorsCreate(share, &own, &anchors));
  PetscCall(RdPortionDestroy(&own));
  PetscCall(PetscMalloc1(anchors.count, &ranks));
  PetscCall(RdBisect(share->comm, share->rows.dim, anchors.count, anchors.places, anchors.spacing, 0, ranks));
  PetscCall(RdAnchorsDestroy(&anchors));
  PetscCall(RdPortionOfNodes(share, ranks, portion));
  PetscCall(PetscFree(ranks));
  PetscFunctionReturn(0);
}

/* The copies of this rank's cells, of which only the number is wanted while `ranks` is NULL. */
typedef struct {
  const RdMeshData *rows;
  int count, *ranks, *cells;
} Copies;

static void AddCopy(Copies *copies, int cell, int rank) {
  const size_t width = copies->rows->dim + 1;
  if (copies->ranks) {
    copies->ranks[copies->count] = rank;
    memcpy(copies->cells + copies->count * width, copies->rows->cells + cell * width, sizeof(int) * width);
  }
  copies->count++;
}

/* A box that none of this rank's cells meets gets the nearest, so that one outside the source has some. */
static PetscErrorCode ListCopies(const RdMeshData *own, int numRanks, const Box *boxes, Copies *copies) {
  double *least;
  int *nearest;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(numRanks, &least, numRanks, &nearest));
  for (int rank = 0; rank < numRanks; rank++) least[rank] = INFINITY;
  copies->count = 0;
  for (int c = 0; c < own->numCells; c++) {
    const Box cell = BoxOf(own, own->dim + 1, own->cells + (size_t)c * (own->dim + 1));
    for (int rank = 0; rank < numRanks; rank++) {
      const double gap = Gap(&cell, &boxes[rank]);
      if (gap <= 0) AddCopy(copies, c, rank);
      if (!(gap < least[rank])) continue;
      least[rank] = gap;
      nearest[rank] = c;
    }
  }
  for (int rank = 0; rank < numRanks; rank++)
    if (least[rank] > 0 && isfinite(least[rank])) AddCopy(copies, nearest[rank], rank);
  PetscCall(PetscFree2(least, nearest));
  PetscFunctionReturn(0);
}

static PetscErrorCode Cover(const RdMeshShare *source, const RdMeshData *target, RdPortion *portion) {
  const RdMeshData *rows = &source->rows;
  const PetscMPIInt numRanks = source->nodes->size;
  const Box box = BoxOf(target, target->numNodes, NULL);
  Copies copies = {.rows = rows};
  RdMeshShare copied;
  RdPortion own;
  Box *boxes;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(numRanks, &boxes));
  PetscCallMPI(MPI_Allgather(&box, sizeof box, MPI_BYTE, boxes, sizeof box, MPI_BYTE, source->comm));
  PetscCall(RdPortionOfOwnCells(source, &own));
  PetscCall(ListCopies(&own.mesh, numRanks, boxes, &copies));
  PetscCall(PetscMalloc2(copies.count, &copies.ranks, (size_t)copies.count * (rows->dim + 1), &copies.cells));
  PetscCall(ListCopies(&own.mesh, numRanks, boxes, &copies));
  PetscCall(RdPortionDestroy(&own));
  PetscCall(PetscFree(boxes));
  RdMeshData borrowed = {.dim = rows->dim,
                         .numNodes = rows->numNodes,
                         .coords = rows->coords,
                         .numCells = copies.count,
                         .cells = copies.cells};
  PetscCall(RdMeshShareCreate(source->comm, &borrowed, &copied));
  PetscCall(RdPortionCreate(&copied, copies.ranks, portion));
  PetscCall(RdMeshShareRelease(&copied, &borrowed));
  PetscCall(PetscFree2(copies.ranks, copies.cells));
  PetscFunctionReturn(0);
}

PetscErrorCode RdInterpolationCreate(const RdMeshShare *source, const RdMeshShare *target, RdInterpolation *result) {
  const RdMeshData *own = &result->target.mesh;
  RdError error;
  PetscFunctionBeginUser;
  *result = (RdInterpolation){0};
  if (target->isWhole) {
    PetscCall(RdPortionOfAllCells(target, &result->target));
    PetscCall(RdPortionOfAllCells(source, &result->source));
  } else {
    PetscCall(DivideIntoBoxes(target, &result->target));
    PetscCall(Cover(source, own, &result->source));
  }
  const bool ok = !own->numNodes || RdTransferBetween(&result->source.mesh, own, &result->transfer, &error);
  PetscCall(RdCheckAll(target->comm, ok, &error));
  PetscFunctionReturn(0);
}

PetscErrorCode RdInterpolationDestroy(RdInterpolation *interpolation) {
  PetscFunctionBeginUser;
  PetscCall(RdPortionDestroy(&interpolation->source));
  PetscCall(RdPortionDestroy(&interpolation->target));
  RdTransferDestroy(&interpolation->transfer);
  PetscFunctionReturn(0);
}

PetscErrorCode RdInterpolationApply(const RdInterpolation *interpolation, int width, const double *from, double *to) {
  const RdPortion *source = &interpolation->source, *target = &interpolation->target;
  double *given, *found;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2((size_t)source->mesh.numNodes * width, &given, (size_t)target->mesh.numNodes * width, &found));
  PetscCall(RdPortionFetch(source, width, MPI_DOUBLE, from, given));
  RdTransferApply(&interpolation->transfer, width, given, found);
  PetscCall(RdPortionCombine(target, width, MPI_DOUBLE, MPI_REPLACE, found, to));
  PetscCall(PetscFree2(given, found));
  PetscFunctionReturn(0);
}
