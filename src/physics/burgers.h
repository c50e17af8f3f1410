/* Burgers' equation. The flux is q^2/2 along each axis, except that in 2D and 3D the last axis plays time, with
   the flux q. The field is a source. */
#pragma once

#include "physics/law.h"

#ifdef RD_DIM

#define HAS_SOUND 0
#define IS_LINEAR 0
#define NUM_VARIABLES 1
#define NUM_FIELDS 1
#include "physics/waves.h"

typedef struct {
  Real q[1], u[DIM];
  Real field[1];
} Node;

INLINE bool IsTimeAxis(int d) { return DIM > 1 && d == DIM - 1; }

INLINE void CompleteNode(const RdPhysics *physics, Node *node) {
  (void)physics;
  EACH_AXIS(d) node->u[d] = IsTimeAxis(d) ? Splat(1) : node->q[0];
}

/* In 1D nothing moves where q is 0, and a local time step needs some speed: a tenth of the data's range. */
INLINE double LeastSpeedSquared(const RdPhysics *physics) {
  const double squaredShare = 0.01;
  return DIM == 1 ? squaredShare * physics->range * physics->range : 0;
}

INLINE void NormalFlux(const Node *node, const Real normal[DIM], Real flux[1]) {
  flux[0] = ZERO;
  EACH_AXIS(d) flux[0] += (IsTimeAxis(d) ? 1 : 0.5) * node->u[d] * normal[d] * node->q[0];
}

INLINE void UpwindParameters(const RdPhysics *physics, const Simplex *simplex, const Node nodes[NUM_NODES],
                             const Mean *mean, Real k[NUM_NODES]) {
  (void)physics;
  (void)nodes;
  EACH_NODE(i) k[i] = Dot(mean->u, simplex->normal[i]);
}

INLINE void AddSource(const RdPhysics *physics, const Simplex *simplex, const Node nodes[NUM_NODES], Real total[1]) {
  (void)physics;
  EACH_NODE(i) total[0] -= simplex->volume * nodes[i].field[0] * (1.0 / NUM_NODES);
}

INLINE void CompleteTotal(const RdPhysics *physics, const Simplex *simplex, const Node nodes[NUM_NODES],
                          const Mean *mean, Real total[1]) {
  (void)mean;
  AddSource(physics, simplex, nodes, total);
}

#include "physics/scalar.h"

#else

#include "physics/scalar.h"

static inline bool SourceFields(const RdPhysics *physics, const RdFieldSource *source, const double x[3],
                                double *fields, RdError *error) {
  return !RdPhysicsHasInput(physics, 0) || source->input(source->context, 0, x, 1, fields, error);
}

static inline void DescribeBurgers(RdLaw *law) {
  DescribeScalarFamily(law);
  law->name = "burgers";
  RD_LAW_ADD(law->inputs, RdLawInput, .name = "-rd_source");
  law->fields = SourceFields;
}

#endif
