/* Moves data between arrays ordered by node and vectors ordered by element. Included after an equation's file. */
#pragma once

#include <string.h>

#if RD_WIDTH > 1 && (defined(__clang__) || __GNUC__ >= 12)
#define SHUFFLE __builtin_shufflevector
#elif RD_WIDTH > 1
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (Mask){__VA_ARGS__})
#endif

/* The even and the odd lanes of two vectors. */
INLINE void Unzip(Real a, Real b, Real *even, Real *odd) {
#if RD_WIDTH == 8
  *even = SHUFFLE(a, b, 0, 2, 4, 6, 8, 10, 12, 14);
  *odd = SHUFFLE(a, b, 1, 3, 5, 7, 9, 11, 13, 15);
#elif RD_WIDTH == 2
  *even = SHUFFLE(a, b, 0, 2);
  *odd = SHUFFLE(a, b, 1, 3);
#else
  *even = a;
  *odd = b;
#endif
}

INLINE void Transpose(Real rows[WIDTH]) {
#if RD_WIDTH == 4 /* half of these shuffles stay within the halves of a register, and so are quick */
  const Real a = SHUFFLE(rows[0], rows[1], 0, 4, 2, 6), b = SHUFFLE(rows[0], rows[1], 1, 5, 3, 7);
  const Real c = SHUFFLE(rows[2], rows[3], 0, 4, 2, 6), d = SHUFFLE(rows[2], rows[3], 1, 5, 3, 7);
  rows[0] = SHUFFLE(a, c, 0, 1, 4, 5);
  rows[1] = SHUFFLE(b, d, 0, 1, 4, 5);
  rows[2] = SHUFFLE(a, c, 2, 3, 6, 7);
  rows[3] = SHUFFLE(b, d, 2, 3, 6, 7);
#else
  UNROLLED(pass, 0, WIDTH == 8 ? 3 : WIDTH / 2) {
    Real next[WIDTH];
    UNROLLED(i, 0, WIDTH / 2) Unzip(rows[2 * i], rows[2 * i + 1], &next[i], &next[WIDTH / 2 + i]);
    EACH_LANE(l) rows[l] = next[l];
  }
#endif
}

/* values[m] in lane l becomes array[index[l]][m]. */
INLINE void Gather(const double *array, const int index[WIDTH], int count, Real values[]) {
  UNROLLED(m, 0, count) {
    Real value = ZERO;
    EACH_LANE(l) LANE(value, l) = array[(size_t)index[l] * count + m];
    values[m] = value;
  }
}

#if RD_WIDTH == 1
typedef float Singles;
#define NARROW(x) ((float)(x))
#else
typedef float Singles __attribute__((vector_size(4 * RD_WIDTH)));
#define NARROW(x) __builtin_convertvector(x, Singles)
#endif

INLINE void AddRun(Real values, bool single, void *array, int first) {
  if (single) {
    Singles sum;
    memcpy(&sum, (float *)array + first, sizeof sum);
    sum += NARROW(values);
    memcpy((float *)array + first, &sum, sizeof sum);
  } else {
    Real sum;
    memcpy(&sum, (double *)array + first, sizeof sum);
    sum += values;
    memcpy((double *)array + first, &sum, sizeof sum);
  }
}

INLINE void Scatter(const Real values[], int count, bool single, void *const targets[WIDTH]) {
  const int whole = count / WIDTH * WIDTH;
  for (int m = 0; m < whole; m += WIDTH) {
    Real rows[WIDTH];
    EACH_LANE(l) rows[l] = values[m + l];
    Transpose(rows);
    EACH_LANE(l) AddRun(rows[l], single, targets[l], m);
  }
  EACH_LANE(l)
    UNROLLED(m, whole, count) {
      if (single)
        ((float *)targets[l])[m] += (float)LANE(values[m], l);
      else
        ((double *)targets[l])[m] += LANE(values[m], l);
    }
}

/* targets[l][m] += values[m] in lane l, for arrays of doubles or of floats. Lanes may share a target. */
INLINE void ScatterAdd(const Real values[], int count, void *const targets[WIDTH]) {
  Scatter(values, count, false, targets);
}

INLINE void ScatterAddSingles(const Real values[], int count, void *const targets[WIDTH]) {
  Scatter(values, count, true, targets);
}
