#include "mesh/anchors.h"

#include "base/ranks/exchange.h"
#include "mesh/simplex.h"

/* A node leans on its shortest edge if that is below this share of its spacing. */
static const double thinShare = 0.4;

/* The squares of a node's shortest edge, and of its spacing. */
typedef struct {
  double shortest, spacing;
} Sizes;

/* To three digits, so that layers of one thickness tie, and their nodes all lean the same way. */
static inline double Rounded(double square) {
  enum { DROPPED_BITS = 42 };
  uint64_t bits;
  memcpy(&bits, &square, sizeof bits);
  bits = bits >> DROPPED_BITS << DROPPED_BITS;
  memcpy(&square, &bits, sizeof bits);
  return square;
}

static inline double Less(double a, double b) { return a < b ? a : b; }

/* Inlined for each dimension, so that the loops unroll. */
static inline __attribute__((always_inline)) void MeasureCells(int dim, const RdMeshData *mesh, Sizes *sizes) {
  for (const int *cell = mesh->cells; cell < mesh->cells + (size_t)mesh->numCells * (dim + 1); cell += dim + 1) {
    double longest = 0, shortest[4] = {INFINITY, INFINITY, INFINITY, INFINITY};
#pragma GCC unroll 3
    for (int i = 1; i <= dim; i++)
#pragma GCC unroll 3
      for (int j = 0; j < i; j++) {
        const double square = RdPointSquare(RdPointFromTo(dim, mesh->coords, cell[i], cell[j]));
        shortest[i] = Less(shortest[i], square);
        shortest[j] = Less(shortest[j], square);
        longest = square > longest ? square : longest;
      }
    for (int i = 0; i <= dim; i++)
      sizes[cell[i]] = (Sizes){Less(sizes[cell[i]].shortest, shortest[i]), Less(sizes[cell[i]].spacing, longest)};
  }
}

static PetscErrorCode TakeLeast(const RdPortion *own, const Sizes *here, int count, Sizes *sizes) {
  double *values, *least;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(own->mesh.numNodes, &values, count, &least));
  for (int second = 0; second < 2; second++) {
    for (int node = 0; node < own->mesh.numNodes; node++)
      values[node] = second ? here[node].spacing : here[node].shortest;
    for (int row = 0; row < count; row++) least[row] = INFINITY;
    PetscCall(RdPortionCombine(own, 1, MPI_DOUBLE, MPI_MIN, values, least));
    for (int row = 0; row < count; row++) *(second ? &sizes[row].spacing : &sizes[row].shortest) = least[row];
  }
  PetscCall(PetscFree2(values, least));
  PetscFunctionReturn(0);
}

static bool Leans(Sizes sizes) { return sizes.shortest < thinShare * thinShare * sizes.spacing; }

/* Of equal edges a node takes that to the highest number, so that no chain closes on itself but a pair. */
static PetscErrorCode FindSupports(const RdMeshShare *share, const RdPortion *own, const Sizes *sizes, int *support) {
  const RdMeshData *mesh = &own->mesh;
  const int width = mesh->dim + 1;
  int *found;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(mesh->numNodes, &found));
  for (int node = 0; node < mesh->numNodes; node++) found[node] = -1;
  for (int row = 0; row < share->rows.numNodes; row++) support[row] = -1;
  for (size_t e = 0; e < (size_t)mesh->numCells * width; e++) {
    const int node = mesh->cells[e];
    for (int k = 0; Leans(sizes[node]) && k < width; k++) {
      const int other = mesh->cells[e - e % width + k];
      if (Rounded(RdPointSquare(RdPointFromTo(mesh->dim, mesh->coords, node, other))) == Rounded(sizes[node].shortest))
        found[node] = PetscMax(found[node], RdPortionWholeNode(own, other));
    }
  }
  PetscCall(RdPortionCombine(own, 1, MPI_INT, MPI_MAX, found, support));
  PetscCall(PetscFree(found));
  PetscFunctionReturn(0);
}

/* Each round doubles the length of the chains that have been followed. */
static PetscErrorCode FollowToAnchors(const RdMeshShare *share, int *anchor) {
  const int count = share->rows.numNodes, first = (int)share->nodes->rstart;
  int *moving, *wanted, *next, numMoving = 0;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc3(count, &moving, count, &wanted, count, &next));
  for (int row = 0; row < count; row++)
    if (anchor[row] < 0)
      anchor[row] = first + row;
    else
      moving[numMoving++] = row;
  for (int round = 0, anyMoving = 1; anyMoving; round++) {
    const int numAsked = numMoving;
    for (int k = 0; k < numAsked; k++) wanted[k] = anchor[moving[k]];
    PetscCall(RdFetchRows(share->nodes, numAsked, wanted, 1, MPI_INT, anchor, next));
    numMoving = 0;
    for (int k = 0; k < numAsked; k++) {
      const int row = moving[k];
      if (round == 0)
        anchor[row] = next[k] == first + row ? PetscMin(next[k], wanted[k]) : wanted[k]; /* opens the pairs */
      else
        anchor[row] = next[k];
      if (next[k] != wanted[k]) moving[numMoving++] = row;
    }
    PetscCallMPI(MPI_Allreduce(&numMoving, &anyMoving, 1, MPI_INT, MPI_MAX, share->comm));
  }
  PetscCall(PetscFree3(moving, wanted, next));
  PetscFunctionReturn(0);
}

PetscErrorCode RdAnchorsUntie(const RdMeshShare *share, RdAnchors *anchors) {
  PetscFunctionBeginUser;
  PetscCall(PetscSFDestroy(&anchors->forest));
  for (int row = 0; row < anchors->count; row++) anchors->anchor[row] = (int)share->nodes->rstart + row;
  PetscCall(PetscArraycpy(anchors->places, share->rows.coords, (size_t)anchors->count * share->rows.dim));
  PetscFunctionReturn(0);
}

PetscErrorCode RdAnchorsCreate(const RdMeshShare *share, const RdPortion *own, RdAnchors *anchors) {
  const RdMeshData *mesh = &own->mesh;
  const int count = share->rows.numNodes, dim = mesh->dim;
  Sizes *here, *sizes;
  bool anyLeans = false;
  PetscFunctionBeginUser;
  *anchors = (RdAnchors){.count = count};
  PetscCall(PetscMalloc3(count, &anchors->spacing, (size_t)count * dim, &anchors->places, count, &anchors->anchor));
  PetscCall(PetscMalloc2(mesh->numNodes, &here, count, &sizes));
  for (int node = 0; node < mesh->numNodes; node++) here[node] = (Sizes){INFINITY, INFINITY};
  if (dim == 2)
    MeasureCells(2, mesh, here);
  else if (dim == 3)
    MeasureCells(3, mesh, here);
  else
    MeasureCells(1, mesh, here);
  PetscCall(TakeLeast(own, here, count, sizes));
  for (int row = 0; row < count; row++) {
    anchors->spacing[row] = sqrt(sizes[row].spacing);
    anyLeans |= Leans(sizes[row]);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &anyLeans, 1, MPI_C_BOOL, MPI_LOR, share->comm));
  if (anyLeans) {
    PetscCall(RdPortionFetch(own, 2, MPI_DOUBLE, sizes, here));
    PetscCall(FindSupports(share, own, here, anchors->anchor));
    PetscCall(FollowToAnchors(share, anchors->anchor));
    PetscCall(RdForestCreate(share->nodes, count, anchors->anchor, &anchors->forest));
    PetscCall(RdForestFetch(anchors->forest, dim, MPI_DOUBLE, share->rows.coords, anchors->places));
  } else {
    PetscCall(RdAnchorsUntie(share, anchors));
  }
  PetscCall(PetscFree2(here, sizes));
  PetscFunctionReturn(0);
}

PetscErrorCode RdAnchorsDestroy(RdAnchors *anchors) {
  PetscFunctionBeginUser;
  PetscCall(PetscFree3(anchors->spacing, anchors->places, anchors->anchor));
  PetscCall(PetscSFDestroy(&anchors->forest));
  PetscFunctionReturn(0);
}
