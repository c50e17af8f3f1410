#include "solver/multigrid/stable_factors.h"

/* A row is unstable if a sweep leaves its error this many times the typical row's, which scaling alone does not do. */
static const float unstableGrowth = 6, largestTypical = 1e5F;
/* Its share of the diagonal weight is then multiplied by this, up to the largest share. */
static const float shareGrowth = 3, largestShare = 30;
enum { MOST_CURES = 3, SAMPLE_STRIDE = 16 };

/* Leaves in `work`, for each row, the size of a rough error after one smoothing sweep. Returns their geometric mean. */
static float Probe(RdLevel *level, const RdBlockKernels *kernels) {
  const size_t size = level->blockSize, length = level->numRows * size;
  uint32_t random = 1;
  double logarithms = 0;
  int numSamples = 0;
  for (size_t i = 0; i < length; i++) {
    random = 1664525 * random + 1013904223;
    level->x[i] = random >> 31 ? 1 : -1;
  }
  memset(level->x + length, 0, level->numGhosts * size * sizeof *level->x);
  kernels->residual(level, NULL, level->x, level->work);
  memset(level->work + length, 0, level->numGhosts * size * sizeof *level->work);
  kernels->correct(level, level->work, level->x);
  for (size_t i = 0; i < (size_t)level->numRows; i++) {
    float error = 0;
    for (size_t e = i * size; e < (i + 1) * size; e++) error += fabsf(level->x[e]);
    level->work[i] = error;
    if (i % SAMPLE_STRIDE || !isfinite(error)) continue;
    logarithms += logf(fmaxf(error, 1));
    numSamples++;
  }
  return numSamples ? (float)exp(logarithms / numSamples) : 1;
}

/* An unstable recurrence shows all along its way, so the rows where it grows are among those that it leaves large. */
static bool WeighUnstableRows(RdLevel *level, const RdBlockKernels *kernels) {
  const float limit = unstableGrowth * fminf(Probe(level, kernels), largestTypical);
  bool changed = false;
  for (int i = 0; i < level->numRows; i++) {
    if (!(level->work[i] > limit) || level->weightShare[i] >= largestShare) continue;
    level->weightShare[i] = fminf(shareGrowth * level->weightShare[i], largestShare);
    memset(level->factoredDiagonal + (size_t)i * level->blockSize, 0, level->blockSize * sizeof(float));
    changed = true;
  }
  return changed;
}

bool RdLevelFactorStably(RdLevel *level, const RdBlockKernels *kernels, bool suspect, int *scratch) {
  bool ok = kernels->factor(level, scratch);
  for (int cures = 0; ok && suspect && cures < MOST_CURES && WeighUnstableRows(level, kernels); cures++)
    ok = kernels->factor(level, scratch);
  return ok;
}
