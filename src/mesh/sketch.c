#include "mesh/sketch.h"

#include <limits.h>

/* Beyond the window the spots grow with their distance, by one spot for every so many, and end after the most. */
enum { SPOTS_TO_DOUBLE = 4, MOST_BEYOND = 48 };

static int NumInside(const RdWindow *window, int axis) {
  return (int)ceil((window->high[axis] - window->low[axis]) / window->spot);
}

static int NumSpots(const RdWindow *window, int axis) { return NumInside(window, axis) + 2 * (MOST_BEYOND + 1); }

static double Beyond(double spots) { return fmin(MOST_BEYOND, SPOTS_TO_DOUBLE * log1p(spots / SPOTS_TO_DOUBLE)); }

static int SpotAlong(const RdWindow *window, int axis, const double *x) {
  const double place = (x[axis] - window->low[axis]) / window->spot, inside = NumInside(window, axis);
  return (int)(MOST_BEYOND + 1 +
               (place < 0        ? -Beyond(-place)
                : place > inside ? inside + Beyond(place - inside)
                                 : place));
}

/* Sets `kept` to -1 at the share's inner nodes, and to 1 on the boundary. */
static PetscErrorCode MarkBoundary(const RdMeshShare *share, const RdPortion *rim, int *kept) {
  const RdMeshData *mesh = &rim->mesh;
  int *marks;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(mesh->numNodes, &marks));
  for (int node = 0; node < mesh->numNodes; node++) marks[node] = -1;
  for (size_t e = 0; e < 2 * (size_t)mesh->numFaces; e++) marks[mesh->faces[e]] = 1;
  for (int row = 0; row < share->rows.numNodes; row++) kept[row] = -1;
  PetscCall(RdPortionCombine(rim, 1, MPI_INT, MPI_MAX, marks, kept));
  PetscCall(PetscFree(marks));
  PetscFunctionReturn(0);
}

/* The node that stands for each of the share's: itself on the boundary, and elsewhere the first of its spot. */
static PetscErrorCode ChooseNodes(const RdMeshShare *share, const RdPortion *rim, const RdWindow *window, int *kept) {
  const int numSpots = NumSpots(window, 0) * NumSpots(window, 1), count = share->rows.numNodes;
  const int firstRow = (int)share->nodes->rstart;
  int *first, *spots;
  PetscFunctionBeginUser;
  PetscCall(MarkBoundary(share, rim, kept));
  PetscCall(PetscMalloc2(numSpots, &first, count, &spots));
  for (int spot = 0; spot < numSpots; spot++) first[spot] = INT_MAX;
  for (int row = count - 1; row >= 0; row--) {
    const double *x = share->rows.coords + 2 * (size_t)row;
    spots[row] = SpotAlong(window, 0, x) * NumSpots(window, 1) + SpotAlong(window, 1, x);
    if (kept[row] < 0) first[spots[row]] = firstRow + row;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, first, numSpots, MPI_INT, MPI_MIN, share->comm));
  for (int row = 0; row < count; row++) kept[row] = kept[row] < 0 ? first[spots[row]] : firstRow + row;
  PetscCall(PetscFree2(first, spots));
  PetscFunctionReturn(0);
}

PetscErrorCode RdSketchCreate(const RdMeshShare *share, const RdPortion *rim, RdWindow window, RdPortion *sketch) {
  RdMeshShare merged = *share;
  int *kept, *ranks;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Bcast(&window, sizeof window, MPI_BYTE, 0, share->comm));
  PetscCall(PetscMalloc2(share->rows.numNodes, &kept, share->rows.numCells, &ranks));
  PetscCall(ChooseNodes(share, rim, &window, kept));
  PetscCall(RdMeshShareFetchAtCorners(share, kept, &merged.rows.cells));
  merged.rows.numComposites = 0;
  for (int c = 0; c < share->rows.numCells; c++) {
    const int *nodes = merged.rows.cells + 3 * (size_t)c;
    ranks[c] = nodes[0] == nodes[1] || nodes[1] == nodes[2] || nodes[2] == nodes[0] ? -1 : 0;
  }
  PetscCall(RdPortionCreate(&merged, ranks, sketch));
  PetscCall(PetscFree(merged.rows.cells));
  PetscCall(PetscFree2(kept, ranks));
  PetscFunctionReturn(0);
}
