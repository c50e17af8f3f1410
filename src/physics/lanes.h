/* The number type of the physics and the schemes: RD_WIDTH doubles, one per element.
   Each kernel is compiled with its own RD_WIDTH and RD_DIM, so a formula is written once. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))

enum { DIM = RD_DIM, NUM_NODES = RD_DIM + 1, WIDTH = RD_WIDTH };

#define UNROLLED(i, first, end) _Pragma("GCC unroll 12") for (int i = (first); i < (end); i++)
#define EACH_AXIS(d) UNROLLED(d, 0, DIM)
#define EACH_NODE(i) UNROLLED(i, 0, NUM_NODES)
#define EACH_FACE_NODE(i) UNROLLED(i, 0, DIM)
#define EACH_VARIABLE(v) UNROLLED(v, 0, NUM_VARIABLES)
#define EACH_LANE(l) UNROLLED(l, 0, WIDTH)

/* Keeps 0/0 out of quotients whose limit is harmless; its square root is still far below any data. */
#define TINY 1e-200

#if RD_WIDTH == 1
typedef double Real;
#define LANE(x, l) (x)

INLINE Real Splat(double x) { return x; }
INLINE Real IfPositive(Real test, Real then, Real otherwise) { return test > 0 ? then : otherwise; }
#else
typedef double Real __attribute__((vector_size(8 * RD_WIDTH)));
typedef int64_t Mask __attribute__((vector_size(8 * RD_WIDTH)));
#define LANE(x, l) (x)[l]

INLINE Real Splat(double x) { return x - (Real){0}; }
INLINE Real IfPositive(Real test, Real then, Real otherwise) {
  const Mask mask = (Mask)(test > 0);
  return (Real)((mask & (Mask)then) | (~mask & (Mask)otherwise));
}
#endif

/* The processor's own instruction for an operation that the compiler's vector types lack. */
#if RD_WIDTH == 8 && defined(__AVX512F__)
#define NATIVE(operation) _mm512_##operation##_pd
#elif RD_WIDTH == 4 && defined(__AVX__)
#define NATIVE(operation) _mm256_##operation##_pd
#elif RD_WIDTH == 2 && defined(__SSE2__)
#define NATIVE(operation) _mm_##operation##_pd
#endif
#ifdef NATIVE
#include <immintrin.h>
#endif

INLINE Real Sqrt(Real x) {
#ifdef NATIVE
  return NATIVE(sqrt)(x);
#else
  EACH_LANE(l) LANE(x, l) = sqrt(LANE(x, l));
  return x;
#endif
}

INLINE Real Power(Real x, double exponent) {
  EACH_LANE(l) LANE(x, l) = pow(LANE(x, l), exponent);
  return x;
}

/* fmin is a call, across which every vector register would have to be saved. */
INLINE double Lesser(double a, double b) { return a < b ? a : b; }

#define ZERO Splat(0)
INLINE Real Square(Real x) { return x * x; }
#ifdef NATIVE
INLINE Real Max(Real a, Real b) { return NATIVE(max)(a, b); }
INLINE Real Min(Real a, Real b) { return NATIVE(min)(b, a); }
#else
INLINE Real Max(Real a, Real b) { return IfPositive(a - b, a, b); }
INLINE Real Min(Real a, Real b) { return IfPositive(a - b, b, a); }
#endif
INLINE Real Abs(Real x) { return IfPositive(x, x, -x); }

/* For skipping work that would add exactly nothing in any lane. */
INLINE bool AnyPositive(Real x) {
  bool any = false;
  EACH_LANE(l) any |= LANE(x, l) > 0;
  return any;
}

/* max(x, 0), rounded off where x^2 is below `rounding`. */
INLINE Real SmoothPositive(Real x, Real rounding) { return 0.5 * (x + Sqrt(x * x + rounding)); }

INLINE Real Dot(const Real a[DIM], const Real b[DIM]) {
  Real sum = a[0] * b[0];
  UNROLLED(d, 1, DIM) sum += a[d] * b[d];
  return sum;
}

/* exp(-x) for x >= 0, to an absolute error of 1e-13: a short series for a 256th of it, squared eight times. */
INLINE Real Decay(Real x) {
  const Real y = Min(x, Splat(40)) * (-1.0 / 256), y2 = y * y;
  Real value = (1 + y) + y2 * ((1.0 / 2 + y * (1.0 / 6)) + y2 * ((1.0 / 24 + y * (1.0 / 120)) + y2 * (1.0 / 720)));
  UNROLLED(pass, 0, 8) value *= value;
  return value;
}

/* x^(-1/6) to rounding, for a positive x. The bits of a double are nearly its logarithm, which gives a guess within
   4 %; each step of the series about it then triples the digits. */
INLINE Real InverseSixthRoot(Real x) {
  Real root;
#if RD_WIDTH == 1
  uint64_t bits;
#else
  typedef uint64_t Bits __attribute__((vector_size(8 * RD_WIDTH)));
  Bits bits;
#endif
  memcpy(&bits, &x, sizeof x);
  bits = (bits >> 3) + (bits >> 5);
  bits += bits >> 4;
  bits += bits >> 8;
  bits += bits >> 16; /* a sixth */
  bits = 0x4A96F00000000000U - bits;
  memcpy(&root, &bits, sizeof root);
  UNROLLED(pass, 0, 3) {
    const Real error = 1 - x * Square(root * Square(root));
    root += root * error * (1.0 / 6 + error * (7.0 / 72));
  }
  return root;
}
