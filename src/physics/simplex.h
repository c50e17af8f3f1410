/* The geometry of one vector of elements. */
#pragma once

#include "physics/lanes.h"

/* A cell of axisymmetric flow: each node's radius over the centroid's, less 1; and the inverse of the centroid's. */
typedef struct {
  Real tilt[NUM_NODES], inverseRadius;
} Ring;

typedef struct {
  Real normal[NUM_NODES][DIM]; /* n_i / d: the inward normal of the face opposite node i, as long as its area / d */
  Real unit[NUM_NODES][DIM];
  Real length[NUM_NODES]; /* |n_i| / d */
  Real perimeter;         /* the sum of `length` */
  Real shortest;          /* the least of them */
  Real stretching;        /* 0 up to an aspect ratio of about 4; 0.3 at 10, 0.9 at 100, and 1 in the limit */
  Real volume;
  const Ring *ring; /* only in axisymmetric flow */
} Simplex;

/* Cells count as stretched where the perimeter is more than this many times the shortest side. */
static const double roundestStretched = 9;

/* Fills in the rest from the normals. */
INLINE void CompleteSimplex(Simplex *simplex) {
  simplex->perimeter = ZERO;
  EACH_NODE(i) {
    simplex->perimeter += simplex->length[i] = Sqrt(Dot(simplex->normal[i], simplex->normal[i]));
    simplex->shortest = i ? Min(simplex->shortest, simplex->length[i]) : simplex->length[i];
    const Real inverse = 1 / simplex->length[i];
    EACH_AXIS(d) simplex->unit[i][d] = simplex->normal[i][d] * inverse;
  }
  simplex->stretching = Square(Max(1 - roundestStretched * simplex->shortest / simplex->perimeter, ZERO));
}

/* A face's length, but no more than in a round cell with the same shortest face. */
INLINE Real RoundLength(const Simplex *simplex, int i) {
  const double longestRound = 3;
  return Min(simplex->length[i], longestRound * simplex->shortest);
}

/* The mean of the nodes' values, which in a stretched cell becomes that of the nodes opposite its largest faces. */
INLINE Real MeanOnShortEdge(const Simplex *simplex, const Real values[NUM_NODES]) {
  Real mean = ZERO, weighted = ZERO, squares = ZERO;
  EACH_NODE(i) {
    mean += values[i] * (1.0 / NUM_NODES);
    weighted += Square(simplex->length[i]) * values[i];
    squares += Square(simplex->length[i]);
  }
  return mean + simplex->stretching * (weighted / squares - mean);
}

/* The volume times the gradient of a linear function. Differences keep the digits that a thin cell would lose. */
INLINE void VolumeGradient(const Simplex *simplex, const Real values[NUM_NODES], Real gradient[DIM]) {
  EACH_AXIS(d) gradient[d] = ZERO;
  UNROLLED(i, 1, NUM_NODES) {
    const Real difference = values[i] - values[0];
    EACH_AXIS(d) gradient[d] += difference * simplex->normal[i][d];
  }
}
