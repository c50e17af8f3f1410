/* The line search: each node takes as much of its step as it can bear. */
#pragma once

#include "solver/continuation.h"
#include "solver/solver.h"

/* For each owned node. */
typedef struct {
  double *change;       /* the relative size of its last step, before damping */
  uint8_t *timesDamped; /* in a row */
  bool *isLone;         /* it is about to be averaged with its neighbours */
} RdDamping;

PetscErrorCode RdDampingCreate(int numOwned, RdDamping *damping);
PetscErrorCode RdDampingDestroy(RdDamping *damping);

/* Collective, like the next. Moves `state`, which equals `previous`, by minus the step. Reports the layers' cut. */
PetscErrorCode RdDampingStep(RdDamping *damping, const RdSolver *solver, Vec previous, Vec step, Vec state,
                             RdStepReport *report);

/* Cuts the time steps of the damped nodes, and mends those that are damped again and again. Reports the change. */
PetscErrorCode RdDampingRespond(RdDamping *damping, RdSolver *solver, double cfl, Vec state, RdStepReport *report);
