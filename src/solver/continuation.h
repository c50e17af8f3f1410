/* The policy of pseudo-transient continuation: the CFL number, the homotopy from first order, and recovery.
   It sees only a few numbers a step, and knows nothing of meshes or PETSc. */
#pragma once

#include <stdbool.h>

/* A step is halved down to this share of its length. */
#define RD_SHORTEST_STEP 0.25

/* What a step did. Norms are of the homotopy's residual, as a change of state per unit CFL number. */
typedef struct {
  double before, after;
  double largestChange;   /* relative, before damping */
  double dampedShare;     /* of the nodes */
  double linearReduction; /* of the linear residual; 1 or NaN if the solve failed */
  double length;          /* the share of the Newton step that was taken */
  double layerCut;        /* the share that thin cells could not bear; `length` is a share of the rest */
  int linearIterations;
  bool linearConverged;
} RdStepReport;

typedef enum {
  RD_STEP_KEEP,
  RD_STEP_SAVE,       /* keep it, as the state to return to */
  RD_STEP_UNDO,       /* take this step back */
  RD_STEP_RETREAT,    /* return to the saved state */
  RD_STEP_START_COLD, /* the first state was a bad guess */
  RD_STEP_GIVE_UP
} RdVerdict;

typedef struct {
  double cfl, homotopy;
  double fineness; /* of the mesh: 1 for a usual one, and more for a finer */
  int linearFailures;
  double staleness; /* the Jacobian keeps the rows whose nodes have changed by less than this */
  bool settled;     /* the requested scheme is solved well enough to start a finer mesh */
  bool hasHomotopy, rough;
  bool savedIsSound; /* the saved state is the cold start or ended a stage, and is no mere guess */
  bool fromGuess;    /* no cold start has been tried */
  /* A stage is the time spent at one value of the homotopy. */
  int stepsSinceBest, retreats;
  int idleSteps; /* small Newton steps since the residual was `lastHalved` */
  double lastHalved;
  double stageStart, stageBest, savedHomotopy, homotopyFactor, growth;
} RdContinuation;

void RdContinuationStart(RdContinuation *c, bool hasHomotopy, bool rough, bool cold, double cellsAcross);

/* Whether a trial step is good enough not to be shortened. */
bool RdContinuationTolerates(const RdContinuation *c, const RdStepReport *step);

/* Whether the time step is so long that it no longer changes the matrix. */
bool RdContinuationIsSteady(const RdContinuation *c);

/* Whether a step gained so little that its nonlinear part should be solved alone. */
bool RdContinuationWantsLocalSolve(const RdContinuation *c, const RdStepReport *step);

RdVerdict RdContinuationAdvance(RdContinuation *c, const RdStepReport *step);
