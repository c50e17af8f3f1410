/* The PETSc preconditioner "rdmg": aggregation multigrid for BAIJ and compact matrices, smoothed by block ILU, in
   single precision. Rounding makes it slightly nonlinear, so tight tolerances need a flexible Krylov method. */
#pragma once

#include <petscksp.h>
#include <stdbool.h>

#define PCRDMG "rdmg"

PetscErrorCode RdMultigridRegister(void);

/* Makes this the method of a KSP, until its options say otherwise: FGMRES with rdmg. */
PetscErrorCode RdMultigridSetDefaults(KSP ksp);

/* After that: ILU alone, for a narrow part of a mesh. */
PetscErrorCode RdMultigridUseOneLevel(KSP ksp);

/* Uses `extra` more levels of fill from the next set-up on. Like the next, it leaves other preconditioners alone. */
PetscErrorCode RdMultigridStrengthen(PC pc, int extra);

/* While `skip` is set, only the ILU of the finest level is applied. */
PetscErrorCode RdMultigridSkipCoarseLevels(PC pc, bool skip);

/* While `keep` is set, a set-up leaves the factors of the rows that have barely changed. */
PetscErrorCode RdMultigridKeepFactors(PC pc, bool keep);

/* What the matrix does not tell. The arrays are lent, with an entry for each owned row. */
typedef struct {
  int dim;
  const double *coords, *roundness; /* the latter is the RdOperator's */
  double direction[3];              /* of the flow on this rank, or zero if it has none */
  double weightFactor;              /* on the diagonal weight's excess over 1 */
  int extraFill;                    /* beyond what is usual, unless the options name the fill */
} RdMultigridMesh;

/* It is read when the levels are made. Without it the rows keep their order, and all cells count as round. */
PetscErrorCode RdMultigridSetMesh(PC pc, const RdMultigridMesh *mesh);
