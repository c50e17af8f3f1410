#include "mesh/portion.h"

#include "base/ranks/exchange.h"
#include "mesh/subset.h"

/* Where a cell goes. */
typedef struct {
  int rank, place;
} Address;

static PetscErrorCode SendComposites(const RdMeshShare *share, const Address *addresses, RdMeshData *mesh) {
  const int count = share->rows.numComposites;
  RdComposite *composites;
  int *ranks;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(count, &composites, count, &ranks));
  for (int c = 0; c < count; c++) {
    composites[c] = share->rows.composites[c];
    const Address address = addresses[composites[c].first - share->cells->rstart];
    composites[c].first = address.place;
    ranks[c] = address.rank;
  }
  PetscCall(
      RdSendItems(share->comm, count, ranks, sizeof *composites, composites, &mesh->numComposites, &mesh->composites));
  PetscCall(PetscFree2(composites, ranks));
  PetscFunctionReturn(0);
}

static PetscErrorCode SendFaces(const RdMeshShare *share, const Address *addresses, RdMeshData *mesh) {
  const RdMeshData *rows = &share->rows;
  const int count = rows->numFaces;
  Address *ofCells;
  int *ranks, *places;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc3(count, &ofCells, count, &ranks, count, &places));
  PetscCall(RdFetchRows(share->cells, count, rows->faceCell, 2, MPI_INT, addresses, ofCells));
  for (int f = 0; f < count; f++) {
    ranks[f] = ofCells[f].rank;
    places[f] = ofCells[f].place;
  }
  PetscCall(
      RdSendItems(share->comm, count, ranks, sizeof(int) * rows->dim, rows->faces, &mesh->numFaces, &mesh->faces));
  PetscCall(RdSendItems(share->comm, count, ranks, sizeof(int), places, &mesh->numFaces, &mesh->faceCell));
  PetscCall(RdSendItems(share->comm, count, ranks, sizeof(int), rows->facePatch, &mesh->numFaces, &mesh->facePatch));
  PetscCall(PetscFree3(ofCells, ranks, places));
  PetscFunctionReturn(0);
}

static PetscErrorCode SendCells(const RdMeshShare *share, const int *ranks, RdMeshData *mesh) {
  const RdMeshData *rows = &share->rows;
  Address *addresses;
  int *places;
  PetscFunctionBeginUser;
  PetscCall(RdSendItems(share->comm, rows->numCells, ranks, sizeof(int) * (rows->dim + 1), rows->cells, &mesh->numCells,
                        &mesh->cells));
  PetscCall(PetscMalloc2(rows->numCells, &addresses, rows->numCells, &places));
  PetscCall(RdPlacesOnArrival(share->comm, rows->numCells, ranks, places));
  for (int c = 0; c < rows->numCells; c++) addresses[c] = (Address){ranks[c], places[c]};
  PetscCall(SendComposites(share, addresses, mesh));
  PetscCall(SendFaces(share, addresses, mesh));
  PetscCall(PetscFree2(addresses, places));
  PetscFunctionReturn(0);
}

/* A file's faces and composite cells may yet turn out to have nodes that their simplices lack. */
static PetscErrorCode NumberNodes(int total, RdPortion *portion) {
  RdMeshData *mesh = &portion->mesh;
  const size_t numCellEntries = (size_t)mesh->numCells * (mesh->dim + 1),
               numFaceEntries = (size_t)mesh->numFaces * mesh->dim;
  RdComposite *const end = mesh->composites + mesh->numComposites;
  RdSubset subset;
  PetscFunctionBeginUser;
  PetscCall(RdSubsetBegin(total, &subset));
  RdSubsetAdd(&subset, numCellEntries, mesh->cells);
  RdSubsetAdd(&subset, numFaceEntries, mesh->faces);
  for (RdComposite *cell = mesh->composites; cell < end; cell++)
    RdSubsetAdd(&subset, rdShapes[cell->shape].numCorners, cell->nodes);
  PetscCall(RdSubsetEnd(&subset, &portion->wholeNode));
  RdSubsetRenumber(&subset, numCellEntries, mesh->cells);
  RdSubsetRenumber(&subset, numFaceEntries, mesh->faces);
  for (RdComposite *cell = mesh->composites; cell < end; cell++)
    RdSubsetRenumber(&subset, rdShapes[cell->shape].numCorners, cell->nodes);
  mesh->numNodes = subset.count;
  PetscCall(RdSubsetDestroy(&subset));
  PetscFunctionReturn(0);
}

static PetscErrorCode CopyNames(const RdMeshData *rows, RdMeshData *mesh) {
  PetscFunctionBeginUser;
  mesh->numMarkers = rows->numMarkers;
  mesh->numPatches = rows->numPatches;
  PetscCall(RdAllocate(mesh->numMarkers, sizeof(RdMarker), &mesh->markers));
  PetscCall(RdAllocate(mesh->numPatches, sizeof(RdPatch), &mesh->patches));
  PetscCall(PetscArraycpy(mesh->markers, rows->markers, mesh->numMarkers));
  PetscCall(PetscArraycpy(mesh->patches, rows->patches, mesh->numPatches));
  PetscFunctionReturn(0);
}

PetscErrorCode RdPortionCreate(const RdMeshShare *share, const int *ranks, RdPortion *portion) {
  const RdMeshData *rows = &share->rows;
  RdMeshData *mesh = &portion->mesh;
  PetscFunctionBeginUser;
  *portion = (RdPortion){.mesh = {.dim = rows->dim, .seams = rows->seams, .sidesAreSettled = rows->sidesAreSettled}};
  PetscCall(SendCells(share, ranks, mesh));
  PetscCall(NumberNodes((int)share->nodes->N, portion));
  PetscCall(RdForestCreate(share->nodes, mesh->numNodes, portion->wholeNode, &portion->nodes));
  PetscCall(RdAllocate(mesh->numNodes, sizeof(double) * mesh->dim, &mesh->coords));
  PetscCall(RdPortionFetch(portion, mesh->dim, MPI_DOUBLE, rows->coords, mesh->coords));
  PetscCall(CopyNames(rows, mesh));
  PetscFunctionReturn(0);
}

/* Gives the simplices of each composite cell the greatest of their ranks. */
static void KeepCompositesTogether(const RdMeshShare *share, int *ranks) {
  for (int c = 0; c < share->rows.numComposites; c++) {
    const RdComposite *cell = &share->rows.composites[c];
    int *own = ranks + (cell->first - share->cells->rstart), greatest = -1;
    for (int k = 0; k < cell->count; k++) greatest = PetscMax(greatest, own[k]);
    for (int k = 0; k < cell->count; k++) own[k] = greatest;
  }
}

PetscErrorCode RdPortionOfNodes(const RdMeshShare *share, const int *ranks, RdPortion *portion) {
  const size_t width = share->rows.dim + 1;
  int *ofCells;
  PetscFunctionBeginUser;
  PetscCall(RdMeshShareFetchAtCorners(share, ranks, &ofCells));
  for (size_t c = 0; c < (size_t)share->rows.numCells; c++) {
    int greatest = 0;
    for (size_t i = 0; i < width; i++) greatest = PetscMax(greatest, ofCells[c * width + i]);
    ofCells[c] = greatest;
  }
  KeepCompositesTogether(share, ofCells);
  PetscCall(RdPortionCreate(share, ofCells, portion));
  PetscCall(PetscFree(ofCells));
  PetscFunctionReturn(0);
}

static PetscErrorCode SendRimToRoot(const RdMeshShare *share, int *ranks) {
  PetscSF cellsOfFaces;
  int *zeros;
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(share->rows.numFaces, &zeros));
  PetscCall(RdForestCreate(share->cells, share->rows.numFaces, share->rows.faceCell, &cellsOfFaces));
  PetscCall(RdForestCombine(cellsOfFaces, 1, MPI_INT, MPI_MAX, zeros, ranks));
  PetscCall(PetscSFDestroy(&cellsOfFaces));
  PetscCall(PetscFree(zeros));
  KeepCompositesTogether(share, ranks);
  PetscFunctionReturn(0);
}

/* The rim goes to rank 0 if `rank` is negative, and otherwise all cells go to it. */
static PetscErrorCode CreateOrBorrow(const RdMeshShare *share, int rank, RdPortion *portion) {
  int *ranks;
  PetscFunctionBeginUser;
  *portion = (RdPortion){.mesh = share->rows};
  if (share->isWhole) PetscFunctionReturn(0);
  PetscCall(PetscMalloc1(share->rows.numCells, &ranks));
  for (int c = 0; c < share->rows.numCells; c++) ranks[c] = rank;
  if (rank < 0) PetscCall(SendRimToRoot(share, ranks));
  PetscCall(RdPortionCreate(share, ranks, portion));
  PetscCall(PetscFree(ranks));
  PetscFunctionReturn(0);
}

PetscErrorCode RdPortionOfOwnCells(const RdMeshShare *share, RdPortion *portion) {
  PetscMPIInt rank;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(share->comm, &rank));
  PetscCall(CreateOrBorrow(share, rank, portion));
  PetscFunctionReturn(0);
}

PetscErrorCode RdPortionOfAllCells(const RdMeshShare *share, RdPortion *portion) {
  return CreateOrBorrow(share, 0, portion);
}

PetscErrorCode RdPortionOfRim(const RdMeshShare *share, RdPortion *portion) {
  return CreateOrBorrow(share, -1, portion);
}

PetscErrorCode RdPortionDestroy(RdPortion *portion) {
  PetscFunctionBeginUser;
  if (portion->nodes) RdMeshDataDestroy(&portion->mesh);
  PetscCall(PetscFree(portion->wholeNode));
  PetscCall(PetscSFDestroy(&portion->nodes));
  *portion = (RdPortion){0};
  PetscFunctionReturn(0);
}

static PetscErrorCode Copy(const RdPortion *portion, int width, MPI_Datatype type, const void *from, void *to) {
  PetscMPIInt size;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Type_size(type, &size));
  PetscCall(PetscMemcpy(to, from, (size_t)portion->mesh.numNodes * width * size));
  PetscFunctionReturn(0);
}

PetscErrorCode RdPortionFetch(const RdPortion *portion, int width, MPI_Datatype type, const void *atShare, void *here) {
  return portion->nodes ? RdForestFetch(portion->nodes, width, type, atShare, here)
                        : Copy(portion, width, type, atShare, here);
}

PetscErrorCode RdPortionCombine(const RdPortion *portion, int width, MPI_Datatype type, MPI_Op how, const void *here,
                                void *atShare) {
  return portion->nodes ? RdForestCombine(portion->nodes, width, type, how, here, atShare)
                        : Copy(portion, width, type, here, atShare);
}
