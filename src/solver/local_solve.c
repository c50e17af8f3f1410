#include "solver/local_solve.h"

#include "base/reporting/log.h"
#include "residual/excerpt.h"
#include "solver/implicit.h"
#include "solver/lifetime.h"

/* A node stands out if its squared residual is this many times the mean. Such nodes must hold that share of the sum. */
static const double prominence = 10, leastHeld = 0.7;
/* With their surroundings they may be this share of the mesh, beyond which a whole step is the better buy. */
static const double largestShare = 0.2;
/* A local solve that leaves more of its residual has failed. */
static const double mostLeft = 0.5;
/* On a smaller mesh a whole step costs no more than setting one up. */
enum { FEWEST_NODES = 1000 };

/* Rings of neighbours give a shock room to move. It has more cells to cross on a finer mesh, where they cost less. */
static int NumRings(const RdLocalMesh *mesh) {
  static const int fewest[] = {[1] = 4, [2] = 3, [3] = 1};
  const double cellsPerRing = 300;
  return fewest[mesh->dim] + (mesh->dim > 1 ? (int)(RdLocalMeshCellsAcross(mesh) / cellsPerRing) : 0);
}

static PetscErrorCode Sum(const RdLocalMesh *mesh, double *value) {
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, value, 1, MPI_DOUBLE, MPI_SUM, mesh->comm));
  PetscFunctionReturn(0);
}

/* Sets the owned `marks` to 1 where a node stands out, and else to 0. `held` is their share of the residual. */
static PetscErrorCode MarkProminent(const RdSolver *solver, double *marks, double *held) {
  const RdLocalMesh *mesh = solver->op->mesh;
  const size_t size = solver->op->numVariables;
  const double *r;
  double total = 0, part = 0;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(solver->residual, &r));
  for (size_t i = 0; i < (size_t)mesh->numOwned; i++) {
    marks[i] = 0;
    for (size_t e = i * size; e < (i + 1) * size; e++) marks[i] += r[e] * r[e];
    total += marks[i] /= PetscSqr(solver->rates[i]);
  }
  PetscCall(VecRestoreArrayRead(solver->residual, &r));
  PetscCall(Sum(mesh, &total));
  const double least = prominence * total / mesh->wholeNodes;
  for (int i = 0; i < mesh->numOwned; i++) {
    part += marks[i] > least ? marks[i] : 0;
    marks[i] = marks[i] > least;
  }
  PetscCall(Sum(mesh, &part));
  *held = part / total;
  PetscFunctionReturn(0);
}

/* `chosen` gets the marked nodes and their rings, ghosts too. `share` is theirs of the mesh. */
static PetscErrorCode Widen(const RdLocalMesh *mesh, double *marks, bool *chosen, double *share) {
  const size_t corners = mesh->dim + 1;
  const int rings = NumRings(mesh);
  PetscFunctionBeginUser;
  for (int ring = 0;; ring++) {
    PetscCall(RdLocalMeshUpdateGhosts(mesh, 1, marks));
    for (int i = 0; i < mesh->numNodes; i++) chosen[i] = marks[i] > 0;
    if (ring == rings) break;
    for (const int *cell = mesh->cells; cell < mesh->cells + mesh->numCells * corners; cell += corners) {
      bool touched = false;
      for (size_t k = 0; k < corners; k++) touched |= chosen[cell[k]];
      for (size_t k = 0; touched && k < corners; k++) marks[cell[k]] = 1;
    }
  }
  *share = 0;
  for (int i = 0; i < mesh->numOwned; i++) *share += chosen[i];
  PetscCall(Sum(mesh, share));
  *share /= mesh->wholeNodes;
  PetscFunctionReturn(0);
}

/* What a local solve holds, to be freed after an error too. */
typedef struct {
  double *marks;
  bool *chosen;
  RdExcerpt excerpt;
  RdSolver solver;
  Vec state;
} Local;

static PetscErrorCode SolveChosen(RdSolver *whole, Vec state, Local *local, bool *changed) {
  const RdSolverOptions options = {.local = true, .keepLast = true};
  RdProgress *progress = &local->solver.progress;
  PetscFunctionBeginUser;
  PetscCall(RdExcerptCreate(whole->op, state, local->chosen, &local->excerpt));
  PetscCall(RdSolverCreate(&local->excerpt.op, &options, &local->solver));
  PetscCall(RdOperatorCreateVector(&local->excerpt.op, &local->state));
  PetscCall(RdExcerptTake(&local->excerpt, whole->residual, local->state));
  *progress = (RdProgress){.leastNorm = INFINITY, .roundingNorm = whole->progress.roundingNorm};
  PetscCall(VecNorm(local->state, NORM_2, &progress->coldNorm));
  PetscCall(RdExcerptTake(&local->excerpt, state, local->state));
  PetscCall(RdImplicitSolve(&local->solver, RD_START_NEAR, local->state));
  whole->progress.localSteps += progress->steps;
  *changed = progress->norm < mostLeft * progress->coldNorm;
  if (!*changed) PetscFunctionReturn(0);
  PetscCall(RdExcerptGive(&local->excerpt, local->state, state));
  for (int i = 0; i < local->excerpt.mesh.numOwned; i++)
    whole->cflFactor[local->excerpt.source[i]] = local->solver.cflFactor[i];
  PetscFunctionReturn(0);
}

static PetscErrorCode ChooseAndSolve(RdSolver *solver, Vec state, Local *local, bool *changed) {
  const RdLocalMesh *mesh = solver->op->mesh;
  double held = 0, share = 1;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(mesh->numNodes, &local->marks, mesh->numNodes, &local->chosen));
  PetscCall(MarkProminent(solver, local->marks, &held));
  if (!(held > leastHeld)) PetscFunctionReturn(0);
  PetscCall(Widen(mesh, local->marks, local->chosen, &share));
  if (share <= largestShare) PetscCall(SolveChosen(solver, state, local, changed));
  PetscFunctionReturn(0);
}

PetscErrorCode RdSolveLocally(RdSolver *solver, Vec state, bool *changed) {
  Local local = {0};
  PetscFunctionBeginUser;
  *changed = false;
  if (solver->op->mesh->wholeNodes < FEWEST_NODES) PetscFunctionReturn(0);
  PetscCall(RdPhaseBegin(RD_PHASE_LOCAL_SOLVE));
  const PetscErrorCode code = ChooseAndSolve(solver, state, &local, changed);
  PetscCall(VecDestroy(&local.state));
  PetscCall(RdSolverDestroy(&local.solver));
  PetscCall(RdExcerptDestroy(&local.excerpt));
  PetscCall(PetscFree2(local.marks, local.chosen));
  PetscCall(code);
  PetscCall(RdPhaseEnd(RD_PHASE_LOCAL_SOLVE));
  PetscFunctionReturn(0);
}
