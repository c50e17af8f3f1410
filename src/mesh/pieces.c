#include "mesh/pieces.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "mesh/composite.h"
#include "mesh/cuts.h"
#include "mesh/simplex.h"
#include "mesh/stars.h"

typedef struct {
  const RdMeshData *mesh;
  unsigned char *fixed; /* [composites], the sides that carry one diagonal */
  unsigned char *done;  /* [composites], the sides whose boundary faces are listed */
  int *start; /* [mesh->numCells + 1], where the pieces of each cell of the file begin, at its first simplex */
} Cutter;

static unsigned Cut(const Cutter *cutter, int composite, RdCut *cut) {
  const RdComposite *cell = &cutter->mesh->composites[composite];
  if (!cutter->fixed[composite] && RdCutSymmetric(cutter->mesh, cell, cut)) return 0;
  return RdCutAround(cutter->mesh, cell, cutter->fixed[composite], cut);
}

/* The simplex across a quadrilateral side, or -1, and the three nodes that it has of it. */
static int Across(const RdStars *stars, const RdComposite *cell, int side, int shared[3]) {
  int nodes[4] = {0};
  RdShapeSide(cell->shape, cell->nodes, side, nodes);
  for (int start = 0; start < 2; start++) {
    memcpy(shared, nodes + start, 3 * sizeof(int));
    const int own = RdStarsFind(stars, 3, shared, -1);
    if (own < 0) continue;
    return own >= cell->first && own < cell->first + cell->count ? RdStarsFind(stars, 3, shared, own) : own;
  }
  return -1;
}

/* A quadrilateral that meets two triangles can carry only their diagonal. */
static bool MeetsTriangles(const RdMeshData *mesh, int simplex, const int shared[3]) {
  const RdComposite *other = RdCompositeOf(mesh, simplex);
  const int side = other ? RdCompositeSideWith(other, 3, shared) : -1;
  return side < 0 || rdShapes[other->shape].sides[side][3] < 0;
}

static void FixSidesAtTriangles(const Cutter *cutter, const RdStars *stars) {
  const RdMeshData *mesh = cutter->mesh;
  for (int c = 0; c < mesh->numComposites; c++) {
    const RdComposite *cell = &mesh->composites[c];
    for (int side = 0; side < rdShapes[cell->shape].numSides; side++) {
      int shared[3];
      if (rdShapes[cell->shape].sides[side][3] < 0) continue;
      const int other = Across(stars, cell, side, shared);
      if (other >= 0 && MeetsTriangles(mesh, other, shared)) cutter->fixed[c] |= 1 << side;
    }
  }
}

/* Where a solid cannot carry both diagonals of a side, its neighbour must not either. `stack` and `waiting` have
   room for every composite cell. */
static void SpreadFixedSides(const Cutter *cutter, const RdStars *stars, int *stack, bool *waiting) {
  const RdMeshData *mesh = cutter->mesh;
  int height = 0;
  for (; height < mesh->numComposites; height++) {
    stack[height] = height;
    waiting[height] = true;
  }
  while (height > 0) {
    const int c = stack[--height];
    RdCut cut;
    const unsigned added = Cut(cutter, c, &cut) & ~cutter->fixed[c];
    waiting[c] = false;
    cutter->fixed[c] |= added;
    for (int side = 0; added >> side; side++) {
      int shared[3];
      const int simplex = added >> side & 1 ? Across(stars, &mesh->composites[c], side, shared) : -1;
      if (simplex < 0 || MeetsTriangles(mesh, simplex, shared)) continue;
      const RdComposite *other = RdCompositeOf(mesh, simplex);
      const int index = (int)(other - mesh->composites);
      cutter->fixed[index] |= 1 << RdCompositeSideWith(other, 3, shared);
      if (!waiting[index]) stack[height++] = index;
      waiting[index] = true;
    }
  }
}

static bool FixSides(const Cutter *cutter) {
  const RdMeshData *mesh = cutter->mesh;
  for (int c = 0; mesh->sidesAreSettled && c < mesh->numComposites; c++)
    cutter->fixed[c] = (unsigned char)mesh->composites[c].fixedSides;
  if (mesh->sidesAreSettled || mesh->dim == 2 || !mesh->numComposites) return true;
  RdStars stars = {0};
  int *stack = malloc(sizeof(int) * mesh->numComposites);
  bool *waiting = malloc(sizeof(bool) * mesh->numComposites);
  const bool ok = stack && waiting && RdStarsCreate(mesh->numNodes, mesh->numCells, 4, mesh->cells, &stars);
  if (ok) {
    FixSidesAtTriangles(cutter, &stars);
    SpreadFixedSides(cutter, &stars, stack, waiting);
  }
  RdStarsDestroy(&stars);
  free(stack);
  free(waiting);
  return ok;
}

bool RdMeshDataSettleSides(RdMeshData *mesh, RdError *error) {
  const Cutter cutter = {.mesh = mesh, .fixed = calloc((size_t)mesh->numComposites + 1, 1)};
  const bool ok = cutter.fixed && FixSides(&cutter);
  for (int c = 0; ok && c < mesh->numComposites; c++) mesh->composites[c].fixedSides = cutter.fixed[c];
  mesh->sidesAreSettled = ok;
  free(cutter.fixed);
  return ok || RdFail(error, "out of memory while cutting a mesh of %d cells", mesh->numCells);
}

static void ListCells(const Cutter *cutter, RdPieces *pieces) {
  const RdMeshData *mesh = cutter->mesh;
  const size_t width = mesh->dim + 1;
  for (int first = 0, passed = 0; first < mesh->numCells;) {
    const RdComposite cell = RdMeshDataWholeCell(mesh, first, &passed);
    RdCut cut;
    if (cell.shape == RdSimplexShape(mesh->dim)) {
      cut.count = 1;
      cut.weights[0] = 1;
      memcpy(cut.nodes[0], cell.nodes, sizeof *cut.nodes);
    } else {
      Cut(cutter, passed - 1, &cut);
    }
    for (int p = 0; p < cut.count; p++) {
      memcpy(pieces->cells + width * pieces->numCells, cut.nodes[p], sizeof(int) * width);
      pieces->weights[pieces->numCells++] = cut.weights[p];
    }
    first += cell.count;
    cutter->start[first] = pieces->numCells;
  }
}

/* Lists the faces that the pieces of a composite cell have on one of its sides. */
static void ListSide(const Cutter *cutter, const RdComposite *cell, int side, int patch, RdPieces *pieces) {
  const int dim = cutter->mesh->dim;
  int corners[4];
  const int numCorners = RdShapeSide(cell->shape, cell->nodes, side, corners);
  for (int p = cutter->start[cell->first]; p < cutter->start[cell->first + cell->count]; p++) {
    int opposite = 0, numOff = 0;
    for (int k = 0; k <= dim; k++) {
      if (RdSimplexFind(numCorners, corners, pieces->cells[(size_t)p * (dim + 1) + k]) >= 0) continue;
      opposite = k;
      numOff++;
    }
    if (numOff == 1) pieces->faces[pieces->numFaces++] = (RdLocalFace){p, opposite, patch};
  }
}

static void ListFaces(const Cutter *cutter, RdPieces *pieces) {
  const RdMeshData *mesh = cutter->mesh;
  for (int f = 0; f < mesh->numFaces; f++) {
    const int simplex = mesh->faceCell[f], patch = mesh->facePatch[f];
    const RdComposite *cell = cutter->done ? RdCompositeOf(mesh, simplex) : NULL;
    if (!cell) {
      pieces->faces[pieces->numFaces++] =
          (RdLocalFace){cutter->start ? cutter->start[simplex] : simplex, RdMeshDataOppositeNode(mesh, f), patch};
      continue;
    }
    const int side = RdCompositeSideWith(cell, mesh->dim, mesh->faces + (size_t)f * mesh->dim);
    unsigned char *done = &cutter->done[cell - mesh->composites];
    if (!(*done >> side & 1)) ListSide(cutter, cell, side, patch, pieces);
    *done |= 1 << side;
  }
}

static size_t MostPieces(const RdMeshData *mesh) {
  static const int most[RD_NUM_SHAPES] = {[RD_QUAD] = 4, [RD_PYRAMID] = 4, [RD_PRISM] = 12, [RD_HEX] = RD_MAX_PIECES};
  size_t count = mesh->numCells;
  for (int c = 0; c < mesh->numComposites; c++) count += most[mesh->composites[c].shape] - mesh->composites[c].count;
  return count;
}

bool RdPiecesCreate(const RdMeshData *mesh, RdPieces *pieces, RdError *error) {
  enum { MOST_PER_FACE = 8 }; /* a side of a stretched hexahedron has this many */
  const size_t capacity = MostPieces(mesh), limit = INT_MAX / 4;
  Cutter cutter = {.mesh = mesh};
  *pieces = (RdPieces){0};
  if (capacity > limit)
    return RdFail(error, "the cells have more pieces than the limit of %zu; use a coarser mesh", limit);
  pieces->faces = malloc(sizeof(RdLocalFace) * (mesh->numFaces + 1) * (mesh->numComposites ? MOST_PER_FACE : 1));
  bool ok = pieces->faces;
  if (mesh->numComposites) {
    cutter.fixed = calloc(mesh->numComposites, 1);
    cutter.done = calloc(mesh->numComposites, 1);
    cutter.start = calloc((size_t)mesh->numCells + 1, sizeof(int));
    pieces->weights = malloc(sizeof(double) * capacity);
    pieces->cells = pieces->weights ? malloc(sizeof(int) * capacity * (mesh->dim + 1)) : NULL;
    ok = ok && cutter.fixed && cutter.done && cutter.start && pieces->cells && FixSides(&cutter);
    if (ok) ListCells(&cutter, pieces);
  } else {
    pieces->numCells = mesh->numCells;
    pieces->cells = mesh->cells;
  }
  if (ok) ListFaces(&cutter, pieces);
  free(cutter.fixed);
  free(cutter.done);
  free(cutter.start);
  return ok || RdFail(error, "out of memory while cutting a mesh of %d cells", mesh->numCells);
}

void RdPiecesDestroy(RdPieces *pieces) {
  if (pieces->weights) free(pieces->cells);
  free(pieces->weights);
  free(pieces->faces);
  *pieces = (RdPieces){0};
}
