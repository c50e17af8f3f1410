#include "mesh/graph_partition.h"

#include "base/petsc_compat.h"
#include "base/ranks/exchange.h"
#include "mesh/graph.h"

typedef struct {
  PetscLayout vertices;
  int *vertex;  /* [share's nodes] */
  int *weights; /* [own vertices], from malloc */
  PetscInt *start, *neighbors;
} Graph;

typedef struct {
  int from, to;
} Edge;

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

static PetscErrorCode MakeVertices(MPI_Comm comm, const RdAnchors *anchors, const int *owner, Graph *graph) {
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
  PetscCall(PetscMalloc1(count, &graph->vertex));
  if (anchors->forest)
    PetscCall(RdForestFetch(anchors->forest, 1, MPI_INT, numbers, graph->vertex));
  else
    PetscCall(PetscArraycpy(graph->vertex, numbers, count));
  PetscCall(PetscFree3(weights, ranks, numbers));
  PetscFunctionReturn(0);
}

/* Each rank tells the vertices of the edges in its own cells. `edges` comes from malloc, and has repeats. */
static PetscErrorCode SendEdges(const RdPortion *own, const Graph *graph, int *numEdges, Edge **edges) {
  const RdMeshData *mesh = &own->mesh;
  RdGraph met;
  Edge *found;
  PetscInt *labels;
  int *vertex, *ranks, count = 0;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(mesh->numNodes, &vertex, mesh->numNodes, &labels));
  PetscCall(RdPortionFetch(own, 1, MPI_INT, graph->vertex, vertex));
  for (int node = 0; node < mesh->numNodes; node++) labels[node] = vertex[node];
  PetscCall(RdGraphCreate(mesh->numNodes, mesh->numNodes, mesh->numCells, mesh->dim + 1, mesh->cells, labels, &met));
  PetscCall(PetscMalloc2(met.start[mesh->numNodes], &found, met.start[mesh->numNodes], &ranks));
  for (int node = 0; node < mesh->numNodes; node++) {
    PetscMPIInt rank;
    PetscCall(PetscLayoutFindOwner(graph->vertices, vertex[node], &rank));
    for (PetscInt e = met.start[node]; e < met.start[node + 1]; e++) {
      found[count] = (Edge){vertex[node], (int)met.columns[e]};
      ranks[count] = rank;
      count += met.columns[e] != vertex[node];
    }
  }
  PetscCall(RdGraphDestroy(&met));
  PetscCall(RdSendItems(graph->vertices->comm, count, ranks, sizeof(Edge), found, numEdges, edges));
  PetscCall(PetscFree2(found, ranks));
  PetscCall(PetscFree2(vertex, labels));
  PetscFunctionReturn(0);
}

static PetscErrorCode Connect(const RdPortion *own, Graph *graph) {
  const PetscInt count = graph->vertices->n, first = graph->vertices->rstart;
  Edge *edges;
  int numEdges;
  PetscFunctionBeginUser;
  PetscCall(SendEdges(own, graph, &numEdges, &edges));
  PetscCall(PetscCalloc2(count + 2, &graph->start, numEdges + 1, &graph->neighbors));
  PetscInt *start = graph->start;
  for (int e = 0; e < numEdges; e++) start[edges[e].from - first + 2]++;
  for (PetscInt v = 0; v < count; v++) start[v + 2] += start[v + 1];
  for (int e = 0; e < numEdges; e++) graph->neighbors[start[edges[e].from - first + 1]++] = edges[e].to;
  free(edges);
  for (PetscInt v = 0, begin = 0; v < count; v++) {
    PetscInt length = start[v + 1] - begin;
    PetscCall(PetscSortRemoveDupsInt(&length, graph->neighbors + begin));
    PetscCall(PetscArraymove(graph->neighbors + start[v], graph->neighbors + begin, length));
    begin = start[v + 1];
    start[v + 1] = start[v] + length;
  }
  PetscFunctionReturn(0);
}

/* Fills in the rank of each of this rank's vertices. */
static PetscErrorCode Divide(const Graph *graph, PetscPartitioner partitioner, int *ranks) {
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

PetscErrorCode RdPartitionGraph(const RdMeshShare *share, const RdPortion *own, const RdAnchors *anchors,
                                PetscPartitioner partitioner, int *owner) {
  Graph graph = {0};
  PetscBool isSerial;
  int *ranks;
  PetscFunctionBeginUser;
  PetscCall(PetscObjectTypeCompare((PetscObject)partitioner, PETSCPARTITIONERCHACO, &isSerial));
  if (isSerial) PetscCall(PetscArrayzero(owner, anchors->count));
  PetscCall(MakeVertices(share->comm, anchors, owner, &graph));
  PetscCall(Connect(own, &graph));
  PetscCall(PetscMalloc1(graph.vertices->n, &ranks));
  PetscCall(Divide(&graph, partitioner, ranks));
  PetscCall(RdFetchRows(graph.vertices, anchors->count, graph.vertex, 1, MPI_INT, ranks, owner));
  PetscCall(PetscFree(ranks));
  PetscCall(PetscFree2(graph.start, graph.neighbors));
  PetscCall(PetscFree(graph.vertex));
  free(graph.weights);
  PetscCall(PetscLayoutDestroy(&graph.vertices));
  PetscFunctionReturn(0);
}
