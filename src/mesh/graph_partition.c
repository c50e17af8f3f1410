#include "mesh/graph_partition.h"

#include "base/petsc_compat.h"
#include "base/ranks/exchange.h"
#include "mesh/graph.h"
#include "mesh/spread_graph.h"

/* A partitioner would take a third as long as the solve on the whole graph. So it is contracted while a rank has more
   vertices than this. */
enum { MOST_VERTICES_PER_RANK = 8000 };

static PetscErrorCode WeighAnchors(const RdAnchors *anchors, int *weights) {
  int *ones;
  PetscFunctionBeginUser;
  for (int row = 0; row < anchors->count; row++) weights[row] = !anchors->forest;
  if (!anchors->forest) PetscFunctionReturn(0);
  PetscCall(PetscMalloc1(anchors->count, &ones));
  for (int row = 0; row < anchors->count; row++) ones[row] = 1;
  PetscCall(RdForestCombine(anchors->forest, 1, MPI_INT, MPI_SUM, ones, weights));
  PetscCall(PetscFree(ones));
  PetscFunctionReturn(0);
}

/* Fills in the `vertex` of each of the share's nodes. */
static PetscErrorCode MakeVertices(MPI_Comm comm, const RdAnchors *anchors, const int *owner, RdSpreadGraph *graph,
                                   int *vertex) {
  const int count = anchors->count;
  int *weights, *ranks, *numbers, numVertices;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc3(count, &weights, count, &ranks, count, &numbers));
  PetscCall(WeighAnchors(anchors, weights));
  for (int row = 0; row < count; row++) ranks[row] = weights[row] ? owner[row] : -1;
  PetscCall(RdSendItems(comm, count, ranks, sizeof(int), weights, &numVertices, &graph->weights));
  PetscCall(PetscLayoutCreateFromSizes(comm, numVertices, PETSC_DECIDE, 1, &graph->vertices));
  PetscCall(RdPlacesOnArrival(comm, count, ranks, numbers));
  for (int row = 0; row < count; row++) numbers[row] += (int)graph->vertices->range[owner[row]];
  if (anchors->forest)
    PetscCall(RdForestFetch(anchors->forest, 1, MPI_INT, numbers, vertex));
  else
    PetscCall(PetscArraycpy(vertex, numbers, count));
  PetscCall(PetscFree3(weights, ranks, numbers));
  PetscFunctionReturn(0);
}

/* Each rank tells the vertices of the edges in its own cells. `edges` comes from malloc, and has repeats. */
static PetscErrorCode SendEdges(const RdPortion *own, const int *atShare, const RdSpreadGraph *graph, int *numEdges,
                                RdGraphEdge **edges) {
  const RdMeshData *mesh = &own->mesh;
  RdGraph met;
  RdGraphEdge *found;
  PetscInt *labels;
  int *vertex, *ranks, count = 0;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(mesh->numNodes, &vertex, mesh->numNodes, &labels));
  PetscCall(RdPortionFetch(own, 1, MPI_INT, atShare, vertex));
  for (int node = 0; node < mesh->numNodes; node++) labels[node] = vertex[node];
  PetscCall(RdGraphCreate(mesh->numNodes, mesh->numNodes, mesh->numCells, mesh->dim + 1, mesh->cells, labels, &met));
  PetscCall(PetscMalloc2(met.start[mesh->numNodes], &found, met.start[mesh->numNodes], &ranks));
  for (int node = 0; node < mesh->numNodes; node++) {
    PetscMPIInt rank;
    PetscCall(PetscLayoutFindOwner(graph->vertices, vertex[node], &rank));
    for (PetscInt e = met.start[node]; e < met.start[node + 1]; e++) {
      found[count] = (RdGraphEdge){vertex[node], (int)met.columns[e]};
      ranks[count] = rank;
      count += met.columns[e] != vertex[node];
    }
  }
  PetscCall(RdGraphDestroy(&met));
  PetscCall(RdSendItems(graph->vertices->comm, count, ranks, sizeof(RdGraphEdge), found, numEdges, edges));
  PetscCall(PetscFree2(found, ranks));
  PetscCall(PetscFree2(vertex, labels));
  PetscFunctionReturn(0);
}

/* Fills in the rank of each of this rank's vertices. */
static PetscErrorCode Divide(const RdSpreadGraph *graph, PetscPartitioner partitioner, int *ranks) {
  const PetscInt count = graph->vertices->n, numRanks = graph->vertices->size;
  const PetscInt *listed;
  PetscSection weights, parts;
  IS list;
  PetscFunctionBeginUser;
  PetscCall(PetscSectionCreate(PETSC_COMM_SELF, &weights));
  PetscCall(PetscSectionSetChart(weights, 0, count));
  for (PetscInt v = 0; v < count; v++) PetscCall(PetscSectionSetDof(weights, v, graph->weights[v]));
  PetscCall(PetscSectionSetUp(weights));
  PetscCall(PetscSectionCreate(graph->vertices->comm, &parts));
  PetscCall(RdPetscPartition(partitioner, numRanks, count, graph->start, graph->neighbors, weights, parts, &list));
  PetscCall(ISGetIndices(list, &listed));
  for (PetscInt rank = 0, k = 0; rank < numRanks; rank++) {
    PetscInt size;
    PetscCall(PetscSectionGetDof(parts, rank, &size));
    for (; size > 0; size--) ranks[listed[k++]] = (int)rank;
  }
  PetscCall(ISRestoreIndices(list, &listed));
  PetscCall(ISDestroy(&list));
  PetscCall(PetscSectionDestroy(&parts));
  PetscCall(PetscSectionDestroy(&weights));
  PetscFunctionReturn(0);
}

static PetscErrorCode ContractAndDivide(const RdSpreadGraph *graph, PetscPartitioner partitioner, int *ranks) {
  RdSpreadGraph contracted = {0};
  int *ofGroups;
  PetscFunctionBeginUser;
  if (graph->vertices->N / graph->vertices->size <= MOST_VERTICES_PER_RANK)
    PetscFunctionReturn(Divide(graph, partitioner, ranks));
  PetscCall(RdSpreadGraphContract(graph, ranks, &contracted));
  PetscCall(PetscMalloc1(contracted.vertices->n + 1, &ofGroups));
  const bool shrinks = 2 * contracted.vertices->N < graph->vertices->N;
  PetscCall((shrinks ? ContractAndDivide : Divide)(&contracted, partitioner, ofGroups));
  for (PetscInt v = 0; v < graph->vertices->n; v++) ranks[v] = ofGroups[ranks[v] - contracted.vertices->rstart];
  PetscCall(RdSpreadGraphSmooth(graph, ranks));
  PetscCall(PetscFree(ofGroups));
  PetscCall(RdSpreadGraphDestroy(&contracted));
  PetscFunctionReturn(0);
}

PetscErrorCode RdPartitionGraph(const RdMeshShare *share, const RdPortion *own, const RdAnchors *anchors,
                                PetscPartitioner partitioner, int *owner) {
  RdSpreadGraph graph = {0};
  RdGraphEdge *edges;
  PetscBool isSerial;
  int *vertex, *ranks, numEdges;
  PetscFunctionBeginUser;
  PetscCall(PetscObjectTypeCompare((PetscObject)partitioner, PETSCPARTITIONERCHACO, &isSerial));
  if (isSerial) PetscCall(PetscArrayzero(owner, anchors->count));
  PetscCall(PetscMalloc1(anchors->count, &vertex));
  PetscCall(MakeVertices(share->comm, anchors, owner, &graph, vertex));
  PetscCall(SendEdges(own, vertex, &graph, &numEdges, &edges));
  PetscCall(RdSpreadGraphConnect(numEdges, edges, &graph));
  PetscCall(PetscMalloc1(graph.vertices->n + 1, &ranks));
  PetscCall(ContractAndDivide(&graph, partitioner, ranks));
  PetscCall(RdFetchRows(graph.vertices, anchors->count, vertex, 1, MPI_INT, ranks, owner));
  PetscCall(PetscFree(ranks));
  PetscCall(PetscFree(vertex));
  PetscCall(RdSpreadGraphDestroy(&graph));
  PetscFunctionReturn(0);
}
