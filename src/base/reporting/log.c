#include "base/reporting/log.h"

static const char *const names[RD_NUM_PHASES] = {"RdReadMesh", "RdDistribute", "RdCoarseStart", "RdLocalSolve",
                                                 "RdResidual", "RdJacobian",   "RdWrite"};
static PetscLogEvent events[RD_NUM_PHASES];
static PetscClassId classId;

static PetscErrorCode Forget(void) {
  classId = 0;
  return 0;
}

PetscErrorCode RdPhaseBegin(RdPhase phase) {
  PetscFunctionBeginUser;
  if (!classId) {
    PetscCall(PetscClassIdRegister("rdsnes", &classId));
    for (int i = 0; i < RD_NUM_PHASES; i++) PetscCall(PetscLogEventRegister(names[i], classId, &events[i]));
    PetscCall(PetscRegisterFinalize(Forget));
  }
  PetscCall(PetscLogEventBegin(events[phase], 0, 0, 0, 0));
  PetscFunctionReturn(0);
}

PetscErrorCode RdPhaseEnd(RdPhase phase) { return PetscLogEventEnd(events[phase], 0, 0, 0, 0); }
