#include "driver/process.h"

#include <signal.h>

#include "driver/errors.h"
#include "driver/memory.h"
#include "driver/pages.h"
#include "driver/signals.h"
#include "driver/singleton.h"

static PetscErrorCode TuneAndRun(PetscErrorCode (*run)(RdStatus *), RdStatus *status) {
  PetscBool version;
  PetscFunctionBeginUser;
  PetscCall(PetscOptionsHasName(NULL, NULL, "-version", &version));
  if (version) PetscFunctionReturn(0);
  PetscCall(RdUseHugePages());
  RdSignalsCatch();
  PetscCall(run(status));
  PetscFunctionReturn(0);
}

int RdProcessRun(int argc, char **argv, PetscErrorCode (*start)(int *, char ***), PetscErrorCode (*run)(RdStatus *)) {
  RdStatus status = RD_STATUS_CONVERGED;
  signal(SIGXFSZ, SIG_IGN); /* a limit on the size of files then shows as a failed write, in MPI's start too */
  setenv("SCOTCH_PTHREAD_NUMBER", "1", 0); /* each rank would start one for every core, and they wait for each other */
  if (!RdMemorySufficesToStart() || RdSingletonInitialize(&argc, &argv) != MPI_SUCCESS) return RD_STATUS_BAD_INPUT;
  RdMemoryWatch();
  RdErrorsBegin();
  if (start(&argc, &argv) || TuneAndRun(run, &status)) status = RD_STATUS_BAD_INPUT;
  RdErrorsEnd();
  if (RdFinalize()) status = RD_STATUS_BAD_INPUT;
  if (MPI_Finalize() != MPI_SUCCESS) status = RD_STATUS_BAD_INPUT;
  return (int)status;
}
