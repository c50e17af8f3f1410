/* The contract of a conservation law. A law is one file, physics/NAME.h, and one rdsnes_law line in
   residual/CMakeLists.txt. The build compiles the file in two ways:

     with RD_DIM defined   into the kernels, for each dimension and instruction set, on the vector type of lanes.h
     without it            once, for the host, where it defines `static inline void DescribeName(RdLaw *law)`

   A law that builds on another includes that one's file, and calls its Describe function before it adds its own.

   THE KERNEL'S SIDE. `q` is conserved, and every array has NUM_VARIABLES entries unless it is a direction.

   Macros
     NUM_VARIABLES     up to RD_MAX_VARIABLES. RD_SIZE, for a law that is built with SIZES
     NUM_FIELDS        the given numbers at each node, which the descriptor's `fields` fills in
     HAS_SOUND         1 if q[1..DIM] is a momentum, on which walls push. Node then has the pressure p
     HAS_WAVES         1 or 0, for the second or the third group of functions. waves.h defines it as 1
   Required
     Node              a struct with at least q and field; with waves also u, the velocity that carries the state
     CompleteNode      fills in a node from its q and field
     NormalFlux        f(q).n
     AddSource         adds the rest of an element's residual, beyond the flux
     ToPrimitive, FromPrimitive   primitive variables are those of the descriptor, in its order
     PrimitiveChange   the first-order change of those for a step, and its size relative to the state. A step of
                       a size below 1 must keep the state admissible
     VariableSize      of a conserved variable, to which difference steps are proportional
     OutflowState      the state outside an outflow, from the state inside and the data
   With HAS_WAVES, for the schemes that upwind by wave
     SoundSpeed        |u.n| plus this bounds the speed of every wave along a unit vector n
     InflowState       as OutflowState
     WallLeak          with HAS_SOUND: the flux through a wall, less the pressure
     Linearise         the Mean of some nodes
     UpwindParameters  k_i = u.n_i / d
     ToWaves, FromWaves, WaveDifference   between conserved and wave variables
     CompleteTotal     turns sum K_i W_i into the element's residual
     ShockStrengthSquared         for the sensor
   Without waves, for rxn_flux and rxn
     SpeedBound        of every wave in every direction; not a number for a state that is not admissible
     NormalSpeeds      bounds on the slowest and the fastest wave along a unit vector, for open boundaries
     Mirror            reflects a state in a wall
     CleaningFlux      if HAS_CLEANING is defined: mends an open boundary's flux, for waves that NormalSpeeds omits
   Optional
     HAS_NO_SOURCE                defined in place of AddSource
     HAS_VELOCITY_FIELD           defined if the first DIM fields are the velocity
     HAS_DATUM                    defined if `derive` sets RdPhysics.datum; Node's `lost` is what rounding took from q
     HAS_DIFFUSION                defined by a law with waves that has these too, and takes only n, lda and blend
       Transport, MeanTransport   an element's coefficients, among them its `diffusivity` and `inverseVolume`
       AddDiffusion               adds each node's share of the terms that are not distributed by the waves
   scalar.h and fluid.h define many of these for their families.

   THE HOST'S SIDE is RdLaw, below. Its states are in primitive variables. */
#pragma once

#include <float.h>
#include <math.h>
#include <stddef.h>

#include "base/error.h"
#include "physics/parameters.h"

/* A list ends at its first entry without a name, so each has room for one entry less. */
enum { RD_LAW_LIST = RD_MAX_VARIABLES + 1, RD_MAX_OUTPUTS = 24, RD_MAX_BOUNDARY_DATA = 8 };

/* How many numbers a quantity has: 1, one for each axis of the mesh, or 3 in any dimension. */
typedef enum { RD_LAW_SCALAR, RD_LAW_AXES, RD_LAW_SPACE } RdLawShape;

typedef struct {
  const char *name;
  RdLawShape shape;
} RdLawVariable;

/* An option that sets the constant with the same index. */
typedef struct {
  const char *name, *help;
  double lowest, highest;     /* inclusive; DBL_MIN reads "positive" */
  double preset;              /* NaN for none */
  const char *const *choices; /* NULL-terminated, if the value is a word; the constant is then its index */
  bool isSpeed;               /* it is the law's own name for -rd_mach */
} RdLawOption;

/* A formula in space that the law takes, among those of case/inputs.c. */
typedef struct {
  const char *name;
  int dim; /* the only dimension in which it has a meaning, or 0 */
} RdLawInput;

/* An option with one value, or one for each marker of its boundaries. All are positive. */
typedef struct {
  const char *name, *help;
  unsigned kinds; /* bit k: it acts on boundaries of kind k */
} RdLawDatum;

/* The oncoming flow, to which coefficients refer. */
typedef struct {
  double state[RD_MAX_VARIABLES];
  double mach, speed, direction[3]; /* the direction is a unit vector */
  double pressure, dynamicPressure; /* for a law with forces */
} RdStream;

/* A field of the result files. */
typedef struct {
  const char *name;
  RdLawShape shape;
  /* NULL for the variable of this name. */
  void (*evaluate)(const RdPhysics *physics, const RdStream *stream, const double *state, double *values);
} RdLawOutput;

/* A key of the summary: the least or the largest value of a scalar output. */
typedef struct {
  const char *name, *output;
  bool largest;
} RdLawExtreme;

/* What a law may make its fields from. */
typedef struct {
  const void *context;
  /* Evaluates the law's input with this index, which must be given. */
  bool (*input)(const void *context, int index, const double x[3], int count, double *values, RdError *error);
  double differenceStep; /* a length that suits differences of an input */
} RdFieldSource;

/* The settings that are not the law's own. */
typedef struct {
  double mach, refLength;
  int numVariables;
  bool ownUnits;         /* the states come from formulas, in units that need not be those of `freeStream` */
  const double *imposed; /* a state whose density and temperature the stream has, if not those of `freeStream` */
  double reynoldsMach;   /* the stream's Mach number, as the Reynolds number has it */
} RdConditions;

/* A condition that a node meets exactly: row . q = 0 takes the place of the equation . R = 0, in conserved variables.
 */
typedef struct {
  double equation[RD_MAX_VARIABLES], row[RD_MAX_VARIABLES];
} RdLawConstraint;

/* A node as one of its boundaries sees it. */
typedef struct {
  RdBoundaryKind kind;
  double unit[3];      /* the mean outward normal */
  const double *data;  /* the marker's, as for `imposeData` */
  const double *state; /* if the kind needs one */
} RdLawBoundaryPoint;

/* All but the name, the variables, the outputs, the contour and the scheme may be left zero. */
typedef struct {
  const char *name; /* in -rd_equation */
  const char *file; /* of its file and kernels, if that is not its name */
  RdLawVariable variables[RD_LAW_LIST];
  int numModelVariables;  /* the last so many: a given state may leave them out, and then has the stream's */
  const char *solenoidal; /* a vector variable whose divergence should vanish, and which the summary then gives */
  const char *defaultScheme;
  bool hasWaves; /* as HAS_WAVES */
  bool linear;
  bool revolves; /* it has an axisymmetric form, and defines HAS_RINGS in 2D */

  /* A law that refines another has no name in -rd_equation. It takes that one's place if `isChosen` by its own
     constants; `chosenBy` says the same to the user, as in "-rd_reynolds". */
  const char *refines, *chosenBy;
  bool (*isChosen)(const RdPhysics *physics);

  RdLawOption options[RD_MAX_CONSTANTS + 1];
  /* Derives constants from the others and the conditions. Called again whenever those change. */
  void (*derive)(const RdConditions *conditions, RdPhysics *physics);
  /* Takes the one constant of RdRiemannFluctuations, into the physics or a node's fields. False if out of range. */
  bool (*takeConstant)(double constant, RdPhysics *physics, double *fields);

  RdLawInput inputs[RD_LAW_LIST];
  /* Refuses a set-up that it cannot solve. */
  bool (*check)(const RdPhysics *physics, RdError *error);
  /* Fills in the NUM_FIELDS numbers at x, which start as 0. */
  bool (*fields)(const RdPhysics *physics, const RdFieldSource *source, const double x[3], double *fields,
                 RdError *error);

  /* NULL if the state is admissible; otherwise what it has, as in "a depth that is not positive". */
  const char *(*defect)(const RdPhysics *physics, const double *state);

  /* For a law whose formulas call out: whether one has failed on this rank since it was last asked, and how. */
  bool (*takeFailure)(const RdPhysics *physics, RdError *error);

  /* A law with a free stream gives all five, and takes -rd_mach and -rd_alpha. The others need boundary data. */
  const char *velocity;               /* that variable's name */
  const char *speedName, *speedTitle; /* of the speed over `waveSpeed`: in files, and in sentences */
  double (*waveSpeed)(const RdPhysics *physics, const double *state);
  void (*freeStream)(const RdPhysics *physics, double mach, const double direction[3], double *state);

  /* A law with forces gives both. */
  double (*pressure)(const RdPhysics *physics, const double *state);
  double (*dynamicPressure)(const RdPhysics *physics, const double *state);

  RdLawDatum data[RD_MAX_BOUNDARY_DATA + 1];
  /* Adapts a boundary's state to its `data`, which are NaN where not given or not for its kind. */
  void (*imposeData)(const RdPhysics *physics, const double *data, double *state);
  /* Adds a clockwise vortex to a state of a 2D stream, at `offset` from its centre. */
  void (*addVortex)(const RdPhysics *physics, const RdStream *stream, double circulation, const double offset[2],
                    double *state);

  /* A viscous law gives both: its laminar viscosity, and what each boundary holds exactly, returning how many. */
  double (*viscosity)(const RdPhysics *physics, const double *state);
  int (*constrain)(const RdPhysics *physics, const RdLawBoundaryPoint *point,
                   RdLawConstraint constraints[RD_MAX_VARIABLES]);
  /* Turns the cold start's state, at this distance from a wall, into a guess at the boundary layer there.
     `thinness` rises from 0 to 1 with the cells' aspect ratio. */
  void (*guessLayer)(const RdPhysics *physics, double distance, double thinness, double *state);
  bool needsWallDistance; /* as its first field, in place of `fields` */

  RdLawOutput outputs[RD_MAX_OUTPUTS + 1];
  RdLawOutput totals[RD_LAW_LIST];      /* scalars whose means the open boundaries report; the first is a pressure */
  const char *wallColumns[RD_LAW_LIST]; /* the scalar outputs in surface.csv */
  const char *contour, *contourTitle;   /* the one that the report draws, and its title if that is not its name */
  RdLawExtreme extremes[RD_LAW_LIST];
} RdLaw;

/* Appends to one of the descriptor's lists, as in RD_LAW_ADD(law->variables, RdLawVariable, .name = "depth"). */
#define RD_LAW_ADD(list, Type, ...)                                                                                    \
  do {                                                                                                                 \
    size_t end = 0;                                                                                                    \
    while ((list)[end].name) end++;                                                                                    \
    (list)[end] = (Type){__VA_ARGS__};                                                                                 \
  } while (0)

static inline int RdLawShapeSize(RdLawShape shape, int dim) {
  return shape == RD_LAW_SCALAR ? 1 : shape == RD_LAW_AXES ? dim : 3;
}

static inline bool RdLawHasStream(const RdLaw *law) { return law->freeStream != NULL; }
static inline bool RdLawIsViscous(const RdLaw *law) { return law->viscosity != NULL; }
static inline bool RdLawHasForces(const RdLaw *law) { return law->pressure != NULL; }

static inline double RdSquaredLength(const double *vector, int size) {
  double sum = 0;
  for (int d = 0; d < size; d++) sum += vector[d] * vector[d];
  return sum;
}
