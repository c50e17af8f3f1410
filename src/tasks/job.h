/* One run of the program: a task that leaves a solution and a summary, then any analyses of that solution. */
#pragma once

#include "base/reporting/messages.h"
#include "case/results.h"
#include "case/source.h"
#include "output/journal.h"

enum { RD_MAX_TASKS = 12, RD_MAX_EXTRA_FIELDS = 256, RD_FIELD_NAME_LENGTH = 32 };

typedef struct RdJob RdJob;

/* A row of the table in dispatch.c. Its functions are collective. */
typedef struct RdTask {
  bool analysis;                /* runs after the solving task, of which a job has one, on `job->solution` */
  bool needsWholeMesh;          /* on rank 0, as RdDomainWhole */
  bool solvesNothing;           /* it leaves no solution and no results, and so serves RdJobRun alone */
  size_t dataSize;              /* of `data`, which starts zeroed and lives as long as the options */
  const struct RdTask *absorbs; /* an earlier solving task, whose options this one then serves; may be NULL */
  /* Reads the options into `data`. Sets `option` to the one that asks for the task, if any does. */
  PetscErrorCode (*read)(const RdJob *job, void *data, const char **option);
  PetscErrorCode (*check)(const RdJob *job); /* refuses a case before its first solve; may be NULL */
  PetscErrorCode (*run)(RdJob *job, void *data);
  PetscErrorCode (*finish)(RdJob *job, void *data); /* once the results are written; may be NULL */
  PetscErrorCode (*reset)(void *data); /* frees what `run` left in `data`, and keeps the options; may be NULL */
} RdTask;

typedef struct {
  int count;
  RdField fields[RD_MAX_EXTRA_FIELDS];
  char names[RD_MAX_EXTRA_FIELDS][RD_FIELD_NAME_LENGTH];
} RdFieldList;

struct RdJob {
  MPI_Comm comm;
  RdMessages messages;
  int numOptionWarnings, numSetUpWarnings; /* the totals after those stages, whose warnings outlast a solve */
  bool quiet;                              /* -rd_quiet */
  bool writes;                             /* the results will be written, so a task may keep its progress on disk */
  RdSettings settings;
  RdMeshSource source;
  RdObserver observer;
  double targetLift; /* -rd_target_cl, or NaN */
  double massFlow;   /* -rd_mass_flow, or NaN */
  int numTasks;      /* 0 until the options are read */
  struct {
    const RdTask *task;
    const char *option; /* NULL unless the task is asked for */
    void *data;
  } tasks[RD_MAX_TASKS];
  double began;                   /* MPI_Wtime */
  bool interruptedEarly;          /* before the first solve */
  RdSolution *solution;           /* the one that the result files show */
  RdJson *summary;                /* of the whole job; its `converged` decides the exit status */
  RdFieldList fields, wallFields; /* for solution.vtu and surface.csv */
  RdJournal rows;                 /* on rank 0: the finished runs of a task of several, until the results are written */
  RdExtraResults extra;           /* a task may set all but its fields, which come from the two lists */
};

/* All are collective. */

/* To be called once the first solution is set up, and before it is solved. */
PetscErrorCode RdJobCheckCase(RdJob *job);

/* The option of a task that makes its own solutions, or NULL for a plain solve. Not collective. */
const char *RdJobManySolves(const RdJob *job);

/* Whether a task that is asked for needs the whole mesh, and whether the job is one without a solve. Not collective. */
bool RdJobNeedsWholeMesh(const RdJob *job);
bool RdJobSolvesNothing(const RdJob *job);

/* Starts the clock and the warnings of a set-up or a solve, and refuses a job without a mesh. */
PetscErrorCode RdJobBegin(RdJob *job);

/* Runs the tasks that the options ask for, and completes the summary. */
PetscErrorCode RdJobSolveAll(RdJob *job);

PetscErrorCode RdJobPrepareDirectory(const RdJob *job, const char *directory);
PetscErrorCode RdJobWrite(RdJob *job, const char *directory);

/* The last three in one, into -rd_output. */
PetscErrorCode RdJobRun(RdJob *job);

/* Frees the summary and what the tasks have added, and keeps the solution. */
PetscErrorCode RdJobForgetResults(RdJob *job);

/* Frees the solution too. */
PetscErrorCode RdJobReset(RdJob *job);

/* Frees the tasks' options too. */
PetscErrorCode RdJobDestroy(RdJob *job);

/* A task's data if the options ask for it, or NULL. */
void *RdJobTaskData(const RdJob *job, const RdTask *task);

/* Copies the name, and takes over `values`, which come from PetscMalloc and are on rank 0's whole mesh. */
PetscErrorCode RdFieldListAdd(RdFieldList *list, const char *name, int numComponents, const double *values);

/* Makes the job end as not converged, and prints why. The first reason stays in the summary. */
PetscErrorCode RdJobFail(RdJob *job, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Whether any rank has been told to stop. */
PetscErrorCode RdJobInterrupted(const RdJob *job, bool *interrupted);
