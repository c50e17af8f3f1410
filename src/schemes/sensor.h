/* Where a second-order scheme gives way to its first-order parent. Rossmanith's paper has only the theta of (61).

   Three jumps are watched, each of order h where the flow is smooth, so that the share is of order h^2:
     - the rise in pressure along the flow, which marks a shock;
     - the spread of total pressure, which marks a shear layer too thin for the mesh. Such a layer has no residual of
       its own to be damped by, and it grows behind bow shocks and in stretched cells;
     - the spread of entropy, which moves only the entropy wave to first order. */
#pragma once

#include "schemes/slow_flow.h"

/* Below this squared Mach number, jumps are measured against the dynamic pressure. */
static const double slowMach2 = 0.3;
/* At a stagnation point the squared Mach number counts as this, or as that share of a slower stream's. */
static const double stagnantMach2 = 0.01, stagnantShare = 0.1;

/* The sum of squared deviations from the mean. */
INLINE Real Spread(const Real values[NUM_NODES]) {
  Real sum = ZERO, squares = ZERO;
  UNROLLED(i, 1, NUM_NODES) { /* values[0] is 0 */
    sum += values[i];
    squares += Square(values[i]);
  }
  return squares - Square(sum) * (1.0 / NUM_NODES);
}

#if HAS_SOUND
INLINE Real TotalPressureSpread(const Element *e, NodeVectors w) {
  Real totalPressure[NUM_NODES];
  EACH_NODE(i) totalPressure[i] = w[i][0] + Dot(e->mean.u, w[i] + 1) * e->mean.inverseC;
  return Spread(totalPressure);
}

/* 0 for a law without entropy. */
INLINE Real EntropySpread(NodeVectors w) {
  Real entropy[NUM_NODES];
  EACH_NODE(i) entropy[i] = FIRST_PASSIVE < (int)NUM_VARIABLES ? w[i][FIRST_PASSIVE % NUM_VARIABLES] : ZERO;
  return Spread(entropy);
}
#endif

INLINE Real AboveThreshold(const RdScheme *scheme, Real jump2) {
  const double threshold = scheme->sensorThreshold;
  return threshold > 0 ? Square(Max(jump2 - threshold, ZERO)) / (jump2 + threshold) : jump2;
}

/* The first-order share of each wave, with the homotopy's. `w` is relative to the first node. */
INLINE void FirstOrderShares(const Element *e, NodeVectors w, const Real total[NUM_VARIABLES],
                             Real share[NUM_VARIABLES]) {
  const RdScheme *scheme = e->scheme;
  Real jump2 = scheme->shockGain * scheme->shockGain *
               ShockStrengthSquared(e->physics, e->simplex, e->nodes, &e->mean, e->k, total);
#if HAS_SOUND && !defined(HAS_DIFFUSION)
  /* In slow flow both scale with the dynamic pressure. A limited scheme takes that sensitivity only in stretched cells:
     elsewhere its own first-order error would feed the sensor. */
  const Real mach2 = Dot(e->mean.u, e->mean.u) * Square(e->mean.inverseC) +
                     (IsSlow(e) ? Lesser(stagnantMach2, stagnantShare * e->physics->streamMach2) : stagnantMach2);
  const Real slowness = slowMach2 * (scheme->limited ? e->simplex->stretching : Splat(1));
  const Real scale = Square((mach2 + slowness) / (mach2 * e->mean.amplitude));
  jump2 += scheme->shearGain * scheme->shearGain * scale * TotalPressureSpread(e, w);
  const Real entropy2 = scheme->entropyGain * scheme->entropyGain * scale * EntropySpread(w);
#elif HAS_SOUND
  /* Both vary across a boundary layer by right, so the gains fall to these shares. Total pressure is watched only in
     the round cells of a supersonic stream, where a bow shock would otherwise break up. */
  const double shearShare = 0.3, entropyShare = 0.1, supersonic = Lesser(e->physics->streamMach2 - 1, 1);
  const Real scale = Square(e->mean.inverseDensity * e->mean.inverseC);
  if (supersonic > 0)
    jump2 += supersonic * Square(shearShare * scheme->shearGain * (1 - e->simplex->stretching)) * scale *
             TotalPressureSpread(e, w);
  const Real entropy2 = Square(Splat(entropyShare * scheme->entropyGain)) * scale * EntropySpread(w);
#else
  (void)w;
#endif
  jump2 = AboveThreshold(scheme, jump2);
  jump2 += Square(jump2); /* nothing of the second-order scheme is left in a hypersonic shock */
  const Real all = (scheme->homotopy + jump2) / (1 + jump2);
#if HAS_SOUND
  const Real passive2 = AboveThreshold(scheme, entropy2), passive = (all + passive2) / (1 + passive2);
#else
  const Real passive = all;
#endif
  /* What the gas carries besides, such as a turbulence model's variable, stays first order and so keeps its sign. */
  EACH_VARIABLE(v) share[v] = v < FIRST_PASSIVE ? all : v == FIRST_PASSIVE ? passive : Splat(1);
}
