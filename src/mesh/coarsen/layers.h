/* Coarsening that keeps the shapes of cells. Its one move collapses a sheet: all the edges that are parallel to each
   other through the composite cells. That takes out a whole layer, a whole line, or a whole column of prisms. */
#pragma once

#include "mesh/coarsen/steps.h"
#include "mesh/simplex.h"

/* Which quadrilaterals stay. Among irregular ones the sheets wander and cross themselves, so those that are not thin
   may have to be coarsened as triangles. */
typedef enum { RD_LAYERS_ALL, RD_LAYERS_THIN } RdLayerChoice;

/* Whether a composite cell, or a triangle on the boundary, has a greater aspect ratio. */
bool RdMeshHasLayers(const RdMeshData *mesh, double aspect);

/* False if memory runs out or the result is not a valid mesh; the results can be destroyed either way. */
bool RdCoarsenLayers(const RdMeshData *fine, RdLayerChoice choice, RdMeshData *coarse, RdTransfer *prolongation);

/* The edges of a shape. Those of one direction are parallel, and point the same way. */
typedef struct {
  int count;
  struct {
    int from, to;
    int direction; /* -1 where the edge is parallel to none */
  } edges[12];
} RdShapeEdges;

extern const RdShapeEdges rdShapeEdges[RD_NUM_SHAPES];

/* A cell or a boundary face. */
typedef struct {
  RdShape shape;
  int nodes[RD_MAX_CORNERS];
  int face;             /* a boundary face's number in the fine mesh, or -1 for a cell */
  int attempt;          /* the last sheet that met it */
  float floor;          /* the least quality that it may be left with */
  unsigned short grown; /* the edges that have been lengthened */
  unsigned char tried;  /* for each direction and sense, whether its sheet was tried */
  signed char crossing; /* the direction and sense of that last sheet, if it passes through; else -1 */
  bool gone;
  bool loose; /* no sheet passes through it: see loose.c */
} RdLayerCell;

/* A removed node's value, from nodes that remained when it went. */
typedef struct {
  int node, from[3];
  double weights[3];
  bool withinLayer; /* it went with a column of prisms */
} RdRemoval;

typedef struct {
  RdCoarsening nodes; /* the kinds of the nodes, and which are merged */
  int numCells, numRemovals;
  RdLayerCell *cells;
  int *head, *next; /* lists of the cells at each node; an entry is RD_MAX_CORNERS * cell + corner */
  int *target;      /* [nodes], where the sheet in hand takes each, or -1 */
  RdRemoval *removals;
  bool *frozen; /* [nodes], whether on the interface of a portion */
} RdLayers;

#define EACH_CELL_AT(entry, layers, node)                                                                              \
  for (int entry = (layers)->head[node]; (entry) >= 0; (entry) = (layers)->next[entry])

static inline RdLayerCell *RdLayerCellOf(const RdLayers *layers, int entry) {
  return &layers->cells[entry / RD_MAX_CORNERS];
}

/* The corner at the other end of an edge from an entry's, or -1 if the edge does not end there. */
static inline int RdOtherEnd(const RdLayerCell *cell, int edge, int entry) {
  const int from = rdShapeEdges[cell->shape].edges[edge].from, to = rdShapeEdges[cell->shape].edges[edge].to;
  return entry % RD_MAX_CORNERS == from ? to : entry % RD_MAX_CORNERS == to ? from : -1;
}

/* Fills `cells` and `numCells`. These steps return false if memory runs out. */
bool RdLayersListCells(RdLayers *layers, RdLayerChoice choice);

/* Whether a composite cell or a quadrilateral face is loose, with the nodes that it has now. */
bool RdLayersIsLoose(const RdLayers *layers, const RdLayerCell *cell);

/* What becomes of a loose one that gets these nodes. */
bool RdLooseVanishes(const RdLayerCell *cell, const int *nodes);
bool RdLooseStaysSound(const RdMeshData *mesh, const RdLayerCell *cell, const int *nodes);

/* Collapses every other sheet, and lists the removals. */
bool RdLayersCollapse(RdLayers *layers);

/* For a node of the sheet in hand, before that is collapsed. */
RdRemoval RdLayersRemoval(const RdLayers *layers, int node);

/* `remaining` interpolates to the nodes that were not removed, in their order. */
bool RdLayersProlong(const RdLayers *layers, const RdTransfer *remaining, RdTransfer *prolongation);
