#include "mesh/tree.h"

#include <stdlib.h>
#include <string.h>

enum { LEAF_SIMPLICES = 6 };

typedef struct {
  double low[3], high[3];
} Box;

/* The first child of a branch follows it in the array. */
typedef struct RdTreeBranch {
  Box box;
  int begin, end; /* its items */
  int second;     /* its second child; 0 in a leaf */
} Branch;

typedef struct RdTreeItem {
  double center[3];
  int cell;
} Item;

typedef struct {
  double x[3];
  RdPoint point;
  const RdPoint *facing; /* or NULL */
  double square;         /* of the distance to the best cell so far */
  int cell;
  double weights[4];
} Search;

static const Box emptyBox = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

static void BoxInclude(Box *box, int dim, const double *x) {
  for (int a = 0; a < dim; a++) {
    box->low[a] = x[a] < box->low[a] ? x[a] : box->low[a];
    box->high[a] = x[a] > box->high[a] ? x[a] : box->high[a];
  }
}

static double BoxSquareDistance(const Box *box, int dim, const double *x) {
  double square = 0;
  for (int a = 0; a < dim; a++) {
    const double above = x[a] > box->low[a] ? x[a] : box->low[a];
    const double gap = x[a] - (above < box->high[a] ? above : box->high[a]);
    square += gap * gap;
  }
  return square;
}

static const int *CellNodes(const RdTree *tree, int cell) { return tree->nodes + (size_t)tree->width * cell; }

/* Parts the items at the middle of their longest extent, and returns the start of the second part. */
static int Split(Item *items, int dim, int begin, int end) {
  Box box = emptyBox;
  for (int i = begin; i < end; i++) BoxInclude(&box, dim, items[i].center);
  int axis = 0, middle = begin;
  for (int a = 1; a < dim; a++)
    if (box.high[a] - box.low[a] > box.high[axis] - box.low[axis]) axis = a;
  const double cut = (box.low[axis] + box.high[axis]) / 2;
  for (int i = begin; i < end; i++) {
    const Item item = items[i];
    items[i] = items[middle];
    items[middle] = item;
    middle += item.center[axis] < cut;
  }
  /* Two items or more in each leaf keep the branches fewer than the cells. */
  return middle < begin + 2 ? begin + 2 : middle > end - 2 ? end - 2 : middle;
}

static int Grow(RdTree *tree, int begin, int end) {
  const int dim = tree->dim, index = tree->numBranches++;
  Branch branch = {.box = emptyBox, .begin = begin, .end = end};
  if (end - begin <= LEAF_SIMPLICES) {
    for (int i = begin; i < end; i++)
      for (int k = 0; k < tree->width; k++)
        BoxInclude(&branch.box, dim, tree->coords + (size_t)dim * CellNodes(tree, tree->items[i].cell)[k]);
  } else {
    const int middle = Split(tree->items, dim, begin, end);
    branch.box = tree->branches[Grow(tree, begin, middle)].box;
    branch.second = Grow(tree, middle, end);
    BoxInclude(&branch.box, dim, tree->branches[branch.second].box.low);
    BoxInclude(&branch.box, dim, tree->branches[branch.second].box.high);
  }
  tree->branches[index] = branch;
  return index;
}

static bool FindInside(const RdTree *tree, int index, Search *search) {
  const Branch *branch = &tree->branches[index];
  if (BoxSquareDistance(&branch->box, tree->dim, search->x) > 0) return false;
  if (branch->second) return FindInside(tree, index + 1, search) || FindInside(tree, branch->second, search);
  for (int i = branch->begin; i < branch->end; i++) {
    const int *nodes = CellNodes(tree, tree->items[i].cell);
    if (RdSimplexWeights(tree->dim, tree->coords, nodes, search->point, search->weights) < -RD_WEIGHT_TOLERANCE)
      continue;
    search->cell = tree->items[i].cell;
    return true;
  }
  return false;
}

/* Considers the place a + s u + t v on a cell, where u and v lead from corner i to corners j and k. */
static void Offer(Search *search, int cell, double square, const int corners[3], double s, double t) {
  if (!(square < search->square)) return;
  search->square = square;
  search->cell = cell;
  memset(search->weights, 0, sizeof search->weights);
  search->weights[corners[0]] += 1 - s - t;
  search->weights[corners[1]] += s;
  search->weights[corners[2]] += t;
}

static bool IsWithinSixtyDegrees(RdPoint a, RdPoint b) {
  return 2 * RdPointDot(a, b) > sqrt(RdPointSquare(a)) * sqrt(RdPointSquare(b));
}

/* The nearest place on a cell to a point outside it is on an edge, or inside a triangle in space. */
static void OfferCell(const RdTree *tree, int cell, Search *search) {
  const int dim = tree->dim, *nodes = CellNodes(tree, cell);
  if (search->facing && !IsWithinSixtyDegrees(*search->facing, RdSimplexNormal(dim, tree->coords, nodes))) return;
  for (int i = 0; i < tree->width; i++) {
    const RdPoint p = RdPointMinus(search->point, RdPointAt(dim, tree->coords, nodes[i]));
    Offer(search, cell, RdPointSquare(p), (int[]){i, i, i}, 0, 0); /* exact at a corner */
    for (int j = i + 1; j < tree->width; j++) {
      const RdPoint u = RdPointFromTo(dim, tree->coords, nodes[i], nodes[j]);
      const double foot = RdPointDot(p, u) / RdPointSquare(u), along = foot < 0 ? 0 : foot > 1 ? 1 : foot;
      Offer(search, cell, RdPointSquare(RdPointMinus(p, RdPointScale(along, u))), (int[]){i, j, j}, along, 0);
      for (int k = j + 1; dim == 3 && k < tree->width; k++) {
        const RdPoint v = RdPointFromTo(dim, tree->coords, nodes[i], nodes[k]), normal = RdPointCross(u, v);
        const double scale = 1 / RdPointSquare(normal), height = RdPointDot(p, normal);
        const double s = scale * RdPointDot(RdPointCross(p, v), normal);
        const double t = scale * RdPointDot(RdPointCross(u, p), normal);
        if (s >= 0 && t >= 0 && s + t <= 1) Offer(search, cell, scale * height * height, (int[]){i, j, k}, s, t);
      }
    }
  }
}

static void FindNearest(const RdTree *tree, int index, Search *search) {
  const Branch *branch = &tree->branches[index];
  if (!branch->second) {
    for (int i = branch->begin; i < branch->end; i++) OfferCell(tree, tree->items[i].cell, search);
    return;
  }
  const int children[2] = {index + 1, branch->second};
  double squares[2];
  for (int c = 0; c < 2; c++) squares[c] = BoxSquareDistance(&tree->branches[children[c]].box, tree->dim, search->x);
  const int nearer = squares[1] < squares[0];
  for (int c = 0; c < 2; c++)
    if (squares[c ^ nearer] < search->square) FindNearest(tree, children[c ^ nearer], search);
}

bool RdTreeCreate(int dim, const double *coords, int count, int width, const int *nodes, RdTree *tree) {
  *tree = (RdTree){dim,
                   width,
                   count,
                   coords,
                   nodes,
                   calloc((size_t)count + 1, sizeof(Item)),
                   malloc(sizeof(Branch) * ((size_t)count + 1)),
                   0};
  if (!tree->items || !tree->branches) return false;
  for (int c = 0; c < count; c++) {
    tree->items[c].cell = c;
    for (int k = 0; k < width; k++) /* only the order of the centres matters, so sums serve */
      for (int a = 0; a < dim; a++) tree->items[c].center[a] += coords[(size_t)dim * CellNodes(tree, c)[k] + a];
  }
  Grow(tree, 0, count);
  return true;
}

void RdTreeDestroy(RdTree *tree) {
  free(tree->items);
  free(tree->branches);
  *tree = (RdTree){0};
}

static RdTreePlace Find(const RdTree *tree, const double *x, const RdPoint *facing, double reach) {
  Search search = {.point = RdPointAt(tree->dim, x, 0), .facing = facing, .square = reach * reach, .cell = -1};
  memcpy(search.x, x, sizeof(double) * tree->dim);
  if (!isfinite(RdPointSquare(search.point))) return (RdTreePlace){.simplex = -1, .distance = INFINITY};
  if (tree->width > tree->dim && FindInside(tree, 0, &search))
    search.square = 0;
  else
    FindNearest(tree, 0, &search);
  RdTreePlace place = {.simplex = search.cell, .distance = sqrt(search.square)};
  if (search.cell >= 0) RdSimplexClampWeights(tree->width - 1, search.weights);
  memcpy(place.weights, search.weights, sizeof(double) * tree->width);
  return place;
}

RdTreePlace RdTreeNearest(const RdTree *tree, const double *x) { return Find(tree, x, NULL, INFINITY); }

RdTreePlace RdTreeNearestWithin(const RdTree *tree, const double *x, double reach) {
  return Find(tree, x, NULL, reach);
}

RdTreePlace RdTreeNearestFacing(const RdTree *tree, const double *x, RdPoint normal, double reach) {
  return Find(tree, x, &normal, reach);
}

RdPoint RdTreePosition(const RdTree *tree, const RdTreePlace *place) {
  RdPoint sum = {0};
  for (int k = 0; k < tree->width; k++)
    sum = RdPointPlus(
        sum, RdPointScale(place->weights[k], RdPointAt(tree->dim, tree->coords, CellNodes(tree, place->simplex)[k])));
  return sum;
}
