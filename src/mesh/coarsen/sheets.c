/* Chooses the sheets to collapse. Nodes are visited outward from the corners of the boundary, and each draws in the
   sheets beside it. No edge of a line is lengthened twice, so every other line stays. */
#include <stdlib.h>
#include <string.h>

#include "mesh/coarsen/interface.h"
#include "mesh/coarsen/layers.h"
#include "mesh/cuts.h"

/* A cell may fall to a fair quality, or to a share of its own if that was poor. Triangles are flipped afterwards. */
static const double fairCorner = 0.21, fairTetrahedron = 0.11, fairTriangle = 0.011;
static const double keptCornerShare = 0.29, keptSimplexShare = 0.13;
static const double acrossShare = 0.61;         /* an edge below this share of the longest at a node crosses a layer */
static const double thinTriangle = 0.37;        /* the quality at an aspect ratio of about 5 */
static const double alignedSquareCosine = 0.31; /* an edge within 56 degrees of a node's move continues its line */

typedef struct {
  RdLayers *layers;
  int attempt, numMoved;
  int *moved;     /* the nodes of the sheet in hand */
  bool *anchored; /* [nodes], whether a column of prisms has drawn in another, and so must stay */
  bool amongColumns, layersOnly;
  bool healing; /* it takes out what an interface has left between cells with collapsed edges (loose.c) */
} Sheet;

static bool IsSimplex(const RdLayerCell *cell) { return rdShapeEdges[cell->shape].edges[0].direction < 0; }

/* The triangles under prisms form no lines: there a column draws in all its neighbours. */
static bool JoinsColumns(const RdLayerCell *cell, int edge) { return cell->shape == RD_PRISM && edge < 6; }

/* Of a composite cell, the least over its corners of the volume between unit edges. */
static double Quality(const RdMeshData *mesh, const RdLayerCell *cell, const int *nodes) {
  if (IsSimplex(cell)) return RdSimplexQuality(mesh->dim, mesh->coords, nodes);
  const int around = cell->shape == RD_PRISM ? 3 : 4, numCorners = rdShapes[cell->shape].numCorners / around * around;
  double least = 1;
  for (int k = 0; k < numCorners; k++) {
    const int level = k - k % around, above = cell->shape == RD_PYRAMID ? 4 : (k + around) % numCorners;
    const int corner[4] = {nodes[k], nodes[level + (k + 1) % around], nodes[level + (k + around - 1) % around],
                           nodes[above]};
    double squares = 1;
    for (int e = 1; e <= mesh->dim; e++)
      squares *= RdPointSquare(RdPointFromTo(mesh->dim, mesh->coords, corner[0], corner[e]));
    const double volume = (level ? -1 : 1) * RdSimplexDeterminant(mesh->dim, mesh->coords, corner);
    least = fmin(least, squares > 0 ? volume / sqrt(squares) : 0);
  }
  return least;
}

static float Floor(const RdMeshData *mesh, const RdLayerCell *cell) {
  const double quality = fmax(0, Quality(mesh, cell, cell->nodes));
  if (!IsSimplex(cell)) return (float)fmin(fairCorner, keptCornerShare * quality);
  return (float)fmin(mesh->dim == 2 ? fairTriangle : fairTetrahedron, keptSimplexShare * quality);
}

static bool Move(Sheet *sheet, int node, int to) {
  int *target = sheet->layers->target;
  if (target[node] >= 0) return target[node] == to;
  target[node] = to;
  sheet->moved[sheet->numMoved++] = node;
  return true;
}

static bool HasCollapsedEdge(const RdLayerCell *cell, int direction) {
  const RdShapeEdges *table = &rdShapeEdges[cell->shape];
  for (int e = 0; e < table->count; e++)
    if (table->edges[e].direction == direction && cell->nodes[table->edges[e].from] == cell->nodes[table->edges[e].to])
      return true;
  return false;
}

/* Takes a healing sheet through a cell that has its edge from an entry's node, and collapses the last edges beside it.
 */
static bool Heal(Sheet *sheet, const RdLayerCell *cell, int entry, int target) {
  const RdShapeEdges *table = &rdShapeEdges[cell->shape];
  for (int edge = 0; edge < table->count; edge++) {
    const int end = RdOtherEnd(cell, edge, entry), direction = table->edges[edge].direction;
    if (end < 0 || cell->nodes[end] != target) continue;
    if (direction < 0 || !cell->loose) return false;
    for (int e = 0, backward = table->edges[edge].from == end; e < table->count; e++) {
      const int ends[2] = {cell->nodes[table->edges[e].from], cell->nodes[table->edges[e].to]};
      if (table->edges[e].direction != direction || ends[0] == ends[1] || sheet->layers->frozen[ends[backward]])
        continue;
      if (!Move(sheet, ends[backward], ends[!backward])) return false;
    }
  }
  return true;
}

/* Takes the sheet through a composite cell that has the edge from an entry's node to its target. */
static bool Cross(Sheet *sheet, RdLayerCell *cell, int entry, int to) {
  const RdShapeEdges *table = &rdShapeEdges[cell->shape];
  int edge = 0;
  while (edge < table->count && RdOtherEnd(cell, edge, entry) != to) edge++;
  if (edge == table->count || table->edges[edge].direction < 0) return false;
  const int direction = table->edges[edge].direction, backward = table->edges[edge].from == to;
  const int crossing = 2 * direction + backward;
  if (cell->attempt == sheet->attempt) return cell->crossing == crossing;
  if (cell->tried >> crossing & 1) return false;
  cell->attempt = sheet->attempt;
  cell->crossing = (signed char)crossing;
  cell->tried |= 1 << crossing;
  sheet->amongColumns |= JoinsColumns(cell, edge);
  for (int e = 0; e < table->count; e++) {
    const int ends[2] = {cell->nodes[table->edges[e].from], cell->nodes[table->edges[e].to]};
    if (table->edges[e].direction != direction) continue;
    if ((cell->grown >> e & 1 && !JoinsColumns(cell, e)) || !Move(sheet, ends[backward], ends[!backward])) return false;
  }
  return true;
}

static bool StaysOnItsBoundary(const RdLayers *layers, int node) {
  const int to = layers->target[node];
  if (layers->nodes.kind[node] == RD_NODE_RIDGE) return RdSimplexFind(2, layers->nodes.ridge[node], to) >= 0;
  if (layers->nodes.kind[node] != RD_NODE_SURFACE) return layers->nodes.kind[node] == RD_NODE_INTERIOR;
  EACH_CELL_AT(entry, layers, node) {
    const RdLayerCell *cell = RdLayerCellOf(layers, entry);
    if (!cell->gone && cell->face >= 0 && RdSimplexFind(rdShapes[cell->shape].numCorners, cell->nodes, to) >= 0)
      return true;
  }
  return false;
}

/* A sheet that meets a periodic side goes on from the other. */
static bool CrossSeams(Sheet *sheet, int node) {
  RdTwins *twins = sheet->layers->nodes.twins;
  const int to = sheet->layers->target[node];
  for (int crossing = 0; twins && crossing < RD_NUM_CROSSINGS; crossing++) {
    const int twin = twins[node][crossing], twinTo = twins[to][crossing];
    if (twin >= 0 && (twinTo < 0 || !Move(sheet, twin, twinTo))) return false;
  }
  return true;
}

/* Finds the rest of the sheet from its first edge. */
static bool Spread(Sheet *sheet) {
  const RdLayers *layers = sheet->layers;
  for (int m = 0; m < sheet->numMoved; m++) {
    const int node = sheet->moved[m];
    if (!StaysOnItsBoundary(layers, node) || !CrossSeams(sheet, node)) return false;
    EACH_CELL_AT(entry, layers, node) {
      RdLayerCell *cell = RdLayerCellOf(layers, entry);
      if (cell->gone || cell->face >= 0 || IsSimplex(cell)) continue;
      if (sheet->healing && !Heal(sheet, cell, entry, layers->target[node])) return false;
      if (sheet->healing || cell->loose) continue;
      const int to = RdSimplexFind(rdShapes[cell->shape].numCorners, cell->nodes, layers->target[node]);
      if (to >= 0 && !Cross(sheet, cell, entry, to)) return false;
    }
  }
  return true;
}

/* The cell's nodes after the collapse. Returns whether that is its end, as it is when an edge of it collapses. */
static bool Vanishes(const RdLayers *layers, const RdLayerCell *cell, int *nodes) {
  const int count = rdShapes[cell->shape].numCorners;
  bool vanishes = false;
  for (int k = 0; k < count; k++) {
    const int to = layers->target[cell->nodes[k]];
    nodes[k] = to < 0 ? cell->nodes[k] : to;
    vanishes |= to >= 0 && RdSimplexFind(count, cell->nodes, to) >= 0;
  }
  return cell->loose ? RdLooseVanishes(cell, nodes) : vanishes;
}

/* The edges that take the place of collapsed ones. Where a sheet ends, others are only turned. */
static unsigned Lengthened(const RdLayers *layers, const RdLayerCell *cell) {
  const RdMeshData *mesh = layers->nodes.fine;
  const RdShapeEdges *table = &rdShapeEdges[cell->shape];
  unsigned edges = 0;
  for (int e = 0; !cell->loose && e < table->count; e++) {
    const int from = cell->nodes[table->edges[e].from], to = cell->nodes[table->edges[e].to];
    if (table->edges[e].direction < 0 || (layers->target[from] < 0) == (layers->target[to] < 0)) continue;
    const int moved = layers->target[from] < 0 ? to : from;
    const RdPoint edge = RdPointFromTo(mesh->dim, mesh->coords, from, to);
    const RdPoint shift = RdPointFromTo(mesh->dim, mesh->coords, moved, layers->target[moved]);
    const double along = RdPointDot(edge, shift);
    if (JoinsColumns(cell, e) || along * along > alignedSquareCosine * RdPointSquare(edge) * RdPointSquare(shift))
      edges |= 1U << e;
  }
  return edges;
}

/* A thin triangle is part of a layer, and no flip will mend it. */
static bool TurnsObtuse(const RdMeshData *mesh, const RdLayerCell *cell, const int *nodes) {
  if (mesh->dim > 2 || cell->face >= 0 ||
      (IsSimplex(cell) && RdSimplexQuality(2, mesh->coords, cell->nodes) > thinTriangle))
    return false;
  const int count = rdShapes[cell->shape].numCorners;
  return RdPolygonLeastCosine(mesh->coords, count, nodes) <
         fmin(RD_COARSEN_OBTUSE_COSINE, RdPolygonLeastCosine(mesh->coords, count, cell->nodes));
}

/* A twisted solid can have good corners and yet no sound cut. */
static bool TurnsTwisted(const RdMeshData *mesh, const RdLayerCell *cell, const int *nodes) {
  if (mesh->dim < 3 || cell->face >= 0 || IsSimplex(cell)) return false;
  RdComposite moved = {.shape = cell->shape};
  RdCut cut;
  memcpy(moved.nodes, nodes, sizeof moved.nodes);
  return !RdCutSymmetric(mesh, &moved, &cut) && !RdCutAtLowestIsSound(mesh, &moved);
}

static bool KeepsItsNormal(const RdMeshData *mesh, const RdLayerCell *face, const int *nodes) {
  const RdPoint before = RdSimplexNormal(mesh->dim, mesh->coords, mesh->faces + (size_t)mesh->dim * face->face);
  const RdPoint after = RdSimplexNormal(mesh->dim, mesh->coords, nodes);
  return RdPointDot(before, after) >
         RD_COARSEN_NORMAL_COSINE * sqrt(RdPointSquare(before)) * sqrt(RdPointSquare(after));
}

/* A sheet must pass its place on to other composite cells: the last layer of a stack stays. */
static bool LeavesGoodCells(const Sheet *sheet) {
  enum { PRISM_UPRIGHTS = 7 << 6 };
  const RdLayers *layers = sheet->layers;
  const RdMeshData *mesh = layers->nodes.fine;
  bool replaced = false;
  for (int m = 0; m < sheet->numMoved; m++) {
    const int node = sheet->moved[m];
    if (layers->target[layers->target[node]] >= 0 || (sheet->amongColumns && sheet->anchored[node])) return false;
    EACH_CELL_AT(entry, layers, node) {
      const RdLayerCell *cell = RdLayerCellOf(layers, entry);
      int nodes[RD_MAX_CORNERS] = {0};
      if (cell->gone || Vanishes(layers, cell, nodes)) continue;
      if (cell->loose && !RdLooseStaysSound(mesh, cell, nodes)) return false;
      if (cell->loose) continue;
      if (cell->face >= 0 ? !KeepsItsNormal(mesh, cell, nodes) : Quality(mesh, cell, nodes) <= cell->floor)
        return false;
      if (TurnsObtuse(mesh, cell, nodes) || TurnsTwisted(mesh, cell, nodes)) return false;
      const unsigned lengthened = cell->face >= 0 ? 0 : Lengthened(layers, cell);
      if (lengthened & cell->grown & (cell->shape == RD_PRISM ? PRISM_UPRIGHTS : ~0U)) return false;
      replaced |= lengthened != 0;
    }
  }
  return replaced || sheet->healing;
}

static void Collapse(const Sheet *sheet) {
  RdLayers *layers = sheet->layers;
  for (int m = 0; m < sheet->numMoved; m++) {
    layers->removals[layers->numRemovals] = RdLayersRemoval(layers, sheet->moved[m]);
    layers->removals[layers->numRemovals++].withinLayer = sheet->amongColumns;
  }
  for (int m = 0; m < sheet->numMoved; m++) {
    const int node = sheet->moved[m], to = layers->target[node];
    for (int entry = layers->head[node], following; entry >= 0; entry = following) {
      RdLayerCell *cell = RdLayerCellOf(layers, entry);
      int nodes[RD_MAX_CORNERS] = {0};
      following = layers->next[entry];
      if (!cell->gone && cell->nodes[entry % RD_MAX_CORNERS] == node) {
        cell->gone = Vanishes(layers, cell, nodes);
        if (!sheet->healing) cell->grown |= Lengthened(layers, cell);
        memcpy(cell->nodes, nodes, sizeof nodes);
        cell->loose = RdLayersIsLoose(layers, cell);
      }
      if (cell->gone) continue;
      layers->next[entry] = layers->head[to];
      layers->head[to] = entry;
    }
    sheet->anchored[to] |= sheet->amongColumns || sheet->anchored[node];
    RdCoarseningRecordMerge(&layers->nodes, node, to);
  }
}

static void TrySheet(Sheet *sheet, int node, int to) {
  sheet->attempt++;
  sheet->numMoved = 0;
  sheet->amongColumns = false;
  if (Move(sheet, node, to) && Spread(sheet) && LeavesGoodCells(sheet)) Collapse(sheet);
  for (int m = 0; m < sheet->numMoved; m++) sheet->layers->target[sheet->moved[m]] = -1;
}

static bool MayCollapse(const Sheet *sheet, const RdLayerCell *cell, int edge) {
  if (sheet->healing) return cell->loose && HasCollapsedEdge(cell, rdShapeEdges[cell->shape].edges[edge].direction);
  return !cell->loose && !(cell->grown >> edge & 1) && !(sheet->layersOnly && JoinsColumns(cell, edge));
}

/* The nodes at the other ends of a node's composite edges: all, or those that may yet collapse. */
enum { MAX_NEIGHBORS = 32 };
static int ListNeighbors(const Sheet *sheet, int node, bool all, int *neighbors) {
  const RdLayers *layers = sheet->layers;
  int count = 0;
  EACH_CELL_AT(entry, layers, node) {
    const RdLayerCell *cell = RdLayerCellOf(layers, entry);
    for (int e = 0; !cell->gone && cell->face < 0 && e < rdShapeEdges[cell->shape].count; e++) {
      const int end = RdOtherEnd(cell, e, entry);
      if (end < 0 || rdShapeEdges[cell->shape].edges[e].direction < 0) continue;
      if (cell->nodes[end] == node || (!all && !MayCollapse(sheet, cell, e))) continue;
      if (count < MAX_NEIGHBORS && RdSimplexFind(count, neighbors, cell->nodes[end]) < 0)
        neighbors[count++] = cell->nodes[end];
    }
  }
  return count;
}

/* A search by breadth from one node, which crosses a stack of layers before it goes along them: where layers end
   beside each other, they would otherwise be met out of turn. `queue` has room for all nodes on either side. */
static void Sweep(Sheet *sheet, int start, bool *seen, int *queue) {
  const RdLayers *layers = sheet->layers;
  const RdMeshData *mesh = layers->nodes.fine;
  const int *mergedInto = layers->nodes.mergedInto;
  int front = 0, back = 1, neighbors[MAX_NEIGHBORS];
  queue[0] = start;
  seen[start] = true;
  while (front < back) {
    const int node = queue[front++];
    if (mergedInto[node] >= 0) continue;
    for (int k = ListNeighbors(sheet, node, false, neighbors); k-- > 0;)
      if (mergedInto[neighbors[k]] < 0 && mergedInto[node] < 0) TrySheet(sheet, neighbors[k], node);
    const int count = ListNeighbors(sheet, node, true, neighbors);
    double squares[MAX_NEIGHBORS], longest = 0;
    for (int k = 0; k < count; k++) {
      squares[k] = RdPointSquare(RdPointFromTo(mesh->dim, mesh->coords, node, neighbors[k]));
      longest = fmax(longest, squares[k]);
    }
    for (int k = 0; k < count; k++) {
      if (!seen[neighbors[k]])
        queue[squares[k] < acrossShare * acrossShare * longest ? --front : back++] = neighbors[k];
      seen[neighbors[k]] = true;
    }
  }
}

static void LinkCells(RdLayers *layers) {
  const RdMeshData *mesh = layers->nodes.fine;
  memset(layers->head, -1, sizeof(int) * mesh->numNodes);
  memset(layers->target, -1, sizeof(int) * mesh->numNodes);
  for (int e = 0; e < mesh->numFaces * mesh->dim; e++)
    layers->frozen[mesh->faces[e]] |= RdFaceIsInterface(mesh, e / mesh->dim);
  for (int c = 0; c < layers->numCells; c++) {
    RdLayerCell *cell = &layers->cells[c];
    cell->loose = RdLayersIsLoose(layers, cell);
    if (cell->face < 0) cell->floor = Floor(mesh, cell);
    for (int k = 0; k < rdShapes[cell->shape].numCorners; k++) {
      layers->next[RD_MAX_CORNERS * c + k] = layers->head[cell->nodes[k]];
      layers->head[cell->nodes[k]] = RD_MAX_CORNERS * c + k;
    }
  }
}

bool RdLayersCollapse(RdLayers *layers) {
  enum { HEALING, LAYERS, ALL };
  const int numNodes = layers->nodes.fine->numNodes;
  Sheet sheet = {.layers = layers, .moved = malloc(sizeof(int) * numNodes), .anchored = calloc(numNodes, sizeof(bool))};
  bool *seen = calloc(numNodes, sizeof(bool));
  int *queue = malloc(sizeof(int) * 2 * numNodes);
  layers->head = malloc(sizeof(int) * numNodes);
  layers->next = malloc(sizeof(int) * RD_MAX_CORNERS * layers->numCells);
  layers->target = malloc(sizeof(int) * numNodes);
  layers->removals = malloc(sizeof(RdRemoval) * numNodes);
  layers->frozen = calloc(numNodes, sizeof(bool));
  const bool ok = layers->frozen && sheet.moved && sheet.anchored && seen && queue && layers->head && layers->next &&
                  layers->target && layers->removals;
  if (ok) LinkCells(layers);
  /* Prisms lose layers before columns, so that the prolongation can fill each layer before it goes between them. */
  for (int pass = HEALING; ok && pass <= ALL; pass++) {
    if ((pass < ALL && layers->nodes.fine->dim < 3) || (pass == HEALING && !layers->nodes.fine->hasInterface)) continue;
    sheet.healing = pass == HEALING;
    sheet.layersOnly = pass == LAYERS;
    memset(seen, false, numNodes);
    for (int kind = RD_NODE_CORNER; kind >= RD_NODE_INTERIOR; kind--)
      for (int node = 0; node < numNodes; node++)
        if (layers->nodes.kind[node] == kind && !seen[node] && !layers->frozen[node])
          Sweep(&sheet, node, seen, queue + numNodes);
  }
  free(sheet.moved);
  free(sheet.anchored);
  free(seen);
  free(queue);
  return ok;
}
