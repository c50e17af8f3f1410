/* Weak boundary conditions: each node of a face gets its share of (wanted flux - flux of the solution). */
#pragma once

#include "schemes/flux_boundary.h"

/* K-(outside - inside) at the mean of the two states: Roe's flux less the flux inside. */
INLINE void IncomingWaves(const RdPhysics *physics, const RdScheme *scheme, const Real unit[DIM], const Node pair[2],
                          Real flux[NUM_VARIABLES]) {
  Mean mean;
  Real jump[NUM_VARIABLES], incoming[NUM_VARIABLES];
  Linearise(physics, 2, pair, &mean);
  WaveDifference(physics, &mean, &pair[1], &pair[0], jump);
  const Real un = Dot(mean.u, unit), width = (HAS_SOUND && !scheme->paper ? 0.05 : 0) * mean.speed;
  const WaveMatrix negative = WaveMatrixFrom(unit, RoundedNegative(un - mean.c, width), RoundedNegative(un, width),
                                             RoundedNegative(un + mean.c, width));
  WaveMatrixApply(&negative, jump, incoming);
  FromWaves(&mean, incoming, flux);
}

#ifdef HAS_DIFFUSION
/* In viscous flow Dirichlet data hold the velocity and the temperature, which leaves only the density to come in with
   the gas. Incoming sound would impose the pressure too: that is one condition too many, and leaks through a moving
   wall. The rounding lets just enough through to fix the pressure's level in a closed box; slower flow needs more. */
INLINE void IncomingGas(const RdPhysics *physics, const Real unit[DIM], const Node pair[2], Real flux[NUM_VARIABLES]) {
  const double rounding = 0.04, slowestMach2 = 1e-3;
  const Real width = rounding / sqrt(physics->streamMach2 + slowestMach2) * SoundSpeed(physics, &pair[1]);
  const Real entering = RoundedNegative(Dot(pair[1].u, unit), width);
  EACH_VARIABLE(v) flux[v] = entering * ((pair[1].q[v] - pair[0].q[v]) + (pair[1].lost[v] - pair[0].lost[v]));
}
#endif

INLINE void OpenBoundary(const RdPhysics *physics, const RdScheme *scheme, RdBoundaryKind kind, const Face *face, int i,
                         const Node *inside, Real flux[NUM_VARIABLES]) {
  Node data = *inside;
  TakeStored(physics, face->data[i], &data);
  Node pair[2] = {*inside, data};
#ifdef HAS_DIFFUSION
  if (kind == RD_BOUNDARY_DIRICHLET) {
    IncomingGas(physics, face->unit, pair, flux);
    return;
  }
#endif
  if (kind == RD_BOUNDARY_INFLOW) InflowState(physics, inside, &data, pair[1].q);
  if (kind == RD_BOUNDARY_OUTFLOW) OutflowState(physics, face->unit, inside, &data, pair[1].q);
  CompleteNode(physics, &pair[1]);
  if (kind == RD_BOUNDARY_SUPERSONIC_INFLOW) {
    Real own[NUM_VARIABLES];
    NormalFlux(&data, face->unit, flux);
    NormalFlux(inside, face->unit, own);
    EACH_VARIABLE(v) flux[v] -= own[v];
  } else if (scheme->distribution == RD_DISTRIBUTION_RXN_FLUX) {
    IncomingFlux(physics, face->unit, &pair[0], &pair[1], flux);
  } else {
    IncomingWaves(physics, scheme, face->unit, pair, flux);
  }
}

#ifdef HAS_RINGS
/* Makes a wall's leak the exact integral over its ring. A node's second datum is its share of the ring over half,
 * less 1. */
INLINE void WeighByRadius(const Face *face, const Node nodes[], Real leak[DIM][NUM_VARIABLES]) {
  Real nodal[DIM][NUM_VARIABLES];
  WallLeak(nodes, face->unit, false, nodal);
  EACH_FACE_NODE(i)
    EACH_VARIABLE(v) leak[i][v] += face->data[i][1] * nodal[i][v];
}
#endif

/* Nothing carries entropy out of a stagnation point, and a second-order scheme lets it pile up there. This diffuses it
   along the wall, on faces whose velocities differ by as much as their mean. */
INLINE void DiffuseStagnantEntropy(const RdPhysics *physics, const Node nodes[], NodeVectors phi) {
#ifdef HAS_DIFFUSION
  return;
#endif
  if (!HAS_SOUND || FIRST_PASSIVE == (int)NUM_VARIABLES) return;
  const double stagnantDiffusion = 5; /* its speed, over the spread of the velocities */
  Mean mean;
  Real w[DIM][NUM_VARIABLES], average = ZERO;
  Linearise(physics, DIM, nodes, &mean);
  Real spread = 1e-8 * Square(mean.c);
  EACH_FACE_NODE(i) {
    WaveDifference(physics, &mean, &nodes[i], &nodes[0], w[i]);
    average += w[i][FIRST_PASSIVE % NUM_VARIABLES] * (1.0 / DIM);
    EACH_AXIS(d) spread += Square(nodes[i].u[d] - mean.u[d]);
  }
  const Real speed = stagnantDiffusion * Sqrt(spread) * spread / (spread + Dot(mean.u, mean.u));
  EACH_FACE_NODE(i) {
    Real wave[NUM_VARIABLES] = {0}, dq[NUM_VARIABLES];
    wave[FIRST_PASSIVE % NUM_VARIABLES] = speed * (w[i][FIRST_PASSIVE % NUM_VARIABLES] - average);
    FromWaves(&mean, wave, dq);
    EACH_VARIABLE(v) phi[i][v] += dq[v];
  }
}

static __attribute__((noinline)) void BoundaryResidual(const RdPhysics *physics, const RdScheme *scheme,
                                                       RdBoundaryKind kind, const Face *face, const Node nodes[],
                                                       NodeVectors phi) {
  EACH_FACE_NODE(i)
    EACH_VARIABLE(v) phi[i][v] = ZERO;
  if (!RdBoundaryIsOpen(kind)) {
#if HAS_SOUND
    Real leak[DIM][NUM_VARIABLES];
    WallLeak(nodes, face->unit, RdSchemeIsLinearised(scheme), leak);
#ifdef HAS_RINGS
    if (physics->axisymmetric) WeighByRadius(face, nodes, leak);
#endif
    EvenOutWallEnds(face, leak);
    EACH_FACE_NODE(i) {
      const Real push = scheme->wallPenalty * SoundSpeed(physics, &nodes[i]) * Dot(nodes[i].q + 1, face->unit);
      EACH_VARIABLE(v) phi[i][v] = -leak[i][v];
      EACH_AXIS(d) phi[i][1 + d] += push * face->unit[d];
    }
    if (DIM > 1 && RdSchemeIsSecondOrder(scheme) && !scheme->paper) DiffuseStagnantEntropy(physics, nodes, phi);
#endif
  } else if (kind != RD_BOUNDARY_SUPERSONIC_OUTFLOW) {
    for (int i = 0; i < DIM; i++) {
      Node inside = nodes[i];
#ifdef HAS_VELOCITY_FIELD
      /* The flow through the node's part of the face, which holds the data even where the node is at rest. */
      EACH_AXIS(d) {
        EACH_FACE_NODE(j) inside.field[d] += nodes[j].field[d];
        inside.u[d] = inside.field[d] *= 1.0 / (DIM + 1);
      }
#endif
      OpenBoundary(physics, scheme, kind, face, i, &inside, phi[i]);
    }
  }
  EACH_FACE_NODE(i)
    EACH_VARIABLE(v) phi[i][v] *= face->share;
}
