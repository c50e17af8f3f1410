#include "mesh/partition.h"

#include <petscdmplex.h>

#include "base/ranks/exchange.h"
#include "mesh/bisect.h"
#include "mesh/graph_partition.h"

/* With fewer ranks or nodes, a graph partitioner takes longer than its shorter cuts save. */
enum { FEWEST_RANKS_FOR_GRAPH = 8, FEWEST_NODES_FOR_GRAPH = 200000 };

/* A rank may have so many times the mean number of nodes. Beyond that its lines are cut after all. */
static const double mostImbalance = 1.25;

#if defined(PETSC_HAVE_PARMETIS)
#define GRAPH_PARTITIONER PETSCPARTITIONERPARMETIS
#elif defined(PETSC_HAVE_PTSCOTCH)
#define GRAPH_PARTITIONER PETSCPARTITIONERPTSCOTCH
#else
#define GRAPH_PARTITIONER PETSCPARTITIONERSHELL
#endif

static PetscErrorCode IsBalanced(const RdMeshShare *share, const int *owner, bool *balanced) {
  const PetscMPIInt numRanks = share->nodes->size;
  int *counts;
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(numRanks, &counts));
  for (int row = 0; row < share->rows.numNodes; row++) counts[owner[row]]++;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, counts, numRanks, MPI_INT, MPI_SUM, share->comm));
  *balanced = true;
  for (int rank = 0; rank < numRanks; rank++) *balanced &= counts[rank] <= mostImbalance * share->nodes->N / numRanks;
  PetscCall(PetscFree(counts));
  PetscFunctionReturn(0);
}

static PetscErrorCode Bisect(const RdMeshShare *share, RdAnchors *anchors, int turn, int *owner) {
  bool balanced = true;
  PetscFunctionBeginUser;
  PetscCall(RdBisect(share->comm, share->rows.dim, anchors->count, anchors->places, anchors->spacing, turn, owner));
  if (anchors->forest) PetscCall(IsBalanced(share, owner, &balanced));
  if (balanced) PetscFunctionReturn(0);
  PetscCall(RdAnchorsUntie(share, anchors));
  PetscCall(Bisect(share, anchors, turn, owner));
  PetscFunctionReturn(0);
}

/* The shell partitioner stands for the bisection as it is. */
static PetscErrorCode Improve(const RdMeshShare *share, const RdPortion *own, const RdAnchors *anchors,
                              PetscPartitioner partitioner, int *owner) {
  const bool large = share->nodes->size >= FEWEST_RANKS_FOR_GRAPH && share->nodes->N >= FEWEST_NODES_FOR_GRAPH;
  PetscBool isShell;
  PetscFunctionBeginUser;
  PetscCall(PetscPartitionerSetType(partitioner, large ? GRAPH_PARTITIONER : PETSCPARTITIONERSHELL));
  PetscCall(PetscPartitionerSetFromOptions(partitioner));
  PetscCall(PetscObjectTypeCompare((PetscObject)partitioner, PETSCPARTITIONERSHELL, &isShell));
  if (!isShell) PetscCall(RdPartitionGraph(share, own, anchors, partitioner, owner));
  PetscFunctionReturn(0);
}

/* A plex of cells and vertices only, with each cell on the rank of its first node. */
static PetscErrorCode View(const RdMeshShare *share, const int *owner) {
  const RdMeshData *rows = &share->rows;
  const size_t width = rows->dim + 1;
  int *ranks, *cells, numCells;
  PetscInt *corners;
  DM dm;
  PetscFunctionBeginUser;
  PetscCall(RdMeshShareFetchAtCorners(share, owner, &ranks));
  for (size_t c = 0; c < (size_t)rows->numCells; c++) ranks[c] = ranks[c * width];
  PetscCall(RdSendItems(share->comm, rows->numCells, ranks, sizeof(int) * width, rows->cells, &numCells, &cells));
  PetscCall(PetscFree(ranks));
  PetscCall(PetscMalloc1(numCells * width, &corners));
  for (size_t e = 0; e < numCells * width; e++) corners[e] = cells[e];
  free(cells);
  PetscCall(DMPlexCreate(share->comm, &dm));
  PetscCall(PetscObjectSetName((PetscObject)dm, "Parallel Mesh"));
  PetscCall(DMSetDimension(dm, rows->dim));
  PetscCall(DMPlexBuildFromCellListParallel(dm, numCells, rows->numNodes, share->nodes->N, (PetscInt)width, corners,
                                            NULL, NULL));
  PetscCall(PetscFree(corners));
  PetscCall(DMViewFromOptions(dm, NULL, "-dm_view"));
  PetscCall(DMDestroy(&dm));
  PetscFunctionReturn(0);
}

static PetscErrorCode FollowOptions(const RdMeshShare *share, const RdPortion *own, const RdAnchors *anchors,
                                    int *owner) {
  PetscPartitioner partitioner;
  PetscBool view;
  PetscFunctionBeginUser;
  PetscCall(PetscPartitionerCreate(share->comm, &partitioner));
  const PetscErrorCode code = Improve(share, own, anchors, partitioner, owner);
  PetscCall(PetscPartitionerDestroy(&partitioner));
  PetscCall(code);
  PetscCall(PetscOptionsHasName(NULL, NULL, "-dm_view", &view));
  if (view) PetscCall(View(share, owner));
  PetscFunctionReturn(0);
}

PetscErrorCode RdPartition(const RdMeshShare *share, const RdPortion *own, int level, int *owner) {
  RdAnchors anchors;
  PetscFunctionBeginUser;
  PetscCall(RdAnchorsCreate(share, own, &anchors));
  PetscCall(Bisect(share, &anchors, level, owner));
  const PetscErrorCode code = level ? 0 : FollowOptions(share, own, &anchors, owner);
  PetscCall(RdAnchorsDestroy(&anchors));
  PetscCall(code);
  PetscFunctionReturn(0);
}
