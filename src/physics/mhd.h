/* Ideal magnetohydrodynamics of a perfect gas, q = (rho, rho u, E, B, psi), with the magnetic pressure B^2 / 2. Both
   vectors have three components in every dimension. Primitive variables: (rho, u, p, B, psi).

   The ninth variable cleans the divergence of B, by the hyperbolic method of Dedner and others:

     B_t + div (u B - B u) + grad (a^2 psi) = 0,    psi_t + div B = 0

   All nine equations are conservative, so shocks obey the jump conditions, and a steady state has div B = 0. The speed
   a follows the flow, so no constant depends on the user's units. The energy's flux takes a^2 psi B, so that cleaning
   leaves the pressure alone. */
#pragma once

#include "physics/law.h"

enum { GAMMA };
enum { MOMENTUM = 1, ENERGY = 4, MAGNETIC = 5, CLEANING = 8 };

#ifdef RD_DIM

#define HAS_WAVES 0
#define HAS_NO_SOURCE
#define HAS_SOUND 1
#define HAS_CLEANING
#define NUM_VARIABLES 9
#define NUM_FIELDS 0
#define EACH_COMPONENT(d) UNROLLED(d, 0, 3)
#include "physics/simplex.h"

/* A rise in density or pressure counts so much against a fall: only a fall can leave the admissible states. */
static const double riseWeight = 0.1;
/* This share of the fast speed squared rounds the corner of |u| at rest. */
static const double restingShare = 0.0025;

typedef struct {
  Real q[NUM_VARIABLES], u[3], p, inverseDensity;
  Real totalPressure;    /* p + B^2 / 2 */
  Real fast2, cleaning2; /* the squares of the fast speed across the field, and of a */
  Real field[1];
} Node;

INLINE Real Dot3(const Real a[3], const Real b[3]) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

INLINE void CompleteNode(const RdPhysics *physics, Node *node) {
  const double gamma = physics->constants[GAMMA];
  const Real field2 = Dot3(node->q + MAGNETIC, node->q + MAGNETIC);
  node->inverseDensity = 1 / node->q[0];
  EACH_COMPONENT(d) node->u[d] = node->q[MOMENTUM + d] * node->inverseDensity;
  node->p = (gamma - 1) * (node->q[ENERGY] - 0.5 * (Dot3(node->u, node->q + MOMENTUM) + field2));
  node->totalPressure = node->p + 0.5 * field2;
  node->fast2 = (gamma * node->p + field2) * node->inverseDensity;
  node->cleaning2 = node->fast2 + Dot(node->u, node->u);
}

INLINE void NormalFlux(const Node *node, const Real normal[DIM], Real flux[NUM_VARIABLES]) {
  const Real *field = node->q + MAGNETIC;
  const Real un = Dot(node->u, normal), bn = Dot(field, normal), potential = node->cleaning2 * node->q[CLEANING];
  flux[0] = un * node->q[0];
  EACH_COMPONENT(d) {
    flux[MOMENTUM + d] = un * node->q[MOMENTUM + d] - bn * field[d];
    flux[MAGNETIC + d] = un * field[d] - bn * node->u[d];
  }
  EACH_AXIS(d) {
    flux[MOMENTUM + d] += node->totalPressure * normal[d];
    flux[MAGNETIC + d] += potential * normal[d];
  }
  flux[ENERGY] = un * (node->q[ENERGY] + node->totalPressure) + bn * (potential - Dot3(node->u, field));
  flux[CLEANING] = bn;
}

/* Not a number where the pressure is negative, so that the solver takes back a step that leads there. */
INLINE Real SpeedBound(const RdPhysics *physics, const Node *node) {
  (void)physics;
  const Real bound = Sqrt(Dot(node->u, node->u) + restingShare * node->fast2) + Sqrt(node->fast2);
  return IfPositive(node->p, bound, Splat(NAN));
}

/* The fast magnetosonic waves. CleaningFlux sees to the two that carry psi. */
INLINE void NormalSpeeds(const RdPhysics *physics, const Node *node, const Real unit[DIM], Real *slow, Real *fast) {
  const double rounding = 1e-3; /* of the corner where the fast and slow speeds meet */
  const Real sound2 = physics->constants[GAMMA] * node->p * node->inverseDensity;
  const Real alfven2 = Square(Dot(node->q + MAGNETIC, unit)) * node->inverseDensity;
  const Real c = Sqrt(0.5 * (node->fast2 + Sqrt((1 + rounding) * Square(node->fast2) - 4 * sound2 * alfven2)));
  *slow = Dot(node->u, unit) - c;
  *fast = Dot(node->u, unit) + c;
}

/* One cleaning wave enters through every open boundary, however fast the flow. This puts its flux in place of what
   `flux` has for B.n and psi. It brings psi = 0, and the outside's B.n as far as the other waves are `entering`. */
INLINE void CleaningFlux(const Real unit[DIM], const Node *inside, const Node *outside, Real entering,
                         Real flux[NUM_VARIABLES]) {
  const Real a = Sqrt(inside->cleaning2), bn = Dot(inside->q + MAGNETIC, unit);
  const Real wave = 0.5 * (entering * (Dot(outside->q + MAGNETIC, unit) - bn) + a * inside->q[CLEANING]);
  const Real change = -a * wave - Dot(flux + MAGNETIC, unit);
  EACH_AXIS(d) flux[MAGNETIC + d] += change * unit[d];
  flux[ENERGY] += change * bn;
  flux[CLEANING] = wave;
}

/* At a perfect conductor neither the flow nor the field has a normal component. */
INLINE void Mirror(const RdPhysics *physics, const Real unit[DIM], Real q[NUM_VARIABLES]) {
  (void)physics;
  const Real momentum = Dot(q + MOMENTUM, unit), field = Dot(q + MAGNETIC, unit);
  EACH_AXIS(d) {
    q[MOMENTUM + d] -= 2 * momentum * unit[d];
    q[MAGNETIC + d] -= 2 * field * unit[d];
  }
}

INLINE void ToPrimitive(const Node *node, Real primitive[NUM_VARIABLES]) {
  EACH_VARIABLE(v) primitive[v] = node->q[v];
  EACH_COMPONENT(d) primitive[MOMENTUM + d] = node->u[d];
  primitive[ENERGY] = node->p;
}

INLINE void FromPrimitive(const RdPhysics *physics, const Real primitive[NUM_VARIABLES], Real q[NUM_VARIABLES]) {
  EACH_VARIABLE(v) q[v] = primitive[v];
  EACH_COMPONENT(d) q[MOMENTUM + d] *= q[0];
  q[ENERGY] = primitive[ENERGY] / (physics->constants[GAMMA] - 1) +
              0.5 * (Dot3(q + MOMENTUM, primitive + MOMENTUM) + Dot3(q + MAGNETIC, q + MAGNETIC));
}

/* The inside at the data's gas pressure. Where the flow leaves more slowly than Alfven waves, those come in too, and
   it is all of the data. */
INLINE void OutflowState(const RdPhysics *physics, const Real unit[DIM], const Node *inside, const Node *data,
                         Real q[NUM_VARIABLES]) {
  const double onset = 0.1; /* the share of the fast speed over which the one turns into the other */
  const Real shortfall = Abs(Dot(inside->q + MAGNETIC, unit)) * Sqrt(inside->inverseDensity) - Dot(inside->u, unit);
  const Real share = Min(Square(Max(shortfall, ZERO) / onset) / inside->fast2, Splat(1));
  EACH_VARIABLE(v) q[v] = inside->q[v];
  q[ENERGY] += (data->p - inside->p) / (physics->constants[GAMMA] - 1);
  EACH_VARIABLE(v) q[v] += share * (data->q[v] - q[v]);
}

INLINE Real PrimitiveChange(const RdPhysics *physics, const Node *node, const Real dq[NUM_VARIABLES],
                            Real change[NUM_VARIABLES]) {
  EACH_VARIABLE(v) change[v] = dq[v];
  EACH_COMPONENT(d) change[MOMENTUM + d] = (dq[MOMENTUM + d] - node->u[d] * dq[0]) * node->inverseDensity;
  change[ENERGY] = (physics->constants[GAMMA] - 1) *
                   (dq[ENERGY] - Dot3(node->u, dq + MOMENTUM) + 0.5 * Dot3(node->u, node->u) * dq[0] -
                    Dot3(node->q + MAGNETIC, dq + MAGNETIC));
  const Real field2 = Dot3(dq + MAGNETIC, dq + MAGNETIC) + node->cleaning2 * Square(dq[CLEANING]);
  const Real vectors =
      Sqrt((Dot3(change + MOMENTUM, change + MOMENTUM) + field2 * node->inverseDensity) / node->cleaning2);
  const Real density = change[0] * node->inverseDensity, pressure = change[ENERGY] / node->p;
  return Max(vectors, Max(Max(density, pressure), -riseWeight * Min(density, pressure)));
}

INLINE Real VariableSize(const RdPhysics *physics, const Node *node, int v) {
  (void)physics;
  if (v == 0 || v == ENERGY) return node->q[v];
  if (v == CLEANING) return Sqrt(node->q[0]);
  return Sqrt(v < ENERGY ? node->q[0] * node->q[ENERGY] : node->q[ENERGY]);
}

#else

static inline const char *PlasmaDefect(const RdPhysics *physics, const double *state) {
  (void)physics;
  return state[0] > 0 && state[ENERGY] > 0 ? NULL : "a density or pressure that is not positive";
}

static inline void MagneticPressure(const RdPhysics *physics, const RdStream *stream, const double *state,
                                    double *value) {
  (void)physics;
  (void)stream;
  *value = 0.5 * RdSquaredLength(state + MAGNETIC, 3);
}

static inline void SonicMach(const RdPhysics *physics, const RdStream *stream, const double *state, double *value) {
  (void)stream;
  *value = sqrt(state[0] * RdSquaredLength(state + MOMENTUM, 3) / (physics->constants[GAMMA] * state[ENERGY]));
}

/* Against the fast speed across the field, which is the largest. */
static inline void FastMach(const RdPhysics *physics, const RdStream *stream, const double *state, double *value) {
  (void)stream;
  const double stiffness = physics->constants[GAMMA] * state[ENERGY] + RdSquaredLength(state + MAGNETIC, 3);
  *value = sqrt(state[0] * RdSquaredLength(state + MOMENTUM, 3) / stiffness);
}

static inline void DescribeMhd(RdLaw *law) {
  *law = (RdLaw){.name = "mhd",
                 .variables = {{.name = "density"},
                               {"velocity", RD_LAW_SPACE},
                               {.name = "pressure"},
                               {"magnetic_field", RD_LAW_SPACE},
                               {.name = "cleaning"}},
                 .numModelVariables = 1,
                 .solenoidal = "magnetic_field",
                 .defaultScheme = "rxn_flux",
                 .options = {[GAMMA] = {"-rd_gamma", "Ratio of specific heats", 1.001, 10, .preset = 1.4}},
                 .defect = PlasmaDefect,
                 .outputs = {{.name = "density"},
                             {"velocity", .shape = RD_LAW_SPACE},
                             {.name = "pressure"},
                             {"magnetic_field", .shape = RD_LAW_SPACE},
                             {"magnetic_pressure", .evaluate = MagneticPressure},
                             {"mach", .evaluate = SonicMach},
                             {"fast_mach", .evaluate = FastMach},
                             {.name = "cleaning"}},
                 .wallColumns = {"pressure", "density", "magnetic_pressure"},
                 .contour = "density",
                 .contourTitle = "Density",
                 .extremes = {{"pressure_min", "pressure", false}, {"pressure_max", "pressure", true}}};
}

#endif
