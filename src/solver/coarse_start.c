#include "solver/coarse_start.h"

#include "mesh/coarse_level.h"
#include "mesh/distribute.h"
#include "residual/law_registry.h"
#include "solver/guess.h"
#include "solver/solve.h"

/* Below the first size a mesh no longer shows the body. With fewer nodes than the second, a rank slows the others. */
enum { FEWEST_TO_COARSEN = 300, FEWEST_PER_RANK = 600 };

/* A line needs fewer nodes to show its features. */
enum { FEWEST_TO_COARSEN_IN_1D = 40 };

/* By dimension. A smaller portion to coarsen has too many of its nodes on the interface, and saves little time. */
static const int fewestInPortion[] = {[1] = 100000, [2] = 10000, [3] = 10000};

/* A mesh that keeps more of its nodes than this share saves too little. */
static const double usefulShare = 0.7;

/* A mesh with fewer nodes, in 2D and 3D, loses so much total pressure that its turbulent layers separate. */
static const int fewestTurbulent[] = {[2] = 2500, [3] = 30000};

typedef struct {
  const RdProblem *problem;
  const RdProblem *outer; /* its inviscid twin for the coarsest meshes, or NULL */
  RdCoarseStart *result;
  int depth; /* of the mesh in hand: 1 for the first coarse one */
} Sequence;

/* A state at the nodes of a share, and the problem whose variables it has: NULL if there is none. */
typedef struct {
  const RdProblem *problem;
  double *state;
} Guess;

static PetscErrorCode FindGuess(const RdMeshShare *share, const RdLocalMesh *part, Sequence *sequence, Guess *guess);

/* Whether a shock has been driven out through an inflow. The dissipation of a coarse mesh can choke a supersonic duct,
   and a finer mesh started from that would stay choked. */
static PetscErrorCode IsChoked(RdOperator *op, Vec state, bool *choked) {
  const RdLocalMesh *mesh = op->mesh;
  const RdProblem *problem = op->problem;
  const RdLawSlice velocity = RdLawVariableSlice(problem->law, mesh->dim, problem->law->velocity);
  RdKernelInput input;
  RdError error;
  PetscFunctionBeginUser;
  *choked = false;
  PetscCall(RdOperatorInput(op, state, &input));
  for (int f = 0; velocity.count && f < mesh->numFaces; f++) {
    const RdBoundaryKind kind = problem->patchKinds[mesh->faces[f].patch];
    double normal[3], x[3], data[RD_MAX_VARIABLES], outward = 0, speed2 = 0, area2 = 0;
    int nodes[3];
    if (!RdBoundaryFeeds(kind)) continue;
    RdLocalMeshFaceGeometry(mesh, &mesh->faces[f], nodes, normal);
    RdLocalMeshPosition(mesh, nodes[0], x);
    if (!problem->boundaryState(problem->context, mesh->faces[f].patch, x, normal, data, &error)) continue;
    for (int d = 0; d < mesh->dim; d++) {
      outward += data[velocity.first + d] * normal[d];
      speed2 += PetscSqr(data[velocity.first + d]);
      area2 += PetscSqr(normal[d]);
    }
    *choked |= outward < -0.9 * sqrt(speed2 * area2) &&
               input.state[(size_t)nodes[0] * op->numVariables] + problem->physics.datum[0] > 1.6 * data[0];
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, choked, 1, MPI_C_BOOL, MPI_LOR, mesh->comm));
  PetscFunctionReturn(0);
}

/* What a rough solve holds, to be freed after an error too. */
typedef struct {
  RdLocalMesh mesh;
  RdOperator op;
  RdSolver solver;
  Vec state, start;
  Guess guess;
} Level;

static PetscErrorCode SolveLevel(const RdMeshShare *share, Sequence *sequence, Level *level, const Guess *result,
                                 bool *found) {
  const RdSolverOptions options = {.rough = true};
  const RdProgress *progress = &level->solver.progress;
  double *q;
  bool choked;
  PetscFunctionBeginUser;
  PetscCall(RdLocalMeshCreateFromShare(share, ++sequence->depth, &level->mesh));
  PetscCall(FindGuess(share, &level->mesh, sequence, &level->guess));
  const RdProblem *guessed = level->guess.problem;
  PetscCall(RdOperatorCreate(&level->mesh, result->problem, &level->op));
  PetscCall(RdSolverCreate(&level->op, &options, &level->solver));
  PetscCall(RdOperatorCreateVector(&level->op, &level->state));
  if (guessed) PetscCall(RdGuessTake(&level->op, guessed, level->guess.state, level->state));
  PetscCall(PetscFree(level->guess.state));
  /* A turbulent solve that does not settle has most likely stalled, and the flow that it began with is the better. */
  if (guessed && result->problem->law->guessLayer) {
    PetscCall(VecDuplicate(level->state, &level->start));
    PetscCall(VecCopy(level->state, level->start));
  }
  PetscCall(RdSolverSolve(&level->solver, guessed ? RD_START_NEAR : RD_START_COLD, level->state));
  const bool settled = progress->outcome == RD_CONVERGED;
  if (level->start && !settled) PetscCall(VecCopy(level->start, level->state));
  PetscCall(IsChoked(&level->op, level->state, &choked));
  *found = !choked && (settled || level->start || progress->norm < progress->coldNorm);
  sequence->result->numMeshes++;
  sequence->result->steps += progress->steps;
  PetscCall(VecGetArray(level->state, &q));
  PetscCall(RdLocalMeshGather(&level->mesh, level->op.numVariables, q, result->state));
  RdLocalMeshTurnWhole(&level->mesh, RdLawVectors(result->problem->law, level->mesh.dim), result->state);
  PetscCall(VecRestoreArray(level->state, &q));
  PetscFunctionReturn(0);
}

/* Leaves a state of the result's problem, which is a rough solution if `found`. */
static PetscErrorCode SolveRoughly(const RdMeshShare *share, Sequence *sequence, const Guess *result, bool *found) {
  Level level = {0};
  PetscFunctionBeginUser;
  const PetscErrorCode code = SolveLevel(share, sequence, &level, result, found);
  PetscCall(PetscFree(level.guess.state));
  PetscCall(VecDestroy(&level.state));
  PetscCall(VecDestroy(&level.start));
  PetscCall(RdSolverDestroy(&level.solver));
  PetscCall(RdOperatorDestroy(&level.op));
  PetscCall(RdLocalMeshDestroy(&level.mesh));
  PetscCall(code);
  PetscFunctionReturn(0);
}

static PetscErrorCode SolveAmong(MPI_Comm comm, const RdMeshShare *share, Sequence *sequence, const Guess *result,
                                 bool *found) {
  RdMeshData borrowed = share->rows;
  RdMeshShare among;
  PetscFunctionBeginUser;
  PetscCall(RdMeshShareCreate(comm, &borrowed, &among));
  const PetscErrorCode code = SolveRoughly(&among, sequence, result, found);
  PetscCall(RdMeshShareRelease(&among, &borrowed));
  PetscCall(code);
  PetscFunctionReturn(0);
}

/* The first ranks have all the rows. The others learn of an error too, and so do not wait for ever. */
static PetscErrorCode SolveOnFirstRanks(const RdMeshShare *share, int numRanks, Sequence *sequence, const Guess *result,
                                        bool *found) {
  PetscMPIInt rank;
  MPI_Comm comm;
  PetscFunctionBeginUser;
  if (numRanks == share->nodes->size) PetscFunctionReturn(SolveRoughly(share, sequence, result, found));
  PetscCallMPI(MPI_Comm_rank(share->comm, &rank));
  PetscCallMPI(MPI_Comm_split(share->comm, rank >= numRanks, rank, &comm));
  const PetscErrorCode code = rank < numRanks ? SolveAmong(comm, share, sequence, result, found) : 0;
  PetscCallMPI(MPI_Comm_free(&comm));
  int outcome[2] = {(int)code, *found};
  PetscCallMPI(MPI_Bcast(outcome, 2, MPI_INT, 0, share->comm));
  PetscCall(code);
  PetscCheck(!outcome[0], share->comm, (PetscErrorCode)outcome[0], "the start from coarser meshes failed on rank 0");
  *found = outcome[1];
  PetscFunctionReturn(0);
}

static PetscErrorCode GuessFromLevel(const RdMeshShare *fine, RdCoarseLevel *coarse, Sequence *sequence, Guess *rough,
                                     Guess *guess) {
  RdMeshShare *share = &coarse->share;
  const int numNodes = (int)share->nodes->N;
  const int numRanks = PetscMax(1, PetscMin(share->nodes->size, numNodes / FEWEST_PER_RANK));
  const bool inviscid = sequence->outer && numNodes < fewestTurbulent[share->rows.dim];
  bool found = false;
  PetscFunctionBeginUser;
  if (!numNodes || numNodes >= usefulShare * fine->nodes->N) PetscFunctionReturn(0);
  if (!share->rows.seams.numPairs) PetscCall(RdMeshShareSpread(share, numRanks));
  rough->problem = inviscid ? sequence->outer : sequence->problem;
  const size_t size = rough->problem->kernel->numVariables;
  PetscCall(PetscMalloc1(share->rows.numNodes * size, &rough->state));
  PetscCall(SolveOnFirstRanks(share, numRanks, sequence, rough, &found));
  if (!found) PetscFunctionReturn(0);
  guess->problem = rough->problem;
  PetscCall(PetscMalloc1(fine->rows.numNodes * size, &guess->state));
  PetscCall(RdCoarseLevelProlong(coarse, (int)size, rough->state, guess->state));
  PetscFunctionReturn(0);
}

static int NumPortions(const RdMeshShare *share) {
  const int most = (int)(share->nodes->N / fewestInPortion[share->rows.dim]);
  return share->rows.seams.numPairs ? 1 : PetscMax(1, PetscMin(share->nodes->size, most));
}

/* Gives a state on a mesh from a coarser one, if it can. The caller frees it. */
static PetscErrorCode FindGuess(const RdMeshShare *share, const RdLocalMesh *part, Sequence *sequence, Guess *guess) {
  RdCoarseLevel coarse;
  Guess rough = {0};
  PetscFunctionBeginUser;
  *guess = (Guess){0};
  if (share->nodes->N < (part->dim == 1 ? FEWEST_TO_COARSEN_IN_1D : FEWEST_TO_COARSEN * (part->dim - 1)))
    PetscFunctionReturn(0);
  PetscCall(RdCoarseLevelCreate(share, part, NumPortions(share), &coarse));
  const PetscErrorCode code = GuessFromLevel(share, &coarse, sequence, &rough, guess);
  PetscCall(PetscFree(rough.state));
  PetscCall(RdCoarseLevelDestroy(&coarse));
  PetscCall(code);
  PetscFunctionReturn(0);
}

PetscErrorCode RdStartFromCoarseMeshes(const RdMeshShare *share, const RdOperator *op, Vec state,
                                       RdCoarseStart *result) {
  const RdProblem *problem = op->problem;
  RdProblem robust = *problem, outer;
  /* Only a guess is wanted, and the upwind schemes give it soonest and with the least dissipation. */
  if (op->mesh->dim > 1 && problem->law->hasWaves)
    robust.scheme = RdSchemeAt(RdSchemeFind(RdSchemeIsSecondOrder(&problem->scheme) ? "blend" : "n"));
  Sequence sequence = {&robust, RdGuessOuterProblem(&robust, &outer) ? &outer : NULL, result, 0};
  Guess guess;
  PetscFunctionBeginUser;
  *result = (RdCoarseStart){0};
  PetscCall(FindGuess(share, op->mesh, &sequence, &guess));
  PetscCallMPI(MPI_Bcast(result, 2, MPI_INT, 0, op->mesh->comm));
  if (guess.problem)
    PetscCall(RdGuessTake(op, guess.problem, guess.state, state));
  else
    result->numMeshes = 0;
  PetscCall(PetscFree(guess.state));
  PetscFunctionReturn(0);
}
