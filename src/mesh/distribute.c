#include "mesh/distribute.h"

#include <petscbt.h>

#include "base/ranks/exchange.h"
#include "base/reporting/collective.h"
#include "mesh/ordering.h"
#include "mesh/partition.h"
#include "mesh/subset.h"
#include "mesh/unroll.h"

/* The pieces that this rank hands out, and where their nodes are. */
typedef struct {
  RdPortion own;
  RdPieces cut;
  RdUnrolled unrolled; /* on rank 0, of a mesh with seams; its nodes and pieces then stand for the mesh's */
  PetscLayout nodes;
  const double *coords; /* of this rank's rows of `nodes` */
  int *owner;           /* the same; -1 for an image */
  const RdPieces *pieces;
} Stock;

/* One rank has nothing to distribute. */
static PetscErrorCode TakeAll(const Stock *stock, RdLocalMesh *mesh, bool **owned) {
  const RdPieces *pieces = stock->pieces;
  const size_t numCoords = (size_t)stock->nodes->n * mesh->dim, numEntries = (size_t)pieces->numCells * (mesh->dim + 1);
  PetscFunctionBeginUser;
  mesh->numNodes = (int)stock->nodes->n;
  mesh->numCells = pieces->numCells;
  mesh->numFaces = pieces->numFaces;
  PetscCall(PetscMalloc1(numCoords, &mesh->coords));
  PetscCall(PetscMalloc1(numEntries, &mesh->cells));
  PetscCall(PetscMalloc1(mesh->numFaces, &mesh->faces));
  PetscCall(PetscMalloc1(mesh->numNodes, &mesh->wholeNode));
  PetscCall(PetscMalloc1(mesh->numNodes, owned));
  PetscCall(PetscArraycpy(mesh->coords, stock->coords, numCoords));
  PetscCall(PetscArraycpy(mesh->cells, pieces->cells, numEntries));
  PetscCall(PetscArraycpy(mesh->faces, pieces->faces, mesh->numFaces));
  if (pieces->weights) {
    PetscCall(PetscMalloc1(mesh->numCells, &mesh->weights));
    PetscCall(PetscArraycpy(mesh->weights, pieces->weights, mesh->numCells));
  }
  for (int i = 0; i < mesh->numNodes; i++) {
    mesh->wholeNode[i] = i;
    (*owned)[i] = stock->owner[i] == 0;
  }
  PetscFunctionReturn(0);
}

/* A piece has a copy for each rank that owns one of its nodes. */
typedef struct {
  int count;
  int *first; /* [pieces + 1] */
  int *ranks; /* [count] */
} Copies;

static PetscErrorCode ListCopies(const Stock *stock, int width, Copies *copies) {
  const RdPieces *pieces = stock->pieces;
  const int *owner = stock->owner;
  int *fetched = NULL;
  PetscFunctionBeginUser;
  if (stock->own.nodes) {
    PetscCall(PetscMalloc1(stock->own.mesh.numNodes, &fetched));
    PetscCall(RdPortionFetch(&stock->own, 1, MPI_INT, stock->owner, fetched));
    owner = fetched;
  }
  /* A bound: the pages that stay unused are never touched. */
  PetscCall(PetscMalloc2(pieces->numCells + 1, &copies->first, (size_t)pieces->numCells * width, &copies->ranks));
  for (int c = 0; c < pieces->numCells; c++) {
    copies->first[c] = copies->count;
    for (int i = 0; i < width; i++) {
      const int rank = owner[pieces->cells[(size_t)c * width + i]];
      bool repeated = rank < 0;
      for (int k = copies->first[c]; k < copies->count; k++) repeated |= copies->ranks[k] == rank;
      if (!repeated) copies->ranks[copies->count++] = rank;
    }
  }
  copies->first[pieces->numCells] = copies->count;
  PetscCall(PetscFree(fetched));
  PetscFunctionReturn(0);
}

/* RdSendItems, into an array from PetscMalloc. */
static PetscErrorCode Send(MPI_Comm comm, int count, const int *ranks, size_t size, const void *items, int *numReceived,
                           void *received) {
  char *arrived, *kept;
  PetscFunctionBeginUser;
  PetscCall(RdSendItems(comm, count, ranks, size, items, numReceived, &arrived));
  PetscCall(PetscMalloc1(*numReceived * size, &kept));
  PetscCall(PetscMemcpy(kept, arrived, *numReceived * size));
  free(arrived);
  memcpy(received, &kept, sizeof kept);
  PetscFunctionReturn(0);
}

static PetscErrorCode SendCells(const Stock *stock, const Copies *copies, RdLocalMesh *mesh) {
  const RdPieces *pieces = stock->pieces;
  const size_t width = mesh->dim + 1;
  bool weighted = pieces->weights;
  double *weights;
  int *cells;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &weighted, 1, MPI_C_BOOL, MPI_LOR, mesh->comm));
  PetscCall(PetscMalloc2(copies->count * width, &cells, weighted ? copies->count : 0, &weights));
  for (int c = 0; c < pieces->numCells; c++)
    for (int copy = copies->first[c]; copy < copies->first[c + 1]; copy++) {
      for (size_t i = 0; i < width; i++)
        cells[copy * width + i] = RdPortionWholeNode(&stock->own, pieces->cells[c * width + i]);
      if (weighted) weights[copy] = pieces->weights ? pieces->weights[c] : 1;
    }
  PetscCall(Send(mesh->comm, copies->count, copies->ranks, sizeof(int) * width, cells, &mesh->numCells, &mesh->cells));
  if (weighted)
    PetscCall(Send(mesh->comm, copies->count, copies->ranks, sizeof(double), weights, &mesh->numCells, &mesh->weights));
  PetscCall(PetscFree2(cells, weights));
  PetscFunctionReturn(0);
}

static PetscErrorCode SendFaces(const RdPieces *pieces, const Copies *copies, RdLocalMesh *mesh) {
  const size_t most = (size_t)pieces->numFaces * (mesh->dim + 1);
  RdLocalFace *faces;
  int *places, *ranks, count = 0;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc3(copies->count, &places, most, &faces, most, &ranks));
  PetscCall(RdPlacesOnArrival(mesh->comm, copies->count, copies->ranks, places));
  for (int f = 0; f < pieces->numFaces; f++) {
    const RdLocalFace face = pieces->faces[f];
    for (int copy = copies->first[face.cell]; copy < copies->first[face.cell + 1]; copy++) {
      faces[count] = (RdLocalFace){places[copy], face.opposite, face.patch};
      ranks[count++] = copies->ranks[copy];
    }
  }
  PetscCall(Send(mesh->comm, count, ranks, sizeof *faces, faces, &mesh->numFaces, &mesh->faces));
  PetscCall(PetscFree3(places, faces, ranks));
  PetscFunctionReturn(0);
}

static PetscErrorCode FetchNodes(const Stock *stock, RdLocalMesh *mesh, bool **owned) {
  PetscMPIInt rank;
  PetscSF forest;
  int *owner;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  PetscCall(RdRenumberNodes((int)stock->nodes->N, (size_t)mesh->numCells * (mesh->dim + 1), mesh->cells,
                            &mesh->numNodes, &mesh->wholeNode));
  PetscCall(PetscMalloc1((size_t)mesh->numNodes * mesh->dim, &mesh->coords));
  PetscCall(PetscMalloc1(mesh->numNodes, owned));
  PetscCall(PetscMalloc1(mesh->numNodes, &owner));
  PetscCall(RdForestCreate(stock->nodes, mesh->numNodes, mesh->wholeNode, &forest));
  PetscCall(RdForestFetch(forest, mesh->dim, MPI_DOUBLE, stock->coords, mesh->coords));
  PetscCall(RdForestFetch(forest, 1, MPI_INT, stock->owner, owner));
  PetscCall(PetscSFDestroy(&forest));
  for (int i = 0; i < mesh->numNodes; i++) (*owned)[i] = owner[i] == rank;
  PetscCall(PetscFree(owner));
  PetscFunctionReturn(0);
}

static PetscErrorCode Deal(const Stock *stock, RdLocalMesh *mesh, bool **owned) {
  Copies copies = {0};
  PetscFunctionBeginUser;
  PetscCall(ListCopies(stock, mesh->dim + 1, &copies));
  PetscCall(SendCells(stock, &copies, mesh));
  PetscCall(SendFaces(stock->pieces, &copies, mesh));
  PetscCall(PetscFree2(copies.first, copies.ranks));
  PetscCall(FetchNodes(stock, mesh, owned));
  PetscFunctionReturn(0);
}

/* Turns `wholeNode` from the numbers of the unrolled mesh to those of the whole one. */
static PetscErrorCode FetchImages(const Stock *stock, RdLocalMesh *mesh) {
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(mesh->numNodes, &mesh->images));
  PetscCall(RdFetchRows(stock->nodes, mesh->numNodes, mesh->wholeNode, sizeof(RdImage) / sizeof(int), MPI_INT,
                        stock->unrolled.images, mesh->images));
  for (int i = 0; i < mesh->numNodes; i++) mesh->wholeNode[i] = mesh->images[i].node;
  if (!stock->unrolled.images) PetscFunctionReturn(0);
  PetscCall(PetscMalloc1(mesh->wholeNodes, &mesh->wholeImages));
  PetscCall(PetscArraycpy(mesh->wholeImages, stock->unrolled.images, mesh->wholeNodes));
  PetscFunctionReturn(0);
}

/* The owners tell the shares their numbers, and the ghosts ask there. */
static PetscErrorCode NumberGlobally(const RdMeshShare *share, RdLocalMesh *mesh) {
  const int numGhosts = mesh->numNodes - mesh->numOwned;
  PetscLayout layout;
  PetscInt *directory;
  PetscFunctionBeginUser;
  PetscCall(PetscLayoutCreateFromSizes(mesh->comm, mesh->numOwned, PETSC_DECIDE, 1, &layout));
  PetscCall(PetscMalloc1(mesh->numNodes + 1, &mesh->globalNode));
  for (int i = 0; i < mesh->numOwned; i++) mesh->globalNode[i] = layout->rstart + i;
  if (layout->size > 1 || mesh->images) {
    PetscInt *ofGhosts = mesh->globalNode + mesh->numOwned;
    PetscCall(PetscMalloc1(share->rows.numNodes, &directory));
    PetscCall(RdForestCombine(mesh->share, 1, MPIU_INT, MPI_REPLACE, mesh->globalNode, directory));
    PetscCall(RdFetchRows(share->nodes, numGhosts, mesh->wholeNode + mesh->numOwned, 1, MPIU_INT, directory, ofGhosts));
    PetscCall(PetscFree(directory));
    PetscCall(PetscSFCreate(mesh->comm, &mesh->halo));
    PetscCall(PetscSFSetGraphLayout(mesh->halo, layout, numGhosts, NULL, PETSC_OWN_POINTER, ofGhosts));
  }
  PetscCall(PetscLayoutDestroy(&layout));
  PetscFunctionReturn(0);
}

/* For -info. */
static PetscErrorCode Describe(const RdLocalMesh *mesh) {
  PetscMPIInt numRanks;
  const PetscSFNode *owners;
  PetscBT seen;
  int numNeighbors = 0;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(mesh->comm, &numRanks));
  PetscCall(PetscSFGetGraph(mesh->halo, NULL, NULL, NULL, &owners));
  PetscCall(PetscBTCreate(numRanks, &seen));
  for (int i = 0; i < mesh->numNodes - mesh->numOwned; i++) numNeighbors += !PetscBTLookupSet(seen, owners[i].rank);
  PetscCall(PetscBTDestroy(&seen));
  PetscCall(PetscInfo(NULL, "This part has %d nodes, %d ghosts, %d neighbours\n", mesh->numOwned,
                      mesh->numNodes - mesh->numOwned, numNeighbors));
  PetscFunctionReturn(0);
}

static bool Cut(const RdMeshData *mesh, Stock *stock, RdError *error) {
  if (!RdPiecesCreate(mesh, &stock->cut, error)) return false;
  return !mesh->seams.numPairs || !mesh->numNodes || RdUnrolledCreate(mesh, &stock->cut, &stock->unrolled) ||
         RdFail(error, "out of memory for the periodic pairs of a mesh of %d nodes", mesh->numNodes);
}

static PetscErrorCode TakeStock(const RdMeshShare *share, int level, Stock *stock) {
  const RdMeshData *nodes = share->rows.seams.numPairs ? &stock->unrolled.nodes : &share->rows;
  RdError error;
  PetscFunctionBeginUser;
  PetscCall(RdPortionOfOwnCells(share, &stock->own));
  PetscCall(RdCheckAll(share->comm, Cut(&stock->own.mesh, stock, &error), &error));
  stock->pieces = share->rows.seams.numPairs ? &stock->unrolled.pieces : &stock->cut;
  stock->coords = nodes->coords;
  PetscCall(PetscLayoutCreateFromSizes(share->comm, nodes->numNodes, PETSC_DECIDE, 1, &stock->nodes));
  PetscCall(PetscCalloc1(nodes->numNodes, &stock->owner));
  if (share->nodes->size > 1) PetscCall(RdPartition(share, &stock->own, level, stock->owner));
  for (int node = 0; node < stock->unrolled.nodes.numNodes; node++)
    if (!RdUnrolledHasUnknowns(&stock->unrolled, node)) stock->owner[node] = -1;
  PetscFunctionReturn(0);
}

static PetscErrorCode Distribute(const RdMeshShare *share, int level, Stock *stock, RdLocalMesh *mesh) {
  bool *owned;
  PetscFunctionBeginUser;
  PetscCall(TakeStock(share, level, stock));
  PetscCall(share->nodes->size == 1 ? TakeAll(stock, mesh, &owned) : Deal(stock, mesh, &owned));
  RdPiecesDestroy(&stock->cut);
  PetscCall(RdPortionDestroy(&stock->own));
  PetscCall(RdLocalMeshReorder(mesh, owned));
  PetscCall(PetscFree(owned));
  if (mesh->seams.numPairs) PetscCall(FetchImages(stock, mesh));
  PetscCall(RdLocalMeshReconnect(mesh, share));
  PetscCall(NumberGlobally(share, mesh));
  if (mesh->halo && level == 0) PetscCall(Describe(mesh));
  PetscFunctionReturn(0);
}

PetscErrorCode RdLocalMeshReconnect(RdLocalMesh *mesh, const RdMeshShare *share) {
  PetscFunctionBeginUser;
  PetscCall(PetscSFDestroy(&mesh->share));
  PetscCall(RdForestCreate(share->nodes, mesh->numOwned, mesh->wholeNode, &mesh->share));
  PetscFunctionReturn(0);
}

PetscErrorCode RdLocalMeshCreateFromShare(const RdMeshShare *share, int level, RdLocalMesh *mesh) {
  Stock stock = {0};
  PetscFunctionBeginUser;
  *mesh = (RdLocalMesh){.comm = share->comm,
                        .dim = share->rows.dim,
                        .wholeNodes = (int)share->nodes->N,
                        .wholeCells = (int)share->cells->N,
                        .numPatches = share->numPatches,
                        .seams = share->rows.seams};
  const PetscErrorCode code = Distribute(share, level, &stock, mesh);
  RdPiecesDestroy(&stock.cut);
  RdUnrolledDestroy(&stock.unrolled);
  PetscCall(RdPortionDestroy(&stock.own));
  PetscCall(PetscLayoutDestroy(&stock.nodes));
  PetscCall(PetscFree(stock.owner));
  PetscCall(code);
  PetscFunctionReturn(0);
}

PetscErrorCode RdLocalMeshCreate(MPI_Comm comm, const RdMeshData *whole, RdLocalMesh *mesh) {
  PetscMPIInt rank;
  RdMeshShare share;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  RdMeshData borrowed = rank ? (RdMeshData){0} : *whole;
  PetscCall(RdMeshShareCreate(comm, &borrowed, &share));
  const PetscErrorCode code = RdLocalMeshCreateFromShare(&share, 0, mesh);
  PetscCall(RdMeshShareRelease(&share, &borrowed));
  PetscCall(code);
  PetscFunctionReturn(0);
}
