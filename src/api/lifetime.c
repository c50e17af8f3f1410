/* Creating a case, and letting go of what its stages have made. */
#include "api/case.h"

PetscErrorCode RdCaseCreate(MPI_Comm comm, RdCase *rd) {
  PetscMPIInt rank;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(PetscNew(rd));
  (*rd)->job.comm = (*rd)->scope.registry.comm = comm;
  (*rd)->job.messages.bystander = rank != 0;
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseCreateSerial(RdCase *rd) { return RdCaseCreate(PETSC_COMM_SELF, rd); }

PetscErrorCode RdCaseCreateFromHandle(int handle, RdCase *rd) {
  return RdCaseCreate(MPI_Comm_f2c((MPI_Fint)handle), rd);
}

PetscErrorCode RdCaseForgetResults(RdCase rd) {
  PetscFunctionBeginUser;
  PetscCall(RdCaseForgetViews(rd));
  PetscCall(RdAdjointsDestroy(&rd->adjoints));
  PetscCall(RdJobForgetResults(&rd->job));
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseForgetSetUp(RdCase rd, bool keepState) {
  RdSolution *s = rd->job.solution;
  RdWarmStart *warm = &rd->warm;
  PetscFunctionBeginUser;
  if (s || !keepState) {
    PetscCall(PetscFree(warm->state));
    warm->law = NULL;
  }
  if (s && keepState && s->start.kind != RD_START_COLD && !RdJobManySolves(&rd->job)) {
    PetscCall(RdDomainMakeWhole(&s->domain));
    PetscCall(RdDomainGather(&s->domain, s->state, &warm->state));
    s->flow.problem.kernel->toPrimitive(&s->flow.problem.physics, RdDomainWhole(&s->domain)->numNodes, warm->state,
                                        warm->state);
    warm->law = s->settings.equation;
    warm->numNodes = s->domain.part.wholeNodes;
    warm->numVariables = RdSolutionNumVariables(s);
  }
  warm->solved = warm->changed = false;
  PetscCall(RdPredictorClear(&warm->converged));
  PetscCall(RdCaseForgetResults(rd));
  PetscCall(RdJobReset(&rd->job));
  PetscFunctionReturn(0);
}

static PetscErrorCode Empty(RdCase rd) {
  PetscFunctionBeginUser;
  PetscCall(RdCaseForgetSetUp(rd, false));
  PetscCall(RdJobDestroy(&rd->job));
  PetscCall(RdMeshSourceClear(&rd->job.source));
  RdInputsDestroy(rd->job.settings.inputs);
  RdGivenLawDestroy(&rd->job.settings.givenLaw);
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseDestroy(RdCase *rd) {
  PetscFunctionBeginUser;
  if (!*rd) PetscFunctionReturn(0);
  const PetscErrorCode code = RD_IN_SCOPE(*rd, Empty(*rd));
  if (code) PetscFunctionReturn(code);
  if ((*rd)->scope.database) PetscCall(PetscOptionsDestroy(&(*rd)->scope.database));
  RdJsonDestroy((*rd)->scope.registry.given);
  PetscCall(PetscFree(*rd));
  PetscFunctionReturn(0);
}
