/* The build compiles this file for each block size (RD_BLOCK) and instruction set, into the table RD_BLOCK_SYMBOL.
   A column of a block is one vector, of one or two registers. Its spare lanes hold whatever follows in memory, and are
   never stored. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/multigrid/block_kernels.h"

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED(i, first, end) _Pragma("GCC unroll 8") for (int i = (first); i < (end); i++)

enum { B = RD_BLOCK, BB = B * B };
typedef float Column __attribute__((vector_size(RD_BLOCK > 8 ? 64 : RD_BLOCK > 4 ? 32 : 16), aligned(4), may_alias));
typedef struct {
  Column columns[B];
} Block;

#define COLUMN(pointer) (*(const Column *)(pointer))
#define STORE(pointer, column) memcpy(pointer, &(column), B * sizeof(float))

/* How far ahead memory is fetched: in floats where it is read in turn, and in rows where it is not. */
enum { FLOATS_AHEAD = 512, ROWS_AHEAD = 8, FLOATS_PER_LINE = 16 };

INLINE void FetchAhead(const float *block) {
  UNROLLED(line, 0, (BB + FLOATS_PER_LINE - 1) / FLOATS_PER_LINE)
    __builtin_prefetch(block + FLOATS_AHEAD + (size_t)line * FLOATS_PER_LINE);
}

/* sum -= the blocks of a row, from `first` to `end`, times x. One sum a column keeps the additions independent. */
INLINE void SubtractRow(const RdFloatRows *rows, PetscInt first, PetscInt end, const float *x, Column *sum) {
  Column parts[B] = {*sum};
  for (PetscInt e = first; e < end; e++) {
    const float *block = rows->values + (size_t)e * BB, *value = x + (size_t)rows->columns[e] * B;
    FetchAhead(block);
    UNROLLED(j, 0, B) parts[j] -= COLUMN(block + (size_t)j * B) * value[j];
  }
  UNROLLED(j, 0, B / 2) parts[j] += parts[B - 1 - j];
  UNROLLED(j, 1, (B + 1) / 2) parts[0] += parts[j];
  *sum = parts[0];
}

static void Residual(const RdLevel *level, const float *b, const float *x, float *r) {
  const RdFloatRows a = level->matrix.rows;
  for (int i = 0, n = level->numRows; i < n; i++) {
    Column sum = {0};
    if (b) sum = COLUMN(b + (size_t)i * B);
    SubtractRow(&a, a.start[i], a.start[i + 1], x, &sum);
    STORE(r + (size_t)i * B, sum);
  }
}

static void Multiply(const RdCompactRows *matrix, const double *x, double *y) {
  enum { QUARTETS = (B + 3) / 4 };
  typedef double Quartet __attribute__((vector_size(32)));
  const RdFloatRows a = matrix->rows;
  for (int i = 0, n = matrix->numRows; i < n; i++) {
    Quartet parts[2][QUARTETS] = {0};
    for (PetscInt e = a.start[i]; e < a.start[i + 1]; e++) {
      const float *block = a.values + (size_t)e * BB;
      const double *value = x + (size_t)a.columns[e] * B;
      FetchAhead(block);
      UNROLLED(j, 0, B)
        UNROLLED(k, 0, QUARTETS) {
          const float *entry = block + (size_t)j * B + (size_t)4 * k;
          parts[j % 2][k] += (Quartet){entry[0], entry[1], entry[2], entry[3]} * value[j];
        }
    }
    UNROLLED(k, 0, QUARTETS) parts[0][k] += parts[1][k];
    UNROLLED(m, 0, B) y[(size_t)i * B + m] = parts[0][m / 4][m % 4];
  }
}

static void Correct(const RdLevel *level, const float *r, float *x) {
  const RdFloatRows lower = level->lower, upper = level->upper;
  const int n = level->numRows + level->numGhosts, *order = level->order;
  float *y = level->swept;
  for (int i = 0; i < n; i++) {
    if (i + ROWS_AHEAD < n) __builtin_prefetch(r + (size_t)order[i + ROWS_AHEAD] * B);
    Column sum = COLUMN(r + (size_t)order[i] * B);
    SubtractRow(&lower, lower.start[i], lower.start[i + 1], y, &sum);
    STORE(y + (size_t)i * B, sum);
  }
  for (int i = 0, row = n - 1; i < n; i++, row--) {
    const float *inverse = upper.values + (size_t)upper.start[i] * BB;
    float *own = y + (size_t)row * B, *target = x + (size_t)order[row] * B;
    Column sum = {0};
    if (row >= ROWS_AHEAD) __builtin_prefetch(x + (size_t)order[row - ROWS_AHEAD] * B, 1);
    FetchAhead(inverse);
    UNROLLED(j, 0, B) sum += COLUMN(inverse + (size_t)j * B) * own[j];
    SubtractRow(&upper, upper.start[i] + 1, upper.start[i + 1], y, &sum);
    STORE(own, sum);
    sum += COLUMN(target);
    STORE(target, sum);
  }
}

/* Gauss-Jordan elimination on columns, with pivoting. */
INLINE void Invert(Block a, Block *result) {
  Block inverse = {0};
  UNROLLED(k, 0, B) inverse.columns[k][k] = 1;
  UNROLLED(k, 0, B) {
    UNROLLED(j, k + 1, B) {
      if (fabsf(a.columns[j][k]) <= 4 * fabsf(a.columns[k][k])) continue;
      const Column column = a.columns[j], other = inverse.columns[j];
      a.columns[j] = a.columns[k], inverse.columns[j] = inverse.columns[k];
      a.columns[k] = column, inverse.columns[k] = other;
    }
    const float scale = 1 / a.columns[k][k];
    a.columns[k] *= scale, inverse.columns[k] *= scale;
    UNROLLED(j, 0, B) {
      if (j == k) continue;
      const float factor = a.columns[j][k];
      a.columns[j] -= a.columns[k] * factor, inverse.columns[j] -= inverse.columns[k] * factor;
    }
  }
  *result = inverse;
}

/* target += a b, where b's columns lie `stride` apart */
INLINE void AddProduct(const Block *a, const float *b, size_t stride, Block *target) {
  UNROLLED(j, 0, B) {
    Column sum = target->columns[j];
    UNROLLED(k, 0, B) sum += a->columns[k] * b[j * stride + k];
    target->columns[j] = sum;
  }
}

/* A column's spare lanes may spill into the next, which is written after it. */
INLINE void StoreBlock(const Block *block, float *values) {
  UNROLLED(j, 0, B) {
    if ((size_t)(B - j) * B * sizeof(float) < sizeof(Column))
      STORE(values + (size_t)j * B, block->columns[j]);
    else
      *(Column *)(values + (size_t)j * B) = block->columns[j];
  }
}

/* The row in progress. `position` finds a column in `blocks`, or is -1. */
typedef struct {
  int *position, *hits;
  Block *blocks;
  bool fresh; /* all rows are factored, and what the factors held is not read */
} Row;

INLINE void LoadRow(const RdLevel *level, int i, const Row *row) {
  PetscInt first, end;
  const int n = level->numRows + level->numGhosts;
  const RdFloatRows *a = RdLevelRow(level, level->order[PetscMin(i + ROWS_AHEAD / 2, n - 1)], &first, &end);
  const int later = level->order[PetscMin(i + ROWS_AHEAD, n - 1)];
  __builtin_prefetch(level->matrix.rows.start + PetscMin(later, level->numRows));
  __builtin_prefetch(a->columns + first);
  for (size_t e = (size_t)first * BB; e < (size_t)end * BB; e += FLOATS_PER_LINE) __builtin_prefetch(a->values + e);
  a = RdLevelRow(level, level->order[i], &first, &end);
  for (PetscInt e = first; e < end; e++) {
    Block *block = &row->blocks[row->position[level->place[a->columns[e]]]];
    UNROLLED(j, 0, B) block->columns[j] = COLUMN(a->values + (size_t)e * BB + (size_t)j * B);
  }
}

/* Row i of A = (I + L) D (I + U), where `upper` holds D^-1 and U. Returns the relative change of D^-1. */
INLINE float FactorRow(const RdLevel *level, int i, const Row *row) {
  enum { STRIDE = sizeof(Column) / sizeof(float) };
  const RdFloatRows lower = level->lower, upper = level->upper;
  const int n = level->numRows + level->numGhosts;
  const PetscInt firstLower = lower.start[i], firstUpper = upper.start[n - 1 - i];
  const int numLower = (int)(lower.start[i + 1] - firstLower), numUpper = (int)(upper.start[n - i] - firstUpper);
  int *position = row->position;
  Block *blocks = row->blocks;
  memset(blocks, 0, (size_t)(numLower + numUpper) * sizeof *blocks);
  for (int p = 0; p < numLower; p++) position[lower.columns[firstLower + p]] = p;
  for (int p = 0; p < numUpper; p++) position[upper.columns[firstUpper + p]] = numLower + p;
  LoadRow(level, i, row);
  UNROLLED(j, 0, B)
    blocks[numLower].columns[j] *= 1 + (level->diagonalWeight - 1) * level->weightShare[level->order[i]];
  for (int p = 0; p < numLower; p++) {
    const PetscInt k = lower.columns[firstLower + p], pivot = upper.start[n - 1 - k], end = upper.start[n - k];
    const PetscInt *columns = upper.columns + pivot;
    const float *values = upper.values + (size_t)pivot * BB;
    int numHits = 0; /* listed first, since no processor can guess which columns the row has */
    for (int e = 1; e < end - pivot; e++) {
      row->hits[numHits] = e;
      numHits += position[columns[e]] >= 0;
    }
    Block entry = blocks[p], scaled = {0};
    AddProduct(&entry, values, B, &scaled);
    StoreBlock(&scaled, lower.values + (size_t)(firstLower + p) * BB);
    UNROLLED(j, 0, B) entry.columns[j] = -entry.columns[j];
    for (int h = 0; h < numHits; h++)
      AddProduct(&entry, values + (size_t)row->hits[h] * BB, B, &blocks[position[columns[row->hits[h]]]]);
  }
  Block inverse;
  Invert(blocks[numLower], &inverse);
  float *stored = upper.values + (size_t)firstUpper * BB, change = 0, size = 0;
  UNROLLED(j, 0, B) {
    if (!row->fresh) change += fabsf(inverse.columns[j][j] - stored[j * B + j]);
    size += fabsf(inverse.columns[j][j]);
  }
  StoreBlock(&inverse, stored);
  for (int p = 1; p < numUpper; p++) {
    Block scaled = {0};
    AddProduct(&inverse, (const float *)&blocks[numLower + p], STRIDE, &scaled);
    StoreBlock(&scaled, upper.values + (size_t)(firstUpper + p) * BB);
  }
  for (int p = 0; p < numLower; p++) position[lower.columns[firstLower + p]] = -1;
  for (int p = 0; p < numUpper; p++) position[upper.columns[firstUpper + p]] = -1;
  return change / size;
}

/* The relative change that a row's factors can bear, since their weighted diagonal is wrong by more. */
INLINE float Tolerance(const RdLevel *level, int row) {
  return level->bearableShare * (level->diagonalWeight - 1) * level->weightShare[row];
}

INLINE const float *DiagonalBlock(const RdLevel *level, int row) {
  PetscInt first, end;
  const RdFloatRows *a = RdLevelRow(level, row, &first, &end);
  while (a->columns[first] != row) first++;
  return a->values + (size_t)first * BB;
}

/* Gives 1 to the place of each row that has changed too much, and 0 to the others. Returns the number of the first. */
static int FindChangedRows(const RdLevel *level, float *changes) {
  const int n = level->numRows + level->numGhosts;
  int count = 0;
  for (int row = 0; row < n; row++) {
    const float *block = DiagonalBlock(level, row);
    float *factored = level->factoredDiagonal + (size_t)row * B, change = 0, size = 0;
    __builtin_prefetch(DiagonalBlock(level, PetscMin(row + 2 * ROWS_AHEAD, n - 1)));
    UNROLLED(j, 0, B) {
      change += fabsf(block[j * B + j] - factored[j]);
      size += fabsf(factored[j]);
    }
    const bool changed = !(change < Tolerance(level, row) * size);
    if (changed)
      UNROLLED(j, 0, B) factored[j] = block[j * B + j];
    changes[level->place[row]] = changed;
    count += changed;
  }
  return count;
}

/* `changes` has the relative change of each earlier row's pivot. */
INLINE bool FollowsChange(const RdLevel *level, int i, const float *changes) {
  float sum = 0;
  for (PetscInt e = level->lower.start[i]; e < level->lower.start[i + 1]; e++) sum += changes[level->lower.columns[e]];
  return sum != 0 && !(sum < Tolerance(level, level->order[i]));
}

static bool Factor(RdLevel *level, int *scratch) {
  const int n = level->numRows + level->numGhosts;
  const PetscInt *lower = level->lower.start, *upper = level->upper.start;
  size_t longest = 1;
  for (int i = 0; i < n; i++) {
    longest = PetscMax(longest, (size_t)(lower[i + 1] - lower[i] + upper[n - i] - upper[n - 1 - i]));
    scratch[i] = -1;
  }
  float *changes = level->work;
  const Row row = {scratch, malloc(longest * sizeof(int)), aligned_alloc(64, (longest * sizeof(Block) / 64 + 1) * 64),
                   FindChangedRows(level, changes) == n};
  const bool ok = row.hits && row.blocks;
  for (int i = 0; ok && i < n; i++)
    if (changes[i] != 0 || FollowsChange(level, i, changes)) changes[i] = FactorRow(level, i, &row);
  free(row.hits);
  free(row.blocks);
  return ok;
}

INLINE void SumInto(PetscInt count, int size, const int *target, const float *restrict from, PetscInt numSums,
                    float *restrict sums) {
  memset(sums, 0, (size_t)numSums * size * sizeof *sums);
  for (size_t e = 0; e < (size_t)count; e++) {
    const size_t ahead = PetscMin(e + (size_t)4 * ROWS_AHEAD, (size_t)count - 1);
    __builtin_prefetch(sums + (size_t)target[ahead] * size, 1);
    if (size > FLOATS_PER_LINE / 2) __builtin_prefetch(sums + ((size_t)target[ahead] + 1) * size - 1, 1);
    for (int m = 0; m < size; m++) sums[(size_t)target[e] * size + m] += from[e * size + m];
  }
}

static void CoarsenMatrix(const RdLevel *level) {
  const RdLevel *coarse = level->coarse;
  SumInto(level->matrix.rows.start[level->numRows], BB, level->coarseBlock, level->matrix.rows.values,
          coarse->matrix.rows.start[coarse->numRows], coarse->matrix.rows.values);
}

static void Restrict(const RdLevel *level, const float *fine, float *coarse) {
  SumInto(level->numRows, B, level->aggregate, fine, level->coarse->numRows, coarse);
}

static void Prolong(const RdLevel *level, const float *restrict coarse, float *restrict fine) {
  for (size_t i = 0, n = (size_t)level->numRows + level->numGhosts; i < n; i++)
    UNROLLED(m, 0, B) fine[i * B + m] += coarse[(size_t)level->aggregate[i] * B + m];
}

static void Narrow(size_t count, const double *restrict from, float *restrict to) {
  for (size_t i = 0; i < count; i++) to[i] = (float)from[i];
}

static void Widen(size_t count, const float *restrict from, double *restrict to) {
  for (size_t i = 0; i < count; i++) to[i] = from[i];
}

const RdBlockKernels RD_BLOCK_SYMBOL = {Factor,   Correct, Residual, Multiply, CoarsenMatrix,
                                        Restrict, Prolong, Narrow,   Widen};
