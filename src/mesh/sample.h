/* Values at a few points of a spread mesh. All are collective, and every rank gives and gets the same. */
#pragma once

#include "mesh/share.h"

/* The place in the mesh that is nearest to a point. */
typedef struct {
  double distance;    /* infinite if there is none */
  double longestEdge; /* of its cell */
  double weights[4];
  int nodes[4]; /* by their numbers in the whole mesh */
} RdSample;

/* `points` is [count][dim]. If they are `inLine`, only the cells near the segment from the first to the last count,
   which spares a tree of all. */
PetscErrorCode RdSamplesLocate(const RdMeshShare *share, int count, const double *points, bool inLine,
                               RdSample *samples);

/* From `width` numbers at each of the share's nodes to as many at each sample. */
PetscErrorCode RdSamplesTake(const RdMeshShare *share, int count, const RdSample *samples, int width,
                             const double *atShare, double *values);
