#include "mesh/coarse_level.h"

#include <limits.h>

#include "base/ranks/exchange.h"
#include "base/ranks/shared_file.h"
#include "base/reporting/collective.h"
#include "mesh/coarsen.h"
#include "mesh/coarsen/interface.h"
#include "mesh/derived.h"

/* Ranks with neighbouring numbers have neighbouring parts, so a portion is that of several. Those that get one are
   evenly spaced, and so on different hosts. */
static PetscErrorCode Divide(const RdMeshShare *fine, const RdLocalMesh *part, int numPortions, RdPortion *portion) {
  const PetscMPIInt numRanks = fine->nodes->size;
  PetscMPIInt rank;
  int *atOwned, *atNodes;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(fine->comm, &rank));
  PetscCall(PetscMalloc2(part->numOwned, &atOwned, fine->rows.numNodes, &atNodes));
  const int taker = RdRunStart(numRanks, RdRunStart(numPortions, rank, numRanks), numPortions);
  for (int i = 0; i < part->numOwned; i++) atOwned[i] = taker;
  PetscCall(RdForestCombine(part->share, 1, MPI_INT, MPI_REPLACE, atOwned, atNodes));
  PetscCall(RdPortionOfNodes(fine, atNodes, portion));
  PetscCall(PetscFree2(atOwned, atNodes));
  PetscFunctionReturn(0);
}

/* The coarse node that a fine one has remained as. */
static int Remained(const RdTransfer *prolongation, size_t node) {
  size_t heaviest = node * prolongation->width;
  for (size_t k = heaviest + 1; k < (node + 1) * prolongation->width; k++)
    if (prolongation->weights[k] > prolongation->weights[heaviest]) heaviest = k;
  return prolongation->nodes[heaviest];
}

/* The nodes of a portion's interface. */
typedef struct {
  int count;
  int *coarse;    /* in the coarse portion */
  int *values;    /* work space */
  PetscSF forest; /* from the nodes of the fine share */
} Common;

static PetscErrorCode FindCommon(const RdMeshShare *fine, const RdCoarseLevel *level, Common *common) {
  const RdMeshData *mesh = &level->fine.mesh;
  const size_t most = (size_t)mesh->numFaces * mesh->dim;
  bool *listed;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(most, &common->coarse, most, &common->values));
  PetscCall(PetscCalloc1(mesh->numNodes, &listed));
  for (size_t e = 0; e < most; e++) {
    const int node = mesh->faces[e];
    if (listed[node] || !RdFaceIsInterface(mesh, (int)(e / mesh->dim))) continue;
    listed[node] = true;
    common->values[common->count] = level->fine.wholeNode[node];
    common->coarse[common->count++] = Remained(&level->prolongation, node);
  }
  PetscCall(PetscFree(listed));
  PetscCall(RdForestCreate(fine->nodes, common->count, common->values, &common->forest));
  PetscFunctionReturn(0);
}

/* Each common node gets the least of the numbers that the portions have for it. */
static PetscErrorCode TakeLeast(const RdMeshShare *fine, const Common *common, int *numbers) {
  int *least;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(fine->rows.numNodes, &least));
  for (int row = 0; row < fine->rows.numNodes; row++) least[row] = INT_MAX;
  for (int k = 0; k < common->count; k++) common->values[k] = numbers[common->coarse[k]];
  PetscCall(RdForestCombine(common->forest, 1, MPI_INT, MPI_MIN, common->values, least));
  PetscCall(RdForestFetch(common->forest, 1, MPI_INT, least, common->values));
  for (int k = 0; k < common->count; k++) numbers[common->coarse[k]] = common->values[k];
  PetscCall(PetscFree(least));
  PetscFunctionReturn(0);
}

/* A node goes to the first rank that has it. Leaves `coarse` with this rank's nodes alone. */
static PetscErrorCode NumberNodes(const RdMeshShare *fine, RdCoarseLevel *level, RdMeshData *coarse) {
  const size_t dim = coarse->dim;
  Common common = {0};
  PetscMPIInt rank;
  int *number = level->coarseNode, count = 0, total, first;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(fine->comm, &rank));
  PetscCall(FindCommon(fine, level, &common));
  for (int node = 0; node < coarse->numNodes; node++) number[node] = rank;
  PetscCall(TakeLeast(fine, &common, number));
  for (int node = 0; node < coarse->numNodes; node++) {
    const bool own = number[node] == rank;
    if (own) memmove(coarse->coords + dim * count, coarse->coords + dim * node, sizeof(double) * dim);
    number[node] = own ? count++ : INT_MAX;
  }
  RdCountOverRanks(fine->comm, count, &total, &first);
  for (int node = 0; node < coarse->numNodes; node++) number[node] += number[node] < INT_MAX ? first : 0;
  PetscCall(TakeLeast(fine, &common, number));
  coarse->numNodes = count;
  PetscCall(PetscSFDestroy(&common.forest));
  PetscCall(PetscFree2(common.coarse, common.values));
  PetscFunctionReturn(0);
}

/* Turns the coarse portion into rows of the coarse mesh. */
static PetscErrorCode Join(const RdMeshShare *fine, RdCoarseLevel *level, RdMeshData *coarse) {
  const size_t dim = coarse->dim;
  const int *number = level->coarseNode;
  int total, first, numFaces = 0;
  PetscFunctionBeginUser;
  PetscCall(NumberNodes(fine, level, coarse));
  RdCountOverRanks(fine->comm, coarse->numCells, &total, &first);
  for (size_t e = 0; e < coarse->numCells * (dim + 1); e++) coarse->cells[e] = number[coarse->cells[e]];
  for (int c = 0; c < coarse->numComposites; c++) {
    RdComposite *cell = &coarse->composites[c];
    cell->first += first;
    for (int k = 0; k < rdShapes[cell->shape].numCorners; k++) cell->nodes[k] = number[cell->nodes[k]];
  }
  for (int f = 0; f < coarse->numFaces; f++) {
    if (RdFaceIsInterface(coarse, f)) continue;
    for (size_t i = 0; i < dim; i++) coarse->faces[numFaces * dim + i] = number[coarse->faces[f * dim + i]];
    coarse->faceCell[numFaces] = first + coarse->faceCell[f];
    coarse->facePatch[numFaces++] = coarse->facePatch[f];
  }
  coarse->numFaces = numFaces;
  coarse->numPatches = fine->rows.numPatches;
  coarse->hasInterface = false;
  PetscFunctionReturn(0);
}

/* A portion that resists stays as it is. */
static bool Keep(const RdMeshData *portion, RdMeshData *coarse, RdTransfer *prolongation) {
  const int count = portion->numNodes;
  if (!RdTransferAllocate(count, 1, prolongation) || !RdMeshDataCopy(portion, coarse)) return false;
  for (int node = 0; node < count; node++) {
    prolongation->nodes[node] = node;
    prolongation->weights[node] = 1;
  }
  return true;
}

/* `ok` is false on all ranks if memory runs out on one. */
static PetscErrorCode Coarsen(const RdMeshShare *fine, int numPortions, RdCoarseLevel *level, RdMeshData *coarse,
                              bool *ok) {
  RdMeshData *mesh = &level->fine.mesh;
  RdError ignored;
  PetscFunctionBeginUser;
  *coarse = (RdMeshData){.dim = mesh->dim};
  *ok = !mesh->numNodes || !level->fine.nodes || RdMeshDataAddInterface(mesh, fine->numPatches);
  int layering = *ok && numPortions > 1 ? (int)RdMeshLayering(mesh) : RD_NO_LAYERS;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &layering, 1, MPI_INT, MPI_MAX, fine->comm));
  if (*ok && mesh->numNodes)
    *ok = numPortions == 1 ? RdMeshDataCoarsen(mesh, coarse, &level->prolongation, &ignored)
                           : RdPortionCoarsen(mesh, (RdLayering)layering, coarse, &level->prolongation) ||
                                 Keep(mesh, coarse, &level->prolongation);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, ok, 1, MPI_C_BOOL, MPI_LAND, fine->comm));
  PetscFunctionReturn(0);
}

PetscErrorCode RdCoarseLevelCreate(const RdMeshShare *fine, const RdLocalMesh *part, int numPortions,
                                   RdCoarseLevel *level) {
  RdMeshData coarse;
  bool ok;
  PetscFunctionBeginUser;
  *level = (RdCoarseLevel){0};
  PetscCall(numPortions > 1 ? Divide(fine, part, numPortions, &level->fine) : RdPortionOfAllCells(fine, &level->fine));
  PetscCall(Coarsen(fine, numPortions, level, &coarse, &ok));
  if (!ok) RdMeshDataDestroy(&coarse);
  level->numCoarse = coarse.numNodes;
  PetscCall(PetscMalloc1(level->numCoarse, &level->coarseNode));
  for (int node = 0; node < level->numCoarse; node++) level->coarseNode[node] = node;
  if (ok && level->fine.nodes) PetscCall(Join(fine, level, &coarse));
  PetscCall(RdMeshShareCreate(fine->comm, &coarse, &level->share));
  const int numFine = level->fine.mesh.numNodes;
  if (level->fine.nodes) RdMeshDataDestroy(&level->fine.mesh);
  level->fine.mesh = (RdMeshData){.numNodes = numFine};
  PetscFunctionReturn(0);
}

PetscErrorCode RdCoarseLevelProlong(const RdCoarseLevel *level, int width, const double *coarse, double *fine) {
  double *from, *to;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2((size_t)level->numCoarse * width, &from, (size_t)level->fine.mesh.numNodes * width, &to));
  PetscCall(RdFetchRows(level->share.nodes, level->numCoarse, level->coarseNode, width, MPI_DOUBLE, coarse, from));
  RdTransferApply(&level->prolongation, width, from, to);
  PetscCall(RdPortionCombine(&level->fine, width, MPI_DOUBLE, MPI_REPLACE, to, fine));
  PetscCall(PetscFree2(from, to));
  PetscFunctionReturn(0);
}

PetscErrorCode RdCoarseLevelDestroy(RdCoarseLevel *level) {
  PetscFunctionBeginUser;
  PetscCall(RdMeshShareDestroy(&level->share));
  PetscCall(RdPortionDestroy(&level->fine));
  RdTransferDestroy(&level->prolongation);
  PetscCall(PetscFree(level->coarseNode));
  PetscFunctionReturn(0);
}
