/* The discrete steady residual R(q) on one mesh. The evolution is |C_i| dq_i/dt = -R_i(q). */
#pragma once

#include <petscvec.h>

#include "residual/constraints.h"

enum { RD_NUM_BLOCK_SETS = 1 + RD_NUM_BOUNDARY_KINDS };

typedef struct {
  const RdLocalMesh *mesh;
  const RdProblem *problem;
  int numVariables;
  RdScheme scheme;                    /* the problem's, with the homotopy of the moment */
  RdBlocks blocks[RD_NUM_BLOCK_SETS]; /* the cells, then the faces of each kind */
  double *fields, *volumes;           /* with ghosts; `volumes` are the dual cells |C_i|, whole at owned nodes */
  double *roundness;                  /* at owned nodes: 1 among round cells, and falling as their aspect ratio rises */
  double *onOpenBoundary;             /* with ghosts: 1 or 0 */
  bool slotsAreCompact;               /* the blocks' slots are those of a compact matrix, not of a BAIJ one */
  RdConstraints constraints;
  bool unconstrained;                 /* while set, the residual and the Jacobian leave the constraints out */
  double *ghostedState, *ghostedSums; /* work space */
} RdOperator;

/* Collective, like all below. The mesh and the problem are borrowed. */
PetscErrorCode RdOperatorCreate(const RdLocalMesh *mesh, const RdProblem *problem, RdOperator *op);
PetscErrorCode RdOperatorDestroy(RdOperator *op);

/* The parent's equations on some of its cells. `source` gives each of the mesh's nodes its number in the parent's. */
PetscErrorCode RdOperatorCreateWithin(const RdOperator *parent, const RdLocalMesh *mesh, const int *source,
                                      RdOperator *op);

/* Reads the problem's boundary states again. */
PetscErrorCode RdOperatorRefreshBoundaries(RdOperator *op);

/* Reads the mesh's coordinates again, and with them the fields and boundary states. */
PetscErrorCode RdOperatorRefreshGeometry(RdOperator *op);

PetscErrorCode RdOperatorCreateVector(const RdOperator *op, Vec *vector);
PetscErrorCode RdOperatorColdState(const RdOperator *op, Vec state);
PetscErrorCode RdOperatorResidual(RdOperator *op, Vec state, Vec residual);

/* Makes a state from elsewhere meet the constraints. */
PetscErrorCode RdOperatorEnforce(const RdOperator *op, Vec state);

/* What the constraints' own equations are left with: the flux that a node draws from the boundary. Both arrays have
   ghosts, and `reactions` is right at the `wanted` nodes alone, which must be owned and constrained. */
PetscErrorCode RdOperatorReactions(const RdOperator *op, Vec state, const bool *wanted, double *reactions);

/* |C_i| / dt_i at CFL 1, for each owned node: for an explicit step, and for an implicit one. */
PetscErrorCode RdOperatorRates(RdOperator *op, Vec state, double *rates);
PetscErrorCode RdOperatorPaces(RdOperator *op, Vec state, double *paces);

enum { RD_INERTIA_RUN = 64 };
typedef double RdInertiaRun[RD_INERTIA_RUN * RD_MAX_VARIABLES * RD_MAX_VARIABLES];

/* Not collective. The matrix of a backward Euler step's own term, from the owned nodes' `state` and `rates`: a
   column-major block for each of a run of nodes from `first` on. Returns their number. */
int RdOperatorInertia(const RdOperator *op, const double *state, const double *rates, int first, RdInertiaRun blocks);

/* The residual, with ghosts, that the faces of the chosen patches would make as a boundary of this kind. */
PetscErrorCode RdOperatorFaceResidual(const RdOperator *op, const RdKernelInput *input, const bool *isChosen,
                                      RdBoundaryKind kind, double *residual);

/* Not collective. The one vector of items that starts at `first`, in the same arrays. */
RdBlocks RdOperatorOneBlock(const RdOperator *op, const RdBlocks *blocks, int first);

/* The kernels' view of a state, valid until the next call on this operator. */
PetscErrorCode RdOperatorInput(RdOperator *op, Vec state, RdKernelInput *input);
