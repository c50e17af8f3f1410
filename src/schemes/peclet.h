/* How the distribution changes where diffusion rules a cell. Rossmanith's paper has no diffusion.

   An element's residual lacks the stress and the heat flux, which are constant in it. Upwinding it is thus an error
   of order h times the viscosity, and must fade with the cell's Peclet number. But upwinding is also all that keeps the
   pressure smooth. The residual of mass lacks nothing, and takes over that job where it can. */
#pragma once

#include "schemes/diffusion.h"

/* Turbulent flow has a low Peclet number only across thin cells, and is spared the cost of the terms for round ones. */
enum { HAS_ROUND_VISCOUS_CELLS = NUM_CARRIED == 0 };

/* The counterpart of |K_i| for diffusion: the element's stiffness. */
INLINE Real Stiffness(const Simplex *simplex, const Transport *transport) {
  Real squares = ZERO;
  EACH_NODE(i) squares += Square(simplex->length[i]);
  return transport->diffusivity * transport->inverseVolume * squares;
}

/* For each wave, the D of the distribution (K_i+ + D) (sum K_j+ + D)^-1, which turns central where diffusion outweighs
   convection. Its upwind part then falls as h^2 / nu, which keeps second order at every Peclet number. */
INLINE void CentralWeights(const Element *e, Real stiffness, const Real theta[NUM_VARIABLES],
                           Real central[NUM_VARIABLES]) {
  /* The first is exact in one dimension. Round cells need more upwinding, or creeping flow has a rough pressure. */
  const double thinWeight = 3, roundWeight = 0.5;
  /* That is the upwinding of momentum, so sound and heat can do with less. So can momentum itself where the gas is fast
     enough to carry the noise away: from about this squared Mach number on. */
  const double soundWeight = 1, heatWeight = 4, fastWeight = 7, fastMach2 = 0.1;
  const Real thin = e->simplex->stretching;
  Real round[NUM_VARIABLES];
  EACH_VARIABLE(v) round[v] = Splat(roundWeight);
  if (HAS_ROUND_VISCOUS_CELLS) {
    const Real mach4 = Square(Dot(e->mean.u, e->mean.u) * Square(e->mean.inverseC));
    const Real fast = mach4 / (mach4 + fastMach2 * fastMach2);
    round[0] = Splat(soundWeight);
    EACH_AXIS(d) round[1 + d] += (fastWeight - roundWeight) * fast;
    round[FIRST_PASSIVE] = Splat(heatWeight);
  }
  EACH_VARIABLE(v) central[v] = (1.0 / NUM_NODES) * stiffness * (round[v] + (thinWeight - round[v]) * thin);
  UNROLLED(v, FIRST_PASSIVE, NUM_VARIABLES) central[v] *= 1 - theta[v];
  /* Along a boundary layer, sound stays upwinded for the sake of shocks. */
  central[0] *= Square(1 - thin);
}

/* Upwinds the residual of mass along the flow. No viscosity smooths the density: it rides with the gas, and relaxes
   only at the rate c^2 / nu at which the pressure squeezes the gas. This fades where that rate is the faster, and at
   a high Peclet number, where the distribution itself is upwind. */
INLINE void UpwindDensity(const Element *e, const Transport *transport, Real stiffness, Real share,
                          const Real total[NUM_VARIABLES], NodeVectors phi) {
  const double strength = 1.5; /* less leaves streaks, and more roughens the pressure on a wall */
  const double relaxationShare = 0.07, convectionShare = 0.05; /* what the two reasons to fade count for */
  Real flow2 = Splat(TINY);
  EACH_NODE(i) flow2 += Square(e->k[i]);
  const Real relaxation = e->simplex->volume * Square(e->mean.c) / transport->diffusivity;
  const Real rate = Sqrt(flow2) + relaxationShare * relaxation + convectionShare * flow2 / stiffness;
  const Real mass = strength * share * (total[0] + total[FIRST_PASSIVE]) / rate;
  EACH_NODE(i) phi[i][0] += e->k[i] * mass;
}

/* Gives back the mass flux of upwinded momentum that CentralWeights took, but only up to a flux of order h^2, which
   cannot harm the order. In a shear flow that is enough to absorb the error of interpolation, which would otherwise
   leave noise of first order in the pressure. */
INLINE void SmoothPressure(const Element *e, Real stiffness, Real share, const Real total[NUM_VARIABLES],
                           NodeVectors phi) {
  const double largestFlux = 0.12; /* over the density times the spread of the velocities over c */
  /* It acts between these ratios of the stiffness to sound's |K|. Past the second, its bend would slow Newton down. */
  const double onset = 0.2, end = 16;
  const Simplex *simplex = e->simplex;
  const Real sound = e->slowSpeed * simplex->perimeter;
  const Real delay =
      (1 - simplex->stretching) * stiffness / ((sound + stiffness * (1 / end)) * (stiffness + onset * sound));
  const Real bound = largestFlux * VelocitySpread(e) * e->mean.inverseC / e->mean.inverseDensity;
  const Real bounded = share * delay * bound / (bound + delay * Sqrt(Dot(total + 1, total + 1)) + TINY);
  EACH_NODE(i) phi[i][0] += e->mean.c * bounded * Dot(simplex->normal[i], total + 1);
}
