/* One problem on one mesh: the stages that the tasks and the public functions are made of. Create it, choose a start
   (start.h), solve, change it and solve again, and query it (views.h, summary.h, derivatives.h) or write it
   (results.h). */
#pragma once

#include "base/text/json.h"
#include "case/domain.h"
#include "case/flow.h"
#include "case/history.h"
#include "solver/coarse_start.h"

/* How the next solve begins, and what is known of cold starts on this mesh. */
typedef struct {
  RdStart kind;
  bool insisted;        /* the user's own, which is not given up for a cold one */
  bool fromFile;        /* the state is a restart file's */
  RdCoarseStart coarse; /* of the last solve */
  int coldSteps;        /* what a start from coarser meshes last took; 0 if unknown */
  double coldResidual;  /* and the residual drop that it began with */
} RdStartPlan;

typedef struct {
  MPI_Comm comm;
  bool root;           /* this is rank 0 */
  RdSettings settings; /* change the flow conditions through RdSolutionSetConditions only */
  RdDomain domain;
  RdFlow flow;
  RdOperator op; /* this and the solver are for src/case alone */
  RdSolver solver;
  Vec state; /* conserved variables */
  RdStartPlan start;
  RdHistory history; /* of the last solve */
  double coefficients[RD_NUM_COEFFICIENTS];
  double setupSeconds, solveSeconds;
} RdSolution;

/* All that return an error code are collective. */

/* Takes over the share, and zeroes it. The first solve starts cold, by way of coarser meshes. Destroy the solution
   after a failure too. `whole` is for a task that needs RdDomainWhole. */
PetscErrorCode RdSolutionCreateFromShare(const RdSettings *settings, RdMeshShare *share, bool whole,
                                         RdSolution **solution);

/* The same for rank 0's mesh, which stays whole. */
PetscErrorCode RdSolutionCreate(MPI_Comm comm, const RdSettings *settings, RdMeshData *whole, RdSolution **solution);
PetscErrorCode RdSolutionDestroy(RdSolution **solution);

/* Both keep the state as the next start. Coordinates are rank 0's [node][dim], of a whole mesh; if refused, they change
 * nothing. */
PetscErrorCode RdSolutionSetConditions(RdSolution *solution, double mach, double alpha);
PetscErrorCode RdSolutionSetCoordinates(RdSolution *solution, const double *coordinates);

/* Warns of what is doubtful in the set-up, at the present conditions. */
void RdSolutionCheck(const RdSolution *solution);

PetscErrorCode RdSolutionSolve(RdSolution *solution);

/* The SNES for a caller of the library, who may read its matrix or give it another preconditioner. */
PetscErrorCode RdSolutionLendSNES(RdSolution *solution, SNES *snes);

static inline int RdSolutionNumVariables(const RdSolution *solution) { return solution->op.numVariables; }
static inline SNES RdSolutionSNES(const RdSolution *solution) { return solution->solver.snes; }

static inline bool RdSolutionConverged(const RdSolution *solution) {
  return solution->solver.progress.outcome == RD_CONVERGED;
}

static inline bool RdSolutionInterrupted(const RdSolution *solution) {
  return solution->solver.progress.outcome == RD_STOPPED_INTERRUPTED;
}
