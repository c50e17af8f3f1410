/* Diffusion beside the distribution: a law's own, and the mixing that thin cells need without it.
   Rossmanith's paper has neither: its law (33) is inviscid. */
#pragma once

#include "schemes/slow_flow.h"

/* The speed of the mixing across thin cells, over that of sound as the scheme has it. */
static const double thinMixing = 3;

#ifdef HAS_DIFFUSION
/* What diffusion across a face of this length adds to |C_i| / dt_i. Heat spreads up to twice as fast as momentum. */
INLINE Real DiffusiveRate(const Transport *transport, Real length) {
  return 2 * transport->diffusivity * transport->inverseVolume * Square(length);
}

/* The mass that the scheme hands a node comes at the element's mean state, which is central convection of entropy and
   of what the gas carries. Where it rivals the flow through the element, as at a coarse nose, they would oscillate.
   This upwinds it. That mass is a residual, so the order does not suffer. `w` is relative to its mean. */
INLINE void UpwindDistributedMass(const Element *e, NodeVectors w, NodeVectors phi) {
  const double rounding = 0.01; /* of the corner at no mass, against the square of the flow */
  Real mass2 = ZERO, flow2 = Splat(TINY);
  EACH_NODE(i) {
    mass2 += Square(phi[i][0]);
    flow2 += Square(e->k[i]);
  }
  mass2 *= Square(e->mean.inverseDensity * e->mean.inverseC);
  const Real rate = mass2 / Sqrt(mass2 + rounding * flow2);
  EACH_NODE(i)
    UNROLLED(v, FIRST_PASSIVE, NUM_VARIABLES) phi[i][v] += rate * w[i][v];
}

INLINE bool Mixes(const RdScheme *scheme) {
  (void)scheme;
  return false;
}
#else
INLINE bool Mixes(const RdScheme *scheme) { return HAS_SOUND && DIM > 1 && scheme->mixing > 0; }
#endif

#if HAS_SOUND
/* In 3D total pressure does not tie the layers' directions. This diffuses the vorticity along the flow, which does. */
INLINE void MixCrossFlow(const Simplex *simplex, const Real mach[DIM], Real strength, NodeVectors w, NodeVectors phi) {
  Real turned[NUM_NODES][DIM], swirl = ZERO;
  EACH_NODE(i) {
    const Real *normal = simplex->normal[i];
    EACH_AXIS(d)
      turned[i][d] = mach[(d + 1) % DIM] * normal[(d + 2) % DIM] - mach[(d + 2) % DIM] * normal[(d + 1) % DIM];
    swirl += Dot(turned[i], w[i] + 1);
  }
  EACH_NODE(i)
    EACH_AXIS(d) phi[i][1 + d] += strength * swirl * turned[i][d];
}
#endif

/* Without viscosity nothing ties one thin layer of cells to the next. Each keeps the total pressure that it lost to the
   mesh's error at the nose, and the innermost then separates. This diffuses total pressure and entropy across stretched
   cells, about as fast as an upwind scheme diffuses sound. Both are uniform in a flow without vorticity, which it
   leaves alone. In slow flow, where a loss of total pressure weighs most, round cells mix too, at the speed by which
   their velocities differ: that is of second order. `w` and `phi` are in wave variables. */
INLINE void MixLayers(const Element *e, NodeVectors w, NodeVectors phi) {
#if HAS_SOUND
  const Simplex *simplex = e->simplex;
  const double roundMixing = 2, cornerRounding = 0.01;
  if (!Mixes(e->scheme) || !(IsSlow(e) || AnyPositive(simplex->stretching))) return;
  Real speed = thinMixing * e->slowSpeed * simplex->stretching;
  if (IsSlow(e)) {
    const Real spread = VelocitySpread(e);
    speed += roundMixing * Slowness(e) * spread / Sqrt(spread + cornerRounding * Square(e->slowSpeed));
  }
  Real mach[DIM], values[NUM_NODES], gradient[DIM];
  EACH_AXIS(d) mach[d] = e->mean.u[d] * e->mean.inverseC;
  const Real strength = e->scheme->mixing * speed / simplex->perimeter;
  const Real scaled = strength / (Dot(mach, mach) + e->beta2);
  EACH_NODE(i) values[i] = w[i][0] + Dot(mach, w[i] + 1);
  VolumeGradient(simplex, values, gradient);
  EACH_NODE(i) {
    const Real flux = scaled * Dot(simplex->normal[i], gradient);
    phi[i][0] += flux;
    EACH_AXIS(d) phi[i][1 + d] += flux * mach[d];
  }
  if (DIM == 3) MixCrossFlow(simplex, mach, scaled, w, phi);
  UNROLLED(v, FIRST_PASSIVE, NUM_VARIABLES) {
    EACH_NODE(i) values[i] = w[i][v];
    VolumeGradient(simplex, values, gradient);
    EACH_NODE(i) phi[i][v] += strength * Dot(simplex->normal[i], gradient);
  }
#else
  (void)e;
  (void)w;
  (void)phi;
#endif
}
