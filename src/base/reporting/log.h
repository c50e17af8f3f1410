/* The phases that -log_view times. */
#pragma once

#include <petscsys.h>

typedef enum {
  RD_PHASE_READ,
  RD_PHASE_DISTRIBUTE,
  RD_PHASE_COARSE_START,
  RD_PHASE_LOCAL_SOLVE,
  RD_PHASE_RESIDUAL,
  RD_PHASE_JACOBIAN,
  RD_PHASE_WRITE,
  RD_NUM_PHASES
} RdPhase;

PetscErrorCode RdPhaseBegin(RdPhase phase);
PetscErrorCode RdPhaseEnd(RdPhase phase);
