/* The Euler equations of a perfect gas, q = (rho, rho u, E), with the Roe-Struijs-Deconinck linearisation in
   z = sqrt(rho) (1, u, H). Wave variables: (dp/c, rho du, c drho - dp/c). In 1D the field is the logarithm of a
   duct's cross-section. Primitive variables: (rho, u, p). */
#pragma once

#include "physics/law.h"

enum { GAMMA, TEMPERATURE, NUM_EULER_CONSTANTS };
enum { DATUM_Z_DENSITY = RD_MAX_CONSTANTS - 2, DATUM_Z_ENERGY }; /* z at the datum */

/* An expansion at a boundary stops at this share of the temperature, so that a wild first step leaves a gas. */
static const double coldestShare = 0.1;

#ifdef RD_DIM

#define HAS_SOUND 1
#define HAS_DATUM
/* A law that builds on this one may add scalars that ride with the gas, and then has fields and sources of its own. */
#ifndef NUM_CARRIED
#define NUM_CARRIED 0
#define CARRIED_UNIT 1 /* the primitive value of a scalar whose conserved one equals the density */
#endif
#define NUM_VARIABLES (RD_DIM + 2 + NUM_CARRIED)
#ifndef NUM_FIELDS
#define NUM_FIELDS (RD_DIM == 1)
#endif
#define EACH_CARRIED(v) UNROLLED(v, ENERGY + 1, NUM_VARIABLES)
#include "physics/waves.h"

enum { ENERGY = DIM + 1 };

/* Backflow at an outflow takes half of the data's state where its speed squared is this share of p / rho. */
static const double backflowOnset = 0.01;
/* A rise in density or pressure counts so much against a fall: only a fall can leave the admissible states. */
static const double riseWeight = 0.1;
/* In slow flow a change of velocity is measured against the root of this times the stream's speed squared, not c. */
static const double slowStepRange = 4;
/* A carried scalar never holds up its node. It falls by at most a share of itself and a slack, and rises by at most a
   multiple of itself and a floor. */
static const double deepestFall = 0.9, carriedSlack = 1, highestRise = 2, carriedFloor = 10;

typedef struct {
  Real q[NUM_VARIABLES], z[NUM_VARIABLES], u[DIM], p, inverseDensity;
  Real lost[NUM_VARIABLES];
  Real densityRise, pressureRise, zDensityRise, zEnergyRise; /* over the datum's, with all their digits */
  Real field[NUM_FIELDS + !NUM_FIELDS];
} Node;

/* Fills in a node from its `q` and `field`. */
INLINE void CompleteNode(const RdPhysics *physics, Node *node) {
  node->inverseDensity = 1 / node->q[0];
  EACH_AXIS(d) node->u[d] = node->q[1 + d] * node->inverseDensity;
  const double gamma = physics->constants[GAMMA];
  const Real energyRise = (node->q[ENERGY] - physics->datum[ENERGY]) + node->lost[ENERGY];
  node->densityRise = (node->q[0] - physics->datum[0]) + node->lost[0];
  node->pressureRise = (gamma - 1) * (energyRise - 0.5 * Dot(node->u, node->q + 1));
  node->p = node->pressureRise + (gamma - 1) * physics->datum[ENERGY];
  node->z[0] = Sqrt(node->q[0]);
  EACH_AXIS(d) node->z[1 + d] = node->z[0] * node->u[d];
  node->zDensityRise = node->densityRise / (node->z[0] + physics->constants[DATUM_Z_DENSITY]);
  node->zEnergyRise = node->z[0] * node->inverseDensity *
                      (energyRise + node->pressureRise - physics->constants[DATUM_Z_ENERGY] * node->zDensityRise);
  node->z[ENERGY] = physics->constants[DATUM_Z_ENERGY] + node->zEnergyRise;
  EACH_CARRIED(v) node->z[v] = node->z[0] * node->inverseDensity * node->q[v];
}

INLINE Real SoundSpeed(const RdPhysics *physics, const Node *node) {
  return Sqrt(physics->constants[GAMMA] * node->p * node->inverseDensity);
}

INLINE void NormalFlux(const Node *node, const Real normal[DIM], Real flux[NUM_VARIABLES]) {
  const Real un = Dot(node->u, normal);
  EACH_VARIABLE(v) flux[v] = un * node->q[v];
  EACH_AXIS(d) flux[1 + d] += node->p * normal[d];
  flux[ENERGY] += un * node->p;
}

INLINE void Linearise(const RdPhysics *physics, int count, const Node nodes[], Mean *mean) {
  EACH_VARIABLE(v) {
    Real sum = nodes[0].z[v];
    UNROLLED(i, 1, count) sum += nodes[i].z[v];
    mean->z[v] = sum * (1.0 / count);
  }
  const Real inverse = 1 / mean->z[0];
  EACH_AXIS(d) mean->u[d] = mean->z[1 + d] * inverse;
  mean->inverseDensity = Square(inverse);
  mean->enthalpy = mean->z[ENERGY] * inverse;
  EACH_CARRIED(v) mean->carried[v] = mean->z[v] * inverse;
  mean->kinetic = 0.5 * Dot(mean->u, mean->u);
  mean->speed = mean->c = Sqrt((physics->constants[GAMMA] - 1) * (mean->enthalpy - mean->kinetic));
  mean->inverseC = 1 / mean->c;
  mean->amplitude = Square(mean->z[0]) * mean->c;
}

/* The wave variables of (dq/dz)(z_node - z_base). */
INLINE void WaveDifference(const RdPhysics *physics, const Mean *mean, const Node *node, const Node *base,
                           Real w[NUM_VARIABLES]) {
  Real dz[NUM_VARIABLES];
  EACH_VARIABLE(v) dz[v] = node->z[v] - base->z[v];
  dz[0] = node->zDensityRise - base->zDensityRise;
  dz[ENERGY] = node->zEnergyRise - base->zEnergyRise;
  const Real *z = mean->z;
  const Real dp = (1 - 1 / physics->constants[GAMMA]) * (z[ENERGY] * dz[0] + z[0] * dz[ENERGY] - Dot(z + 1, dz + 1));
  w[0] = dp * mean->inverseC;
  EACH_AXIS(d) w[1 + d] = z[0] * dz[1 + d] - z[1 + d] * dz[0];
  w[ENERGY] = 2 * mean->c * z[0] * dz[0] - w[0];
  EACH_CARRIED(v) w[v] = z[0] * dz[v] - z[v] * dz[0];
}

INLINE void ToWaves(const RdPhysics *physics, const Mean *mean, const Real dq[NUM_VARIABLES], Real w[NUM_VARIABLES]) {
  w[0] = (physics->constants[GAMMA] - 1) * mean->inverseC * (dq[ENERGY] - Dot(mean->u, dq + 1) + mean->kinetic * dq[0]);
  EACH_AXIS(d) w[1 + d] = dq[1 + d] - mean->u[d] * dq[0];
  w[ENERGY] = mean->c * dq[0] - w[0];
  EACH_CARRIED(v) w[v] = dq[v] - mean->carried[v] * dq[0];
}

INLINE void FromWaves(const Mean *mean, const Real w[NUM_VARIABLES], Real dq[NUM_VARIABLES]) {
  dq[0] = (w[0] + w[ENERGY]) * mean->inverseC;
  EACH_AXIS(d) dq[1 + d] = w[1 + d] + mean->u[d] * dq[0];
  dq[ENERGY] = (mean->enthalpy * w[0] + mean->kinetic * w[ENERGY]) * mean->inverseC + Dot(mean->u, w + 1);
  EACH_CARRIED(v) dq[v] = w[v] + mean->carried[v] * dq[0];
}

#if RD_DIM == 2
#include "physics/rings.h"
#endif

#ifndef HAS_DIFFUSION
/* Adds what the element's residual holds besides the flux: in a duct, (A'/A) rho u (1, u, H). */
INLINE void AddSource(const RdPhysics *physics, const Simplex *simplex, const Node nodes[NUM_NODES],
                      Real total[NUM_VARIABLES]) {
  (void)physics;
#ifdef HAS_RINGS
  if (physics->axisymmetric) AddNodalRingSource(simplex, nodes, total);
#endif
  if (DIM > 1) return;
  const Real widening = simplex->normal[1][0] * (nodes[1].field[0] - nodes[0].field[0]);
  EACH_NODE(i)
    EACH_VARIABLE(v) total[v] += 0.5 * widening * nodes[i].z[1] * nodes[i].z[v];
}

/* Turns sum K_i W_i into the element's residual. The linearisation is exact, so only a source is missing. */
INLINE void CompleteTotal(const RdPhysics *physics, const Simplex *simplex, const Node nodes[NUM_NODES],
                          const Mean *mean, Real total[NUM_VARIABLES]) {
#ifdef HAS_RINGS
  if (physics->axisymmetric) AddRingWaves(physics, simplex, nodes, mean, total);
#endif
  if (DIM > 1) return;
  Real source[NUM_VARIABLES] = {0}, w[NUM_VARIABLES];
  AddSource(physics, simplex, nodes, source);
  ToWaves(physics, mean, source, w);
  EACH_VARIABLE(v) total[v] += w[v];
}
#endif

/* The flux through a wall face, less the pressure, per unit area, as each node's share. A linearised scheme
   integrates the flux of a linear z exactly, and the wall must take back just that much to be tight. */
INLINE void WallLeak(const Node nodes[DIM], const Real unit[DIM], bool linearised, Real leak[DIM][NUM_VARIABLES]) {
  Real zn[DIM], sum = ZERO;
  EACH_FACE_NODE(i) sum += zn[i] = Dot(nodes[i].z + 1, unit);
  EACH_FACE_NODE(i) {
    const Real through = linearised ? (sum + zn[i]) * (1.0 / (DIM + 1)) : zn[i];
    EACH_VARIABLE(v) leak[i][v] = through * nodes[i].z[v];
  }
}

INLINE void ToPrimitive(const Node *node, Real primitive[NUM_VARIABLES]) {
  primitive[0] = node->q[0];
  EACH_AXIS(d) primitive[1 + d] = node->u[d];
  primitive[ENERGY] = node->p;
  EACH_CARRIED(v) primitive[v] = CARRIED_UNIT * node->q[v] * node->inverseDensity;
}

INLINE void FromPrimitive(const RdPhysics *physics, const Real primitive[NUM_VARIABLES], Real q[NUM_VARIABLES]) {
  q[0] = primitive[0];
  EACH_AXIS(d) q[1 + d] = primitive[0] * primitive[1 + d];
  q[ENERGY] = primitive[ENERGY] / (physics->constants[GAMMA] - 1) + 0.5 * Dot(q + 1, primitive + 1);
  EACH_CARRIED(v) q[v] = primitive[0] * primitive[v] * (1.0 / CARRIED_UNIT);
}

/* The state outside an inflow: the data's total pressure, total temperature and direction at the speed inside,
   or all of the data where they are supersonic. */
INLINE void InflowState(const RdPhysics *physics, const Node *inside, const Node *data, Real q[NUM_VARIABLES]) {
  const double gamma = physics->constants[GAMMA];
  const Real speed2 = Dot(data->u, data->u), c2 = gamma * data->p * data->inverseDensity;
  const Real matched = Dot(inside->u, data->u) / (speed2 + TINY);
  const Real ratio = IfPositive(c2 - speed2, Max(matched, ZERO), Splat(1));
  const Real cooling = Max(1 + 0.5 * (gamma - 1) * speed2 * (1 - Square(ratio)) / c2, Splat(coldestShare));
  const Real thinning = Power(cooling, 1 / (gamma - 1));
  Real primitive[NUM_VARIABLES];
  primitive[0] = data->q[0] * thinning;
  EACH_AXIS(d) primitive[1 + d] = ratio * data->u[d];
  primitive[ENERGY] = data->p * thinning * cooling;
  EACH_CARRIED(v) primitive[v] = CARRIED_UNIT * data->q[v] * data->inverseDensity;
  FromPrimitive(physics, primitive, q);
}

/* The state outside an outflow: behind the shock that takes the inside to the data's pressure. That shock enters a
   supersonic flow exactly where the back pressure exceeds a standing shock's. Gas that flows back in comes from
   the data at rest, or nothing would fix its state. */
INLINE void OutflowState(const RdPhysics *physics, const Real unit[DIM], const Node *inside, const Node *data,
                         Real q[NUM_VARIABLES]) {
  const double gamma = physics->constants[GAMMA];
  const Real sum = (gamma + 1) * data->p + (gamma - 1) * inside->p;
  const Real slowing = (data->p - inside->p) * Sqrt(2 * inside->inverseDensity / sum);
  q[0] = inside->q[0] * sum / ((gamma - 1) * data->p + (gamma + 1) * inside->p);
  const Real entering2 = Square(Min(Dot(inside->u, unit), ZERO));
  const Real reversed = entering2 / (entering2 + backflowOnset * inside->p * inside->inverseDensity);
  q[0] += reversed * (data->q[0] - q[0]);
  EACH_AXIS(d) q[1 + d] = (1 - reversed) * q[0] * (inside->u[d] - slowing * unit[d]);
  q[ENERGY] = data->p / (gamma - 1) + 0.5 * Dot(q + 1, q + 1) / q[0];
  EACH_CARRIED(v)
    q[v] =
        q[0] * ((1 - reversed) * inside->q[v] * inside->inverseDensity + reversed * data->q[v] * data->inverseDensity);
}

/* The first-order change of the primitive variables for a change dq. Returns its size relative to the state.
   The step is -dq. */
INLINE Real PrimitiveChange(const RdPhysics *physics, const Node *node, const Real dq[NUM_VARIABLES],
                            Real change[NUM_VARIABLES]) {
  const Real speed2 = Dot(node->u, node->u);
  const double slowness = physics->streamMach2 > 0 ? Lesser(slowStepRange * physics->streamMach2, 1) : 1;
  change[0] = dq[0];
  EACH_AXIS(d) change[1 + d] = (dq[1 + d] - node->u[d] * dq[0]) * node->inverseDensity;
  change[ENERGY] = (physics->constants[GAMMA] - 1) * (dq[ENERGY] - Dot(node->u, dq + 1) + 0.5 * speed2 * dq[0]);
  const Real velocity = Sqrt(Dot(change + 1, change + 1) / (speed2 + slowness * Square(SoundSpeed(physics, node))));
  const Real density = change[0] * node->inverseDensity, pressure = change[ENERGY] / node->p;
  const Real size = Max(velocity, Max(Max(density, pressure), -riseWeight * Min(density, pressure)));
  EACH_CARRIED(v) {
    const Real carried = CARRIED_UNIT * node->q[v] * node->inverseDensity;
    change[v] = (CARRIED_UNIT * dq[v] - carried * dq[0]) * node->inverseDensity;
    change[v] = Max(Min(change[v], deepestFall * Max(carried, ZERO) + carriedSlack),
                    -highestRise * (Abs(carried) + carriedFloor));
  }
  return size;
}

/* The size of variable v, to which difference steps are proportional. */
INLINE Real VariableSize(const RdPhysics *physics, const Node *node, int v) {
  if (v > ENERGY) return Abs(node->q[v]) + 0.01 * node->q[0];
  /* In very slow flow density and pressure vary as the squared Mach number, and the sensors with them. */
  const double slowSteps = 100, share = physics->datum[0] > 0 ? Lesser(slowSteps * physics->streamMach2, 1) : 1;
  return v == 0 || v == ENERGY ? share * node->q[v] : Sqrt(node->q[0] * node->q[ENERGY]);
}

#include "physics/fluid.h"

#else

enum { TOTAL_PRESSURE, TOTAL_TEMPERATURE, OUTFLOW_PRESSURE, NUM_EULER_DATA };
enum { AREA_INPUT };

static inline double GasPressure(const RdPhysics *physics, const double *state) { return state[physics->dim + 1]; }

static inline double GasSoundSpeed(const RdPhysics *physics, const double *state) {
  return sqrt(physics->constants[GAMMA] * GasPressure(physics, state) / state[0]);
}

static inline double GasDynamicPressure(const RdPhysics *physics, const double *state) {
  return 0.5 * state[0] * RdSquaredLength(state + 1, physics->dim);
}

static inline const char *GasDefect(const RdPhysics *physics, const double *state) {
  return state[0] > 0 && GasPressure(physics, state) > 0 ? NULL : "a density or pressure that is not positive";
}

/* Density gamma, pressure 1 and so sound speed 1. */
static inline void GasFreeStream(const RdPhysics *physics, double mach, const double direction[3], double *state) {
  state[0] = physics->constants[GAMMA];
  for (int d = 0; d < physics->dim; d++) state[1 + d] = mach * direction[d];
  state[physics->dim + 1] = 1;
}

/* The totals keep the state's Mach number and direction. The temperature is c^2. */
static inline void GasImposeData(const RdPhysics *physics, const double *data, double *state) {
  const int dim = physics->dim;
  double *pressure = &state[dim + 1];
  if (!isnan(data[OUTFLOW_PRESSURE])) *pressure = data[OUTFLOW_PRESSURE];
  if (isnan(data[TOTAL_PRESSURE]) && isnan(data[TOTAL_TEMPERATURE])) return;
  const double gamma = physics->constants[GAMMA], c2 = gamma * *pressure / state[0];
  const double heating = 1 + 0.5 * (gamma - 1) * RdSquaredLength(state + 1, dim) / c2;
  const double wanted = isnan(data[TOTAL_TEMPERATURE]) ? c2 : data[TOTAL_TEMPERATURE] / heating;
  if (!isnan(data[TOTAL_PRESSURE])) *pressure = data[TOTAL_PRESSURE] / pow(heating, gamma / (gamma - 1));
  state[0] = gamma * *pressure / wanted;
  for (int d = 0; d < dim; d++) state[1 + d] *= sqrt(wanted / c2);
}

/* The compressible point vortex, at the stream's entropy and total enthalpy. */
static inline void GasAddVortex(const RdPhysics *physics, const RdStream *stream, double circulation,
                                const double offset[2], double *state) {
  const double gamma = physics->constants[GAMMA], mach2 = stream->mach * stream->mach;
  const double across = offset[1] * stream->direction[0] - offset[0] * stream->direction[1];
  const double swirl =
      circulation * sqrt(1 - mach2) / (2 * M_PI * (RdSquaredLength(offset, 2) - mach2 * across * across));
  state[1] += swirl * offset[1];
  state[2] -= swirl * offset[0];
  const double c = GasSoundSpeed(physics, stream->state);
  const double heating = fmax(1 + 0.5 * (gamma - 1) * (mach2 - RdSquaredLength(state + 1, 2) / (c * c)), coldestShare);
  const double thickening = pow(heating, 1 / (gamma - 1));
  state[0] = stream->state[0] * thickening;
  state[3] = stream->pressure * thickening * heating;
}

static inline bool DuctFields(const RdPhysics *physics, const RdFieldSource *source, const double x[3], double *fields,
                              RdError *error) {
  if (!RdPhysicsHasInput(physics, AREA_INPUT)) return true;
  if (!source->input(source->context, AREA_INPUT, x, 1, fields, error)) return false;
  if (fields[0] <= 0) return RdFail(error, "-rd_area is not positive at x = %g; correct the formula", x[0]);
  fields[0] = log(fields[0]);
  return true;
}

static inline bool GasTakeConstant(double constant, RdPhysics *physics, double *fields) {
  (void)fields;
  physics->constants[GAMMA] = constant;
  return constant > 1;
}

static inline void GasMach(const RdPhysics *physics, const RdStream *stream, const double *state, double *value) {
  (void)stream;
  *value = sqrt(RdSquaredLength(state + 1, physics->dim)) / GasSoundSpeed(physics, state);
}

/* The paper's deviation (s - s_inf) / |s_inf|, with s = log(p / rho^gamma) in units where the stream has p = c = 1. */
static inline void GasEntropy(const RdPhysics *physics, const RdStream *stream, const double *state, double *value) {
  const double gamma = physics->constants[GAMMA], compression = state[0] / stream->state[0];
  *value = (log(GasPressure(physics, state) / stream->pressure) - gamma * log(compression)) / (gamma * log(gamma));
}

static inline void GasCp(const RdPhysics *physics, const RdStream *stream, const double *state, double *value) {
  *value = (GasPressure(physics, state) - stream->pressure) / stream->dynamicPressure;
}

/* The total temperature over the static one. */
static inline double GasHeating(const RdPhysics *physics, const double *state) {
  const double gamma = physics->constants[GAMMA];
  return 1 + (gamma - 1) / gamma * GasDynamicPressure(physics, state) / GasPressure(physics, state);
}

/* Both totals are in the units of their options. */
static inline void GasTotalPressure(const RdPhysics *physics, const RdStream *stream, const double *state,
                                    double *value) {
  const double gamma = physics->constants[GAMMA];
  (void)stream;
  *value = GasPressure(physics, state) * pow(GasHeating(physics, state), gamma / (gamma - 1));
}

static inline void GasTotalTemperature(const RdPhysics *physics, const RdStream *stream, const double *state,
                                       double *value) {
  (void)stream;
  *value = physics->constants[GAMMA] * GasPressure(physics, state) / state[0] * GasHeating(physics, state);
}

static inline void GasDerive(const RdConditions *conditions, RdPhysics *physics) {
  physics->streamMach2 = physics->dim > 1 ? conditions->mach * conditions->mach : 0;
  if (physics->dim == 1 || conditions->ownUnits) return;
  const double gamma = physics->constants[GAMMA]; /* the datum is the free stream at rest */
  physics->datum[0] = gamma;
  physics->datum[physics->dim + 1] = 1 / (gamma - 1);
  physics->constants[DATUM_Z_DENSITY] = sqrt(gamma);
  physics->constants[DATUM_Z_ENERGY] = sqrt(gamma) / (gamma - 1);
}

static inline void DescribeEuler(RdLaw *law) {
  const unsigned inflows = 1U << RD_BOUNDARY_INFLOW | 1U << RD_BOUNDARY_SUPERSONIC_INFLOW;
  *law = (RdLaw){
      .name = "euler",
      .variables = {{.name = "density"}, {"velocity", RD_LAW_AXES}, {.name = "pressure"}},
      .defaultScheme = "blend",
      .hasWaves = true,
      .revolves = true,
      .options = {[GAMMA] = {"-rd_gamma", "Ratio of specific heats", 1.001, 10, .preset = 1.4},
                  [TEMPERATURE] = {"-rd_temperature",
                                   "The free stream's temperature in kelvins, for viscous flow and SI results", DBL_MIN,
                                   INFINITY, .preset = 288.15}},
      .derive = GasDerive,
      .takeConstant = GasTakeConstant,
      .inputs = {[AREA_INPUT] = {"-rd_area", .dim = 1}},
      .fields = DuctFields,
      .defect = GasDefect,
      .velocity = "velocity",
      .speedName = "mach",
      .speedTitle = "Mach",
      .waveSpeed = GasSoundSpeed,
      .freeStream = GasFreeStream,
      .pressure = GasPressure,
      .dynamicPressure = GasDynamicPressure,
      .data = {[TOTAL_PRESSURE] = {"-rd_total_pressure",
                                   "Total pressure at inflows, over the free stream's static pressure", inflows},
               [TOTAL_TEMPERATURE] = {"-rd_total_temperature",
                                      "Total temperature at inflows, over the free stream's static one", inflows},
               [OUTFLOW_PRESSURE] = {"-rd_outflow_pressure", "Static pressure at outflows, over the free stream's",
                                     1U << RD_BOUNDARY_OUTFLOW}},
      .imposeData = GasImposeData,
      .addVortex = GasAddVortex,
      .outputs = {{.name = "density"},
                  {"velocity", .shape = RD_LAW_AXES},
                  {"mach", .evaluate = GasMach},
                  {.name = "pressure"},
                  {"entropy", .evaluate = GasEntropy},
                  {"cp", .evaluate = GasCp}},
      .totals = {{"total_pressure", .evaluate = GasTotalPressure},
                 {"total_temperature", .evaluate = GasTotalTemperature}},
      .wallColumns = {"cp", "mach"},
      .contour = "mach",
      .contourTitle = "Mach number",
      .extremes = {
          {"entropy_min", "entropy", false}, {"entropy_max", "entropy", true}, {"pressure_max", "pressure", true}}};
}

#endif
