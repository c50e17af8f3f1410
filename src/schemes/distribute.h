/* Puts each scheme together from its parts. All give the nodes' residuals in conserved variables.
   They are the Phi_i of Rossmanith's update (37), and sum to the element's total as his (40) asks. */
#pragma once

#include "schemes/correction.h"
#include "schemes/diffusion.h"
#include "schemes/limiter.h"
#include "schemes/riemann.h"
#include "schemes/rxn_flux.h"
#include "schemes/sensor.h"
#ifdef HAS_DIFFUSION
#include "schemes/peclet.h"
#endif

/* Each family is compiled apart, so that none pays for the registers of another. */
#define FAMILY static __attribute__((noinline))

typedef void Distribution(const RdPhysics *physics, const RdScheme *scheme, const Simplex *simplex,
                          const Node nodes[NUM_NODES], NodeVectors phi);

INLINE void AllFromWaves(const Element *e, NodeVectors waves, NodeVectors phi) {
  EACH_NODE(i) FromWaves(&e->mean, waves[i], phi[i]);
}

/* Limits and corrects first-order residuals in wave variables, and keeps the sensor's share of them. */
INLINE void RaiseOrder(const Element *e, NodeVectors w, NodeVectors first, NodeVectors phi) {
  Real total[NUM_VARIABLES] = {0}, share[NUM_VARIABLES];
  NodeVectors high;
  EACH_NODE(i)
    EACH_VARIABLE(v) total[v] += high[i][v] = first[i][v];
  Limit(e, high);
  if (e->scheme->corrected) Correct(e, total, high);
  FirstOrderShares(e, w, total, share);
  EACH_NODE(i)
    EACH_VARIABLE(v) high[i][v] += share[v] * (first[i][v] - high[i][v]);
  MixLayers(e, w, high);
  AllFromWaves(e, high, phi);
}

FAMILY void UpwindFamily(const RdPhysics *physics, const RdScheme *scheme, const Simplex *simplex,
                         const Node nodes[NUM_NODES], NodeVectors phi) {
  Element e;
  ElementStart(physics, scheme, simplex, nodes, &e);
  Real total[NUM_VARIABLES], theta[NUM_VARIABLES];
  NodeVectors w, waves;
  ElementLinearise(&e);
  ScaleSlowFlow(&e);
  LinearisedTotal(&e, w, total);
  EACH_VARIABLE(v) theta[v] = Splat(1);
  if (scheme->distribution != RD_DISTRIBUTION_N) FirstOrderShares(&e, w, total, theta);
#ifdef HAS_DIFFUSION
  Transport transport;
  Real central[NUM_VARIABLES];
  MeanTransport(physics, simplex, nodes, &e.mean, &transport);
  const Real stiffness = Stiffness(simplex, &transport);
  CentralWeights(&e, stiffness, theta, central);
  DistributeUpwind(&e, w, total, theta, central, waves);
  Centre(&e, total, theta, waves);
  if (HAS_ROUND_VISCOUS_CELLS) {
    const Real secondOrder = 1 - theta[0];
    UpwindDensity(&e, &transport, stiffness, secondOrder, total, waves);
    SmoothPressure(&e, stiffness, secondOrder, total, waves);
  }
  UpwindDistributedMass(&e, w, waves);
  AllFromWaves(&e, waves, phi);
#ifdef HAS_RINGS
  if (physics->axisymmetric) WeighRadialMomentum(simplex, phi);
#endif
  AddDiffusion(physics, simplex, nodes, &e.mean, &transport, phi);
#else
  DistributeUpwind(&e, w, total, theta, NULL, waves);
  if (scheme->limited) {
    RaiseOrder(&e, w, waves, phi);
  } else {
    Centre(&e, total, theta, waves);
    MixLayers(&e, w, waves);
    AllFromWaves(&e, waves, phi);
  }
#endif
}

#ifndef HAS_DIFFUSION
FAMILY void RelaxationFamily(const RdPhysics *physics, const RdScheme *scheme, const Simplex *simplex,
                             const Node nodes[NUM_NODES], NodeVectors phi) {
  Element e;
  ElementStart(physics, scheme, simplex, nodes, &e);
  NodeVectors w, first, waves;
  DistributeRxn(&e, first);
  if (scheme->limited) {
    ElementLinearise(&e);
    ScaleSlowFlow(&e);
    EACH_NODE(i) {
      WaveDifference(physics, &e.mean, &nodes[i], &nodes[0], w[i]);
      ToWaves(physics, &e.mean, first[i], waves[i]);
    }
    RaiseOrder(&e, w, waves, phi);
  } else {
    EACH_NODE(i)
      EACH_VARIABLE(v) phi[i][v] = first[i][v];
  }
}

FAMILY void RiemannFamily(const RdPhysics *physics, const RdScheme *scheme, const Simplex *simplex,
                          const Node nodes[NUM_NODES], NodeVectors phi) {
  Element e;
  ElementStart(physics, scheme, simplex, nodes, &e);
  NodeVectors waves;
  ElementLinearise(&e);
  ScaleSlowFlow(&e);
  if (scheme->distribution == RD_DISTRIBUTION_LLF) {
    DistributeLlf(&e, phi);
  } else if (scheme->distribution == RD_DISTRIBUTION_HLL) {
    DistributeHll(&e, phi);
  } else {
    DistributeRoe(&e, waves);
    AllFromWaves(&e, waves, phi);
  }
}
#endif

INLINE Distribution *DistributionOf(const RdScheme *scheme) {
#ifdef HAS_DIFFUSION
  (void)scheme;
  return UpwindFamily;
#else
  if (scheme->distribution == RD_DISTRIBUTION_RXN_FLUX) return FluxFamily;
  if (DIM == 1 && scheme->oneDimensional) return RiemannFamily;
  return RdSchemeIsLinearised(scheme) ? UpwindFamily : RelaxationFamily;
#endif
}
