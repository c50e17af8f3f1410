#include "solver/damping.h"

/* The largest relative change of a node in a step. */
static const double changeLimit = 0.5;
/* Nodes of less roundness, which is an aspect ratio above about 15, lie in a layer. */
static const double thinRoundness = 0.3;
/* A node that is damped so many times in a row is on its way to a vacuum, as ahead of a strong shock that has yet to
   settle. No smaller time step stops that, and in the end it would have no Jacobian. */
enum { MOST_TIMES_DAMPED = 3 };

PetscErrorCode RdDampingCreate(int numOwned, RdDamping *damping) {
  return PetscCalloc3(numOwned, &damping->change, numOwned, &damping->timesDamped, numOwned, &damping->isLone);
}

PetscErrorCode RdDampingDestroy(RdDamping *damping) {
  return PetscFree3(damping->change, damping->timesDamped, damping->isLone);
}

static PetscErrorCode Update(const RdDamping *damping, const RdSolver *solver, Vec step, Vec state) {
  const RdProblem *problem = solver->op->problem;
  const double *dq;
  double *q;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(step, &dq));
  PetscCall(VecGetArray(state, &q));
  problem->kernel->update(&problem->physics, solver->op->mesh->numOwned, dq, changeLimit, q, damping->change);
  PetscCall(VecRestoreArray(state, &q));
  PetscCall(VecRestoreArrayRead(step, &dq));
  PetscFunctionReturn(0);
}

/* One factor for all would let the worst node hold up the whole mesh. But the nodes across a boundary layer are so
   tightly bound that they must move together, so there the worst node does shorten the whole step: except in supersonic
   inviscid flow, where it is in a shock. */
PetscErrorCode RdDampingStep(RdDamping *damping, const RdSolver *solver, Vec previous, Vec step, Vec state,
                             RdStepReport *report) {
  PetscFunctionBeginUser;
  PetscCall(Update(damping, solver, step, state));
  const double mach2 = solver->op->problem->physics.streamMach2;
  const bool layersBind = RdLawIsViscous(solver->op->problem->law) || (mach2 > 0 && mach2 < 1);
  double largest = 0;
  for (int i = 0; i < solver->op->mesh->numOwned; i++)
    if (layersBind && solver->op->roundness[i] < thinRoundness) largest = fmax(largest, damping->change[i]);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, solver->op->mesh->comm));
  report->layerCut = 1 - fmin(1, changeLimit / largest);
  if (report->layerCut == 0) PetscFunctionReturn(0);
  PetscCall(VecScale(step, changeLimit / largest));
  PetscCall(VecCopy(previous, state));
  PetscCall(Update(damping, solver, step, state));
  PetscFunctionReturn(0);
}

/* A damped node gets a smaller time step of its own, which doubles back. */
static PetscErrorCode CutLocalSteps(const RdDamping *damping, RdSolver *solver, double cfl, RdStepReport *report) {
  const RdLocalMesh *mesh = solver->op->mesh;
  const double largestCutCfl = 100, leastCfl = 0.3;
  double largest = 0, numDamped = 0;
  PetscFunctionBeginUser;
  for (int i = 0; i < mesh->numOwned; i++) {
    double *factor = &solver->cflFactor[i];
    if (damping->change[i] > largest) largest = damping->change[i];
    if (damping->change[i] > changeLimit) {
      *factor = fmax(fmin(*factor, largestCutCfl / cfl) * changeLimit / damping->change[i], fmin(1, leastCfl / cfl));
      numDamped++;
    } else if (*factor < 1) {
      *factor = fmin(1, *factor * (damping->change[i] < 0.1 * changeLimit ? 4 : 2));
    }
  }
  PetscCallMPI(MPI_Allreduce(&largest, &report->largestChange, 1, MPI_DOUBLE, MPI_MAX, mesh->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &numDamped, 1, MPI_DOUBLE, MPI_SUM, mesh->comm));
  report->dampedShare = numDamped / mesh->wholeNodes;
  PetscFunctionReturn(0);
}

/* The mean state of the cells about a node is admissible. */
static PetscErrorCode AverageLoneNodes(RdOperator *op, const bool *isLone, Vec state) {
  const RdLocalMesh *mesh = op->mesh;
  const size_t size = op->numVariables, corners = mesh->dim + 1;
  RdKernelInput input;
  double *q;
  int *counts;
  PetscFunctionBeginUser;
  PetscCall(RdOperatorInput(op, state, &input));
  PetscCall(PetscCalloc1(mesh->numOwned, &counts));
  PetscCall(VecGetArray(state, &q));
  for (const int *cell = mesh->cells; cell < mesh->cells + mesh->numCells * corners; cell += corners)
    for (size_t i = 0; i < corners; i++)
      for (size_t j = 0; cell[i] < mesh->numOwned && isLone[cell[i]] && j < corners; j++) {
        double *mean = q + cell[i] * size;
        counts[cell[i]]++;
        for (size_t v = 0; v < size; v++) mean[v] += (input.state[cell[j] * size + v] - mean[v]) / counts[cell[i]];
      }
  PetscCall(VecRestoreArray(state, &q));
  PetscCall(PetscFree(counts));
  PetscCall(RdOperatorEnforce(op, state));
  PetscFunctionReturn(0);
}

PetscErrorCode RdDampingRespond(RdDamping *damping, RdSolver *solver, double cfl, Vec state, RdStepReport *report) {
  bool any = false;
  PetscFunctionBeginUser;
  PetscCall(CutLocalSteps(damping, solver, cfl, report));
  for (int i = 0; i < solver->op->mesh->numOwned; i++) {
    const int times = damping->change[i] > changeLimit ? damping->timesDamped[i] + 1 : 0;
    any |= damping->isLone[i] = times == MOST_TIMES_DAMPED;
    damping->timesDamped[i] = (uint8_t)(times % MOST_TIMES_DAMPED);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &any, 1, MPI_C_BOOL, MPI_LOR, solver->op->mesh->comm));
  if (any) PetscCall(AverageLoneNodes(solver->op, damping->isLone, state));
  PetscFunctionReturn(0);
}
