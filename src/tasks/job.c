#include "tasks/job.h"

#include <stdarg.h>
#include <unistd.h>

#include "base/options/options.h"
#include "base/process/signals.h"
#include "base/reporting/collective.h"
#include "base/reporting/messages.h"

PetscErrorCode RdJobCheckCase(RdJob *job) {
  PetscFunctionBeginUser;
  for (int t = 0; t < job->numTasks; t++)
    if (job->tasks[t].option && job->tasks[t].task->check) PetscCall(job->tasks[t].task->check(job));
  PetscCall(RdJobInterrupted(job, &job->interruptedEarly));
  PetscFunctionReturn(0);
}

/* A run that was stopped before its first step has nothing worth the loss of earlier results. */
static PetscErrorCode KeepsEarlierResults(const RdJob *job, bool *keeps) {
  char path[PATH_MAX + sizeof "/restart.h5"];
  PetscFunctionBeginUser;
  snprintf(path, sizeof path, "%s/restart.h5", job->settings.output);
  *keeps = job->interruptedEarly && !RdSolutionConverged(job->solution) && access(path, F_OK) == 0;
  PetscCallMPI(MPI_Bcast(keeps, 1, MPI_C_BOOL, 0, job->comm));
  if (*keeps) RdPrint("results     in %s are an earlier run's, and stay as they were\n", job->settings.output);
  PetscFunctionReturn(0);
}

static int SolvingTask(const RdJob *job) {
  for (int t = 0; t < job->numTasks; t++)
    if (job->tasks[t].option && !job->tasks[t].task->analysis) return t;
  return 0;
}

const char *RdJobManySolves(const RdJob *job) { return job->tasks[SolvingTask(job)].option; }

bool RdJobNeedsWholeMesh(const RdJob *job) {
  for (int t = 0; t < job->numTasks; t++)
    if (job->tasks[t].option && job->tasks[t].task->needsWholeMesh) return true;
  return false;
}

bool RdJobSolvesNothing(const RdJob *job) { return job->tasks[SolvingTask(job)].task->solvesNothing; }

static PetscErrorCode RunTasks(RdJob *job) {
  const int solving = SolvingTask(job);
  PetscFunctionBeginUser;
  PetscCall(job->tasks[solving].task->run(job, job->tasks[solving].data));
  for (int t = 0; t < job->numTasks; t++) {
    bool interrupted;
    if (!job->tasks[t].option || !job->tasks[t].task->analysis) continue;
    PetscCall(RdJobInterrupted(job, &interrupted));
    if (interrupted)
      PetscCall(RdJobFail(job, "interrupted by a signal before %s", job->tasks[t].option));
    else
      PetscCall(job->tasks[t].task->run(job, job->tasks[t].data));
  }
  PetscFunctionReturn(0);
}

static PetscErrorCode RequireMesh(const RdJob *job) {
  PetscFunctionBeginUser;
  PetscCheck(job->settings.mesh[0], job->comm, PETSC_ERR_USER_INPUT,
             "no mesh; give -rd_mesh FILE, or try -options_file naca.opts (-help lists the options)");
  PetscFunctionReturn(0);
}

PetscErrorCode RdJobBegin(RdJob *job) {
  PetscFunctionBeginUser;
  PetscCheck(!RdJobSolvesNothing(job), job->comm, PETSC_ERR_USER_INPUT,
             "%s solves nothing, and serves only the program and RdCaseRun; remove it", RdJobManySolves(job));
  job->began = MPI_Wtime();
  RdMessagesRewind(&job->messages, job->solution ? job->numSetUpWarnings : job->numOptionWarnings);
  PetscCall(RequireMesh(job));
  PetscFunctionReturn(0);
}

PetscErrorCode RdJobSolveAll(RdJob *job) {
  const double setUpBefore = job->solution ? job->solution->setupSeconds : 0;
  RdJson *options;
  PetscFunctionBeginUser;
  PetscCall(RdJobBegin(job));
  PetscCall(RunTasks(job));
  PetscCall(RdOptionsWarnUnused());
  PetscCall(RdOptionsToJson(&options));
  RdJsonSetString(job->summary, "version", RDSNES_VERSION);
  RdJsonSet(job->summary, "options", options);
  RdJsonSet(job->summary, "warnings", RdWarningsToJson());
  RdJsonSetNumber(RdJsonGet(job->summary, "seconds"), "total", setUpBefore + MPI_Wtime() - job->began);
  job->solution->setupSeconds = 0; /* a further solve has none */
  PetscFunctionReturn(0);
}

PetscErrorCode RdJobPrepareDirectory(const RdJob *job, const char *directory) {
  PetscMPIInt rank;
  RdError error;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(job->comm, &rank));
  PetscCall(RdCheckRoot(job->comm, rank || RdOutputDirectoryPrepare(directory, &error), &error));
  PetscFunctionReturn(0);
}

PetscErrorCode RdJobWrite(RdJob *job, const char *directory) {
  job->extra.numFields = job->fields.count;
  job->extra.fields = job->fields.fields;
  job->extra.numWallFields = job->wallFields.count;
  job->extra.wallFields = job->wallFields.fields;
  return RdWriteResults(job->solution, directory, job->summary, &job->extra);
}

static PetscErrorCode Run(RdJob *job) {
  bool keeps;
  PetscFunctionBeginUser;
  PetscCall(RequireMesh(job));
  if (RdJobSolvesNothing(job)) PetscFunctionReturn(RunTasks(job));
  PetscCall(RdJobPrepareDirectory(job, job->settings.output));
  PetscCall(RdJobSolveAll(job));
  PetscCall(KeepsEarlierResults(job, &keeps));
  if (keeps) PetscFunctionReturn(0);
  PetscCall(RdJobWrite(job, job->settings.output));
  for (int t = 0; t < job->numTasks; t++)
    if (job->tasks[t].option && job->tasks[t].task->finish)
      PetscCall(job->tasks[t].task->finish(job, job->tasks[t].data));
  PetscFunctionReturn(0);
}

PetscErrorCode RdJobRun(RdJob *job) {
  PetscFunctionBeginUser;
  job->writes = true;
  const PetscErrorCode code = Run(job);
  job->writes = false;
  const int numRows = job->rows.numRecords;
  if (code && numRows) {
    RdNote("%s keeps the %d finished row%s", job->rows.path, numRows, numRows > 1 ? "s" : "");
    RdJournalClose(&job->rows);
  } else {
    RdJournalDiscard(&job->rows);
  }
  PetscCall(code);
  PetscFunctionReturn(0);
}

static PetscErrorCode ClearFields(RdFieldList *list) {
  PetscFunctionBeginUser;
  for (; list->count > 0; list->count--) PetscCall(PetscFree(list->fields[list->count - 1].values));
  PetscFunctionReturn(0);
}

PetscErrorCode RdJobForgetResults(RdJob *job) {
  PetscFunctionBeginUser;
  for (int t = 0; t < job->numTasks; t++)
    if (job->tasks[t].task->reset && job->tasks[t].data) PetscCall(job->tasks[t].task->reset(job->tasks[t].data));
  PetscCall(ClearFields(&job->fields));
  PetscCall(ClearFields(&job->wallFields));
  job->extra = (RdExtraResults){0};
  RdJsonDestroy(job->summary);
  job->summary = NULL;
  PetscFunctionReturn(0);
}

PetscErrorCode RdJobReset(RdJob *job) {
  PetscFunctionBeginUser;
  PetscCall(RdJobForgetResults(job));
  job->numSetUpWarnings = job->numOptionWarnings;
  PetscCall(RdSolutionDestroy(&job->solution));
  PetscFunctionReturn(0);
}

PetscErrorCode RdJobDestroy(RdJob *job) {
  PetscFunctionBeginUser;
  PetscCall(RdJobReset(job));
  RdMessagesClear(&job->messages);
  for (int t = 0; t < job->numTasks; t++) {
    PetscCall(PetscFree(job->tasks[t].data));
    job->tasks[t].option = NULL;
  }
  PetscFunctionReturn(0);
}

void *RdJobTaskData(const RdJob *job, const RdTask *task) {
  for (int t = 0; t < job->numTasks; t++)
    if (job->tasks[t].task == task && job->tasks[t].option) return job->tasks[t].data;
  return NULL;
}

PetscErrorCode RdFieldListAdd(RdFieldList *list, const char *name, int numComponents, const double *values) {
  PetscFunctionBeginUser;
  PetscCheck(list->count < RD_MAX_EXTRA_FIELDS, PETSC_COMM_SELF, PETSC_ERR_PLIB, "too many fields");
  PetscCall(PetscStrncpy(list->names[list->count], name, RD_FIELD_NAME_LENGTH));
  list->fields[list->count] = (RdField){list->names[list->count], numComponents, values};
  list->count++;
  PetscFunctionReturn(0);
}

PetscErrorCode RdJobFail(RdJob *job, const char *format, ...) {
  char reason[512];
  va_list arguments;
  PetscFunctionBeginUser;
  va_start(arguments, format);
  vsnprintf(reason, sizeof reason, format, arguments);
  va_end(arguments);
  if (RdJsonIsTrue(RdJsonGet(job->summary, "converged"))) RdJsonSetString(job->summary, "reason", reason);
  RdJsonSetBool(job->summary, "converged", false);
  RdPrint("not converged: %s\n", reason);
  PetscFunctionReturn(0);
}

PetscErrorCode RdJobInterrupted(const RdJob *job, bool *interrupted) {
  int signal = RdSignalReceived();
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &signal, 1, MPI_INT, MPI_MAX, job->comm));
  *interrupted = signal != 0;
  PetscFunctionReturn(0);
}
