/* Samples the profile of a boundary layer, for the report. */
#pragma once

#include "analysis/axes.h"
#include "analysis/wall_profile.h"
#include "mesh/portion.h"
#include "residual/problem.h"

/* Collective. Takes it midway along the upper side of the no-slip walls. The arrays are at the share's nodes: primitive
   states, and the values of RdWallValues. `rim` is its RdPortionOfRim. */
PetscErrorCode RdWallProfileMeasure(const RdProblem *problem, RdUp up, const RdMeshShare *share, const RdPortion *rim,
                                    const double *primitive, const double *wallValues, RdWallProfile *profile);
