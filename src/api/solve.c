/* The stages that set a case up, solve it, and write its results. */
#include "api/case.h"

#include "base/options/options.h"
#include "case/start.h"
#include "residual/law_registry.h"
#include "solver/multigrid/pc.h"
#include "tasks/dispatch.h"

/* Nothing half made stays behind an error, so that the caller can go on. */
static PetscErrorCode UndoOnError(RdCase rd, PetscErrorCode code) {
  PetscFunctionBeginUser;
  if (!code) PetscFunctionReturn(0);
  rd->warm.solved = rd->warm.changed = false;
  PetscCall(RdPredictorClear(&rd->warm.converged));
  PetscCall(RdCaseForgetResults(rd));
  PetscCall(RdJobReset(&rd->job));
  PetscFunctionReturn(code);
}

static PetscErrorCode SetUp(RdCase rd) {
  RdWarmStart *warm = &rd->warm;
  PetscFunctionBeginUser;
  PetscCall(RdJobSetUp(&rd->job));
  RdSolution *s = rd->job.solution;
  if (RdSolutionCanStartFromLaw(s, warm->law) && warm->numNodes == s->domain.part.wholeNodes &&
      warm->numVariables == RdLawNumVariables(warm->law, s->domain.part.dim)) {
    PetscCall(RdDomainMakeWhole(&s->domain));
    PetscCall(RdSolutionStartFromLaw(s, warm->law, warm->state));
  }
  PetscCall(PetscFree(warm->state));
  warm->law = NULL;
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseEnsureSetUp(RdCase rd) {
  PetscFunctionBeginUser;
  if (rd->newFunction) PetscCall(RdCaseForgetSetUp(rd, !rd->newStart));
  rd->newFunction = rd->newStart = false;
  PetscCall(RdCaseEnsureOptions(rd));
  if (!rd->job.solution) PetscCall(UndoOnError(rd, SetUp(rd)));
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseSetUp(RdCase rd) { return RD_IN_SCOPE(rd, RdCaseEnsureSetUp(rd)); }

/* The stop is for the call that it ends, or that ends before it is seen. */
static PetscErrorCode Conclude(RdCase rd, PetscErrorCode code, RdStatus *status) {
  const bool converged =
      !code && (RdJobSolvesNothing(&rd->job) || RdJsonIsTrue(RdJsonGet(rd->job.summary, "converged")));
  rd->scope.stop = 0;
  if (status) *status = code ? RD_STATUS_BAD_INPUT : converged ? RD_STATUS_CONVERGED : RD_STATUS_NOT_CONVERGED;
  return code;
}

static PetscErrorCode SolveWarm(RdCase rd) {
  RdWarmStart *warm = &rd->warm;
  RdSolution *s = rd->job.solution;
  PetscFunctionBeginUser;
  PetscCall(RdCaseForgetResults(rd));
  if (warm->changed && warm->converged.count) PetscCall(RdPredictorStart(&warm->converged, 0, s));
  if (warm->solved && !warm->changed) RdSolutionResume(s);
  PetscCall(RdJobSolveAll(&rd->job));
  if (RdSolutionConverged(s)) PetscCall(RdPredictorAdd(&warm->converged, 0, s));
  warm->solved = true;
  warm->changed = false;
  PetscFunctionReturn(0);
}

static PetscErrorCode Solve(RdCase rd) {
  PetscFunctionBeginUser;
  PetscCall(RdCaseEnsureOptions(rd));
  if (RdJobManySolves(&rd->job)) {
    PetscCall(RdCaseForgetSetUp(rd, false));
    rd->newFunction = rd->newStart = false;
    PetscCall(UndoOnError(rd, RdJobSolveAll(&rd->job)));
  } else {
    PetscCall(RdCaseEnsureSetUp(rd));
    PetscCall(UndoOnError(rd, SolveWarm(rd)));
  }
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseSolve(RdCase rd, RdStatus *status) {
  if (status) *status = RD_STATUS_BAD_INPUT;
  return RD_IN_SCOPE(rd, Conclude(rd, Solve(rd), status));
}

/* What -help shows as the default of -snes_rtol. */
static const double defaultDrop = 1e-10;

/* PETSc's objects print their options as they read them. */
static PetscErrorCode PrintSolverHelp(MPI_Comm comm) {
  SNES snes;
  KSP ksp;
  PetscFunctionBeginUser;
  PetscCall(SNESCreate(comm, &snes));
  PetscCall(SNESSetTolerances(snes, 0, defaultDrop, 0, RD_DEFAULT_IMPLICIT_STEPS, -1));
  PetscCall(SNESGetKSP(snes, &ksp));
  PetscCall(RdMultigridSetDefaults(ksp));
  PetscCall(SNESSetFromOptions(snes));
  PetscCall(SNESDestroy(&snes));
  PetscFunctionReturn(0);
}

static PetscErrorCode Run(RdCase rd, RdStatus *status) {
  PetscFunctionBeginUser;
  rd->followsProcess = !rd->scope.database;
  PetscCall(RdCaseForgetSetUp(rd, false));
  rd->newFunction = rd->newStart = false;
  PetscCall(RdCaseEnsureOptions(rd));
  if (RdOptionsHelpWanted()) {
    PetscCall(PrintSolverHelp(rd->job.comm));
    if (status) *status = RD_STATUS_CONVERGED;
    PetscFunctionReturn(0);
  }
  PetscCall(Conclude(rd, UndoOnError(rd, RdJobRun(&rd->job)), status));
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseRun(RdCase rd, RdStatus *status) {
  if (status) *status = RD_STATUS_BAD_INPUT;
  return RD_IN_SCOPE(rd, Run(rd, status));
}

static void Observe(const RdStep *step, void *context) {
  RdCase rd = context;
  if (rd->monitor && rd->monitor(step, rd->monitorContext)) RdCaseRequestStop(rd);
}

static PetscErrorCode SetMonitor(RdCase rd, RdMonitor *monitor, void *context) {
  rd->monitor = monitor;
  rd->monitorContext = context;
  rd->job.observer = (RdObserver){Observe, rd};
  return 0;
}

PetscErrorCode RdCaseSetMonitor(RdCase rd, RdMonitor *monitor, void *context) {
  return RD_IN_SCOPE(rd, SetMonitor(rd, monitor, context));
}

static PetscErrorCode Write(RdCase rd, const char *directory) {
  PetscFunctionBeginUser;
  PetscCall(RdCaseRequireResults(rd));
  if (!directory) directory = rd->job.settings.output;
  PetscCall(RdJobPrepareDirectory(&rd->job, directory));
  PetscCall(RdJobWrite(&rd->job, directory));
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseWrite(RdCase rd, const char *directory) { return RD_IN_SCOPE(rd, Write(rd, directory)); }
