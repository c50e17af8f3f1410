/* Cells of every shape into simplices, with no new nodes. */
#include "mesh/raw/finish.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "mesh/simplex.h"

/* Diagonals this close in squared length are a tie, which rounding must not decide. */
static const double tieTolerance = 1e-4;
/* An edge below this share of the longest in its cell runs across a layer. */
static const double thinShare = 0.1;

static bool Contains(const int *nodes, int count, int node) {
  for (int k = 0; k < count; k++)
    if (nodes[k] == node) return true;
  return false;
}

static bool IsLower(const RdFinish *finish, int a, int b) {
  const int *column = finish->column;
  return column && column[a] != column[b] ? column[a] < column[b] : a < b;
}

static int Lowest(const RdFinish *finish, const int *nodes, int count) {
  int lowest = 0;
  for (int k = 1; k < count; k++)
    if (IsLower(finish, nodes[k], nodes[lowest])) lowest = k;
  return lowest;
}

static int SplitPolygon(const int *nodes, int count, int apex, int triangles[2][3]) {
  int numTriangles = 0;
  for (int k = 1; k + 1 < count; k++) {
    const int a = nodes[apex], b = nodes[(apex + k) % count], c = nodes[(apex + k + 1) % count];
    if (a != b && b != c && a != c) memcpy(triangles[numTriangles++], (int[]){a, b, c}, sizeof *triangles);
  }
  return numTriangles;
}

int RdSplitFace(const RdFinish *finish, const int nodes[4], int triangles[2][3]) {
  const int count = nodes[3] < 0 ? 3 : 4;
  return SplitPolygon(nodes, count, Lowest(finish, nodes, count), triangles);
}

static void AddCell(RdFinish *finish, const int *nodes, int line) {
  RdMeshData *mesh = finish->mesh;
  int *cell = mesh->cells + (size_t)mesh->numCells * (mesh->dim + 1);
  for (int k = 0; k <= mesh->dim; k++) cell[k] = nodes[k];
  finish->cellLine[mesh->numCells++] = line;
}

/* The shorter diagonal, unless a corner is reflex or nearly straight: then the one through that corner. */
static int ChooseDiagonal(const RdMeshData *mesh, const int *nodes) {
  double turn[4], squared[2];
  for (int k = 0; k < 4; k++) {
    const double *x = mesh->coords + 2 * (size_t)nodes[k], *next = mesh->coords + 2 * (size_t)nodes[(k + 1) % 4],
                 *previous = mesh->coords + 2 * (size_t)nodes[(k + 3) % 4];
    turn[k] = (next[0] - x[0]) * (previous[1] - x[1]) - (next[1] - x[1]) * (previous[0] - x[0]);
    squared[(k + 1) % 2] =
        (next[0] - previous[0]) * (next[0] - previous[0]) + (next[1] - previous[1]) * (next[1] - previous[1]);
  }
  const double area = turn[0] + turn[2], sliver = tieTolerance * area * area;
  const bool usable[2] = {turn[1] * turn[3] > sliver, turn[0] * turn[2] > sliver};
  if (usable[0] && usable[1]) return squared[1] < (1 - tieTolerance) * squared[0];
  return turn[0] * turn[2] > turn[1] * turn[3];
}

static void SplitQuad(RdFinish *finish, const int *nodes, int line) {
  int triangles[2][3];
  const int count = SplitPolygon(nodes, 4, ChooseDiagonal(finish->mesh, nodes), triangles);
  for (int k = 0; k < count; k++) AddCell(finish, triangles[k], line);
}

/* Joins the lowest node to the triangles of the sides that do not hold it. The sides that do are then cut through it,
   which is how RdSplitFace cuts them too. */
static void SplitSolid(RdFinish *finish, const RdShapeInfo *shape, const int *nodes, int line) {
  const int apex = nodes[Lowest(finish, nodes, shape->numCorners)];
  for (int side = 0; side < shape->numSides; side++) {
    int face[4], triangles[2][3];
    for (int k = 0; k < 4; k++) face[k] = shape->sides[side][k] < 0 ? -1 : nodes[shape->sides[side][k]];
    const int count = Contains(face, 4, apex) ? 0 : RdSplitFace(finish, face, triangles);
    for (int k = 0; k < count; k++)
      AddCell(finish, (int[]){apex, triangles[k][0], triangles[k][1], triangles[k][2]}, line);
  }
}

/* Remembers the cell that the simplices from `first` on were cut from. Returns whether they all turn the same way. */
static bool AddComposite(const RdFinish *finish, RdShape shape, const int *nodes, int first) {
  static const int mirrored[RD_NUM_SHAPES][RD_MAX_CORNERS] = {[RD_QUAD] = {0, 3, 2, 1},
                                                              [RD_PYRAMID] = {0, 3, 2, 1, 4},
                                                              [RD_PRISM] = {0, 2, 1, 3, 5, 4},
                                                              [RD_HEX] = {0, 3, 2, 1, 4, 7, 6, 5}};
  RdMeshData *mesh = finish->mesh;
  const int count = mesh->numCells - first;
  int numPositive = 0;
  if (count == 1 && !finish->raw->isPortion) return true; /* it has collapsed to a simplex */
  for (int c = first; c < mesh->numCells; c++)
    numPositive += RdSimplexDeterminant(mesh->dim, mesh->coords, mesh->cells + (size_t)c * (mesh->dim + 1)) > 0;
  RdComposite *cell = &mesh->composites[mesh->numComposites++];
  *cell = (RdComposite){.shape = shape, .first = first, .count = count};
  for (int k = 0; k < rdShapes[shape].numCorners; k++) cell->nodes[k] = nodes[numPositive ? k : mirrored[shape][k]];
  return numPositive == 0 || numPositive == count;
}

static int FindColumn(int *column, int node) {
  while (column[node] != node) node = column[node] = column[column[node]];
  return node;
}

static void JoinAcrossThinCell(const RdMeshData *mesh, const RdComposite *cell, int *column) {
  double longest = 0;
  for (int k = 1; k < rdShapes[cell->shape].numCorners; k++)
    longest = fmax(longest, RdPointSquare(RdPointFromTo(3, mesh->coords, cell->nodes[0], cell->nodes[k])));
  for (int side = 0; side < rdShapes[cell->shape].numSides; side++) {
    int nodes[4];
    const int count = RdShapeSide(cell->shape, cell->nodes, side, nodes);
    for (int k = 0; k < count; k++) {
      const int from = nodes[k], to = nodes[(k + 1) % count];
      if (RdPointSquare(RdPointFromTo(3, mesh->coords, from, to)) > thinShare * thinShare * longest) continue;
      const int a = FindColumn(column, from), b = FindColumn(column, to);
      column[a > b ? a : b] = a > b ? b : a;
    }
  }
}

/* The floor and the roof of a thin, warped hexahedron cross unless they are cut the same way. They are, once the
   nodes are ordered by the lines that run across the layers. */
static bool FindColumns(RdFinish *finish) {
  const RdMeshData *mesh = finish->mesh;
  int *column = finish->column = malloc(sizeof(int) * mesh->numNodes);
  if (!column) return RdRawOutOfMemory(finish->raw);
  for (int node = 0; node < mesh->numNodes; node++) column[node] = node;
  for (int c = 0; c < mesh->numComposites; c++) JoinAcrossThinCell(mesh, &mesh->composites[c], column);
  for (int node = 0; node < mesh->numNodes; node++) column[node] = FindColumn(column, node);
  return true;
}

/* A hash set of elements: a cell in two groups is listed twice, and must count once. */
typedef struct {
  int *slots; /* element index + 1 */
  size_t size;
} CellSet;

static bool IsRepeat(const RdRawMesh *raw, CellSet *set, int index) {
  const RdRawElement *element = &raw->elements[index];
  const int count = rdShapes[element->shape].numCorners, *corners = raw->corners + element->first;
  uint64_t hash = 0;
  for (int k = 0; k < count; k++) hash = (hash + (uint64_t)corners[k] + 1) * 0x9E3779B97F4A7C15U;
  for (size_t slot = (hash >> 24) % set->size;; slot = (slot + 1) % set->size) {
    if (!set->slots[slot]) {
      set->slots[slot] = index + 1;
      return false;
    }
    const RdRawElement *other = &raw->elements[set->slots[slot] - 1];
    if (other->shape == element->shape && !memcmp(raw->corners + other->first, corners, count * sizeof(int)))
      return true;
  }
}

static bool SplitCells(RdFinish *finish, CellSet *seen, int counts[RD_NUM_SHAPES], bool *tangled) {
  const RdRawMesh *raw = finish->raw;
  RdMeshData *mesh = finish->mesh;
  mesh->numCells = mesh->numComposites = 0;
  memset(counts, 0, sizeof(int) * RD_NUM_SHAPES);
  if (finish->column && seen->slots) memset(seen->slots, 0, sizeof(int) * seen->size);
  for (int e = 0; e < raw->numElements; e++) {
    const RdRawElement *element = &raw->elements[e];
    const RdShapeInfo *shape = &rdShapes[element->shape];
    if (shape->dim != mesh->dim || (seen->slots && IsRepeat(raw, seen, e))) continue;
    const int before = mesh->numCells;
    int nodes[RD_MAX_CORNERS] = {0};
    for (int k = 0; k < shape->numCorners; k++) nodes[k] = finish->newNode[raw->corners[element->first + k]];
    counts[element->shape]++;
    if (shape->numCorners == mesh->dim + 1) {
      AddCell(finish, nodes, element->line);
      continue;
    }
    finish->split = true;
    if (mesh->dim == 2)
      SplitQuad(finish, nodes, element->line);
    else
      SplitSolid(finish, shape, nodes, element->line);
    if (mesh->numCells > before) {
      *tangled |= !AddComposite(finish, element->shape, nodes, before);
      continue;
    }
    AddCell(finish, nodes, element->line);
    return RdFinishFailCell(finish, before, "has zero volume");
  }
  return true;
}

/* A collapsed element can name a node that none of its pieces has. */
static bool CheckNodesUsed(const RdFinish *finish) {
  const RdMeshData *mesh = finish->mesh;
  bool *used = calloc((size_t)mesh->numNodes, sizeof *used);
  if (!used) return RdRawOutOfMemory(finish->raw);
  for (size_t k = 0; k < (size_t)mesh->numCells * (mesh->dim + 1); k++) used[mesh->cells[k]] = true;
  int node = 0;
  while (node < mesh->numNodes && used[node]) node++;
  free(used);
  return node == mesh->numNodes || RdRawFail(finish->raw, 0, "the cell at %s has collapsed; mesh that place again",
                                             RdPlaceOf(mesh, &node, 1).text);
}

bool RdFinishSplit(RdFinish *finish) {
  static const int maxPieces[RD_NUM_SHAPES] = {0, 1, 1, 2, 1, 2, 3, 6};
  static const char *const plurals[RD_NUM_SHAPES] = {
      [RD_QUAD] = "quadrilaterals", [RD_PYRAMID] = "pyramids", [RD_PRISM] = "prisms", [RD_HEX] = "hexahedra"};
  RdRawMesh *raw = finish->raw;
  RdMeshData *mesh = finish->mesh;
  size_t capacity = 0, numComposites = 0;
  int numCellGroups = 0, counts[RD_NUM_SHAPES] = {0};
  for (int e = 0; e < raw->numElements; e++) {
    const RdShape shape = raw->elements[e].shape;
    if (rdShapes[shape].dim != mesh->dim) continue;
    capacity += maxPieces[shape];
    numComposites += maxPieces[shape] > 1;
  }
  if (capacity > RD_MAX_ELEMENTS)
    return RdRawFail(raw, 0, "the cells split into more than the limit of %d; use a coarser mesh", RD_MAX_ELEMENTS);
  for (int group = 0; group < raw->numGroups; group++) numCellGroups += raw->groups[group].dim == mesh->dim;

  mesh->cells = malloc((capacity + 1) * (mesh->dim + 1) * sizeof(int));
  finish->cellLine = malloc((capacity + 1) * sizeof(int));
  CellSet seen = {.size = 2 * capacity + 1};
  if (numCellGroups > 1) seen.slots = calloc(seen.size, sizeof(int));
  if (numComposites) mesh->composites = malloc(numComposites * sizeof(RdComposite));
  const bool allocated =
      mesh->cells && finish->cellLine && (seen.slots || numCellGroups <= 1) && (mesh->composites || !numComposites);
  bool tangled = false;
  bool ok = allocated ? SplitCells(finish, &seen, counts, &tangled) : RdRawOutOfMemory(raw);
  if (ok && tangled && mesh->dim == 3) ok = FindColumns(finish) && SplitCells(finish, &seen, counts, &tangled);
  free(seen.slots);
  for (int shape = 0; ok && shape < RD_NUM_SHAPES; shape++)
    if (plurals[shape] && counts[shape])
      ok = RdRawNote(raw, "%d %s are split into %s for output, and solved as the mean of their cuts", counts[shape],
                     plurals[shape], mesh->dim == 2 ? "triangles" : "tetrahedra");
  return ok && (!finish->split || CheckNodesUsed(finish));
}
