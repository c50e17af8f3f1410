/* The Navier-Stokes equations with the negative Spalart-Allmaras model, as Allmaras, Johnson and Spalart give it in
   "Modifications and Clarifications for the Implementation of the Spalart-Allmaras Turbulence Model", with f_t2 and no
   trip. The last primitive variable is the model's nu~ over the free stream's kinematic viscosity. The field is the
   distance to the nearest wall. */
#pragma once

/* nu~ reaches thousands, and in this unit its residual weighs about as much as the others. */
#define CARRIED_UNIT 1000
#define NUM_CARRIED 1
#define NUM_FIELDS 1
#include "physics/navier_stokes.h"

static const double cv1Cubed = 7.1 * 7.1 * 7.1, kappa = 0.41;

#ifdef RD_DIM

enum { EDDY = ENERGY + 1 };

static const double cb1 = 0.1355, cb2 = 0.622, sigma = 2.0 / 3, cw2 = 0.3, cw3Sixth = 64;
static const double ct3 = 1.2, ct4 = 0.5, cv2 = 0.7, cv3 = 0.9, cn1 = 16, largestR = 10, turbulentPrandtl = 0.9;

/* nu~ for a unit of the carried scalar. */
INLINE double EddyUnit(const RdPhysics *physics) { return CARRIED_UNIT * physics->constants[STREAM_KINEMATIC]; }

/* A thin cell's shear is that along its short edge, so its eddies are taken there too. The centroid would mix in those
   of the next station: at a wall's end, the wake's, which would multiply the last node's friction. */
INLINE void MeanTransport(const RdPhysics *physics, const Simplex *simplex, const Node nodes[NUM_NODES],
                          const Mean *mean, Transport *transport) {
  GasTransport(physics, simplex, mean, transport);
  Real values[NUM_NODES];
  EACH_NODE(i) values[i] = nodes[i].q[EDDY];
  const Real eddies = EddyUnit(physics) * Max(MeanOnShortEdge(simplex, values), ZERO), cube = eddies * Square(eddies);
  const Real turbulent = eddies * cube / (cube + cv1Cubed * transport->laminar * Square(transport->laminar));
  transport->viscosity += turbulent;
  transport->conductivity += turbulent * (1 / (turbulentPrandtl * (physics->constants[GAMMA] - 1)));
  transport->diffusivity = transport->viscosity * mean->inverseDensity;
}

/* Production less destruction, over nu~. */
INLINE Real GrowthRate(Real eddy, Real laminar, Real vorticity, Real distance) {
  const double cw1 = cb1 / (kappa * kappa) + (1 + cb2) / sigma;
  const Real chi = Max(eddy, ZERO) / laminar, cube = chi * Square(chi), nearness = eddy / (Square(distance) + TINY);
  const Real fv2 = 1 - chi * (cube + cv1Cubed) / (cube + cv1Cubed + chi * cube);
  const Real mixing = Max(nearness, ZERO) * (1 / (kappa * kappa)), excess = mixing * fv2;
  const Real low = Min(excess, -cv2 * vorticity);
  const Real limited = vorticity * (cv2 * cv2 * vorticity + cv3 * low) / ((cv3 - 2 * cv2) * vorticity - low);
  const Real strain = vorticity + IfPositive(excess + cv2 * vorticity, excess, limited);
  const Real r = Min(mixing / strain, Splat(largestR)), g = r + cw2 * (Square(r * Square(r)) - r);
  const Real fw = g * InverseSixthRoot((Square(g * Square(g)) + cw3Sixth) * (1 / (1 + cw3Sixth)));
  const Real ft2 = ct3 * Decay(ct4 * Square(chi));
  return IfPositive(eddy, cb1 * (1 - ft2) * strain - (cw1 * fw - cb1 / (kappa * kappa) * ft2) * nearness,
                    cb1 * (1 - ct3) * vorticity + cw1 * nearness);
}

/* The model's equation times the density. The growth rate is the element's, and acts on each node's own nu~, so it
   cannot change a sign. The two diffusion terms are taken together along each edge, where their sum stays positive:
   cb2 |grad nu~|^2 = cb2 (div (nu~ grad nu~) - nu~ div grad nu~). */
INLINE void AddEddyTerms(const RdPhysics *physics, const Simplex *simplex, const Node nodes[NUM_NODES],
                         const Mean *mean, const Transport *transport, Real distance, Real gradient[DIM][DIM],
                         Real phi[NUM_NODES][NUM_VARIABLES]) {
  const double unit = EddyUnit(physics);
  const Real laminar = transport->laminar * mean->inverseDensity;
  /* The vorticity's size has a corner on a wake's axis. In thin cells a difference step would leap over it, unless it
     is rounded by a shear well above that step's. */
  const double shearRounding = 1e-5;
  Real vorticity2 =
      Square(shearRounding * physics->constants[STREAM_SPEED] * simplex->perimeter / simplex->volume) + TINY;
  Real carried[NUM_NODES], sum = ZERO, least = ZERO;
  EACH_NODE(i) {
    sum += carried[i] = nodes[i].q[EDDY] * nodes[i].inverseDensity;
    least = Min(least, carried[i]);
  }
  EACH_AXIS(a)
    UNROLLED(b, 0, a) vorticity2 += Square(gradient[a][b] - gradient[b][a]);
  const Real rate = GrowthRate(sum * (unit / NUM_NODES), laminar, Sqrt(vorticity2), distance);
  EACH_NODE(i) phi[i][EDDY] -= simplex->volume * (1.0 / NUM_NODES) * rate * nodes[i].q[EDDY];

  const bool negative = AnyPositive(-least);
  EACH_NODE(i)
    UNROLLED(j, 0, i) {
      Real eddy = 0.5 * unit * (carried[i] + carried[j]);
      if (negative) {
        const Real chi = Min(eddy, ZERO) / laminar, cube = chi * Square(chi);
        eddy *= (cn1 + cube) / (cn1 - cube);
      }
      const Real jump = carried[j] - carried[i], lean = 0.5 * cb2 * unit * jump;
      const Real flux = Dot(simplex->normal[i], simplex->normal[j]) * transport->inverseVolume * (1 / sigma) * jump;
      phi[i][EDDY] += nodes[i].q[0] * flux * (laminar + eddy + lean);
      phi[j][EDDY] -= nodes[j].q[0] * flux * (laminar + eddy - lean);
    }
}

/* The cells of a C-grid's far wake are thousands of times longer than thick. Noise across them counts as vorticity,
   and breeds nu~ without end. This viscosity smooths it. It needs that aspect ratio in a cell about as long as it is
   far from the wall, so it misses the boundary layer, and it falls as h^3. */
INLINE Real FarWakeViscosity(const Simplex *simplex, const Mean *mean, Real distance) {
  const double leastAspect = 100;
  const Real thickness = 2 * simplex->volume / simplex->perimeter,
             length2 = Square(simplex->volume / simplex->shortest);
  const Real far = 4 * length2 * Square(distance) / Square(length2 + Square(distance));
  const Real thin = length2 / (length2 + Square(leastAspect * thickness));
  return far * Square(thin) * thickness * Sqrt(Dot(mean->u, mean->u) + TINY) / mean->inverseDensity;
}

INLINE void AddDiffusion(const RdPhysics *physics, const Simplex *simplex, const Node nodes[NUM_NODES],
                         const Mean *mean, const Transport *transport, Real phi[NUM_NODES][NUM_VARIABLES]) {
  Real gradient[DIM][DIM], distance = ZERO;
  EACH_NODE(i) distance += nodes[i].field[0];
  distance *= 1.0 / NUM_NODES;
  VelocityGradient(simplex, nodes, transport, gradient);
  Transport smoothed = *transport;
  smoothed.viscosity += FarWakeViscosity(simplex, mean, distance);
  AddStress(physics, simplex, nodes, mean, &smoothed, gradient, phi);
  AddEddyTerms(physics, simplex, nodes, mean, transport, distance, gradient, phi);
}

#else

/* Enough to make every boundary layer turbulent from its start. */
static const double streamEddy = 3;

static inline bool WantsSpalartAllmaras(const RdPhysics *physics) {
  return physics->constants[TURBULENCE] == SPALART_ALLMARAS;
}

static inline void TurbulentFreeStream(const RdPhysics *physics, double mach, const double direction[3],
                                       double *state) {
  GasFreeStream(physics, mach, direction, state);
  state[physics->dim + 2] = streamEddy;
}

static inline int TurbulentConstrain(const RdPhysics *physics, const RdLawBoundaryPoint *point,
                                     RdLawConstraint constraints[RD_MAX_VARIABLES]) {
  const int eddy = physics->dim + 2;
  int count = ViscousConstrain(physics, point, constraints);
  if (point->kind == RD_BOUNDARY_WALL) constraints[count++] = HoldRatio(eddy, 0);
  if (point->kind == RD_BOUNDARY_DIRICHLET) constraints[count++] = HoldRatio(eddy, point->state[eddy] / CARRIED_UNIT);
  return count;
}

/* Over the free stream's viscosity. */
static inline void EddyViscosity(const RdPhysics *physics, const RdStream *stream, const double *state, double *value) {
  const double eddies = fmax(state[physics->dim + 2], 0) * state[0] * physics->constants[STREAM_KINEMATIC];
  const double cube = pow(eddies / GasViscosity(physics, state), 3);
  *value = eddies / GasViscosity(physics, stream->state) * cube / (cube + cv1Cubed);
}

/* Reichardt's law of the wall. */
static inline double WallLaw(double yPlus) {
  return log(1 + kappa * yPlus) / kappa + 7.8 * (1 - exp(-yPlus / 11) - yPlus / 11 * exp(-yPlus / 3));
}

/* The law of the wall, and its nu~ = kappa u_tau y, out to the thickness of a plate's layer at a quarter of the
   reference length. With such eddies the flow stays attached while Newton's method finds the true layer. Thin cells
   beyond it may carry a wake, and get a fifth of its largest nu~: without that the wake's front would overshoot and
   reverse. */
static inline void GuessTurbulentLayer(const RdPhysics *physics, double distance, double thinness, double *state) {
  const double thicknessFactor = 0.12, speedOverFriction = 25, wakeShare = 0.075;
  const double reynolds = physics->constants[REYNOLDS], viscosity = physics->constants[STREAM_KINEMATIC];
  const double friction = physics->constants[STREAM_SPEED] / speedOverFriction;
  const double edge = thicknessFactor * pow(reynolds, 0.8) / speedOverFriction, yPlus = distance * friction / viscosity;
  for (int d = 0; yPlus < edge && d < physics->dim; d++) state[1 + d] *= WallLaw(yPlus) / WallLaw(edge);
  const double wake = yPlus > edge ? wakeShare * thinness * edge : 0;
  state[physics->dim + 2] += kappa * fmax(yPlus * exp(-yPlus / edge), wake);
}

static inline void DescribeSpalartAllmaras(RdLaw *law) {
  DescribeNavierStokes(law);
  law->name = "spalart_allmaras";
  law->refines = "navier_stokes";
  law->chosenBy = "-rd_turbulence sa";
  law->isChosen = WantsSpalartAllmaras;
  law->inputs[SOURCE_INPUT] = (RdLawInput){0};
  law->fields = NULL;
  law->numModelVariables = 1;
  law->guessLayer = GuessTurbulentLayer;
  law->needsWallDistance = true;
  law->freeStream = TurbulentFreeStream;
  law->constrain = TurbulentConstrain;
  RD_LAW_ADD(law->variables, RdLawVariable, .name = "nu_tilde");
  RD_LAW_ADD(law->outputs, RdLawOutput, .name = "nu_tilde");
  RD_LAW_ADD(law->outputs, RdLawOutput, .name = "eddy_viscosity", .evaluate = EddyViscosity);
}

#endif
