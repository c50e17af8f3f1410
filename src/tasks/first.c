#include "tasks/first.h"

#include "base/reporting/messages.h"
#include "case/progress.h"
#include "case/start.h"
#include "case/viscous_checks.h"
#include "tasks/mass_flow.h"
#include "tasks/target.h"

/* From here on, reading takes rank 0 about as much memory as a rank's part of a solve on a cluster. */
enum { MANY_CELLS = 1000000 };

static void SuggestConversion(const RdJob *job, const RdMeshShare *share) {
  if (share->nodes->size > 1 && share->isWhole && share->cells->N >= MANY_CELLS && !job->source.hasArrays &&
      !RdJobNeedsWholeMesh(job))
    RdNote("rank 0 has read all of this mesh by itself; convert it once with -rd_convert NAME.h5, and each rank reads "
           "only its share of that");
}

PetscErrorCode RdJobCreateSolutionWith(RdJob *job, const RdSettings *settings) {
  const bool first = !job->solution;
  const double began = first ? job->began : MPI_Wtime();
  RdSettings own = *settings;
  RdMeshShare share;
  PetscFunctionBeginUser;
  if (first) {
    PetscCall(RdMeshSourceRead(job->comm, &job->source, settings, settings->meshScale, &share));
    SuggestConversion(job, &share);
  } else {
    PetscCall(RdDomainRelease(&job->solution->domain, &share));
    PetscCall(RdSolutionDestroy(&job->solution));
  }
  PetscCall(RdSolutionCreateFromShare(&own, &share, RdJobNeedsWholeMesh(job) || job->source.isMoved, &job->solution));
  if (first && job->source.isMoved) {
    PetscCall(RdMeshSourceCheckMove(&job->source, settings, &job->solution->domain));
    PetscCall(RdSolutionSetCoordinates(job->solution, job->source.moved));
  }
  if (settings->restart[0]) {
    PetscCall(RdSolutionStartFromFile(job->solution, settings->restart));
    job->solution->start.insisted = true;
  }
  if (first) {
    PetscCall(RdJobCheckCase(job));
    PetscCall(RdPrintSetup(job->solution));
    job->numSetUpWarnings = RdJsonLength(job->messages.warnings);
    RdSolutionCheck(job->solution);
  }
  job->solution->setupSeconds = MPI_Wtime() - began;
  PetscFunctionReturn(0);
}

PetscErrorCode RdJobCreateSolution(RdJob *job) { return RdJobCreateSolutionWith(job, &job->settings); }

/* Where only the free stream feeds a gas and no wall cools it, its entropy cannot fall. A discrete solution in which
   p / rho^gamma has fallen by a tenth is a false one, such as a coarse nose can have. */
static void CheckEntropy(const RdSettings *settings, const RdJson *summary) {
  const double deepestFall = 0.1, least = RdJsonNumberOf(summary, "entropy_min");
  bool streamAlone = !RdInputsReplaceStream(settings->inputs);
  for (int k = 0; k < RD_MAX_BOUNDARY_DATA; k++) streamAlone &= settings->data[k].count == 0;
  if (streamAlone && RdJsonIsTrue(RdJsonGet(summary, "converged")) &&
      least * settings->gamma * log(settings->gamma) < -deepestFall)
    RdWarn("the entropy falls to %.2g, which no true flow does, so this solution is false in places; refine the mesh "
           "there, or try another -rd_scheme",
           least);
}

PetscErrorCode RdJobSolve(const RdJob *job, RdSolution *solution, RdJson **summary) {
  RdEffort effort = {0};
  PetscFunctionBeginUser;
  solution->history.observer = job->observer;
  if (isnan(job->massFlow)) {
    PetscCall(RdSolveWarmOrCold(solution, &effort));
    PetscCall(isnan(job->targetLift) ? RdEffortSummary(&effort, solution, summary)
                                     : RdTargetReach(job->targetLift, solution, &effort, summary));
  } else {
    PetscCall(RdMassFlowReach(job->massFlow, solution, &effort, summary));
  }
  if (!isnan(job->targetLift)) RdSolutionCheck(solution);
  RdCheckViscousResult(&solution->settings, *summary);
  CheckEntropy(&solution->settings, *summary);
  if (RdJsonGet(*summary, "backflow"))
    RdWarn("the flow enters through %.0f %% of the outflow; lower its pressure, move it downstream, or take "
           "-rd_supersonic_outflow",
           ceil(100 * RdJsonNumberOf(*summary, "backflow")));
  PetscFunctionReturn(0);
}

static PetscErrorCode Read(const RdJob *job, void *data, const char **option) {
  (void)job;
  (void)data;
  (void)option;
  return 0;
}

static PetscErrorCode Run(RdJob *job, void *data) {
  PetscFunctionBeginUser;
  (void)data;
  if (job->solution)
    RdSolutionCheck(job->solution); /* its conditions or coordinates may have changed */
  else
    PetscCall(RdJobCreateSolution(job));
  PetscCall(RdJobSolve(job, job->solution, &job->summary));
  PetscCall(RdPrintSummary(job->solution, job->summary));
  PetscFunctionReturn(0);
}

const RdTask rdPlainTask = {.read = Read, .run = Run};
