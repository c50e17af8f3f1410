/* A graph with weighted vertices, of which each rank has a run. All functions are collective. */
#pragma once

#include <petscsf.h>

typedef struct {
  PetscLayout vertices;
  int *weights;                /* [own vertices], from malloc */
  PetscInt *start, *neighbors; /* compressed rows of them */
} RdSpreadGraph;

typedef struct {
  int from, to;
} RdGraphEdge;

/* Makes the rows from the edges that leave this rank's vertices, which may repeat, and frees those. */
PetscErrorCode RdSpreadGraphConnect(int numEdges, RdGraphEdge *edges, RdSpreadGraph *graph);
PetscErrorCode RdSpreadGraphDestroy(RdSpreadGraph *graph);

/* Joins neighbours on one rank in groups, and fills in the `group` of each vertex: its vertex in the contracted graph.
 */
PetscErrorCode RdSpreadGraphContract(const RdSpreadGraph *graph, int *group, RdSpreadGraph *contracted);

/* Straightens the cuts between `parts`, which groups leave ragged: a vertex joins the part of most of its neighbours.
 */
PetscErrorCode RdSpreadGraphSmooth(const RdSpreadGraph *graph, int *parts);
