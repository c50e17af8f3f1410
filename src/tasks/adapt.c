#include "tasks/adapt.h"

#include <float.h>

#include "analysis/transposed.h"
#include "base/options/options.h"
#include "base/reporting/messages.h"
#include "case/adaptation.h"
#include "case/estimate.h"
#include "case/start.h"
#include "mesh/raw/raw.h"
#include "output/msh.h"
#include "tasks/first.h"
#include "tasks/runs.h"

enum { MAX_CYCLES = 30, DEFAULT_BUDGET = 200000 };

/* At the budget, a mesh still gains from having its nodes moved, and this many are made. */
enum { MESHES_AT_BUDGET = 3 };

/* With twice the nodes a cycle, all the earlier cycles cost as much as the last. */
static const double defaultGrowth = 2;

/* The last mesh aims this far below the budget, since the number of nodes can only be foreseen roughly. */
static const double budgetShare = 0.95;

typedef struct {
  RdRuns runs;
  int numCycles, budget;
  double tolerance, growth;
  RdAdapter adapter;
  int numAtBudget;
  int numEarlier;
  RdMeshData meshes[MAX_CYCLES + 1]; /* the earlier ones, then a view of the last */
  RdExtraResults table;
  const RdMeshData *last; /* as the user would give it */
} Adaptation;

static PetscErrorCode Read(const RdJob *job, void *data, const char **option) {
  Adaptation *a = data;
  bool set[3], counted;
  PetscFunctionBeginUser;
  a->budget = DEFAULT_BUDGET;
  a->growth = defaultGrowth;
  a->tolerance = NAN;
  PetscCall(RdOptionInt("-rd_adapt", "Adapt the mesh this many times, to lower the error of -rd_goal", 0, MAX_CYCLES,
                        &a->numCycles, &counted));
  PetscCall(RdOptionReal("-rd_adapt_tol", "Adapt until the estimated error is below this", DBL_MIN, INFINITY,
                         &a->tolerance, &set[0]));
  PetscCall(RdOptionInt("-rd_adapt_nodes", "Stop adapting at this many nodes", 10, RD_MAX_NODES, &a->budget, &set[1]));
  PetscCall(
      RdOptionReal("-rd_adapt_growth", "Factor on the number of nodes in each cycle", 0.5, 8, &a->growth, &set[2]));
  if (set[0] && !counted) a->numCycles = MAX_CYCLES;
  PetscCheck(a->numCycles || !(set[0] || set[1] || set[2]), job->comm, PETSC_ERR_USER_INPUT,
             "%s acts only with -rd_adapt N or -rd_adapt_tol; add one of those, or remove it",
             set[0]   ? "-rd_adapt_tol"
             : set[1] ? "-rd_adapt_nodes"
                      : "-rd_adapt_growth");
  if (!a->numCycles) PetscFunctionReturn(0);
  PetscCall(RdTransposedCheckOptions(job->comm));
  *option = counted ? "-rd_adapt" : "-rd_adapt_tol";
  PetscFunctionReturn(0);
}

static PetscErrorCode Begin(RdJob *job, Adaptation *a) {
  PetscFunctionBeginUser;
  PetscCall(RdJobCreateSolution(job));
  const RdSolution *s = job->solution;
  const char *obstacle = RdAdjointObstacle(&s->settings);
  a->runs = (RdRuns){.key = "adapt",
                     .file = "adapt",
                     .noun = "mesh",
                     .nouns = "meshes",
                     .names = {"nodes"},
                     .total = a->numCycles + 1};
  const int goal = RdSolutionHasForces(s) ? s->settings.goal : RD_GOAL_SOLUTION;
  a->numAtBudget = 0;
  PetscCheck(goal == RD_GOAL_SOLUTION || !obstacle, job->comm, PETSC_ERR_USER_INPUT,
             "-rd_adapt for a force %s; add -rd_goal solution", obstacle);
  PetscCheck(s->domain.part.wholeNodes <= a->budget, job->comm, PETSC_ERR_USER_INPUT,
             "the first mesh has %d nodes, past -rd_adapt_nodes %d; raise that, or -rd_mesh_scale",
             s->domain.part.wholeNodes, a->budget);
  PetscCall(RdAdapterCreate(s, &job->source, goal, &a->adapter));
  PetscFunctionReturn(0);
}

/* Leaves `error` NaN if the adjoint cannot be had. */
static PetscErrorCode Estimate(Adaptation *a, RdSolution *s, RdJson *summary, double *error) {
  PetscFunctionBeginUser;
  PetscCall(RdAdapterEstimate(&a->adapter, s, error));
  if (!isnan(*error)) PetscCall(RdReportEstimate(s, a->adapter.goal, *error, summary));
  PetscFunctionReturn(0);
}

/* Replaces the job's solution by its interpolant on a new mesh, if one can be `made`. */
static PetscErrorCode Remesh(RdJob *job, Adaptation *a, bool *made) {
  const double began = MPI_Wtime();
  RdSolution *old = job->solution;
  const double wanted = fmin(a->growth * old->domain.part.wholeNodes, budgetShare * a->budget);
  RdSettings settings = old->settings; /* with the incidence that -rd_target_cl found */
  RdMeshData whole = {0};
  PetscFunctionBeginUser;
  a->numAtBudget += wanted < a->growth * old->domain.part.wholeNodes;
  PetscCall(RdAdapterMakeMesh(&a->adapter, old, wanted, a->budget, &whole));
  *made = whole.numNodes > 0;
  PetscCallMPI(MPI_Bcast(made, 1, MPI_C_BOOL, 0, job->comm));
  if (!*made) PetscFunctionReturn(0);
  settings.restart[0] = '\0';
  PetscErrorCode code = RdSolutionCreate(job->comm, &settings, &whole, &job->solution);
  if (!code) code = RdSolutionStartFrom(job->solution, old);
  PetscCall(RdMeshShareRelease(&old->domain.share, &a->meshes[a->numEarlier++]));
  PetscCall(RdSolutionDestroy(&old));
  PetscCall(code);
  job->solution->setupSeconds = MPI_Wtime() - began;
  RdPrint("remeshed    %d nodes, %d elements\n", job->solution->domain.part.wholeNodes,
          job->solution->domain.part.wholeCells);
  PetscFunctionReturn(0);
}

static bool WriteFiles(RdStaging *staging, const void *adaptation, RdError *error) {
  const Adaptation *a = adaptation;
  const char *path = RdStagingPath(staging, "adapted.msh", error);
  return path && RdWriteMsh(path, a->last, error) && a->table.writeMore(staging, a->table.context, error);
}

/* Each mesh is taken to cost as much a node as the last. */
static double SecondsLeft(const Adaptation *a, int numNodes, double lastSeconds) {
  double nodes = numNodes, sum = 0;
  for (int cycle = a->numEarlier; cycle < a->numCycles && nodes < a->budget; cycle++)
    sum += nodes = fmin(a->growth * nodes, a->budget);
  return lastSeconds * sum / numNodes;
}

/* Errors of either sign can cancel in the estimate of a force, so the force must also have settled. */
static bool MeetsTolerance(const Adaptation *a, double error) {
  if (!(fabs(error) <= a->tolerance)) return false;
  if (a->adapter.goal == RD_GOAL_SOLUTION) return true;
  const char *key = rdGoalNames[a->adapter.goal];
  const RdJson *now = RdJsonAt(a->runs.list, a->numEarlier), *before = RdJsonAt(a->runs.list, a->numEarlier - 1);
  return before && fabs(RdJsonNumberOf(now, key) - RdJsonNumberOf(before, key)) <= fmax(1, a->growth) * a->tolerance;
}

/* Solves on the present mesh, and either makes the next one or tells why not. */
static PetscErrorCode Cycle(RdJob *job, Adaptation *a, double *began, const char **end, bool *failed) {
  RdSolution *s = job->solution;
  RdJson *summary;
  double error = NAN;
  bool interrupted, made;
  PetscFunctionBeginUser;
  PetscCall(RdJobSolve(job, s, &summary));
  PetscErrorCode code = RdJobInterrupted(job, &interrupted);
  if (!code && RdRunConverged(summary) && !interrupted) code = Estimate(a, s, summary, &error);
  if (code) RdJsonDestroy(summary);
  PetscCall(code);
  RdJsonSetNumber(RdJsonGet(summary, "seconds"), "elapsed", MPI_Wtime() - job->began);
  PetscCall(RdRunsAdd(job, &a->runs, summary, &interrupted));
  *failed = interrupted || isnan(error);
  *end = interrupted                ? "interrupted by a signal"
         : !RdRunConverged(summary) ? "the flow did not converge"
         : isnan(error)             ? "the adjoint's linear solve stopped short; raise -adjoint_ksp_max_it"
         : MeetsTolerance(a, error) ? "the estimated error is below -rd_adapt_tol"
         : a->numAtBudget == MESHES_AT_BUDGET || (a->numAtBudget && a->numEarlier == a->numCycles)
             ? "the mesh has reached -rd_adapt_nodes"
         : a->numEarlier == a->numCycles ? "all cycles of -rd_adapt are done"
                                         : NULL;
  if (*end) PetscFunctionReturn(0);
  RdRunsAnnounce(&a->runs, "adapted", SecondsLeft(a, s->domain.part.wholeNodes, MPI_Wtime() - *began));
  *began = MPI_Wtime();
  PetscCall(Remesh(job, a, &made));
  if (!made) {
    *end = "no usable mesh could be made for the new sizes";
    *failed = true;
  }
  PetscFunctionReturn(0);
}

static PetscErrorCode Run(RdJob *job, void *data) {
  Adaptation *a = data;
  const char *end = NULL;
  double began = job->began;
  bool failed = false;
  PetscFunctionBeginUser;
  PetscCall(Begin(job, a));
  RdRunsAnnounce(&a->runs, "as given", NAN);
  while (!end) PetscCall(Cycle(job, a, &began, &end, &failed));
  if (!RdSolutionInterrupted(job->solution)) a->runs.total = RdJsonLength(a->runs.list);
  PetscCall(RdRunsFinish(job, &a->runs));
  RdJsonSetString(job->summary, "adapt_end", end);
  if (failed && RdRunConverged(job->summary)) PetscCall(RdJobFail(job, "%s", end));
  if (!failed && !isnan(a->tolerance) && !MeetsTolerance(a, RdJsonNumberOf(job->summary, "error_estimate")))
    RdWarn("-rd_adapt_tol %g was not met, as %s: the estimated error is %.2g%s; raise %s", a->tolerance, end,
           RdJsonNumberOf(job->summary, "error_estimate"),
           RdJsonNumberOf(job->summary, "error_estimate") <= a->tolerance ? ", but the force still moves by more" : "",
           a->numAtBudget ? "-rd_adapt_nodes" : "-rd_adapt");
  RdPrint("adaptation  ended: %s; the last mesh goes to adapted.msh\n", end);
  a->meshes[a->numEarlier] = *RdDomainWhole(&job->solution->domain);
  a->last = RdDomainGiven(&job->solution->domain);
  a->table = job->extra;
  job->extra.writeMore = WriteFiles;
  job->extra.context = a;
  job->extra.numCycleMeshes = a->numEarlier + 1;
  job->extra.cycleMeshes = a->meshes;
  PetscFunctionReturn(0);
}

static PetscErrorCode Reset(void *data) {
  Adaptation *a = data;
  PetscFunctionBeginUser;
  while (a->numEarlier > 0) RdMeshDataDestroy(&a->meshes[--a->numEarlier]);
  PetscCall(RdAdapterDestroy(&a->adapter));
  PetscCall(RdRunsReset(&a->runs));
  PetscFunctionReturn(0);
}

const RdTask rdAdaptTask = {
    .needsWholeMesh = true, .dataSize = sizeof(Adaptation), .read = Read, .run = Run, .reset = Reset};
