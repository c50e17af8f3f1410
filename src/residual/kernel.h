/* The vector kernels: one table of functions for each equation, dimension and instruction set. */
#pragma once

#include "physics/law.h"
#include "schemes/scheme.h"

/* Cells, or boundary faces of one kind, in blocks of the kernel's width. The last block repeats its last item. */
typedef struct {
  int count;
  bool faces;
  RdBoundaryKind kind;
  int *nodes;       /* [block][node of the item][lane] */
  double *geometry; /* [block][value][lane], aligned to 64 bytes. A cell: n_i / d for the nodes after the first, then
                       the volume, and in axisymmetric flow its Ring. A face: the outward unit normal, area / d, then
                       the boundary state at each node */
  int *slots;       /* [item][row node][column node], see RdJacobianTarget */
} RdBlocks;

typedef struct {
  const RdPhysics *physics;
  const RdScheme *scheme;
  const double *state;  /* [node][variable] */
  const double *fields; /* [node][field], the equation's given data */
} RdKernelInput;

/* Column-major blocks of a matrix in two parts: slot s >= 0 is block s of `owned`, s < -1 is block -2 - s of
   `ghost`, and -1 is a row of another rank. */
typedef struct {
  double *owned, *ghost;
  float *singles;   /* takes the place of `owned` in a matrix of single precision, which has no other part */
  const bool *rows; /* NULL, or for each node whether its row is wanted */
  bool central;     /* central differences: twice the cost, and about eleven digits in place of seven */
} RdJacobianTarget;

typedef struct {
  int dim, width, numVariables, numFields;
  /* These four add to their last argument. */
  void (*residual)(const RdKernelInput *input, const RdBlocks *blocks, double *residual);
  void (*jacobian)(const RdKernelInput *input, const RdBlocks *blocks, const RdJacobianTarget *target);
  void (*rates)(const RdKernelInput *input, const RdBlocks *cells, double *rates); /* |C_i| / dt_i at CFL 1 */
  void (*paces)(const RdKernelInput *input, const RdBlocks *cells, double *paces); /* see schemes/rates.h */
  /* For each of the first `count` nodes, its rate times the matrix before dq/dt in pseudo-time, column-major. */
  void (*inertia)(const RdKernelInput *input, int count, const double *rates, double *blocks);
  /* Moves each node by `-step`, scaled down to a relative change of at most `limit`; `size` gets the unscaled one. */
  void (*update)(const RdPhysics *physics, int count, const double *step, double limit, double *state, double *size);
  /* The relative size of each node's difference between two states, in the variable where it is largest. */
  void (*distance)(const RdPhysics *physics, int count, const double *state, const double *other, double *distance);
  void (*toPrimitive)(const RdPhysics *physics, int count, const double *state, double *primitive);
  void (*fromPrimitive)(const RdPhysics *physics, int count, const double *primitive, double *state);
} RdKernel;

typedef enum { RD_SIMD_SCALAR, RD_SIMD_BASELINE, RD_SIMD_AVX2, RD_SIMD_AVX512 } RdSimd;

/* NULL-terminated, in the order of RdSimd. `scalar` takes one element at a time. */
extern const char *const rdSimdNames[];

/* The widest instruction set that both this processor and this build have. */
RdSimd RdSimdBest(void);

/* NULL if the equation has no form in this dimension, or the build lacks the instruction set. */
const RdKernel *RdKernelFind(const char *equation, int dim, RdSimd simd);

/* The law's kernel with so many variables, in the widest instruction set up to `simd` that it is built for, or NULL. */
const RdKernel *RdKernelOfLaw(const RdLaw *law, int dim, int numVariables, RdSimd simd);
