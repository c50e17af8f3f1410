/* A tree of bounding boxes over the cells or the faces of a mesh, which follows any grading. */
#pragma once

#include <stdbool.h>

#include "mesh/simplex.h"

typedef struct {
  int dim, width, count; /* `width` nodes to each of `count` simplices */
  const double *coords;  /* borrowed, like `nodes` */
  const int *nodes;      /* [count][width] */
  struct RdTreeItem *items;
  struct RdTreeBranch *branches;
  int numBranches;
} RdTree;

/* A place on one of the simplices. */
typedef struct {
  int simplex;       /* -1 if there is none */
  double weights[4]; /* of its nodes: not negative, with sum 1 */
  double distance;   /* from the point that was asked for */
} RdTreePlace;

/* Returns false if memory runs out; the tree can be destroyed either way. */
bool RdTreeCreate(int dim, const double *coords, int count, int width, const int *nodes, RdTree *tree);
void RdTreeDestroy(RdTree *tree);

/* The place nearest to `x`, which has `dim` coordinates. The same tree and point always give the same. */
RdTreePlace RdTreeNearest(const RdTree *tree, const double *x);

/* The same among the places that are nearer than `reach`. */
RdTreePlace RdTreeNearestWithin(const RdTree *tree, const double *x, double reach);

/* The same among those boundary faces whose outward normal is within 60 degrees of `normal`, and which are
   nearer than `reach`. */
RdTreePlace RdTreeNearestFacing(const RdTree *tree, const double *x, RdPoint normal, double reach);

RdPoint RdTreePosition(const RdTree *tree, const RdTreePlace *place);
