/* Chooses the nodes to keep, and merges each of the others into a neighbour. */
#include <stdlib.h>
#include <string.h>

#include "mesh/coarsen/steps.h"
#include "mesh/simplex.h"

enum { MAX_STAR = 256, MAX_TARGETS = 64, PASSES = 3, MAX_TWINS = 8 };

static const double reach = 4.3;         /* times a node's shortest edge */
static const double soundQuality = 1e-7; /* clear of rounding; enough for triangles that will be flipped */
static const double fairQuality = 0.11;
static const double keptShare = 0.43; /* of the quality nearby, where the fine cells are stretched themselves */

typedef struct {
  RdCoarsening *work;
  bool *keep;
  float *floor; /* [nodes], the least quality that removing the node may leave */
} Collapse;

/* The cells around one node. */
typedef struct {
  int node, count;
  const int *cells[MAX_STAR];
  int places[MAX_STAR];
} Star;

static bool Gather(const RdStars *stars, int node, Star *star) {
  int count = 0;
  EACH_AROUND(entry, stars, node) {
    if (count == MAX_STAR) return false;
    star->cells[count] = RdStarsNodes(stars, entry);
    star->places[count++] = RdEntryPlace(entry);
  }
  star->node = node;
  star->count = count;
  return true;
}

static double SquareLength(const RdMeshData *mesh, int from, int to) {
  return RdPointSquare(RdPointFromTo(mesh->dim, mesh->coords, from, to));
}

/* The square of the distance within which another node can stand in for this one. A layer of flat cells is thus
   thinned out across itself first, and stays in columns. */
static double SquareReach(const RdCoarsening *work, int node) {
  double least = INFINITY;
  EACH_AROUND(entry, &work->cells, node) {
    const int next = RdEntryPlace(entry) + 1;
    const double square =
        SquareLength(work->fine, node, RdStarsNodes(&work->cells, entry)[next < work->cells.width ? next : 0]);
    least = square < least ? square : least;
  }
  return reach * reach * least;
}

static void Cover(const RdCoarsening *work, int node, bool *covered) {
  const double square = SquareReach(work, node);
  for (int kind = RD_NODE_INTERIOR; kind <= RD_NODE_SURFACE; kind++) {
    const RdStars *stars = kind == RD_NODE_INTERIOR ? &work->cells : &work->faces;
    EACH_AROUND(entry, stars, node) {
      const int *nodes = RdStarsNodes(stars, entry);
      for (int k = 0; k < stars->width; k++)
        covered[nodes[k]] |= (work->kind[nodes[k]] == kind) & (SquareLength(work->fine, node, nodes[k]) < square);
    }
  }
}

static bool IsCoveredAlongRidge(const Collapse *collapse, int node) {
  const RdCoarsening *work = collapse->work;
  for (int k = 0; k < 2; k++) {
    const int neighbor = work->ridge[node][k];
    if (collapse->keep[neighbor] && SquareLength(work->fine, node, neighbor) < SquareReach(work, node)) return true;
  }
  return false;
}

static void Keep(const Collapse *collapse, int node, bool *covered) {
  RdTwins *twins = collapse->work->twins;
  collapse->keep[node] = true;
  Cover(collapse->work, node, covered);
  for (int crossing = 0; twins && crossing < RD_NUM_CROSSINGS; crossing++)
    if (twins[node][crossing] >= 0 && !collapse->keep[twins[node][crossing]])
      Keep(collapse, twins[node][crossing], covered);
}

/* Corners choose first, then ridges, surfaces and the interior, so that each is coarsened within itself. */
static void ChooseKept(const Collapse *collapse, bool *covered) {
  const RdCoarsening *work = collapse->work;
  for (int kind = RD_NODE_CORNER; kind >= RD_NODE_INTERIOR; kind--)
    for (int node = 0; node < work->fine->numNodes; node++) {
      if (work->kind[node] != kind || covered[node]) continue;
      if (kind == RD_NODE_RIDGE && IsCoveredAlongRidge(collapse, node)) continue;
      Keep(collapse, node, covered);
    }
}

static bool NeedsFloor(const Collapse *collapse, int node) {
  return !collapse->keep[node] && (collapse->work->fine->dim == 3 || collapse->work->kind[node] != RD_NODE_INTERIOR);
}

/* From the mean quality of each node's cells. `sums` has two zeros for each node. */
static void SetFloors(const Collapse *collapse, double (*sums)[2]) {
  const RdMeshData *mesh = collapse->work->fine;
  const size_t width = mesh->dim + 1;
  for (const int *cell = mesh->cells; cell < mesh->cells + width * mesh->numCells; cell += width) {
    bool needed = mesh->dim == 3;
    for (size_t k = 0; !needed && k < width; k++) needed = NeedsFloor(collapse, cell[k]);
    const double quality = needed ? RdSimplexQuality(mesh->dim, mesh->coords, cell) : 0;
    for (size_t k = 0; needed && k < width; k++) {
      sums[cell[k]][0] += quality;
      sums[cell[k]][1]++;
    }
  }
  for (int node = 0; node < mesh->numNodes; node++) {
    const double share = NeedsFloor(collapse, node) ? keptShare * sums[node][0] / sums[node][1] : 0;
    collapse->floor[node] = (float)(share > fairQuality ? fairQuality : share > soundQuality ? share : soundQuality);
  }
}

/* The neighbours that a node may merge into: the kept ones, or all. */
static int ListTargets(const Collapse *collapse, const Star *star, bool keptOnly, int *targets) {
  const RdCoarsening *work = collapse->work;
  const int node = star->node;
  int count = 0, width = work->cells.width;
  Star faces;
  if (work->kind[node] == RD_NODE_RIDGE) {
    for (int k = 0; k < 2; k++)
      if (!keptOnly || collapse->keep[work->ridge[node][k]]) targets[count++] = work->ridge[node][k];
    return count;
  }
  if (work->kind[node] == RD_NODE_SURFACE) {
    if (!Gather(&work->faces, node, &faces)) return 0;
    star = &faces;
    width--;
  }
  for (int s = 0; s < star->count; s++)
    for (int k = 0; k < width; k++) {
      const int other = star->cells[s][k];
      if (keptOnly ? !collapse->keep[other] : other == node) continue;
      if (count < MAX_TARGETS && RdSimplexFind(count, targets, other) < 0) targets[count++] = other;
    }
  return count;
}

/* The worst cell that the merge would leave; gives up at the first that is no better than `bar`. */
static inline double WorstQuality(int dim, const double *coords, const Star *star, int target, double bar) {
  double worst = 1;
  for (int s = 0; s < star->count && worst > bar; s++) {
    if (RdSimplexFind(dim + 1, star->cells[s], target) >= 0) continue;
    int cell[4] = {0};
    for (int k = 0; k <= dim; k++) cell[k] = k == star->places[s] ? target : star->cells[s][k];
    const double quality = RdSimplexQuality(dim, coords, cell);
    worst = quality < worst ? quality : worst;
  }
  return worst;
}

/* The far sides of the tetrahedra round a node, seen from it. Each target makes a new one of each, whose quality then
   takes a few products. */
typedef struct {
  RdPoint normal, sum; /* toward the node, and as long as twice the area; of the corners */
  double volume;       /* six times the tetrahedron's */
  double squares;      /* of its six edges */
} FarSide;

static void MeasureFarSides(const double *coords, const Star *star, FarSide *sides) {
  static const int corners[4][3] = {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}};
  for (int s = 0; s < star->count; s++) {
    const int *cell = star->cells[s], *own = corners[star->places[s]];
    const RdPoint a = RdPointFromTo(3, coords, star->node, cell[own[0]]),
                  b = RdPointFromTo(3, coords, star->node, cell[own[1]]),
                  c = RdPointFromTo(3, coords, star->node, cell[own[2]]);
    const RdPoint normal = RdPointCross(RdPointMinus(c, a), RdPointMinus(b, a)),
                  sum = RdPointPlus(a, RdPointPlus(b, c));
    sides[s] = (FarSide){normal, sum, -RdPointDot(normal, a),
                         4 * (RdPointSquare(a) + RdPointSquare(b) + RdPointSquare(c)) - RdPointSquare(sum)};
  }
}

/* WorstQuality in 3D, which compares the squares of qualities. The bar is positive. */
static double WorstTetrahedron(const double *coords, const Star *star, const FarSide *sides, int target, double bar) {
  const RdPoint move = RdPointFromTo(3, coords, star->node, target);
  const double moveSquare = RdPointSquare(move);
  double worstSquare = 1;
  for (int s = 0; s < star->count; s++) {
    const int *cell = star->cells[s];
    if ((cell[0] == target) | (cell[1] == target) | (cell[2] == target) | (cell[3] == target)) continue;
    const double volume = sides[s].volume + RdPointDot(sides[s].normal, move);
    const double mean = (sides[s].squares + 3 * moveSquare - 2 * RdPointDot(sides[s].sum, move)) * (1.0 / 6);
    if (volume <= 0) return 0;
    const double square = 2 * volume * volume / (mean * mean * mean);
    if (square <= bar * bar) return 0;
    worstSquare = square < worstSquare ? square : worstSquare;
  }
  return sqrt(worstSquare);
}

/* The link condition: the two nodes have no common neighbours but those in the simplices that the merge removes. */
static bool KeepsTopology(const RdStars *stars, int node, int target) {
  EACH_AROUND(entry, stars, node) {
    const int *nodes = RdStarsNodes(stars, entry);
    if (RdSimplexFind(stars->width, nodes, target) >= 0) continue;
    for (int k = 0; k < stars->width; k++) {
      const int trio[3] = {node, target, nodes[k]};
      if (nodes[k] != node && RdStarsFind(stars, 3, trio, -1) < 0 && RdStarsFind(stars, 2, trio + 1, -1) >= 0)
        return false;
    }
  }
  return true;
}

static bool KeepsBoundary(const RdCoarsening *work, int node, int target) {
  const RdMeshData *mesh = work->fine;
  const int dim = mesh->dim;
  EACH_AROUND(entry, &work->faces, node) {
    int face[3] = {0};
    memcpy(face, RdStarsNodes(&work->faces, entry), sizeof(int) * dim);
    if (RdSimplexFind(dim, face, target) >= 0) continue;
    face[RdEntryPlace(entry)] = target;
    /* Against the face as it first was, so that small turns cannot add up. */
    const RdPoint before = RdSimplexNormal(dim, mesh->coords, mesh->faces + (size_t)dim * RdEntrySimplex(entry));
    const RdPoint after = RdSimplexNormal(dim, mesh->coords, face);
    if (RdPointDot(before, after) <=
        RD_COARSEN_NORMAL_COSINE * sqrt(RdPointSquare(before)) * sqrt(RdPointSquare(after)))
      return false;
    if (RdStarsFind(&work->faces, dim, face, -1) >= 0) return false;
  }
  /* A ridge that closes on itself needs three nodes. */
  if (work->kind[node] == RD_NODE_RIDGE && work->kind[target] == RD_NODE_RIDGE) {
    const int beyond = work->ridge[node][work->ridge[node][0] == target];
    if (RdSimplexFind(2, work->ridge[target], beyond) >= 0) return false;
  }
  return (dim == 2 || KeepsTopology(&work->faces, node, target)) && KeepsTopology(&work->cells, node, target);
}

void RdCoarseningRecordMerge(RdCoarsening *work, int node, int target) {
  for (int k = 0; work->kind[node] == RD_NODE_RIDGE && k < 2; k++) {
    const int neighbor = work->ridge[node][k];
    if (work->kind[neighbor] == RD_NODE_RIDGE)
      work->ridge[neighbor][work->ridge[neighbor][1] == node] = work->ridge[node][1 - k];
  }
  work->mergedInto[node] = target;
}

static void Merge(RdCoarsening *work, int node, int target) {
  RdStarsMerge(&work->cells, node, target);
  if (work->kind[node] != RD_NODE_INTERIOR) RdStarsMerge(&work->faces, node, target);
  RdCoarseningRecordMerge(work, node, target);
}

/* Inside a triangulation any sound merge will do, since the flips end at the same triangles. This is the common case.
 */
static int FirstSoundTarget(const Collapse *collapse, const Star *star) {
  static const int following[] = {1, 2, 0, 1};
  int ring[MAX_STAR][2];
  for (int s = 0; s < star->count; s++)
    for (int k = 0; k < 2; k++) ring[s][k] = star->cells[s][following[star->places[s] + k]];
  for (int t = 0; t < star->count; t++) {
    const int target = ring[t][0];
    if (!collapse->keep[target]) continue;
    bool sound = true;
    for (int s = 0; s < star->count; s++) {
      const int cell[3] = {target, ring[s][0], ring[s][1]};
      sound &= (cell[1] == target) | (cell[2] == target) |
               (RdSimplexQuality(2, collapse->work->fine->coords, cell) > soundQuality);
    }
    if (sound) return target;
  }
  return -1;
}

/* A merge, and the same on the far sides of the periodic pairs that it lies on. */
typedef struct {
  int count, nodes[MAX_TWINS], targets[MAX_TWINS];
} Merges;

static bool MayMerge(const Collapse *collapse, int node, int target) {
  const RdCoarsening *work = collapse->work;
  const double bar = collapse->floor[node];
  int targets[MAX_TARGETS];
  Star star;
  return work->kind[node] != RD_NODE_CORNER && Gather(&work->cells, node, &star) &&
         RdSimplexFind(ListTargets(collapse, &star, false, targets), targets, target) >= 0 &&
         WorstQuality(work->fine->dim, work->fine->coords, &star, target, bar) > bar &&
         KeepsBoundary(work, node, target);
}

/* Returns whether all the twins can follow. Those that share a cell cannot be judged one by one, and so stay. */
static bool ListMerges(const Collapse *collapse, int node, int target, Merges *merges) {
  const RdCoarsening *work = collapse->work;
  *merges = (Merges){1, {node}, {target}};
  for (int m = 0; work->twins && m < merges->count; m++)
    for (int crossing = 0; crossing < RD_NUM_CROSSINGS; crossing++) {
      const int twin = work->twins[merges->nodes[m]][crossing], to = work->twins[merges->targets[m]][crossing];
      const int known = RdSimplexFind(merges->count, merges->nodes, twin);
      if (twin < 0 || (known >= 0 && merges->targets[known] == to)) continue;
      if (known >= 0 || to < 0 || merges->count == MAX_TWINS || !MayMerge(collapse, twin, to)) return false;
      for (int k = 0; k < merges->count; k++)
        if (RdStarsFind(&work->cells, 2, (int[]){twin, merges->nodes[k]}, -1) >= 0) return false;
      merges->nodes[merges->count] = twin;
      merges->targets[merges->count++] = to;
    }
  return true;
}

static void TryToRemove(const Collapse *collapse, int node, bool keptOnly) {
  RdCoarsening *work = collapse->work;
  const double *coords = work->fine->coords;
  const int dim = work->fine->dim;
  Star star;
  int targets[MAX_TARGETS], best = -1;
  Merges merges;
  if (work->mergedInto[node] >= 0 || !Gather(&work->cells, node, &star)) return;
  if (dim == 2 && work->kind[node] == RD_NODE_INTERIOR) best = FirstSoundTarget(collapse, &star);
  const int count = best >= 0 ? 0 : ListTargets(collapse, &star, keptOnly, targets);
  double bar = collapse->floor[node];
  FarSide sides[MAX_STAR];
  if (dim == 3 && count) MeasureFarSides(coords, &star, sides);
  for (int t = 0; t < count; t++) {
    const double quality = dim == 3 ? WorstTetrahedron(coords, &star, sides, targets[t], bar)
                                    : WorstQuality(dim, coords, &star, targets[t], bar);
    if (quality <= bar || (work->kind[node] != RD_NODE_INTERIOR && !KeepsBoundary(work, node, targets[t]))) continue;
    if (!ListMerges(collapse, node, targets[t], &merges)) continue;
    best = targets[t];
    bar = quality + RD_COARSEN_TIE;
  }
  if (best < 0 || !ListMerges(collapse, node, best, &merges)) return;
  for (int m = 0; m < merges.count; m++) Merge(work, merges.nodes[m], merges.targets[m]);
}

bool RdCoarseningCollapse(RdCoarsening *work) {
  const int numNodes = work->fine->numNodes;
  const Collapse collapse = {work, calloc(numNodes, sizeof(bool)), malloc(sizeof(float) * numNodes)};
  bool *covered = calloc(numNodes, sizeof(bool));
  int *pending = malloc(sizeof(int) * numNodes), numPending = 0;
  double(*sums)[2] = calloc(numNodes, sizeof *sums);
  const bool allocated = sums && collapse.keep && collapse.floor && covered && pending;
  if (allocated) {
    ChooseKept(&collapse, covered);
    SetFloors(&collapse, sums);
    for (int kind = RD_NODE_RIDGE; kind >= RD_NODE_INTERIOR; kind--)
      for (int node = 0; node < numNodes; node++)
        if (work->kind[node] == kind && !collapse.keep[node]) pending[numPending++] = node;
  }
  free(sums);
  for (int pass = 0; pass < PASSES; pass++) {
    const int count = numPending;
    numPending = 0;
    for (int i = 0; i < count; i++) {
      TryToRemove(&collapse, pending[i], pass == 0);
      if (work->mergedInto[pending[i]] < 0) pending[numPending++] = pending[i];
    }
  }
  free(collapse.keep);
  free(collapse.floor);
  free(covered);
  free(pending);
  return allocated;
}
