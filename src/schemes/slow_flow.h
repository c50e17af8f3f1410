/* Upwinding that stays accurate as the Mach number falls. It changes the K_i+ of Rossmanith's (58).

   Upwind dissipation acts on the velocity at the speed of sound, and so swamps a slow flow. With Turkel's
   P = diag(beta^2, 1, ..., 1) on the wave variables, the schemes take P^-1 f(P K) in place of f(K). That is still
   symmetric, and its acoustic waves move at about beta c, where beta is near the Mach number. Only the distribution
   changes; the element's residual does not. */
#pragma once

#include "schemes/element.h"

/* beta^2 = 1 - (1 - x)^2, with x half the sum of the local and the stream's squared Mach numbers, up to 1. The stream's
   part keeps it from 0 at stagnation points. This returns that part, which reaches 1 at Mach 0.7: transonic flow gains
   nothing, and is spared the cost. */
INLINE double StreamShare(const RdPhysics *physics) {
  const double mach2 = physics->streamMach2, transonicRise = 6.5;
  return mach2 > 0 ? mach2 * (0.5 + transonicRise * mach2 * mach2) : 1;
}

INLINE bool IsSlow(const Element *e) { return HAS_SOUND && e->scheme->scalesSlowFlow && StreamShare(e->physics) < 1; }

/* Where IsSlow: from 1 at rest to 0 in transonic flow. */
INLINE double Slowness(const Element *e) { return (1 - StreamShare(e->physics)) * (1 - StreamShare(e->physics)); }

/* After ElementLinearise. */
INLINE void ScaleSlowFlow(Element *e) {
  e->beta2 = e->inverseBeta2 = Splat(1);
  e->slowSpeed = e->mean.speed;
  if (!IsSlow(e)) return;
  const Real x = Min(0.5 * Dot(e->mean.u, e->mean.u) * Square(e->mean.inverseC) + StreamShare(e->physics), Splat(1));
  e->beta2 = x * (2 - x);
  e->inverseBeta2 = 1 / e->beta2;
  e->slowSpeed *= Sqrt(e->beta2);
}

/* K_i+ = P^-1 (P K_i)+, with the corner of max(lambda, 0) rounded: by `rounding` for sound, by `riding` for the rest.
 */
INLINE WaveMatrix PositiveJacobian(const Element *e, int i, Real rounding, Real riding) {
  const Real k = e->k[i], sound = e->mean.c * e->simplex->length[i], advective = SmoothPositive(k, riding);
  const Real *unit = e->simplex->unit[i];
  if (!IsSlow(e))
    return WaveMatrixFrom(unit, SmoothPositive(k - sound, rounding), advective, SmoothPositive(k + sound, rounding));
  const Real middle = 0.5 * (1 + e->beta2) * k, offset = middle - k;
  const Real radius = Sqrt(Square(offset) + e->beta2 * Square(sound));
  const Real slow = SmoothPositive(middle - radius, rounding), fast = SmoothPositive(middle + radius, rounding);
  const Real even = 0.5 * (fast + slow), slope = 0.5 * (fast - slow) / radius;
  return (WaveMatrix){advective, (even + slope * offset) * e->inverseBeta2, slope * sound, even - slope * offset, unit};
}

/* LDA's upwinding makes the false drag of a subsonic flow, which is stable with much less of it. This moves the
   acoustic waves toward equal shares: but not where the sensors' `theta` objects, at stagnation points, or in thin
   cells without viscosity. */
INLINE void Centre(const Element *e, const Real total[NUM_VARIABLES], const Real theta[NUM_VARIABLES],
                   NodeVectors phi) {
  const double centring = 0.65;
  if (!IsSlow(e)) return;
#ifdef HAS_DIFFUSION
  /* In a corner's eddies the speed falls below a difference step, so gas slower than this share counts as at rest. */
  const double restShare = 1e-3;
  const Real thin = ZERO, rest = Square(restShare * e->slowSpeed);
#else
  const Real thin = e->simplex->stretching, rest = ZERO;
#endif
  const Real speed2 = Dot(e->mean.u, e->mean.u) + TINY;
  const Real share =
      centring * Slowness(e) * (1 - theta[0]) * (1 - thin) * speed2 / (speed2 + VelocitySpread(e) + rest);
  EACH_NODE(i)
    UNROLLED(v, 0, FIRST_PASSIVE) phi[i][v] += share * (total[v] * (1.0 / NUM_NODES) - phi[i][v]);
}
