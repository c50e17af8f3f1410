/* Every side of every cell, sorted by its nodes, so that the two sides of a face are neighbours. */
#pragma once

#include "mesh/description.h"

typedef struct {
  int middle, highest; /* the face's other nodes, in order; 0 where it has fewer */
  int side;            /* 2 * (cell * 4 + the corner opposite) + whether sorting the nodes turned the face over */
} RdSide;

typedef struct {
  int *start; /* [numNodes + 1], the sides whose lowest node is each node */
  RdSide *sides;
} RdFaceTable;

static inline int RdSideCell(const RdSide *side) { return side->side / 8; }
static inline int RdSideCorner(const RdSide *side) { return side->side / 2 % 4; } /* that lies opposite */
static inline bool RdSideSameFace(const RdSide *a, const RdSide *b) {
  return a->middle == b->middle && a->highest == b->highest;
}
static inline bool RdSideSameWayUp(const RdSide *a, const RdSide *b) { return a->side % 2 == b->side % 2; }

/* The side's nodes, turned outward. */
void RdSideNodes(const RdMeshData *mesh, const RdSide *side, int *nodes);

/* Needs only the cells, with positive volume. False when memory runs out. */
bool RdFaceTableCreate(const RdMeshData *mesh, RdFaceTable *table);

/* The index of a side with these `dim` nodes, in any order, or -1. */
int RdFaceTableFind(const RdFaceTable *table, int dim, const int *nodes);

void RdFaceTableDestroy(RdFaceTable *table);
