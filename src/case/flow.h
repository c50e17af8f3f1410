/* Turns the settings into a problem: the stream, the boundary states and the law's fields. */
#pragma once

#include "analysis/forces.h"
#include "case/imposed.h"
#include "case/settings.h"
#include "mesh/share.h"

typedef struct {
  RdSettings *settings; /* borrowed; call RdFlowRefresh after a change */
  RdProblem problem;
  RdBoundaryKind *patchKinds;
  double *patchData; /* [patch][RD_MAX_BOUNDARY_DATA]: the law's boundary data, or NaN */
  RdStream stream;   /* the oncoming flow, if the law has one */
  RdImposed imposed;
  double shift[3];       /* added to an imposed velocity, once the conditions have left those that were measured */
  double circulation;    /* of the point vortex, clockwise */
  double differenceStep; /* for the derivatives of an input */
} RdFlow;

/* Checks that the settings suit a mesh of this dimension, and allocates nothing. The flow must not move in memory. */
bool RdFlowCreate(RdSettings *settings, int dim, RdFlow *flow, RdError *error);

/* Collective. Gives each boundary its condition and data, and measures the scales.
   The settings take on the Mach number and the angles of the flow that the boundaries impose. */
PetscErrorCode RdFlowSetUp(RdFlow *flow, const RdMeshShare *share, const RdMeshData *rim);
PetscErrorCode RdFlowDestroy(RdFlow *flow);

/* Follows a change of the settings' Mach number or angles. */
void RdFlowRefresh(RdFlow *flow);

/* What makes a primitive state inadmissible, in words, or NULL. */
const char *RdFlowDefect(const RdFlow *flow, const double *state);

/* The cold start if there were no -rd_initial. The context is the flow. */
bool RdFlowImposedState(void *context, const double x[3], double *state, RdError *error);

/* A state that the user gave, checked to be admissible. */
bool RdFlowGivenState(const RdFlow *flow, RdInput input, const double x[3], double *state, RdError *error);

/* The point vortex's circulation at a lift coefficient of 1. */
double RdFlowCirculationPerLift(const RdFlow *flow);

RdForceReference RdFlowForceReference(const RdFlow *flow);
