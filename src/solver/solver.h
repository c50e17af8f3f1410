/* What the two methods share: the solver's options, storage and progress. */
#pragma once

#include <petscsnes.h>

#include "residual/operator.h"

typedef enum {
  RD_RUNNING,
  RD_CONVERGED,
  RD_STOPPED_STEP_LIMIT,
  RD_STOPPED_STALLED,
  RD_STOPPED_ROUNDING,
  RD_STOPPED_DIVERGED,
  RD_STOPPED_INTERRUPTED,
  RD_STOPPED_LIMIT /* another of PETSc's, which the progress names */
} RdOutcome;

/* Where a solve stands. A restart file keeps `cfl` and `homotopy`. */
typedef struct {
  RdOutcome outcome;
  int steps, krylovIterations;
  int lastKrylovIterations;
  int localSteps;        /* taken by few nodes alone, between those steps */
  bool rejected;         /* the last step was taken back */
  double norm, coldNorm; /* of the requested scheme's residual: now, and of the imposed flow, whatever the start */
  bool imposedSolves;    /* the latter is mere rounding, and `coldNorm` is that of the first state */
  bool atRounding;       /* converged by coming down to rounding, short of the drop */
  bool startedOver;      /* the first state led nowhere, and the solve began again from cold */
  double leastNorm;      /* the last norm that was a real gain */
  int stepOfLeast;
  double roundingNorm; /* a residual this small may be nothing but rounding */
  double cfl, homotopy;
  int stepsPastBest;               /* the solve ended with the state of this many steps before its last */
  int evaluations, linearFailures; /* of the residual, and linear solves that did not converge */
  double newtonStep;               /* the last step's norm over the state's, if it was Newton's own; else 0 */
  const char *limit;               /* the reason, if one of the limits in tuning.h ended the solve */
} RdProgress;

/* How near the first state is to the solution. */
typedef enum {
  RD_START_COLD,
  RD_START_NEAR,  /* the solution on another mesh, or at other conditions */
  RD_START_RESUME /* go on with the `cfl` and `homotopy` in the progress, and the solver's `cflFactor` */
} RdStart;

typedef struct {
  bool explicitSteps;
  bool coloring; /* MatFDColoring in place of differences inside the elements */
  bool keepLast; /* an unconverged solve ends with its last state, not its best */
  double cfl;    /* the first, or the explicit one; 0 for the default */
  bool rough;    /* only a start for a finer mesh is wanted: PETSc's options take the prefix coarse_ */
  bool local;    /* the operator is an excerpt (solver/local_solve.h): they take the prefix local_ */
  /* Both may be NULL. `couple` may change the operator to suit a state, before its residual is judged. */
  PetscErrorCode (*couple)(void *context, Vec state);
  PetscErrorCode (*monitor)(void *context, Vec state, const RdProgress *progress);
  void *context;
  /* The flow that the drop is measured from, with the problem's context. NULL for the cold start. */
  bool (*imposedState)(void *context, const double x[3], double *state, RdError *error);
} RdSolverOptions;

#define RD_DEFAULT_DROP 1e-10
enum { RD_DEFAULT_IMPLICIT_STEPS = 1000 };

typedef struct RdImplicit RdImplicit;
typedef struct RdBest RdBest;

typedef struct RdSolver {
  RdOperator *op;
  RdSolverOptions options;
  RdProgress progress;
  SNES snes; /* holds the tolerances of both methods */
  Vec residual;
  double *rates, *cflFactor; /* per owned node: |C_i| / dt_i at CFL 1, and the local cut of the CFL number */
  bool startIsChosen;        /* the first state is the user's, and no mere guess */
  PetscErrorCode (*solveLocally)(struct RdSolver *solver, Vec state, bool *changed); /* may be NULL */
  RdImplicit *implicit;
  RdBest *best;
} RdSolver;
