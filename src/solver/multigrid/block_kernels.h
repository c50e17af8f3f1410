/* The arithmetic of a multigrid level, specialised for each block size. */
#pragma once

#include <stdbool.h>

#include "solver/multigrid/level.h"

typedef struct {
  /* Brings the incomplete factors up to date. `scratch` holds an integer for each row and ghost. False if memory runs
   * out. */
  bool (*factor)(RdLevel *level, int *scratch);
  /* x += (LU)^-1 r, where both have ghosts */
  void (*correct)(const RdLevel *level, const float *r, float *x);
  /* r = b - A x, or -A x if b is NULL */
  void (*residual)(const RdLevel *level, const float *b, const float *x, float *r);
  /* y = A x, summed in double precision */
  void (*multiply)(const RdCompactRows *matrix, const double *x, double *y);
  /* Sums the matrix, or a vector, over the aggregates. */
  void (*coarsenMatrix)(const RdLevel *level);
  void (*restrictVector)(const RdLevel *level, const float *fine, float *coarse);
  /* fine += the value of its aggregate, ghosts too */
  void (*prolong)(const RdLevel *level, const float *coarse, float *fine);
  void (*narrow)(size_t count, const double *from, float *to);
  void (*widen)(size_t count, const float *from, double *to);
} RdBlockKernels;

/* For blocks of 1 to RD_MAX_VARIABLES, and this processor. NULL for other sizes. */
const RdBlockKernels *RdBlockKernelsFind(int blockSize);
