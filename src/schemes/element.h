/* One vector of elements as a scheme sees it. Included after an equation's file.
   Its mean state is that of Rossmanith's (45), or (55) for a system. */
#pragma once

#include "schemes/scheme.h"

typedef struct {
  const RdPhysics *physics;
  const RdScheme *scheme;
  const Simplex *simplex;
  const Node *nodes;
#if HAS_WAVES
  Mean mean;
  Real k[NUM_NODES];                   /* u.n_i / d */
  Real beta2, inverseBeta2, slowSpeed; /* see slow_flow.h */
#endif
} Element;

/* A residual, or a state, for each node. */
typedef Real NodeVectors[NUM_NODES][NUM_VARIABLES];

#ifdef HAS_NO_SOURCE
INLINE void AddSource(const RdPhysics *physics, const Simplex *simplex, const Node nodes[NUM_NODES],
                      Real total[NUM_VARIABLES]) {
  (void)physics;
  (void)simplex;
  (void)nodes;
  (void)total;
}
#endif

/* Whether AddSource can add anything. */
INLINE bool HasSource(const RdPhysics *physics) { return NUM_FIELDS || (DIM == 2 && physics->axisymmetric); }

/* Completes a node, whose fields are set, from the numbers that a vector holds for it. */
INLINE void TakeStored(const RdPhysics *physics, const Real stored[NUM_VARIABLES], Node *node) {
  EACH_VARIABLE(v) {
#ifdef HAS_DATUM
    node->q[v] = stored[v] + physics->datum[v];
    node->lost[v] = (physics->datum[v] - node->q[v]) + stored[v];
#else
    node->q[v] = stored[v];
#endif
  }
  CompleteNode(physics, node);
}

/* Not an initialiser, which would spend time zeroing the rest. */
INLINE void ElementStart(const RdPhysics *physics, const RdScheme *scheme, const Simplex *simplex, const Node *nodes,
                         Element *e) {
  e->physics = physics;
  e->scheme = scheme;
  e->simplex = simplex;
  e->nodes = nodes;
}

#if HAS_WAVES
INLINE void ElementLinearise(Element *e) {
  Linearise(e->physics, NUM_NODES, e->nodes, &e->mean);
  UpwindParameters(e->physics, e->simplex, e->nodes, &e->mean, e->k);
}

/* The sum of the squared deviations of the nodes' velocities from the mean. */
INLINE Real VelocitySpread(const Element *e) {
  Real spread = ZERO;
  EACH_NODE(i)
    EACH_AXIS(d) spread += Square(e->nodes[i].u[d] - e->mean.u[d]);
  return spread;
}
#endif

/* Overwrites x with the solution of a x = x, for a symmetric positive definite matrix given by its lower triangle. */
INLINE void SolveSymmetric(int n, Real a[NUM_NODES][NUM_NODES], Real x[]) {
  UNROLLED(j, 0, n) {
    a[j][j] = 1 / a[j][j];
    UNROLLED(i, j + 1, n) {
      const Real factor = a[i][j] * a[j][j];
      UNROLLED(m, j + 1, i + 1) a[i][m] -= factor * a[m][j];
      x[i] -= factor * x[j];
    }
  }
  UNROLLED(back, 0, n) {
    const int j = n - 1 - back;
    UNROLLED(i, j + 1, n) x[j] -= a[i][j] * x[i];
    x[j] *= a[j][j];
  }
}
