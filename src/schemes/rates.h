/* What an element adds to |C_i| / dt_i at a CFL number of 1.

   The stable rate bounds forward Euler's step: the fastest wave through the face opposite each node, as in
   Rossmanith's (51) and (108), and diffusion.
   The pace sets the implicit step. It differs in slow flow, where the inertia below slows sound down. */
#pragma once

#include "schemes/diffusion.h"
#include "schemes/rxn.h"
#include "schemes/slow_flow.h"

/* The printed correction lacks a 1/speed, so it stiffens at this rate where waves are faster than in transonic flow. */
static const double printedStiffening = 1.2;

INLINE void ElementRates(Element *e, bool stable, Real rates[NUM_NODES]) {
  const Simplex *simplex = e->simplex;
  ElementLinearise(e);
  ScaleSlowFlow(e);
  const bool directional = HAS_SOUND && RdSchemeIsLinearised(e->scheme);
  Real speed = directional ? e->mean.c : Max(RelaxationSpeed(e), e->mean.speed);
  if (stable) speed *= Sqrt(e->inverseBeta2) * (Mixes(e->scheme) ? 1 + thinMixing * simplex->stretching : Splat(1));
  if (!stable) speed *= Sqrt(e->beta2);
  const bool printed = e->scheme->paper && e->scheme->corrected;
  const Real stiffness =
      printed ? Max(printedStiffening * (Sqrt(Dot(e->mean.u, e->mean.u)) + e->mean.c - 1), Splat(1)) : Splat(1);
  EACH_NODE(i) rates[i] = stiffness * (speed * simplex->length[i] + (directional ? Abs(e->k[i]) : ZERO));
#ifdef HAS_DIFFUSION
  Transport transport;
  MeanTransport(e->physics, simplex, e->nodes, &e->mean, &transport);
  EACH_NODE(i) rates[i] += DiffusiveRate(&transport, simplex->length[i]);
#endif
}

/* rate P^-1 in conserved variables. In slow flow sound then moves no faster in pseudo-time than the flow itself. */
INLINE void NodeInertia(const RdPhysics *physics, const RdScheme *scheme, const Node *node, Real rate,
                        Real block[NUM_VARIABLES * NUM_VARIABLES]) {
  Element e;
  ElementStart(physics, scheme, NULL, node, &e);
  EACH_VARIABLE(v)
    EACH_VARIABLE(m) block[v * NUM_VARIABLES + m] = v == m ? rate : ZERO;
  if (!IsSlow(&e)) return;
  Linearise(physics, 1, node, &e.mean);
  ScaleSlowFlow(&e);
  Real pressureWave[NUM_VARIABLES] = {rate * (e.inverseBeta2 - 1)}, column[NUM_VARIABLES];
  FromWaves(&e.mean, pressureWave, column);
  EACH_VARIABLE(v) {
    Real dq[NUM_VARIABLES] = {0}, w[NUM_VARIABLES];
    dq[v] = Splat(1);
    ToWaves(physics, &e.mean, dq, w);
    EACH_VARIABLE(m) block[v * NUM_VARIABLES + m] += w[0] * column[m];
  }
}
