/* The special-relativistic Euler equations of a perfect gas, with the speed of light 1:

     q = (D, S, tau) = (rho W, Z v, Z - p - D),   Z = rho h W^2,   h = 1 + Gamma p / ((Gamma - 1) rho)

   Primitive variables: (rho, v, p). */
#pragma once

#include "physics/law.h"

enum { GAMMA };

#ifdef RD_DIM

#define HAS_WAVES 0
#define HAS_NO_SOURCE
#define HAS_SOUND 1
#define NUM_VARIABLES (RD_DIM + 2)
#define NUM_FIELDS 0
#include "physics/simplex.h"

enum { ENERGY = DIM + 1 };
/* Newton steps that take the pressure to rounding; a fixed number keeps it smooth. The guess is within 6 % up to the
   Gamma of a stiff gas, beyond which a hot and fast one needs more. */
enum { RECOVERY_STEPS = 3, STIFF_RECOVERY_STEPS = 9 };
static const double stiffGamma = 1.9;

/* A rise in density, pressure or 1 - v^2 counts so much against a fall: only a fall can leave the admissible states. */
static const double riseWeight = 0.1;
/* This share of the sound speed squared, over W^2, rounds the corner of |v| at rest. */
static const double restingShare = 0.0025;

typedef struct {
  Real q[NUM_VARIABLES], u[DIM], p;
  Real inverseZ, inverseLorentz, sound2;
  Real field[1];
} Node;

/* With E = tau + D and m^2 = (E + p)^2 - S^2, the pressure is the one positive root of

     p (p + (2 - Gamma) E) / (Gamma - 1) + D (m - D) - excess,   excess = E^2 - S^2 - D^2.

   A state is admissible where the excess is positive; elsewhere the result is not a number. The tangent of m at p = 0,
   where m is M, gives a quadratic whose root is exact at rest and in a hot gas. The first term is R (m^2 - M^2), where
   R varies little. Taking R at that root gives a quadratic for m - M, which is exact in a fast flow too. */
INLINE Real RecoverPressure(double gamma, Real mass, Real energy, Real excess) {
  const double inverse = 1 / (gamma - 1);
  const Real linear = (2 - gamma) * energy, least = Sqrt(excess + Square(mass));
  const Real heat = least * excess / (least + mass), slope = 0.5 * (inverse * linear + mass * energy / least);
  const Real low = heat / (slope + Sqrt(Square(slope) + inverse * heat));
  const Real ratio = inverse * (low + linear) / (2 * energy + low), half = ratio * least + 0.5 * mass;
  const Real rise = heat / (half + Sqrt(Square(half) + ratio * heat));
  Real p = rise * (2 * least + rise) / (2 * energy + low);
  for (int step = gamma > stiffGamma ? STIFF_RECOVERY_STEPS : RECOVERY_STEPS; step > 0; step--) {
    const Real surplus = excess + p * (2 * energy + p), m = Sqrt(surplus + Square(mass));
    const Real value = (inverse * p * (p + linear) - excess) * (m + mass) + mass * surplus;
    p -= m * value / ((m + mass) * (inverse * (2 * p + linear) * m + mass * (energy + p)));
  }
  return IfPositive(excess, p, Splat(NAN));
}

INLINE void CompleteNode(const RdPhysics *physics, Node *node) {
  const double gamma = physics->constants[GAMMA];
  const Real mass = node->q[0], energy = node->q[ENERGY] + mass;
  const Real excess = node->q[ENERGY] * (energy + mass) - Dot(node->q + 1, node->q + 1);
  node->p = RecoverPressure(gamma, mass, energy, excess);
  node->inverseZ = 1 / (energy + node->p);
  EACH_AXIS(d) node->u[d] = node->q[1 + d] * node->inverseZ;
  const Real m2 = excess + node->p * (2 * energy + node->p) + Square(mass);
  node->inverseLorentz = Sqrt(m2) * node->inverseZ;
  node->sound2 = gamma * node->p * (energy + node->p) / m2;
}

INLINE void NormalFlux(const Node *node, const Real normal[DIM], Real flux[NUM_VARIABLES]) {
  const Real un = Dot(node->u, normal);
  EACH_VARIABLE(v) flux[v] = un * node->q[v];
  EACH_AXIS(d) flux[1 + d] += node->p * normal[d];
  flux[ENERGY] += un * node->p;
}

/* The relativistic sum of the flow's speed and sound's. */
INLINE Real SpeedBound(const RdPhysics *physics, const Node *node) {
  (void)physics;
  const Real speed = Sqrt(Dot(node->u, node->u) + restingShare * node->sound2 * Square(node->inverseLorentz));
  const Real c = Sqrt(node->sound2);
  return (speed + c) / (1 + speed * c);
}

INLINE void NormalSpeeds(const RdPhysics *physics, const Node *node, const Real unit[DIM], Real *slow, Real *fast) {
  (void)physics;
  const Real un = Dot(node->u, unit), drift = un * (1 - node->sound2);
  const Real denominator = 1 - Dot(node->u, node->u) * node->sound2;
  const Real sound = node->inverseLorentz * Sqrt(node->sound2 * (denominator - un * drift));
  *slow = (drift - sound) / denominator;
  *fast = (drift + sound) / denominator;
}

INLINE void Mirror(const RdPhysics *physics, const Real unit[DIM], Real q[NUM_VARIABLES]) {
  (void)physics;
  const Real momentum = Dot(q + 1, unit);
  EACH_AXIS(d) q[1 + d] -= 2 * momentum * unit[d];
}

INLINE void ToPrimitive(const Node *node, Real primitive[NUM_VARIABLES]) {
  primitive[0] = node->q[0] * node->inverseLorentz;
  EACH_AXIS(d) primitive[1 + d] = node->u[d];
  primitive[ENERGY] = node->p;
}

/* W - 1 is written so that a slow flow keeps its digits. */
INLINE void FromPrimitive(const RdPhysics *physics, const Real primitive[NUM_VARIABLES], Real q[NUM_VARIABLES]) {
  const double gamma = physics->constants[GAMMA];
  const Real speed2 = Dot(primitive + 1, primitive + 1), lorentz2 = 1 / (1 - speed2), lorentz = Sqrt(lorentz2);
  const Real heat = gamma / (gamma - 1) * primitive[ENERGY];
  q[0] = primitive[0] * lorentz;
  EACH_AXIS(d) q[1 + d] = (primitive[0] + heat) * lorentz2 * primitive[1 + d];
  q[ENERGY] = lorentz2 * (q[0] * speed2 / (lorentz + 1) + heat) - primitive[ENERGY];
}

/* The inside at the data's pressure. */
INLINE void OutflowState(const RdPhysics *physics, const Real unit[DIM], const Node *inside, const Node *data,
                         Real q[NUM_VARIABLES]) {
  Real primitive[NUM_VARIABLES];
  (void)unit;
  ToPrimitive(inside, primitive);
  primitive[ENERGY] = data->p;
  FromPrimitive(physics, primitive, q);
}

/* From the differential of p Z Gamma / (Gamma - 1) = m^2 - D m, with Z = E + p and m^2 = Z^2 - S^2. */
INLINE Real PrimitiveChange(const RdPhysics *physics, const Node *node, const Real dq[NUM_VARIABLES],
                            Real change[NUM_VARIABLES]) {
  const double factor = physics->constants[GAMMA] / (physics->constants[GAMMA] - 1);
  const Real z = 1 / node->inverseZ, m = z * node->inverseLorentz, byM = z * (node->q[0] / m - 2);
  const Real dEnergy = dq[ENERGY] + dq[0], dInternal = dEnergy - Dot(node->u, dq + 1);
  change[ENERGY] = -(factor * node->p * dEnergy + byM * dInternal + m * dq[0]) / (factor * (z + node->p) + byM);
  EACH_AXIS(d) change[1 + d] = (dq[1 + d] - node->u[d] * (dEnergy + change[ENERGY])) * node->inverseZ;
  const Real lorentz2 = 1 / Square(node->inverseLorentz), margin = -2 * Dot(node->u, change + 1) * lorentz2;
  const Real density = dq[0] / node->q[0] + 0.5 * margin, pressure = change[ENERGY] / node->p;
  change[0] = density * node->q[0] * node->inverseLorentz;
  /* `margin` is the relative fall of 1 - v^2 to first order, and `turn` squared bounds the rest. */
  const Real turn = Sqrt(Dot(change + 1, change + 1) * Max(lorentz2, 1 / (Dot(node->u, node->u) + node->sound2)));
  const Real fall = Max(Max(density, pressure), Max(margin, ZERO) + turn);
  return Max(fall, -riseWeight * Min(Min(density, pressure), margin));
}

INLINE Real VariableSize(const RdPhysics *physics, const Node *node, int v) {
  (void)physics;
  return v == 0 || v == ENERGY ? node->q[v] : Sqrt(node->q[ENERGY] * (node->q[ENERGY] + node->q[0]));
}

#else

static inline const char *RelativisticDefect(const RdPhysics *physics, const double *state) {
  if (!(state[0] > 0 && state[physics->dim + 1] > 0)) return "a density or pressure that is not positive";
  return RdSquaredLength(state + 1, physics->dim) < 1 ? NULL : "a speed that is not below that of light, which is 1";
}

static inline void LorentzFactor(const RdPhysics *physics, const RdStream *stream, const double *state, double *value) {
  (void)stream;
  *value = 1 / sqrt(1 - RdSquaredLength(state + 1, physics->dim));
}

/* The ratio of the proper speeds W v of the flow and of sound, which gives the Mach angle. */
static inline void ProperMach(const RdPhysics *physics, const RdStream *stream, const double *state, double *value) {
  (void)stream;
  const double gamma = physics->constants[GAMMA], p = state[physics->dim + 1];
  const double speed2 = RdSquaredLength(state + 1, physics->dim);
  const double sound2 = gamma * p / (state[0] + gamma / (gamma - 1) * p);
  *value = sqrt(speed2 * (1 - sound2) / (sound2 * (1 - speed2)));
}

static inline void DescribeRelativistic(RdLaw *law) {
  *law = (RdLaw){.name = "relativistic",
                 .variables = {{.name = "density"}, {"velocity", RD_LAW_AXES}, {.name = "pressure"}},
                 .defaultScheme = "rxn_flux",
                 /* Above 2, sound in a hot gas would outrun light. */
                 .options = {[GAMMA] = {"-rd_gamma", "Ratio of specific heats", 1.001, 2, .preset = 4.0 / 3}},
                 .defect = RelativisticDefect,
                 .outputs = {{.name = "density"},
                             {"velocity", .shape = RD_LAW_AXES},
                             {.name = "pressure"},
                             {"lorentz_factor", .evaluate = LorentzFactor},
                             {"mach", .evaluate = ProperMach}},
                 .wallColumns = {"pressure", "density", "lorentz_factor"},
                 .contour = "density",
                 .contourTitle = "Rest density",
                 .extremes = {{"pressure_min", "pressure", false},
                              {"pressure_max", "pressure", true},
                              {"lorentz_factor_max", "lorentz_factor", true}}};
}

#endif
