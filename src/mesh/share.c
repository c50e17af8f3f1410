#include "mesh/share.h"

#include "base/ranks/exchange.h"
#include "base/ranks/shared_file.h"
#include "base/reporting/collective.h"
#include "mesh/composite.h"
#include "mesh/pieces.h"
#include "mesh/subset.h"

PetscErrorCode RdMeshShareRecount(RdMeshShare *share) {
  RdMeshData *rows = &share->rows;
  int facts[3] = {rows->dim, rows->numPatches, rows->sidesAreSettled};
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Bcast(facts, 3, MPI_INT, 0, share->comm));
  PetscCallMPI(MPI_Bcast(&rows->seams, sizeof rows->seams, MPI_BYTE, 0, share->comm));
  rows->dim = facts[0];
  share->numPatches = facts[1];
  rows->sidesAreSettled = facts[2];
  PetscCall(PetscLayoutDestroy(&share->nodes));
  PetscCall(PetscLayoutDestroy(&share->cells));
  PetscCall(PetscLayoutCreateFromSizes(share->comm, rows->numNodes, PETSC_DECIDE, 1, &share->nodes));
  PetscCall(PetscLayoutCreateFromSizes(share->comm, rows->numCells, PETSC_DECIDE, 1, &share->cells));
  share->isWhole = share->nodes->range[1] == share->nodes->N && share->cells->range[1] == share->cells->N;
  PetscFunctionReturn(0);
}

PetscErrorCode RdMeshShareCreate(MPI_Comm comm, RdMeshData *rows, RdMeshShare *share) {
  *share = (RdMeshShare){.comm = comm, .rows = *rows};
  *rows = (RdMeshData){0};
  return RdMeshShareRecount(share);
}

PetscErrorCode RdMeshShareRelease(RdMeshShare *share, RdMeshData *rows) {
  PetscFunctionBeginUser;
  *rows = share->rows;
  PetscCall(PetscLayoutDestroy(&share->nodes));
  PetscCall(PetscLayoutDestroy(&share->cells));
  *share = (RdMeshShare){0};
  PetscFunctionReturn(0);
}

PetscErrorCode RdMeshShareDestroy(RdMeshShare *share) {
  RdMeshData rows;
  PetscFunctionBeginUser;
  PetscCall(RdMeshShareRelease(share, &rows));
  RdMeshDataDestroy(&rows);
  PetscFunctionReturn(0);
}

typedef struct {
  MPI_Comm comm;
  PetscMPIInt size;
  int numRanks; /* that get rows */
  int *starts;  /* [size + 1], of the new runs */
  int *counts;  /* [size], of the rows that go to each */
} Dealer;

/* Sets `starts` for a table of which this rank has `count` rows, and returns the number of its first. */
static int PlanRuns(const Dealer *dealer, int count) {
  int total, first;
  RdCountOverRanks(dealer->comm, count, &total, &first);
  for (int rank = 0; rank <= dealer->size; rank++) dealer->starts[rank] = RdRunStart(total, rank, dealer->numRanks);
  return first;
}

static void CountRows(const Dealer *dealer, int first, int count) {
  for (int rank = 0; rank < dealer->size; rank++)
    dealer->counts[rank] =
        PetscMax(0, PetscMin(first + count, dealer->starts[rank + 1]) - PetscMax(first, dealer->starts[rank]));
}

/* Replaces the table that `*table` points at. */
static PetscErrorCode Deal(const Dealer *dealer, size_t rowBytes, int *count, void *table) {
  void *old;
  PetscFunctionBeginUser;
  memcpy(&old, table, sizeof old);
  const PetscErrorCode code = RdSendRuns(dealer->comm, dealer->counts, rowBytes, old, count, table);
  free(old);
  PetscCall(code);
  PetscFunctionReturn(0);
}

static PetscErrorCode DealCells(const Dealer *dealer, RdMeshData *rows) {
  const int first = PlanRuns(dealer, rows->numCells);
  PetscFunctionBeginUser;
  for (int rank = 0; rank < dealer->size; rank++) {
    const RdComposite *cut = RdCompositeOf(rows, dealer->starts[rank]);
    if (cut) dealer->starts[rank] = cut->first;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, dealer->starts, dealer->size, MPI_INT, MPI_MIN, dealer->comm));
  CountRows(dealer, first, rows->numCells);
  PetscCall(Deal(dealer, sizeof(int) * (rows->dim + 1), &rows->numCells, &rows->cells));
  PetscCall(PetscArrayzero(dealer->counts, dealer->size));
  for (int c = 0, rank = 0; c < rows->numComposites; c++) {
    while (rows->composites[c].first >= dealer->starts[rank + 1]) rank++;
    dealer->counts[rank]++;
  }
  PetscCall(Deal(dealer, sizeof(RdComposite), &rows->numComposites, &rows->composites));
  PetscFunctionReturn(0);
}

static PetscErrorCode DealAll(const Dealer *dealer, RdMeshData *rows) {
  PetscFunctionBeginUser;
  CountRows(dealer, PlanRuns(dealer, rows->numNodes), rows->numNodes);
  PetscCall(Deal(dealer, sizeof(double) * rows->dim, &rows->numNodes, &rows->coords));
  PetscCall(DealCells(dealer, rows));
  CountRows(dealer, PlanRuns(dealer, rows->numFaces), rows->numFaces);
  PetscCall(Deal(dealer, sizeof(int) * rows->dim, &rows->numFaces, &rows->faces));
  PetscCall(Deal(dealer, sizeof(int), &rows->numFaces, &rows->faceCell));
  PetscCall(Deal(dealer, sizeof(int), &rows->numFaces, &rows->facePatch));
  PetscFunctionReturn(0);
}

PetscErrorCode RdMeshShareSpread(RdMeshShare *share, int numRanks) {
  Dealer dealer = {.comm = share->comm, .numRanks = numRanks};
  RdError error;
  PetscFunctionBeginUser;
  if (share->isWhole && numRanks == 1) PetscFunctionReturn(0);
  if (share->isWhole) PetscCall(RdCheckRoot(share->comm, RdMeshDataSettleSides(&share->rows, &error), &error));
  if (numRanks == 1) share->rows.sidesAreSettled = false; /* the nodes of a whole mesh may move */
  PetscCallMPI(MPI_Comm_size(share->comm, &dealer.size));
  PetscCall(PetscMalloc2(dealer.size + 1, &dealer.starts, dealer.size, &dealer.counts));
  PetscCall(DealAll(&dealer, &share->rows));
  PetscCall(PetscFree2(dealer.starts, dealer.counts));
  PetscCall(RdMeshShareRecount(share));
  PetscFunctionReturn(0);
}

PetscErrorCode RdMeshShareFetchAtCorners(const RdMeshShare *share, const int *atNodes, int **atCorners) {
  const size_t numCorners = (size_t)share->rows.numCells * (share->rows.dim + 1);
  int numMet, *met, *values;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(numCorners, atCorners));
  PetscCall(PetscArraycpy(*atCorners, share->rows.cells, numCorners));
  PetscCall(RdRenumberNodes((int)share->nodes->N, numCorners, *atCorners, &numMet, &met));
  PetscCall(PetscMalloc1(numMet, &values));
  PetscCall(RdFetchRows(share->nodes, numMet, met, 1, MPI_INT, atNodes, values));
  for (size_t e = 0; e < numCorners; e++) (*atCorners)[e] = values[(*atCorners)[e]];
  PetscCall(PetscFree(values));
  PetscCall(PetscFree(met));
  PetscFunctionReturn(0);
}
