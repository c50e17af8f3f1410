#include "mesh/face_table.h"

#include <stdlib.h>

/* By dimension and opposite corner. */
static const int outward[3][4][3] = {
    {{1}, {0}}, {{1, 2}, {2, 0}, {0, 1}}, {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}}};

void RdSideNodes(const RdMeshData *mesh, const RdSide *side, int *nodes) {
  const int *cellNodes = mesh->cells + (size_t)RdSideCell(side) * (mesh->dim + 1);
  for (int k = 0; k < mesh->dim; k++) nodes[k] = cellNodes[outward[mesh->dim - 1][RdSideCorner(side)][k]];
}

/* Without a branch, which would be mispredicted half the time. */
static inline int Order(int *a, int *b) {
  const int swapped = *a > *b, difference = (*a ^ *b) & -swapped;
  *a ^= difference;
  *b ^= difference;
  return swapped;
}

/* Returns the parity of the permutation. */
static inline int SortNodes(int dim, int nodes[3]) {
  int parity = dim > 1 && Order(&nodes[0], &nodes[1]);
  if (dim < 3) return parity;
  parity ^= Order(&nodes[1], &nodes[2]);
  return parity ^ Order(&nodes[0], &nodes[1]);
}

static inline int CompareSides(const void *left, const void *right) {
  const RdSide *a = left, *b = right;
  return a->middle != b->middle ? a->middle - b->middle : a->highest - b->highest;
}

static void SortSides(RdSide *sides, int count) {
  if (count > 64) { /* keeps a node with very many cells from taking quadratic time */
    qsort(sides, (size_t)count, sizeof *sides, CompareSides);
    return;
  }
  for (int k = 1; k < count; k++) {
    const RdSide side = sides[k];
    int to = k;
    for (; to > 0 && CompareSides(&sides[to - 1], &side) > 0; to--) sides[to] = sides[to - 1];
    sides[to] = side;
  }
}

/* A counting sort by lowest node: count, then place. The offsets end one slot lower than they begin. Inlined for each
   dimension, so that the loops unroll. */
static inline __attribute__((always_inline)) void Distribute(const RdMeshData *mesh, int dim,
                                                             const RdFaceTable *table) {
  int *start = table->start;
  for (int placing = 0; placing < 2; placing++) {
    for (int cell = 0; cell < mesh->numCells; cell++)
#pragma GCC unroll 4
      for (int corner = 0; corner <= dim; corner++) {
        int nodes[3] = {0};
#pragma GCC unroll 3
        for (int k = 0; k < dim; k++) nodes[k] = mesh->cells[(size_t)cell * (dim + 1) + outward[dim - 1][corner][k]];
        const int turned = dim == 1 ? corner : SortNodes(dim, nodes);
        if (placing)
          table->sides[start[nodes[0] + 1]++] = (RdSide){nodes[1], nodes[2], 2 * (4 * cell + corner) + turned};
        else
          start[nodes[0] + 2]++;
      }
    for (int node = 0; !placing && node < mesh->numNodes; node++) start[node + 2] += start[node + 1];
  }
}

bool RdFaceTableCreate(const RdMeshData *mesh, RdFaceTable *table) {
  const int *start = table->start = calloc((size_t)mesh->numNodes + 2, sizeof(int));
  table->sides = calloc((size_t)mesh->numCells * (mesh->dim + 1), sizeof(RdSide));
  if (!start || !table->sides) return false;
  if (mesh->dim == 1)
    Distribute(mesh, 1, table);
  else if (mesh->dim == 2)
    Distribute(mesh, 2, table);
  else
    Distribute(mesh, 3, table);
  for (int node = 0; node < mesh->numNodes; node++)
    SortSides(table->sides + start[node], start[node + 1] - start[node]);
  return true;
}

int RdFaceTableFind(const RdFaceTable *table, int dim, const int *nodes) {
  int sorted[3] = {0};
  for (int k = 0; k < dim; k++) sorted[k] = nodes[k];
  SortNodes(dim, sorted);
  const int *start = table->start + sorted[0];
  const RdSide key = {sorted[1], sorted[2], 0};
  const RdSide *found = bsearch(&key, table->sides + start[0], (size_t)(start[1] - start[0]), sizeof key, CompareSides);
  return found ? (int)(found - table->sides) : -1;
}

void RdFaceTableDestroy(RdFaceTable *table) {
  free(table->start);
  free(table->sides);
  *table = (RdFaceTable){0};
}
