#include "mesh/spread_graph.h"

#include "base/ranks/exchange.h"

/* More sweeps shorten the cuts little, and begin to shrink the rounder parts. */
enum { SMOOTHING_SWEEPS = 4 };

PetscErrorCode RdSpreadGraphConnect(int numEdges, RdGraphEdge *edges, RdSpreadGraph *graph) {
  const PetscInt count = graph->vertices->n, first = graph->vertices->rstart;
  PetscFunctionBeginUser;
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

PetscErrorCode RdSpreadGraphDestroy(RdSpreadGraph *graph) {
  PetscFunctionBeginUser;
  PetscCall(PetscFree2(graph->start, graph->neighbors));
  PetscCall(PetscLayoutDestroy(&graph->vertices));
  free(graph->weights);
  PetscFunctionReturn(0);
}

/* A neighbour's place among this rank's vertices, or -1. */
static PetscInt OwnNeighbor(const RdSpreadGraph *graph, PetscInt edge) {
  const PetscInt place = graph->neighbors[edge] - graph->vertices->rstart;
  return place >= 0 && place < graph->vertices->n ? place : -1;
}

/* The ends of the edges that lead to other ranks, in their order, and room for a number at each. */
typedef struct {
  PetscSF forest;
  int *values;
} Foreign;

static PetscErrorCode ForeignCreate(const RdSpreadGraph *graph, Foreign *foreign) {
  const PetscInt numEdges = graph->start[graph->vertices->n];
  int count = 0;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(numEdges + 1, &foreign->values));
  for (PetscInt e = 0; e < numEdges; e++)
    if (OwnNeighbor(graph, e) < 0) foreign->values[count++] = (int)graph->neighbors[e];
  PetscCall(RdForestCreate(graph->vertices, count, foreign->values, &foreign->forest));
  PetscFunctionReturn(0);
}

static PetscErrorCode ForeignDestroy(Foreign *foreign) {
  PetscFunctionBeginUser;
  PetscCall(PetscFree(foreign->values));
  PetscCall(PetscSFDestroy(&foreign->forest));
  PetscFunctionReturn(0);
}

/* A vertex whose neighbours on this rank are all free makes a group of them, and the rest join one beside them.
   Returns the number of groups. */
static int Group(const RdSpreadGraph *graph, int *seeded, int *group) {
  const PetscInt count = graph->vertices->n;
  int numGroups = 0;
  for (PetscInt v = 0; v < count; v++) seeded[v] = -1;
  for (PetscInt v = 0; v < count; v++) {
    bool isFree = seeded[v] < 0;
    for (PetscInt e = graph->start[v]; isFree && e < graph->start[v + 1]; e++)
      isFree = OwnNeighbor(graph, e) < 0 || seeded[OwnNeighbor(graph, e)] < 0;
    for (PetscInt e = graph->start[v]; isFree && e < graph->start[v + 1]; e++)
      if (OwnNeighbor(graph, e) >= 0) seeded[OwnNeighbor(graph, e)] = numGroups;
    if (isFree) seeded[v] = numGroups++;
  }
  for (PetscInt v = 0; v < count; v++) {
    group[v] = seeded[v];
    for (PetscInt e = graph->start[v]; group[v] < 0 && e < graph->start[v + 1]; e++)
      if (OwnNeighbor(graph, e) >= 0) group[v] = seeded[OwnNeighbor(graph, e)];
  }
  return numGroups;
}

PetscErrorCode RdSpreadGraphContract(const RdSpreadGraph *graph, int *group, RdSpreadGraph *contracted) {
  const PetscInt count = graph->vertices->n;
  Foreign foreign;
  RdGraphEdge *edges;
  int *seeded, numEdges = 0;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(count, &seeded));
  const int numGroups = Group(graph, seeded, group);
  PetscCall(PetscFree(seeded));
  PetscCall(PetscLayoutCreateFromSizes(graph->vertices->comm, numGroups, PETSC_DECIDE, 1, &contracted->vertices));
  PetscCall(RdAllocate(numGroups, sizeof(int), &contracted->weights));
  PetscCall(PetscArrayzero(contracted->weights, numGroups));
  for (PetscInt v = 0; v < count; v++) {
    contracted->weights[group[v]] += graph->weights[v];
    group[v] += (int)contracted->vertices->rstart;
  }
  PetscCall(ForeignCreate(graph, &foreign));
  PetscCall(RdForestFetch(foreign.forest, 1, MPI_INT, group, foreign.values));
  PetscCall(RdAllocate(graph->start[count], sizeof(RdGraphEdge), &edges));
  for (PetscInt v = 0, next = 0; v < count; v++)
    for (PetscInt e = graph->start[v]; e < graph->start[v + 1]; e++) {
      edges[numEdges] =
          (RdGraphEdge){group[v], OwnNeighbor(graph, e) < 0 ? foreign.values[next++] : group[OwnNeighbor(graph, e)]};
      numEdges += edges[numEdges].to != group[v];
    }
  PetscCall(ForeignDestroy(&foreign));
  PetscCall(RdSpreadGraphConnect(numEdges, edges, contracted));
  PetscFunctionReturn(0);
}

/* `votes` has a zero for each part, before and after. A tie moves a vertex only if `onTies`. */
static int Elect(int own, int count, const int *around, bool onTies, int *votes) {
  int best = own;
  for (int k = 0; k < count; k++) votes[around[k]]++;
  for (int k = 0; k < count; k++)
    if (around[k] != own && votes[around[k]] + (onTies && best == own) > votes[best]) best = around[k];
  for (int k = 0; k < count; k++) votes[around[k]] = 0;
  return best;
}

PetscErrorCode RdSpreadGraphSmooth(const RdSpreadGraph *graph, int *parts) {
  const PetscInt count = graph->vertices->n;
  PetscInt most = 0;
  Foreign foreign;
  int *around, *votes;
  PetscFunctionBeginUser;
  for (PetscInt v = 0; v < count; v++) most = PetscMax(most, graph->start[v + 1] - graph->start[v]);
  PetscCall(PetscCalloc2(most, &around, graph->vertices->size, &votes));
  PetscCall(ForeignCreate(graph, &foreign));
  for (int sweep = 0; sweep < SMOOTHING_SWEEPS; sweep++) {
    PetscCall(RdForestFetch(foreign.forest, 1, MPI_INT, parts, foreign.values));
    for (PetscInt v = 0, next = 0; v < count; v++) {
      int degree = 0, numOthers = 0;
      for (PetscInt e = graph->start[v]; e < graph->start[v + 1]; e++) {
        around[degree] = OwnNeighbor(graph, e) < 0 ? foreign.values[next++] : parts[OwnNeighbor(graph, e)];
        numOthers += around[degree++] != parts[v];
      }
      if (numOthers) parts[v] = Elect(parts[v], degree, around, sweep + 1 < SMOOTHING_SWEEPS, votes);
    }
  }
  PetscCall(ForeignDestroy(&foreign));
  PetscCall(PetscFree2(around, votes));
  PetscFunctionReturn(0);
}
