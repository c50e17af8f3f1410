/* The Navier-Stokes equations: the gas of euler.h with Sutherland's viscosity, Stokes's hypothesis and a constant
   Prandtl number. The temperature is c^2, so the free stream's is 1. The fields are a source for each equation. */
#pragma once

#ifdef RD_DIM
#define HAS_DIFFUSION
#ifndef NUM_FIELDS
#define NUM_FIELDS (RD_DIM + 2)
#endif
#endif

#include "physics/euler.h"

enum { REYNOLDS = NUM_EULER_CONSTANTS, TURBULENCE, PRANDTL, STREAM_VISCOSITY, SUTHERLAND };
/* STREAM_VISCOSITY is the viscosity where c^2 = 1, and so the stream's in the usual units. These are its own in any. */
enum { STREAM_KINEMATIC = SUTHERLAND + 1, STREAM_TEMPERATURE, STREAM_SPEED };
enum { LAMINAR, SPALART_ALLMARAS };
enum { SOURCE_INPUT };

#ifdef RD_DIM

typedef struct {
  Real laminar, viscosity; /* dynamic: the gas's own, and that with the eddies' */
  Real conductivity;       /* the heat flux over the gradient of c^2 */
  Real diffusivity;        /* viscosity / density */
  Real inverseVolume;
} Transport;

INLINE void GasTransport(const RdPhysics *physics, const Simplex *simplex, const Mean *mean, Transport *transport) {
  const double *constants = physics->constants, sutherland = constants[SUTHERLAND];
  const Real temperature = Square(mean->c);
  transport->laminar =
      constants[STREAM_VISCOSITY] * (1 + sutherland) * temperature * mean->c / (temperature + sutherland);
  transport->viscosity = transport->laminar;
  transport->conductivity = transport->laminar * (1 / (constants[PRANDTL] * (constants[GAMMA] - 1)));
  transport->inverseVolume = 1 / simplex->volume;
}

/* gradient[a][b] = du_a / dx_b */
INLINE void VelocityGradient(const Simplex *simplex, const Node nodes[NUM_NODES], const Transport *transport,
                             Real gradient[DIM][DIM]) {
  EACH_AXIS(a) {
    Real values[NUM_NODES];
    EACH_NODE(i) values[i] = nodes[i].u[a];
    VolumeGradient(simplex, values, gradient[a]);
    EACH_AXIS(b) gradient[a][b] *= transport->inverseVolume;
  }
}

#ifdef HAS_RINGS
/* A ring that widens is stretched at the rate v / r, which this returns, and the stress round it pulls it inward. */
INLINE Real AddHoopStress(const Simplex *simplex, const Node nodes[NUM_NODES], const Transport *transport,
                          Real planeDivergence, Real phi[NUM_NODES][NUM_VARIABLES]) {
  const Real share = simplex->ring->inverseRadius * (1.0 / NUM_NODES);
  Real stretching = ZERO;
  EACH_NODE(i) stretching += share * nodes[i].u[1];
  const Real stress = transport->viscosity * (2 * stretching - 2.0 / 3 * (planeDivergence + stretching));
  EACH_NODE(i) phi[i][2] += simplex->volume * share * stress;
  return stretching;
}
#endif

/* Galerkin's form of the stress and the heat flux: each node gets the flux through the face opposite it. */
INLINE void AddStress(const RdPhysics *physics, const Simplex *simplex, const Node nodes[NUM_NODES], const Mean *mean,
                      const Transport *transport, Real gradient[DIM][DIM], Real phi[NUM_NODES][NUM_VARIABLES]) {
  Real divergence = ZERO, stress[DIM][DIM], temperatures[NUM_NODES], energyFlux[DIM];
  EACH_AXIS(a) divergence += gradient[a][a];
#ifdef HAS_RINGS
  if (physics->axisymmetric) divergence += AddHoopStress(simplex, nodes, transport, divergence, phi);
#endif
  EACH_AXIS(a)
    EACH_AXIS(b)
      stress[a][b] = transport->viscosity * (gradient[a][b] + gradient[b][a] - (a == b ? 2.0 / 3 * divergence : ZERO));
  EACH_NODE(i)
    temperatures[i] =
        (physics->constants[GAMMA] * nodes[i].pressureRise - nodes[i].densityRise) * nodes[i].inverseDensity;
  VolumeGradient(simplex, temperatures, energyFlux);
  const Real conduction = transport->conductivity * transport->inverseVolume;
  EACH_AXIS(a) energyFlux[a] = conduction * energyFlux[a] + Dot(stress[a], mean->u);
  EACH_NODE(i) {
    EACH_AXIS(a) phi[i][1 + a] += Dot(stress[a], simplex->normal[i]);
    phi[i][ENERGY] += Dot(energyFlux, simplex->normal[i]);
  }
}

INLINE void AddSource(const RdPhysics *physics, const Simplex *simplex, const Node nodes[NUM_NODES],
                      Real total[NUM_VARIABLES]) {
  if (NUM_CARRIED || !RdPhysicsHasInput(physics, SOURCE_INPUT)) return;
  EACH_NODE(i)
    UNROLLED(v, 0, NUM_FIELDS) total[v] -= simplex->volume * nodes[i].field[v] * (1.0 / NUM_NODES);
}

INLINE void CompleteTotal(const RdPhysics *physics, const Simplex *simplex, const Node nodes[NUM_NODES],
                          const Mean *mean, Real total[NUM_VARIABLES]) {
#ifdef HAS_RINGS
  if (physics->axisymmetric) AddRingWaves(physics, simplex, nodes, mean, total);
#endif
  if (NUM_CARRIED || !RdPhysicsHasInput(physics, SOURCE_INPUT)) return;
  Real source[NUM_VARIABLES] = {0}, w[NUM_VARIABLES];
  AddSource(physics, simplex, nodes, source);
  ToWaves(physics, mean, source, w);
  EACH_VARIABLE(v) total[v] += w[v];
}

#if NUM_CARRIED == 0
INLINE void MeanTransport(const RdPhysics *physics, const Simplex *simplex, const Node nodes[NUM_NODES],
                          const Mean *mean, Transport *transport) {
  (void)nodes;
  GasTransport(physics, simplex, mean, transport);
  transport->diffusivity = transport->viscosity * mean->inverseDensity;
}

INLINE void AddDiffusion(const RdPhysics *physics, const Simplex *simplex, const Node nodes[NUM_NODES],
                         const Mean *mean, const Transport *transport, Real phi[NUM_NODES][NUM_VARIABLES]) {
  Real gradient[DIM][DIM];
  VelocityGradient(simplex, nodes, transport, gradient);
  AddStress(physics, simplex, nodes, mean, transport, gradient, phi);
}
#endif

#else

enum { WALL_TEMPERATURE = NUM_EULER_DATA };

static const double sutherlandKelvin = 110.33;

static inline bool HasReynoldsNumber(const RdPhysics *physics) { return !isnan(physics->constants[REYNOLDS]); }

/* Sutherland's law, over its value at c^2 = 1. */
static inline double SutherlandRatio(const RdPhysics *physics, double temperature) {
  const double sutherland = physics->constants[SUTHERLAND];
  return (1 + sutherland) * temperature * sqrt(temperature) / (temperature + sutherland);
}

static inline void ViscousDerive(const RdConditions *conditions, RdPhysics *physics) {
  double *constants = physics->constants;
  GasDerive(conditions, physics);
  const double density = conditions->imposed ? conditions->imposed[0] : constants[GAMMA];
  const double c = conditions->imposed ? GasSoundSpeed(physics, conditions->imposed) : 1;
  constants[STREAM_TEMPERATURE] = c * c;
  constants[STREAM_SPEED] = c * conditions->reynoldsMach;
  constants[SUTHERLAND] = c * c * sutherlandKelvin / constants[TEMPERATURE];
  constants[STREAM_KINEMATIC] = c * conditions->reynoldsMach * conditions->refLength / constants[REYNOLDS];
  constants[STREAM_VISCOSITY] = density * constants[STREAM_KINEMATIC] / SutherlandRatio(physics, c * c);
}

static inline double GasViscosity(const RdPhysics *physics, const double *state) {
  const double c = GasSoundSpeed(physics, state);
  return physics->constants[STREAM_VISCOSITY] * SutherlandRatio(physics, c * c);
}

static inline bool SourceFields(const RdPhysics *physics, const RdFieldSource *source, const double x[3],
                                double *fields, RdError *error) {
  return !RdPhysicsHasInput(physics, SOURCE_INPUT) ||
         source->input(source->context, SOURCE_INPUT, x, physics->dim + 2, fields, error);
}

/* Holds variable v at `ratio` times the density. */
static inline RdLawConstraint HoldRatio(int v, double ratio) {
  RdLawConstraint constraint = {.row = {-ratio}};
  constraint.equation[v] = constraint.row[v] = 1;
  return constraint;
}

/* Walls hold the velocity, and the temperature if it is given. Dirichlet data hold both. Where the flow slips the
   velocity across the boundary is held, since the weak condition knows nothing of the normal stress. */
static inline int ViscousConstrain(const RdPhysics *physics, const RdLawBoundaryPoint *point,
                                   RdLawConstraint constraints[RD_MAX_VARIABLES]) {
  const int dim = physics->dim;
  const double gamma = physics->constants[GAMMA];
  const bool given = point->kind == RD_BOUNDARY_DIRICHLET;
  if (!given && RdBoundaryIsOpen(point->kind)) return 0;
  if (!given && point->kind != RD_BOUNDARY_WALL) {
    constraints[0] = (RdLawConstraint){0};
    for (int d = 0; d < dim; d++) constraints[0].equation[1 + d] = constraints[0].row[1 + d] = point->unit[d];
    return 1;
  }
  for (int d = 0; d < dim; d++) constraints[d] = HoldRatio(1 + d, given ? point->state[1 + d] : 0);
  const double temperature = given ? gamma * GasPressure(physics, point->state) / point->state[0]
                                   : point->data[WALL_TEMPERATURE] * physics->constants[STREAM_TEMPERATURE];
  if (isnan(temperature)) return dim;
  const double kinetic = given ? 0.5 * RdSquaredLength(point->state + 1, dim) : 0;
  constraints[dim] = HoldRatio(dim + 1, temperature / (gamma * (gamma - 1)) + kinetic);
  return dim + 1;
}

static inline void GasTemperature(const RdPhysics *physics, const RdStream *stream, const double *state,
                                  double *value) {
  *value = GasPressure(physics, state) / state[0] * (stream->state[0] / stream->pressure);
}

static inline void DescribeNavierStokes(RdLaw *law) {
  static const char *const models[] = {[LAMINAR] = "laminar", [SPALART_ALLMARAS] = "sa", NULL};
  DescribeEuler(law);
  law->name = "navier_stokes";
  law->refines = "euler";
  law->chosenBy = "-rd_reynolds";
  law->isChosen = HasReynoldsNumber;
  law->options[REYNOLDS] = (RdLawOption){"-rd_reynolds", "Reynolds number on -rd_ref_length; makes the flow viscous",
                                         DBL_MIN, INFINITY, .preset = NAN};
  law->options[TURBULENCE] =
      (RdLawOption){"-rd_turbulence", "Viscous flow: laminar, or the model of Spalart and Allmaras", .preset = LAMINAR,
                    .choices = models};
  law->options[PRANDTL] =
      (RdLawOption){"-rd_prandtl", "Viscous flow: the Prandtl number", DBL_MIN, INFINITY, .preset = 0.72};
  law->derive = ViscousDerive;
  law->takeConstant = NULL;
  law->inputs[SOURCE_INPUT] = (RdLawInput){.name = "-rd_source"};
  law->fields = SourceFields;
  law->viscosity = GasViscosity;
  law->constrain = ViscousConstrain;
  law->data[WALL_TEMPERATURE] = (RdLawDatum){
      "-rd_wall_temperature", "Viscous flow: temperature of the walls, over the free stream's; adiabatic without it",
      1U << RD_BOUNDARY_WALL};
  RD_LAW_ADD(law->outputs, RdLawOutput, .name = "temperature", .evaluate = GasTemperature);
}

#endif
