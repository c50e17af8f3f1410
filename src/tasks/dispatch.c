#include "tasks/dispatch.h"

#include "base/options/options.h"
#include "tasks/adapt.h"
#include "tasks/adjoint.h"
#include "tasks/compare.h"
#include "tasks/convert.h"
#include "tasks/first.h"
#include "tasks/mass_flow.h"
#include "tasks/optimize.h"
#include "tasks/spectrum.h"
#include "tasks/study.h"
#include "tasks/sweep.h"
#include "tasks/target.h"

/* Analyses run in this order. */
static const RdTask *const tasks[] = {
    &rdPlainTask, /* runs if no other solving task is asked for */
    &rdStudyTask,    &rdAdaptTask,   &rdCompareTask, &rdSweepTask,
    &rdOptimizeTask, &rdConvertTask, &rdAdjointTask, &rdSpectrumTask,
};
enum { NUM_TASKS = sizeof tasks / sizeof(const RdTask *) };
_Static_assert((int)NUM_TASKS <= (int)RD_MAX_TASKS, "raise RD_MAX_TASKS");

PetscErrorCode RdJobReadOptions(RdJob *job) {
  const char *solving = NULL;
  PetscFunctionBeginUser;
  PetscCall(RdJobDestroy(job));
  PetscCall(RdSettingsRead(job->comm, &job->settings));
  if (job->source.hasArrays) PetscCall(PetscStrncpy(job->settings.mesh, RD_ARRAYS_NAME, sizeof job->settings.mesh));
  job->quiet = false;
  PetscCall(RdOptionFlag("-rd_quiet", "Print nothing but errors", &job->quiet));
  PetscCall(RdOptionsSection("Tasks"));
  PetscCall(RdTargetRead(job));
  PetscCall(RdMassFlowRead(job));
  for (int t = 0; t < NUM_TASKS; t++) {
    job->tasks[t].task = tasks[t];
    job->numTasks = t + 1;
    PetscCall(PetscCalloc(tasks[t]->dataSize, &job->tasks[t].data));
    PetscCall(tasks[t]->read(job, job->tasks[t].data, &job->tasks[t].option));
    const char *option = tasks[t]->analysis ? NULL : job->tasks[t].option;
    for (int earlier = 0; option && earlier < t; earlier++)
      if (tasks[earlier] == tasks[t]->absorbs && job->tasks[earlier].option)
        solving = job->tasks[earlier].option = NULL;
    const bool clashes = option ? solving != NULL : job->tasks[t].option && RdJobSolvesNothing(job);
    PetscCheck(!clashes, job->comm, PETSC_ERR_USER_INPUT, "%s and %s do not go together; make a run of each", solving,
               job->tasks[t].option);
    if (option) solving = option;
  }
  PetscCall(RdOptionsRefuseUnknown());
  job->numOptionWarnings = RdJsonLength(job->messages.warnings);
  PetscFunctionReturn(0);
}

PetscErrorCode RdJobSetUp(RdJob *job) {
  PetscFunctionBeginUser;
  PetscCall(RdJobBegin(job));
  PetscCall(RdJobCreateSolution(job));
  PetscFunctionReturn(0);
}
